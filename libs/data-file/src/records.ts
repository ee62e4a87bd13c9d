import { DataError, hex } from './cell';

/**
 * `variable` records start with z/OS's record descriptor word; `blocked` ones are also grouped under block
 * descriptor words; `gnucobol` ones start with a word that does not count itself.
 */
export const RECORD_FORMATS = ['fixed', 'text', 'variable', 'blocked', 'gnucobol'] as const;
export type RecordFormat = (typeof RECORD_FORMATS)[number];

const WORD = 4;
export const MAX_VARIABLE_BYTES = 32_760;
const CTRL_Z = 0x1a;
/** Past this, a file without line ends is not text. */
const MAX_LINE_BYTES = 64 * 1024 * 1024;

export interface Framing {
  readonly format: RecordFormat;
  /** Of a fixed record. */
  readonly length: number;
  readonly mainframe: boolean;
}

export function lineEnds(mainframe: boolean): readonly number[] {
  return mainframe ? [0x15, 0x25] : [0x0a];
}

/** Cuts a file that arrives in pieces into records. The last may be short. */
export function* recordsOf(chunks: Iterable<Buffer>, framing: Framing): Generator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  const { format } = framing;
  for (const chunk of chunks) {
    rest = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    for (let cut = next(rest, framing); cut; cut = next(rest, framing)) {
      if (format === 'blocked') yield* recordsOf([cut.record], { ...framing, format: 'variable' });
      else yield cut.record;
      rest = rest.subarray(cut.end);
    }
    if (format === 'text' && rest.length > MAX_LINE_BYTES)
      throw new DataError('It has no line end. If the file is not text, give --records fixed.');
  }
  if (rest.at(-1) === CTRL_Z && (format === 'text' || rest.length === 1)) rest = rest.subarray(0, -1);
  if (rest.length === 0) return;
  if (format === 'fixed' || format === 'text') yield rest;
  else if (format !== 'blocked' && rest.length > WORD) throw new ShortRecord(rest.subarray(WORD));
  else throw new DataError('The file ends before the length that its descriptor word gives.');
}

/** The file ends inside a record whose descriptor word promised more. */
export class ShortRecord extends DataError {
  constructor(readonly record: Buffer) {
    super('The file ends before the length that its descriptor word gives.');
  }
}

function next(
  bytes: Buffer,
  { format, length, mainframe }: Framing,
): { record: Buffer; end: number } | undefined {
  if (format === 'fixed')
    return bytes.length < length ? undefined : { record: bytes.subarray(0, length), end: length };
  if (format === 'text') {
    const at = mainframe ? bytes.findIndex((byte) => lineEnds(true).includes(byte)) : bytes.indexOf(0x0a);
    return at < 0
      ? undefined
      : { record: bytes.subarray(0, bytes[at - 1] === 0x0d ? at - 1 : at), end: at + 1 };
  }
  if (bytes.length < WORD) return undefined;
  const end = bytes.readUInt16BE() + (format === 'gnucobol' ? WORD : 0);
  if (end < WORD || bytes.readUInt16BE(2) !== 0)
    throw new DataError(
      `${hex(bytes.subarray(0, WORD))} is not a descriptor word of a ${format} file. Spanned records are not read.`,
    );
  return bytes.length < end ? undefined : { record: bytes.subarray(WORD, end), end };
}

/** The format whose descriptor words chain through the start of a file, if one does. */
export function describedFormat(start: Buffer, whole: boolean): RecordFormat | undefined {
  const chains = (bytes: Buffer, format: RecordFormat, exact: boolean): boolean => {
    let at = 0;
    let count = 0;
    for (; at + WORD <= bytes.length; count += 1) {
      const end = at + bytes.readUInt16BE(at) + (format === 'gnucobol' ? WORD : 0);
      if (end <= at + WORD || bytes.readUInt16BE(at + 2) !== 0) return false;
      if (format === 'blocked' && !chains(bytes.subarray(at + WORD, end), 'variable', end <= bytes.length))
        return false;
      at = end;
    }
    return count > 0 && (at === bytes.length || !exact || count > 2);
  };
  return (['blocked', 'variable', 'gnucobol'] as const).find((format) => chains(start, format, whole));
}

export function descriptorWord(length: number): Buffer {
  return Buffer.of(length >> 8, length & 0xff, 0, 0);
}
