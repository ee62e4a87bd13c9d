import { Diagnostics } from './diagnostic';
import { parseCode, readFields, writeFields, Wrong, type CodeRule, type Written } from './fields';
import { KINDS } from './kinds';
import type { Line, LineKey } from './line';
import type { Collection, Shape } from './shape';
import { YamlFile, type Mapping, type Scalar, type YamlNode } from './yaml';

/** A value in its source form, as JSON holds it. */
export type Plain = string | readonly Plain[] | { readonly [key: string]: Plain };
export type PlainValues = Readonly<Record<string, Plain>>;

interface LineShape {
  readonly shape: Shape;
  /** The parts of the entity's code, and of the line's key. */
  readonly entity: readonly CodeRule[];
  readonly key: readonly CodeRule[];
}

const SHAPES = new Map<string, LineShape[]>();

function register({ of: shape, keys }: Collection, type: string, above: Omit<LineShape, 'shape'>): void {
  const own = shape.type
    ? { shape, entity: [...above.entity, ...keys], key: [] }
    : { shape, entity: above.entity, key: [...above.key, ...keys] };
  const id = `${shape.type ?? type}:${shape.kind}`;
  SHAPES.set(id, [...(SHAPES.get(id) ?? []), own]);
  for (const child of Object.values(shape.children)) register(child, shape.type ?? type, own);
}
for (const kind of Object.values(KINDS)) register(kind, '', { entity: [], key: [] });

export function shapeOf({ type, kind }: Pick<LineKey, 'type' | 'kind'>): Shape | undefined {
  return SHAPES.get(`${type}:${kind}`)?.[0]?.shape;
}

/** The kinds of line that a type has, each before those under it. */
export function kindsOf(type: string): string[] {
  return [...SHAPES.keys()].filter((id) => id.startsWith(`${type}:`)).map((id) => id.slice(type.length + 1));
}

/** A key from outside a source file, in its stored form; or why it is wrong. */
export function readKey(given: LineKey): LineKey | string {
  let problem = `Type ${given.type} has no line of kind ${given.kind}.`;
  for (const rules of SHAPES.get(`${given.type}:${given.kind}`) ?? []) {
    const codes =
      rules.entity.length > 1 ? [given.entity.slice(0, 2), given.entity.slice(2)] : [given.entity];
    const entity = readParts(rules.entity, codes, '');
    const key = readParts(rules.key, given.key.split('.'), '.');
    if (entity instanceof Wrong) problem = `The code cannot be "${given.entity}": ${entity.reason}`;
    else if (key instanceof Wrong) problem = `The line key cannot be "${given.key}": ${key.reason}`;
    else return { type: given.type, entity, kind: given.kind, key };
  }
  return problem;
}

function readParts(rules: readonly CodeRule[], parts: readonly string[], joint: string): string | Wrong {
  if (parts.slice(rules.length).some(Boolean)) return new Wrong(`it has ${rules.length} part(s).`);
  const codes: string[] = [];
  for (const [index, rule] of rules.entries()) {
    const code = parseCode(rule, parts[index] ?? '');
    if (code instanceof Wrong) return code;
    codes.push(code);
  }
  return codes.join(joint);
}

/** Values in their source form as a line's content, checked as a source file's are; or what is wrong. */
export function readValues(key: LineKey, values: PlainValues): Line | string {
  const diagnostics = new Diagnostics();
  const file = new YamlFile({ name: '', text: '' }, diagnostics);
  const { content } = readFields(shapeOf(key)?.fields ?? {}, [], mappingOf(values), file);
  const problems = diagnostics.list().map((each) => each.message);
  return problems.length > 0 ? problems.join(' ') : { ...key, content };
}

function scalarOf(text: string): Scalar {
  return { kind: 'scalar', offset: 0, size: 1, absent: false, text };
}

function mappingOf(values: PlainValues): Mapping {
  const entries = Object.entries(values).map(([key, each]) => ({ key: scalarOf(key), value: nodeOf(each) }));
  return { kind: 'mapping', offset: 0, size: 1, entries };
}

function nodeOf(value: Plain): YamlNode {
  if (typeof value === 'string') return scalarOf(value);
  return Array.isArray(value)
    ? { kind: 'sequence', offset: 0, size: 1, items: value.map(nodeOf) }
    : mappingOf(value as PlainValues);
}

/** A line's content in its source form, with the keys in their usual order. */
export function writeValues(line: Line): PlainValues {
  return plainOf(writeFields(shapeOf(line)?.fields ?? {}, line.content)) as PlainValues;
}

function plainOf(value: Written): Plain {
  if (typeof value === 'string') return value;
  if (Array.isArray(value)) return value.map(plainOf);
  return Object.fromEntries([...(value as ReadonlyMap<string, Written>)].map(([k, v]) => [k, plainOf(v)]));
}
