import { InvalidArgumentError, Option } from 'commander';
import { wholeNumber } from './common';

const SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

/** Values separated by commas or blanks, in an option that may be repeated. */
export function list(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(/[\s,]+/).filter(Boolean)];
}

export function numbers(value: string, earlier: readonly number[] = []): number[] {
  return [...earlier, wholeNumber(Number.MAX_SAFE_INTEGER)(value)];
}

/** Gives seconds. */
export function duration(text: string): number {
  if (!/^(\d{1,9}[smhdw])+$|^0$/.test(text))
    throw new InvalidArgumentError('It must be such as 30s, 5m, 2h or 1d12h.');
  return [...text.matchAll(/(\d+)([a-z])/g)].reduce(
    (sum, [, count, unit = '']) => sum + Number(count) * (SECONDS[unit] ?? 0),
    0,
  );
}

export function yesOrNo(text: string): boolean {
  if (!/^(y|yes|n|no)$/i.test(text)) throw new InvalidArgumentError('It must be yes or no.');
  return /^y/i.test(text);
}

export function severity(description: string): Option {
  return new Option('--severity <severity>', description).choices([
    'critical',
    'error',
    'warning',
    'notice',
    'info',
  ]);
}
