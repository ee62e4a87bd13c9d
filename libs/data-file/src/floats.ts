import { DataError } from './cell';

const BIAS = 64;

/** IBM's hexadecimal floating point on a mainframe, and little-endian IEEE 754 elsewhere. */
export function readFloat(bytes: Buffer, mainframe: boolean): number {
  if (!mainframe) return bytes.length === 4 ? bytes.readFloatLE() : bytes.readDoubleLE();
  const [first = 0, ...rest] = bytes;
  const fraction = rest.reduceRight((sum, byte) => (sum + byte) / 256, 0);
  return (first & 0x80 ? -1 : 1) * fraction * 16 ** ((first & 0x7f) - BIAS);
}

export function writeFloat(value: number, length: number, mainframe: boolean): Buffer {
  const bytes = Buffer.alloc(length);
  const tooLarge = new DataError(`${value} is beyond what ${length} bytes of floating point hold.`);
  if (!mainframe) {
    if (length === 4) bytes.writeFloatLE(value);
    else bytes.writeDoubleLE(value);
    if (!Number.isFinite(readFloat(bytes, false))) throw tooLarge;
    return bytes;
  }
  if (value === 0) return bytes;
  const bits = (length - 1) * 8;
  for (let exponent = 0; exponent < 2 * BIAS; exponent += 1) {
    const fraction = Math.round((Math.abs(value) / 16 ** (exponent - BIAS)) * 2 ** bits);
    if (fraction >= 2 ** bits) continue;
    bytes.write(
      BigInt(fraction)
        .toString(16)
        .padStart(bits / 4, '0'),
      1,
      'hex',
    );
    bytes[0] = exponent | (value < 0 ? 0x80 : 0);
    return bytes;
  }
  throw tooLarge;
}

/** The shortest decimal that gives the same bytes back. */
export function showFloat(bytes: Buffer, mainframe: boolean): string {
  const value = readFloat(bytes, mainframe);
  if (!Number.isFinite(value))
    throw new DataError(`It holds ${value}, which is not a number that COBOL has.`);
  for (let precision = 1; bytes.length === 4 && precision < 10 && Math.abs(value) < 1e38; precision += 1) {
    const short = Number(value.toPrecision(precision));
    if (readFloat(writeFloat(short, 4, mainframe), mainframe) === value) return String(short);
  }
  return String(value);
}
