import { compareCodes, compareLineNumbers, DEFINITION, kindsOf, type Line, type LineKey } from '#model';

export interface EntityType {
  readonly name: string;
  /** The three-letter codes of extractions. */
  readonly codes: readonly string[];
  /** Nothing else uses an entity of this type. */
  readonly final?: boolean;
}

/** By letter, in an order in which a type mostly uses those before it. */
export const TYPES: Readonly<Record<string, EntityType>> = {
  '*': { name: 'library defaults', codes: [] },
  K: { name: 'keyword', codes: [] },
  Q: { name: 'user relationship', codes: ['RLU', 'REL'] },
  I: { name: 'input aid', codes: ['FOG'] },
  J: { name: 'set of control cards', codes: [] },
  E: { name: 'data element', codes: ['RUB'] },
  T: { name: 'text', codes: ['TXT'] },
  M: { name: 'model entity', codes: ['MET'] },
  D: { name: 'data structure', codes: ['SDO'] },
  S: { name: 'segment', codes: ['SEG'] },
  R: { name: 'report', codes: ['ETA'] },
  F: { name: 'user entity', codes: ['ENU'] },
  B: { name: 'database block', codes: ['DBD'], final: true },
  P: { name: 'program', codes: ['PGM'], final: true },
  O: { name: 'screen', codes: ['ECR', 'DIA'], final: true },
  $: { name: 'occurrence', codes: [], final: true },
  V: { name: 'volume', codes: ['RAP'], final: true },
  U: { name: 'user manual', codes: ['MAN'], final: true },
};

/** A line with the library that owns it and the revision that wrote it. */
export interface OwnedLine extends Line {
  readonly library: string;
  readonly revision: number;
}

/** An entity is named by its id: the type letter, a colon and the code. */
export function typeOf(id: string): string {
  return id.charAt(0);
}

export function codeOf(id: string): string {
  return id.slice(2);
}

export function nameOf(id: string): { type: string; code: string } {
  return { type: typeOf(id), code: codeOf(id) };
}

export function definitionKey(id: string): LineKey {
  return { type: typeOf(id), entity: codeOf(id), kind: DEFINITION, key: '' };
}

/** Reads `E:AMOUNT`, `$5Q:RULE1`, or Pacbase's choice `EAMOUNT`. */
export function parseEntity(text: string): string | undefined {
  const [, type = '', code = ''] = /^(.):?([A-Z0-9:]{0,14})$/.exec(text.trim().toUpperCase()) ?? [];
  const joined = type === '$' ? code.replace(':', '') : code;
  const whole = Object.hasOwn(TYPES, type) && !joined.includes(':') && (joined === '') === (type === '*');
  return whole ? `${type}:${joined}` : undefined;
}

/** The entity as a source file has it: a segment is part of its structure. */
export function unitOf(id: string): string {
  return typeOf(id) === 'S' ? `D:${id.slice(2, 4)}` : id;
}

/** Whether an entity is of a type given as a letter, a three-letter code, `$tt` or `$**`. */
export function isOfType(id: string, type: string): boolean {
  if (type.startsWith('$')) return id.startsWith(`$:${type.slice(1).replaceAll('*', '')}`);
  if (type === 'DIA' || type === 'ECR') return typeOf(id) === 'O' && (id.length === 4) === (type === 'DIA');
  return typeOf(id) === letterOf(type);
}

export function letterOf(type: string): string | undefined {
  if (/^\$(?:[A-Z0-9]{2}|\*\*)?$/.test(type)) return '$';
  return Object.entries(TYPES).find(([letter, { codes }]) => letter === type || codes.includes(type))?.[0];
}

const TYPE_RANK = new Map(Object.keys(TYPES).map((type, rank) => [type, rank]));
const KIND_RANK = new Map(
  Object.keys(TYPES).flatMap((type) => kindsOf(type).map((kind, rank) => [type + kind, rank] as const)),
);

function compareTypes(a: string, b: string): number {
  return (TYPE_RANK.get(a) ?? 0) - (TYPE_RANK.get(b) ?? 0);
}

export function compareEntities(a: string, b: string): number {
  return compareTypes(typeOf(a), typeOf(b)) || compareCodes(a, b);
}

/** By entity, then by kind of line, then by key. */
export function compareLines(a: LineKey, b: LineKey): number {
  return (
    compareTypes(a.type, b.type) ||
    compareCodes(a.entity, b.entity) ||
    (KIND_RANK.get(a.type + a.kind) ?? 0) - (KIND_RANK.get(b.type + b.kind) ?? 0) ||
    compareKeys(a.key, b.key)
  );
}

function compareKeys(a: string, b: string): number {
  const [at, bt] = [a.lastIndexOf('.') + 1, b.lastIndexOf('.') + 1];
  const [x, y] = [a.slice(at), b.slice(bt)];
  const numbers = /^\d{3}/.test(x) && /^\d{3}/.test(y);
  return compareCodes(a.slice(0, at), b.slice(0, bt)) || (numbers ? compareLineNumbers : compareCodes)(x, y);
}

/** An order in which lines can be created one by one: all definitions, parents first, then the descriptions. */
export function inLoadingOrder<T extends Line>(lines: readonly T[]): T[] {
  const stage = (line: Line): number => (line.kind !== DEFINITION ? 2 : line.content.parent ? 1 : 0);
  return lines.toSorted((a, b) => stage(a) - stage(b) || compareLines(a, b));
}

export function lineName({ type, entity, kind, key }: LineKey): string {
  return `${type}:${entity} ${kind} ${key}`.trim();
}

/** The text under a key of a line's content, if there is one. */
export function textAt(line: Pick<Line, 'content'> | undefined, key: string): string | undefined {
  const value = line?.content[key];
  return typeof value === 'string' ? value : undefined;
}

/** The texts of a list under a key of a line's content. */
export function listAt(line: Pick<Line, 'content'> | undefined, key: string): string[] {
  const value = line?.content[key];
  return Array.isArray(value) ? value.filter((each) => typeof each === 'string') : [];
}

/** Every text in a value, at any depth. */
export function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}

/** Whether a text fits a pattern in which `*` stands for any characters. Case is ignored. */
export function fitsPattern(text: string, pattern: string): boolean {
  const [first = '', ...rest] = pattern.toUpperCase().split('*');
  const upper = text.toUpperCase();
  const last = rest.pop();
  if (last === undefined) return upper === first;
  let at = upper.startsWith(first) ? first.length : -1;
  for (const part of rest) {
    const found = at < 0 ? -1 : upper.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0 && upper.length - last.length >= at && upper.endsWith(last);
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function* batchesOf<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let from = 0; from < items.length; from += size) yield items.slice(from, from + size);
}
