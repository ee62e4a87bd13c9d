/** A record of an IRRDBU00 unload, from the column at which each value starts. */
export function unloadRecord(type: string, fields: Record<number, string | undefined>): string {
  return Object.entries(fields).reduce(
    (line, [column, value]) => line.padEnd(Number(column) - 1) + (value ?? ''),
    type,
  );
}

const yes = (flag: unknown): string => (flag ? 'YES' : 'NO');
const DAY = '2020-01-31';

/** Each gives a base record after those that depend on it, as IRRDBU00 does. Entries are `ID LEVEL`. */
export const unload = {
  group: (name: string, superior = 'SYS1'): string[] => [
    unloadRecord('0100', {
      6: name,
      15: name === 'SYS1' ? '' : superior,
      24: DAY,
      35: 'GONE',
      44: 'NONE',
      53: 'NO',
    }),
  ],
  user: (id: string, groups: string[], attributes = '', name = id): string[] => [
    ...groups.flatMap((group) => [
      unloadRecord('0102', { 6: group, 15: id, 24: 'CONNECT' }),
      unloadRecord('0203', { 6: id, 15: group }),
      unloadRecord('0205', {
        6: id,
        15: group,
        24: DAY,
        35: 'SYS1',
        64: 'NONE',
        84: 'NO',
        89: 'NO',
        94: 'NO',
      }),
    ]),
    unloadRecord('0200', {
      ...{
        6: id,
        15: DAY,
        26: 'SYS1',
        40: yes(attributes.includes('SPECIAL')),
        45: yes(attributes.includes('OPERATIONS')),
      },
      ...{
        50: yes(attributes.includes('REVOKED')),
        60: '030',
        75: name,
        96: groups[0],
        381: 'NO',
        386: 'NO',
      },
      ...{
        391: attributes.includes('PROTECTED') ? 'PRO' : 'NO',
        542: attributes.includes('RESTRICTED') ? 'RSTD' : '',
      },
    }),
  ],
  dataSet: (
    name: string,
    uacc: string,
    entries: string[] = [],
    { volume = '', warning = false } = {},
  ): string[] => [
    ...entries.map((entry) =>
      unloadRecord('0404', { 6: name, 51: volume, 58: entry.split(' ')[0], 67: entry.split(' ')[1] }),
    ),
    unloadRecord('0400', {
      6: name,
      51: volume,
      58: yes(!volume),
      63: DAY,
      74: 'SYS1',
      129: uacc,
      143: 'FAIL',
      457: 'READ',
      484: yes(warning),
    }),
  ],
  resource: (
    className: string,
    name: string,
    uacc: string,
    entries: string[] = [],
    members: string[] = [],
  ): string[] => [
    ...members.map((member) => unloadRecord('0503', { 6: name, 253: className, 262: member })),
    ...entries.map((entry) =>
      unloadRecord('0505', { 6: name, 253: className, 262: entry.split(' ')[0], 271: entry.split(' ')[1] }),
    ),
    unloadRecord('0500', {
      ...{
        6: name,
        253: className,
        262: yes(/[*%]/.test(name) && className !== 'PROGRAM'),
        271: DAY,
        282: 'SYS1',
      },
      ...{ 337: uacc, 346: 'FAIL', 633: 'READ', 660: 'NO' },
    }),
  ],
};

const { group, user, dataSet, resource } = unload;

/** A small site with what makes a real unload hard to read. Generic profiles stand in the order of search. */
export const SITE_UNLOAD = [
  ...['SYS1', 'DEVS', 'LAB'].map((name) => group(name)),
  user('irrcerta', [], 'REVOKED'),
  user('SYSPROG', ['SYS1'], 'SPECIAL OPERATIONS'),
  user('DEVA', ['DEVS'], '', 'RENÉE MÜLLER'),
  user('DEVB', ['DEVS', 'LAB']),
  user('GUEST', ['DEVS'], 'RESTRICTED PROTECTED'),
  user('REGION', ['SYS1'], 'PROTECTED'),
  [unloadRecord('02D0', { 6: 'DEVA', 15: 'KERBEROS' })],
  dataSet('DEVA.*', 'NONE'),
  dataSet('DEVA.*.**', 'NONE', ['LEFT ALTER']),
  dataSet('LAB.TRIAL.**', 'NONE', [], { warning: true }),
  dataSet('SYS1.RACFDS', 'NONE', [], { volume: 'CFG001' }),
  dataSet('SYS1.**', 'READ', ['LAB UPDATE']),
  resource('GCICSTRN', 'OPEN', 'NONE', ['REGION READ'], ['CESN', 'CESF']),
  resource('GCICSTRN', 'CLOSED', 'NONE', ['SYSPROG READ', 'GONE READ'], ['CEMT']),
  resource('OPERCMDS', 'MVS.MCSOPER.WEB@*', 'NONE'),
  resource('OPERCMDS', 'MVS.MCSOPER.*', 'NONE', ['SYS1 READ']),
  [
    unloadRecord('0507', {
      6: 'MVS.MCSOPER.*',
      253: 'OPERCMDS',
      262: 'CONSOLE',
      271: 'MASTER',
      280: '*',
      289: 'UPDATE',
    }),
  ],
  ...['CB.BIND.*', 'CB.BIND.**', 'CB.*.X.*', 'CB.*', 'CB.**', 'ISF.*.**', 'ISFA*', 'ISF1*', 'ISF*.**'].map(
    (name) => resource('SERVER', name, 'NONE'),
  ),
  resource('EJBROLE', 'APP.*.users', 'READ'),
  resource('EJBROLE', 'APP.*.Users', 'NONE'),
  resource('PROGRAM', '**', 'READ'),
  resource('DIGTCERT', '01.CN=Site½CA', 'TRUST', ['SYSPROG TRUST']),
  resource('$SITE', 'OWN.CLASS', 'READ'),
]
  .flat()
  .join('\n');
