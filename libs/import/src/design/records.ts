import { Diagnostics } from '#model';
import { readEntries, type Entry, type Token } from '#reader';
import { draftAsGenerated } from '../copybook';
import type { DraftStructure } from '../draft';
import type { Sentence } from './listing';

/** The records among some sentences whose names match, each with the sentences that describe it. */
export function recordsIn(
  sentences: readonly Sentence[],
  name: RegExp,
): { readonly entry: Entry; readonly sentences: readonly Sentence[] }[] {
  const starts = sentences.flatMap(({ text }, at) => (/^(?:0[2-9]|[1-4]\d|88) /.test(text) ? [] : at));
  return starts.flatMap((start, index) => {
    const own = sentences.slice(start, starts[index + 1]);
    const [level, first] = own[0]?.tokens ?? [];
    if (level?.text !== '01' || !name.test(first?.text ?? '')) return [];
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
      if (code !== undefined && child.picture) special.set(code, child);
      // The numbers of a transaction have alphanumeric twins.
      return (
        !(code !== undefined && child.picture) &&
        (child.redefines === undefined || child.name !== `${entry.children[at - 1]?.name ?? ''}X`)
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
      ({ level, name }) => level === 2 && new RegExp(`^${own.slice(0, -2)}\\d\\d(?:-00)?$`).test(name),
    );
  const parts = nested
    ? first.children.map((child) => ({ ...child, name: child.name.replace(/-00$/, '') }))
    : records.map(withoutTwins);
  const opaque = special.delete('SUITE');
  const structure: DraftStructure | undefined = opaque
    ? { native: true, keys: {}, segments: [{ code: '00', keys: {}, lines: [] }] }
    : draftAsGenerated(parts, prefix);
  if (!structure) return undefined;
  const format = special.get('ERUT')?.picture?.text;
  if (format !== undefined)
    structure.segments[0]?.lines.unshift({ name: 'ERUT', own: 'ERUT', keys: { format } });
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
    call: { description, levels: nested && description !== 'tables' ? 2 : undefined },
  };
}
