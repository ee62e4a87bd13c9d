import type { Cell } from './cell';

type Cells = readonly (Cell | undefined)[];

/** Numbers keep all their digits, which JSON.stringify would not. */
export function jsonObject(names: readonly string[], cells: Cells): string {
  const value = (cell: Cell | undefined): string =>
    cell?.number ? cell.text : JSON.stringify(cell?.text ?? null);
  return `{${names.map((name, at) => `${JSON.stringify(name)}: ${value(cells[at])}`).join(', ')}}`;
}

/** A file's bytes must not move the cursor of a terminal. */
function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** The heading of a table whose columns suit the first rows, and the way to write any row of it. */
export function tableOf(
  names: readonly string[],
  first: readonly Cells[],
): { readonly heading: string; readonly line: (cells: Cells) => string } {
  const columns = names.map((name, at) => ({
    width: first.reduce(
      (widest, cells) => Math.max(widest, printable(cells[at]?.text ?? '').length),
      name.length,
    ),
    right: first.some((cells) => cells[at]?.number),
  }));
  const join = (texts: readonly string[]): string =>
    `${columns
      .map(({ width, right }, at) => (texts[at] ?? '')[right ? 'padStart' : 'padEnd'](width))
      .join('  ')
      .trimEnd()}\n`;
  return { heading: join(names), line: (cells) => join(cells.map((cell) => printable(cell?.text ?? ''))) };
}
