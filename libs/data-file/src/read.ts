import { looksLikeEbcdic, type Encoding } from '#model';
import { DataError, type Cell, type Coding } from './cell';
import { blankOf, onMainframe } from './characters';
import { codecOf, type Codec } from './codec';
import {
  describedFormat,
  lineEnds,
  recordsOf,
  ShortRecord,
  type Framing,
  type RecordFormat,
} from './records';
import { columnNamed, countIn, walk, type Column, type View } from './view';

export interface ReadOptions {
  readonly encoding?: Encoding;
  readonly records?: RecordFormat;
  /** Of a fixed record, if not that of the layout. */
  readonly length?: number;
  /** Only the records whose fields have these values are read. */
  readonly where?: readonly (readonly [field: string, value: string])[];
}

export interface Problem {
  /** Counted from 1. */
  readonly record: number;
  readonly field?: string;
  readonly message: string;
}

export interface Row {
  readonly record: number;
  /** By column. Absent if the file cannot be read any further. */
  readonly cells?: readonly (Cell | undefined)[];
  readonly problems: readonly Problem[];
}

/** The records of a file, as it arrives. The first piece is used to tell what the options leave open. */
export function* readRows(pieces: Iterable<Buffer>, view: View, options: ReadOptions = {}): Generator<Row> {
  const chunks = withoutMark(pieces, options.encoding);
  const first = chunks.next();
  if (first.done) return;
  const second = chunks.next();
  const { coding, framing } = detect(first.value, second.done === true, view, options);
  const reader = new RecordReader(view, coding, framing, options);
  let record = 0;
  try {
    for (const bytes of recordsOf(
      chained([first.value, ...(second.done ? [] : [second.value])], chunks),
      framing,
    )) {
      record += 1;
      const row = reader.read(bytes, record);
      if (row) yield row;
    }
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    record += 1;
    const partial = error instanceof ShortRecord ? reader.read(error.record, record) : undefined;
    yield partial?.problems.length ? partial : { record, problems: [{ record, message: error.message }] };
  }
}

function* chained<T>(...parts: readonly Iterable<T>[]): Generator<T> {
  for (const part of parts) yield* part;
}

/** A text file saved as Unicode by an editor, as UTF-8 without its byte-order mark. */
function* withoutMark(pieces: Iterable<Buffer>, given: Encoding | undefined): Generator<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | undefined | null;
  for (const piece of pieces) {
    if (decoder === undefined) {
      const mark = piece.toString('hex', 0, 3);
      const start = piece.toString('latin1', 0, 64);
      const le = mark.startsWith('fffe') || /^(?:[\n\r -~]\0){16}/.test(start);
      const be =
        mark.startsWith('feff') || (/^(?:\0[\n\r -~]){16}/.test(start) && piece.includes('000a', 0, 'hex'));
      const lines = piece.includes(le ? '0a00' : '000a', 0, 'hex');
      const encoding = given?.startsWith('utf-16')
        ? given
        : given === undefined && lines && (le || be)
          ? le
            ? 'utf-16le'
            : 'utf-16be'
          : undefined;
      decoder = encoding ? new TextDecoder(encoding) : null;
      if (mark === 'efbbbf' && (given ?? 'utf-8') === 'utf-8') {
        yield piece.subarray(3);
        continue;
      }
    }
    yield decoder ? Buffer.from(decoder.decode(piece, { stream: true })) : piece;
  }
}

