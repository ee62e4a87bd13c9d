import type { PasswordOptions, PasswordRule } from '../model';
import { RULE_KEYWORDS } from '../passwords';
import { invalid, keywords, type Operands } from './operands';

const RULES = [1, 2, 3, 4, 5, 6, 7, 8];
const OPTIONS = keywords(
  `INTERVAL() HISTORY()! REVOKE()! MINCHANGE() WARNING()! MIXEDCASE! SPECIALCHARS! ALGORITHM()! NORULES
  ${RULES.map((number) => `RULE${number}()!`).join(' ')}`,
);
const RULE = keywords(['LENGTH', ...Object.keys(RULE_KEYWORDS)].map((keyword) => `${keyword}()`).join(' '));

/** SETROPTS PASSWORD. ALGORITHM is accepted and changes nothing, since the hash is the service's choice. */
export function passwordOptionsOf(outer: Operands, old: PasswordOptions): PasswordOptions {
  const operands = outer.nested('PASSWORD', OPTIONS);
  if (!operands) return old;
  const number = (
    key: string,
    before: number | undefined,
    minimum: number,
    maximum: number,
  ): number | undefined => operands.or(key, before, () => operands.number(key, minimum, maximum));
  const rules = RULES.flatMap((at) => {
    const kept = operands.flag('NORULES') ? undefined : old.rules[at];
    const rule = operands.or(`RULE${at}`, kept, (key) => ruleOf(operands.nested(key, RULE)));
    return rule ? [[at, rule] as const] : [];
  });
  return {
    interval: number('INTERVAL', old.interval, 1, 254) ?? old.interval,
    history: number('HISTORY', old.history, 1, 32),
    revoke: number('REVOKE', old.revoke, 1, 255),
    minChange: number('MINCHANGE', old.minChange, 0, 254),
    warning: number('WARNING', old.warning, 1, 255),
    mixedCase: operands.flag('MIXEDCASE') ?? old.mixedCase,
    specialChars: operands.flag('SPECIALCHARS') ?? old.specialChars,
    rules: Object.fromEntries(rules),
  };
}

function ruleOf(operands: Operands | undefined): PasswordRule | undefined {
  if (!operands) return undefined;
  const lengths = rangeOf('LENGTH', operands.name('LENGTH') ?? '1:8', 8);
  const max = Math.max(...lengths);
  const taken = new Set<number>();
  const positions = Object.keys(RULE_KEYWORDS)
    .filter((keyword) => operands.flag(keyword))
    .map((keyword) => {
      const places = operands.names(keyword).flatMap((range) => rangeOf(keyword, range, max));
      for (const place of places) {
        if (taken.has(place)) throw invalid(keyword, String(place), 'the position is named twice');
        taken.add(place);
      }
      return [keyword, places] as const;
    });
  return { min: Math.min(...lengths), max, positions: Object.fromEntries(positions) };
}

function rangeOf(what: string, text: string, maximum: number): number[] {
  const [, first = '0', last = first] = /^(\d)(?::(\d))?$/.exec(text) ?? [];
  const [from, to] = [Number(first), Number(last)];
  if (from < 1 || to < from || to > maximum)
    throw invalid(what, text, `it is m or m:n, from 1 to ${maximum}`);
  return Array.from({ length: to - from + 1 }, (_, offset) => from + offset);
}

/** A rule as SETROPTS takes it. */
export function ruleOperands({ min, max, positions }: PasswordRule): string {
  const named = Object.entries(positions).map(([keyword, places]) => ` ${keyword}(${places.join(',')})`);
  return `LENGTH(${min === max ? min : `${min}:${max}`})${named.join('')}`;
}
