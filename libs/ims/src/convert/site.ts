import { GROUP_NAME, USER_ID } from '#racf';
import { foldName } from '#saf';
import { refuse } from '../input-error';
import { COMMAND_VERB, commandCode, IMS_NAME } from '../names';
import { addTo, keyOf } from '../smu/matrix';

type Users = ReadonlyMap<string, ReadonlySet<string>>;

/** What SMU does not know, and RACF needs. */
export interface Site {
  /** By LTERM, who works there. */
  readonly terminals: Users;
  /** By LTERM, its node, where the names differ. */
  readonly nodes: ReadonlyMap<string, string>;
  /** By a resource such as `TRANSACT PAYTRAN`, who knows its password. */
  readonly passwords: Users;
  /** By AGN, the users of its regions. */
  readonly regions: Users;
  readonly existingUsers: ReadonlySet<string>;
  readonly existingGroups: ReadonlySet<string>;
  /** The default group of new users. */
  readonly group: string;
  readonly scriptUser: string;
  readonly aoi: 'TRAN' | 'CMD';
  readonly rclass: string;
  /** The first of five POSIT numbers, for the classes of another RCLASS. */
  readonly posit?: number;
}

const KEYS =
  'terminals nodes passwords regions existingUsers existingGroups group scriptUser aoi rclass posit'.split(
    ' ',
  );
const FIRST_POSIT = 128;
const LAST_POSIT = 523;

/** Checks the data of a site file, whose scalars are all text. Throws InputError. */
export function readSite(data: unknown = {}, file?: string): Site {
  const fail = (message: string): never => refuse('site', message, { file });
  const entries = (value: unknown, path: string): [string, unknown][] =>
    typeof value === 'object' && !Array.isArray(value)
      ? Object.entries(value ?? {})
      : fail(`${path} must be a mapping.`);
  const word = (value: unknown, path: string, pattern: RegExp, what: string): string =>
    typeof value === 'string' && pattern.test(foldName(value))
      ? foldName(value)
      : fail(`${path}: ${JSON.stringify(value)} is not ${what}.`);
  const name = (value: unknown, path: string): string =>
    word(value, path, IMS_NAME, 'a name of 1 to 8 characters');
  const user = (value: unknown, path: string): string => word(value, path, USER_ID, 'a user id');
  const group = (value: unknown, path: string): string => word(value, path, GROUP_NAME, 'a group name');
  const resource = (value: string, path: string): string => {
    const pattern = /^(COMMAND|TRANSACT|TERMINAL|DATABASE|PROGRAM|PTERM) +\S+$/;
    const [type = '', rest] = word(value, path, pattern, 'a resource such as TRANSACT PAYTRAN').split(/ +/);
    return keyOf(
      type,
      type === 'COMMAND' ? commandCode(word(rest, path, COMMAND_VERB, 'a command')) : name(rest, path),
    );
  };

  // A key with nothing after it is read as empty text.
  const given = new Map(entries(data, 'The site file').filter(([, value]) => value !== ''));
  const unknown = [...given.keys()].find((key) => !KEYS.includes(key));
  if (unknown !== undefined) fail(`${unknown} is not known. The keys are ${KEYS.join(', ')}.`);
  const list = (value: unknown): unknown[] => (value === '' ? [] : [value ?? []].flat());
  const users = (path: string, keyFor: (key: string, path: string) => string): Users => {
    const sets = new Map<string, Set<string>>();
    for (const [key, ids] of entries(given.get(path) ?? {}, path))
      addTo(
        sets,
        keyFor(key, path),
        list(ids).map((id) => user(id, `${path}.${key}`)),
      );
    return sets;
  };
  const rclass = word(given.get('rclass') ?? 'IMS', 'rclass', /^[A-Z0-9@#$]{1,7}$/, '1 to 7 characters');
  const posit = Number(given.get('posit'));
  if (rclass !== 'IMS' && !(Number.isInteger(posit) && posit >= FIRST_POSIT && posit <= LAST_POSIT))
    fail(
      `The classes of rclass ${rclass} need posit: the first of five free numbers, from ${FIRST_POSIT} to ${LAST_POSIT}.`,
    );
  return {
    terminals: users('terminals', name),
    nodes: new Map(
      entries(given.get('nodes') ?? {}, 'nodes').map(([lterm, node]) => [
        name(lterm, 'nodes'),
        name(node, 'nodes'),
      ]),
    ),
    passwords: users('passwords', resource),
    regions: users('regions', name),
    existingUsers: new Set(list(given.get('existingUsers')).map((id) => user(id, 'existingUsers'))),
    existingGroups: new Set(list(given.get('existingGroups')).map((id) => group(id, 'existingGroups'))),
    group: group(given.get('group') ?? 'IMSUSERS', 'group'),
    scriptUser: user(given.get('scriptUser') ?? 'TCOUSID', 'scriptUser'),
    aoi: word(given.get('aoi') ?? 'TRAN', 'aoi', /^(TRAN|CMD)$/, 'TRAN or CMD') === 'CMD' ? 'CMD' : 'TRAN',
    rclass,
    posit: rclass === 'IMS' ? undefined : posit,
  };
}

export function everyone(users: Users): string[] {
  return [...users.values()].flatMap((ids) => [...ids]);
}
