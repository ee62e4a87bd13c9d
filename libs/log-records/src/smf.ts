export const EVENTS = { JOBINIT: 1, ACCESS: 2, RENAMEDS: 4, DELRES: 5, DEFINE: 7, FIRST_COMMAND: 8 } as const;

const COMMANDS =
  'ADDSD ADDGROUP ADDUSER ALTDSD ALTGROUP ALTUSER CONNECT DELDSD DELGROUP DELUSER PASSWORD PERMIT RALTER RDEFINE RDELETE REMOVE SETROPTS RVARY';

/** The RACF commands that have an event of type 80, in the order of their numbers. */
export const COMMAND_EVENTS: readonly string[] = COMMANDS.split(' ');

export const EVENT_NAMES: ReadonlyMap<number, string> = new Map([
  ...(['JOBINIT', 'ACCESS', 'RENAMEDS', 'DELRES', 'DEFINE'] as const).map(
    (name) => [EVENTS[name], name] as const,
  ),
  ...COMMAND_EVENTS.map((name, at) => [EVENTS.FIRST_COMMAND + at, name] as const),
]);

type Names = Readonly<Record<number, string>>;

const QUALIFIERS: Readonly<Record<number, Names>> = {
  [EVENTS.JOBINIT]: {
    0: 'SUCCESSI',
    1: 'INVPSWD',
    2: 'INVGRP',
    4: 'INVTERM',
    5: 'INVAPPL',
    6: 'REVKUSER',
    7: 'REVKAUTO',
    8: 'SUCCESST',
    9: 'UNDFUSER',
    12: 'RACINITI',
    13: 'RACINITD',
    25: 'PWDEXPR',
    26: 'INVNPWD',
    28: 'GRPARVKD',
    35: 'REVKINAC',
    36: 'INVPHRS',
  },
  [EVENTS.ACCESS]: { 0: 'SUCCESS', 1: 'INSAUTH', 2: 'PRFNFND', 3: 'WARNING', 4: 'FPROTALL', 5: 'WPROTALL' },
  [EVENTS.RENAMEDS]: { 0: 'SUCCESS', 3: 'INSAUTH' },
  [EVENTS.DELRES]: { 0: 'SUCCESS', 1: 'NOTFOUND' },
  [EVENTS.DEFINE]: { 0: 'SUCCESS', 3: 'INSAUTH' },
};
const OF_COMMANDS: Names = { 0: 'SUCCESS', 1: 'INSAUTH', 2: 'KEYWVIOL' };

export function qualifierNames(event: number): Names {
  return QUALIFIERS[event] ?? (EVENT_NAMES.has(event) ? OF_COMMANDS : {});
}

/** An event or a qualifier without a name goes by its number. */
export function eventName(event: number): string {
  return EVENT_NAMES.get(event) ?? String(event);
}

export function qualifierName(event: number, qualifier: number): string {
  return qualifierNames(event)[qualifier] ?? String(qualifier);
}
