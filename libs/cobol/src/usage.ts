import type { Picture } from './picture';

/** Each usage, and the word that declares it. */
export const USAGE_WORDS = {
  display: 'DISPLAY',
  packed: 'COMPUTATIONAL-3',
  binary: 'COMPUTATIONAL',
  'native-binary': 'COMPUTATIONAL-5',
  'compact-binary': 'COMPUTATIONAL-X',
  'unsigned-packed': 'COMPUTATIONAL-6',
  float: 'COMPUTATIONAL-1',
  double: 'COMPUTATIONAL-2',
  index: 'INDEX',
  pointer: 'POINTER',
  'procedure-pointer': 'PROCEDURE-POINTER',
  'function-pointer': 'FUNCTION-POINTER',
  national: 'NATIONAL',
  dbcs: 'DISPLAY-1',
  'utf-8': 'UTF-8',
} as const;

export type AnyUsage = keyof typeof USAGE_WORDS;
/** The usages that Pacbase has. */
export type Usage = 'display' | 'packed' | 'binary';

/** Where a signed DISPLAY number keeps its sign, and the clause that says so. */
export const SIGN_CLAUSES = {
  trailing: 'SIGN TRAILING',
  leading: 'SIGN LEADING',
  'trailing-separate': 'SIGN TRAILING SEPARATE',
  'leading-separate': 'SIGN LEADING SEPARATE',
} as const;

export type Sign = keyof typeof SIGN_CLAUSES;

/** The usages that take no picture, with their sizes in 31-bit addressing. */
const FIXED_BYTES: Partial<Record<AnyUsage, number>> = {
  float: 4,
  double: 8,
  index: 4,
  pointer: 4,
  'procedure-pointer': 8,
  'function-pointer': 4,
};

/** Stands for the picture of an item whose usage takes none. */
export const NO_PICTURE: Picture = {
  text: '',
  category: 'numeric',
  size: 0,
  digits: 0,
  decimals: 0,
  signed: true,
};

const MAX_BINARY_DIGITS = 18;

export function takesPicture(usage: AnyUsage): boolean {
  return FIXED_BYTES[usage] === undefined;
}

export function byteLength(picture: Picture, usage: AnyUsage, sign?: Sign): number {
  const characters = picture.size + (sign?.endsWith('separate') ? 1 : 0);
  switch (usage) {
    case 'packed':
      // Two digits a byte, plus a half-byte for the sign even when unsigned.
      return Math.floor(picture.digits / 2) + 1;
    case 'unsigned-packed':
      return Math.ceil(picture.digits / 2);
    case 'binary':
    case 'native-binary':
      if (picture.category === 'alphanumeric') return picture.size;
      if (picture.digits <= 4) return 2;
      return picture.digits <= 9 ? 4 : 8;
    case 'compact-binary':
      return picture.category === 'alphanumeric'
        ? picture.size
        : Math.ceil((picture.digits * Math.log2(10)) / 8);
    case 'national':
      return picture.category === 'alphanumeric' ? picture.size : characters * 2;
    default:
      return FIXED_BYTES[usage] ?? characters;
  }
}

/** The boundary that SYNCHRONIZED puts an item on. IBM aligns eight-byte binary items on four. */
export function alignmentOf(picture: Picture, usage: AnyUsage): number {
  if (usage === 'binary' || usage === 'native-binary') return picture.digits <= 4 ? 2 : 4;
  if (takesPicture(usage)) return 1;
  return usage === 'double' ? 8 : 4;
}

/** Why a picture cannot be stored with a usage and a SIGN clause, if it cannot. */
export function storageFault(picture: Picture, usage: AnyUsage, sign?: Sign): string | undefined {
  const { text, category } = picture;
  if (!takesPicture(usage)) return text === '' ? undefined : `Usage ${usage} takes no picture.`;
  if (sign && (!text.startsWith('S') || (usage !== 'display' && usage !== 'national')))
    return 'A SIGN clause needs a DISPLAY number whose picture starts with S.';
  if (usage === 'display') return undefined;
  if (usage === 'national' || usage === 'dbcs' || usage === 'utf-8') {
    const suits = { national: /N|^[^AXGU]*$/, dbcs: /[GN]/, 'utf-8': /U/ }[usage].test(text);
    return suits ? undefined : `Usage ${usage} does not go with the picture ${text}.`;
  }
  // Micro Focus sizes these in bytes, with X.
  if (
    (usage === 'native-binary' || usage === 'compact-binary') &&
    /^X[X()\d]*$/.test(text) &&
    picture.size <= 8
  )
    return undefined;
  if (category !== 'numeric')
    return `Usage ${usage} needs a numeric format such as S9(5), and ${text} is not one.`;
  if (usage === 'unsigned-packed' && picture.signed)
    return `Usage ${usage} has no room for the sign of ${text}.`;
  return usage.endsWith('binary') && picture.digits > MAX_BINARY_DIGITS
    ? `A binary number has at most ${MAX_BINARY_DIGITS} digits, and ${text} has ${picture.digits}.`
    : undefined;
}
