import type { Profile } from '../model';
import { anchorsOf } from '../decide/scope';
import type { Context } from './context';
import { invalid, type Operands } from './operands';
import { segmentsOf } from './segments';
import { auditOf, dataOf, hoursOf, uaccOf } from './values';

export const PROFILE_KEYWORDS = 'UACC() OWNER() DATA()! AUDIT() WARNING! NOTIFY(?)! LEVEL() SECLABEL()!';
export const FROM_KEYWORDS = 'FROM() FCLASS() FGENERIC FVOLUME()';

/** A new profile before its operands: the model's fields if there is one, and the creator on its list. */
export function freshProfile(
  { db, issuer }: Context,
  identity: Pick<Profile, 'class' | 'name' | 'generic' | 'volume' | 'uacc'>,
  model: Profile | undefined,
): Profile {
  const {
    uacc = identity.uacc,
    access = [],
    conditional,
    audit,
    warning,
    notify,
    data,
    appldata,
    level,
  } = model ?? {};
  const creator = db.options.addcreator && issuer.user ? [{ id: issuer.id, level: 'ALTER' }] : [];
  return {
    ...identity,
    ...{ uacc, conditional, audit, warning, notify, data, appldata, level },
    owner: issuer.id,
    created: db.today,
    access: [...creator, ...access.filter(({ id }) => id !== creator[0]?.id)],
  };
}

/** An auditor may set GLOBALAUDIT on any profile, and only an auditor may. Only an owner gives a profile away. */
export function requireAlter(
  context: Context,
  operands: Operands,
  profile: Profile,
  messageId: string,
): void {
  const { issuer } = context;
  const refusal = `${messageId} NOT AUTHORIZED TO`;
  const others = operands.all.filter(({ key }) => !['GLOBALAUDIT', 'GENERIC', 'VOLUME'].includes(key));
  const audits = operands.flag('GLOBALAUDIT') ?? false;
  if (audits)
    context.require(
      issuer.has('auditor', ...anchorsOf(profile)),
      `${refusal} SPECIFY GLOBALAUDIT: IT NEEDS AUDITOR`,
    );
  if (!audits || others.length > 0)
    context.require(issuer.administers(profile), `${refusal} ALTER ${profile.name}`);
  if (operands.flag('OWNER'))
    context.require(issuer.ownsProfile(profile), `${refusal} CHANGE THE OWNER OF ${profile.name}`);
  if (operands.get('SECLABEL')) context.require(issuer.special, `${refusal} SPECIFY SECLABEL`);
}

/** The operands that data set and general resource profiles share. */
export function described(context: Context, operands: Operands, old: Profile): Profile {
  const notify = operands.or('NOTIFY', old.notify, (key) =>
    operands.flag(key) ? (operands.name(key) ?? context.issuer.id) : undefined,
  );
  if (operands.word('NOTIFY') && !context.db.users.has(notify ?? ''))
    throw invalid('NOTIFY', notify ?? '', 'there is no such user');
  if (operands.flag('SECLABEL')) context.say('PWS011I SECURITY LABELS ARE KEPT, BUT NOT ENFORCED', 4);
  return {
    ...old,
    notify,
    owner: context.idOf(operands, 'OWNER') ?? old.owner,
    uacc: uaccOf(operands) ?? old.uacc,
    data: dataOf(operands, old.data),
    appldata: operands.or('APPLDATA', old.appldata, (key) => operands.text(key, 255)),
    audit: auditOf(operands, 'AUDIT', old.audit),
    globalAudit: auditOf(operands, 'GLOBALAUDIT', old.globalAudit),
    warning: operands.flag('WARNING') ?? old.warning,
    erase: operands.flag('ERASE') ?? old.erase,
    unit: operands.name('UNIT') ?? old.unit,
    level: operands.number('LEVEL', 0, 99) ?? old.level,
    seclabel: operands.or('SECLABEL', old.seclabel, (key) => operands.name(key)),
    when: hoursOf(operands, old.when),
    segments: segmentsOf(context, operands, old.segments),
  };
}
