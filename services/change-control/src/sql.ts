/** A field of a definition or a line. Its name comes from a form, never from a request. */
export function member(name: string, row = 'o'): string {
  return `(coalesce(${row}.data->>'${name}', '') COLLATE "C")`;
}

/** Digits that sort the other way round. */
export function descending(digits: string): string {
  return `translate(${digits}, '0123456789', '9876543210')`;
}

/** One text that sorts as its parts do in turn. */
export function joined(...parts: readonly string[]): string {
  return `(${parts.join(' || chr(1) || ')})`;
}

export const IS_CURRENT = `${member('closed')} = ''`;

/** Conditions, with every value bound. */
export class Where {
  readonly values: unknown[] = [];
  private readonly conditions: string[] = ['true'];

  bind(value: unknown): string {
    return `$${this.values.push(value)}`;
  }

  add(condition: string | false | undefined): this {
    if (condition) this.conditions.push(condition);
    return this;
  }

  /** Without a value, the condition is left out. */
  compare(expression: string, operator: string, value: unknown): this {
    return this.add(value !== undefined && `${expression} ${operator} ${this.bind(value)}`);
  }

  is(expression: string, value: unknown): this {
    return this.compare(expression, '=', value);
  }

  get sql(): string {
    return this.conditions.join(' AND ');
  }
}

/** The rows asked for, from a query that read one more to see whether there is a next page. */
export function paged<Row>(
  rows: readonly Row[],
  limit: number,
  cursorOf: (row: Row) => string,
): [Row[], string | undefined] {
  const following = rows[limit];
  return [rows.slice(0, limit), following && cursorOf(following)];
}
