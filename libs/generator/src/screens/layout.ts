import { hasControlCharacter, type Picture } from '#cobol';
import type { Element, Located } from '#model';
import { storedAs } from '../layout/formats';
import type { Resolver } from '../layout/resolver';
import type { Category, FieldLine, Settled } from './definition';

export const MESSAGE_ELEMENT = 'ERMSG';
export const MESSAGE_WIDTH = 72;
const MAX_INDICATOR = 99;
const MAX_NUMBER_WIDTH = 27;

interface Placed {
  readonly source: FieldLine;
  readonly category: Category;
  readonly line: number;
  readonly column: number;
  /** The columns that it takes on the screen. */
  readonly width: number;
}

export interface Label extends Placed {
  readonly text: string;
}

export interface Field extends Placed {
  readonly code: string;
  readonly nature: 'input' | 'output' | 'protected';
  readonly element?: Element;
  /** The bytes that it takes in the records. */
  readonly length: number;
  /** A number's value, and how it is shown. */
  readonly number?: { readonly value: Picture; readonly shown: string };
  readonly date?: string;
  /** Message lines repeat downwards. */
  readonly repeat?: number;
}

/** An input field as the terminal has it: a row's fields are there once a row. */
export interface Position {
  readonly field: Field;
  readonly line: number;
  /** From 1; 0 outside the rows. */
  readonly row: number;
}

/** Where everything is on a screen. */
export class Layout {
  readonly inputs: readonly Field[];
  readonly positions: readonly Position[];
  readonly rowHeight: number;

  constructor(
    readonly labels: readonly Label[],
    readonly fields: readonly Field[],
    readonly rows: number,
  ) {
    this.rowHeight = heightOfRow([...labels, ...fields]);
    this.inputs = fields.filter(({ nature }) => nature === 'input');
    this.positions = this.expanded(this.inputs).map(({ item, line, row }) => ({ field: item, line, row }));
  }

  /** The items in screen order, with those of the rows once a row. */
  expanded<T extends Placed>(items: readonly T[]): { item: T; line: number; row: number }[] {
    const of = (category: Category, row: number): { item: T; line: number; row: number }[] =>
      items
        .filter((item) => item.category === category)
        .map((item) => ({ item, row, line: item.line + Math.max(0, row - 1) * this.rowHeight }));
    return [
      ...of('A', 0),
      ...Array.from({ length: this.rows }, (_, at) => of('R', at + 1)).flat(),
      ...of('Z', 0),
    ];
  }

  of(category: Category): Field[] {
    return this.fields.filter((field) => field.category === category);
  }

  inputsOf(category: Category): Field[] {
    return this.inputs.filter((field) => field.category === category);
  }

  /** An input field's number in messages, counting one row only. */
  rank(field: Field): number {
    return this.inputs.indexOf(field) + 1;
  }

  get messageLines(): number {
    return this.fields.find(({ code }) => code === MESSAGE_ELEMENT)?.repeat ?? 0;
  }

  /** The error indicator of each input field, then of each row: those written, and else the lowest free. */
  indicators(): { fields: number[]; rows: number[] } {
    const taken = new Set(
      this.fields.flatMap(({ source }) => [
        source.indicator,
        ...(source.when ?? []).map((each) => each.indicator),
      ]),
    );
    let last = 0;
    const free = (): number => {
      do last += 1;
      while (taken.has(last));
      return last;
    };
    return {
      fields: this.inputs.map(({ source }) => source.indicator ?? free()),
      rows: this.inputsOf('R').length > 0 ? Array.from({ length: this.rows }, free) : [],
    };
  }
}

function heightOfRow(items: readonly Placed[]): number {
  const lines = items.filter(({ category }) => category === 'R').map(({ line }) => line);
  return lines.length === 0 ? 0 : Math.max(...lines) - Math.min(...lines) + 1;
}

/** The screen's lines, with those of the screens that it includes. Their own inclusions are ignored. */
function linesOf(screen: Settled, { dictionary, diagnostics }: Resolver): FieldLine[] {
  return screen.fields.flatMap((line) => {
    if (line.screen === undefined) return [line];
    const included = dictionary.screens.get(line.screen);
    if (!included) diagnostics.error(line, 'unknown-screen', `There is no screen ${line.screen}.`, 'screen');
    for (const inner of included?.fields ?? [])
      if (inner.screen !== undefined)
        diagnostics.warn(
          inner,
          'ignored-line',
          `${screen.code} includes this screen, and so ignores this inclusion.`,
        );
    return included?.fields.filter((inner) => inner.screen === undefined) ?? [];
  });
}

