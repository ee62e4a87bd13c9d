export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A field or a constant as the terminal shows it. */
export interface Cell extends Position {
  readonly name?: string;
  readonly length: number;
  readonly value: string;
  readonly input: boolean;
  /** Any of bright, hidden, blink, reverse and underline, and at most one colour. */
  readonly attributes: readonly string[];
}

/** What was typed cannot be sent. Nothing has reached the program. */
export class InputError extends Error {
  constructor(
    message: string,
    readonly field?: string,
  ) {
    super(message);
  }
}

/** The bytes of a field as text. Those that are no characters show as blanks. */
export function shownText(bytes: Buffer): string {
  return bytes
    .toString()
    .replace(/[\p{Cc}\ufffd]/gu, ' ')
    .trimEnd();
}

/** Refuses fields that the screen lacks or protects, and values that do not fit. */
export function checkInput(
  cells: readonly Cell[],
  typed: Readonly<Record<string, unknown>>,
): Map<string, string> {
  const values = new Map<string, string>();
  for (const [name, value] of Object.entries(typed)) {
    const cell = cells.find((each) => each.name === name);
    if (!cell) throw new InputError(`The screen has no field ${name.slice(0, 20)}.`);
    if (!cell.input) throw new InputError(`${name} is protected.`, name);
    if (typeof value !== 'string' || /[\p{Cc}\p{Cs}]/u.test(value))
      throw new InputError(`${name} takes a string without control characters.`, name);
    if (Buffer.byteLength(value) > cell.length)
      throw new InputError(`${name} takes at most ${cell.length} bytes.`, name);
    values.set(name, value);
  }
  return values;
}

export function padded(text: string, length: number): Buffer {
  const bytes = Buffer.alloc(length, ' ');
  bytes.write(text);
  return bytes;
}

/** The screen as lines of text. Later cells cover earlier ones. */
export function asText(cells: readonly Cell[], lines: number, columns: number): string[] {
  const grid = Array.from({ length: lines }, () => ' '.repeat(columns));
  for (const { line, column, length, value } of cells) {
    const text = grid[line - 1];
    if (text !== undefined)
      grid[line - 1] = text.slice(0, column - 1) + value.padEnd(length) + text.slice(column - 1 + length);
  }
  return grid.map((text) => text.trimEnd());
}
