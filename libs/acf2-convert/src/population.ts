import {
  DATA_SETS,
  isInScope,
  listOf,
  ownsPrefix,
  subjectOf,
  textOf,
  type Acf2Database,
  type Entry,
  type Subject,
} from '#acf2';
import { firstQualifier } from '#racf';

/** Some of a site's logonids, a bit each. */
export type People = bigint;

const WORD = 32;

/**
 * All logonids. Those whom the same masks take, and who have the same privileges, get the same answers, so that
 * one of them can be asked for all. That keeps the work from growing with rule sets times logonids.
 */
export class Population {
  /** In reverse order of their ids, so that the highest bit of a set is its first member. */
  private readonly subjects: readonly Subject[];
  private readonly numbers: ReadonlyMap<string, number>;
  private readonly powers: readonly bigint[];
  private readonly known = new Map<string, People>();
  private readonly byPrefix = new Map<string, string[]>();
  private readonly withMaskedPrefix: readonly Subject[];
  private readonly scoped: readonly Subject[];
  readonly everyone: People;

  constructor(private readonly db: Acf2Database) {
    this.subjects = [...db.all('user').values()]
      .sort((left, right) => (left.id < right.id ? 1 : -1))
      .map((logonid) => subjectOf(db, logonid));
    this.numbers = new Map(this.subjects.map(({ id }, at) => [id, at]));
    this.powers = Array.from(
      { length: Math.ceil(this.subjects.length / WORD) },
      (_, at) => 1n << BigInt(at * WORD),
    );
    this.everyone = (1n << BigInt(this.subjects.length)) - 1n;
    this.scoped = this.subjects.filter(
      ({ fields }) => fields.SECURITY === true && fields.SCPLIST !== undefined,
    );
    this.withMaskedPrefix = this.subjects.filter(({ fields }) => /[*-]/.test(textOf(fields, 'PREFIX') ?? ''));
    for (const { id, fields } of this.subjects) {
      const prefix = textOf(fields, 'PREFIX');
      if (prefix !== undefined && ownsPrefix(fields, prefix))
        this.byPrefix.set(prefix, [...(this.byPrefix.get(prefix) ?? []), id]);
    }
  }

  /** In the order of their ids. */
  get all(): Subject[] {
    return this.subjects.toReversed();
  }

  get size(): number {
    return this.subjects.length;
  }

  /** The first qualifiers that some PREFIX owns by name. */
  get prefixes(): string[] {
    return [...this.byPrefix.keys()].filter((prefix) => !/\*|-$/.test(prefix));
  }

  named(ids: readonly string[]): People {
    const bits = ids.flatMap((id) => this.numbers.get(id) ?? []);
    if (bits.length < WORD) return bits.reduce((people, bit) => people | (1n << BigInt(bit)), 0n);
    const bytes = Buffer.alloc(Math.ceil(this.size / 8));
    for (const bit of bits) bytes[bit >> 3] = (bytes[bit >> 3] ?? 0) | (1 << (bit & 7));
    return BigInt(`0x${bytes.reverse().toString('hex')}`);
  }

  /** The answer is kept under its key. */
  where(key: string, test: (subject: Subject) => boolean): People {
    return this.kept(key, () => this.named(this.subjects.filter(test).map(({ id }) => id)));
  }

  /** Those whom an entry is for. */
  of({ uid, role, user }: Entry): People {
    const logonids = (mask: string): People =>
      this.matching('id', mask.endsWith('-') ? mask : mask.padEnd(9));
    if (uid !== undefined) return this.kept(`uid ${uid}`, () => this.matching('uid', uid));
    if (role === undefined) return user === undefined ? this.everyone : logonids(user);
    const listed = (name: string): People =>
      listOf(this.db.get('role', role)?.fields, name).reduce((people, mask) => people | logonids(mask), 0n);
    return this.kept(`role ${role}`, () => listed('INCLUDE') & ~listed('EXCLUDE'));
  }