export function layOut(screen: Settled, resolver: Resolver): Layout {
  const { diagnostics } = resolver;
  const labels: Label[] = [];
  const fields: Field[] = [];
  let [category, rows, line, free]: [Category, number, number, number] = ['A', 0, 1, 1];
  for (const source of linesOf(screen, resolver)) {
    const { nature, down, skip } = source;
    const starts = nature === 'rows' ? 'R' : nature === 'bottom' ? 'Z' : undefined;
    if (starts && starts <= category)
      diagnostics.error(
        source,
        'wrong-category',
        'The rows come once, and the bottom once after them.',
        'nature',
      );
    if (starts === 'Z' && category === 'R') line += (rows - 1) * heightOfRow([...labels, ...fields]);
    if (starts === 'R') rows = source.repeat ?? 1;
    else if (source.repeat !== undefined && source.element !== MESSAGE_ELEMENT)
      diagnostics.error(
        source,
        'unsupported',
        'Pacworks repeats rows and message lines, but not one element.',
        'repeat',
      );
    category = starts ?? category;
    if (source.line !== undefined || down !== undefined)
      [line, free] = [source.line ?? line + (down ?? 0), 1];
    if (starts) continue;

    let column = source.column ?? (skip === undefined ? tabStop(free, screen) : free + skip);
    if (source.column === undefined && column > screen.columns)
      [line, column] = [line + 1, tabStop(1, screen)];
    const content = contentOf(source, screen, resolver);
    const text = labelOf(source, content, screen, resolver);
    if (hasControlCharacter(text + (source.initial ?? '')))
      diagnostics.error(
        source,
        'wrong-value',
        'A screen cannot show a line end or another control character.',
      );
    if (text !== '') {
      labels.push({ source, category, line, column, width: text.length, text });
      free = column + text.length;
      column = free + 1;
    }
    if (!content) continue;
    if (fields.some(({ code }) => code === content.code))
      diagnostics.error(
        source,
        'duplicate-element',
        `${content.code} is on the screen twice. Define a child element.`,
        'element',
      );
    fields.push({ ...content, source, category, line, column });
    free = column + content.width;
    line += (content.repeat ?? 1) - 1;
  }
  const layout = new Layout(labels, fields, fields.some((field) => field.category === 'R') ? rows : 0);
  if (rows > 0 && layout.rows === 0)
    diagnostics.error(screen, 'wrong-category', 'The rows need at least one element.');
  checkLayout(layout, screen, resolver);
  return layout;
}

/** The first tab stop that leaves a blank after what is already on the line. */
function tabStop(free: number, { tabs = 1, columns }: Settled): number {
  const step = Math.floor(columns / tabs);
  return 2 + Math.ceil((free - 1) / step) * step;
}

type Content = Omit<Field, 'source' | 'category' | 'line' | 'column'>;

function contentOf(source: FieldLine, screen: Settled, resolver: Resolver): Content | undefined {
  const { element: code, nature = 'input' } = source;
  const refuse = (kind: string, message: string, key = 'element'): undefined =>
    resolver.diagnostics.error(source, kind, message, key);
  if (code === undefined) return undefined;
  if (code === MESSAGE_ELEMENT)
    return source.nature === undefined || nature === 'output'
      ? { code, nature: 'output', width: MESSAGE_WIDTH, length: MESSAGE_WIDTH, repeat: source.repeat ?? 1 }
      : refuse('wrong-value', 'Message lines are output.', 'nature');
  const { element, formats, broken } = resolver.element(code) ?? {};
  if (!element)
    return refuse('unknown-element', `There is no element ${code}.${resolver.suggestElement(code)}`);
  if (nature !== 'input' && nature !== 'output' && nature !== 'protected') return undefined;
  if (!formats) return broken ? undefined : refuse('missing-format', `${code} has no format.`);
  const { picture: value, date } = formats.internal;
  if (value.category !== 'numeric') {
    if (source.numeric) return refuse('wrong-value', `${code} is not a number.`, 'numeric');
    const { size } = nature === 'output' ? formats.output.picture : value;
    return { code, nature, element, date, width: size, length: size };
  }
  if (source.numeric === 'edited')
    return refuse('unsupported', 'Pacworks does not generate edit words (NUM*Y).', 'numeric');
  if (value.scale !== undefined) return refuse('unsupported', 'A picture with P cannot be on a screen.');
  if (source.numeric)
    return {
      code,
      nature,
      element,
      number: { value, shown: value.text },
      width: value.size + 1,
      length: value.size,
    };
  const { output } = formats;
  const plain =
    output.picture.category === 'numeric' && (output.picture.signed || output.picture.decimals > 0);
  const shown = plain ? storedAs(edited(output.picture, screen)).picture : output.picture;
  if (nature !== 'output' && (shown.size < value.size || shown.size > MAX_NUMBER_WIDTH))
    return refuse(
      'wrong-format',
      `The output format of ${code} must have ${value.size} to ${MAX_NUMBER_WIDTH} positions.`,
    );
  return {
    code,
    nature,
    element,
    number: { value, shown: shown.text },
    width: shown.size,
    length: shown.size,
  };
}

