import {
  barOf,
  DATA_SETS,
  daysAfter,
  listOf,
  LOGONID_FIELDS,
  maxDays,
  textOf,
  WEEKDAYS,
  type Acf2Database,
  type Fields,
  type Subject,
} from '#acf2';
import { DAYS, operand, ROOT_GROUP } from '#racf';
import type { Finding } from '#saf';
import type { Population } from '../population';
import { command, commandsFor, textOperand } from './commands';
import type { Groups } from './groups';

type Report = (code: string, message: string) => void;

/** The fields of a logonid that have no place in a user, and decide something. */
const LOST: Readonly<Record<string, string>> = {
  MAINT: 'its programs are checked like any other',
  LEADER: 'give it READ on IRR.PASSWORD.RESET if it resets passwords',
  'TAPE-LBL': 'RACF has only ICHBLP, which allows more',
  SOURCE: 'protect the terminals in class TERMINAL',
  MINDAYS: 'RACF has one MINCHANGE for all',
  ...Object.fromEntries(
    Array.from({ length: 8 }, (_, at) => [`AUTHSUP${at + 1}`, 'RACF needs an exit for it']),
  ),
};
const CONVERTED =
  `NAME PHONE UID CANCEL SUSPEND ACTIVE EXPIRE ACCOUNT AUDIT CONSULT SECURITY NON-CNCL READALL RESTRICT STC RULEVLD
  RSRCVLD SCPLIST TAPE-BLP MAXDAYS LIDZMAX PREFIX SHIFT TRACE MON-LOG MONITOR TSOACCT TSOPROC ACC-DATE PSWD-EXP`.split(
    /\s+/,
  );

export interface UserWriting {
  readonly db: Acf2Database;
  readonly people: Population;
  readonly groups: Groups;
  readonly findings: Finding[];
  readonly applications: readonly string[];
  /** Without it, users are PROTECTED until they are given a password. */
  readonly newPassword?: () => string;
}

export function groupCommands({ groups: { all, top } }: UserWriting): string[] {
  return [
    ...(top === ROOT_GROUP
      ? []
      : [command('ADDGROUP', top, `SUPGROUP(${ROOT_GROUP})`, `OWNER(${ROOT_GROUP})`)]),
    ...all.map(({ name, data }) =>
      command('ADDGROUP', name, `SUPGROUP(${top})`, `OWNER(${top})`, textOperand('DATA', data, 255)),
    ),
  ];
}

export function connectCommands({ groups, people }: UserWriting): string[] {
  return groups.all.flatMap(({ name, members, until }) => {
    const ids = members === 0n ? [] : [...people.ids(members)].filter((id) => groups.defaultOf(id) !== name);
    return commandsFor(['CONNECT'], '', ids, [
      `GROUP(${name})`,
      `OWNER(${name})`,
      until && `REVOKE(${dateText(daysAfter(until, 1))})`,
    ]);
  });
}

/** mm/dd/yy, which reaches 2070. */
function dateText(day: string): string {
  return day < '2071' ? `${day.slice(5, 7)}/${day.slice(8)}/${day.slice(2, 4)}` : '12/31/70';
}

export function userCommands(writing: UserWriting): string[] {
  const { db, people, findings, applications } = writing;
  const lost = new Map<string, Subject[]>();
  const commands = people.all.flatMap((subject) => {
    for (const name of Object.keys(subject.fields)) {
      const known =
        LOGONID_FIELDS.has(name) || LOGONID_FIELDS.has(`${name}()`) || subject.fields[name] === true;
      if (known && !CONVERTED.includes(name) && !applications.includes(name))
        (lost.get(name) ?? lost.set(name, []).get(name))?.push(subject);
    }
    const { place } = db.get('user', subject.id) ?? {};
    return commandsOf(writing, subject, (code, message) =>
      findings.push({ ...place, code, message: `${subject.id}: ${message}.` }),
    );
  });
  for (const [name, subjects] of lost) {
    const ids = subjects.slice(0, 20).map(({ id }) => id);
    const who = `${ids.join(' ')}${subjects.length > ids.length ? ` and ${subjects.length - ids.length} more` : ''}`;
    if (name in LOST)
      findings.push({
        ...db.get('user', ids[0] ?? '')?.place,
        code: 'field',
        message: `${name} has no equivalent: ${LOST[name] ?? ''}. It is set for ${who}.`,
      });
  }
  const others = [...lost.keys()].filter((name) => !(name in LOST)).sort();
  if (others.length > 0)
    findings.push({ code: 'field', message: `These fields of logonids are left out: ${others.join(', ')}.` });
  return commands;
}

