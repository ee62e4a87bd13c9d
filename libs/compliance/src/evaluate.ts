import { valuesOf } from '#carla';
import { shown, truthOf, type RuleField, type Surroundings, type Truth } from './fields';
import type { Subject, Vocabulary } from './product';
import type { Evidence, Finding, Result, Step } from './results';
import type { Condition, Rule, Template, Test } from './standard';

type Decided = Exclude<Test, { kind: 'assert' }>;
type Place = Pick<Finding, 'type' | 'object'>;

const MAX_VALUES = 50;
const OBJECTS_A_STEP = 200;
const SITE: Place = { type: 'SITE', object: 'The site' };

/** The objects of one type in a rule's domain. */
interface Selected {
  readonly tested: Subject[];
  readonly exempt: Subject[];
  /** The reasons for which it is not known whether a tested object is exempt. */
  readonly doubtful: Map<Subject, string>;
  /** By reason, how many objects may or may not belong to the domain. */
  readonly unplaced: Map<string, number>;
}

/** Evaluates one rule. */
export class RuleEvaluation {
  private readonly selected = new Map<string, Selected>();

  constructor(
    private readonly rule: Rule,
    private readonly vocabulary: Vocabulary,
    private readonly around: Surroundings,
  ) {}

  *findings(): Generator<Step> {
    for (const test of this.rule.tests) {
      if (test.kind !== 'each') {
        yield* this.whole(test);
        continue;
      }
      const { tested, exempt, unplaced } = yield* this.select(test.type);
      for (const subject of tested) yield* this.onObject(test, subject);
      for (const subject of exempt)
        yield {
          ...this.finding(test, { type: test.type, object: subject.key }, 'EXEMPT'),
          evidence: this.evidence(test, subject, this.rule.exempt.get(test.type)),
        };
      if (unplaced.size > 0) {
        const objects = [...unplaced.values()].reduce((sum, each) => sum + each);
        yield {
          ...this.finding(test, { type: test.type, object: `Domain ${this.rule.domain.name}` }, 'UNDECIDED'),
          evidence: [{ field: 'Objects that may belong to it', value: String(objects) }],
          reason: [...unplaced.keys()].join(' '),
          advice: undefined,
        };
      }
    }
  }

  private *select(type: string): Generator<undefined, Selected> {
    const known = this.selected.get(type);
    if (known) return known;
    const { domain, exempt } = this.rule;
    const found: Selected = { tested: [], exempt: [], doubtful: new Map(), unplaced: new Map() };
    const meets = (condition: Condition | undefined, subject: Subject): Truth =>
      condition ? truthOf(condition.clause, subject, this.around) : true;
    let seen = 0;
    for (const subject of this.around.snapshot.subjects(type)) {
      if ((seen += 1) % OBJECTS_A_STEP === 0) yield;
      const belongs = meets(domain.selects.get(type), subject);
      if (belongs === false) continue;
      const excused = exempt.has(type) && meets(exempt.get(type), subject);
      if (belongs === true) {
        (excused === true ? found.exempt : found.tested).push(subject);
        if (typeof excused === 'string') found.doubtful.set(subject, excused);
      } else if (excused !== true) found.unplaced.set(belongs, (found.unplaced.get(belongs) ?? 0) + 1);
    }
    this.selected.set(type, found);
    return found;
  }

  /** An assertion, or a test on the number of objects. */
  private *whole(test: Test): Generator<Step> {
    if (test.kind !== 'count') {
      yield this.assertion(test, SITE);
      return;
    }
    const { tested, doubtful, unplaced } = yield* this.select(test.type);
    const least = tested.length - doubtful.size;
    const most = [...unplaced.values()].reduce((sum, each) => sum + each, tested.length);
    // Every relation changes its answer only at the count itself, so these stand for the whole range.
    const answers = [least, most, Math.min(most, Math.max(least, test.count))].map((objects) =>
      test.relation.includes(objects < test.count ? '<' : objects > test.count ? '>' : '='),
    );
    const reasons = new Set([...unplaced.keys(), ...doubtful.values()]);
    const truth = new Set(answers).size > 1 ? [...reasons].join(' ') : answers.includes(true);
    const result = resultOf(test, truth);
    if (typeof result === 'object') {
      for (const inner of result) yield* this.whole(inner);
      return;
    }
    yield {
      ...this.finding(test, { type: test.type, object: `Domain ${this.rule.domain.name}` }, result, truth),
      evidence: [{ field: 'COUNT', value: least === most ? String(least) : `${least} to ${most}` }],
    };
  }

