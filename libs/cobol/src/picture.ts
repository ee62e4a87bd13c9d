export type Usage = 'display' | 'packed' | 'binary';

export type PictureCategory = 'alphanumeric' | 'numeric' | 'edited';

export interface Picture {
  readonly text: string;
  readonly category: PictureCategory;
  /** Character positions in DISPLAY usage. */
  readonly size: number;
  readonly digits: number;
  readonly decimals: number;
  readonly signed: boolean;
}

export const MAX_DIGITS = 18;
/** The largest elementary item that IBM's compilers accept. */
export const MAX_ITEM_BYTES = 16_777_215;
const MAX_PICTURE_CHARACTERS = 30;

const SYMBOL = /(CR|DB|[AX9SVPZB0/,.*+$-])(?:\((\d+)\))?/y;

interface Run {
  readonly symbol: string;
  readonly count: number;
}

/** Reads a PICTURE string, or says in a sentence what is wrong with it. */
export function parsePicture(source: string): Picture | string {
  const text = source.toUpperCase();
  if (text === '') return 'it is empty';
  if (text.length > MAX_PICTURE_CHARACTERS) return `COBOL allows ${MAX_PICTURE_CHARACTERS} characters`;
  const runs: Run[] = [];
  for (let at = 0; at < text.length; at = SYMBOL.lastIndex) {
    SYMBOL.lastIndex = at;
    const match = SYMBOL.exec(text);
    if (!match?.[1]) return `"${text.slice(at)}" is not made of picture symbols`;
    const count = Number(match[2] ?? 1);
    if (count === 0) return 'a repetition count cannot be zero';
    runs.push({ symbol: match[1], count });
  }
  return classify(text, runs);
}

function classify(text: string, runs: readonly Run[]): Picture | string {
  const total = (...symbols: string[]): number =>
    runs.reduce((sum, run) => sum + (symbols.includes(run.symbol) ? run.count : 0), 0);
  const only = (...symbols: string[]): boolean => runs.every((run) => symbols.includes(run.symbol));
  const size = runs.reduce((sum, run) => sum + run.count * run.symbol.length, 0) - total('S', 'V', 'P');
  if (size > MAX_ITEM_BYTES) return `COBOL allows ${MAX_ITEM_BYTES} characters in an item`;
  if (total('V') > 1) return 'it has more than one V';
  if (total('S') > 1 || runs.findIndex((run) => run.symbol === 'S') > 0) return 'S can only come first';

  if (total('A', 'X') > 0) {
    if (!only('A', 'X', '9', 'B', '0', '/')) return 'it mixes text and numeric symbols';
    return { text, category: 'alphanumeric', size, digits: 0, decimals: 0, signed: false };
  }
  const numeric = only('9', 'S', 'V', 'P');
  const floating = Math.max(0, total('+') - 1, total('-') - 1, total('$') - 1);
  const digits = total('9', 'Z', '*') + floating;
  if (digits === 0) return 'it has no digit or character position';
  if (digits + total('P') > MAX_DIGITS) return `COBOL allows ${MAX_DIGITS} digits`;
  if (!numeric && total('S') > 0) return 'an edited picture shows its sign with + or -, not S';
  if (/[.,]$/.test(text)) return 'it cannot end with a period or a comma';
  const firstNine = runs.findIndex((run) => run.symbol === '9');
  if (firstNine >= 0 && runs.slice(firstNine).some((run) => run.symbol === 'Z' || run.symbol === '*')) {
    return 'zero suppression cannot follow a 9';
  }
  const point = runs.findIndex((run) => run.symbol === 'V');
  const decimals = point < 0 ? 0 : runs.slice(point + 1).reduce((sum, run) => sum + run.count, 0);
  const signed = total('S', '+', '-', 'CR', 'DB') > 0;
  return { text, category: numeric ? 'numeric' : 'edited', size, digits, decimals, signed };
}

export function byteLength(picture: Picture, usage: Usage): number {
  switch (usage) {
    case 'display':
      return picture.size;
    case 'packed':
      // Two digits a byte, plus a half-byte for the sign even when unsigned.
      return Math.floor(picture.digits / 2) + 1;
    case 'binary':
      if (picture.digits <= 4) return 2;
      return picture.digits <= 9 ? 4 : 8;
  }
}
