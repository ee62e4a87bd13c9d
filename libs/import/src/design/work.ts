import { compareCodes } from '#model';
import { numbered, type DesignLine } from './design';
import type { RecoveredFile } from './files';
import { Unrecoverable, type Listing, type Sentence } from './listing';
import type { Names } from './names';
import { describedBy, recordsIn } from './records';

type Unkeyed = Omit<DesignLine, 'kind' | 'key'> & { readonly tag: string };

/** The user's work areas: what stands before the generated data, and what stands after it. */
export function recoverWork(listing: Listing, names: Names, files: readonly RecoveredFile[]): DesignLine[] {
  const { storage, procedure } = listing;
  const [begin, end] = [names.begin, names.userAreas].map((name) =>
    storage.findIndex(({ tokens }) => tokens[1]?.text === name),
  ) as [number, number];
  if (end < begin)
    throw new Unrecoverable(
      storage[begin]?.line ?? 1,
      `It has no ${names.userAreas} to tell where the generated data ends.`,
    );
  const called = listing.find('^PROCEDURE DIVISION USING ') !== undefined;
  return [
    ...placed(storage.slice(0, begin), storage[begin], 'A', listing, files),
    ...placed(storage.slice(end + 1), procedure[0], called ? '8' : '1', listing, files),
  ];
}

/** The lines of one side. Their placements come from the tags, or else start with `first`. */
function placed(
  sentences: readonly Sentence[],
  next: Sentence | undefined,
  first: string,
  listing: Listing,
  files: readonly RecoveredFile[],
): DesignLine[] {
  const runs: { placement?: string; readonly lines: Unkeyed[]; readonly file?: RecoveredFile }[] = [];
  const add = (line: Unkeyed): void => {
    const placement = /^7([A-Z0-9]{2})\d/.exec(line.tag)?.[1];
    const run = runs.at(-1);
    if (run && !run.file && run.placement === placement) run.lines.push(line);
    else runs.push({ placement, lines: [line] });
  };
  const addComments = (sentence: Sentence): void => {
    for (const { text, tag } of listing.remarksBefore(sentence))
      add({ content: { text: `* ${text}`.trim() }, tag });
  };

  const structures = calledStructures(sentences);
  for (let at = 0; at < sentences.length; at += 1) {
    const sentence = sentences[at] as Sentence;
    addComments(sentence);
    const file = files.find(({ inStorage }) => inStorage?.[0] === sentence);
    const call = structures.get(sentence);
    if (file) runs.push({ file, lines: [] });
    else if (call) add({ ...call.line, tag: listing.tagOf(sentence.line) });
    else for (const line of textLines(sentence, listing)) add(line);
    at += (file?.inStorage?.length ?? call?.length ?? 1) - 1;
  }
  if (next) addComments(next);

  // A file in working storage sorts among the lines by its own code, or else is placed after some of them.
  const wanted = runs.map(({ placement, file }, at) =>
    file
      ? first === 'A'
        ? file.code
        : (runs.slice(0, at).findLast((run) => !run.file)?.placement ??
          (runs.some((run) => !run.file) ? '0A' : '00'))
      : placement,
  );
  const inOrder = wanted.every(
    (each, at) =>
      each !== undefined &&
      /^[A-Z]/.test(each) === (first === 'A') &&
      (each === '00' || compareCodes(wanted[at - 1] ?? '', each) < Number(runs[at]?.file !== undefined)),
  );
  return runs.flatMap(({ lines, file }, at) => {
    const placement = inOrder ? (wanted[at] ?? '') : first + String.fromCharCode(0x41 + Math.min(at, 25));
    if (file && placement !== file.code)
      Object.assign(file.keys, {
        organization: 'placed',
        placement: placement === '00' ? undefined : placement,
      });
    const numbers = numbered(lines.map(({ tag }) => tag.slice(3)));
    return lines.map(({ content, structure, as }, index) => ({
      kind: 'work',
      key: `${placement}.${numbers[index] ?? ''}`,
      content,
      structure,
      as,
    }));
  });
}

/** The structures that work lines describe, by their first sentence. */
function calledStructures(
  sentences: readonly Sentence[],
): Map<Sentence, { line: Omit<Unkeyed, 'tag'>; length: number }> {
  const records = recordsIn(sentences, /^[A-Z][A-Z0-9]\d\d$/);
  const calls = new Map<Sentence, { line: Omit<Unkeyed, 'tag'>; length: number }>();
  for (const as of new Set(records.map(({ entry }) => entry.name.slice(0, 2)))) {
    const own = records.filter(({ entry }) => entry.name.startsWith(as));
    const all = own.flatMap((each) => each.sentences);
    const described = describedBy(
      own.map((each) => each.entry),
      '',
    );
    // The user's own entries, with such names, show in their spelling.
    const generated = all.every(
      ({ text, comments }, at) =>
        !/ PIC |^(?!01|02|05|1\d|2\d)/.test(text) && (at === 0 || comments.length === 0),
    );
    if (described && generated && all[0])
      calls.set(all[0], {
        line: { content: described.call, structure: described.structure, as },
        length: all.length,
      });
  }
  return calls;
}

/** One entry, cut where its tags change. A table that has indexes says so with `occurs`. */
function textLines({ tokens }: Sentence, listing: Listing): Unkeyed[] {
  const starts = tokens.flatMap((token, at) =>
    at > 0 && listing.tagOf(token.line) === listing.tagOf(tokens[at - 1]?.line ?? 0) ? [] : at,
  );
  const table = /^(?:[A-Z0-9]-)?([A-Z][A-Z0-9]{3})(?:-|$)/.exec(tokens[1]?.text ?? '')?.[1];
  const [capacity] = (table && listing.find(`^05 I${table}M .* VALUE \\+?(\\d+)$`)) || [];
  return starts.map((start, index) => {
    const own = tokens.slice(start, starts[index + 1]);
    const text = listing.typed(own) + (index === starts.length - 1 ? '.' : '');
    const plain =
      index > 0 || capacity === undefined
        ? text
        : text.replace(
            new RegExp(`^(\\S+\\s+\\S+(?:\\s+REDEFINES\\s+\\S+)?)\\s+OCCURS ${capacity}\\b`),
            '$1',
          );
    return {
      content: { text: plain, occurs: plain === text ? undefined : Number(capacity) },
      tag: listing.tagOf(own[0]?.line ?? 0),
    };
  });
}
