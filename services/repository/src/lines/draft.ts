import { DEFINITION, entityId, lineId, type Line, type LineKey } from '#model';
import {
  batchesOf,
  compareEntities,
  compareLines,
  definitionKey,
  referencesOf,
  typeOf,
  unitOf,
  type LineSource,
  type Network,
  type OwnedLine,
  type View,
} from '#repository-rules';
import { isDeepStrictEqual } from 'node:util';
import type { Snapshot } from './snapshot';

/** One line of one library that a write changes. */
export interface Edit {
  readonly library: string;
  readonly key: LineKey;
  /** What the library saw before, which may have been inherited. */
  readonly before?: OwnedLine;
  /** Nothing for a deletion. */
  after?: OwnedLine;
  uses: readonly string[];
}

const UNITS_A_QUERY = 5000;
const NO_USES: readonly string[] = [];

/** A snapshot with changes that are not stored yet. Load an entity before reading or changing it. */
export class Draft {
  /** For each loaded unit, its lines in every library of the snapshot. */
  private readonly units = new Map<string, Map<string, OwnedLine>>();
  private readonly edited = new Map<string, Edit>();
  private readonly editsUsing = new Map<string, Edit[]>();
  /** Most writes never ask for users, so `editsUsing` is filled only then. */
  private readonly unindexed: Edit[] = [];
  private readonly chains = new Map<string, readonly string[]>();
  readonly library: string;
  readonly network: Network;

  constructor(readonly snapshot: Snapshot) {
    this.library = snapshot.library;
    this.network = snapshot.network;
  }

  /** The same snapshot with nothing loaded or changed, for work that reads more than should stay in memory. */
  fresh(): Draft {
    return new Draft(this.snapshot);
  }

  async load(ids: Iterable<string>): Promise<this> {
    const units = [...new Set([...ids].map(unitOf))].filter((unit) => !this.units.has(unit));
    for (const batch of batchesOf(units, UNITS_A_QUERY)) {
      const lines = await this.snapshot.lines(batch);
      for (const unit of batch) this.units.set(unit, new Map());
      for (const line of lines) this.unit(entityId(line)).set(slot(line.library, line), line);
    }
    return this;
  }

  /** An entity's lines in order; a structure's include those of its segments. */
  lines(id: string, library = this.library, view: View = 'C'): OwnedLine[] {
    const all = this.network.view(this.unit(id).values(), library, view);
    return (typeOf(id) === 'S' ? all.filter((line) => entityId(line) === id) : all).sort(compareLines);
  }

  /** The line that a library sees under a key. */
  find(key: LineKey, library = this.library): OwnedLine | undefined {
    const lines = this.unit(entityId(key));
    if (lines.size === 0) return undefined;
    const chain = this.chains.get(library) ?? this.network.librariesIn(library, 'C').reverse();
    this.chains.set(library, chain);
    for (const owner of chain) {
      const line = lines.get(slot(owner, key));
      if (line) return line;
    }
    return undefined;
  }

  definition(id: string, library = this.library): OwnedLine | undefined {
    return this.find(definitionKey(id), library);
  }

  put(line: Line, library = this.library): void {
    const { type, entity, kind, key, content, place, places, refused } = line;
    const revision = this.snapshot.revision + 1;
    const owned = { type, entity, kind, key, content, place, places, refused, library, revision };
    const id = slot(library, line);
    const edit = this.edit(id, owned, library);
    edit.after = owned;
    edit.uses = usesOf(owned);
    this.unindexed.push(edit);
    this.unit(entityId(line)).set(id, owned);
  }

  /** Notes where a source file restates a line that does not change, for the sake of diagnostics. */
  restate(seen: OwnedLine, { place, places, refused }: Line): void {
    this.unit(entityId(seen)).set(slot(seen.library, seen), { ...seen, place, places, refused });
  }

  remove(key: LineKey, library = this.library): void {
    const edit = this.edit(slot(library, key), key, library);
    edit.after = undefined;
    edit.uses = NO_USES;
    this.unit(entityId(key)).delete(slot(library, key));
  }

