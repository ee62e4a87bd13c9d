import type { Content, Dictionary, Element, Line } from '#model';
import { elementCodes, lineNumber, RESERVED_ELEMENTS, takeCode } from './codes';
import { line, storageKey, type DraftLine, type DraftStructure, type Storage } from './draft';

const FILLER = 'FILLER';

interface Wanted {
  readonly name: string;
  readonly storage?: Storage;
  /** Counts the fields of this name and picture in one segment, where an element can stand only once. */
  readonly repeat: number;
}

/** Gives every field of some structures its element, and writes the structures' lines. */
export class Elements {
  readonly lines: Line[] = [];
  private readonly identities = new Map<DraftLine, string>();
  private readonly codes = new Map<string, string>();
  /** The codes that were derived from names. */
  private readonly taken = new Set<string>();
  /** The Pacbase codes that the dictionary defines. One with several formats stays outside it. */
  private readonly shared = new Set<string>();

  /** The definitions of those that are new, which reports add to. */
  private readonly definitions = new Map<string, Record<string, unknown>>();
  private readonly outputs = new Map<string, string>();

  constructor(
    structures: readonly DraftStructure[],
    private readonly known: Dictionary['elements'] = new Map(),
  ) {
    const values = new Map<string, DraftLine['values']>();
    const wanted = new Map<string, Wanted>();
    const owned = new Map<string, Map<string, Storage>>();
    for (const segment of structures.flatMap((structure) => structure.segments)) {
      const seen = new Map<string, number>();
      for (const draft of segment.lines) {
        const { name, own, storage } = draft;
        if (own === FILLER || name === FILLER) continue;
        if (own !== undefined && !seen.has(own) && agrees(known.get(own), storage)) {
          seen.set(own, 1);
          if (draft.values) values.set(own, draft.values);
          const formats = owned.get(own) ?? new Map<string, Storage>();
          owned.set(
            own,
            storage && !formats.has(storageKey(storage))
              ? formats.set(storageKey(storage), storage)
              : formats,
          );
          continue;
        }
        const first = identityOf(name, storage, 1);
        const repeat = (seen.get(first) ?? 0) + 1;
        seen.set(first, repeat);
        const identity = identityOf(name, storage, repeat);
        this.identities.set(draft, identity);
        if (!wanted.has(identity)) wanted.set(identity, { name, storage, repeat });
      }
    }

    for (const [code, formats] of owned) {
      if (formats.size !== 1) continue;
      this.shared.add(code);
      if (known.has(code)) continue;
      const element = line('E', code, { ...[...formats.values()][0], values: values.get(code) });
      this.definitions.set(code, element.content);
      this.lines.push(element);
    }
    for (const element of known.values())
      if (element.cobolName !== undefined && element.parent === undefined && !owned.has(element.code))
        this.reuse(element, identityOf(element.cobolName, storageOfElement(element), 1));
    const children = new Map<string, number>();
    for (const element of known.values()) {
      const parent = known.get(element.parent ?? '');
      if (
        !parent ||
        element.cobolName === undefined ||
        element.cobolName !== parent.cobolName ||
        element.format !== undefined
      )
        continue;
      children.set(parent.code, (children.get(parent.code) ?? 1) + 1);
      this.reuse(
        element,
        identityOf(element.cobolName, storageOfElement(parent), children.get(parent.code) ?? 0),
      );
    }

    const taken = new Set([...RESERVED_ELEMENTS, ...owned.keys(), ...known.keys()]);
    for (const identity of [...wanted.keys()].sort()) {
      if (this.codes.has(identity)) continue;
      const { name, storage, repeat } = wanted.get(identity) as Wanted;
      const code = takeCode(taken, elementCodes(name, identity)) as string;
      this.codes.set(identity, code);
      this.taken.add(code);
      const definition = repeat === 1 ? storage : { parent: this.codes.get(identityOf(name, storage, 1)) };
      this.lines.push(line('E', code, { name: labelOf(name), ...definition, cobolName: name }));
    }
  }

  /** The lines of a structure's segments, under that code. */
  segmentLines(code: string, { segments, native }: DraftStructure): Line[] {
    return segments.flatMap((segment) => {
      const entity = code + segment.code;
      const lines = segment.lines.map((draft, index) => {
        const element = this.codeOf(draft);
        const derived = this.identities.has(draft);
        const named =
          native || derived || draft.name === (element === FILLER ? FILLER : `${entity}-${element}`);
        const content = {
          element,
          cobolName: named ? undefined : draft.name,
          ...(derived || this.shared.has(element) ? {} : draft.storage),
          dependingOn: draft.counter && this.codeOf(draft.counter),
          ...draft.keys,
        };
        return line('S', entity, content, 'element', lineNumber(index, segment.lines.length));
      });
      return [line('S', entity, segment.keys), ...lines];
    });
  }

  /** The keys that make a report print a field with a picture. The first report to print an element gives it its output format. */
  printedAs(code: string, picture: string): Content {
    const own = this.definitions.get(code);
    const element = this.known.get(code);
    if (own && !this.outputs.has(code)) {
      this.outputs.set(code, picture);
      if (own.format !== picture) own.output = picture;
    }
    if ((this.outputs.get(code) ?? element?.output ?? element?.format) === picture)
      return { format: undefined };
    return own || element || this.taken.has(code) ? { element: FILLER } : {};
  }

  private codeOf(draft: DraftLine): string {
    return this.codes.get(this.identities.get(draft) ?? '') ?? draft.own ?? FILLER;
  }

  private reuse(element: Element, identity: string): void {
    if (!this.codes.has(identity)) this.codes.set(identity, element.code);
  }
}

function identityOf(name: string, storage: Storage | undefined, repeat: number): string {
  return `${name} ${storageKey(storage)} ${repeat}`;
}

function storageOfElement(element: Element): Storage | undefined {
  return element.format === undefined && element.usage === undefined ? undefined : element;
}

/** Whether an element that already has a Pacbase code is the one that a field names. */
function agrees(element: Element | undefined, storage: Storage | undefined): boolean {
  if (!element) return true;
  return (
    element.cobolName === undefined &&
    (!storage || storageKey(storageOfElement(element)) === storageKey(storage))
  );
}

function labelOf(name: string): string {
  const words = name.replace(/[:()]/g, '').replace(/[-_]+/g, ' ').trim();
  return words.charAt(0) + words.slice(1).toLowerCase();
}
