import { compareCodes, type Located } from '#model';
import { unitLength, type Item } from '../layout/item';
import { resolveRecords, type Part, type Records } from '../layout/records';
import type { Resolver } from '../layout/resolver';
import { digits, type Category, type SegmentCall, type Settled } from './definition';
import type { Layout } from './layout';

/** An item of a record, with its COBOL name and its place. */
export interface Member {
  readonly item: Item;
  readonly name: string;
  readonly offset: number;
  readonly length: number;
}

/** What the record service must know of a file. */
export interface FileLayout {
  readonly name: string;
  readonly recordLength: number;
  readonly keyOffset: number;
  readonly keyLength: number;
  /** Its keys are in EBCDIC's order. */
  readonly ebcdic: boolean;
}

/** A segment as one category of a screen accesses it. */
export interface Access {
  readonly call: SegmentCall;
  readonly code: string;
  readonly structure: string;
  readonly category: Category;
  /** Two digits, for its messages. */
  readonly number: string;
  readonly records: Records;
  readonly members: ReadonlyMap<string, Member>;
  readonly key: Member;
  readonly file: FileLayout;
}

const LETTERS = { top: 'A', rows: 'R', bottom: 'Z' } as const;
const RESERVED = ['EM', 'HE'];
const MAX_KEY = 255;
const MAX_RECORD = 32_767;

/** The items of a segment and of its structure's common part, by element. */
export function membersOf(records: Records, part: Part): Map<string, Member> {
  const members = new Map<string, Member>();
  const add = (items: readonly Item[], owner: Part, from: number): void => {
    let [end, start] = [from, from];
    for (const item of items) {
      if (!item.redefines) start = end;
      const length = unitLength(item, 'internal');
      members.set(item.code, {
        item,
        name: `${records.structure.code}${owner.code}-${item.code}`,
        offset: start,
        length,
      });
      add(item.children, owner, start);
      end = Math.max(end, start + length * (item.occurs ?? 1));
    }
  };
  if (records.common) add(records.common.items, records.common, 0);
  if (part !== records.common) add(part.items, part, records.common?.length ?? 0);
  return members;
}

export function partOf(records: Records, segment: string): Part | undefined {
  return [records.common, ...records.specifics].find((part) => part?.code === segment.slice(2));
}

export function recordsOf(structure: string, { origin }: Located, resolver: Resolver): Records | undefined {
  return resolveRecords({ origin, structure, format: 'internal' }, resolver);
}

/** The screen's segments in the order of their codes, each after the one that precedes it. */
export function resolveAccesses(screen: Settled, layout: Layout, resolver: Resolver): Access[] {
  const accesses = screen.segments.flatMap((call, at) => resolveAccess(call, at, screen, resolver) ?? []);
  const ordered: Access[] = [];
  const place = (access: Access): void => {
    ordered.push(access);
    for (const next of accesses)
      if (next.call.preceding === access.code && next.category === access.category && !ordered.includes(next))
        place(next);
  };
  accesses.sort((a, b) => compareCodes(a.code, b.code));
  for (const access of accesses) if (access.call.preceding === undefined) place(access);

  for (const access of accesses) {
    const { call, structure, category, file } = access;
    const refuse = (message: string): undefined => resolver.diagnostics.error(call, 'wrong-segment', message);
    const earlier = accesses.slice(0, accesses.indexOf(access));
    if (!ordered.includes(access)) refuse('preceding must lead to another segment of the same category.');
    if (category === 'R' && layout.rows === 0) refuse('The screen has no rows.');
    for (const other of earlier) {
      const sameArea = other.structure === structure;
      if (other.number === access.number) refuse(`${other.code} has the number ${other.number} too.`);
      if (sameArea && JSON.stringify(other.file) !== JSON.stringify(file))
        refuse(`${other.code} shares this record area, so both need the same external name and key.`);
      if (
        sameArea &&
        other.category === category &&
        halves(other).some((half) => halves(access).includes(half))
      )
        refuse(`${other.code} shares this record area, so one category cannot read both.`);
      if (isList(other) && isList(access))
        refuse(`The rows already list ${other.code}. Chain this segment with preceding.`);
    }
  }
  return ordered;
}

function halves(access: Access): string[] {
  return [...(access.call.display ? ['display'] : []), ...(isReceived(access) ? ['reception'] : [])];
}

export function isReceived({ call }: Access): boolean {
  return (call.reception ?? 'none') !== 'none';
}

export function isUpdated(access: Access): boolean {
  return isReceived(access) && access.call.reception !== 'read' && access.call.reception !== 'exist';
}

/** The segment whose records are the rows. */
export function isList({ call, category }: Access): boolean {
  return category === 'R' && call.display === true && call.preceding === undefined;
}

function resolveAccess(
  call: SegmentCall,
  at: number,
  screen: Settled,
  resolver: Resolver,
): Access | undefined {
  const refuse = (kind: string, message: string, key?: string): undefined =>
    resolver.diagnostics.error(call, kind, message, key);
  const { segment: code } = call;
  if (code === undefined) return undefined;
  const structure = code.slice(0, 2);
  if (RESERVED.includes(structure) || structure === screen.dialog.commonArea)
    return refuse(
      'wrong-segment',
      `${structure} is the common area or a file of the dialogue's own.`,
      'segment',
    );
  if (call.organization === 'sql' && screen.variant !== 'linux')
    return refuse('unsupported', 'Pacworks generates SQL screens in the linux variant only.', 'organization');
  const records = recordsOf(structure, call, resolver);
  if (!records) return undefined;
  const part = partOf(records, code);
  if (!part) return refuse('unknown-segment', `There is no segment ${code}.`, 'segment');
  const members = membersOf(records, part);
  const key = call.recordKey === undefined ? [...members.values()][0] : members.get(call.recordKey);
  if (!key)
    return refuse('unknown-element', `${code} has no element ${call.recordKey ?? 'for a key'}.`, 'recordKey');
  if (key.length > MAX_KEY || records.length > MAX_RECORD)
    return refuse('limit', `A key has at most ${MAX_KEY} bytes, and a record ${MAX_RECORD}.`);
  for (const { element = '', source } of call.key ?? []) {
    const member = members.get(element);
    if (!member || member.offset < key.offset || member.offset + member.length > key.offset + key.length)
      return refuse('unknown-element', `The key ${key.item.code} has no part ${element}.`, 'key');
    if (source === undefined) return refuse('missing-key', `The key part ${element} needs a source.`, 'key');
  }
  const file = {
    name: call.external ?? structure,
    recordLength: records.length,
    keyOffset: key.offset,
    keyLength: key.length,
    ebcdic: resolver.dictionary.defaults.get('')?.collation === 'ebcdic',
  };
  const number = digits(call.number ?? at + 1, 2);
  return {
    call,
    code,
    structure,
    category: LETTERS[call.category ?? 'top'],
    number,
    records,
    members,
    key,
    file,
  };
}
