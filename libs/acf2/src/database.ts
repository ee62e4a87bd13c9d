import { dayOf } from '#racf';
import { Records } from '#saf';
import { fitsKey, orderOf } from './masks';
import { ruleKey, type Fields, type InfoKind, type InfoRecord, type Logonid, type RuleSet } from './model';

export interface SystemState {
  /** The system whose option records a REFRESH takes. */
  readonly sysid: string;
  readonly trace?: string;
}

interface Values extends Record<InfoKind, InfoRecord> {
  readonly user: Logonid;
  readonly rule: RuleSet;
  /** Option records as the last REFRESH of each found them, by id. */
  readonly active: InfoRecord;
  readonly system: SystemState;
}

const NO_FIELDS: Fields = {};
const FIRST_SYSTEM: SystemState = { sysid: 'PACW' };

/** An ACF2 database in memory: logonids, rule sets and Infostorage. */
export class Acf2Database extends Records<Values> {
  constructor(readonly now: () => Date = () => new Date()) {
    super();
  }

  get today(): string {
    return dayOf(this.now());
  }

  get system(): SystemState {
    return this.get('system', '') ?? FIRST_SYSTEM;
  }

  /** The option record in force. */
  option(id: string): Fields {
    return this.get('active', id)?.fields ?? NO_FIELDS;
  }

  /** Those in force of an id that takes a qualifier, such as MAINT.DUMPS, in the order of their names. */
  options(id: string): readonly Fields[] {
    return this.index('active', id, () =>
      [...this.all('active').values()]
        .filter((record) => record.id.split('.')[0] === id)
        .sort((left, right) => (left.id < right.id ? -1 : 1))
        .map(({ fields }) => fields),
    );
  }

  ruleSet(type: string, key: string): RuleSet | undefined {
    return this.get('rule', ruleKey({ type, key }));
  }

  /** The resource rule set with the most specific key that matches the whole of a text. */
  bestKey(type: string, text: string): RuleSet | undefined {
    const exact = this.ruleSet(type, text);
    if (exact) return exact;
    const masked = this.index('rule', 'masked', () => this.maskedKeys()).get(type);
    for (let length = Math.min(text.length, 40); masked && length >= 0; length -= 1) {
      const found = masked.get(text.slice(0, length))?.find(({ key }) => fitsKey(key, text));
      if (found) return found;
    }
    return undefined;
  }

  /** By type, then by what comes before the first star. */
  private maskedKeys(): Map<string, Map<string, RuleSet[]>> {
    const index = new Map<string, Map<string, RuleSet[]>>();
    const masked = [...this.all('rule').values()].filter(({ key }) => key.includes('*'));
    for (const set of masked.sort((left, right) => (orderOf(left.key) < orderOf(right.key) ? -1 : 1))) {
      const byStart = index.get(set.type) ?? new Map<string, RuleSet[]>();
      const start = set.key.slice(0, set.key.indexOf('*'));
      index.set(set.type, byStart.set(start, [...(byStart.get(start) ?? []), set]));
    }
    return index;
  }
}