  private *onObject(test: Test, subject: Subject, type = ''): Generator<Finding> {
    if (test.kind !== 'each') {
      yield this.assertion(test, { type, object: subject.key });
      return;
    }
    const truth = truthOf(test.condition.clause, subject, this.around);
    const result = resultOf(test, truth);
    if (typeof result === 'object') {
      for (const inner of result) yield* this.onObject(inner, subject, test.type);
      return;
    }
    const place = { type: test.type, object: subject.key };
    const doubt = result === 'NONCOMPLIANT' ? this.selected.get(test.type)?.doubtful.get(subject) : undefined;
    yield {
      ...this.finding(test, place, doubt === undefined ? result : 'UNDECIDED', doubt ?? truth, subject),
      evidence: this.evidence(test, subject),
    };
  }

  private assertion(test: Test, place: Place): Finding {
    return this.finding(test, place, 'UNDECIDED', 'Not evaluated: the security database cannot show this.');
  }

  private finding(test: Test, place: Place, result: Result, truth?: Truth, subject?: Subject): Finding {
    const wrong = result === 'NONCOMPLIANT';
    const mend = wrong ? this.commands(test.mend, subject) : [];
    const advice = test.advice ?? (mend ? undefined : 'No command can be written for this object.');
    const reason = typeof truth === 'string' ? truth : 'The rule leaves this case to a reviewer.';
    return {
      rule: this.rule.name,
      test: test.name,
      ...place,
      result,
      expected: test.description ?? expectedOf(test),
      evidence: [],
      reason: result === 'UNDECIDED' ? reason : undefined,
      mend: mend ?? [],
      advice: wrong || result === 'UNDECIDED' ? advice : undefined,
    };
  }

  /** None at all if one of them cannot be written. */
  private commands(templates: readonly Template[], subject: Subject | undefined): string[] | undefined {
    const filled = templates.map((template) =>
      template.map((piece) => {
        if (typeof piece === 'string') return piece;
        if ('phrase' in piece) return subject?.phrase?.(piece.phrase);
        const operands = (subject ? valuesOf(piece.field, subject, this.around) : []).map((value) =>
          this.vocabulary.operand(shown(value, piece.field)),
        );
        return operands.length === 0 || operands.includes(undefined) ? undefined : operands.join(' ');
      }),
    );
    if (filled.some((pieces) => pieces.includes(undefined))) return undefined;
    return filled.map((pieces) => pieces.join('').trim()).filter((command) => command !== '');
  }

  private evidence(test: Test & { kind: 'each' }, subject: Subject, more?: Condition): Evidence[] {
    const { context = [], fields } = this.vocabulary.types.get(test.type) ?? {};
    const read = [
      ...test.condition.fields,
      ...(more?.fields ?? []),
      ...(this.rule.domain.summary.get(test.type) ?? []),
    ];
    const evidence = new Map(read.map((field) => [field.name, this.evidenceOf(field, subject)]));
    for (const field of context.flatMap((name) => fields?.get(name) ?? [])) {
      const given = this.evidenceOf({ ...field, unknown: () => subject.unknown?.(field.name) }, subject);
      if (given.value !== undefined) evidence.set(field.name, given);
    }
    return [...evidence.values()];
  }

  private evidenceOf(field: RuleField, subject: Subject): Evidence {
    const population = field.name.includes(':POPULATE_') ? field.member : undefined;
    const name =
      population === undefined ? field.name : `${field.name.split(':POPULATE_')[0] ?? ''} in ${population}`;
    if (field.unknown(subject, this.around) !== undefined) return { field: name, unknown: true };
    const values = valuesOf(field, subject, this.around);
    if (population !== undefined) return { field: name, value: values.length > 0 ? 'YES' : 'NO' };
    const rest = values.length > MAX_VALUES ? [`and ${values.length - MAX_VALUES} more`] : [];
    const texts = [...values.slice(0, MAX_VALUES).map((value) => shown(value, field)), ...rest];
    return { field: name, value: texts.length > 0 ? texts.join(' ') : undefined };
  }
}

/** The result of a test, or the tests that decide in its place. */
function resultOf({ stated, otherwise }: Decided, truth: Truth): Result | readonly Test[] {
  if (typeof truth === 'string') return 'UNDECIDED';
  return truth ? stated : (otherwise ?? (stated === 'COMPLIANT' ? 'NONCOMPLIANT' : 'COMPLIANT'));
}

function expectedOf(test: Test): string {
  if (test.kind === 'assert') return 'A reviewer confirms it';
  const text = test.kind === 'each' ? test.condition.text : `COUNT${test.relation}${test.count}`;
  return test.stated === 'COMPLIANT' ? text : test.stated === 'N/A' ? `N/A if ${text}` : `NOT (${text})`;
}
