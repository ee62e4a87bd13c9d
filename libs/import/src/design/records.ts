import { Diagnostics } from '#model';
import { readEntries, type Entry, type Token } from '#reader';
import { draftAsGenerated, draftLines } from '../copybook';
import type { DraftLine, DraftStructure } from '../draft';
import type { Sentence } from './listing';

/** The records among some sentences whose names match, each with the sentences that describe it. */
export function recordsIn(
  sentences: readonly Sentence[],
  name: RegExp,
): { readonly entry: Entry; readonly sentences: readonly Sentence[] }[] {
  const levelOf = (sentence: Sentence | undefined): number =>
    Number(/^(?:[0-4]\d|88) /.exec(sentence?.text ?? '')?.[0] ?? 0);
  let end = 0;
  return sentences.flatMap((sentence, start) => {
    const [level, first] = sentence.tokens;
    // A description may hang under a record of the user's, from level 02.
    if (start < end || !level || ![1, 2].includes(levelOf(sentence)) || !name.test(first?.text ?? ''))
      return [];
    for (end = start + 1; levelOf(sentences[end]) > levelOf(sentence);) end += 1;
    const own = sentences.slice(start, end);
    const tokens = own.flatMap((sentence): Token[] => [
      ...sentence.tokens,
      { ...level, kind: 'period', text: '.', comments: undefined },
    ]);
    const entry = readEntries({ tokens, comments: [], cutLines: new Set() }, new Diagnostics())?.records[0]
      ?.entries[0];
    return entry ? [{ entry, sentences: own }] : [];
  });
}

export interface Described {
  readonly structure: DraftStructure;
  /** The keys of the call that describe it so. */
  readonly call: { readonly description?: string; readonly levels?: number };
  /** The error vectors that its records start with. */
  readonly vectors: readonly string[];
  /** After them comes one field for the rest, as in a checked output. */
  readonly opaque: boolean;
}

/** The structure behind the records of one area, such as `1-ST00` and `1-ST10`. */
export function describedBy(records: readonly Entry[], prefix: string): Described | undefined {
  const found = { valued: false };
  const special = new Map<string, Entry>();
  const withoutTwins = (entry: Entry): Entry => {
    const children = entry.children.filter((child, at) => {
      const code = /00-(ENPR|GRPR|ERUT|SUITE)$/.exec(child.name)?.[1];
      const apart = code !== undefined && (child.picture !== undefined || code === 'ERUT');
      if (apart) special.set(code, child);
      // The numbers of a transaction have alphanumeric twins.
      return (
        !apart && (child.redefines === undefined || child.name !== `${entry.children[at - 1]?.name ?? ''}X`)
      );
    });
    found.valued ||= entry.value !== undefined;
    return { ...entry, children: children.map(withoutTwins) };
  };
  const [first, second] = records.map(withoutTwins);
  const own = first?.name ?? '';
  // End to end, the segments are groups of level 02 under one record.
  const nested =
    first &&
    !second &&
    first.children.length > 0 &&
    first.children.every(
      ({ level, name }) =>
        level === first.level + 1 && new RegExp(`^${own.slice(0, -2)}\\d\\d(?:-00)?$`).test(name),
    );
  const parts = nested
    ? first.children.map((child) => ({ ...child, name: child.name.replace(/-00$/, '') }))
    : records.map(withoutTwins);
  const opaque = special.delete('SUITE');
  const structure: DraftStructure | undefined = opaque
    ? { native: true, keys: {}, segments: [{ code: '00', keys: {}, lines: [] }] }
    : draftAsGenerated(parts, prefix);
  if (!structure) return undefined;
  const vector = special.get('ERUT');
  if (vector) structure.segments[0]?.lines.unshift(...vectorLines(vector));
  for (const [at, part] of parts.entries())
    if (part.occurs) Object.assign(structure.segments[at]?.keys ?? {}, { tableSize: part.occurs });
  const apart =
    nested === true || (second !== undefined && !first?.children.some(({ name }) => name === `${own}-SUITE`));
  const description = found.valued
    ? 'initialized'
    : parts.some((part) => part.occurs)
      ? 'tables'
      : apart
        ? 'consecutive'
        : undefined;
  return {
    structure,
    vectors: [...special.keys()],
    opaque,
    call: {
      description,
      levels: first?.level === 2 ? (nested ? 3 : 2) : nested && description !== 'tables' ? 2 : undefined,
    },
  };
}

/** The user's error vector keeps its format on its line, where the generator looks for it. */
function vectorLines(vector: Entry): DraftLine[] {
  const lines = draftLines([vector], ({ name }) => ({
    name: name.split('-').at(-1) ?? '',
    own: name.split('-').at(-1),
    keys: {},
  }));
  return lines.map((line, at) =>
    at > 0 ? line : { ...line, storage: undefined, keys: { ...line.keys, ...line.storage } },
  );
}
