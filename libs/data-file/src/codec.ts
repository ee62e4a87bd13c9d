import { NO_PICTURE, type Picture } from '#cobol';
import { shown } from '#model';
import type { Entry } from '#reader';
import { DataError, hex, type Cell, type Coding } from './cell';
import { blankOf, decodeCharacters, encodeCharacters, onMainframe } from './characters';
import { decimalOf, digitsOf, scaleOf, type Digits } from './decimal';
import { deEdit, edit, isAmount } from './edited';
import { showFloat, writeFloat } from './floats';

/** Reads and writes one field. Both throw a DataError for what the field cannot hold. */
export interface Codec {
  readonly numeric: boolean;
  read(bytes: Buffer): Cell | undefined;
  /** An empty text is blanks, or zero. */
  write(text: string): Buffer;
}

export function codecOf(entry: Entry, length: number, coding: Coding): Codec {
  const { picture = NO_PICTURE, usage = 'display' } = entry;
  const mainframe = onMainframe(coding);
  if (usage === 'float' || usage === 'double') return floating(length, mainframe);
  if (usage.endsWith('packed')) return packed(picture, length, usage === 'packed');
  if (usage.endsWith('binary') || picture.text === '') return binary(entry, picture, length, mainframe);
  if (usage === 'dbcs' || picture.text.includes('G')) return hexadecimal(length);
  const characters =
    usage === 'national' || picture.text.includes('N')
      ? national(length)
      : plain(length, picture.text.includes('U') ? { page: 'utf-8' } : coding);
  if (picture.category === 'numeric')
    return zoned(entry, picture, characters, usage === 'national' ? { page: 'utf-8' } : coding);
  if (isAmount(picture)) return amount(picture, characters);
  const justified = entry.clauses.includes('JUSTIFIED');
  return {
    numeric: false,
    read: (bytes) => ({ text: characters.read(bytes), number: false }),
    write: (text) => characters.write(text, justified),
  };
}

interface Characters {
  read(bytes: Buffer): string;
  write(text: string, right?: boolean): Buffer;
}

function padded(bytes: Buffer, length: number, blank: Buffer, text: string, right = false): Buffer {
  if (bytes.length > length)
    throw new DataError(`${shown(text)} takes ${bytes.length} bytes, and the field has ${length}.`);
  const field = Buffer.alloc(length, blank);
  bytes.copy(field, right ? length - bytes.length : 0);
  return field;
}

function plain(length: number, coding: Coding): Characters {
  return {
    read: (bytes) => decodeCharacters(bytes, coding),
    write: (text, right) =>
      padded(encodeCharacters(text, coding), length, Buffer.of(blankOf(coding)), text, right),
  };
}

function national(length: number): Characters {
  return {
    read: (bytes) => new TextDecoder('utf-16be').decode(bytes).replaceAll('\0', ' ').trimEnd(),
    write: (text, right) =>
      padded(Buffer.from(text, 'utf16le').swap16(), length, Buffer.of(0, 0x20), text, right),
  };
}

/** Double-byte text needs a code page of its own, so its bytes are shown. */
function hexadecimal(length: number): Codec {
  return {
    numeric: false,
    read: (bytes) => ({ text: bytes.toString('hex').toUpperCase(), number: false }),
    write(text) {
      if (!/^(?:[\dA-F]{2})*$/i.test(text)) throw new DataError('DBCS text is given in hexadecimal.');
      return padded(Buffer.from(text, 'hex'), length, Buffer.of(0x40), text);
    },
  };
}

function numberCell(digits: Digits, picture: Picture): Cell {
  return { text: decimalOf(digits, scaleOf(picture)), number: true };
}

function amount(picture: Picture, characters: Characters): Codec {
  return {
    numeric: true,
    read(bytes) {
      const text = characters.read(bytes);
      const number = deEdit(text, picture);
      return text === '' ? undefined : { text: number ?? text, number: number !== undefined };
    },
    write: (text) => characters.write(text && edit(text, picture)),
  };
}

/** The digits 0 to 9 under a sign, as they look once EBCDIC is converted, and as ASCII compilers write them. */
const POSITIVE = '{ABCDEFGHI';
const NEGATIVE = '}JKLMNOPQR';
const ASCII_NEGATIVE = 'pqrstuvwxy';

