import { foldName } from '#saf';
import { daysBetween } from './calendar';
import type { Database } from './database';
import type { PasswordOptions, PasswordRule, Secret, User } from './model';

/** How secrets are hashed, which is the caller's choice. */
export interface Hasher {
  hash(user: string, secret: string): string;
  /** Without a hash it fails, and should take as long as with one. */
  matches(hash: string | undefined, secret: string): boolean;
}

export type SecretKind = 'password' | 'phrase';

const MAX_PASSWORD = 8;
const MAX_PHRASE = 100;
const SPECIAL_CHARACTERS = /[.<+|&!*%_>?:=-]/;

export function kindOf(secret: string): SecretKind {
  return secret.length > MAX_PASSWORD ? 'phrase' : 'password';
}

const CONSONANT = /[B-DF-HJ-NP-TV-Z]/;

/** What each keyword of a rule allows at its positions. */
export const RULE_KEYWORDS: Readonly<Record<string, RegExp>> = {
  ALPHA: /[A-Z@#$]/,
  ALPHANUM: /[A-Z0-9@#$]/,
  VOWEL: /[AEIOU]/,
  NOVOWEL: /[B-DF-HJ-NP-TV-Z0-9]/,
  CONSONANT,
  NUMERIC: /\d/,
  NATIONAL: /[@#$]/,
  SPECIAL: /[^A-Za-z0-9]/,
  MIXEDCONSONANT: new RegExp(CONSONANT, 'i'),
  MIXEDVOWEL: /[AEIOU]/i,
  MIXEDNUM: /[A-Za-z0-9@#$]/,
  MIXEDALL: /./,
};

/** The kinds of character that must each occur, as far as the keyword's positions have room. */
const VARIETY: Readonly<Record<string, readonly RegExp[]>> = {
  ALPHANUM: [/[A-Z@#$]/, /\d/],
  MIXEDNUM: [/[A-Z@#$]/, /[a-z]/, /\d/],
  MIXEDALL: [/[A-Z]/, /[a-z]/, /\d/, /[^A-Za-z0-9]/],
};

function follows(password: string, { min, max, positions }: PasswordRule, mixedCase = false): boolean {
  if (password.length < min || password.length > max) return false;
  return Object.entries(positions).every(([keyword, places]) => {
    const characters = places.flatMap((place) => password[place - 1] ?? []);
    const kinds = (VARIETY[keyword] ?? []).filter((kind) => mixedCase || kind.source !== '[a-z]');
    const present = kinds.filter((kind) => characters.some((character) => kind.test(character)));
    return (
      characters.every((character) => RULE_KEYWORDS[keyword]?.test(character)) &&
      present.length >= Math.min(kinds.length, characters.length)
    );
  });
}

/** Why a secret cannot be one of its kind at all. No answer here quotes it. */
export function formProblem(
  options: PasswordOptions,
  user: string,
  kind: SecretKind,
  secret: string,
): string | undefined {
  if (kind === 'password') {
    const allowed = (character: string): boolean =>
      /[A-Za-z0-9@#$]/.test(character) ||
      (options.specialChars === true && SPECIAL_CHARACTERS.test(character));
    if (secret === '' || secret.length > MAX_PASSWORD) return 'a password has 1 to 8 characters';
    if (Array.from(secret).every(allowed)) return undefined;
    return `a password holds only letters, digits, @, # and $${options.specialChars ? ', and . < + | & ! * - % _ > ? : =' : ''}`;
  }
  const letters = secret.match(/\p{L}/gu)?.length ?? 0;
  if (secret.length <= MAX_PASSWORD || secret.length > MAX_PHRASE) return 'a phrase has 9 to 100 characters';
  if (letters < 2 || secret.length - letters < 2) return 'a phrase needs 2 letters and 2 other characters';
  if (/(.)\1\1/su.test(secret)) return 'a phrase may not repeat a character three times running';
  if (secret.includes(user) || secret.includes(user.toLowerCase()))
    return 'a phrase may not hold the user id';
  return undefined;
}

function asStored(options: PasswordOptions, kind: SecretKind, secret: string): string {
  return kind === 'password' && !options.mixedCase ? foldName(secret) : secret.normalize();
}

/** Why a secret that will not have to be changed at once is refused. Passing any one rule is enough. */
export function ruleProblem(
  options: PasswordOptions,
  user: string,
  kind: SecretKind,
  secret: string,
): string | undefined {
  const rules = kind === 'password' ? Object.values(options.rules) : [];
  const stored = asStored(options, kind, secret);
  const breaks = rules.length > 0 && !rules.some((rule) => follows(stored, rule, options.mixedCase));
  return (
    formProblem(options, user, kind, secret) ?? (breaks ? 'it follows none of the password rules' : undefined)
  );
}

/** Why users may not give themselves that secret now. */
export function changeProblem(
  db: Database,
  hasher: Hasher,
  user: User,
  kind: SecretKind,
  secret: string,
): string | undefined {
  const options = db.options.password;
  const current = user[kind];
  const problem = ruleProblem(options, user.id, kind, secret);
  if (problem !== undefined || !current) return problem;
  if (!current.expired && daysBetween(current.changed, db.today) < (options.minChange ?? 0))
    return `it may be changed only once in ${options.minChange ?? 0} days`;
  const stored = asStored(options, kind, secret);
  // Every hash is tried, so that a hasher which works in batches sees them all at once.
  const earlier = current.history
    .slice(0, options.history ?? 0)
    .filter((hash) => hasher.matches(hash, stored));
  if (isCurrent(hasher, user, secret)) return 'it is the current one';
  return earlier.length > 0 ? 'it has been used before' : undefined;
}

export function isCurrent(hasher: Hasher, user: User | undefined, secret: string): boolean {
  const current = user?.[kindOf(secret)];
  return hasher.matches(current?.hash, current?.folded ? foldName(secret) : secret.normalize());
}

export function withSecret(
  db: Database,
  hasher: Hasher,
  user: User,
  kind: SecretKind,
  secret: string,
  expired: boolean,
): User {
  const options = db.options.password;
  const old = user[kind];
  const made: Secret = {
    hash: hasher.hash(user.id, asStored(options, kind, secret)),
    folded: kind === 'password' && !options.mixedCase,
    changed: db.today,
    expired,
    history: (old ? [old.hash, ...old.history] : []).slice(0, options.history ?? 0),
  };
  return { ...user, [kind]: made, protected: false, failures: 0 };
}

/** Days until a secret expires; none are left if it has. Absent when it never will. */
export function daysLeft(db: Database, user: User, secret: Secret): number | undefined {
  if (secret.expired) return 0;
  if (user.interval === undefined) return undefined;
  const interval = Math.min(user.interval, db.options.password.interval);
  return Math.max(0, interval - daysBetween(secret.changed, db.today));
}
