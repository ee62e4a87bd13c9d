import { foldName, type AuthRequest, type Decision } from '#saf';
import { isRevoked } from '../calendar';
import { actsGeneric } from '../class-profiles';
import type { ClassState, Database } from '../database';
import {
  connectionOf,
  DATASET,
  DEFAULT_AUDIT,
  firstQualifier,
  levelAt,
  rankOf,
  type Audit,
  type Profile,
  type User,
} from '../model';
import { canonicalName, fromEgn } from '../names/syntax';
import { globalEntry } from './global';
import { weigh, type ProfileStep, type Subject } from './profile-steps';
import { select, sourcesOf } from './select';
import { startedIdentity, type StartedIdentity } from './started';

export type Step =
  | 'revoked'
  | 'not-connected'
  | 'class-unknown'
  | 'class-inactive'
  | 'class-not-listed'
  | 'trusted'
  | 'privileged'
  | 'global'
  | 'no-profile'
  | 'protectall'
  | 'own-data-set'
  | ProfileStep;

export interface RacfDecision extends Decision {
  readonly step: Step;
  /** The profile as the check saw it; for a member of grouping profiles, their merger. */
  readonly selected?: Profile;
}

/** Qualifiers of the access event. */
const QUALIFIER = {
  success: 0,
  insufficient: 1,
  noProfile: 2,
  warning: 3,
  protectAll: 4,
  protectAllWarning: 5,
};
/** The RACF code of a check whose user could not be signed on. Its reason is that of VERIFY. */
const NO_IDENTITY = 0x10;
const READ = rankOf('READ');

/** One answer, filled in as the check goes, so that all answers have one shape. */
class Answer implements RacfDecision {
  saf: 0 | 4 | 8 = 8;
  code = 8;
  reason = 0;
  step: Step = 'no-profile';
  profile: string | undefined = undefined;
  generic: boolean | undefined = undefined;
  selected: Profile | undefined = undefined;
  via: string | undefined = undefined;
  allowed: Decision['allowed'] = undefined;
  warning: boolean | undefined = undefined;
  log: number | undefined = undefined;

  constructor(
    readonly user: string,
    readonly group: string | undefined,
  ) {}

  by(step: Step, saf: 0 | 4 | 8, code: number = saf, reason = 0): this {
    this.step = step;
    this.saf = saf;
    this.code = code;
    this.reason = reason;
    return this;
  }

  logged(qualifier: number, wanted = true): this {
    if (wanted) this.log = qualifier;
    return this;
  }

  warned(qualifier: number): this {
    this.warning = true;
    return this.logged(qualifier);
  }
}

/** RACROUTE REQUEST=AUTH for a named user. With `asIfResumed`, a revoked user's permits are weighed all the same. */
export function authorize(db: Database, request: AuthRequest, asIfResumed = false): RacfDecision {
  const started = request.started === undefined ? undefined : startedIdentity(db, request.started);
  // A few users of an unload are in lower case, and are found as written.
  const id = started?.user ?? request.user;
  const user = db.users.get(id) ?? db.users.get(foldName(id));
  const group =
    started?.group ?? (request.group === undefined ? user?.defaultGroup : foldName(request.group));
  const answer = new Answer(user?.id ?? foldName(id), user && group);
  if (user && !started && !asIfResumed) {
    if (isRevoked(user, db.now))
      return answer.by('revoked', 8, NO_IDENTITY, 0x1c).logged(QUALIFIER.insufficient);
    const connection = request.group === undefined ? undefined : connectionOf(user, group);
    if (request.group !== undefined && (!connection || isRevoked(connection, db.now)))
      return answer
        .by('not-connected', 8, NO_IDENTITY, connection ? 0x24 : 0x14)
        .logged(QUALIFIER.insufficient);
  }

  const state = db.classes.get(request.class) ?? db.classes.get(foldName(request.class));
  if (!state || state.descriptor.member !== undefined) return answer.by('class-unknown', 4, 0);
  if (!state.active) return answer.by('class-inactive', 4);
  if (state.descriptor.raclist === 'REQUIRED' && !state.listed) return answer.by('class-not-listed', 4);
  return decide(db, state, { user, group }, request, started, answer);
}

