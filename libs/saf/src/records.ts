/** A record's new value; none if it is deleted. A database is what its changes, applied in any order, make. */
export interface RecordChange {
  readonly kind: string;
  readonly key: string;
  readonly value?: unknown;
  readonly before?: unknown;
  /** It was deleted on the way, so that `value` is another of the same name. */
  readonly deleted?: boolean;
}

/** A security database in memory: records by kind and key, which are replaced and never changed in place. */
export class Records<Values extends object> {
  private readonly tables = new Map<string, Map<string, unknown>>();
  private readonly derived = new Map<string, Map<string, unknown>>();
  private journal: RecordChange[] | undefined;

  all<Kind extends keyof Values & string>(kind: Kind): ReadonlyMap<string, Values[Kind]> {
    return this.table(kind) as Map<string, Values[Kind]>;
  }

  get<Kind extends keyof Values & string>(kind: Kind, key: string): Values[Kind] | undefined {
    return this.all(kind).get(key);
  }

  set<Kind extends keyof Values & string>(kind: Kind, key: string, value: Values[Kind] | undefined): void {
    this.apply({ kind, key, value });
  }

  apply({ kind, key, value }: RecordChange): void {
    const before = this.write(kind, key, value);
    this.journal?.push({ kind, key, value, before });
  }

  /** Something worked out from the records of one kind, and kept until one of them changes. */
  index<T>(kind: keyof Values & string, name: string, build: () => T): T {
    let known = this.derived.get(kind);
    if (!known) this.derived.set(kind, (known = new Map<string, unknown>()));
    if (!known.has(name)) known.set(name, build());
    return known.get(name) as T;
  }

  /** Runs work and undoes it, giving the changes that would do it again. */
  trial<T>(work: () => T): { readonly result: T; readonly changes: RecordChange[] } {
    const outer = this.journal;
    const journal: RecordChange[] = (this.journal = []);
    try {
      return { result: work(), changes: netChanges(journal) };
    } finally {
      this.undo(journal, 0);
      this.journal = outer;
    }
  }

  /** Work that fails leaves nothing behind. Gives what it changed. */
  atomically(work: () => void): RecordChange[] {
    const outer = this.journal;
    const journal = (this.journal ??= []);
    const mark = journal.length;
    try {
      work();
      return netChanges(journal.slice(mark));
    } catch (error) {
      this.undo(journal, mark);
      throw error;
    } finally {
      this.journal = outer;
    }
  }

  private undo(journal: RecordChange[], mark: number): void {
    for (const { kind, key, before } of journal.splice(mark).reverse()) this.write(kind, key, before);
  }

  private table(kind: string): Map<string, unknown> {
    let table = this.tables.get(kind);
    if (!table) this.tables.set(kind, (table = new Map<string, unknown>()));
    return table;
  }

  private write(kind: string, key: string, value: unknown): unknown {
    const table = this.table(kind);
    const before = table.get(key);
    if (value === undefined) table.delete(key);
    else table.set(key, value);
    this.derived.delete(kind);
    return before;
  }
}

/** One change a record, from its first state in a journal to its last. */
export function netChanges<Change extends RecordChange>(journal: readonly Change[]): Change[] {
  const net = new Map<string, Change>();
  for (const change of journal) {
    const id = `${change.kind} ${change.key}`;
    const first = net.get(id);
    net.set(
      id,
      first ? { ...change, before: first.before, deleted: first.deleted === true || !first.value } : change,
    );
  }
  return [...net.values()].filter(({ value, before }) => value !== before);
}
