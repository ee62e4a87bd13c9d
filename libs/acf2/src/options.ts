// What the option records in force mean.
import type { Acf2Database } from './database';
import { fits } from './masks';
import { listOf, MODES, textOf, type Mode, type RuleSet } from './model';

/** The resource types that sites commonly give to SAF's classes. */
export const USUAL_TYPES: Readonly<Record<string, string>> = {
  ...{ TCICSTRN: 'CKC', DCICSDCT: 'CTD', FCICSFCT: 'CFC', MCICSPPT: 'CPC', PCICSPSB: 'PSB' },
  ...{ SCICSTST: 'CTS', CCICSCMD: 'XCD', TIMS: 'ITR', AIMS: 'IAG', ACCTNUM: 'TAC', TSOPROC: 'TPR' },
  ...{ FACILITY: 'FAC', XFACILIT: 'XFC', APPL: 'APL', SURROGAT: 'SUR', OPERCMDS: 'OPR', UNIXPRIV: 'UNI' },
  ...{ SERVAUTH: 'SER', CONSOLE: 'CON', JESSPOOL: 'SPL', JESINPUT: 'INP', WRITER: 'WTR', CSFSERV: 'CSF' },
  ...{ TSOAUTH: 'TSO', LOGSTRM: 'LOG', PACB: 'PAC', PACT: 'PCT', PACWORKS: 'PWK' },
};

/** Class masks with their types, in the order of search: CLASMAP records, then SAFMAPS. */
export function classMaps(db: Acf2Database): readonly (readonly [mask: string, type: string])[] {
  return db.index('active', 'class maps', () => {
    const generality = ([mask]: readonly [string, string]): number =>
      mask.endsWith('-') ? 20 - mask.length : mask.split('*').length;
    const sorted = (maps: (readonly [string, string])[]): (readonly [string, string])[] =>
      maps.sort((left, right) => generality(left) - generality(right));
    return [
      ...sorted(
        db.options('CLASMAP').map((map) => [textOf(map, 'RESOURCE') ?? '', textOf(map, 'RSRCTYPE') ?? '']),
      ),
      ...sorted(listOf(db.option('SAFMAPS'), 'MAPS').map((map) => [map.slice(4), map.slice(0, 3)])),
    ];
  });
}

export function typeOfClass(db: Acf2Database, className: string): string {
  return classMaps(db).find(([mask]) => fits(mask, className))?.[1] ?? 'SAF';
}

/** What becomes of a prevented data set access. `MODE(RULE,a,b)` gives a without a rule set, and b without a $MODE. */
export function modeFor(db: Acf2Database, set: RuleSet | undefined): Mode {
  const [system, noRule, noMode] = db.index('active', 'mode', () => listOf(db.option('OPTS'), 'MODE'));
  const wanted = system !== 'RULE' ? system : set ? (set.mode ?? noMode) : noRule;
  return MODES.find((mode) => mode === wanted) ?? 'ABORT';
}

/** A data set on a secured volume is checked under the volume's name, unless RESVOLS takes the volume too. */
export function checkedName(db: Acf2Database, name: string, volume: string | undefined): string {
  const lists = (id: string): boolean =>
    listOf(db.option(id), 'VOLMASK').some((mask) => fits(mask, volume ?? ''));
  if (volume === undefined || !lists('SECVOLS') || lists('RESVOLS')) return name;
  return db.option('OPTS').VOLRULE === true ? `VOLUME.@${volume}` : `@${volume}.VOLUME`;
}

/** A library of the link list counts as SYS1.LINKLIB. */
export function checkedLibrary(db: Acf2Database, library: string | undefined): string | undefined {
  if (library === undefined) return undefined;
  const linked = ['LINKLST', 'LINKLIST'].some((id) => listOf(db.option(id), 'LIBRARY').includes(library));
  return linked ? 'SYS1.LINKLIB' : library;
}

export interface UidField {
  readonly name: string;
  readonly width: number;
}

/** The fields that make up the UID string; the logonid alone unless the FDR record says otherwise. */
export function uidLayout(db: Acf2Database): readonly UidField[] {
  return db.index('active', 'layout', () => {
    const given = listOf(db.option('FDR'), 'UID');
    return (given.length > 0 ? given : ['LID/8']).map((field) => {
      const [name = '', width] = field.split('/');
      return { name, width: Number(width) };
    });
  });
}
