export interface Index {
  readonly name: string;
  readonly segments: readonly string[];
}

/** What the index rules look at. Names are in upper case. */
export interface IndexChoice {
  /** In dictionary order. */
  readonly indexes: readonly [Index, ...Index[]];
  /** The index that USING names; the record's first when it names the record. */
  readonly using?: string;
  readonly dependent: readonly string[];
  readonly shown: readonly string[];
}

const SEGMENTS_THAT_COUNT = 8;

function nextSegment(
  segments: readonly string[],
  { dependent, shown }: IndexChoice,
): 'shown' | 'absent' | 'unfit' {
  if (dependent.some((name, at) => segments[at] !== name)) return 'unfit';
  const next = segments[dependent.length];
  if (next === undefined) return dependent.length > 0 ? 'absent' : 'unfit';
  return shown.includes(next) ? 'shown' : 'unfit';
}

export function initialIndex(choice: IndexChoice): Index {
  const { indexes } = choice;
  const using = indexes.find(({ name }) => name === choice.using) ?? indexes[0];
  if (nextSegment(using.segments, choice) !== 'unfit') return using;
  return indexes.find(({ segments }) => nextSegment(segments, choice) === 'shown') ?? indexes[0];
}

/** The initial index first, then the others in dictionary order. */
export function enquiryIndexes(choice: IndexChoice): Index[] {
  const initial = initialIndex(choice);
  const fits = (index: Index): boolean =>
    index !== initial && nextSegment(index.segments.slice(0, SEGMENTS_THAT_COUNT), choice) !== 'unfit';
  return [initial, ...choice.indexes.filter(fits)];
}
