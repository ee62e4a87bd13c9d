import { CarlaError, Simulation, statementsOf, type Scope, type Token, type Tokens } from '#carla';
import { headingOf, OperandReader } from './operands';
import type { Vocabulary } from './product';
import { namesIn, readTest, TEST_VERBS } from './read-test';
import { newScope, readSetting } from './site';
import type { Domain, Heading, Rule, Standard, Test } from './standard';

const MAX_TESTS = 2000;
const PRODUCTS = ['RACF', 'ACF2', 'TSS', 'NONE'];
const NOT_SUPPORTED = ['DEF_STD', 'STD', 'DEFTYPE', 'DEFINE', 'IMBED', 'INCLUDE', 'ALLOC', 'NEWLIST'];

/** Reads one STANDARD. Throws a CarlaError for the first mistake. */
export function readStandard(text: string, vocabulary: Vocabulary, now: number = Date.now()): Standard {
  const reader = new StandardReader(vocabulary, newScope(now));
  for (const tokens of statementsOf(text, true)) reader.read(tokens);
  return reader.finish();
}

function refuse(line: number, text: string): never {
  throw new CarlaError(line, text);
}

function unsupported(operand: string, { tokens }: OperandReader, instead: string): () => never {
  return () => {
    throw new CarlaError(tokens.line, `${operand} is not supported: ${instead}`, 'PWC0002');
  };
}

