const LETTERS = 26;
const SYMBOLS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';
/** After this many clashes, a prefix is crowded and gives way to a longer hash. */
const PREFIXED_TURNS = 4;
export const STRUCTURE_CODES = LETTERS * SYMBOLS.length;

/** The generator keeps these for itself, or the source format reads them as a flag. */
export const RESERVED_ELEMENTS: readonly string[] = [
  'FILLER',
  'SUITE',
  'ENPR',
  'GRPR',
  'ERUT',
  'LIGNE',
  'SAUT',
  'LSKP',
];

/** FNV-1a, with its high bits folded in. Users' codes depend on it, so it must never change. */
function hashOf(identity: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < identity.length; at += 1)
    hash = Math.imul(hash ^ identity.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 15)) >>> 0;
}

function digits(number: number, count: number): string {
  let text = '';
  for (let rest = number; text.length < count; rest = Math.floor(rest / SYMBOLS.length))
    text += SYMBOLS.charAt(rest % SYMBOLS.length);
  return text;
}

/** Letters and digits alone, starting with a letter. */
function plain(name: string): string {
  return (
    name
      .toUpperCase()
      .replace(/[^A-Z0-9]/g, '')
      .replace(/^\d+/, '') || 'X'
  );
}

/**
 * Each of these lists the codes that a thing would take, best first. They depend on the thing alone, so
 * that its code changes only when another thing takes it.
 */
export function* elementCodes(name: string, identity: string): Generator<string> {
  if (/^[A-Z][A-Z0-9]{0,5}$/.test(name)) yield name;
  const words = name.split(/[^A-Z0-9]+/).filter((word) => /^[A-Z]/.test(word));
  const last = words.at(-1) ?? 'X';
  const initials =
    words.length > 2
      ? words
          .slice(-3)
          .map((word) => word.charAt(0))
          .join('')
      : (words.length > 1 ? (words[0]?.charAt(0) ?? '') : '') + last;
  for (let turn = 0; ; turn += 1) {
    const prefix = initials.slice(0, turn < PREFIXED_TURNS ? 3 : 1);
    yield prefix + digits(hashOf(`${identity} ${turn}`), 6 - prefix.length);
  }
}

export function* programCodes(name: string): Generator<string> {
  const text = plain(name);
  yield text.length <= 6 ? text : text.slice(0, 3) + text.slice(-3);
  for (let turn = 0; ; turn += 1)
    yield text
      .slice(0, turn < PREFIXED_TURNS ? 3 : 1)
      .concat(digits(hashOf(`${name} ${turn}`), 5))
      .slice(0, 6);
}

export function* structureCodes(name: string): Generator<string> {
  const hash = hashOf(name.toUpperCase());
  yield plain(name).charAt(0) + digits(hash, 1);
  for (let turn = 0; turn < STRUCTURE_CODES; turn += 1) {
    const rank = (hash + turn) % STRUCTURE_CODES;
    yield SYMBOLS.charAt(rank % LETTERS) + SYMBOLS.charAt(Math.floor(rank / LETTERS));
  }
}

export function takeCode(taken: Set<string>, candidates: Iterable<string>): string | undefined {
  for (const code of candidates) {
    if (taken.has(code)) continue;
    taken.add(code);
    return code;
  }
  return undefined;
}

/** Line numbers from 100, ten apart while six digits allow. */
export function lineNumber(index: number, count: number): string {
  return String(100 + index * (count < 99_000 ? 10 : 1));
}
