import { matchesMask, prefixOf, type Mask } from '#carla';

/** Stands for any character in a sample. Profiles seldom name it, so that a sample falls to the widest one. */
const FILLER = '@';
const ANY_QUALIFIERS = '**';
const MAX_SAMPLES = 64;

const WRITTEN = { one: '%', qualifier: '*', any: '*.**', tail: '.**', head: '**.' };

export function qualifiersOf(mask: Mask): string[] {
  return mask
    .map((piece) => (typeof piece === 'string' ? WRITTEN[piece] : piece.literal))
    .join('')
    .split('.');
}

/** A qualifier that both patterns match, if there is one. */
function shared(left: string, right: string): string | undefined {
  const failed = new Set<number>();
  const from = (a: number, b: number): string | undefined => {
    if (a === left.length && b === right.length) return '';
    const place = a * (right.length + 1) + b;
    if (failed.has(place)) return undefined;
    failed.add(place);
    const [x, y] = [left[a], right[b]];
    const ended = (x === '*' ? from(a + 1, b) : undefined) ?? (y === '*' ? from(a, b + 1) : undefined);
    if (ended !== undefined || x === undefined || y === undefined) return ended;
    const plain = [x, y].filter((each) => each !== '*' && each !== '%');
    if (plain.length === 2 && x !== y) return undefined;
    const rest = from(x === '*' ? a : a + 1, y === '*' ? b : b + 1);
    return rest === undefined ? undefined : (plain[0] ?? FILLER) + rest;
  };
  return from(0, 0);
}

/** The shortest qualifier, and a longer one if both patterns end in a star, in case a profile has the first. */
function sharedQualifiers(left: string, right: string): string[] {
  if (!/[*%]/.test(left + right)) return left === right ? [left] : [];
  const shortest = shared(left, right);
  if (shortest === undefined) return [];
  const longer = left.endsWith('*') && right.endsWith('*') ? [shortest + FILLER] : [];
  return [...longer, shortest].filter((each) => each !== '');
}

/** Names that both masks match, of several lengths. There are none if the masks do not overlap. */
export function samplesOf(left: Mask, right: Mask): string[] {
  return [...eachSample(left, right)];
}

/** For a reader that stops at the first which suits it. */
export function* eachSample(left: Mask, right: Mask): Generator<string> {
  const [first, second] = [prefixOf(left), prefixOf(right)];
  if (!first.startsWith(second) && !second.startsWith(first)) return;
  const [ours, theirs] = [qualifiersOf(left), qualifiersOf(right)];
  const known = new Map<number, string[][]>();
  const from = (a: number, b: number): string[][] => {
    if (a === ours.length && b === theirs.length) return [[]];
    const place = a * (theirs.length + 1) + b;
    const found = known.get(place) ?? step(a, b).slice(0, MAX_SAMPLES);
    known.set(place, found);
    return found;
  };
  const step = (a: number, b: number): string[][] => {
    const [x, y] = [ours[a], theirs[b]];
    const [wideX, wideY] = [x === ANY_QUALIFIERS, y === ANY_QUALIFIERS];
    const ended = [...(wideX ? from(a + 1, b) : []), ...(wideY ? from(a, b + 1) : [])];
    if (x === undefined || y === undefined) return ended;
    if (wideX && wideY)
      return [[], [FILLER], [FILLER, FILLER]].flatMap((both) => ended.map((rest) => [...both, ...rest]));
    const rests = sharedQualifiers(wideX ? '*' : x, wideY ? '*' : y).flatMap((qualifier) =>
      from(wideX ? a : a + 1, wideY ? b : b + 1).map((rest) => [qualifier, ...rest]),
    );
    return [...ended, ...rests];
  };
  const names = new Set(from(0, 0).map((qualifiers) => qualifiers.join('.')));
  for (const name of names) if (matchesMask(left, name) && matchesMask(right, name)) yield name;
}
