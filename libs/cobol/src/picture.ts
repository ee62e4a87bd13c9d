export * from './member';
export * from './placement';
export * from './usage';

export type PictureCategory = 'alphanumeric' | 'numeric' | 'edited';

export interface Picture {
  readonly text: string;
  readonly category: PictureCategory;
  /** Bytes in DISPLAY usage. */
  readonly size: number;
  readonly digits: number;
  readonly decimals: number;
  readonly signed: boolean;
  /** With P, the stored digits are the value times ten to this power: 4 for PP99, -3 for 9PPP. */
  readonly scale?: number;
}

export const MAX_DIGITS = 18;
/** The largest elementary item that IBM's compilers accept. */
export const MAX_ITEM_BYTES = 16_777_215;

const CLASSIC = { characters: 30, digits: MAX_DIGITS, symbol: /(CR|DB|[AX9SVPZB0/,.*+$-])(?:\((\d+)\))?/y };
/** What today's compilers add: longer numbers, national and DBCS text, floating point, other currency signs. */
const EXTENDED = { characters: 50, digits: 38, symbol: /(CR|DB|[AX9SVPZB0/,.*+$£€¥NGUE-])(?:\((\d+)\))?/y };

interface Run {
  readonly symbol: string;
  readonly count: number;
}

/** A shop uses the same few hundred pictures everywhere. */
const parsed = new Map<string, Picture | string>();
const MAX_REMEMBERED = 10_000;

/** Reads a PICTURE string, or says in a sentence what is wrong with it. */
export function parsePicture(source: string, extended = false): Picture | string {
  if (source.length > EXTENDED.characters) return readPicture(source, extended);
  if (parsed.size > MAX_REMEMBERED) parsed.clear();
  const key = (extended ? '+' : '-') + source;
  const picture = parsed.get(key) ?? readPicture(source, extended);
  parsed.set(key, picture);
  return picture;
}

function readPicture(source: string, extended: boolean): Picture | string {
  const { characters, symbol } = extended ? EXTENDED : CLASSIC;
  const text = source.toUpperCase();
  if (text === '') return 'it is empty';
  if (text.length > characters) return `COBOL allows ${characters} characters`;
  const runs: Run[] = [];
  for (let at = 0; at < text.length; at = symbol.lastIndex) {
    symbol.lastIndex = at;
    const match = symbol.exec(text);
    if (!match?.[1]) return `"${text.slice(at)}" is not made of picture symbols`;
    const count = Number(match[2] ?? 1);
    if (count === 0) return 'a repetition count cannot be zero';
    runs.push({ symbol: '£€¥'.includes(match[1]) ? '$' : match[1], count });
  }
  return classify(text, runs, extended);
}

function classify(text: string, runs: readonly Run[], extended: boolean): Picture | string {
  const total = (...symbols: string[]): number =>
    runs.reduce((sum, run) => sum + (symbols.includes(run.symbol) ? run.count : 0), 0);
  const only = (...symbols: string[]): boolean => runs.every((run) => symbols.includes(run.symbol));
  const size = runs.reduce((sum, run) => sum + run.count * run.symbol.length, 0) - total('S', 'V', 'P');
  if (size > MAX_ITEM_BYTES) return `COBOL allows ${MAX_ITEM_BYTES} characters in an item`;
  if (total('V') > 1) return 'it has more than one V';
  if (total('S') > 1 || runs.findIndex((run) => run.symbol === 'S') > 0) return 'S can only come first';

  if (total('N', 'G', 'U') > 0) {
    if (!only('N', 'B', '0', '/') && !only('G', 'B') && !only('U'))
      return 'it mixes N, G or U with other symbols';
    return {
      text,
      category: 'alphanumeric',
      size: size * (only('U') ? 4 : 2),
      digits: 0,
      decimals: 0,
      signed: false,
    };
  }
  if (total('E') > 0 && !/^[+-][9.V()\d]+E[+-](?:99|9\(0*2\))$/.test(text))
    return 'a floating-point picture has the form +9.99E+99';
  if (total('A', 'X') > 0) {
    if (!only('A', 'X', '9', 'B', '0', '/')) return 'it mixes text and numeric symbols';
    return { text, category: 'alphanumeric', size, digits: 0, decimals: 0, signed: false };
  }
  const numeric = only('9', 'S', 'V', 'P');
  const floating = Math.max(0, total('+') - 1, total('-') - 1, total('$') - 1);
  const digits = total('9', 'Z', '*') + floating;
  if (digits === 0) return 'it has no digit or character position';
  const most = (extended ? EXTENDED : CLASSIC).digits;
  if (digits + total('P') > most) return `COBOL allows ${most} digits`;
  if (!numeric && total('S') > 0) return 'an edited picture shows its sign with + or -, not S';
  if (!extended && /[.,]$/.test(text)) return 'it cannot end with a period or a comma';
  const firstNine = runs.findIndex((run) => run.symbol === '9');
  if (firstNine >= 0 && runs.slice(firstNine).some((run) => run.symbol === 'Z' || run.symbol === '*')) {
    return 'zero suppression cannot follow a 9';
  }
  const point = runs.findIndex((run) => run.symbol === 'V');
  const decimals = point < 0 ? 0 : runs.slice(point + 1).reduce((sum, run) => sum + run.count, 0);
  const signed = total('S', '+', '-', 'CR', 'DB') > 0;
  const picture: Picture = { text, category: numeric ? 'numeric' : 'edited', size, digits, decimals, signed };
  if (!numeric || total('P') === 0) return picture;
  const order = runs.map((run) => run.symbol).join('');
  if (/^S?V?P+9+$/.test(order)) return { ...picture, scale: total('P') + digits };
  return /^S?9+P+V?$/.test(order)
    ? { ...picture, scale: -total('P') }
    : 'P can only stand at one end of the digits';
}
