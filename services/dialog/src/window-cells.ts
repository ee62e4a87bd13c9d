import type { ScreenWindow } from '#contracts';
import { padded, shownText, type Cell, type Position } from '#terminal';
import type { Column, Window } from '#windows';

/** Longer than any element's code, so that no field has this name. */
export const ACTION = 'CHOOSER';

/** What a window shows at one moment. */
export interface Page {
  readonly corner: Position;
  readonly index: string;
  readonly maintaining: boolean;
  /** The current record, for the fields outside the rows. */
  readonly current: Buffer;
  readonly records: readonly Buffer[];
  /** What was typed and not yet stored. */
  readonly typed: ReadonlyMap<string, string>;
  readonly message: string;
}

export function cellName(element: string, row: number): string {
  return `${element}_${String(row + 1).padStart(2, '0')}`;
}

export function drawWindow(window: Window, page: Page): ScreenWindow {
  const { name, height, width, texts, columns, rows } = window;
  const { corner, maintaining, typed } = page;
  // The definition's columns move right by two, to leave room for each row's action.
  const cell = (
    line: number,
    column: number,
    length: number,
    value: string,
    attributes: string[],
    field?: string,
  ): Cell => ({
    name: field,
    line: corner.line + line - 1,
    column: corner.column + column + 1,
    length,
    value: (field === undefined ? undefined : typed.get(field)) ?? value,
    input: attributes.includes('underline'),
    attributes,
  });
  const text = (line: number, column: number, value: string, attributes: string[]): Cell =>
    cell(line, column, value.length, value, attributes);
  const valueOf = (record: Buffer | undefined, { offset, length }: Column): string =>
    record ? shownText(record.subarray(offset, offset + length)) : '';
  const scrolled = columns.filter(({ fixed }) => !fixed);
  const cells = [
    text(1, 0, `${name}  ${maintaining ? 'MNT' : 'ENQ'}  ${page.index}`.slice(0, width - 2), ['bright']),
    ...texts.map((each) => text(each.line, each.column, each.text, ['turquoise'])),
    ...columns
      .filter(({ fixed }) => fixed)
      .map((each) =>
        cell(each.line, each.column, each.length, valueOf(page.current, each), [], each.element),
      ),
  ];
  for (let row = 0; row < (maintaining ? rows : page.records.length); row += 1) {
    const record = page.records[row];
    const line = (scrolled[0]?.line ?? 1) + row;
    if (record) cells.push(cell(line, 0, 1, '', ['underline'], cellName(ACTION, row)));
    for (const column of scrolled) {
      const editable =
        maintaining && (column.editable === 'always' || (column.editable === 'new' && !record));
      cells.push(
        cell(
          line,
          column.column,
          column.length,
          valueOf(record, column),
          editable ? ['underline'] : [],
          cellName(column.element, row),
        ),
      );
    }
  }
  const keys = `S Select${maintaining ? ' D Delete' : ''} F5 Index${window.maintain ? ' F6 Mode' : ''} F7/F8 Page F12 Back`;
  cells.push(
    cell(height - 2, 0, width - 2, page.message, ['bright', 'yellow'], 'MESSAGE'),
    text(height - 1, 0, keys, ['turquoise']),
  );
  return { name, ...corner, height, width, cells };
}

/** Puts what was typed into a record, or says what is wrong with it. */
export function enterValue(
  record: Buffer,
  { element, offset, length, numeric, required }: Column,
  typed: string,
): string | undefined {
  const value = typed.trim();
  if (required && value === '') return `${element} IS REQUIRED.`;
  if (numeric && !/^\d*$/.test(value)) return `${element} TAKES DIGITS ONLY.`;
  padded(numeric ? value.padStart(length, '0') : typed, length).copy(record, offset);
  return undefined;
}
