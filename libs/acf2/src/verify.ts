import { verification, type Hasher, type Verification, type VerifyOutcome, type VerifyRequest } from '#racf';
import { foldName } from '#saf';
import type { Acf2Database } from './database';
import { authorize, isOnShift } from './decide';
import { fits } from './masks';
import { numberOf, textOf, type Logonid } from './model';
import { changeProblem, daysLeft, isCurrent, withFields, withSecret } from './passwords';
import { barOf, holdsUnscoped } from './subject';

type Finding = readonly [VerifyOutcome, string?];

/** System entry. It updates the logonid's count of wrong passwords, its last access and its password. */
export function verify(db: Acf2Database, hasher: Hasher, request: VerifyRequest): Verification {
  const found = db.get('user', foldName(request.user));
  const authenticated = isCurrent(hasher, found?.password, request.password);
  const [outcome, detail]: Finding = found
    ? examine(db, hasher, found, authenticated, request)
    : ['unknown-user'];
  const logonid = db.get('user', found?.id ?? '');
  const left = outcome === 'accepted' && logonid ? daysLeft(db, logonid) : undefined;
  return {
    ...verification(outcome, detail),
    user: found?.id,
    authenticated,
    daysLeft: left !== undefined && left <= numberOf(db.option('PSWD'), 'WRNDAYS') ? left : undefined,
  };
}

function examine(
  db: Acf2Database,
  hasher: Hasher,
  logonid: Logonid,
  authenticated: boolean,
  request: VerifyRequest,
): Finding {
  const { id, fields } = logonid;
  const bar = barOf(fields, db.today);
  if (bar !== undefined) return ['revoked', bar];
  if (!authenticated) return countFailure(db, logonid);
  const { newPassword } = request;
  if (newPassword === undefined && daysLeft(db, logonid) === 0) return ['expired'];
  const problem = newPassword === undefined ? undefined : changeProblem(db, hasher, logonid, newPassword);
  if (problem !== undefined) return ['new-password-refused', problem];
  const refusal = circumstances(db, logonid, request);
  if (refusal) return refusal;
  const changed = newPassword === undefined ? logonid : withSecret(db, hasher, logonid, newPassword, false);
  if (changed !== logonid || fields['PSWD-VIO'] || fields['ACC-DATE'] !== db.today)
    db.set('user', id, {
      ...changed,
      fields: withFields(changed.fields, { 'PSWD-VIO': '', 'ACC-DATE': db.today }),
    });
  const watch = ['MON-LOG', 'MONITOR'].find((name) => fields[name] === true);
  return ['accepted', watch && `the logonid has ${watch}`];
}

/** The PASSLMT-th wrong password in a row suspends, but never an administrator, whom anyone could then lock out. */
function countFailure(db: Acf2Database, logonid: Logonid): Finding {
  const { id, fields, password } = logonid;
  const limit = numberOf(db.option('PSWD'), 'PASSLMT');
  if (!password || limit === 0) return ['wrong-password'];
  const count = numberOf(fields, 'PSWD-VIO') + 1;
  const SUSPEND = count >= limit && !(holdsUnscoped(fields, 'SECURITY') && fields.ACCOUNT === true);
  db.set('user', id, { ...logonid, fields: withFields(fields, { 'PSWD-VIO': String(count), SUSPEND }) });
  return [SUSPEND ? 'revoked-now' : 'wrong-password'];
}

function circumstances(
  db: Acf2Database,
  logonid: Logonid,
  { group, terminal, application }: VerifyRequest,
): Finding | undefined {
  const { id, fields } = logonid;
  const only = ['RESTRICT', 'STC'].find((name) => fields[name] === true);
  if (only !== undefined) return ['application', `a logonid with ${only} does not sign on`];
  if (group !== undefined && foldName(group) !== textOf(fields, 'GROUP')) return ['wrong-group'];
  if (!isOnShift(db, logonid)) return ['user-hours'];
  const source = textOf(fields, 'SOURCE');
  if (source !== undefined && (terminal === undefined || !fits(source, foldName(terminal))))
    return ['terminal'];
  // An application that no rule set covers is open, or nobody could sign on to a new system.
  const entry =
    application && authorize(db, { user: id, class: 'APPL', resource: application, access: 'READ' });
  if (entry && entry.saf === 8 && entry.step !== 'no-rule') return ['application'];
  const exit = Object.keys(fields).find((name) => /^AUTHSUP\d$/.test(name));
  return exit === undefined
    ? undefined
    : ['application', `${exit} asks for an AUTHEXIT program, and none can be run`];
}
