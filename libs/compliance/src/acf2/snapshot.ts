import {
  barOf,
  DATA_SETS,
  historyLength,
  listOf,
  maxDays,
  numberOf,
  textOf,
  typeOfClass,
  uidOf,
  type Acf2Database,
  type Logonid,
} from '#acf2';
import { ConversionError, Survey, type Holding } from '#acf2-convert';
import type { Label } from '#carla';
import { DATASET, daysBetween } from '#racf';
import { qualifiersOf } from '../overlap';
import { NOT_CLASSIFIED, type Sensitivities, type Snapshot, type Subject, type Target } from '../product';
import { ACF2, LOGONID_FLAGS } from './vocabulary';

const OF_OPTS = ['MODE', 'MODE_NORULE', 'MODE_NOMODE', 'SAF'];
const NO_DATE = 'The listing of the logonid gave no date of last use.';

/** With `studied`, an option record that no deck has given is unknown, and not taken to hold its defaults. */
export function acf2Target(db: Acf2Database, studied = false): Target {
  return { vocabulary: ACF2, snapshot: (sensitivities) => snapshotOf(db, studied, sensitivities) };
}

function snapshotOf(db: Acf2Database, studied: boolean, { labels, classified }: Sensitivities): Snapshot {
  const missing = (id: string): string | undefined =>
    studied && (db.get('active', id)?.supplied ?? !db.get('active', id))
      ? `No ${id} record is in force in this realm: insert the site's, and REFRESH it.`
      : undefined;
  const logonids = new Map(
    [...db.all('user')]
      .sort(([left], [right]) => (left < right ? -1 : 1))
      .map(([id, each]) => [id, logonidOf(db, each, missing('PSWD'))]),
  );
  const survey = labels.length > 0 ? new Survey(db) : undefined;
  const surveyed = survey
    ? [...new Map(labels.map((label) => [keyOf(label), label])).values()].map((label) =>
        subjectsOf(db, survey, label),
      )
    : [];
  const unclassified = classified ? [] : [{ key: 'CLASSIFY', record: {}, unknown: () => NOT_CLASSIFIED }];
  const byType = new Map<string, readonly Subject[]>([
    ['SYSTEM', [systemOf(db, missing('OPTS'), missing('PSWD'))]],
    ['ACF2_LID', [...logonids.values()]],
    ['SENSITIVE', [...unclassified, ...surveyed.map(({ sensitive }) => sensitive)]],
    ['ACF2_ACCESS', [...unclassified, ...surveyed.flatMap(({ access }) => access)]],
  ]);
  return {
    subjects: (type) => byType.get(type) ?? [],
    idNamed: (id) => logonids.get(id),
    notes: ['OPTS', 'PSWD'].flatMap((id) => missing(id) ?? []),
  };
}

function systemOf(db: Acf2Database, noOptions: string | undefined, noPasswords: string | undefined): Subject {
  const passwords = db.option('PSWD');
  const [MODE = 'ABORT', ...others] = listOf(db.option('OPTS'), 'MODE');
  const [MODE_NORULE, MODE_NOMODE] = [0, 1].map((at) => (MODE === 'RULE' ? (others[at] ?? 'ABORT') : MODE));
  return {
    key: 'GSO',
    record: {
      ...{ MODE, MODE_NORULE, MODE_NOMODE, SAF: db.option('OPTS').SAF === true },
      // Zero is no limit, which no test of "at most" may pass.
      ...Object.fromEntries(
        ['MINPSWD', 'PASSLMT', 'PSWDMAX', 'PSWDMIN'].map((name) => [
          name,
          numberOf(passwords, name) || undefined,
        ]),
      ),
      ...{
        PSWDALPH: passwords.PSWDALPH === true,
        PSWDNMIC: passwords.PSWDNMIC === true,
        PSWDHIST: historyLength(passwords),
      },
    },
    unknown: (field) => (OF_OPTS.includes(field) ? noOptions : noPasswords),
  };
}

function logonidOf(db: Acf2Database, logonid: Logonid, noPasswords: string | undefined): Subject {
  const { id, fields, created } = logonid;
  const used = textOf(fields, 'ACC-DATE');
  const listed = fields['CRE-TOD'] !== undefined || fields['UPD-TOD'] !== undefined;
  const ownLimit = numberOf(fields, 'MAXDAYS') > 0 || fields.LIDZMAX === true;
  return {
    key: `LID ${id}`,
    record: {
      ...{
        LID: id,
        NAME: textOf(fields, 'NAME'),
        UID: uidOf(db, logonid),
        SCPLIST: textOf(fields, 'SCPLIST'),
      },
      ...Object.fromEntries(LOGONID_FLAGS.map((name) => [name.replace('-', ''), fields[name] === true])),
      USABLE: barOf(fields, db.today) === undefined,
      MAXDAYS_EFFECTIVE: maxDays(db, fields) || undefined,
      IDLE_DAYS: daysBetween(used ?? created, db.today),
    },
    unknown(field) {
      if (field === 'IDLE_DAYS') return used === undefined && listed ? NO_DATE : undefined;
      return field === 'MAXDAYS_EFFECTIVE' && !ownLimit ? noPasswords : undefined;
    },
  };
}

function keyOf({ className, pattern, label }: Label): string {
  return `${className} ${pattern} as ${label}`;
}

/** What anyone has on a label's resources, and each logonid that has anything. */
function subjectsOf(
  db: Acf2Database,
  survey: Survey,
  label: Label,
): { sensitive: Subject; access: Subject[] } {
  const { className: CLASS, pattern: RESOURCE, label: SENSTYPE } = label;
  const key = keyOf(label);
  const common = (holding?: Holding): object => ({
    CLASS,
    RESOURCE,
    SENSTYPE,
    SAMPLE: holding?.resource,
    THROUGH: holding?.through,
    WHEN: holding?.when,
  });
  try {
    const holdings = survey.holdings(
      CLASS === DATASET ? DATA_SETS : typeOfClass(db, CLASS),
      qualifiersOf(label.mask).join('.'),
    );
    const anyone = holdings.get('*');
    return {
      sensitive: {
        key,
        record: { ...common(anyone), ACCESS: label.access, DEFAULT_ACCESS: anyone?.access ?? 'NONE' },
      },
      access: [...holdings]
        .filter(([id]) => id !== '*')
        .sort(([left], [right]) => (left < right ? -1 : 1))
        .map(([LID, holding]) => ({
          key: `${LID} on ${key}`,
          record: { ...common(holding), LID, ACCESS: holding.access },
        })),
    };
  } catch (error) {
    if (!(error instanceof ConversionError)) throw error;
    const undecided = {
      key,
      record: common(),
      unknown: (field: string) =>
        ['CLASS', 'RESOURCE', 'SENSTYPE'].includes(field) ? undefined : error.message,
    };
    return { sensitive: undecided, access: [undecided] };
  }
}
