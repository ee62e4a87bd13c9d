import { foldName, type Codes } from '#saf';
import { daysBetween, isRevoked, isWithin, withRevoked } from './calendar';
import type { Database } from './database';
import { authorize } from './decide/authorize';
import { connectionOf, type User } from './model';
import { changeProblem, daysLeft, isCurrent, kindOf, withSecret, type Hasher } from './passwords';

export interface VerifyRequest {
  readonly user: string;
  /** A password, or from 9 characters a phrase. */
  readonly password: string;
  readonly newPassword?: string;
  readonly group?: string;
  readonly terminal?: string;
  readonly application?: string;
}

/** The RACF code, the qualifier of the sign-on event, and what it means. */
const OUTCOMES = {
  accepted: [0, 0, 'Signed on'],
  'unknown-user': [0x04, 9, 'Unknown user'],
  'wrong-password': [0x08, 1, 'Wrong password'],
  'wrong-phrase': [0x08, 36, 'Wrong phrase'],
  'revoked-now': [0x08, 7, 'Revoked after too many wrong passwords'],
  expired: [0x0c, 25, 'The password has expired'],
  'new-password-refused': [0x10, 26, 'The new password is refused'],
  'wrong-group': [0x14, 2, 'The user is not connected to that group'],
  revoked: [0x1c, 6, 'The user is revoked'],
  inactive: [0x1c, 35, 'The user is revoked, having been inactive for too long'],
  'connection-revoked': [0x24, 28, "The user's connection to the group is revoked"],
  'user-hours': [0x30, 4, 'The user may not sign on at this day or hour'],
  'terminal-hours': [0x30, 4, 'The terminal may not be used at this day or hour'],
  terminal: [0x30, 4, 'The user may not use this terminal'],
  application: [0x34, 5, 'The user may not use this application'],
} as const;

export type VerifyOutcome = keyof typeof OUTCOMES;

export interface Verification extends Codes {
  readonly outcome: VerifyOutcome;
  readonly qualifier: number;
  readonly description: string;
  /** Absent when unknown, since such a name is often a password typed in the wrong field. */
  readonly user?: string;
  readonly group?: string;
  /** The password was right, so whoever typed it may be told the true reason. */
  readonly authenticated: boolean;
  /** Within the days of notice before the password expires. */
  readonly daysLeft?: number;
}

type Finding = readonly [VerifyOutcome, string?];

/** An outcome with its codes, which the other products give to SAF's callers too. */
export function verification(
  outcome: VerifyOutcome,
  detail?: string,
): Omit<Verification, 'user' | 'group' | 'authenticated' | 'daysLeft'> {
  const [code, qualifier, text] = OUTCOMES[outcome];
  return {
    saf: code === 0 ? 0 : 8,
    code,
    reason: outcome === 'user-hours' ? 4 : outcome === 'terminal-hours' ? 8 : 0,
    outcome,
    qualifier,
    description: detail === undefined ? text : `${text}: ${detail}`,
  };
}

/** RACROUTE REQUEST=VERIFY. It updates the user's failure count, last access and password. */
export function verify(db: Database, hasher: Hasher, request: VerifyRequest): Verification {
  const found = db.users.get(foldName(request.user));
  const authenticated = isCurrent(hasher, found, request.password);
  const group = request.group === undefined ? found?.defaultGroup : foldName(request.group);
  const [outcome, detail]: Finding = found
    ? examine(db, hasher, found, group, authenticated, request)
    : ['unknown-user'];
  const user = db.users.get(found?.id ?? '');
  const secret = user?.[kindOf(request.password)];
  const left = outcome === 'accepted' && secret ? daysLeft(db, user, secret) : undefined;
  return {
    ...verification(outcome, detail),
    user: user?.id,
    group,
    authenticated,
    daysLeft: left !== undefined && left <= (db.options.password.warning ?? 0) ? left : undefined,
  };
}

function examine(
  db: Database,
  hasher: Hasher,
  user: User,
  group: string | undefined,
  authenticated: boolean,
  request: VerifyRequest,
): Finding {
  const { inactive } = db.options;
  if (isRevoked(user, db.now)) return ['revoked'];
  const used = [user.lastAccess ?? user.created, user.resumeDate ?? '']
    .filter((day) => day <= db.today)
    .sort();
  if (
    !user.protected &&
    inactive !== undefined &&
    daysBetween(used.at(-1) ?? db.today, db.today) > inactive
  ) {
    db.setUser(withRevoked(user, true, db.today));
    return ['inactive'];
  }
  const kind = kindOf(request.password);
  const secret = user[kind];
  if (!authenticated || !secret)
    return countFailure(db, user, kind === 'phrase' ? 'wrong-phrase' : 'wrong-password');

  const { newPassword } = request;
  if (newPassword === undefined && daysLeft(db, user, secret) === 0) return ['expired'];
  if (newPassword !== undefined) {
    const problem = changeProblem(db, hasher, user, kind, newPassword);
    if (problem !== undefined) return ['new-password-refused', problem];
  }
  const refusal = circumstances(db, user, group, request);
  if (refusal) return [refusal];
  const changed = newPassword === undefined ? user : withSecret(db, hasher, user, kind, newPassword, false);
  if (changed !== user || user.failures || user.lastAccess !== db.today)
    db.setUser({ ...changed, failures: 0, lastAccess: db.today });
  return ['accepted'];
}

/** REVOKE(n) tolerates n. RACF asks the operator before revoking a SPECIAL user; here there is none to say yes. */
function countFailure(db: Database, user: User, outcome: VerifyOutcome): Finding {
  const { revoke } = db.options.password;
  if (user.protected || revoke === undefined) return [outcome];
  const counted = { ...user, failures: (user.failures ?? 0) + 1 };
  const over = counted.failures > revoke;
  db.setUser(over && !user.special ? withRevoked(counted, true, db.today) : counted);
  if (!over) return [outcome];
  return user.special
    ? [outcome, `ICH301I MAXIMUM PASSWORD ATTEMPTS BY SPECIAL USER ${user.id}`]
    : ['revoked-now'];
}

function circumstances(
  db: Database,
  user: User,
  group: string | undefined,
  { terminal, application }: VerifyRequest,
): VerifyOutcome | undefined {
  const connection = connectionOf(user, group);
  if (!connection) return 'wrong-group';
  if (isRevoked(connection, db.now)) return 'connection-revoked';
  if (!isWithin(user.when, db.now())) return 'user-hours';
  const asking = { user: user.id, group, access: 'READ' } as const;
  if (terminal !== undefined) {
    const { saf, step, selected } = authorize(db, { ...asking, class: 'TERMINAL', resource: terminal });
    const universal = step === 'uacc' || step === 'no-profile';
    if (saf === 8 || (step === 'no-profile' && db.options.terminal === 'NONE')) return 'terminal';
    if (universal && db.groups.get(connection.group)?.noTermuacc) return 'terminal';
    if (!isWithin(selected?.when, db.now())) return 'terminal-hours';
  }
  if (
    application !== undefined &&
    authorize(db, { ...asking, class: 'APPL', resource: application }).saf === 8
  )
    return 'application';
  return undefined;
}
