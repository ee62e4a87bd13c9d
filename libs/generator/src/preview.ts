// What an entity looks like, for those who read it before any program uses it.
import type { Report, Structure } from '#model';
import { storedAs } from './layout/formats';
import { lengthOf, storageClauses, unitLength, type Item } from './layout/item';
import { COMMON, partsOf, resolveRecords } from './layout/records';
import type { Resolver } from './layout/resolver';
import { DEFAULT_WIDTH } from './reports/report';

export interface LaidItem {
  readonly segment: string;
  readonly code: string;
  readonly name?: string;
  /** How many groups hold it. */
  readonly depth: number;
  /** From 0, in the first occurrence of every table. */
  readonly offset: number;
  /** Of one occurrence. */
  readonly length: number;
  readonly occurs?: number;
  readonly dependingOn?: string;
  readonly redefines?: string;
  /** Absent for a group. */
  readonly clauses?: string;
  readonly usage?: string;
}

export interface LaidRecord {
  readonly length: number;
  readonly items: LaidItem[];
}

/** A segment's record in the internal format: the common part, then its own. Tables have their largest size. */
export function layRecord(structure: Structure, segment: string, resolver: Resolver): LaidRecord | undefined {
  const call = { origin: structure.origin, structure: structure.code, format: 'internal' } as const;
  const records = resolveRecords({ ...call, segments: [segment] }, resolver);
  if (!records) return undefined;
  const items: LaidItem[] = [];
  let length = 0;
  for (const part of partsOf(records).filter(({ code }) => code === COMMON || code === segment)) {
    items.push(...lay(part.items, structure.code + part.code, length, 0));
    length += part.length;
  }
  return { length, items };
}

function lay(items: readonly Item[], segment: string, start: number, depth: number): LaidItem[] {
  let offset = start;
  return items.flatMap((item, index) => {
    const { code, occurs, dependingOn, redefines } = item;
    if (redefines === undefined) offset = start + lengthOf(items.slice(0, index), 'internal');
    const stored = item.formats?.internal;
    const laid: LaidItem = {
      ...{ segment, code, name: item.element?.name, depth, offset, length: unitLength(item, 'internal') },
      ...{ occurs, dependingOn, redefines },
      clauses: stored && storageClauses(stored).join(' '),
      usage: stored?.usage,
    };
    return [laid, ...lay(item.children, segment, offset, depth + 1)];
  });
}

export interface MockField {
  readonly code: string;
  /** From 1. */
  readonly column: number;
  /** Its picture, one character a position. */
  readonly text: string;
  readonly source?: string;
}

export interface MockLine {
  readonly category: string;
  readonly condition?: string;
  readonly skip: number;
  readonly absolute: boolean;
  readonly label: string;
  readonly fields: MockField[];
}

export interface MockReport {
  readonly width: number;
  readonly lines: MockLine[];
}

/** Each category once, with every field as its picture. A field whose picture is unknown shows a question mark. */
export function mockReport(report: Report, resolver: Resolver): MockReport {
  const fieldsOf = (structure: string | undefined): MockField[] =>
    report.structures
      .filter(({ prefix }) => prefix === structure)
      .flatMap(({ code, element = code, column, format, source }) => {
        const stored = format === undefined ? resolver.element(element)?.formats?.output : storedAs(format);
        return column === undefined ? [] : { code, column, text: positions(stored?.picture.text), source };
      })
      .sort((a, b) => a.column - b.column);
  const lines = report.categories.flatMap(({ code, condition, lines: own }) =>
    own
      .filter(({ type }) => type !== 'hidden-detail')
      .map(({ label, structure, skip = 1, absolute = false }) => ({
        ...{ category: code, condition, skip, absolute },
        label: report.labels.find((each) => each.code === label)?.text ?? '',
        fields: fieldsOf(structure),
      })),
  );
  return { width: report.width ?? DEFAULT_WIDTH, lines };
}

function positions(picture = '?'): string {
  return picture
    .replace(/(.)\((\d+)\)/g, (_, symbol: string, times: string) => symbol.repeat(Number(times)))
    .replace(/[SVP]/g, '');
}