  /** The net changes. */
  edits(): Edit[] {
    return [...this.edited.values()].filter(({ library, before, after }) => {
      const owned = before?.library === library;
      return after ? !(owned && isDeepStrictEqual(before.content, after.content)) : owned;
    });
  }

  /** The lines that use one of the targets, with those that may mask them. The caller applies a view. */
  async users(targets: readonly string[]): Promise<OwnedLine[]> {
    const stored = targets.length === 0 ? [] : await this.snapshot.users(targets);
    for (const edit of this.unindexed.splice(0)) {
      for (const target of edit.uses) {
        const using = this.editsUsing.get(target);
        if (using) using.push(edit);
        else this.editsUsing.set(target, [edit]);
      }
    }
    const edits = targets.flatMap((target) => this.editsUsing.get(target) ?? []);
    const found = new Map<string, OwnedLine>();
    const libraries = [...this.network.parents.keys()];
    for (const line of [...stored, ...edits.flatMap((edit) => edit.after ?? [])]) {
      const loaded = this.units.get(unitOf(entityId(line)));
      if (!loaded) found.set(slot(line.library, line), line);
      for (const library of loaded ? libraries : []) {
        const now = loaded?.get(slot(library, line));
        if (now) found.set(slot(library, line), now);
      }
    }
    return [...found.values()];
  }

  /** The definitions of some types, in a view. */
  async definitions(
    types: readonly string[],
    library = this.library,
    view: View = 'C',
  ): Promise<OwnedLine[]> {
    const stored = await this.snapshot.definitions(types);
    const kept = stored.filter((line) => !this.edited.has(slot(line.library, line)));
    const added = [...this.edited.values()].flatMap(({ key, after }) =>
      after && key.kind === DEFINITION && types.includes(key.type) ? [after] : [],
    );
    return this.network.view([...kept, ...added], library, view).sort(compareLines);
  }

  /** View C of a library for the generator, with what each entity uses. Nothing more is kept in memory. */
  source(library = this.library): LineSource {
    return {
      ids: async (type) => (await this.definitions([type], library)).map(entityId).sort(compareEntities),
      lines: async (units, known = []) => {
        const given = new Set(known);
        const all: OwnedLine[][] = [];
        for (let next = [...units]; next.length > 0;) {
          for (const unit of next) given.add(unit);
          const stored = next.filter((unit) => !this.units.has(unit));
          const held = next.flatMap((unit) => [...(this.units.get(unit)?.values() ?? [])]);
          const read = stored.length === 0 ? [] : await this.snapshot.lines(stored);
          const lines = this.network.view(held.concat(read), library);
          all.push(lines);
          next = [...new Set(lines.flatMap(neededBy))].filter((unit) => !given.has(unit));
        }
        return all.flat();
      },
    };
  }

  private unit(id: string): Map<string, OwnedLine> {
    const lines = this.units.get(unitOf(id));
    if (!lines) throw new Error(`${id} was not loaded`);
    return lines;
  }

  private edit(id: string, key: LineKey, library: string): Edit {
    const edit = this.edited.get(id) ?? {
      library,
      key,
      before: this.find(key, library),
      uses: NO_USES,
    };
    this.edited.set(id, edit);
    return edit;
  }
}

function slot(library: string, key: LineKey): string {
  return `${library} ${lineId(key)}`;
}

export function usesOf(line: Line): readonly string[] {
  const references = referencesOf(line);
  return references.length === 0 ? NO_USES : [...new Set(references.map(({ target }) => target))];
}

/** A guess, which only spares round trips: the generator asks for whatever else it needs. */
function neededBy(line: Line): string[] {
  if (['statement', 'block', 'cobol', 'comment', 'relation'].includes(line.kind)) return [];
  return referencesOf(line).flatMap(({ target, free }) =>
    free || typeOf(target) === 'C' ? [] : [unitOf(target)],
  );
}
