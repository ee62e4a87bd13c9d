// The fields of logonids and Infostorage records: how they are given, checked and listed.
import { readDate, TIME_RANGE, WEEKDAYS } from '../calendar';
import type { Acf2Database } from '../database';
import { plain, unquoted, written, type Operand } from '../deck/operands';
import { listOf, type Fields } from '../model';
import { invalid } from './session';

/** By section of a listing. A name that ends in () takes a value. */
export const SECTIONS: Readonly<Record<string, readonly string[]>> = Object.fromEntries(
  Object.entries({
    '': 'NAME() PHONE() UID()',
    'CANCEL/SUSPEND': 'CANCEL SUSPEND MON-LOG MONITOR TRACE TSO-TRC PP-TRC PSWD-EXP CSDATE() CSWHO()',
    PRIVILEGES: `ACCOUNT AUDIT CONSULT LEADER SECURITY NON-CNCL READALL MAINT REFRESH RESTRICT RULEVLD RSRCVLD STC USER
      CICS IMS IDMS TSO JOB JOBFROM MUSASS NO-SMC NO-STORE NO-STATS NO-INH PPGM SUBAUTH TAPE-BLP TAPE-LBL DUMPAUTH LOGSHIFT
      SCPLIST() ACTIVE() EXPIRE() PROGRAM() MUSID()`,
    ACCESS: 'ACC-CNT() ACC-DATE() ACC-SRCE() ACC-TIME()',
    PASSWORD:
      'MAXDAYS() MINDAYS() LIDZMAX LIDZMIN PSWD-DAT() PSWD-INV() PSWD-SRC() PSWD-TIM() PSWD-TOD() PSWD-VIO()',
    TSO: `ACCTPRIV ALLCMDS CONSOLE FSRETAIN INTERCOM JCL LGN-ACCT LGN-MSG LGN-PROC LGN-RCVR LGN-SIZE MAIL MOUNT MSGID NOTICES
      OPERATOR PROMPT RECOVER TSOFSCRN WTP ATTR2() DFT-DEST() DFT-PFX() DFT-SOUT() DFT-SUBC() DFT-SUBH() DFT-SUBM()
      TSOACCT() TSOPROC() TSORBA() TSORGN() TSOSIZE() TSOUNIT()`,
    STATISTICS: 'SEC-VIO() UPD-TOD() CRE-TOD()',
    CICS: 'CICSCL() CICSID() CICSKEY() CICSPRI() IDLE()',
    RESTRICTIONS: `PREFIX() SHIFT() SOURCE() GROUP() ZONE()
      AUTHSUP1 AUTHSUP2 AUTHSUP3 AUTHSUP4 AUTHSUP5 AUTHSUP6 AUTHSUP7 AUTHSUP8`,
  }).map(([section, names]) => [section, names.split(/\s+/)]),
);

export const LOGONID_FIELDS: ReadonlySet<string> = new Set(Object.values(SECTIONS).flat());

/** Those that the FDR record adds, written as in SECTIONS. */
export function siteFields(db: Acf2Database): string[] {
  const fdr = db.option('FDR');
  return [
    ...listOf(fdr, 'FLAGS'),
    ...[...listOf(fdr, 'UID'), ...listOf(fdr, 'FIELDS')].map((field) => `${field.replace(/\/.*/, '')}()`),
  ];
}

export const SECRET_FIELDS = ['PASSWORD', 'PWPHRASE'];

/** NO before a bit field turns it off, unless the name is itself one, as NON-CNCL is. */
export function flagOf(name: string): readonly [name: string, on: boolean] {
  return name.startsWith('NO') && !LOGONID_FIELDS.has(name) ? [name.slice(2), false] : [name, true];
}