function detect(
  start: Buffer,
  whole: boolean,
  view: View,
  options: ReadOptions,
): { coding: Coding; framing: Framing } {
  const length = options.length ?? view.length;
  const described =
    options.records ?? (options.length === undefined ? describedFormat(start, whole) : undefined);
  const displayed = view.columns.filter(({ entry }) => entry.usage === 'display');
  // Packed and binary fields would blur the count of letters and digits.
  const skipped = described === 'blocked' ? 8 : ['variable', 'gnucobol'].includes(described ?? '') ? 4 : 0;
  const sample =
    displayed.length === view.columns.length
      ? start
      : Buffer.concat(
          displayed.map((each) => start.subarray(skipped + each.offset, skipped + each.offset + each.length)),
        );
  const { encoding } = options;
  if (
    encoding === undefined &&
    displayed.length === 0 &&
    view.columns.some(({ entry }) => /native|float|double/.test(entry.usage ?? ''))
  )
    throw new DataError(
      'The record has no text to tell a mainframe file by. Give --encoding, such as ibm-037 or utf-8.',
    );
  const page = encoding === 'utf-16le' || encoding === 'utf-16be' ? 'utf-8' : encoding;
  const coding: Coding = { page: page ?? (looksLikeEbcdic(sample, true) ? 'ebcdic' : 'utf-8') };
  const mainframe = onMainframe(coding);
  const ends = lineEnds(mainframe);
  const isEnd = (at: number): boolean => ends.includes(start[at] ?? -1);
  const allText = displayed.length === view.columns.length && !start.includes(0);
  const evenLines = [1, 2].some(
    (gap) => isEnd(length + gap - 1) && (start.length === length + gap || isEnd(2 * (length + gap) - 1)),
  );
  const text =
    evenLines || (allText && start.subarray(0, 4 * length + 4096).some((byte) => ends.includes(byte)));
  return {
    coding,
    framing: {
      format: described ?? (text && options.length === undefined ? 'text' : 'fixed'),
      length,
      mainframe,
    },
  };
}

class RecordReader {
  private readonly codecs: readonly Codec[];
  private readonly filters: readonly (readonly [Column, string | undefined])[];

  constructor(
    private readonly view: View,
    private readonly coding: Coding,
    private readonly framing: Framing,
    { where = [] }: ReadOptions,
  ) {
    this.codecs = view.columns.map((column) => codecOf(column.entry, column.length, coding));
    this.filters = where.map(([name, value]) => {
      const column = columnNamed(view, name);
      const codec = this.codecs[column.index] as Codec;
      return [column, codec.read(codec.write(value))?.text];
    });
  }

  read(bytes: Buffer, record: number): Row | undefined {
    const { format, length } = this.framing;
    const cells = Array<Cell | undefined>(this.codecs.length).fill(undefined);
    const problems: Problem[] = [];
    const fail = (field: string | undefined, message: string): void =>
      void problems.push({ record, field, message });
    const found = { short: false };
    const needed = walk(
      this.view,
      ({ name, index, length: size }, offset) => {
        const codec = this.codecs[index] as Codec;
        // Text files drop the blanks at the end of a line.
        const cut = offset + size > bytes.length && (format !== 'text' || codec.numeric);
        if (cut && !found.short)
          fail(
            name,
            `The record ends after ${bytes.length} bytes, and this field takes bytes ${offset + 1} to ${offset + size}.`,
          );
        found.short ||= cut;
        try {
          if (!cut) cells[index] = codec.read(bytes.subarray(offset, offset + size));
        } catch (error) {
          if (!(error instanceof DataError)) throw error;
          fail(name, error.message);
        }
      },
      (table) => {
        const count = countIn(cells[table.counter.index]?.text.trim(), table);
        if (typeof count === 'number') return count;
        if (!problems.some(({ field }) => field === table.counter.name)) fail(table.counter.name, count);
        return undefined;
      },
    );
    if (this.filters.some(([column, value]) => cells[column.index]?.text !== value)) return undefined;
    const blank = blankOf(this.coding);
    // Editors leave empty lines, which are no short records.
    if (format === 'text' && found.short && bytes.every((byte) => byte === blank)) return undefined;
    if (format === 'fixed' && bytes.length < length && problems.length === 0)
      fail('FILLER', `The record ends after ${bytes.length} of its ${length} bytes.`);
    if (
      format !== 'fixed' &&
      needed !== undefined &&
      bytes.subarray(this.view.length).some((byte) => byte !== blank)
    )
      fail(undefined, `It has ${bytes.length} bytes, and the layout describes ${this.view.length}.`);
    return { record, cells, problems };
  }
}
