import type { AuthRequest, Explanation, SecurityProduct } from '#saf';
import type { Acf2Database } from './database';
import { authorize, type Acf2Decision } from './decide';
import { DATA_SETS, setTitle, textOf } from './model';
import { entryText } from './rules/entries';
import { askedBy, MAX_NEXT_KEYS } from './rules/trail';
import { barOf, holdsUnscoped } from './subject';

/** An ACF2 database behind SAF. */
export function acf2Product(db: Acf2Database): SecurityProduct {
  return {
    authorize: (request) => authorize(db, request),
    explain: (request, decision) => explain(db, request, decision as Acf2Decision),
    standing(id) {
      const fields = db.get('user', id)?.fields;
      return (
        fields && {
          revoked: barOf(fields, db.today) !== undefined,
          administrator: holdsUnscoped(fields, 'SECURITY') && fields.ACCOUNT === true,
          auditor: holdsUnscoped(fields, 'AUDIT'),
        }
      );
    },
  };
}

export function explain(db: Acf2Database, request: AuthRequest, decision: Acf2Decision): Explanation {
  const { user, type, name, saf, warning } = decision;
  const asked = askedBy(type, request.access);
  const what = type === DATA_SETS ? `DATA SET ${name}` : `RESOURCE ${name} TYPE ${type}`;
  const message = warning
    ? [`PWF091W ${user} WOULD BE DENIED ${asked} ON ${what}`, textOf(db.option('WARN'), 'MSG') ?? []].flat()
    : [`PWF090E ${user} IS DENIED ${asked} ON ${what}`];
  return {
    resource: name,
    why: whyOf(db, asked, decision),
    message: saf === 8 || warning ? message : undefined,
  };
}

function whyOf(db: Acf2Database, asked: string, decision: Acf2Decision): string {
  const { user, step, mode } = decision;
  const rules = rulesSay(asked, decision);
  switch (step) {
    case 'unknown-user':
      return `There is no logonid ${user}.`;
    case 'revoked':
      return `Logonid ${user} cannot be used: ${barOf(db.get('user', user)?.fields ?? {}, db.today) ?? ''}.`;
    case 'shift':
      return `The started task's logonid ${user} is outside its shift.`;
    case 'class-inactive':
      return 'ACF2 does not answer for this class: OPTS says NOSAF, or a SAFSAFE record lists it.';
    case 'maint':
      return `A MAINT record lets ${user} run this program without any rule.`;
    case 'prefix':
      return `The PREFIX of ${user} owns the data set.`;
    case 'security':
    case 'non-cncl':
    case 'readall':
      return `${rules}, but ${user} has ${step.toUpperCase()}.`;
    case 'mode':
      return `${rules}, but the mode is ${mode ?? ''}.`;
    default:
      return `${rules}.`;
  }
}

function rulesSay(asked: string, { user, type, name, ruling }: Acf2Decision): string {
  if (!ruling) return `No rule set ${type === DATA_SETS ? '' : `of type ${type} `}covers ${name}`;
  const { set, entry, grant, error } = ruling;
  if (error === 'keyexces')
    return `KEYEXCES: more than ${MAX_NEXT_KEYS} NEXTKEYs lead on from ${setTitle(set)}`;
  if (error) return `The NEXTKEY of ${setTitle(set)} leads back to ${entry?.nextKey ?? ''}`;
  if (!entry) return `No entry of ${setTitle(set)} matches this request of ${user}`;
  return `The entry "${entryText(type, entry)}" of ${setTitle(set)} ${grant ? 'allows' : 'prevents'} ${asked}`;
}
