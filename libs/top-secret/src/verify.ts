import {
  daysBetween,
  verification,
  type Hasher,
  type Verification,
  type VerifyOutcome,
  type VerifyRequest,
} from '#racf';
import { foldName } from '#saf';
import type { Acid, TopSecretDatabase } from './database';
import { authorize } from './decide';

export const MAX_PASSWORD = 8;

function asStored(secret: string): string {
  return secret.length > MAX_PASSWORD ? secret.normalize() : foldName(secret);
}

export function secretProblem(secret: string): string | undefined {
  return secret.length < 4 || secret.length > 100
    ? 'a password has 4 to 8 characters, and a phrase up to 100'
    : undefined;
}

export function withSecret(
  db: TopSecretDatabase,
  hasher: Hasher,
  acid: Acid,
  secret: string,
  expired: boolean,
): Acid {
  const password = { hash: hasher.hash(acid.id, asStored(secret)), changed: db.today, expired, history: [] };
  return { ...acid, password, failures: 0 };
}

/** Signing on. It updates the ACID's count of wrong passwords, and its password. */
export function verify(db: TopSecretDatabase, hasher: Hasher, request: VerifyRequest): Verification {
  const acid = db.get('user', foldName(request.user));
  const authenticated = hasher.matches(acid?.password?.hash, asStored(request.password));
  const [outcome, detail] = acid
    ? examine(db, hasher, acid, authenticated, request)
    : (['unknown-user'] as const);
  return { ...verification(outcome, detail), user: acid?.id, authenticated };
}

function examine(
  db: TopSecretDatabase,
  hasher: Hasher,
  acid: Acid,
  authenticated: boolean,
  { password, newPassword, application }: VerifyRequest,
): readonly [VerifyOutcome, string?] {
  const { password: secret, interval } = acid;
  const { threshold } = db.options;
  if (acid.suspended) return ['revoked', 'the ACID is suspended'];
  if (!authenticated || !secret) {
    if (!secret || !threshold) return ['wrong-password'];
    const failures = (acid.failures ?? 0) + 1;
    // Anyone could otherwise lock the administrators out.
    const suspended = failures > threshold && acid.type !== 'SCA';
    db.setAcid({ ...acid, failures, suspended });
    return [suspended ? 'revoked-now' : 'wrong-password'];
  }
  const expired =
    secret.expired === true || (interval !== undefined && daysBetween(secret.changed, db.today) >= interval);
  if (newPassword === undefined && expired) return ['expired'];
  if (newPassword !== undefined) {
    const problem =
      asStored(newPassword) === asStored(password) ? 'it is the current one' : secretProblem(newPassword);
    if (problem !== undefined) return ['new-password-refused', problem];
  }
  if (
    application &&
    authorize(db, { user: acid.id, class: 'APPL', resource: application, access: 'READ' }).saf === 8
  )
    return ['application'];
  if (newPassword !== undefined) db.setAcid(withSecret(db, hasher, acid, newPassword, false));
  else if (acid.failures) db.setAcid({ ...acid, failures: 0 });
  return ['accepted'];
}
