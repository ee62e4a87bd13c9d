import { byteWidth, faultIn, hasControlCharacter, quote } from '#cobol';
import { shown, type Diagnostics, type Located } from '#model';
import type { Options } from '../program/options';
import { unitLength, type Format, type Item } from './item';

export interface ValueContext {
  readonly options: Options;
  readonly diagnostics: Diagnostics;
}

export function literal(text: string, { quote: mark }: Options): string {
  return quote(text, mark === 'double' ? '"' : "'");
}

/** Whether a key's text can be laid out as COBOL; if not, that is reported. */
export function isCobol(text: string, where: Located, field: string, diagnostics: Diagnostics): boolean {
  const fault = faultIn(text);
  if (fault) diagnostics.error(where, 'wrong-cobol', `${field} cannot be written as COBOL: ${fault}.`, field);
  return !fault;
}

/** A plain value as the COBOL literal that suits an item: a number for a numeric item, else quoted text. */
export function valueFor(
  value: string,
  item: Item,
  format: Format,
  where: Located,
  field: string,
  context: ValueContext,
): string {
  const { options, diagnostics } = context;
  const picture = item.formats?.[format].picture;
  const refuse = (reason: string): void =>
    diagnostics.error(
      where,
      'wrong-value',
      `${shown(value)} cannot be a value of ${item.code}: ${reason}.`,
      field,
    );
  if (picture?.category !== 'numeric') {
    const length = unitLength(item, format);
    if (hasControlCharacter(value)) refuse('it holds a line end or another control character');
    else if (byteWidth(value) > length) refuse(`it is longer than ${length} byte(s)`);
    return literal(value, options);
  }
  const number = /^([+-]?)0*(\d*?)(?:[.,](\d+))?$/.exec(value.trim());
  if (!number || !/\d/.test(value)) {
    refuse('it is not a number');
    return 'ZERO';
  }
  const [, sign = '', whole = '', written = ''] = number;
  const fraction = written.replace(/0+$/, '');
  const fits = whole.length <= picture.digits - picture.decimals && fraction.length <= picture.decimals;
  if ((!fits && !picture.text.includes('P')) || (sign === '-' && !picture.signed))
    refuse(`it does not fit ${picture.text}`);
  return `${sign === '-' ? sign : ''}${whole || '0'}${fraction && (options.decimalPoint === 'comma' ? ',' : '.')}${fraction}`;
}
