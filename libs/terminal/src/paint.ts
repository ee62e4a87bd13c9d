import { checkInput, InputError, padded, shownText, type Cell, type Position } from './cells';
import type { MapItem, ScreenMap } from './dds';

const ATTRIBUTES: Readonly<Record<string, string>> = {
  'DSPATR(HI)': 'bright',
  'DSPATR(ND)': 'hidden',
  'DSPATR(BL)': 'blink',
  'DSPATR(RI)': 'reverse',
  'DSPATR(UL)': 'underline',
  'COLOR(GRN)': 'green',
  'COLOR(RED)': 'red',
  'COLOR(PNK)': 'pink',
  'COLOR(YLW)': 'yellow',
  'COLOR(TRQ)': 'turquoise',
  'COLOR(BLU)': 'blue',
};
const ON = 0x31;
/** GnuCOBOL marks a negative number by adding this to its last digit. */
const NEGATIVE = 0x40;

/** A screen that a program has sent. */
export class Painted {
  readonly cells: Cell[] = [];
  readonly cursor: Position;
  private readonly sent = new Map<string, Buffer>();

  constructor(
    readonly map: ScreenMap,
    indicators: Buffer,
    record: Buffer,
  ) {
    let offset = 0;
    for (const item of map.items) {
      const { name, constant, length, line, column, usage } = item;
      const bytes = constant === undefined ? record.subarray(offset, (offset += length)) : undefined;
      if (bytes) this.sent.set(name, bytes);
      if (usage === 'H') continue;
      const words = item.keywords
        .filter(({ conditions }) =>
          conditions.every((number) => (indicators[Math.abs(number) - 1] === ON) === number > 0),
        )
        .map(({ text }) => text);
      const colour = words.find((word) => word.startsWith('COLOR'));
      const attributes = [...new Set(words)].flatMap((word) =>
        word.startsWith('COLOR') && word !== colour ? [] : (ATTRIBUTES[word] ?? []),
      );
      const text = bytes
        ? item.decimals === undefined
          ? shownText(bytes)
          : shownNumber(bytes)
        : (constant ?? '');
      this.cells.push({
        name: name || undefined,
        line,
        column,
        length: length + (item.decimals === undefined ? 0 : 1),
        value: attributes.includes('hidden') ? '' : text,
        input: usage === 'B' && !words.includes('DSPATR(PR)'),
        attributes,
      });
    }
    const [line = 0, column = 0] = ['CPOSL', 'CPOSC'].map((name) => Number(this.sent.get(name)?.toString()));
    this.cursor = line > 0 && column > 0 ? { line, column } : { line: 1, column: 1 };
  }

  /** The program's input record. A field that was not typed comes back as it was sent. */
  input(typed: Readonly<Record<string, unknown>>, { line, column }: Position): Buffer {
    const values = checkInput(this.cells, typed);
    const fields = this.map.items
      .filter(({ usage }) => usage === 'B')
      .map((item) => {
        const value = values.get(item.name);
        if (value === undefined) return this.sent.get(item.name) ?? padded('', item.length);
        return item.decimals === undefined ? padded(value, item.length) : zoned(value, item);
      });
    return Buffer.concat([
      Buffer.from([line, column].map((number) => String(number).padStart(3, '0')).join('')),
      ...fields,
    ]);
  }
}

function shownNumber(bytes: Buffer): string {
  const last = bytes.at(-1) ?? 0;
  return last >= 0x30 + NEGATIVE
    ? `${shownText(bytes.subarray(0, -1))}${String.fromCharCode(last - NEGATIVE)}-`
    : shownText(bytes);
}

/** As on a 5250, a signed field takes digits with no decimal point, and a minus after them. */
function zoned(value: string, { name, length }: MapItem): Buffer {
  if (value.trim() === '') return padded('', length);
  const [, digits, minus] = /^(\d+)(-?)$/.exec(value.trim()) ?? [];
  if (digits === undefined || digits.length > length)
    throw new InputError(`${name} takes up to ${length} digits, then a minus if it is negative.`, name);
  const bytes = Buffer.from(digits.padStart(length, '0'));
  if (minus) bytes[length - 1] = (bytes[length - 1] ?? 0) + NEGATIVE;
  return bytes;
}
