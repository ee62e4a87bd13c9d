import { EVENT_NAMES, EVENTS, qualifierNames } from '#log-records';
import { distance } from 'fastest-levenshtein';
import { all, any, not, RANKS, type Clause, type TextRelation } from './clause';
import { FIELDS, fieldsOfType, foldCase, valuesOf, type Field } from './fields';
import { ALWAYS_MISSING, ALWAYS_MISSING_FAMILIES } from './fields/log';
import { isMask, readMask, type MaskType } from './masks';
import { CarlaError } from './messages';
import { readDate, readDateTime, readTime, type Interval } from './times';
import type { Token, Tokens } from './tokens';

export const RELATIONS = ['=', '<>', '<', '<=', '>', '>=', '=:'] as const;
type Relation = (typeof RELATIONS)[number];

const MAX_DEPTH = 50;
export const MAX_TESTS = 5000;
const ALLOWED_ACCESS = [0, 3, 5];
const FLAGS: Readonly<Record<string, boolean>> = {
  YES: true,
  ON: true,
  TRUE: true,
  NO: false,
  OFF: false,
  FALSE: false,
};

/** What earlier statements have settled. */
export interface Scope {
  today: number;
  maskType: MaskType;
  /** A field that was read needs the users and groups. */
  looksUp: boolean;
  readonly symbolics: Map<string, string>;
  /** The selection of an earlier NEWLIST, and how many tests it has. */
  readonly likeList: (name: Token, type: string) => { readonly clause: Clause; readonly tests: number };
  /** Finds fields in place of the built-in types. */
  readonly fieldNamed?: (name: Token, type: string) => Field;
}

/** A field of that type, or a lookup such as USER:NAME, which follows it into the security database. */
export function fieldNamed(token: Token, type: string, scope: Scope): Field {
  if (scope.fieldNamed) return scope.fieldNamed(token, type);
  const { text, line } = token;
  const [first = '', ...lookups] = text.split(':');
  const field = lookups.reduce(
    (from, name): Field => {
      const to = known(name, 'RACF', line);
      return {
        ...to,
        name: `${from.name}:${name}`,
        looksUp: true,
        value: (row, world) =>
          valuesOf(from, row, world).flatMap((id) => {
            const record = world.idNamed?.(String(id));
            return record ? valuesOf(to, { record }, world) : [];
          }),
      };
    },
    known(first, type, line),
  );
  scope.looksUp ||= field.looksUp === true;
  return field;
}

function known(name: string, type: string, line: number): Field {
  const fields = fieldsOfType(type);
  const field = fields.get(name);
  if (field) return field;
  if (type === 'SMF' && ALWAYS_MISSING_FAMILIES.test(name)) return { ...ALWAYS_MISSING, name };
  return noField(name, type, fields.keys(), line);
}

export function noField(name: string, type: string, names: Iterable<string>, line: number): never {
  const near = [...names].find((each) => name.length > 3 && distance(each, name) <= 2);
  throw new CarlaError(
    line,
    `TYPE=${type} has no field ${name}${near ? ` (is it ${near}?)` : ''}`,
    'PWC0004',
  );
}

