import { EVENTS } from '#log-records';
import { CONNECTION, type Effect } from '#racf';
import { commands, COMMANDS, onEffect, type Rule } from './rule';

const SIGN_ON = [EVENTS.JOBINIT];
const QUALIFIER = { started: 0, password: 1, revoked: 7, unknown: 9, verified: 12, phrase: 36 };
/** RACF's, and then the privileges of an ACF2 logonid. */
const ATTRIBUTES = 'SPECIAL OPERATIONS AUDITOR ROAUDIT SECURITY ACCOUNT AUDIT NON-CNCL READALL MAINT'.split(
  ' ',
);

/** The name of the system authority that an effect concerns, if it does. */
function systemAuthority({ class: className, field, of }: Effect): string | undefined {
  if (className !== 'USER') return undefined;
  if (field === 'CLAUTH') return `CLAUTH(${of ?? ''})`;
  return of === undefined && ATTRIBUTES.includes(field) ? field : undefined;
}

function isGroupAuthority({ class: className, field, of }: Effect): boolean {
  return className === 'USER' && of !== undefined && ATTRIBUTES.includes(field);
}

export const USER_RULES: readonly Rule[] = [
  {
    id: '1101',
    title: 'Logon by unknown user',
    events: SIGN_ON,
    find: ({ qualifier, user, job = '?' }) =>
      qualifier === QUALIFIER.unknown && { text: `Logon by unknown user ${user} job ${job}` },
  },
  {
    id: '1102',
    title: 'Logon with emergency user id',
    names: { of: 'users', most: 10 },
    events: SIGN_ON,
    find: ({ qualifier, user }, { named }) =>
      qualifier === QUALIFIER.started && named(user) && { text: `Emergency user ${user} logged on` },
  },
  {
    id: '1104',
    title: 'Highly authorized user revoked for password',
    events: SIGN_ON,
    find: ({ qualifier, user }, { environment }) => {
      const { special, operations, auditor, roaudit } =
        (qualifier === QUALIFIER.revoked ? environment.idNamed(user) : undefined) ?? {};
      return (
        [special, operations, auditor, roaudit].includes(true) && {
          text: `Highly authorized user ${user} revoked for password violations`,
        }
      );
    },
  },
  {
    id: '1105',
    title: 'System authority granted',
    events: commands('ADDUSER', 'ALTUSER'),
    find: onEffect((effect, actor) => {
      const authority = effect.to === undefined ? undefined : systemAuthority(effect);
      return authority !== undefined && `System authority ${authority} granted to ${effect.name} by ${actor}`;
    }),
  },
  {
    id: '1106',
    title: 'System authority removed',
    events: commands('ALTUSER'),
    find: onEffect((effect, actor) => {
      const authority = effect.to === undefined ? systemAuthority(effect) : undefined;
      return (
        authority !== undefined && `System authority ${authority} removed from ${effect.name} by ${actor}`
      );
    }),
  },
  {
    id: '1107',
    title: 'Group authority granted',
    events: commands('CONNECT'),
    find: onEffect(
      (effect) =>
        isGroupAuthority(effect) &&
        effect.to !== undefined &&
        `Group authority ${effect.field} granted to ${effect.name} in ${effect.of ?? ''}`,
    ),
  },
  {
    id: '1108',
    title: 'Group authority removed',
    events: commands('CONNECT', 'REMOVE'),
    find: onEffect(
      (effect) =>
        isGroupAuthority(effect) &&
        effect.to === undefined &&
        `Group authority ${effect.field} removed from ${effect.name} in ${effect.of ?? ''}`,
    ),
  },
  {
    id: '1109',
    title: 'SPECIAL used by non-SPECIAL user',
    events: COMMANDS,
    find: ({ service, action, authority, outcome, user }, { environment }) => {
      // The security service takes the authority from the profile, so only a recovery from the host goes beyond it.
      const beyond =
        service === 'security'
          ? action === 'recover'
          : authority === 'SPECIAL' && outcome !== 'violation' && environment.idNamed(user)?.special !== true;
      return beyond && { text: `non-SPECIAL user ${user} issued SPECIAL command ${action.toUpperCase()}` };
    },
  },
  {
    id: '1111',
    title: 'Invalid password limit exceeded',
    limit: 5,
    events: SIGN_ON,
    find: ({ qualifier, user }) =>
      (qualifier === QUALIFIER.password || qualifier === QUALIFIER.phrase) && {
        key: user,
        text: `Invalid password attempts exceed limit for ${user}`,
      },
  },
  {
    id: '1114',
    title: 'Connect authority CREATE or more',
    events: commands('CONNECT', 'ADDUSER', 'ALTUSER'),
    find: onEffect(
      ({ field, to = 'USE', name, of = '' }) =>
        field === CONNECTION && to !== 'USE' && `Connect authority ${to} set for ${name} in ${of}`,
    ),
  },
  {
    id: '1115',
    title: 'Too many violations',
    limit: 10,
    events: [EVENTS.ACCESS],
    find: ({ outcome, user }) =>
      outcome === 'violation' && { key: user, text: ['', ` violations recorded for user ${user}`] },
  },
  {
    id: '1119',
    title: 'Non-expiring password enabled',
    events: commands('PASSWORD'),
    find: onEffect(
      ({ field, to, name }, actor) =>
        field === 'NOINTERVAL' &&
        to !== undefined &&
        `User ${actor} assigned non-expiring password for ${name}`,
    ),
  },
  {
    id: '1120',
    title: 'Major administrative activity',
    limit: 100,
    events: COMMANDS,
    find: ({ user }) => ({ key: user, text: ['', ` commands recorded for user ${user}`] }),
  },
  {
    id: '1121',
    title: 'Protected status removed',
    events: commands('ALTUSER', 'PASSWORD'),
    find: onEffect(
      ({ field, to, name }, actor) =>
        field === 'PROTECTED' && to === undefined && `User ${actor} removed protected status from ${name}`,
    ),
  },
  {
    id: '1122',
    title: 'Logon with sensitive user id',
    names: { of: 'users' },
    events: SIGN_ON,
    find: ({ qualifier, user }, { named }) =>
      (qualifier === QUALIFIER.started || qualifier === QUALIFIER.verified) &&
      named(user) && { text: `Sensitive user ${user} logged on` },
  },
  {
    id: '1701',
    title: 'Connect to an important group',
    names: { of: 'groups' },
    events: commands('CONNECT'),
    find: onEffect(
      ({ field, from, name, of = '' }, actor, { named }) =>
        field === CONNECTION &&
        from === undefined &&
        named(of) &&
        `${actor} issued connect to important group ${of} for ${name}`,
    ),
  },
];
