import { ACCESS_LEVELS, foldName } from '#saf';
import { CHARACTER_KINDS } from '../classes';
import { foldText, isWord, MASK, quote, type Item } from '../deck/words';
import type { Owned, Segments } from '../model';
import type { Context } from './context';
import { choose, invalid, keywords, Operands, wordsIn, type Keywords } from './operands';

const valued = (fields: string): string => fields.replace(/\w+/g, '$&()!');

/** The segments whose fields are understood. Any other is kept as it was given. */
const FIELDS: Readonly<Record<string, Keywords>> = {
  TSO: keywords(
    valued(
      'ACCTNUM COMMAND DEST HOLDCLASS JOBCLASS MAXSIZE MSGCLASS PROC SECLABEL SIZE SYSOUTCLASS UNIT USERDATA',
    ),
  ),
  OMVS: keywords(
    `AUTOUID AUTOGID SHARED ${valued('UID GID HOME PROGRAM ASSIZEMAX CPUTIMEMAX FILEPROCMAX MEMLIMIT MMAPAREAMAX PROCUSERMAX SHMEMMAX THREADSMAX')}`,
  ),
  STDATA: keywords(valued('USER GROUP TRUSTED PRIVILEGED TRACE')),
  CDTINFO: keywords(
    valued(`CASE DEFAULTRC DEFAULTUACC FIRST GENERIC GENLIST GROUP KEYQUALIFIERS MACPROCESSING MAXLENGTH MAXLENX MEMBER
      OPERATIONS OTHER POSIT PROFILESALLOWED RACLIST SECLABELSREQUIRED SIGNAL`),
  ),
};

export const USER_SEGMENTS =
  'TSO OMVS CICS CSDATA DCE DFP EIM KERB LANGUAGE LNOTES MFA NDS NETVIEW OPERPARM OVM PROXY WORKATTR';
export const GROUP_SEGMENTS = 'OMVS CSDATA DFP OVM TME';
export const DATA_SET_SEGMENTS = 'CSDATA DFP TME';
export const RESOURCE_SEGMENTS =
  'STDATA CDTINFO CFDEF CSDATA DLFDATA EIM ICSF ICTX IDTPARMS JES KERB MFPOLICY PROXY SESSION SIGVER SSIGNON SVFMR TME';

export const ALL_SEGMENTS = new Set([USER_SEGMENTS, GROUP_SEGMENTS, RESOURCE_SEGMENTS].join(' ').split(' '));

/** The segments that take secrets, with their fields that are none. Whatever else is in one may be a secret, mistyped. */
const PLAIN_FIELDS: Readonly<Record<string, readonly string[]>> = {
  KERB: ['KERBNAME', 'ENCRYPT', 'DEFTKTLFE', 'MINTKTLFE', 'MAXTKTLFE', 'CHECKADDRS'],
  PROXY: ['LDAPHOST', 'BINDDN'],
  SESSION: ['CONVSEC', 'INTERVAL'],
  SSIGNON: ['KEYLABEL'],
};

const YES_NO = ['YES', 'NO'];
const CHOICES: Readonly<Record<string, readonly string[]>> = {
  'STDATA TRUSTED': YES_NO,
  'STDATA PRIVILEGED': YES_NO,
  'STDATA TRACE': YES_NO,
  'CDTINFO CASE': ['UPPER', 'ASIS'],
  'CDTINFO DEFAULTRC': ['0', '4', '8'],
  'CDTINFO DEFAULTUACC': [...ACCESS_LEVELS, 'ACEE'],
  'CDTINFO FIRST': Object.keys(CHARACTER_KINDS),
  'CDTINFO OTHER': Object.keys(CHARACTER_KINDS),
  'CDTINFO GENERIC': ['ALLOWED', 'DISALLOWED'],
  'CDTINFO OPERATIONS': YES_NO,
  'CDTINFO RACLIST': ['ALLOWED', 'DISALLOWED', 'REQUIRED'],
};
const LARGEST_ID = 2_147_483_647;
const RANGES: Readonly<Record<string, readonly [number, number]>> = {
  UID: [0, LARGEST_ID],
  GID: [0, LARGEST_ID],
  POSIT: [0, 1023],
  MAXLENGTH: [1, 246],
  MAXLENX: [1, 246],
};
const LIST_FIELDS = ['FIRST', 'OTHER'];
const KEEPS_CASE = ['HOME', 'PROGRAM'];

export function isSegment(keyword: string): boolean {
  return ALL_SEGMENTS.has(keyword);
}

