import { daysBetween, type Hasher, type Secret } from '#racf';
import { foldName } from '#saf';
import type { Acf2Database } from './database';
import { numberOf, type Fields, type Logonid } from './model';

export const MAX_PASSWORD = 8;
const MAX_PHRASE = 100;

function folds(db: Acf2Database, secret: string): boolean {
  return secret.length <= MAX_PASSWORD && db.option('PSWD').PSWDMIXD !== true;
}

/** How many earlier passwords may not come back, besides the current one. */
export function historyLength(options: Fields): number {
  const extended = options.PSWDXHST === true || options.PSWDXHIST === true;
  const more = extended ? Math.max(numberOf(options, 'PSWXHST#'), numberOf(options, 'PSWDXHIST#')) : 0;
  return options.PSWDHST === true || extended ? Math.max(4, more) : 0;
}

/** Days that a logonid's password lasts: its MAXDAYS, else PSWDMAX. Zero is for ever. */
export function maxDays(db: Acf2Database, fields: Fields): number {
  return (
    numberOf(fields, 'MAXDAYS') || (fields.LIDZMAX === true ? 0 : numberOf(db.option('PSWD'), 'PSWDMAX'))
  );
}

/** Why the options refuse a secret. No answer here quotes it. */
export function ruleProblem(db: Acf2Database, id: string, secret: string): string | undefined {
  const options = db.option('PSWD');
  const phrase = secret.length > MAX_PASSWORD;
  const least = Math.max(
    1,
    numberOf(options, 'MINPSWD'),
    phrase ? numberOf(db.option('PWPHRASE'), 'MINLEN') : 0,
  );
  if (secret.length < least || secret.length > MAX_PHRASE)
    return `it needs ${least} to ${MAX_PHRASE} characters`;
  if (!phrase && /\s/.test(secret)) return 'a password holds no blank';
  if (options.PSWDALPH === true && !/\p{L}/u.test(secret)) return 'it needs a letter';
  if (options.PSWDNMIC === true && !/\d/.test(secret)) return 'it needs a digit';
  return options.PSWDLID === true && foldName(secret).includes(id)
    ? 'it may not hold the logonid'
    : undefined;
}

/** Why users may not give themselves that secret now. */
export function changeProblem(
  db: Acf2Database,
  hasher: Hasher,
  logonid: Logonid,
  secret: string,
): string | undefined {
  const { id, fields, password } = logonid;
  const options = db.option('PSWD');
  const problem = ruleProblem(db, id, secret);
  if (problem !== undefined || !password) return problem;
  const least = numberOf(fields, 'MINDAYS') || numberOf(options, 'PSWDMIN');
  if (daysLeft(db, logonid) !== 0 && daysBetween(password.changed, db.today) < least)
    return `it may be changed only once in ${least} days`;
  // Every hash is tried, so that a hasher which works in batches sees them all at once.
  const earlier = password.history
    .slice(0, historyLength(options))
    .filter((hash) => hasher.matches(hash, folds(db, secret) ? foldName(secret) : secret.normalize()));
  if (isCurrent(hasher, password, secret)) return 'it is the current one';
  return earlier.length > 0 ? 'it has been used before' : undefined;
}

export function isCurrent(hasher: Hasher, current: Secret | undefined, secret: string): boolean {
  return hasher.matches(current?.hash, current?.folded ? foldName(secret) : secret.normalize());
}

export function withSecret(
  db: Acf2Database,
  hasher: Hasher,
  logonid: Logonid,
  secret: string,
  expired: boolean,
): Logonid {
  const { id, password: old } = logonid;
  const folded = folds(db, secret);
  const password = {
    hash: hasher.hash(id, folded ? foldName(secret) : secret.normalize()),
    folded,
    changed: db.today,
    history: (old ? [old.hash, ...old.history] : []).slice(0, historyLength(db.option('PSWD'))),
  };
  return {
    ...logonid,
    password,
    fields: withFields(logonid.fields, { 'PSWD-EXP': expired, 'PSWD-VIO': '' }),
  };
}

/** A field that is turned off, or made empty, goes. */
export function withFields(fields: Fields, changes: Fields): Fields {
  return Object.fromEntries(Object.entries({ ...fields, ...changes }).filter(([, value]) => Boolean(value)));
}

/** Days until the password expires; none are left if it has. Absent when it never will. */
export function daysLeft(db: Acf2Database, { fields, password }: Logonid): number | undefined {
  if (fields['PSWD-EXP'] === true) return 0;
  const most = maxDays(db, fields);
  return password && most > 0 ? Math.max(0, most - daysBetween(password.changed, db.today)) : undefined;
}