function zoned(
  { sign = 'trailing' }: Entry,
  picture: Picture,
  characters: Characters,
  coding: Coding,
): Codec {
  const mainframe = onMainframe(coding);
  const separate = sign.endsWith('separate');
  const at = sign.startsWith('leading') ? 0 : picture.digits - (separate ? 0 : 1);
  // The signs are bytes, and the braces that show them move from page to page.
  const text = mainframe ? plain(picture.digits + Number(separate), { page: 'ibm-037' }) : characters;
  return {
    numeric: true,
    read(bytes) {
      const all =
        coding.page === 'utf-8' && bytes.length <= picture.digits + 1 && bytes.some((byte) => byte > 0x7f)
          ? '?'
          : text.read(bytes);
      if (all === '' && !bytes.includes(0, bytes.length - 1)) return undefined;
      const mark = all.charAt(at) || '?';
      const punched = separate
        ? undefined
        : [POSITIVE, NEGATIVE, mainframe ? '' : ASCII_NEGATIVE].find((row) => row.includes(mark));
      const digits = (
        all.slice(0, at) +
        (separate ? '' : String(punched?.indexOf(mark) ?? mark)) +
        all.slice(at + 1)
      ).replace(/^ +/, (blanks) => '0'.repeat(blanks.length));
      const negative = separate ? mark === '-' : punched !== undefined && punched !== POSITIVE;
      if (
        digits.length !== picture.digits ||
        !/^\d+$/.test(digits) ||
        (separate && !'+-'.includes(mark)) ||
        (negative && !picture.signed)
      )
        throw new DataError(
          `${/^[\x20-\x7e]+$/.test(all) && all !== '?' ? shown(all) : hex(bytes)} is not a number of picture ${picture.text}.`,
        );
      return numberCell({ negative, digits }, picture);
    },
    write(given) {
      const { negative, digits } = digitsOf(given || '0', picture);
      if (!picture.signed) return text.write(digits);
      if (separate) return text.write(digits.slice(0, at) + (negative ? '-' : '+') + digits.slice(at));
      const ascii = !mainframe && coding.sign === 'ascii';
      const row = negative ? (ascii ? ASCII_NEGATIVE : NEGATIVE) : ascii ? '0123456789' : POSITIVE;
      return text.write(digits.slice(0, at) + row.charAt(Number(digits.charAt(at))) + digits.slice(at + 1));
    },
  };
}

function packed(picture: Picture, length: number, signed: boolean): Codec {
  const width = length * 2 - Number(signed);
  return {
    numeric: true,
    read(bytes) {
      const nibbles = bytes.toString('hex');
      const [digits, sign] = [nibbles.slice(0, width), nibbles.slice(width)];
      if (/[a-f]/.test(digits))
        throw new DataError(`${hex(bytes)} is not packed decimal: a digit is above 9.`);
      if (/\d/.test(sign))
        throw new DataError(`${hex(bytes)} is not packed decimal: it does not end with a sign.`);
      return numberCell({ negative: sign === 'd' || sign === 'b', digits }, picture);
    },
    write(text) {
      const { negative, digits } = digitsOf(text || '0', picture);
      const sign = negative ? 'd' : picture.signed ? 'c' : 'f';
      return Buffer.from(digits.padStart(width, '0') + (signed ? sign : ''), 'hex');
    },
  };
}

function binary({ usage }: Entry, declared: Picture, length: number, mainframe: boolean): Codec {
  const bigEndian = mainframe || usage === 'binary' || usage === 'compact-binary';
  const picture =
    declared.text === '' ? { ...declared, text: usage ?? '', signed: usage === 'index' } : declared;
  const bits = length * 8;
  const fit = (value: bigint): bigint =>
    picture.signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
  const ordered = (bytes: Buffer): Buffer => (bigEndian ? bytes : Buffer.from(bytes).reverse());
  return {
    numeric: true,
    read(bytes) {
      const value = fit(BigInt(`0x${ordered(bytes).toString('hex')}`));
      return numberCell({ negative: value < 0n, digits: String(value < 0n ? -value : value) }, picture);
    },
    // Real files use all the bits, whatever the picture's digits.
    write(text) {
      const { negative, digits } = digitsOf(text || '0', picture, scaleOf(picture), 20);
      const value = negative ? -BigInt(digits) : BigInt(digits);
      if (fit(value) !== value) throw new DataError(`${text} does not fit ${length} bytes of binary.`);
      return ordered(
        Buffer.from(
          BigInt.asUintN(bits, value)
            .toString(16)
            .padStart(length * 2, '0'),
          'hex',
        ),
      );
    },
  };
}

function floating(length: number, mainframe: boolean): Codec {
  return {
    numeric: true,
    read: (bytes) => ({ text: showFloat(bytes, mainframe), number: true }),
    write(text) {
      if (!/^(?:[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:E[+-]?\d+)?)?$/i.test(text))
        throw new DataError(`${shown(text)} is not a number.`);
      return writeFloat(Number(text), length, mainframe);
    },
  };
}
