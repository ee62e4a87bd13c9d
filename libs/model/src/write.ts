import { assemble, type Assembled } from './dictionary';
import { writeFields, type Written } from './fields';
import { KINDS } from './kinds';
import type { Line } from './line';
import type { Collection, Shape } from './shape';

const MAX_INLINE = 110;

/** Lines as a source file that reads back to the same lines. */
export function writeSource(lines: Iterable<Line>): string {
  const dictionary = assemble(lines);
  const sections = Object.entries(KINDS).flatMap(([name, kind]: [string, Collection]) => {
    const entities = [...dictionary[name as keyof typeof KINDS].values()].map((entity) => ({ ...entity }));
    return entities.length === 0 ? [] : [entry(name, collectionOf(kind, entities), '')];
  });
  return sections.join('\n');
}

/** A map of lines, which is never written on one line. */
class Lines extends Map<string, Written> {}

function collectionOf({ keys, of }: Collection, nodes: readonly Assembled[]): Written {
  if (keys.length === 0 && nodes[0]) return lineOf(of, nodes[0]);
  const top = new Lines();
  for (const node of nodes) {
    const inner = keys.length > 1 ? ((top.get(node.prefix) as Lines | undefined) ?? new Lines()) : top;
    if (inner !== top) top.set(node.prefix, inner);
    inner.set(node.code, lineOf(of, node));
  }
  return top;
}

function lineOf(shape: Shape, node: Assembled): Written {
  const fields = writeFields(shape.fields, node.origin.content);
  const short = shape.shorthand === undefined ? undefined : fields.get(shape.shorthand);
  if (short !== undefined && fields.size === 1) return short;
  const children = Object.entries(shape.children).filter(([name]) => (node[name] as Assembled[]).length > 0);
  if (children.length === 0) return fields;
  return new Lines([
    ...fields,
    ...children.map(([name, child]) => [name, collectionOf(child, node[name] as Assembled[])] as const),
  ]);
}

function entry(key: string, value: Written, indent: string): string {
  const head = `${indent}${key}:`;
  if (typeof value === 'string') return `${head} ${scalar(value, false)}\n`;
  if (!(value instanceof Lines)) {
    const text = `${head} ${inline(value)}\n`;
    if (text.length <= MAX_INLINE) return text;
  }
  const inner = isList(value)
    ? value.map((item) => `${indent}  - ${inline(item)}\n`)
    : [...value].map(([name, each]) => entry(name, each, `${indent}  `));
  return `${head}\n${inner.join('')}`;
}

function inline(value: Written): string {
  if (typeof value === 'string') return scalar(value, true);
  if (isList(value)) return `[${value.map(inline).join(', ')}]`;
  return value.size === 0
    ? '{}'
    : `{ ${[...value].map(([key, each]) => `${key}: ${inline(each)}`).join(', ')} }`;
}

function isList(value: Written): value is readonly Written[] {
  return Array.isArray(value);
}

/** Plain where that is plainly safe; otherwise JSON's quoting, which is also YAML's. */
function scalar(text: string, inFlow: boolean): string {
  const plain = /^[\p{L}\d(][\p{L}\d\x20-\x7e]*$/u.test(text) && !/: | #|[: ]$|^null$/i.test(text);
  if (plain && !(inFlow && /[,[\]{}:]/.test(text))) return text;
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escape);
}
