import { cleanText } from './decode';
import { shown, type Diagnostics } from './diagnostic';
import { parseCode, readFields, Wrong } from './fields';
import { KINDS } from './kinds';
import { lineId, type Line } from './line';
import type { Collection, Collections } from './shape';
import { YamlFile, type Mapping, type SourceFile, type YamlNode } from './yaml';

export interface Source {
  readonly lines: readonly Line[];
  /** False when a file was not YAML, so that what it defines is unknown. */
  readonly complete: boolean;
}

/** The entity and the key of the line under which others are being read. */
interface Owner {
  readonly type: string;
  readonly entity: string;
  readonly path: readonly string[];
}

const TOP: Owner = { type: '', entity: '', path: [] };

/** Reads source files into repository lines. It reads on after a mistake, so that all are reported. */
export function readSource(files: readonly SourceFile[], diagnostics: Diagnostics): Source {
  const lines = new Map<string, Line>();
  let complete = true;
  for (const source of files) {
    const file = new YamlFile({ ...source, text: cleanText(source.text) }, diagnostics);
    const documents = file.documents();
    complete &&= documents !== undefined;
    for (const document of documents ?? []) new Reader(file, lines).document(document);
  }
  return { lines: [...lines.values()], complete };
}

class Reader {
  constructor(
    private readonly file: YamlFile,
    private readonly lines: Map<string, Line>,
  ) {}

  document(node: YamlNode): void {
    const mapping = this.asMapping(
      node,
      () => `A source file is a map with the keys ${Object.keys(KINDS).join(', ')}.`,
    );
    const kinds: Collections = KINDS;
    for (const { key, value } of readFields({}, ['$schema', ...Object.keys(kinds)], mapping, this.file)
      .others) {
      const kind = kinds[key.text];
      if (kind) this.collection(kind, key.text, key, value, TOP, []);
    }
  }

  private collection(
    of: Collection,
    name: string,
    key: YamlNode,
    node: YamlNode,
    owner: Owner,
    codes: readonly string[],
  ): void {
    const rule = of.keys[codes.length];
    if (!rule) {
      this.line(of, key, node, owner, codes);
      return;
    }
    const seen = new Map<string, YamlNode>();
    for (const entry of this.asMapping(
      node,
      () => `${name} takes a map whose keys are each ${rule.expected}.`,
    ).entries) {
      const code = parseCode(rule, entry.key.text);
      const first = code instanceof Wrong ? undefined : seen.get(code);
      if (code instanceof Wrong) {
        this.file.refuse(
          entry.key,
          'wrong-key',
          `${shown(entry.key.text)} cannot be a key of ${name}: ${code.reason}`,
        );
      } else if (first) {
        const { line } = this.file.place(first);
        this.file.refuse(
          entry.key,
          'repeated-key',
          `${code} is already given on line ${line}. Keep one of the two.`,
        );
      } else {
        seen.set(code, entry.key);
        this.collection(of, name, entry.key, entry.value, owner, [...codes, code]);
      }
    }
  }

  private line(
    { of: shape }: Collection,
    key: YamlNode,
    node: YamlNode,
    around: Owner,
    codes: readonly string[],
  ): void {
    const owner: Owner = shape.type
      ? { type: shape.type, entity: around.entity + codes.join(''), path: [] }
      : { ...around, path: [...around.path, ...codes] };
    const childKeys = Object.keys(shape.children);
    const short =
      shape.shorthand !== undefined && node.kind !== 'mapping' && !(node.kind === 'scalar' && node.absent);
    const mapping = short
      ? singleEntry(shape.shorthand, node)
      : this.asMapping(
          node,
          () =>
            `${codes.at(-1) ?? 'This'} takes a map with keys such as ${[...Object.keys(shape.fields).slice(0, 4), ...childKeys].join(', ')}.`,
        );
    const { content, places, refused, others } = readFields(shape.fields, childKeys, mapping, this.file);
    this.keep({
      type: owner.type,
      entity: owner.entity,
      kind: shape.kind,
      key: owner.path.join('.'),
      content,
      implied: others.length > 0 && others.length === mapping.entries.length,
      refused: mapping === node || short || mapping.size > 0 ? refused : Object.keys(shape.fields),
      place: this.file.place(key),
      places,
    });
    for (const child of others) {
      const of = shape.children[child.key.text];
      if (of) this.collection(of, child.key.text, child.key, child.value, owner, []);
    }
  }

  private keep(line: Line): void {
    const id = lineId(line);
    const first = this.lines.get(id);
    if (!first || first.implied) this.lines.set(id, line);
    else if (!line.implied && first.place) {
      const what = `${line.entity} ${line.key}`.trim() || 'defaults';
      this.file.diagnostics.error(
        { origin: line },
        'repeated-key',
        `${what} is already defined at ${first.place.file}:${first.place.line}. Keep one of the two.`,
      );
    }
  }

  /** An absent value reads as an empty map. Anything else is refused, and gives a map of size 0. */
  private asMapping(node: YamlNode, expected: () => string): Mapping {
    if (node.kind === 'mapping') return node;
    const absent = node.kind === 'scalar' && node.absent;
    if (!absent) this.file.refuse(node, 'wrong-value', expected());
    return { kind: 'mapping', offset: node.offset, size: absent ? 1 : 0, entries: [] };
  }
}

function singleEntry(key: string, value: YamlNode): Mapping {
  const { offset } = value;
  return {
    kind: 'mapping',
    offset,
    size: 1,
    entries: [{ key: { kind: 'scalar', offset, size: 1, absent: false, text: key }, value }],
  };
}
