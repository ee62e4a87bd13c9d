import {
  didYouMean,
  type Diagnostics,
  type Dictionary,
  type Element,
  type Located,
  type Segment,
} from '#model';
import { hasStorage, resolveFormats } from './formats';
import type { Formats, Item } from './item';
import { readItems } from './segment';

export interface ResolvedElement {
  readonly element: Element;
  /** Absent when the element has no format, as one that only names groups. */
  readonly formats?: Formats;
  /** Its definition has an error, which is already reported. */
  readonly broken: boolean;
}

const MAX_INCLUSION_DEPTH = 32;

/** Resolves elements and segments, each once however many programs use it. */
export class Resolver {
  private readonly elements = new Map<Element, ResolvedElement>();
  private readonly segments = new Map<Segment, readonly Item[] | undefined>();
  private readonly including: Segment[] = [];

  constructor(
    readonly dictionary: Dictionary,
    readonly diagnostics: Diagnostics,
  ) {}

  element(code: string): ResolvedElement | undefined {
    const element = this.dictionary.elements.get(code);
    if (!element) return undefined;
    const resolved = this.elements.get(element) ?? this.resolveElement(element);
    this.elements.set(element, resolved);
    return resolved;
  }

  /** Nothing if the segment has an error. */
  items(segment: Segment): readonly Item[] | undefined {
    if (this.segments.has(segment)) return this.segments.get(segment);
    this.including.push(segment);
    const items = readItems(segment, this);
    this.including.pop();
    this.segments.set(segment, items);
    return items;
  }

  included(code: string, where: Located, field: string): readonly Item[] | undefined {
    const segment = this.dictionary.structures
      .get(code.slice(0, 2))
      ?.segments.find((each) => each.code === code.slice(2));
    if (!segment) {
      this.diagnostics.error(where, 'unknown-segment', `There is no segment ${code} to include.`, field);
    } else if (this.including.includes(segment)) {
      const circle = [...this.including.slice(this.including.indexOf(segment)), segment].map(
        (each) => each.origin.entity,
      );
      this.diagnostics.error(
        where,
        'circular-inclusion',
        `Segment ${code} includes itself: ${circle.join(' > ')}.`,
        field,
      );
    } else if (this.including.length > MAX_INCLUSION_DEPTH) {
      this.diagnostics.error(
        where,
        'limit',
        `Segments are included more than ${MAX_INCLUSION_DEPTH} deep.`,
        field,
      );
    } else {
      return this.items(segment);
    }
    return undefined;
  }

  suggestElement(code: string): string {
    return didYouMean(code, this.dictionary.elements.keys());
  }

  private resolveElement(own: Element): ResolvedElement {
    const parent = own.parent === undefined ? undefined : this.dictionary.elements.get(own.parent);
    const fail = (code: string, message: string, field: string): ResolvedElement => {
      this.diagnostics.error(own, code, message, field);
      return { element: own, broken: true };
    };
    if (own.parent !== undefined && !parent) {
      return fail(
        'unknown-element',
        `The parent ${own.parent} is not in the dictionary.${this.suggestElement(own.parent)}`,
        'parent',
      );
    }
    if (parent?.parent !== undefined) {
      return fail(
        'wrong-parent',
        `${parent.code} has a parent, so it cannot be one. Name ${parent.parent} instead.`,
        'parent',
      );
    }
    const inherited = parent && {
      format: parent.format,
      usage: parent.usage,
      sign: parent.sign,
      extended: parent.extended,
      input: parent.input,
      output: parent.output,
      values: parent.values,
    };
    const element: Element = { ...inherited, ...own };
    const refused = [...(own.origin.refused ?? []), ...(parent?.origin.refused ?? [])];
    if (!hasStorage(element)) return { element, broken: refused.length > 0 };
    const formats = resolveFormats(element, own, this.diagnostics);
    return { element, formats, broken: !formats };
  }
}
