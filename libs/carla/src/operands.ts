import { CarlaError } from './messages';
import type { Token, Tokens } from './tokens';

/** The rest of a statement, as NAME=value pairs and bare words. */
export class Operands {
  private readonly given = new Map<string, Token[]>();
  readonly line: number;

  constructor(
    tokens: Tokens,
    private readonly verb: string,
    valued: string,
    bare = '',
  ) {
    this.line = tokens.line;
    while (!tokens.done) {
      const { text, line } = tokens.word('An operand');
      const hasValue = tokens.takes('=');
      if (!(hasValue ? valued : bare).split(' ').includes(text))
        throw new CarlaError(line, `${verb} has no operand ${text}${hasValue ? '=' : ''}`);
      if (this.given.has(text)) throw new CarlaError(line, `${text} is given twice`);
      this.given.set(text, hasValue ? tokens.list(() => tokens.value()) : []);
    }
  }

  has(name: string): boolean {
    return this.given.has(name);
  }

  list(name: string): readonly Token[] {
    return this.given.get(name) ?? [];
  }

  text(name: string): string | undefined {
    const [value, second] = this.list(name);
    if (second) throw new CarlaError(second.line, `${name} takes one value`);
    return value?.text;
  }

  required(name: string): string {
    return this.text(name) ?? this.refuse(`needs ${name}=`);
  }

  refuse(why: string): never {
    throw new CarlaError(this.line, `${this.verb} ${why}`);
  }
}
