/** Rows under their titles, each column as wide as its widest cell. */
export function columns(
  titles: readonly string[],
  rows: readonly (readonly (string | number | undefined)[])[],
): string {
  const cells = [titles, ...rows].map((row) => row.map((cell) => String(cell ?? '')));
  const widths = titles.map((_, at) =>
    cells.reduce((widest, row) => Math.max(widest, row[at]?.length ?? 0), 0),
  );
  return cells
    .map((row) =>
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