const NAME = /^[A-Z0-9@#$]{1,8}$/;
const MASK = /^[A-Z0-9@#$*-]{1,8}$/;
const NUMBER = /^\d{1,3}$/;
const MODE = '(QUIET|LOG|WARN|ABORT)';
const DAY = new RegExp(`^(${WEEKDAYS.join('|')}|\\d{4}-\\d\\d-\\d\\d)$`);

type Form = readonly [pattern: RegExp, expected: string, list?: 'list'];
const A_NUMBER: Form = [NUMBER, 'a number up to 999'];
const A_NAME: Form = [NAME, 'a name of 1 to 8 characters'];
const MASKS: Form = [MASK, 'masks of 1 to 8 characters', 'list'];
const DAYS: Form = [DAY, `${WEEKDAYS.join(', ')} or dates`, 'list'];
const TIMES: Form = [TIME_RANGE, 'ranges such as 0830-1730', 'list'];

/** The fields that decide something, by record and name. The others are kept as given. */
const FORMS: Readonly<Record<string, Readonly<Record<string, Form>>>> = {
  LID: {
    ...{
      MAXDAYS: A_NUMBER,
      MINDAYS: A_NUMBER,
      'PSWD-VIO': A_NUMBER,
      SCPLIST: A_NAME,
      SHIFT: A_NAME,
      GROUP: A_NAME,
    },
    ...{ PREFIX: [MASK, 'a mask of 1 to 8 characters'], SOURCE: [MASK, 'a mask of 1 to 8 characters'] },
    UID: [/^.{1,24}$/, '1 to 24 characters'],
  },
  OPTS: {
    MODE: [
      new RegExp(`^(${MODE}|RULE([ ,]+${MODE}){0,2})$`),
      'QUIET, LOG, WARN, ABORT, or RULE and up to two of them',
    ],
    DATE: [/^(MDY|DMY|YMD)$/, 'MDY, DMY or YMD'],
  },
  PSWD: Object.fromEntries(
    ['MINPSWD', 'PASSLMT', 'PSWDMAX', 'PSWDMIN', 'WRNDAYS', 'PSWXHST#', 'PSWDXHIST#'].map((name) => [
      name,
      A_NUMBER,
    ]),
  ),
  PWPHRASE: { MINLEN: A_NUMBER },
  SAFMAPS: { MAPS: [/^[A-Z0-9@#$]{3}\/[A-Z0-9@#$*-]{1,8}$/, 'pairs such as CKC/TCICSTRN', 'list'] },
  CLASMAP: { RESOURCE: [MASK, 'a class mask'], RSRCTYPE: [/^[A-Z0-9@#$]{3}$/, 'a type of 3 characters'] },
  FDR: {
    UID: [/^[A-Z0-9@#$-]{1,8}\/([1-9]|1\d|2[0-4])$/, 'fields with widths, such as DEPT/3 LID/8', 'list'],
  },
  STC: { LOGONID: A_NAME, STCID: [MASK, 'a mask of 1 to 8 characters'] },
  SECVOLS: { VOLMASK: MASKS },
  RESVOLS: { VOLMASK: MASKS },
  shift: { DAYS, NDAYS: DAYS, TIME: TIMES, NTIME: TIMES },
  role: { INCLUDE: MASKS, EXCLUDE: MASKS },
  scope: { DSN: MASKS, LID: MASKS },
};

/** The fields to which ADD adds, and from which DEL takes. */
const LISTS =
  'MAPS CLASSES VOLMASK VOLS DAYS NDAYS TIME NTIME INCLUDE EXCLUDE DSN LID UID INF TYPES LIBRARY PGM PGMS PGM-MASK INFOLIST DECOMP FLAGS FIELDS'.split(
    ' ',
  );

export function isList(record: string, name: string): boolean {
  const single =
    record === 'FDR'
      ? ['UID']
      : record === 'MAINT'
        ? ['LID', 'LIBRARY']
        : record === 'BACKUP'
          ? ['TIME']
          : [];
  return LISTS.includes(name) && !single.includes(name);
}

/** One field's value as it is stored. Empty takes the field away. */
export function fieldValue(db: Acf2Database, record: string, { name, value = '' }: Operand): string {
  // Blanks count in a UID string, and case in a UNIX path.
  if (name === 'HOME' || name === 'OMVSPGM' || (record === 'segment' && name === 'PROGRAM'))
    return unquoted(value).trim();
  let text = record === 'LID' && name === 'UID' ? unquoted(value).toUpperCase().trimEnd() : plain(value);
  if (text === '' || text === '00/00/00') return '';
  if (text.length > 4000) throw invalid(`${name} is longer than 4,000 characters`);
  if (record === 'LID' && ['ACTIVE', 'EXPIRE', 'ACC-DATE'].includes(name)) return readDate(db, name, text);
  if (record === 'shift') text = text.replace(/\d+\/\d+\/\d+/g, (date) => readDate(db, name, date));
  const [pattern, expected = '', list] = FORMS[record]?.[name] ?? [];
  if (pattern && !(list ? text.split(/[\s,]+/) : [text]).every((each) => pattern.test(each)))
    throw invalid(`${name} takes ${expected}, not "${text}"`);
  return text;
}

export function fieldWords(fields: Fields, names: readonly string[] = Object.keys(fields).sort()): string[] {
  return names.flatMap((name) => {
    const value = fields[name];
    if (value === undefined) return [];
    if (typeof value !== 'string') return value ? name : `NO${name}`;
    return value.startsWith(' ') ? `${name}('${value}')` : written(name, value);
  });
}

const COLUMN = 22;

/** Words in lines of 80 columns, after a title. */
export function wrapped(title: string, words: readonly string[]): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < 79) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push((last === undefined ? ` ${title}` : '').padEnd(COLUMN) + word);
  }
  return lines;
}
