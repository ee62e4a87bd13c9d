/** A record is not as IRRDBU00 writes it. */
export class RecordError extends Error {}

/** One line of an unload. Columns count from 1, and those past its end are blank. */
export class UnloadRecord {
  constructor(
    private readonly line: string,
    /** The line holds the bytes of UTF-8, one a column. */
    private readonly bytes = false,
  ) {}

  text(from: number, to: number): string {
    if ((this.line[from - 2] ?? ' ') !== ' ') throw new RecordError(`column ${from - 1} should be blank`);
    const text = this.line.slice(from - 1, to).trimEnd();
    return this.bytes ? Buffer.from(text, 'latin1').toString() : text;
  }

  optional(from: number, to: number): string | undefined {
    return this.text(from, to) || undefined;
  }

  required(from: number, to: number): string {
    const text = this.text(from, to);
    if (text === '' || text.startsWith(' ')) throw new RecordError(`a value should start in column ${from}`);
    return text;
  }

  /** Undefined stands for NO, which keeps stored records small. */
  flag(from: number): true | undefined {
    return this.matching(from, from + 3, /^(YES|NO)$/, 'YES or NO') === 'YES' ? true : undefined;
  }

  date(from: number): string | undefined {
    return this.matching(from, from + 9, /^\d{4}-\d\d-\d\d$/, 'a date');
  }

  /** Undefined for zero too. */
  number(from: number, to: number): number | undefined {
    return Number(this.matching(from, to, /^\d+$/, 'a number') ?? 0) || undefined;
  }

  oneOf<T extends string>(from: number, to: number, choices: readonly T[]): T {
    const text = this.text(from, to);
    const choice = choices.find((each) => each === text);
    if (choice === undefined)
      throw new RecordError(`columns ${from}-${to} should hold one of ${choices.join(', ')}`);
    return choice;
  }

  /** The fields that are not blank, each given as `NAME from to`. Numbers lose their leading zeros. */
  fields(layout: string): Record<string, string> {
    const fields = [...layout.matchAll(/(\w+) (\d+) (\d+)(#?)/g)].flatMap(
      ([, name = '', from, to, numeric]) => {
        const text = this.text(Number(from), Number(to));
        return text === '' ? [] : [[name, numeric ? text.replace(/^0+(?=\d)/, '') : text] as const];
      },
    );
    return Object.fromEntries(fields);
  }

  private matching(from: number, to: number, form: RegExp, expected: string): string | undefined {
    const text = this.optional(from, to);
    if (text !== undefined && !form.test(text))
      throw new RecordError(`columns ${from}-${to} should hold ${expected}`);
    return text;
  }
}
