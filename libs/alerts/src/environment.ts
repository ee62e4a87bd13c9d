import { foldCase, matchesMask, type Mask, type World } from '#carla';

export interface Label {
  readonly className: string;
  readonly mask: Mask;
  readonly label: string;
  /** The least access that is sensitive. */
  readonly access?: string;
}

/** The site's lists: which resources are sensitive, and who may use card data. */
export interface SiteLists {
  readonly labels: readonly Label[];
  readonly pcipan?: readonly string[];
  readonly pcipancl?: readonly string[];
  readonly pciauth?: readonly string[];
}

export interface IdRecord {
  readonly key: string;
  readonly name?: string;
  readonly special?: boolean;
  readonly operations?: boolean;
  readonly auditor?: boolean;
  readonly roaudit?: boolean;
  readonly connectGroups?: readonly string[];
}

const MAX_KNOWN = 200_000;

/** What rules know beyond a record. Users and groups are fetched when first wanted: see `settled`. */
export class Environment implements World {
  private readonly known = new Map<string, IdRecord | undefined>();
  private readonly wanted = new Set<string>();

  constructor(
    readonly lists: SiteLists,
    private readonly fetch: (ids: string[]) => Promise<readonly IdRecord[]>,
  ) {}

  readonly idNamed = (given: string): IdRecord | undefined => {
    const id = foldCase(given);
    if (!this.known.has(id)) this.wanted.add(id);
    return this.known.get(id);
  };

  readonly sensitivityOf = (className: string, resource: string): string | undefined =>
    this.labelsOf(className, resource).at(-1)?.label;

  labelsOf(className: string, resource: string): Label[] {
    const name = foldCase(resource);
    return this.lists.labels.filter((each) => each.className === className && matchesMask(each.mask, name));
  }

  forgetIds(): void {
    this.known.clear();
  }

  /** Runs work, which must change nothing, again and again until it has had every id that it asks for. */
  async settled<T>(work: () => T): Promise<T> {
    if (this.known.size > MAX_KNOWN) this.forgetIds();
    for (;;) {
      this.wanted.clear();
      const result = work();
      const ids = [...this.wanted];
      if (ids.length === 0) return result;
      const records = await this.fetch(ids);
      for (const id of ids) this.known.set(id, undefined);
      for (const record of records) this.known.set(record.key, record);
    }
  }
}
