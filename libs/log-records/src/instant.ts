/** Reads ISO 8601, in UTC unless it has an offset. Undefined for a day or a time that does not exist. */
export function readInstant(text: string): number | undefined {
  const day = Date.parse(text.slice(0, 10));
  if (Number.isNaN(day) || new Date(day).getUTCDate() !== Number(text.slice(8, 10))) return undefined;
  const time = Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text);
  return time < Date.UTC(10_000, 0) ? time : undefined;
}