  /** Those whom no rule of that kind stops. */
  unbounded(type: string): People {
    const check = type === DATA_SETS ? 'RULEVLD' : 'RSRCVLD';
    return this.where(
      check,
      ({ fields }) =>
        fields['NON-CNCL'] === true ||
        (fields.SECURITY === true && fields[check] !== true && fields.SCPLIST === undefined),
    );
  }

  get readers(): People {
    return this.where('READALL', ({ fields }) => fields.READALL === true);
  }

  /** Those who reach a name through a PREFIX or a scope. */
  entitled(type: string, name: string): People {
    const first = firstQualifier(name);
    const [check, list, key] =
      type === DATA_SETS
        ? (['RULEVLD', 'DSN', first] as const)
        : (['RSRCVLD', 'INF', `R${type}${first}`] as const);
    const scoped = this.scoped.filter(
      ({ fields }) => fields[check] !== true && isInScope(this.db, fields, list, key),
    );
    const owners =
      type === DATA_SETS ? this.withMaskedPrefix.filter(({ fields }) => ownsPrefix(fields, first)) : [];
    return this.named([
      ...[...scoped, ...owners].map(({ id }) => id),
      ...(type === DATA_SETS ? (this.byPrefix.get(first) ?? []) : []),
    ]);
  }

  /** The parts into which some sets cut a whole. */
  static cut(whole: People, sets: Iterable<People>): People[] {
    const parts = whole === 0n ? [] : [whole];
    for (const set of sets) {
      for (let at = set === 0n ? -1 : parts.length - 1; at >= 0; at -= 1) {
        const part = parts[at] ?? 0n;
        const inside = part & set;
        if (inside === 0n || inside === part) continue;
        parts[at] = inside;
        parts.push(part ^ inside);
      }
    }
    return parts;
  }

  /** Of a set that is not empty. */
  first(people: People): Subject {
    let [low, high] = [0, this.powers.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (people >= (this.powers[middle] ?? 0n)) low = middle;
      else high = middle;
    }
    const subject = this.subjects[low * WORD + 31 - Math.clz32(Number(people >> BigInt(low * WORD)))];
    if (!subject || people === 0n) throw new Error('An empty set has no first member');
    return subject;
  }

  isOne(people: People): boolean {
    return people !== 0n && people === this.named([this.first(people).id]);
  }

  *ids(people: People): Generator<string> {
    if (this.isOne(people)) {
      yield this.first(people).id;
      return;
    }
    const digits = people.toString(16);
    for (const { index, 0: digit } of digits.matchAll(/[^0]/g)) {
      const value = parseInt(digit, 16);
      for (let bit = 3; bit >= 0; bit -= 1)
        if ((value >> bit) & 1) yield this.subjects[(digits.length - 1 - index) * 4 + bit]?.id ?? '';
    }
  }

  count(people: People): number {
    if (this.isOne(people)) return 1;
    const digits = people.toString(16);
    let count = 0;
    for (let at = 0; at < digits.length; at += 1) count += BITS[digits.charCodeAt(at)] ?? 0;
    return count;
  }

  private kept(key: string, work: () => People): People {
    const people = this.known.get(key) ?? work();
    this.known.set(key, people);
    return people;
  }

  /** Those whose id or UID string, padded with blanks, starts as a mask does. */
  private matching(what: 'id' | 'uid', mask: string): People {
    let people = this.everyone;
    for (const [at, character] of mask.replace(/-$/, '').split('').entries())
      if (character !== '*')
        people &= this.where(
          `${what} ${at} = ${character}`,
          (subject) => (subject[what][at] ?? ' ') === character,
        );
    return people;
  }
}

/** How many bits a hexadecimal digit has on, by its character's code. */
const BITS = Uint8Array.from(
  { length: 128 },
  (_, code) => (parseInt(String.fromCharCode(code), 16) || 0).toString(2).replaceAll('0', '').length,
);
