import { CarlaError, ClauseReader, MAX_TESTS, type Scope, type Token, type Tokens } from '#carla';
import { ruleField, type RuleField } from './fields';
import type { Vocabulary } from './product';
import { CLASSIFY } from './site';
import type { Condition, Heading, Severity, Template } from './standard';

const MAX_NAME = 64;
const SEVERITIES: ReadonlyMap<string, Severity> = new Map(
  (['HIGH', 'MEDIUM', 'LOW'] as const).flatMap((name, at) => [
    [name, name],
    [String(at + 1), name],
  ]),
);

type Readers = Readonly<Record<string, () => unknown>>;
type Given<R extends Readers> = { [Key in keyof R]?: ReturnType<R[Key]> };

/** Reads the operands of one statement of a standard, which have the form KEYWORD(value). */
export class OperandReader {
  constructor(
    readonly tokens: Tokens,
    private readonly vocabulary: Vocabulary,
    private readonly scope: Scope,
    /** Gathers the site members that are read. */
    private readonly members: Set<string>,
  ) {}

  name(what = 'A name'): Token {
    const name = this.tokens.word(what);
    if (name.text.length > MAX_NAME || /\p{C}/u.test(name.text) || name.text === '')
      throw new CarlaError(name.line, `A name has 1 to ${MAX_NAME} characters`);
    return name;
  }

  /** Reads keywords, in any order, up to the end, a closing parenthesis, or one of the words in `until`. */
  keywords<R extends Readers>(verb: string, readers: R, until: readonly string[] = []): Given<R> {
    const { tokens } = this;
    const given: Record<string, unknown> = {};
    while (!tokens.done && ![')', ...until].some((word) => tokens.sees(word))) {
      const { text, line } = tokens.word('An operand');
      const key = text === 'DESC' ? 'DESCRIPTION' : text === 'SEV' ? 'SEVERITY' : text;
      const read = Object.hasOwn(readers, key) ? readers[key] : undefined;
      if (!read) throw new CarlaError(line, `${verb} has no operand ${text}`);
      if (key in given) throw new CarlaError(line, `${text} is given twice`);
      given[key] = read();
    }
    return given as Given<R>;
  }

  /** One or more things in parentheses. */
  several<T>(read: () => T): T[] {
    if (!this.tokens.sees('(')) this.tokens.wanted('(');
    return this.tokens.list(read);
  }

  one<T>(read: () => T): T {
    this.tokens.expect('(');
    const value = read();
    this.tokens.expect(')');
    return value;
  }

  /** Several strings are joined with blanks, so that a long text can be written on several lines. */
  readonly text = (): string => this.several(() => this.tokens.value().text).join(' ');

  readonly headings = {
    DESCRIPTION: this.text,
    CAPTION: this.text,
    SEVERITY: (): Severity => {
      const { text, line } = this.one(() => this.tokens.value());
      const severity = SEVERITIES.get(text);
      if (!severity) throw new CarlaError(line, `A severity is HIGH, MEDIUM, LOW, 1, 2 or 3, not ${text}`);
      return severity;
    },
  };

  type(): Token {
    const type = this.tokens.word('A type');
    const { types, esm } = this.vocabulary;
    if (types.get(type.text)?.classified) this.members.add(CLASSIFY);
    if (types.has(type.text)) return type;
    const all = [...types.keys()].join(', ');
    throw new CarlaError(type.line, `There is no type ${type.text}. Those of ${esm} are ${all}`, 'PWC0003');
  }

  field(name: Token, type: string): RuleField {
    const field = ruleField(this.vocabulary, name, type);
    if (field.member !== undefined) this.members.add(field.member);
    return field;
  }

  /** A clause, after its opening parenthesis. */
  condition(type: string): Condition {
    const fields = new Map<string, RuleField>();
    const fieldNamed = (name: Token): RuleField => {
      const field = this.field(name, type);
      fields.set(field.name, field);
      return field;
    };
    const reader = new ClauseReader(this.tokens, type, { ...this.scope, fieldNamed });
    const [clause, text] = this.tokens.quoting(() => reader.enclosed());
    if (reader.tests > MAX_TESTS)
      throw new CarlaError(this.tokens.line, `A selection has at most ${MAX_TESTS} comparisons`);
    return { clause, text: text.slice(0, -1).trim(), fields: [...fields.values()] };
  }

  /** Types in parentheses, each at most once, and each with what `read` takes after it. */
  byType<T>(read: (type: string) => T): Map<string, T> {
    const all = new Map<string, T>();
    this.several(() => {
      const { text, line } = this.type();
      if (all.has(text)) throw new CarlaError(line, `The type ${text} is given twice`);
      all.set(text, read(text));
    });
    return all;
  }

  readonly selections = (): Map<string, Condition | undefined> =>
    this.byType((type) => (this.tokens.takes('(') ? this.condition(type) : undefined));

  /** A command of MEND. Without a type, it can have no gaps. */
  template(type: string | undefined): Template {
    const token = this.tokens.value('A command');
    if (token.kind !== 'string' || /\p{Cc}/u.test(token.text))
      throw new CarlaError(token.line, 'A command of MEND stands in quotes, on one line');
    return token.text.split(/\{([^{}]*)\}/).map((piece, at) => {
      if (at % 2 === 0) return piece;
      if (type === undefined) throw new CarlaError(token.line, `This test has no object to give {${piece}}`);
      const name = piece.toUpperCase();
      return this.vocabulary.types.get(type)?.phrases?.includes(name)
        ? { phrase: name }
        : { field: this.field({ ...token, text: name }, type) };
    });
  }
}

export function headingOf(given: Given<OperandReader['headings']>): Heading {
  return { caption: given.CAPTION, description: given.DESCRIPTION, severity: given.SEVERITY };
}
