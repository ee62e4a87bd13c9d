// One rule entry: reading it, writing it, and its place in the order of search.
import { CommandError } from '#racf';
import { foldName } from '#saf';
import { daysAfter, readDate } from '../calendar';
import type { Acf2Database } from '../database';
import { isQuoted, keywordFor, operandsOf, plain, unquoted, written, type Operand } from '../deck/operands';
import { orderOf } from '../masks';
import {
  DATA_SETS,
  PERMISSIONS,
  SERVICES,
  type Entry,
  type Grant,
  type RuleSet,
  type Service,
} from '../model';

type Head = Pick<RuleSet, 'type' | 'key' | 'prefix'>;
type Draft = { -readonly [Key in keyof Entry]: Entry[Key] };

const COMMON = ['UID', 'ROLE', 'USER', 'SOURCE', 'SHIFT', 'UNTIL', 'FOR', 'DATA', 'NEXTKEY'];
const OF_DATA_SETS = [
  ...COMMON,
  'READ',
  'WRITE',
  'ALLOCATE',
  'EXECUTE',
  'VOLUME',
  'LIBRARY',
  'PROGRAM',
  'DDNAME',
];
const OF_RESOURCES = [...COMMON, 'SERVICE'];
const SHORT: Readonly<Record<string, string>> = { R: 'READ', PGM: 'PROGRAM' };
const VERDICTS = ['ALLOW', 'LOG', 'PREVENT'];
const GRANTS: Readonly<Record<string, Grant>> = { ALLOW: 'A', LOG: 'L' };
const PERMISSION_OF = { READ: 'read', WRITE: 'write', ALLOCATE: 'alloc', EXECUTE: 'exec' } as const;
const NAME_MASK = /^[A-Z0-9@#$*-]{1,8}$/;

function wrong(message: string): CommandError {
  return new CommandError(`PWF020E ${message}`);
}

export function checkDataSetMask(mask: string, what = 'mask'): string {
  const part = mask.split('.').find((each) => !/^[A-Z0-9@#$*-]{1,8}-?$/.test(each));
  if (part !== undefined)
    throw wrong(
      `In the ${what} ${mask}, "${part}" is not a qualifier of 1 to 8 letters, digits, @, #, $, * or -`,
    );
  if (mask.length > 44) throw wrong(`The ${what} ${mask} is longer than 44 characters`);
  return mask;
}

/** A mask without what adds nothing to it. Undefined if it is for everyone. */
export function uidMask(value: string): string | undefined {
  const mask = foldName(unquoted(value));
  if (mask.length > 24) throw wrong(`UID(${mask}) is longer than 24 characters`);
  if (mask === '') throw wrong('UID() is empty: UID(*) is everyone');
  const bare = mask.replace(/\**-?$/, '');
  // A dash that is left at the end was followed by stars, and so is a character of the string.
  return bare.endsWith('-') ? `${bare}*` : bare || undefined;
}

/** `warn` is told what the compiler changes. */
export function readEntry(db: Acf2Database, set: Head, text: string, warn: (message: string) => void): Entry {
  const operands = operandsOf(text);
  const ofDataSets = set.type === DATA_SETS;
  const entry: Draft = {};
  const isVerdict = ({ name, value }: Operand): boolean => value === undefined && VERDICTS.includes(name);
  const [first] = operands;
  // LOG may be a mask too, and is one when another verdict follows.
  if (
    first &&
    first.value === undefined &&
    (ofDataSets || !isVerdict(first) || operands.slice(1).some(isVerdict))
  ) {
    operands.shift();
    entry.mask = ofDataSets ? checkDataSetMask(first.name) : resourceMask(first.name);
    if (first.quoted) entry.whole = true;
  } else if (ofDataSets) throw wrong('A data set entry starts with a mask, such as - for every name');

  const seen = new Set<string>();
  for (const operand of operands) {
    const { name, value } = operand;
    const keyword =
      !ofDataSets && isVerdict(operand)
        ? 'ALLOW'
        : keywordFor(SHORT[name] ?? name, ofDataSets ? OF_DATA_SETS : OF_RESOURCES);
    if (keyword === undefined) {
      const other =
        isVerdict(operand) || name === 'SERVICE' ? '. A resource rule needs TYPE after its $KEY' : '';
      throw wrong(
        `${name} is not a keyword of a ${ofDataSets ? 'data set' : 'resource'} rule${ofDataSets ? other : ''}`,
      );
    }
    const group = EXCLUSIVE[keyword] ?? keyword;
    if (seen.has(group)) throw wrong(`An entry takes ${group} only once`);
    seen.add(group);
    if (keyword === 'ALLOW') entry.grant = GRANTS[name];
    else if (value === undefined) throw wrong(`${keyword} needs a value in parentheses`);
    else Object.assign(entry, valueOf(db, set, keyword, value));
  }
  if (entry.read !== undefined && entry.exec !== 'A' && entry.exec !== entry.read) {
    entry.exec = entry.read;
    if (seen.has('EXECUTE')) warn(`ACF70050 EXEC is raised to EXEC(${entry.read}), since READ includes it`);
  }
  return entry;
}

const WHO = 'one of UID, ROLE and USER';
const EXCLUSIVE: Readonly<Record<string, string>> = {
  ...{ UID: WHO, ROLE: WHO, USER: WHO, UNTIL: 'UNTIL or FOR', FOR: 'UNTIL or FOR' },
  ALLOW: 'one of ALLOW, LOG and PREVENT',
};

function resourceMask(mask: string): string {
  if (mask.split('.').includes('')) throw wrong(`The mask ${mask} has an empty qualifier`);
  if (mask.length > 246 || /\s/.test(mask)) throw wrong('A mask has at most 246 characters, and no blank');
  return mask;
}

function valueOf(db: Acf2Database, set: Head, keyword: string, given: string): Entry {
  const value = plain(given);
  const name = (): string => {
    if (NAME_MASK.test(value)) return value;
    throw wrong(`${keyword}(${value}) is not a name of 1 to 8 characters`);
  };
  /** A dash asks nothing. */
  const condition = (): string | undefined => (value === '-' ? undefined : name());
  switch (keyword) {
    case 'UID':
      return { uid: uidMask(given) };
    case 'ROLE':
    case 'USER':
    case 'SOURCE':
    case 'VOLUME':
    case 'PROGRAM':
    case 'DDNAME':
      return { [keyword.toLowerCase()]: condition() };
    case 'SHIFT':
      return { shift: name() };
    case 'LIBRARY': {
      const start = isQuoted(given) || set.prefix === '' ? '' : `${set.prefix ?? set.key}.`;
      return { library: checkDataSetMask(start + value, 'library') };
    }
    case 'UNTIL':
      return { until: readDate(db, keyword, value) };
    case 'FOR':
      if (!/^\d{1,3}$/.test(value) || Number(value) > 365) throw wrong('FOR takes 0 to 365 days');
      return { until: daysAfter(db.today, Number(value)) };
    case 'DATA':
      return { data: value };
    case 'NEXTKEY':
      if (!/^\S{1,40}$/.test(value)) throw wrong(`NEXTKEY(${value}) is not a key`);
      return { nextKey: value };
    case 'SERVICE':
      return { services: servicesOf(value) };
    default: {
      const verdict = keywordFor(value, VERDICTS);
      if (verdict === undefined) throw wrong(`${keyword} takes A, L or P, not "${value}"`);
      return { [PERMISSION_OF[keyword as keyof typeof PERMISSION_OF]]: GRANTS[verdict] };
    }
  }
}

function servicesOf(value: string): Service[] {
  const named = value.split(/[\s,]+/).flatMap((word) => {
    const service = word === 'ALL' ? SERVICES.slice(0, 4) : keywordFor(word, SERVICES);
    if (service === undefined) throw wrong(`SERVICE takes ${SERVICES.join(', ')} or ALL, not "${word}"`);
    return service;
  });
  return SERVICES.filter((service) => named.includes(service));
}

/** The entry as a listing shows it, and as it compiles again. */
export function entryText(type: string, entry: Entry): string {
  const { mask, whole, uid, role, user, library, services, grant } = entry;
  const some = (name: string, value: string | undefined): string[] =>
    value === undefined ? [] : [written(name, value)];
  return [
    ...(mask === undefined ? [] : [whole ? `'${mask}'` : mask]),
    ...some('VOL', entry.volume),
    role === undefined
      ? written(user === undefined ? 'UID' : 'USER', user ?? uid ?? '*')
      : written('ROLE', role),
    ...(library === undefined ? [] : [`LIB('${library}')`]),
    ...some('PGM', entry.program),
    ...some('DDN', entry.ddname),
    ...some('SOURCE', entry.source),
    ...some('SHIFT', entry.shift),
    ...some('UNTIL', entry.until),
    ...some('SERVICE', services?.join(',')),
    ...(type === DATA_SETS
      ? PERMISSIONS.flatMap((name) => some(name.toUpperCase(), entry[name]))
      : [grant === undefined ? 'PREVENT' : grant === 'A' ? 'ALLOW' : 'LOG']),
    ...some('DATA', entry.data),
    ...some('NEXTKEY', entry.nextKey),
  ].join(' ');
}

/** The entry's mask with the key, or the prefix, that it is relative to. */
export function wholeMask(set: Head, { mask, whole }: Entry): string {
  return [whole ? '' : (set.prefix ?? set.key), mask].filter(Boolean).join('.');
}

/** Text that sorts entries from the most specific. Two entries with the same ask the same of a request. */
export function searchOrder(set: Head, entry: Entry): string {
  const order = orders.get(entry) ?? orderIn(set, entry);
  orders.set(entry, order);
  return order;
}

/** An entry belongs to one set, and each RECKEY sorts that again. */
const orders = new WeakMap<Entry, string>();

function orderIn(set: Head, entry: Entry): string {
  const { uid, role, user } = entry;
  const who = user ? `0${orderOf(user)}` : role ? `1${role}` : `2${orderOf(uid && `${uid}-`)}`;
  const { volume, library, program, ddname, shift, source, until, services } = entry;
  const rest = [library, program, ddname, shift, source, until, services?.join()];
  return [orderOf(wholeMask(set, entry)), orderOf(volume), who, ...rest.map(orderOf)].join('\0');
}

export function inSearchOrder(
  set: Head & Pick<RuleSet, 'noSort'>,
  entries: readonly Entry[],
): readonly Entry[] {
  if (set.noSort) return entries;
  return entries
    .map((entry) => ({ entry, order: searchOrder(set, entry) }))
    .sort((left, right) => (left.order < right.order ? -1 : Number(left.order > right.order)))
    .map(({ entry }) => entry);
}