class StandardReader {
  private head: Pick<Standard, 'name' | 'version' | 'description'> | undefined;
  private ended = false;
  private line = 1;
  private readonly tests = new Set<string>();
  private readonly simulation = new Simulation();
  private readonly members = new Set<string>();
  private readonly domains = new Map<string, Domain>();
  private readonly controls = new Map<string, Heading>();
  private readonly rules = new Map<string, Rule>();
  private control: string | undefined;
  private rule: (Rule & { readonly tests: Test[] }) | undefined;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly scope: Scope,
  ) {}

  read(tokens: Tokens): void {
    const { text: verb, line } = tokens.word('A statement');
    const reader = new OperandReader(tokens, this.vocabulary, this.scope, this.members);
    this.line = line;
    if (this.ended) refuse(line, 'Nothing may follow ENDSTANDARD: a file holds one standard');
    if (this.rule) this.inRule(verb, reader, this.rule);
    else if (!readSetting(verb, tokens, this.scope, this.simulation)) this.outsideRule(verb, reader);
    if (!tokens.done) tokens.wanted('The end of the statement');
  }

  finish(): Standard {
    if (!this.head) refuse(this.line, 'There is no STANDARD statement');
    if (!this.ended) refuse(this.line, `${this.rule ? 'ENDRULE' : 'ENDSTANDARD'} is missing`);
    if (this.rules.size === 0) refuse(this.line, 'The standard has no RULE');
    const { labels } = this.simulation;
    return { ...this.head, rules: [...this.rules.values()], labels, members: [...this.members].sort() };
  }

  private outsideRule(verb: string, reader: OperandReader): void {
    if (NOT_SUPPORTED.includes(verb))
      throw new CarlaError(this.line, `${verb} is not supported in a standard`, 'PWC0002');
    if ((verb === 'STANDARD') === (this.head !== undefined))
      refuse(this.line, this.head ? 'A file holds one standard' : `STANDARD must come before ${verb}`);
    switch (verb) {
      case 'STANDARD':
        return this.standard(reader);
      case 'DOMAIN':
        return this.domain(reader);
      case 'CONTROL':
      case 'RULE_SET':
        this.control = this.unique(reader.name(), this.controls);
        this.controls.set(this.control, headingOf(reader.keywords(verb, reader.headings)));
        return;
      case 'ENDCONTROL':
        this.end(verb, reader, this.control);
        this.control = undefined;
        return;
      case 'RULE':
        return this.startRule(reader);
      case 'ENDSTANDARD':
        this.end(verb, reader, this.head?.name);
        this.ended = true;
        return;
      default:
        if ([...TEST_VERBS, 'ENDRULE', 'END_RULE'].includes(verb))
          refuse(this.line, `${verb} needs a RULE before it`);
        throw new CarlaError(this.line, `${verb} is not a statement of a standard`, 'PWC0002');
    }
  }

  private inRule(verb: string, reader: OperandReader, rule: Rule & { readonly tests: Test[] }): void {
    if (TEST_VERBS.includes(verb)) {
      const test = readTest(reader, rule.domain);
      rule.tests.push(test);
      for (const name of namesIn(test).map((own) => `${rule.name} ${own}`)) {
        if (this.tests.has(name)) refuse(this.line, `Two tests of ${rule.name} have one name`);
        this.tests.add(name);
      }
      if (this.tests.size > MAX_TESTS) refuse(this.line, `A standard has at most ${MAX_TESTS} tests`);
    } else if (verb === 'ENDRULE' || verb === 'END_RULE') {
      this.end(verb, reader, rule.name);
      if (rule.tests.length === 0) refuse(this.line, `The rule ${rule.name} has no TEST`);
      this.rule = undefined;
    } else refuse(this.line, `TEST or ENDRULE is expected, not ${verb}`);
  }

  private end(verb: string, reader: OperandReader, open: string | undefined): void {
    if (open === undefined) refuse(this.line, `${verb} has nothing to end`);
    const named = reader.tokens.done ? open : reader.name().text;
    if (named !== open) refuse(this.line, `${verb} ends ${open}, not ${named}`);
  }

  private unique({ text, line }: Token, taken: ReadonlyMap<string, unknown>): string {
    return taken.has(text) ? refuse(line, `${text} is defined twice`) : text;
  }

  private standard(reader: OperandReader): void {
    const name = reader.name().text;
    const given = reader.keywords('STANDARD', {
      DESCRIPTION: reader.text,
      VERSION: reader.text,
      ESM: () => reader.several(() => reader.tokens.word('A security product').text),
    });
    const { esm } = this.vocabulary;
    const products = given.ESM ?? [esm];
    if (!products.every((each) => PRODUCTS.includes(each)))
      refuse(this.line, `ESM takes ${PRODUCTS.join(', ')}`);
    if (!products.includes(esm) && !products.includes('NONE'))
      refuse(this.line, `The standard is for ${products.join(' and ')}, and the realm is of ${esm}`);
    const version = given.VERSION ?? refuse(this.line, 'STANDARD needs VERSION(...)');
    this.head = { name, version, description: given.DESCRIPTION };
  }

  private domain(reader: OperandReader): void {
    const name = this.unique(reader.name(), this.domains);
    const given = reader.keywords('DOMAIN', {
      SELECT: reader.selections,
      DESCRIPTION: reader.text,
      SUMMARY: () =>
        reader.byType((type) => reader.several(() => reader.field(reader.tokens.word('A field'), type))),
      SENSTYPE: unsupported("DOMAIN's SENSTYPE", reader, 'select on the field SENSTYPE'),
      ALLOWLIST: unsupported('ALLOWLIST', reader, 'test EXISTS(ID:POPULATE_SITE_member.ID)'),
    });
    const selects = given.SELECT ?? refuse(this.line, 'DOMAIN needs SELECT(...)');
    const domain: Domain = { name, selects, summary: given.SUMMARY ?? new Map() };
    this.requireTypes(domain, domain.summary);
    this.domains.set(name, domain);
  }

  private requireTypes({ name, selects }: Domain, used: ReadonlyMap<string, unknown>): void {
    for (const type of used.keys())
      if (!selects.has(type)) refuse(this.line, `The domain ${name} has no type ${type}`);
  }

  private startRule(reader: OperandReader): void {
    const name = this.unique(reader.name(), this.rules);
    const named = (): string => reader.one(() => reader.name().text);
    const given = reader.keywords('RULE', {
      ...reader.headings,
      DOMAIN: named,
      SET: named,
      EXEMPT: reader.selections,
    });
    const domain =
      this.domains.get(given.DOMAIN ?? refuse(this.line, 'RULE needs DOMAIN(...)')) ??
      refuse(this.line, `No earlier DOMAIN is named ${given.DOMAIN ?? ''}`);
    const control = given.SET ?? this.control;
    const inherited: Heading =
      control === undefined
        ? {}
        : (this.controls.get(control) ?? refuse(this.line, `No earlier CONTROL is named ${control}`));
    const exempt: Rule['exempt'] = given.EXEMPT ?? new Map();
    this.requireTypes(domain, exempt);
    this.rule = {
      name,
      control,
      domain,
      exempt,
      tests: [],
      caption: given.CAPTION ?? inherited.caption,
      description: given.DESCRIPTION ?? inherited.description,
      severity: given.SEVERITY ?? inherited.severity,
    };
    this.rules.set(name, this.rule);
  }
}
