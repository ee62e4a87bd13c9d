import { KINDS } from './kinds';
import { compareCodes, lineId, type Line } from './line';
import type { Collection, Definition, Shape } from './shape';

type Kinds = typeof KINDS;

/** Every entity that a library sees, by kind and code, in Pacbase's order. */
export type Dictionary = { readonly [K in keyof Kinds]: ReadonlyMap<string, Definition<Kinds[K]['of']>> };

/** A definition of any shape. */
export type Assembled = Readonly<Record<string, unknown>> & { code: string; prefix: string; origin: Line };

/** Builds typed definitions from lines. Lines whose definition or block is missing get an empty one. */
export function assemble(lines: Iterable<Line>): Dictionary {
  const owned = byOwner(lines);
  const kinds = Object.entries(KINDS).map(([name, kind]: [string, Collection]) => {
    const entities = members(owned, kind, owned.get(kind.of.type ?? ''), true).filter(
      ({ origin }) => kindOf(origin) === name,
    );
    return [name, new Map(entities.map((entity) => [entity.origin.entity, entity]))];
  });
  return Object.fromEntries(kinds) as Dictionary;
}

const KIND_NAMES = new Map(Object.entries(KINDS).map(([name, { of }]) => [of.type, name as keyof Kinds]));

/** The top-level key under which an entity is written. A segment has none of its own. */
export function kindOf({ type, entity }: Pick<Line, 'type' | 'entity'>): keyof Kinds | undefined {
  return type === 'O' && entity.length === 2 ? 'dialogs' : KIND_NAMES.get(type);
}

/** For each entity type and line kind, the shape that holds it and how many key parts it adds. */
const PARENTS = new Map<string, { readonly shape: Shape; readonly type: string; readonly parts: number }>();

function register(parent: Shape, type: string): void {
  for (const { of, keys } of Object.values(parent.children)) {
    PARENTS.set(`${of.type ?? type}:${of.kind}`, { shape: parent, type, parts: keys.length });
    register(of, of.type ?? type);
  }
}
for (const { of } of Object.values(KINDS)) register(of, of.type ?? '');

/** Only segments are entities inside another; their code ends with two digits of their own. */
const NESTED_CODE = 2;

/** The empty line that stands directly above this one, if any does. */
export function parentOf(line: Line): Line | undefined {
  const parent = PARENTS.get(`${line.type}:${line.kind}`);
  if (!parent) return undefined;
  const entity = parent.type === line.type ? line.entity : line.entity.slice(0, -NESTED_CODE);
  let end = line.key.length;
  for (let part = 0; part < parent.parts; part += 1) end = Math.max(0, line.key.lastIndexOf('.', end - 1));
  const key = line.key.slice(0, end);
  return { type: parent.type, entity, kind: parent.shape.kind, key, content: {}, place: line.place };
}

/** The lines under each line, by its id; those under none, by their type. Then by kind. */
type Owned = Map<string, Map<string, Line[]>>;

function byOwner(lines: Iterable<Line>): Owned {
  const all = new Map<string, Line>();
  for (const line of lines) all.set(lineId(line), line);
  const owned: Owned = new Map();
  // A Map's iterator also visits the missing parents added on the way.
  for (const line of all.values()) {
    const parent = parentOf(line);
    const owner = parent ? lineId(parent) : line.type;
    let kinds = owned.get(owner);
    if (!kinds) {
      owned.set(owner, (kinds = new Map<string, Line[]>()));
      if (parent && !all.has(owner)) all.set(owner, parent);
    }
    const group = kinds.get(line.kind);
    if (group) group.push(line);
    else kinds.set(line.kind, [line]);
  }
  return owned;
}

function members(
  owned: Owned,
  { of: shape, keys }: Collection,
  siblings: ReadonlyMap<string, readonly Line[]> | undefined,
  top: boolean,
): Assembled[] {
  const lines = siblings?.get(shape.kind);
  if (!lines) return [];
  const children = Object.entries(shape.children);
  const nodes = lines.map((line) => {
    // An occurrence's code starts with the two characters of its outer key.
    const twoPart = shape.type !== undefined && keys.length > 1;
    const parts = twoPart ? [line.entity.slice(0, 2), line.entity.slice(2)] : line.key.split('.');
    const ownCode = top ? line.entity : line.entity.slice(-NESTED_CODE);
    const node: Record<string, unknown> & Assembled = {
      code: shape.type && !twoPart ? ownCode : (parts.at(-1) ?? ''),
      prefix: keys.length > 1 ? (parts.at(-2) ?? '') : '',
      origin: line,
      ...line.content,
    };
    const under = children.length > 0 ? owned.get(lineId(line)) : undefined;
    for (const [name, child] of children) node[name] = members(owned, child, under, false);
    return node;
  });
  const compare = keys.at(-1)?.compare ?? compareCodes;
  return nodes.sort((a, b) => compareCodes(a.prefix, b.prefix) || compare(a.code, b.code));
}
