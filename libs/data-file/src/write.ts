import { shown } from '#model';
import { DataError, type Coding } from './cell';
import { blankOf, onMainframe } from './characters';
import { codecOf, type Codec } from './codec';
import type { Csv } from './csv';
import type { Problem } from './read';
import { descriptorWord, lineEnds, MAX_VARIABLE_BYTES, type RecordFormat } from './records';
import { columnNamed, countIn, walk, type View } from './view';

export interface WriteOptions extends Coding {
  readonly records: RecordFormat;
  /** Of a fixed record, if longer than the layout. */
  readonly length?: number;
  /** The values of fields that the CSV leaves out. */
  readonly defaults?: readonly (readonly [field: string, value: string])[];
}

export interface Written {
  readonly bytes: Buffer;
  /** Each under the line of the CSV where its row ends. */
  readonly problems: readonly Problem[];
}

/** A record for each row. Fields without a column are blank or zero, and so are FILLERs blank. */
export function writeRecords(
  { header, rows, decimalComma }: Csv,
  view: View,
  options: WriteOptions,
): Written {
  const { records, length = view.length } = options;
  if (length < view.length)
    throw new DataError(`The layout has ${view.length} bytes, so a record cannot have ${length}.`);
  const codecs = view.columns.map((column) => codecOf(column.entry, column.length, options));
  const sources = new Map<number, number>();
  header.forEach((name, at) => {
    const { index } = columnNamed(view, name);
    if (sources.has(index)) throw new DataError(`The CSV has two columns for ${name}.`);
    sources.set(index, at);
  });
  const defaults = new Map(options.defaults?.map(([name, value]) => [columnNamed(view, name).index, value]));
  const ends = lineEnds(onMainframe(options));
  const problems: Problem[] = [];

  const made = rows.map(({ line, cells }) => {
    const fail = (field: string | undefined, message: string): void =>
      void problems.push({ record: line, field, message });
    const given = (index: number): string => cells[sources.get(index) ?? -1] ?? defaults.get(index) ?? '';
    const bytes = Buffer.alloc(length, blankOf(options));
    const reached = new Set<number>();
    const used = walk(
      view,
      ({ name, index }, offset) => {
        const codec = codecs[index] as Codec;
        reached.add(index);
        try {
          const field = codec.write(
            codec.numeric ? plainNumber(given(index), decimalComma) : withoutPadding(given(index)),
          );
          if (records === 'text' && field.some((byte) => byte === 0x0d || ends.includes(byte)))
            throw new DataError(
              'It would hold the byte of a line end, which a text file cannot. Give --records fixed.',
            );
          field.copy(bytes, offset);
        } catch (error) {
          if (!(error instanceof DataError)) throw error;
          fail(name, error.message);
        }
      },
      (table) => {
        const count = countIn(given(table.counter.index).trim() || '0', table);
        if (typeof count === 'string') fail(table.counter.name, count);
        return typeof count === 'string' ? undefined : count;
      },
    );
    const beyond =
      used === undefined
        ? undefined
        : view.columns.find(({ index }) => !reached.has(index) && given(index).trim() !== '');
    if (beyond) fail(beyond.name, "It has a value, but its table's counter stops before it.");
    if (records !== 'fixed' && records !== 'text' && (used ?? 0) + 8 > MAX_VARIABLE_BYTES)
      fail(undefined, `A variable record has at most ${MAX_VARIABLE_BYTES - 8} bytes.`);
    return records === 'fixed' ? bytes : bytes.subarray(0, used);
  });
  return { bytes: Buffer.concat(framed(made, records, ends[0] ?? 0)), problems };
}

function withoutPadding(text: string): string {
  let end = text.length;
  while (text.charAt(end - 1) === ' ') end -= 1;
  return text.slice(0, end);
}

/** `1,234` and `1.234` mean different things in different places, so a separator of thousands is refused. */
function plainNumber(cell: string, decimalComma: boolean): string {
  const text = cell.trim().replace('\u2212', '-');
  if (decimalComma && /^[+-]?[1-9]\d{0,2}\.\d{3}$/.test(text))
    throw new DataError(
      `${shown(text)} could be thousands or decimals in a file separated by semicolons. Write decimals with a comma, and no separator of thousands.`,
    );
  return decimalComma ? text.replace(',', '.') : text;
}

function framed(records: readonly Buffer[], format: RecordFormat, lineEnd: number): Buffer[] {
  if (format === 'fixed') return [...records];
  if (format === 'text') return records.flatMap((record) => [record, Buffer.of(lineEnd)]);
  const described = records.map((record) =>
    Buffer.concat([descriptorWord(record.length + (format === 'gnucobol' ? 0 : 4)), record]),
  );
  if (format !== 'blocked') return described;
  const blocks: { length: number; readonly records: Buffer[] }[] = [];
  for (const record of described) {
    const block = blocks.at(-1);
    if (!block || block.length + record.length > MAX_VARIABLE_BYTES)
      blocks.push({ length: 4 + record.length, records: [record] });
    else {
      block.records.push(record);
      block.length += record.length;
    }
  }
  return blocks.flatMap((block) => [descriptorWord(block.length), ...block.records]);
}
