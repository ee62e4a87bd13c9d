import { ACCESS_LEVELS, foldName } from '#saf';
import { withRevoked } from '../calendar';
import type { Word } from '../deck/words';
import { DAYS, type Audit, type Hours, type Revocable } from '../model';
import { choose, invalid, keywords, type Operands } from './operands';

const WHEN = keywords('DAYS() TIME()');
const AUDIT = keywords('NONE ALL(?) SUCCESS(?) FAILURES(?)');
const WEEKDAYS = [1, 2, 3, 4, 5];

export function namesOf(words: readonly Word[]): string[] {
  return words.map((word) => foldName(word.text));
}

export function dataOf(operands: Operands, old: string | undefined): string | undefined {
  return operands.or('DATA', old, (key) => operands.text(key, 255));
}

export function uaccOf(operands: Operands): string | undefined {
  return operands.choice('UACC', ACCESS_LEVELS);
}

export function hoursOf(operands: Operands, old: Hours | undefined): Hours | undefined {
  const when = operands.nested('WHEN', WHEN);
  if (!when) return old;
  const named = when.words('DAYS').map((word) => choose(word, [...DAYS, 'WEEKDAYS', 'ANYDAY'], 'DAYS'));
  const days = DAYS.flatMap((day, index) =>
    named.includes(day) || (named.includes('WEEKDAYS') && WEEKDAYS.includes(index)) ? [index] : [],
  );
  const time = when.name('TIME');
  const anytime = time !== undefined && time !== '' && 'ANYTIME'.startsWith(time);
  if (time !== undefined && !anytime && !/^([01]\d|2[0-3])[0-5]\d:(([01]\d|2[0-3])[0-5]\d|2400)$/.test(time))
    throw invalid('TIME', time, 'it is hhmm:hhmm or ANYTIME');
  return {
    days: named.length === 0 ? old?.days : named.includes('ANYDAY') ? undefined : days,
    time: anytime ? undefined : (time ?? old?.time),
  };
}

export function auditOf(operands: Operands, key: string, old: Audit | undefined): Audit | undefined {
  const audit = operands.nested(key, AUDIT);
  if (!audit) return old;
  const level = (kind: string): string | undefined =>
    audit.flag(kind) ? (audit.choice(kind, ['READ', 'UPDATE', 'CONTROL', 'ALTER']) ?? 'READ') : undefined;
  if (audit.flag('NONE')) return {};
  return { success: level('SUCCESS') ?? level('ALL'), failures: level('FAILURES') ?? level('ALL') };
}

/** REVOKE and RESUME act at once or from a date, and their NO forms drop the date. */
export function revocationOf<T extends Revocable>(operands: Operands, old: T, today: string): T {
  const revokeDate = dateOf(operands, 'REVOKE', today);
  const resumeDate = dateOf(operands, 'RESUME', today);
  const now = operands.all.findLast(
    ({ keyword, items }) => /^RE(VOKE|SUME)$/.test(keyword) && !items?.length,
  );
  const record = now ? withRevoked(old, now.key === 'REVOKE', today) : old;
  return {
    ...record,
    revokeDate: revokeDate ?? (operands.flag('REVOKE') === false ? undefined : record.revokeDate),
    resumeDate: resumeDate ?? (operands.flag('RESUME') === false ? undefined : record.resumeDate),
  };
}

function dateOf(operands: Operands, key: string, today: string): string | undefined {
  const text = operands.name(key);
  if (text === undefined) return undefined;
  const [, month = '', day = '', year = ''] = /^(\d\d?)\/(\d\d?)\/(\d\d)$/.exec(text) ?? [];
  const date =
    year === '' ? text : `${year < '71' ? 20 : 19}${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  if (!/^\d{4}-\d\d-\d\d$/.test(date) || new Date(Date.parse(date) || 0).toISOString().slice(0, 10) !== date)
    throw invalid(key, text, 'a date is mm/dd/yy or yyyy-mm-dd');
  if (date <= today) throw invalid(key, text, 'the date must be after today');
  return date;
}
