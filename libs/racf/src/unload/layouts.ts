import { CONDITIONS } from '#saf';
import {
  AUTHORITIES,
  DATASET,
  type Audit,
  type Authority,
  type ConditionalEntry,
  type Connection,
  type Entry,
  type Group,
  type Hours,
  type Member,
  type Profile,
  type Segments,
  type User,
} from '../model';
import type { UnloadRecord } from './record';

/** A record that adds to another, which `to` names by its type and key. */
export interface Part {
  readonly to: string;
  readonly entry?: Entry;
  readonly conditional?: ConditionalEntry;
  readonly member?: Member;
  readonly volume?: string;
  readonly segments?: Segments;
  readonly clauth?: string;
  readonly connection?: Connection;
  readonly authority?: readonly [group: string, Authority];
}

export type Base = { readonly key: string } & (
  { readonly user: User } | { readonly group: Group } | { readonly profile: Profile }
);

const NO_DATE = '1900-01-01';

const group = (record: UnloadRecord): string => `group ${record.required(6, 13)}`;
const user = (record: UnloadRecord): string => `user ${record.required(6, 13)}`;
const dataSet = (record: UnloadRecord): string =>
  `${DATASET} ${record.required(6, 49)} ${record.text(51, 56)}`;
const resource = (record: UnloadRecord): string => `${record.required(253, 260)} ${record.required(6, 251)}`;

/** NOINTERVAL is written 0 or 255. */
const interval = (days = 0): number | undefined => (days > 0 && days < 255 ? days : undefined);

/** Seven flags from Sunday, then two times. */
function hours(record: UnloadRecord, from: number): Hours | undefined {
  const all = [0, 1, 2, 3, 4, 5, 6];
  const days = all.filter((day) => record.text(from + day * 5, from + day * 5 + 3) !== 'NO');
  const [start, end] = [from + 35, from + 44].map((at) =>
    record
      .text(at, at + 7)
      .slice(0, 5)
      .replace(':', ''),
  );
  const time = start && end ? `${start}:${end}` : undefined;
  return days.length < all.length || time
    ? { days: days.length < all.length ? days : undefined, time }
    : undefined;
}

/** `levels` is where the levels for successes and failures start. */
function audit(record: UnloadRecord, from: number, levels: number): Audit {
  const kind = record.text(from, from + 7);
  const level = (at: number, wanted: string): string | undefined =>
    kind === 'ALL' || kind.startsWith(wanted) ? (record.optional(at, at + 7) ?? 'READ') : undefined;
  return { success: level(levels, 'SUCCESS'), failures: level(levels + 9, 'FAIL') };
}

function audits(own: Audit, global: Audit): Pick<Profile, 'audit' | 'globalAudit'> {
  return {
    audit: own.success === undefined && own.failures === 'READ' ? undefined : own,
    globalAudit: (global.success ?? global.failures) === undefined ? undefined : global,
  };
}

/** From the condition's type to the criteria, which lie alike for data sets and general resources. */
function conditional(record: UnloadRecord, from: number): ConditionalEntry {
  const kind = record.oneOf(from, from + 7, CONDITIONS);
  const long = record.optional(from + 51, from + 294);
  const name = [record.optional(from + 42, from + 49) ?? [], record.text(from + 9, from + 16)]
    .flat()
    .join('.');
  return {
    id: record.required(from + 18, from + 25),
    level: record.required(from + 27, from + 34),
    kind,
    value: long ?? name,
  };
}

function characters(record: UnloadRecord, from: number): string {
  return (
    ['ALPHA', 'NATIONAL', 'NUMERIC', 'SPECIAL'].filter((_, at) => record.flag(from + at * 5)).join(' ') ||
    'ALPHA'
  );
}

/** These only repeat what 0100, 0102 and 0205 say. */
export const REDUNDANT = ['0101', '0203'];

