import type { Origin, PrintedLine } from '#cobol';
import { digits, keysOf, type FieldLine, type Settled } from './definition';
import { MESSAGE_ELEMENT, type Field, type Layout } from './layout';

type Looks = Pick<FieldLine, 'intensity' | 'presentation' | 'colour'>;

const KEYWORD_WIDTH = 36;
const KEYWORDS: Readonly<Record<string, string>> = {
  bright: 'DSPATR(HI)',
  hidden: 'DSPATR(ND)',
  blink: 'DSPATR(BL)',
  reverse: 'DSPATR(RI)',
  underline: 'DSPATR(UL)',
  green: 'COLOR(GRN)',
  red: 'COLOR(RED)',
  pink: 'COLOR(PNK)',
  yellow: 'COLOR(YLW)',
  turquoise: 'COLOR(TRQ)',
  blue: 'COLOR(BLU)',
};
const PROTECT = 'DSPATR(PR)';

interface Columns {
  readonly conditions?: string;
  readonly record?: boolean;
  readonly name?: string;
  /** Columns 30 to 38: length, type, decimals and usage. */
  readonly form?: string;
  readonly line?: number;
  readonly column?: number;
}

/** One DDS entry. Keywords that do not fit go on after a hyphen in column 80. */
function entry(
  { conditions = '', record, name = '', form = '', line, column }: Columns,
  keywords = '',
): string[] {
  const place = [line, column].map((number) => String(number ?? '').padStart(3)).join('');
  const head = `     A ${conditions.padEnd(9)}${record ? 'R' : ' '} ${name.padEnd(11)}${form.padStart(9)}${place}`;
  if (keywords.length <= KEYWORD_WIDTH) return [(head + keywords).trimEnd()];
  return [`${head}${keywords.slice(0, KEYWORD_WIDTH - 1)}-`, ...entry({}, keywords.slice(KEYWORD_WIDTH - 1))];
}

function attributes({ intensity, presentation, colour }: Looks = {}, conditions = ''): string[] {
  return [intensity, presentation, colour].flatMap((word) => {
    const keyword = KEYWORDS[word ?? ''];
    return keyword === undefined ? [] : entry({ conditions }, keyword);
  });
}

function formOf({ source, number, length, nature }: Field): string {
  const type = source.numeric && number ? `S${String(number.value.decimals).padStart(2)}` : 'A  ';
  return `${length}${type}${nature === 'output' ? 'O' : 'B'}`;
}

/** The screen's display file, in DDS. Its fields are in the order of the program's records. */
export function printMap(screen: Settled, layout: Layout): PrintedLine[] {
  const printed: PrintedLine[] = [];
  const put = (source: Origin['source'], texts: readonly string[]): void => {
    const origin = { source, tag: screen.code, automatic: 'map' };
    printed.push(...texts.map((text): PrintedLine => ({ indicator: 'card', text, origin })));
  };
  const looks = screen.attributes ?? {};
  put(screen.origin, [
    `     A* ${screen.displayFile}: the map of ${screen.code}`,
    ...entry({}, `DSPSIZ(${screen.lines} ${screen.columns})`),
    ...entry({}, 'INDARA'),
    ...keysOf(screen).flatMap((key) => entry({}, key === '94' ? 'CLEAR' : `CF${key}`)),
    ...entry({ record: true, name: screen.map }, 'CSRLOC(CPOSL CPOSC)'),
    ...['CPOSL', 'CPOSC'].flatMap((name) => entry({ name, form: '3S 0H' })),
  ]);
  for (const { item, line } of layout.expanded(layout.labels))
    put(item.source.origin, [
      ...entry({ line, column: item.column }, `'${item.text.replaceAll("'", "''")}'`),
      ...attributes({
        ...looks.label,
        ...(layout.fields.some(({ source }) => source === item.source) ? {} : item.source),
      }),
    ]);

  const indicators = layout.indicators();
  for (const { item: field, line, row } of layout.expanded(layout.fields)) {
    const { source, code, nature, column } = field;
    const inError = [indicators.fields[layout.rank(field) - 1], indicators.rows[row - 1]]
      .map((number) => (number === undefined ? '' : ` ${digits(number, 2)}`))
      .join('');
    const usual = code === MESSAGE_ELEMENT ? looks.message : nature === 'input' ? looks.input : looks.output;
    for (let turn = 0; turn < (field.repeat ?? 1); turn += 1) {
      const occurrence = field.repeat === undefined ? row : turn + 1;
      const name = occurrence === 0 ? code : `${code}_${digits(occurrence, 2)}`;
      // Of several colours, the first whose indicators hold is the one shown.
      put(source.origin, [
        ...entry({ name, form: formOf(field), line: line + turn, column }),
        ...(nature === 'protected' ? entry({}, PROTECT) : []),
        ...(nature === 'input' ? attributes(looks.error ?? { presentation: 'reverse' }, inError) : []),
        ...(source.when ?? []).flatMap((each) => {
          const conditions = `${each.off ? 'N' : ' '}${digits(each.indicator ?? 0, 2)}`;
          return [...attributes(each, conditions), ...(each.protect ? entry({ conditions }, PROTECT) : [])];
        }),
        ...attributes({ ...usual, ...source }),
      ]);
    }
  }
  return printed;
}