/** Reads the clause of a SELECT or an EXCLUDE. */
export class ClauseReader {
  tests = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly type: string,
    private readonly scope: Scope,
  ) {}

  whole(): Clause {
    const clause = this.clause(0);
    return this.tokens.done ? clause : this.tokens.wanted('A field');
  }

  /** A clause in parentheses, of which the first has been taken. */
  enclosed(): Clause {
    return this.closed(this.clause(0));
  }

  private clause(depth: number): Clause {
    const terms = [this.term(depth)];
    while (this.tokens.takes('OR')) terms.push(this.term(depth));
    return any(terms);
  }

  private term(depth: number): Clause {
    const { tokens } = this;
    const factors = [this.factor(depth)];
    while (tokens.takes('AND') || !(tokens.done || tokens.sees('OR') || tokens.sees(')')))
      factors.push(this.factor(depth));
    return all(factors);
  }

  private factor(depth: number): Clause {
    const { tokens } = this;
    if (depth > MAX_DEPTH)
      throw new CarlaError(tokens.line, `A selection is nested at most ${MAX_DEPTH} deep`);
    if (tokens.takes('NOT')) return not(this.factor(depth + 1));
    if (tokens.takes('(')) return this.closed(this.clause(depth + 1));
    const name = tokens.word('A field');
    if (name.text === 'LIKELIST') {
      tokens.expect('=');
      const { clause, tests } = this.scope.likeList(tokens.value(), this.type);
      this.tests += tests + 1;
      return clause;
    }
    this.tests += 1;
    if ((name.text === 'EXISTS' || name.text === 'MISSING') && tokens.takes('(')) {
      const exists = this.closed({
        op: 'exists',
        field: fieldNamed(tokens.word('A field'), this.type, this.scope),
      });
      return name.text === 'EXISTS' ? exists : not(exists);
    }
    const field = fieldNamed(name, this.type, this.scope);
    const relation = RELATIONS.find((each) => tokens.takes(each));
    if (!relation)
      return field.kind === 'flag'
        ? { op: 'flag', field, on: true }
        : tokens.wanted(`A comparison after ${field.name}`);
    const tests = tokens.list(() => this.test(field, relation === '<>' ? '=' : relation, tokens.value()));
    this.tests += tests.length - 1;
    return relation === '<>' ? all([{ op: 'exists', field }, not(any(tests))]) : any(tests);
  }

  private closed(clause: Clause): Clause {
    this.tokens.expect(')');
    return clause;
  }

  private test(field: Field, relation: TextRelation, value: Token): Clause {
    const { maskType, symbolics } = this.scope;
    const quoted = value.kind === 'string';
    if (field.kind === 'text') {
      if (relation === '=' && !quoted && isMask(value.text, maskType))
        return { op: 'mask', field, mask: readMask(value.text, maskType, field.prose) };
      const exact = quoted && relation !== '=:';
      const typed = field.unpadded && relation === '=' ? value.text.replace(/^0+(?=\d)/, '') : value.text;
      return { op: 'text', field, relation, text: exact ? typed : foldCase(typed), exact };
    }
    const text = foldCase(symbolics.get(value.text) ?? value.text);
    const refuse = (): never => {
      throw new CarlaError(
        value.line,
        `${field.name}, of kind ${field.kind}, cannot be compared by ${relation}${value.text}`,
        'PWC0005',
      );
    };
    if (field.kind === 'flag')
      return { op: 'flag', field, on: (relation === '=' ? FLAGS[text] : undefined) ?? refuse() };
    const interval = this.intervalOf(field, text);
    if (!interval || relation === '=:') return refuse();
    const test = rangeOf(field, relation, interval);
    return field.kind === 'event' && this.tokens.opens() ? all([test, this.qualifiers(interval[0])]) : test;
  }

  private intervalOf({ kind }: Field, text: string): Interval | undefined {
    if (kind === 'date') return readDate(text, this.scope.today);
    if (kind === 'datetime') return readDateTime(text, this.scope.today);
    if (kind === 'time') return readTime(text);
    const digits = /^\d{1,15}$/.test(text) ? Number(text) : undefined;
    const number =
      kind === 'level' ? RANKS.get(text) : (digits ?? (kind === 'event' ? eventNumber(text) : undefined));
    return number === undefined ? undefined : [number, number + 1];
  }

  /** What stands in the parentheses of ACCESS(ALLOWED), JOBINIT(1 36) or ALTUSER(FAILURE). */
  private qualifiers(event: number): Clause {
    const [qualifier, outcome] = ['EVENTQUAL', 'DESC'].map((name) => FIELDS.SMF.get(name)) as [Field, Field];
    const numbered = (number: number): Clause => rangeOf(qualifier, '=', [number, number + 1]);
    const ended = (text: string): Clause => ({
      op: 'text',
      field: outcome,
      relation: '=',
      text,
      exact: false,
    });
    const tests: Clause[] = [];
    do {
      const { text, line } = this.tokens.word('A qualifier');
      const named = Object.entries(qualifierNames(event)).find(([, name]) => name === text)?.[0];
      if (/^\d{1,3}$/.test(named ?? text)) tests.push(numbered(Number(named ?? text)));
      else if (text === 'FAILURE' || text === 'VIOLATION') tests.push(ended('VIOLATION'));
      else if (text === 'SUCCESS' || text === 'WARNING') tests.push(ended(text));
      else if (text !== 'ALLOWED')
        throw new CarlaError(line, `Event ${event} has no qualifier ${text}`, 'PWC0005');
      else tests.push(event === EVENTS.ACCESS ? any(ALLOWED_ACCESS.map(numbered)) : not(ended('VIOLATION')));
    } while (!this.tokens.takes(')'));
    this.tests += tests.length;
    return any(tests);
  }
}

function eventNumber(name: string): number | undefined {
  return name === 'RACINIT' ? EVENTS.JOBINIT : [...EVENT_NAMES].find(([, each]) => each === name)?.[0];
}

function rangeOf(field: Field, relation: Exclude<Relation, '<>' | '=:'>, [start, end]: Interval): Clause {
  const low = relation.includes('<') ? -Infinity : relation === '>' ? end : start;
  const high = relation.includes('>') ? Infinity : relation === '<' ? start : end;
  return { op: 'range', field, low, high };
}
