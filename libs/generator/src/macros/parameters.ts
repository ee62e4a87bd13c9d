import { shown, type Diagnostics, type Located, type MacroCall } from '#model';

const NAMES = '1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const MAX_TEXT = 10_000;

/** The values of one call of a macro. */
export class Parameters {
  constructor(
    private readonly call: MacroCall,
    private readonly values: readonly string[],
    private readonly diagnostics: Diagnostics,
  ) {}

  /** `$$` is a dollar sign. */
  text(text: string, where: Located): string {
    if (!text.includes('$')) return text;
    const result = text.replace(/\$([$0-9A-Z])/g, (whole, name: string) => {
      const value = name === '$' ? name : this.values[NAMES.indexOf(name)];
      if (value === undefined) {
        const { entity, key } = where.origin;
        const message = `${entity} uses ${whole} at ${key}, and this call gives ${this.values.length} value(s). For a dollar sign, the macro writes $$.`;
        this.diagnostics.error(this.call, 'missing-parameter', message, 'parameters');
      }
      return value ?? 'ZERO';
    });
    if (result.length <= MAX_TEXT) return result;
    this.diagnostics.error(
      this.call,
      'limit',
      `A macro's line grows past ${MAX_TEXT} characters with these values.`,
    );
    return 'ZERO';
  }

  /** The line with its texts filled in. */
  line<T extends Located>(line: T, keys: readonly (keyof T)[]): T {
    const filled = { ...line };
    for (const key of keys) {
      const value = line[key];
      if (typeof value === 'string') Object.assign(filled, { [key]: this.text(value, line) });
    }
    return filled;
  }

  key(key: string, rule: RegExp, width: number, where: Located): string {
    if (!key.includes('$')) return key;
    const errorsBefore = this.diagnostics.errorsRaised;
    const filled = this.text(key, where).toUpperCase();
    const padded = /^\d+$/.test(filled) ? filled.padStart(width, '0') : filled;
    if (!rule.test(padded) && this.diagnostics.errorsRaised === errorsBefore) {
      const message = `With these values the key ${key} of ${where.origin.entity} is ${shown(filled)}, which is not a valid one.`;
      this.diagnostics.error(this.call, 'wrong-parameter', message, 'parameters');
    }
    return padded;
  }
}
