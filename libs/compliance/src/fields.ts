import { CarlaError, matches, noField, valuesOf } from '#carla';
import type { Clause, Field, Row, Token, Value, World } from '#carla';
import type { Snapshot, Subject, Vocabulary } from './product';
import { CLASSIFY, type Site } from './site';

/** What a rule's fields are given as their World. */
export interface Surroundings extends World {
  readonly snapshot: Snapshot;
  readonly site: Site;
}

export interface RuleField extends Field {
  /** Why its value cannot be known, if it cannot. */
  readonly unknown: (subject: Subject, around: Surroundings) => string | undefined;
  /** The site member that it reads. */
  readonly member?: string;
}

const POPULATION = /^POPULATE_(?:STIG|PCI|SITE)_([A-Z][A-Z0-9]{0,7})\.ID$/;

/** A field of that type, or a lookup that follows it to a user or a group, or into a population. */
export function ruleField(vocabulary: Vocabulary, { text, line }: Token, type: string): RuleField {
  const own = (name: string, of: string): RuleField => {
    const fields = vocabulary.types.get(of)?.fields ?? new Map<string, Field>();
    const field = fields.get(name) ?? noField(name, of, fields.keys(), line);
    const member = name === 'SENSTYPE' || name === 'SENSITIVITY' ? CLASSIFY : undefined;
    return { ...field, member, unknown: (subject) => subject.unknown?.(name) };
  };
  const [first = '', ...lookups] = text.split(':');
  return lookups.reduce(
    (from, name) => {
      if (!name.startsWith('POPULATE_')) return lookedUp(from, own(name, vocabulary.idType));
      const member = POPULATION.exec(name)?.[1];
      if (member !== undefined && member !== CLASSIFY) return listed(from, name, member);
      throw new CarlaError(
        line,
        `A population is POPULATE_STIG_, _PCI_ or _SITE_, a member and .ID, not ${name}`,
        'PWC0004',
      );
    },
    own(first, type),
  );
}

function lookedUp(from: RuleField, to: RuleField): RuleField {
  const found = (row: Row, around: Surroundings): Subject[] =>
    valuesOf(from, row, around).flatMap((id) => around.snapshot.idNamed(String(id)) ?? []);
  return {
    ...to,
    name: `${from.name}:${to.name}`,
    value: (row, world) => found(row, world as Surroundings).flatMap((each) => valuesOf(to, each, world)),
    unknown: (subject, around) =>
      from.unknown(subject, around) ??
      found(subject, around)
        .map((each) => to.unknown(each, around))
        .find((reason) => reason !== undefined),
  };
}

function listed(from: RuleField, name: string, member: string): RuleField {
  return {
    name: `${from.name}:${name}`,
    kind: 'text',
    width: 8,
    member,
    value: (row, world) => {
      const ids = (world as Surroundings).site.populations.get(member);
      return valuesOf(from, row, world).filter((id) => ids?.has(String(id)));
    },
    unknown: (subject, around) =>
      from.unknown(subject, around) ??
      (around.site.populations.has(member) ? undefined : `The site member ${member} has not been given.`),
  };
}

/** True, false, or the reason for which nobody can tell. */
export type Truth = boolean | string;

/** Kleene's logic: an unknown part matters only if the known ones leave the answer open. */
export function truthOf(clause: Clause, subject: Subject, around: Surroundings): Truth {
  if (clause.op === 'not') {
    const truth = truthOf(clause.of, subject, around);
    return typeof truth === 'string' ? truth : !truth;
  }
  if (clause.op !== 'and' && clause.op !== 'or')
    return (clause.field as RuleField).unknown(subject, around) ?? matches(clause, subject, around);
  const decisive = clause.op === 'or';
  let reason: string | undefined;
  for (const each of clause.of) {
    const truth = truthOf(each, subject, around);
    if (truth === decisive) return decisive;
    if (typeof truth === 'string') reason ??= truth;
  }
  return reason ?? !decisive;
}

/** A value as reports show it. */
export function shown(value: Value, { kind }: Field): string {
  if (typeof value === 'boolean') return value ? 'YES' : 'NO';
  return kind === 'date' ? new Date(value).toISOString().slice(0, 10) : String(value);
}