/** Segment names as the keywords of a command that defines them. */
export function segmentKeywords(names: string): string {
  return names.replace(/\w+/g, '$&(?)!');
}

/** A misplaced parenthesis can put a password inside any operand. */
function isSecretKeyword(item: Item | undefined): boolean {
  const name = isWord(item) ? foldName(item.raw) : '';
  return name.length > 1 && ('PASSWORD'.startsWith(name) || 'PHRASE'.startsWith(name));
}

/** The value of a keyword as text, with whatever may be a secret masked. */
export function render(items: readonly Item[], keyword = ''): string {
  if (keyword in PLAIN_FIELDS) return MASK;
  const pieces = items.map((item, at) =>
    isWord(item) ? ` ${item.raw}` : `(${isSecretKeyword(items[at - 1]) ? MASK : render(item)})`,
  );
  return pieces.join('').trim();
}

/** A segment as the operand that would define it again. */
export function segmentOperand(name: string, fields: Segments[string]): string {
  const operands = Object.entries(fields).map(([field, value]) => {
    if (!(name in FIELDS)) return value === '' ? field : `${field}(${value})`;
    return `${field}(${LIST_FIELDS.includes(field) || /^[A-Z0-9@#$=]+$/.test(value) ? value : quote(value)})`;
  });
  return operands.length === 0 ? name : `${name}(${operands.join(' ')})`;
}

/** A record's segments after a command. `peers` are the records among which a UID or a GID is allotted. */
export function segmentsOf(
  context: Context,
  operands: Operands,
  old: Segments | undefined,
  peers: () => Iterable<Owned> = () => [],
): Segments | undefined {
  const given = operands.all.filter(({ key }) => isSegment(key));
  if (given.length === 0) return old;
  context.require(
    context.issuer.special,
    'IRR52018I YOU ARE NOT AUTHORIZED TO CHANGE SEGMENTS: THAT NEEDS SPECIAL',
  );
  const segments = new Map(Object.entries(old ?? {}));
  for (const { key, negated, items = [] } of given) {
    const fields = new Map(Object.entries(segments.get(key) ?? {}));
    const known = FIELDS[key];
    if (known) setFields(key, new Operands(items, known), fields, peers);
    else keepFields(context, key, items, fields);
    if (negated) segments.delete(key);
    else segments.set(key, Object.fromEntries(fields));
  }
  return Object.fromEntries(segments);
}

function setFields(
  segment: string,
  operands: Operands,
  fields: Map<string, string>,
  peers: () => Iterable<Owned>,
): void {
  for (const { key, negated, items = [] } of operands.all) {
    const choices = CHOICES[`${segment} ${key}`];
    const range = RANGES[key];
    if (negated) fields.delete(key);
    else if (key.startsWith('AUTO'))
      fields.set(key.slice(4), fields.get(key.slice(4)) ?? nextId(key.slice(4), peers()));
    else if (range) fields.set(key, String(operands.number(key, ...range)));
    else if (choices && LIST_FIELDS.includes(key))
      fields.set(
        key,
        wordsIn(items, key)
          .map((word) => choose(word, choices, key))
          .join(' '),
      );
    else if (choices) fields.set(key, operands.choice(key, choices) ?? '');
    else if (key !== 'SHARED') {
      const text = operands.word(key)?.text ?? '';
      fields.set(key, KEEPS_CASE.includes(key) ? text : foldText(text));
    }
  }
}

function nextId(field: string, peers: Iterable<Owned>): string {
  const used = new Set(Array.from(peers, ({ segments }) => segments?.OMVS?.[field]));
  let id = 1000;
  while (used.has(String(id))) id += 1;
  return String(id);
}

function keepFields(
  context: Context,
  segment: string,
  items: readonly Item[],
  fields: Map<string, string>,
): void {
  const plain = PLAIN_FIELDS[segment];
  const dropped = items.filter((item, at) => {
    if (!isWord(item)) return false;
    const name = foldName(item.raw);
    const next = items[at + 1];
    const value = next === undefined || isWord(next) ? undefined : next;
    if (!/^[A-Z0-9@#$]+$/.test(name)) throw invalid(`${segment} FIELD`, MASK);
    if (!value && name.startsWith('NO') && fields.delete(name.slice(2))) return false;
    if (isSecretKeyword(item) || (plain && !plain.includes(name))) return true;
    fields.set(name, render(value ?? []));
    return false;
  });
  if (dropped.length > 0)
    context.say(
      `PWS010I ${dropped.length} FIELD(S) OF SEGMENT ${segment} MAY BE SECRETS, AND ARE NOT KEPT`,
      4,
    );
}
