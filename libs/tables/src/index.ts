export type Cell = string | number | undefined;

/** Rows in aligned columns, one a line. Control characters in a user's text become blanks. */
export function tabulate(rows: readonly (readonly Cell[])[]): string {
  const texts = rows.map((row) =>
    row.map((cell) => String(cell ?? '').replace(/[\p{Cc}\u2028\u2029]/gu, ' ')),
  );
  const widths: number[] = [];
  for (const row of texts)
    for (const [at, text] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, text.length);
  const line = (row: readonly string[]): string =>
    row
      .map((text, at) => (at === row.length - 1 ? text : text.padEnd(widths[at] ?? 0)))
      .join('  ')
      .trimEnd();
  return texts.map(line).join('\n');
}
