import type { Picture } from '#cobol';
import { shown } from '#model';
import { DataError } from './cell';

/** A number as it is stored: its digits, with no point. */
export interface Digits {
  readonly negative: boolean;
  readonly digits: string;
}

export function scaleOf(picture: Picture): number {
  return picture.scale ?? picture.decimals;
}

export function decimalOf({ negative, digits }: Digits, scale: number): string {
  const all = scale < 0 ? digits + '0'.repeat(-scale) : digits.padStart(scale + 1, '0');
  const point = all.length - Math.max(0, scale);
  const text = all.slice(0, point).replace(/^0+(?=\d)/, '') + (scale > 0 ? `.${all.slice(point)}` : '');
  return negative && /[1-9]/.test(digits) ? `-${text}` : text;
}

/** The digits that store a number exactly in `width` places. Nothing is rounded or cut. */
export function digitsOf(
  text: string,
  picture: Picture,
  scale = scaleOf(picture),
  width = picture.digits,
): Digits {
  const [, sign, whole = '', fraction = ''] = /^([+-]?)(\d*)(?:\.(\d*))?$/.exec(text) ?? [];
  if (whole + fraction === '') throw new DataError(`${shown(text)} is not a number such as -1234.56.`);
  const all = whole + fraction.padEnd(scale, '0');
  const end = Math.max(0, whole.length + scale);
  const digits = all.slice(0, end).replace(/^0+/, '');
  const negative = sign === '-' && digits !== '';
  if (/[1-9]/.test(all.slice(end)) || digits.length > width || (negative && !picture.signed))
    throw new DataError(`${text} does not fit the picture ${picture.text}.`);
  return { negative, digits: digits.padStart(width, '0') };
}