function commandsOf(writing: UserWriting, subject: Subject, report: Report): string[] {
  const { db, groups, newPassword } = writing;
  const { id, fields, uid } = subject;
  const group = groups.defaultOf(id);
  const signsOn = fields.RESTRICT !== true && fields.STC !== true;
  const data = ['PHONE', 'ACC-DATE'].flatMap((name) => operand(name, textOf(fields, name)) ?? []);
  const tso = [
    textOperand('ACCTNUM', textOf(fields, 'TSOACCT'), 39),
    textOperand('PROC', textOf(fields, 'TSOPROC'), 8),
  ].filter(Boolean);
  const { own, connects } = attributesOf(writing, subject, report);
  const hours = hoursOf(db, fields, report);
  const [active = '', expire = ''] = [textOf(fields, 'ACTIVE'), textOf(fields, 'EXPIRE')];
  const ended = barOf({ ...fields, ACTIVE: '' }, db.today) !== undefined || hours === 'never';
  const waits = !ended && active > db.today;
  const watched = ['TRACE', 'MON-LOG', 'MONITOR'].some((name) => fields[name] === true);
  const days = maxDays(db, fields);
  return [
    command(
      ...[
        'ADDUSER',
        id,
        `DFLTGRP(${group})`,
        `OWNER(${group})`,
        textOperand('NAME', textOf(fields, 'NAME'), 20),
      ],
      ...[
        signsOn && newPassword ? `PASSWORD(${newPassword()})` : 'NOPASSWORD',
        ...own,
        hours !== 'never' && hours,
      ],
      ...[
        tso.length > 0 && `TSO(${tso.join(' ')})`,
        textOperand('DATA', [`UID(${uid})`, ...data].join(' '), 255),
      ],
    ),
    ...(ended || waits || watched
      ? [command('ALTUSER', id, (ended || waits) && 'REVOKE', watched && 'UAUDIT')]
      : []),
    ...(waits ? [command('ALTUSER', id, `RESUME(${dateText(active)})`)] : []),
    ...(!ended && expire ? [command('ALTUSER', id, `REVOKE(${dateText(expire)})`)] : []),
    ...(signsOn && days !== maxDays(db, {})
      ? [
          command(
            'PASSWORD',
            `USER(${id})`,
            days > 0 ? `INTERVAL(${Math.min(days, longestInterval(db))})` : 'NOINTERVAL',
          ),
        ]
      : []),
    ...connects,
  ];
}

/** The system's interval is a ceiling in RACF, and only a default in ACF2. */
export function longestInterval(db: Acf2Database): number {
  return Math.min(maxDays(db, {}) || 254, 254);
}

/** SPECIAL passes PROTECTALL, so only a logonid that no data set rule stops gets it. Others get it for a group. */
function attributesOf(
  { people, groups }: UserWriting,
  { id, fields }: Subject,
  report: Report,
): { own: string[]; connects: string[] } {
  const scoped = fields.SCPLIST !== undefined;
  const operations = (people.unbounded(DATA_SETS) & people.named([id])) !== 0n;
  const administers = fields.ACCOUNT === true || fields.SECURITY === true;
  const special = administers && operations && !scoped;
  const group = scoped ? groups.defaultOf(id) : groups.top;
  const inGroup = [
    administers && !special && 'SPECIAL',
    (fields.CONSULT === true || (scoped && fields.AUDIT === true)) && 'AUDITOR',
  ].filter(Boolean);
  if (inGroup.length > 0)
    report(
      scoped ? 'scope' : 'privilege',
      `its privileges become group-${inGroup.join(' and group-')} in ${group}, ${scoped ? 'whose bounds are not those of its scope record' : 'which is above all that is converted'}`,
    );
  if (special && !(fields.ACCOUNT === true && fields.SECURITY === true))
    report('privilege', 'SPECIAL administers both users and profiles, which it did not');
  if (/\*|-$/.test(textOf(fields, 'PREFIX') ?? ''))
    report('prefix', 'its masked PREFIX holds only for the qualifiers that get profiles');
  const own = [
    special && 'SPECIAL',
    operations && 'OPERATIONS',
    fields.AUDIT === true && !scoped && 'AUDITOR',
    fields.ACCOUNT === true && !special && 'CLAUTH(USER)',
  ];
  return {
    own: own.filter((word) => word !== false),
    connects:
      inGroup.length > 0 ? [command('CONNECT', id, `GROUP(${group})`, `OWNER(${group})`, ...inGroup)] : [],
  };
}

/** RACF has one range of hours and no dates. The first range is kept, and exceptions are not. */
function hoursOf(db: Acf2Database, fields: Fields, report: Report): string | undefined {
  const name = textOf(fields, 'SHIFT');
  if (name === undefined) return undefined;
  const shift = db.get('shift', name)?.fields;
  const [given, barred, times] = [listOf(shift, 'DAYS'), listOf(shift, 'NDAYS'), listOf(shift, 'TIME')];
  const days = DAYS.filter(
    (_, at) =>
      (given.length === 0 || given.includes(WEEKDAYS[at] ?? '')) && !barred.includes(WEEKDAYS[at] ?? ''),
  );
  if (!shift || days.length === 0) {
    report(
      'shift',
      `its shift ${name} ${shift ? 'has no weekday' : 'is not in the input'}, so the user is revoked`,
    );
    return 'never';
  }
  if (times.length > 1 || shift.NTIME !== undefined || [...given, ...barred].some((day) => day.length > 2))
    report(
      'shift',
      `of its shift ${name}, only the weekdays and the first range of hours are kept; dates and NTIME are left out`,
    );
  const weekdays = days.join() === DAYS.slice(1, 6).join();
  const time = times[0]?.replace('-', ':').replace(':2400', ':2359') ?? 'ANYTIME';
  return `WHEN(DAYS(${weekdays ? 'WEEKDAYS' : days.length === 7 ? 'ANYDAY' : days.join(' ')}) TIME(${time}))`;
}
