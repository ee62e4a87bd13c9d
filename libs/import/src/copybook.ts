import type { Condition, Copybook, Entry, Notes } from '#reader';
import { RESERVED_ELEMENTS } from './codes';
import { defined, storageOf, type DraftLine, type DraftSegment, type DraftStructure } from './draft';

const PACBASE_FIELD = /^[A-Z][A-Z0-9]\d\d-([A-Z0-9]{1,6})$/;
const PACBASE_RECORD = /^([A-Z][A-Z0-9])(\d\d)$/;
const MAX_SEGMENTS = 99;

/** A copybook with its own names and levels: a segment for each record. */
export function draftAsWritten(copybook: Copybook): DraftStructure {
  const { records, constants } = copybook;
  const owners = records.map(
    ({ entries }) =>
      PACBASE_RECORD.exec(entries[0]?.name ?? '') ??
      PACBASE_RECORD.exec(firstLeaf(entries)?.name.split('-')[0] ?? ''),
  );
  const numbers = owners.map((owner) => owner?.[2] ?? '');
  const own = owners.every((owner) => owner?.[1] === owners[0]?.[1]) ? owners[0]?.[1] : undefined;
  // Among several records, 00 would be the common part of the others.
  const numbered =
    own !== undefined &&
    numbers.every((number, at) => records.length === 1 || number > (numbers[at - 1] ?? '00'));
  const segments = records.slice(0, MAX_SEGMENTS).map((record, at): DraftSegment => {
    const code = numbered ? (numbers[at] ?? '') : String(records.length === 1 ? 0 : at + 1).padStart(2, '0');
    const held = at === MAX_SEGMENTS - 1 ? records.slice(at) : [record];
    const entries = held.flatMap((each) => each.entries);
    const root = entries[0] as Entry;
    const heads =
      entries.length === 1 && root.level === 1 && root.children.length > 0 && root.occurs === undefined;
    const renames = held
      .flatMap((each) => each.renames)
      .map(({ name, from, through, ...notes }) => defined({ name, from, through, ...notesOf(notes) }));
    return {
      code,
      keys: {
        name: heads ? root.name : undefined,
        ...(heads ? { cobolName: root.name, ...clausesOf(root) } : {}),
        redefines: root.redefines,
        renames,
      },
      lines: draftLines(heads ? root.children : entries, (entry) => ({
        name: entry.name,
        own: ownCode(entry.name),
        keys: {
          level: entry.level,
          synchronized: entry.synchronized,
          minOccurs: entry.minOccurs || undefined,
          ...clausesOf(entry),
        },
      })),
    };
  });
  const closing = defined(notesOf(copybook));
  return {
    native: false,
    own,
    segments,
    keys: {
      constants: constants.map(conditionOf),
      closing: Object.keys(closing).length > 0 ? closing : undefined,
    },
  };
}

function firstLeaf(entries: readonly Entry[]): Entry | undefined {
  const [first] = entries;
  return first && first.children.length > 0 ? firstLeaf(first.children) : first;
}

function ownCode(name: string): string | undefined {
  const code = PACBASE_FIELD.exec(name)?.[1];
  return code === 'FILLER' || !RESERVED_ELEMENTS.includes(code ?? '') ? code : undefined;
}

function notesOf({ comments, exec }: Notes): Record<string, unknown> {
  return { remarks: comments, exec };
}

function conditionOf({ name, value, ...notes }: Condition): Record<string, unknown> {
  return defined({ name, value, ...notesOf(notes) });
}

function clausesOf(entry: Entry): Record<string, unknown> {
  return {
    clauses: entry.clauses.join(' ') || undefined,
    literal: entry.value,
    conditions: entry.conditions.map(conditionOf),
    ...notesOf(entry),
  };
}

/** Entries as the lines of one segment. `describe` gives what depends on the kind of copybook. */
export function draftLines(
  entries: readonly Entry[],
  describe: (entry: Entry) => Pick<DraftLine, 'name' | 'own' | 'keys'>,
): DraftLine[] {
  const lines: DraftLine[] = [];
  const counters = new Map<string, DraftLine | undefined>();
  /** Gives the number of elementary items. */
  const visit = (members: readonly Entry[], repeated: boolean): number => {
    let count = 0;
    for (const entry of members) {
      const counter = counters.get(entry.dependingOn ?? '');
      const line = { ...describe(entry), storage: storageOf(entry), counter };
      const inTable = repeated || entry.occurs !== undefined;
      const counts = entry.picture?.category === 'numeric' && entry.picture.decimals === 0 && !inTable;
      counters.set(entry.name, counts && !counters.has(entry.name) ? line : undefined);
      lines.push(line);
      const size = visit(entry.children, inTable);
      Object.assign(line.keys, {
        occurs: entry.occurs,
        counter: counter ? undefined : entry.dependingOn,
        group: size || undefined,
        redefines: (entry.redefines !== undefined && entry !== members[0]) || undefined,
      });
      count += size || 1;
    }
    return count;
  };
  visit(entries, false);
  return lines;
}

/**
 * Records in the form that Pacbase generates, with their common part and their padding taken apart
 * again. `prefix` is what stands before the structure's code, as in `1-`. The caller checks the guess.
 */
export function draftAsGenerated(records: readonly Entry[], prefix = ''): DraftStructure | undefined {
  const own = PACBASE_RECORD.exec(records[0]?.name.slice(prefix.length) ?? '')?.[1];
  if (own === undefined) return undefined;
  const segments: DraftSegment[] = [];
  let foreign = 0;
  for (const record of records) {
    const name = record.name.slice(prefix.length);
    const code = name.slice(2);
    if (PACBASE_RECORD.exec(name)?.[1] !== own) return undefined;
    const split = record.children.some((child) =>
      [`${record.name}-00`, `${record.name}-SUITE`].includes(child.name),
    );
    const items = split
      ? (record.children.find((child) => child.name === `${record.name}-00`)?.children ?? [])
      : record.children.filter((child) => child.name !== 'FILLER');
    const lines = draftLines(items, (entry) => {
      const element = entry.name.startsWith(`${record.name}-`)
        ? ownCode(entry.name.slice(prefix.length))
        : undefined;
      if (element === undefined) foreign += 1;
      const literal = /^(?:ZERO|SPACE)$/.test(entry.value ?? '') ? undefined : entry.value;
      return {
        name: element ?? entry.name,
        own: element,
        keys: { clauses: entry.clauses.join(' ') || undefined, literal },
      };
    });
    if (lines.length > 0 || code !== '00') segments.push({ code, keys: {}, lines });
  }
  return foreign === 0 && segments.length > 0 ? { native: true, own, segments, keys: {} } : undefined;
}
