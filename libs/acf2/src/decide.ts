import { DATASET, firstQualifier } from '#racf';
import { foldName, type AccessLevel, type AuthRequest, type Decision } from '#saf';
import { isInShift } from './calendar';
import type { Acf2Database } from './database';
import { fits } from './masks';
import { DATA_SETS, listOf, textOf, type Logonid, type Mode } from './model';
import { checkedLibrary, checkedName, modeFor, typeOfClass } from './options';
import { wholeMask } from './rules/entries';
import { Trail, type Circumstances, type Ruling } from './rules/trail';
import { barOf, isInScope, ownsPrefix, subjectOf, type Subject } from './subject';

export type Step =
  | 'unknown-user'
  | 'revoked'
  | 'shift'
  | 'class-inactive'
  | 'maint'
  | 'prefix'
  | 'rule'
  | 'no-entry'
  | 'no-rule'
  | 'keyexces'
  | 'nextkey-loop'
  | 'security'
  | 'non-cncl'
  | 'readall'
  | 'mode';

export interface Verdict {
  readonly step: Step;
  readonly allowed: boolean;
  readonly logged: boolean;
  readonly ruling?: Ruling;
  readonly mode?: Mode;
}

export interface Acf2Decision extends Decision {
  readonly step: Step;
  /** The resource type, and the name as it was checked. */
  readonly type: string;
  readonly name: string;
  readonly ruling?: Ruling;
  readonly mode?: Mode;
}

/** A name of one type, with the rules that bear on it. */
export interface Target {
  readonly type: string;
  readonly name: string;
  readonly trail: Trail | undefined;
}

export function targetOf(db: Acf2Database, type: string, name: string): Target {
  return { type, name, trail: Trail.of(db, type, name) };
}

/** From MAINT to the mode, for a logonid that may be used. */
export function weigh(
  db: Acf2Database,
  subject: Subject,
  target: Target,
  level: AccessLevel,
  circumstances: Circumstances,
): Verdict {
  const { type, name, trail } = target;
  if (type === DATA_SETS && isMaintenance(db, subject, circumstances))
    return { step: 'maint', allowed: true, logged: false };
  if (type === DATA_SETS && ownsPrefix(subject.fields, firstQualifier(name)))
    return { step: 'prefix', allowed: true, logged: false };
  const ruling = trail?.ruling(subject, level, circumstances);
  if (ruling?.grant) return { step: 'rule', allowed: true, logged: ruling.grant === 'L', ruling };
  const privilege = privilegeFor(db, subject, target, level);
  if (privilege) return { step: privilege, allowed: true, logged: true, ruling };
  const mode = type === DATA_SETS && !ruling?.error ? modeFor(db, trail?.set) : 'ABORT';
  if (mode !== 'ABORT') return { step: 'mode', allowed: true, logged: mode !== 'QUIET', ruling, mode };
  const step = ruling ? (ruling.error ?? (ruling.entry ? 'rule' : 'no-entry')) : 'no-rule';
  return { step, allowed: false, logged: true, ruling };
}

function isMaintenance(
  db: Acf2Database,
  { id, fields }: Subject,
  { program, library }: Circumstances,
): boolean {
  if (program === undefined || library === undefined) return false;
  if (fields.MAINT !== true && fields['NON-CNCL'] !== true) return false;
  return db
    .options('MAINT')
    .some(
      (record) =>
        textOf(record, 'LID') === id &&
        textOf(record, 'LIBRARY') === library &&
        listOf(record, 'PGM').includes(program),
    );
}

function privilegeFor(
  db: Acf2Database,
  { fields }: Subject,
  { type, name }: Target,
  level: AccessLevel,
): Step | undefined {
  if (fields.SECURITY === true) {
    const reaches =
      type === DATA_SETS
        ? fields.RULEVLD !== true && isInScope(db, fields, 'DSN', firstQualifier(name))
        : fields.RSRCVLD !== true && isInScope(db, fields, 'INF', `R${type}${firstQualifier(name)}`);
    if (reaches) return 'security';
  }
  if (fields['NON-CNCL'] === true) return 'non-cncl';
  const reads = type === DATA_SETS && (level === 'READ' || level === 'EXECUTE');
  return reads && fields.READALL === true ? 'readall' : undefined;
}

