import type { Picture } from '#cobol';
import { decimalOf, digitsOf } from './decimal';

function symbolsOf({ text }: Picture): string[] {
  return [...text.matchAll(/(CR|DB|[^(])(?:\((\d+)\))?/g)].flatMap(([, symbol = '', count]) =>
    Array<string>(Number(count ?? 1)).fill(symbol),
  );
}

/** Pictures such as 99/99/99 lay out a code or a date, which is shown as it is. */
export function isAmount(picture: Picture): boolean {
  return (
    picture.category === 'edited' &&
    /^[9Z*$+,.V-]+B?(?:CR|DB)?$/.test(symbolsOf(picture).join('')) &&
    !/\..*[.,]|9-+9/.test(symbolsOf(picture).join(''))
  );
}

/** Which symbols hold a digit: all of a floating string but its first. */
function digitPlaces(symbols: readonly string[]): boolean[] {
  return symbols.map(
    (symbol, at) => '9Z*'.includes(symbol) || ('+-$'.includes(symbol) && symbols.indexOf(symbol) < at),
  );
}

function decimalsOf(symbols: readonly string[]): number {
  const point = symbols.findIndex((symbol) => symbol === '.' || symbol === 'V');
  return point < 0 ? 0 : digitPlaces(symbols).slice(point).filter(Boolean).length;
}

/** The number that an edited field shows, or nothing if it holds something else. */
export function deEdit(text: string, picture: Picture): string | undefined {
  if (!/^[ *$+,-]*[\d,]*(?:\.[\d*]*)? *(?:CR|DB|[+-])?$/.test(text)) return undefined;
  const [whole = '', fraction] = text.replace(/[^\d.]/g, '').split('.');
  const scale = decimalsOf(symbolsOf(picture));
  if (fraction === undefined ? picture.text.includes('.') : fraction.length > scale) return undefined;
  const digits = whole + (fraction?.padEnd(scale, '0') ?? '');
  return decimalOf({ negative: /-|CR|DB/.test(text), digits }, scale);
}

/** What a MOVE of the number to the field gives. */
export function edit(number: string, picture: Picture): string {
  const symbols = symbolsOf(picture);
  const places = digitPlaces(symbols);
  const { negative, digits } = digitsOf(number, picture, decimalsOf(symbols), places.filter(Boolean).length);
  const fill = symbols.includes('*') ? '*' : ' ';
  if (!/[1-9]/.test(digits) && !symbols.includes('9') && fill === ' ') return '';
  const floating = symbols.find((symbol, at) => places[at] && '+-$'.includes(symbol));
  const signOf = (symbol: string): string => {
    if (symbol === '$') return symbol;
    if (negative) return symbol === '+' ? '-' : symbol;
    return symbol === '+' ? symbol : ' '.repeat(symbol.length);
  };
  const shown: string[] = [];
  let next = 0;
  let significant = false;
  for (const [at, symbol] of symbols.entries()) {
    const digit = places[at] ? digits.charAt(next++) : '';
    if (!significant && ('9.V'.includes(symbol) || (digit !== '' && digit !== '0'))) {
      significant = true;
      if (floating) shown[shown.length - 1] = signOf(floating);
    }
    if (digit !== '' || symbol === ',' || symbol === floating)
      shown.push(significant ? digit || symbol : fill);
    else if (symbol !== 'V') shown.push(symbol === '.' ? symbol : symbol === 'B' ? ' ' : signOf(symbol));
  }
  return shown.join('');
}
