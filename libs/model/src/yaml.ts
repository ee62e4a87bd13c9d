import { EVENT_ID, getScalarValue, parseEvents, SCALAR_STYLE, YAMLException, type Event } from 'js-yaml';
import { shown, type Diagnostics } from './diagnostic';
import type { Place } from './line';

export interface SourceFile {
  readonly name: string;
  readonly text: string;
}

interface Positioned {
  readonly offset: number;
  /** Nodes in this one, counting what its aliases stand for. */
  size: number;
}

export interface Scalar extends Positioned {
  readonly kind: 'scalar';
  readonly text: string;
  /** Nothing was written, as opposed to an empty string. */
  readonly absent: boolean;
}

export interface Sequence extends Positioned {
  readonly kind: 'sequence';
  readonly items: YamlNode[];
}

export interface Mapping extends Positioned {
  readonly kind: 'mapping';
  readonly entries: { readonly key: Scalar; readonly value: YamlNode }[];
}

export type YamlNode = Scalar | Sequence | Mapping;

const MAX_DEPTH = 40;
/** How many nodes the aliases of one file may stand for, in all. */
export const MAX_ALIASED_NODES = 200_000;

/** One YAML file as a tree in which every scalar is text and every node knows its place. */
export class YamlFile {
  private readonly lineStarts: number[] = [0];
  private readonly anchors = new Map<string, YamlNode>();
  private readonly text: string;
  private events: readonly Event[] = [];
  private next = 0;
  private aliased = 0;
  private lastOffset = 0;

  constructor(
    private readonly file: SourceFile,
    readonly diagnostics: Diagnostics,
  ) {
    this.text = file.text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
    for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1))
      this.lineStarts.push(at + 1);
  }

  /** The file's documents, or nothing if it is not YAML. */
  documents(): YamlNode[] | undefined {
    try {
      this.events = parseEvents(this.text, { maxDepth: MAX_DEPTH });
      const documents: YamlNode[] = [];
      while (this.next < this.events.length) {
        this.next += 1;
        if (!this.atEnd()) documents.push(this.node());
        this.next += 1;
      }
      return documents;
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      const offset = error.mark?.position ?? this.lastOffset;
      this.diagnostics.at(
        this.place({ offset }),
        'syntax',
        `This is not valid YAML: ${error.reason}.${this.hint(offset)}`,
      );
      return undefined;
    } finally {
      this.events = [];
    }
  }

  place({ offset }: { readonly offset: number }): Place {
    let low = 0;
    let high = this.lineStarts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.file.name, line: low + 1, column: offset - (this.lineStarts[low] ?? 0) + 1 };
  }

  refuse(node: YamlNode, code: string, message: string): undefined {
    this.diagnostics.at(this.place(node), code, message);
    return undefined;
  }

  private hint(offset: number): string {
    const { line } = this.place({ offset });
    const text = this.text.slice(this.lineStarts[line - 1], this.lineStarts[line]);
    if (this.text.startsWith('```')) return ' Remove the Markdown fence around it.';
    const pasted = this.text.search(/(?:^ *|:)\u00a0/m);
    if (pasted >= 0)
      return ` Line ${this.place({ offset: pasted }).line} has a no-break space where YAML needs a blank.`;
    if (/^ *\t/.test(text)) return ' Indent with blanks, not tabs.';
    return /: +[*'"&!%@]|: .*: /.test(text)
      ? ' Put double quotes around a value that starts with * or a quote, or holds a colon and a blank.'
      : '';
  }

  private atEnd(): boolean {
    return this.events[this.next]?.type === EVENT_ID.POP;
  }

  private node(): YamlNode {
    const event = this.events[this.next];
    this.next += 1;
    if (!event || event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) {
      throw new Error('The YAML parser gave an unbalanced event stream');
    }
    const anchor = event.anchorStart < 0 ? undefined : this.text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) return this.alias(anchor ?? '', event.anchorStart - 1);
    if (event.tagStart >= 0 && this.text.slice(event.tagStart, event.tagEnd) !== '!!str') {
      this.diagnostics.at(
        this.place({ offset: event.tagStart }),
        'syntax',
        'YAML tags are not used. Quote a value that starts with !.',
      );
    }

    let node: YamlNode;
    if (event.type === EVENT_ID.SCALAR) {
      const quoted = event.style === SCALAR_STYLE.SINGLE_QUOTED || event.style === SCALAR_STYLE.DOUBLE_QUOTED;
      const absent = event.valueStart < 0;
      if (!absent) this.lastOffset = event.valueStart - (quoted ? 1 : 0);
      node = {
        kind: 'scalar',
        offset: this.lastOffset,
        size: 1,
        absent,
        text: absent ? '' : getScalarValue(this.text, event),
      };
    } else {
      node = event.type === EVENT_ID.SEQUENCE ? this.sequence(event.start) : this.mapping(event.start);
    }
    if (anchor !== undefined) this.anchors.set(anchor, node);
    return node;
  }

  private alias(name: string, offset: number): YamlNode {
    const node = this.anchors.get(name);
    if (!node) YAMLException.throwAt(this.text, offset, `no anchor ${shown(name)} comes before this alias`);
    this.aliased += node.size;
    if (this.aliased > MAX_ALIASED_NODES) {
      YAMLException.throwAt(
        this.text,
        offset,
        `aliases stand for more than the limit of ${MAX_ALIASED_NODES} values`,
      );
    }
    return node;
  }

  private sequence(offset: number): Sequence {
    const sequence: Sequence = { kind: 'sequence', offset, size: 1, items: [] };
    while (!this.atEnd()) {
      const item = this.node();
      sequence.items.push(item);
      sequence.size += item.size;
    }
    this.next += 1;
    return sequence;
  }

  private mapping(offset: number): Mapping {
    const mapping: Mapping = { kind: 'mapping', offset, size: 1, entries: [] };
    while (!this.atEnd()) {
      const key = this.node();
      const value = this.node();
      mapping.size += value.size;
      if (key.kind === 'scalar') mapping.entries.push({ key, value });
      else this.refuse(key, 'wrong-key', 'A key must be plain text, not a list or a map.');
    }
    this.next += 1;
    return mapping;
  }
}