/** Qualifiers of the access event, as RACF's records have them. */
const QUALIFIER = { success: 0, insufficient: 1, warning: 3 };

/** A request from SAF. ACF2 denies what no rule allows, so the code is 4 only for what NOSAF or SAFSAFE skips. */
export function authorize(db: Acf2Database, request: AuthRequest, asIfResumed = false): Acf2Decision {
  const { when, started } = request;
  const className = foldName(request.class);
  const type = className === DATASET ? DATA_SETS : typeOfClass(db, className);
  const [volume, ddname, library] = [request.volume, request.ddname, request.library].map(
    (text) => text && foldName(text),
  );
  const given = foldName(request.resource).replace(/^(\d)£££$/, '$1###');
  const name = type === DATA_SETS ? checkedName(db, given, volume) : given;
  const logonid =
    started === undefined ? db.get('user', foldName(request.user)) : startedLogonid(db, started);
  const about = { user: logonid?.id ?? foldName(request.user), type, name, reason: 0 };
  const refused = (step: Step, reason: number): Acf2Decision => ({
    ...about,
    profile: Trail.of(db, type, name)?.set.key,
    ...{ saf: 8, code: 0x10, reason, step, log: QUALIFIER.insufficient },
  });
  if (!logonid) return refused('unknown-user', 0x04);
  const time = db.now();
  if (!asIfResumed && barOf(logonid.fields, db.today)) return refused('revoked', 0x1c);
  if (started !== undefined && !isOnShift(db, logonid)) return refused('shift', 0x30);
  if (type !== DATA_SETS && isSkipped(db, className))
    return { ...about, saf: 4, code: 4, step: 'class-inactive' };

  const program = when?.PROGRAM;
  const source = when?.TERMINAL ?? when?.JESINPUT ?? when?.CONSOLE;
  const circumstances = { time, volume, ddname, program, source, library: checkedLibrary(db, library) };
  const target = targetOf(db, type, name);
  const { step, allowed, logged, ruling, mode } = weigh(
    db,
    subjectOf(db, logonid),
    target,
    request.access,
    circumstances,
  );
  const traced = logonid.fields.TRACE === true || (type === DATA_SETS && isLoggedProgram(db, program));
  const qualifier = !allowed
    ? QUALIFIER.insufficient
    : mode && logged
      ? QUALIFIER.warning
      : QUALIFIER.success;
  const { set, entry } = ruling ?? {};
  return {
    ...about,
    ...(allowed ? { saf: 0, code: 0 } : { saf: 8, code: 8 }),
    ...{ step, ruling, mode },
    profile: set && (entry ? wholeMask(set, entry) : set.key),
    via: entry && (entry.user ?? entry.role ?? entry.uid ?? '*'),
    warning: mode === 'WARN' || undefined,
    log: logged || traced ? qualifier : undefined,
  };
}

function isSkipped(db: Acf2Database, className: string): boolean {
  return (
    db.option('OPTS').SAF !== true ||
    db.options('SAFSAFE').some((record) => listOf(record, 'CLASSES').some((mask) => fits(mask, className)))
  );
}

function isLoggedProgram(db: Acf2Database, program: string | undefined): boolean {
  return program !== undefined && listOf(db.option('LOGPGM'), 'PGMS').some((mask) => fits(mask, program));
}

export function isOnShift(db: Acf2Database, { fields }: Logonid): boolean {
  const shift = textOf(fields, 'SHIFT');
  return shift === undefined || isInShift(db.get('shift', shift)?.fields, db.now());
}

/** The logonid that an STC record gives a procedure, else one of its own name that has STC, else OPTS DFTSTC. */
function startedLogonid(db: Acf2Database, started: string): Logonid | undefined {
  const procedure = firstQualifier(foldName(started));
  const records = db.options('STC').filter((each) => fits(textOf(each, 'STCID') ?? '', procedure));
  const record = records.find(({ STCID }) => STCID === procedure) ?? records[0];
  const own = db.get('user', procedure)?.fields.STC === true ? procedure : undefined;
  return db.get('user', textOf(record, 'LOGONID') ?? own ?? textOf(db.option('OPTS'), 'DFTSTC') ?? '');
}