export const LAYOUTS: Readonly<Record<string, (record: UnloadRecord) => Base | Part>> = {
  '0100': (record) => ({
    key: group(record),
    group: {
      name: record.required(6, 13),
      superior: record.optional(15, 22),
      created: record.date(24) ?? NO_DATE,
      owner: record.text(35, 42),
      noTermuacc: record.flag(53),
      data: record.optional(58, 312),
      universal: record.flag(359),
    },
  }),
  '0102': (record) => ({
    to: `user ${record.required(15, 22)}`,
    authority: [record.required(6, 13), record.oneOf(24, 31, AUTHORITIES)],
  }),
  '0120': (record) => ({ to: group(record), segments: { OMVS: record.fields('GID 15 24#') } }),
  '0200': (record) => ({
    key: user(record),
    user: {
      id: record.required(6, 13),
      created: record.date(15) ?? NO_DATE,
      owner: record.text(26, 33),
      adsp: record.flag(35),
      special: record.flag(40),
      operations: record.flag(45),
      revoked: record.flag(50),
      grpacc: record.flag(55),
      interval: interval(record.number(60, 62)),
      name: record.optional(75, 94),
      defaultGroup: record.optional(96, 103),
      lastAccess: record.date(114),
      data: record.optional(125, 379),
      uaudit: record.flag(381),
      auditor: record.flag(386),
      protected: record.text(391, 394) === 'PRO' || undefined,
      failures: record.number(405, 407),
      seclevel: record.number(454, 456),
      revokeDate: record.date(458),
      resumeDate: record.date(469),
      when: hours(record, 480),
      seclabel: record.optional(533, 540),
      restricted: record.text(542, 549).includes('RSTD') || undefined,
      roaudit: record.flag(634),
      connections: [],
    },
  }),
  '0202': (record) => ({ to: user(record), clauth: record.required(15, 22) }),
  '0205': (record) => ({
    to: user(record),
    connection: {
      group: record.required(15, 22),
      authority: 'USE',
      created: record.date(24) ?? NO_DATE,
      owner: record.text(35, 42),
      uacc: record.optional(64, 71) ?? 'NONE',
      special: record.flag(84),
      operations: record.flag(89),
      revoked: record.flag(94),
      auditor: record.flag(109),
      revokeDate: record.date(114),
      resumeDate: record.date(125),
    },
  }),
  '0220': (record) => ({
    to: user(record),
    segments: {
      TSO: record.fields(
        `ACCTNUM 15 54 COMMAND 56 135 DEST 137 144 HOLDCLASS 146 146 JOBCLASS 148 148 PROC 150 157 SIZE 159 168#
        MSGCLASS 170 170 MAXSIZE 172 181# SYSOUTCLASS 194 194 USERDATA 196 203 UNIT 205 212 SECLABEL 214 221`,
      ),
    },
  }),
  '0230': (record) => ({
    to: user(record),
    segments: {
      CICS: {
        ...record.fields('OPIDENT 15 17 OPPRTY 19 23# TIMEOUT 30 34'),
        XRFSOFF: record.flag(25) ? 'NOFORCE' : 'FORCE',
      },
    },
  }),
  '0270': (record) => ({
    to: user(record),
    segments: {
      OMVS: record.fields(
        `UID 15 24# HOME 26 1048 PROGRAM 1050 2072 CPUTIMEMAX 2074 2083# ASSIZEMAX 2085 2094# FILEPROCMAX 2096 2105#
        PROCUSERMAX 2107 2116# THREADSMAX 2118 2127# MMAPAREAMAX 2129 2138# MEMLIMIT 2140 2148 SHMEMMAX 2150 2158`,
      ),
    },
  }),
  '0400': (record) => ({
    key: dataSet(record),
    profile: {
      class: DATASET,
      name: record.required(6, 49),
      volume: record.optional(51, 56),
      generic: record.oneOf(58, 61, ['YES', 'NO']) === 'YES',
      created: record.date(63) ?? NO_DATE,
      owner: record.text(74, 81),
      uacc: record.required(129, 136),
      level: record.number(170, 172),
      unit: record.optional(174, 181),
      data: record.optional(192, 446),
      ...audits(audit(record, 143, 448), audit(record, 183, 466)),
      warning: record.flag(484),
      seclevel: record.number(489, 491),
      notify: record.optional(493, 500),
      erase: record.flag(508),
      seclabel: record.optional(513, 520),
      access: [],
    },
  }),
  '0402': (record) => ({ to: dataSet(record), conditional: conditional(record, 58) }),
  '0403': (record) => ({ to: dataSet(record), volume: record.required(58, 63) }),
  '0404': (record) => ({
    to: dataSet(record),
    entry: { id: record.required(58, 65), level: record.required(67, 74) },
  }),
  '0500': (record) => ({
    key: resource(record),
    profile: {
      class: record.required(253, 260),
      name: record.required(6, 251),
      generic: record.oneOf(262, 265, ['YES', 'NO']) === 'YES',
      created: record.date(271) ?? NO_DATE,
      owner: record.text(282, 289),
      uacc: record.optional(337, 344) ?? 'NONE',
      level: record.number(355, 357),
      data: record.optional(368, 622),
      ...audits(audit(record, 346, 624), audit(record, 359, 642)),
      warning: record.flag(660),
      notify: record.optional(680, 687),
      when: hours(record, 689),
      seclevel: record.number(750, 752),
      appldata: record.optional(754, 1008),
      seclabel: record.optional(1010, 1017),
      access: [],
    },
  }),
  '0503': (record) => ({
    to: resource(record),
    member: {
      name: record.text(262, 516),
      level: record.optional(518, 525),
      pads: record.optional(527, 534),
      volume: record.optional(536, 541),
    },
  }),
  '0505': (record) => ({
    to: resource(record),
    entry: { id: record.required(262, 269), level: record.required(271, 278) },
  }),
  '0507': (record) => ({ to: resource(record), conditional: conditional(record, 262) }),
  '0540': (record) => ({
    to: resource(record),
    segments: {
      STDATA: record.fields('USER 262 269 GROUP 271 278 TRUSTED 280 283 PRIVILEGED 285 288 TRACE 290 293'),
    },
  }),
  '05C0': (record) => ({
    to: resource(record),
    segments: {
      CDTINFO: {
        ...record.fields(
          `POSIT 262 271# MAXLENGTH 273 275# DEFAULTRC 288 290# GROUP 303 310 MEMBER 312 319 OPERATIONS 361 364
          DEFAULTUACC 366 373 RACLIST 375 384 CASE 421 428 GENERIC 430 439`,
        ),
        ...(record.number(277, 286) && record.fields('MAXLENX 277 286#')),
        FIRST: characters(record, 321),
        OTHER: characters(record, 341),
      },
    },
  }),
};
