import { assemble, entityId, kindOf, KINDS, type Dictionary, type Line } from '#model';
import { setImmediate as breathe } from 'node:timers/promises';
import { groupBy, typeOf, unitOf } from './entities';

/** Where a tracked dictionary gets its lines. */
export interface LineSource {
  /** Every line of those entities, a structure's segments included. It may add others, whole, but for those known. */
  readonly lines: (units: readonly string[], known?: readonly string[]) => Promise<readonly Line[]>;
  /** The ids of the entities of a type. */
  readonly ids: (type: string) => Promise<readonly string[]>;
}

export interface Tracked<T> {
  readonly result: T;
  /** The entities that the work asked for, found or not. `R:*` stands for all of a type. */
  readonly reads: readonly string[];
}

type KindName = keyof Dictionary;

/** What one piece of work asked for, and what of that was not loaded yet. */
class Trace {
  readonly reads = new Set<string>();
  readonly units = new Set<string>();
  readonly types = new Set<string>();
}

/**
 * A dictionary that loads only what is asked of it, and records what each piece of work reads. The
 * generator is synchronous, so work that asked for something not yet loaded is done again once it is.
 */
export class TrackedDictionary {
  private readonly loaded = new Map<string, unknown>();
  private readonly listed = new Map<string, readonly string[]>();

  constructor(private readonly source: LineSource) {}

  async load(units: Iterable<string>): Promise<void> {
    const wanted = [...new Set(units)].filter((unit) => !this.loaded.has(unit));
    if (wanted.length === 0) return;
    // Structures are few, and stand for the elements that came with them.
    const known = [...this.loaded.keys()].filter((unit) => typeOf(unit) === 'D');
    const lines = groupBy(await this.source.lines(wanted, known), (line) => unitOf(entityId(line)));
    const dictionary = assemble([...lines].flatMap(([unit, own]) => (this.loaded.has(unit) ? [] : own)));
    for (const unit of wanted) this.loaded.set(unit, undefined);
    for (const [name, { of }] of Object.entries(KINDS))
      for (const [code, entity] of dictionary[name as KindName])
        this.loaded.set(`${of.type ?? ''}:${code}`, entity);
  }

  /** Frees the memory of entities that are not likely to be asked for again. */
  forget(units: readonly string[]): void {
    for (const unit of units) this.loaded.delete(unit);
  }

  /** The work must depend on nothing but its item and the dictionary, and change nothing. */
  async run<Item, T>(
    items: readonly Item[],
    work: (item: Item, dictionary: Dictionary) => T,
  ): Promise<Tracked<T>[]> {
    const done: Tracked<T>[] = [];
    for (let pending = [...items.entries()]; pending.length > 0;) {
      const tried = [];
      for (const [index, item] of pending) {
        const trace = new Trace();
        done[index] = { result: work(item, this.dictionary(trace)), reads: [...trace.reads] };
        tried.push({ index, item, trace });
        if (tried.length % 10 === 0) await breathe();
      }
      await this.load(tried.flatMap(({ trace }) => [...trace.units]));
      const found = (trace: Trace): boolean => [...trace.units].some((unit) => this.loaded.get(unit));
      // Work that lacked an entity may have listed a type only to suggest another code.
      for (const type of new Set(tried.flatMap(({ trace }) => (found(trace) ? [] : [...trace.types]))))
        this.listed.set(type, await this.source.ids(type));
      pending = tried
        .filter(({ trace }) => found(trace) || trace.types.size > 0)
        .map(({ index, item }) => [index, item]);
    }
    return done;
  }

  private dictionary(trace: Trace): Dictionary {
    const get = (name: string, id: string): unknown => {
      trace.reads.add(id);
      if (!this.loaded.has(id)) trace.units.add(id);
      return kindOf({ type: typeOf(id), entity: id.slice(2) }) === name ? this.loaded.get(id) : undefined;
    };
    const codes = (name: string, type: string): string[] => {
      trace.reads.add(`${type}:*`);
      if (!this.listed.has(type)) trace.types.add(type);
      const all = (this.listed.get(type) ?? []).map((id) => id.slice(2));
      return all.filter((entity) => kindOf({ type, entity }) === name);
    };
    const kinds = Object.entries(KINDS).map(([name, { of }]) => {
      const type = of.type ?? '';
      return [
        name,
        new LazyMap(
          (code) => get(name, `${type}:${code}`),
          () => codes(name, type),
        ),
      ];
    });
    return Object.fromEntries(kinds) as Dictionary;
  }
}

class LazyMap<V> implements ReadonlyMap<string, V> {
  constructor(
    readonly get: (key: string) => V | undefined,
    private readonly codes: () => string[],
  ) {}

  get size(): number {
    return this.codes().length;
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  keys(): MapIterator<string> {
    return this.codes().values();
  }

  values(): MapIterator<V> {
    return this.whole().values();
  }

  entries(): MapIterator<[string, V]> {
    return this.whole().entries();
  }

  forEach(visit: (value: V, key: string, map: ReadonlyMap<string, V>) => void): void {
    this.whole().forEach(visit);
  }

  [Symbol.iterator](): MapIterator<[string, V]> {
    return this.entries();
  }

  private whole(): Map<string, V> {
    const all = new Map<string, V>();
    for (const code of this.codes()) {
      const value = this.get(code);
      if (value !== undefined) all.set(code, value);
    }
    return all;
  }
}
