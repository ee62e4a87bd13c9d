/** Control characters, and whatever else a reader might take for the end of a line, become blanks. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
}

/** At most that many bytes of UTF-8, without half a character. */
export function cutTo(text: string, bytes: number): string {
  if (text.length * 3 <= bytes) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}

export type Pairs = Readonly<Record<string, string | number | undefined>>;

/** The pairs that have a value. */
export function present(pairs: Pairs): [string, string][] {
  const found: [string, string][] = [];
  for (const [key, value] of Object.entries(pairs))
    if (value !== undefined && value !== '') found.push([key, String(value)]);
  return found;
}
