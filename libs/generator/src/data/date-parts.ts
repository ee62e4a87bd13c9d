import { field, group, type DataItem } from '#cobol';
import type { Options } from '../program/options';

/** Each date format as its parts: JJ day, MM month, SS century, AA year, and a separator. */
const PATTERNS: Readonly<Record<string, readonly string[]>> = {
  I: ['AA', 'MM', 'JJ'],
  D: ['JJ', 'MM', 'AA'],
  E: ['JJ', '/', 'MM', '/', 'AA'],
  C: ['JJ', 'MM', 'SS', 'AA'],
  S: ['SS', 'AA', 'MM', 'JJ'],
  M: ['JJ', '/', 'MM', '/', 'SS', 'AA'],
  G: ['SS', 'AA', '-', 'MM', '-', 'JJ'],
};

export const DATE_LETTERS = Object.keys(PATTERNS);

export function datePattern(format: string, { dateOrder }: Options): readonly string[] {
  const pattern = PATTERNS[format] ?? [];
  if (dateOrder === 'day-first' || pattern[0] !== 'JJ') return pattern;
  return pattern.map((part) => (part === 'JJ' ? 'MM' : part === 'MM' ? 'JJ' : part));
}

const DEEPEST_SPLIT_LEVEL = 47;

/** The sub-fields that BREAKDATE gives a date. */
export function dateParts(
  name: string,
  format: string,
  level: number,
  options: Options,
): DataItem[] | undefined {
  if (level > DEEPEST_SPLIT_LEVEL) return undefined;
  let separators = 0;
  const pattern = datePattern(format, options);
  return pattern.flatMap((part) => {
    // With its century, the year is one number of four digits.
    if (part === 'SS') return [group(level + 1, `${name}-SSX`, [field(level + 2, `${name}-AA`, '9(4)')])];
    if (part === 'AA' && pattern.includes('SS')) return [];
    if (part.length === 2)
      return [group(level + 1, `${name}-${part}X`, [field(level + 2, `${name}-${part}`, '99')])];
    separators += 1;
    return [field(level + 1, `${name}-S${separators}`, 'X')];
  });
}