/** A picture that shows the sign and the decimal point of one that has neither. */
function edited({ digits, decimals, signed }: Picture, { decimalPoint }: Settled): string {
  const blanks = Math.max(0, digits - decimals - 1) + (signed ? 1 : 0);
  const fraction = decimals > 0 ? `${decimalPoint === 'comma' ? ',' : '.'}9(${decimals})` : '';
  return `${blanks > 0 ? `${signed ? '-' : 'Z'}(${blanks})` : ''}9${fraction}`;
}

function labelOf(
  source: FieldLine,
  content: Content | undefined,
  screen: Settled,
  resolver: Resolver,
): string {
  if (source.nature === 'title') return source.label ?? screen.name ?? screen.code;
  if (source.element === undefined) return source.label ?? '';
  if (source.element === MESSAGE_ELEMENT) return '';
  const text = source.label ?? resolver.element(source.element)?.element.name ?? source.element;
  const inherited = source.label !== undefined || !content ? (screen.labelType ?? 'colon') : screen.labelType;
  const forms = {
    none: '',
    colon: `${text.trim()}:`,
    trimmed: text.trim(),
    long: text.slice(0, 36).padEnd(36),
    right: text.slice(0, 36).padStart(36),
    short: text.slice(0, 18).padEnd(18),
  };
  return forms[source.labelType ?? inherited ?? 'none'];
}

function checkLayout(layout: Layout, screen: Settled, { diagnostics }: Resolver): void {
  const taken = new Map<number, Placed[]>();
  const items: (Placed & { repeat?: number })[] = [...layout.labels, ...layout.fields];
  for (const { item, line: first } of layout.expanded(items))
    for (let line = first; line < first + (item.repeat ?? 1); line += 1) {
      const { column, width, source } = item;
      const other = taken
        .get(line)
        ?.find((each) => each.column <= column + width && column <= each.column + each.width);
      if (line > screen.lines || column + width - 1 > screen.columns)
        return diagnostics.error(
          source,
          'off-screen',
          `This ends at (${line},${column + width - 1}), outside ${screen.lines} lines of ${screen.columns}.`,
        );
      if (other)
        return diagnostics.error(
          source,
          'overlap',
          `At (${line},${column}) this overlaps or touches line ${other.source.code}. Fields need a blank between them.`,
        );
      taken.set(line, [...(taken.get(line) ?? []), item]);
    }
  const { fields, rows } = layout.indicators();
  const used: (readonly [Located, number | undefined])[] = [
    ...layout.inputs.map(({ source }, at) => [source, fields[at]] as const),
    ...layout.fields.flatMap(({ source }) =>
      (source.when ?? []).map(({ indicator }) => [source, indicator] as const),
    ),
    [screen, rows.at(-1) ?? 0],
  ];
  for (const [where, number] of used)
    if (number === undefined)
      diagnostics.error(where, 'missing-key', 'Each entry of when needs an indicator.', 'when');
    else if (number > MAX_INDICATOR)
      return diagnostics.error(
        where,
        'limit',
        `This needs indicator ${number}, and a map has only ${MAX_INDICATOR}.`,
      );
  for (const { source, code, category } of layout.fields)
    if (code === MESSAGE_ELEMENT && category === 'R')
      diagnostics.error(
        source,
        'wrong-category',
        'Message lines cannot be in the rows. Start the bottom before them.',
      );
  if (layout.messageLines === 0 && layout.inputs.length > 0)
    diagnostics.warn(
      screen,
      'no-message-line',
      `${screen.code} has no ${MESSAGE_ELEMENT} field, so it cannot show its errors.`,
    );
}