function decide(
  db: Database,
  state: ClassState,
  subject: Subject,
  request: AuthRequest,
  started: StartedIdentity | undefined,
  answer: Answer,
): Answer {
  const { descriptor } = state;
  const { user } = subject;
  const { prefix, logOptions } = db.options;
  const isDataSet = descriptor.name === DATASET;
  const given = canonicalName(descriptor, request.resource);
  const resource = isDataSet && prefix && !given.includes('.') ? `${prefix}.${given}` : given;
  const wanted = rankOf(request.access);
  const logOption = logOptions[descriptor.name];
  const logsAll = logOption === 'ALWAYS' || user?.uaudit === true;

  if (started?.bypass)
    return answer.by(started.bypass, 0).logged(QUALIFIER.success, logsAll && started.bypass === 'trusted');
  if (state.global && !request.fast && !user?.restricted) {
    const entry = globalEntry(db, descriptor.name, resource, answer.user, answer.group);
    if (entry && rankOf(entry.level ?? 'NONE') >= wanted) {
      answer.via = entry.name;
      answer.allowed = levelAt(rankOf(entry.level ?? 'NONE'));
      return answer.by('global', 0);
    }
  }

  const profile = select(db, state, resource, request.volume && foldName(request.volume), request.fast);
  if (!profile) return unprotected(db, state, user, answer, logsAll);
  answer.selected = profile;
  answer.profile = shownName(db, 'sources' in profile ? (sourcesOf(profile)[0] ?? profile) : profile);
  answer.generic = actsGeneric(profile);

  if (isDataSet && user?.id === firstQualifier(resource)) {
    answer.by('own-data-set', 0).allowed = 'ALTER';
  } else {
    const { step, granted, rank, via } = weigh(
      db,
      descriptor,
      profile,
      subject,
      wanted,
      conditionsOf(db, request),
    );
    answer.via = via;
    answer.by(step, granted ? 0 : 8).allowed = levelAt(rank);
    if (step === 'warning') return answer.warned(QUALIFIER.warning);
  }

  const outcome = answer.saf === 0 ? 'success' : 'failures';
  const asked = (audit: Audit | undefined): boolean => {
    const from = audit?.[outcome];
    return from !== undefined && Math.max(wanted, READ) >= rankOf(from);
  };
  const logs =
    logOption === (answer.saf === 0 ? 'SUCCESSES' : 'FAILURES') ||
    (answer.step === 'operations' && db.options.operaudit === true) ||
    (logOption !== 'NEVER' && (asked(profile.audit ?? DEFAULT_AUDIT) || asked(profile.globalAudit)));
  return answer.logged(answer.saf === 0 ? QUALIFIER.success : QUALIFIER.insufficient, logsAll || logs);
}

/** A program counts only from a library that its PROGRAM profile lists, where both are known. */
function conditionsOf(db: Database, { when, library }: AuthRequest): AuthRequest['when'] {
  const programs = db.classes.get('PROGRAM');
  if (library === undefined || when?.PROGRAM === undefined || !programs) return when;
  const members = select(db, programs, when.PROGRAM)?.members ?? [];
  const controlled = members.length === 0 || members.some(({ name }) => name === foldName(library));
  return controlled ? when : { ...when, PROGRAM: undefined };
}

function unprotected(
  db: Database,
  { descriptor }: ClassState,
  user: User | undefined,
  answer: Answer,
  logsAll: boolean,
): Answer {
  const { protectAll } = db.options;
  if (descriptor.name !== DATASET || !protectAll)
    return answer
      .by('no-profile', descriptor.defaultCode)
      .logged(QUALIFIER.noProfile, logsAll || answer.saf === 8);
  if (protectAll === 'WARNING' || user?.special)
    return answer.by('protectall', 0).warned(QUALIFIER.protectAllWarning);
  return answer.by('protectall', 8).logged(QUALIFIER.protectAll);
}

/** A profile's name as it is typed and listed under the present options. */
export function shownName(db: Database, profile: Profile): string {
  return profile.class === DATASET && !db.options.egn ? fromEgn(profile.name) : profile.name;
}
