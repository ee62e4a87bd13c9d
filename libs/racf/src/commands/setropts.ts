import type { ClassState } from '../database';
import { CommandError } from '../deck/words';
import { CLASS_SWITCHES, DATASET, LOG_OPTIONS, SYSTEM_FLAGS, type ClassSwitch, type Options } from '../model';
import { GROUP_NAME } from '../names/syntax';
import type { CommandDefinition, Context } from './context';
import { optionsListing } from './list-options';
import { invalid, keywords, missing, type Operands } from './operands';
import { passwordOptionsOf } from './password-options';

const upper = (names: readonly string[], suffix: string): string =>
  names.map((name) => name.toUpperCase() + suffix).join(' ');

const AUDITOR_KEYS = ['AUDIT', 'LOGOPTIONS', 'SAUDIT', 'OPERAUDIT', 'CMDVIOL'];
const REFRESHED = ['RACLIST', 'GENERIC', 'GLOBAL', 'WHEN'];
const LOGGING = keywords(upper([...LOG_OPTIONS, 'DEFAULT'], '()'));
const JES = keywords('BATCHALLRACF! XBMALLRACF! EARLYVERIFY!');
/** AUDIT and STATISTICS also take these, which are not classes of resources. */
const IDS = ['USER', 'GROUP'];

export const setOptions: CommandDefinition = {
  name: 'SETROPTS',
  alias: 'SETR',
  event: 24,
  positional: [],
  keywords: keywords(
    `${upper(CLASS_SWITCHES, '()!!')} ${upper(SYSTEM_FLAGS, '!')} RACLIST()!! LOGOPTIONS() PROTECTALL(?)! PREFIX()!
    ERASE(?)! JES() PASSWORD() INACTIVE()! TERMINAL() WHEN()!! LIST REFRESH`,
  ),
  run(context, operands) {
    const { db, issuer } = context;
    const changes = operands.all.filter(({ key }) => key !== 'LIST');
    if (operands.all.length === 0) throw missing('OPERANDS');
    const refreshes = operands.flag('REFRESH') ?? false;
    for (const { key, keyword } of changes.filter((operand) => operand.key !== 'REFRESH')) {
      const audit = AUDITOR_KEYS.includes(key);
      const may = audit
        ? issuer.auditor
        : issuer.special || (refreshes && mayRefresh(context, operands, keyword));
      context.require(
        may,
        `ICH14001I NOT AUTHORIZED TO SPECIFY ${keyword}: IT NEEDS ${audit ? 'AUDITOR' : 'SPECIAL'}`,
      );
    }
    if (refreshes && !REFRESHED.some((key) => operands.flag(key)))
      throw missing(`${REFRESHED.join(', ')} FOR REFRESH`);
    if (changes.length > 0) {
      db.setOptions(optionsOf(context, operands, refreshes));
      raclist(context, operands, refreshes);
      context.done = true;
      if (!operands.flag('LIST')) context.say('ICH14063I SETROPTS command complete.');
    }
    if (!operands.flag('LIST')) return;
    const audits = issuer.audits() || issuer.hasInSomeGroup('auditor');
    context.require(
      audits || issuer.special || issuer.hasInSomeGroup('special'),
      'ICH14001I NOT AUTHORIZED TO SPECIFY LIST',
    );
    context.print(optionsListing(db.options, audits));
  },
};

function mayRefresh({ issuer }: Context, operands: Operands, keyword: string): boolean {
  if (!REFRESHED.includes(keyword)) return false;
  if (
    keyword === 'GENERIC' &&
    (issuer.hasInSomeGroup('special') || issuer.auditor || issuer.has('operations'))
  )
    return true;
  return operands.names(keyword).every((name) => issuer.hasClauth(name));
}

/** The classes that an operand names, with those that share a POSIT with one. `fits` says which can take it. */
function classesOf(
  context: Context,
  operands: Operands,
  keyword: string,
  fits: (state: ClassState) => boolean,
): string[] {
  const all = [...context.db.classes.values()];
  const takesIds = /AUDIT|STATISTICS/.test(keyword);
  return operands.names(keyword).flatMap((name) => {
    if (takesIds && IDS.includes(name)) return [name];
    if (name === '*')
      return [...(takesIds ? IDS : []), ...all.filter(fits).map(({ descriptor }) => descriptor.name)];
    const named = context.classNamed(name);
    if (!fits(named)) {
      const { member } = named.descriptor;
      throw invalid(
        'CLASS',
        name,
        `it does not take ${keyword}${member ? `; name its member class, ${member}` : ''}`,
      );
    }
    return all
      .filter((state) => state.descriptor.posit === named.descriptor.posit && fits(state))
      .map(({ descriptor }) => descriptor.name);
  });
}

const FITS: Record<ClassSwitch, (state: ClassState) => boolean> = {
  classact: ({ descriptor }) => descriptor.name !== DATASET,
  generic: ({ descriptor }) => descriptor.generics,
  gencmd: ({ descriptor }) => descriptor.generics,
  global: ({ descriptor }) => descriptor.member === undefined,
  audit: () => true,
  statistics: () => true,
};

function optionsOf(context: Context, operands: Operands, refreshes: boolean): Options {
  const old = context.db.options;
  const switches = CLASS_SWITCHES.map((option) => {
    const key = option.toUpperCase();
    const fits = (state: ClassState): boolean =>
      FITS[option](state) &&
      // Activating every class would start denying in those whose default is to deny.
      !(option === 'classact' && operands.names(key).includes('*') && state.descriptor.defaultCode === 8);
    const named = classesOf(context, operands, key, fits);
    const off = classesOf(context, operands, `NO${key}`, FITS[option]);
    // Generic profiles and the global table are always current, so their REFRESH has nothing to do.
    const on = refreshes && REFRESHED.includes(key) ? [] : named;
    return [
      option,
      [...new Set([...old[option], ...on])].filter((name) => !off.includes(name)).sort(),
    ] as const;
  });
  const prefix = operands.or('PREFIX', old.prefix, (key) => operands.name(key));
  if (prefix !== undefined && !GROUP_NAME.test(prefix)) throw invalid('PREFIX', prefix);
  const jes = operands.nested('JES', JES);
  const when = operands.get('WHEN');
  if (when && !operands.names(when.keyword).every((name) => name !== '' && 'PROGRAM'.startsWith(name)))
    throw invalid(when.keyword, operands.names(when.keyword).join(' '), 'it takes PROGRAM');
  const moded = <T extends string>(
    key: string,
    before: T | undefined,
    modes: readonly [T, T],
  ): T | undefined =>
    operands.or(key, before, () =>
      operands.flag(key) ? (operands.choice(key, modes) ?? modes[0]) : undefined,
    );
  return {
    ...old,
    ...Object.fromEntries(switches),
    ...Object.fromEntries(SYSTEM_FLAGS.map((flag) => [flag, operands.flag(flag.toUpperCase()) ?? old[flag]])),
    prefix,
    logOptions: logOptionsOf(context, operands),
    protectAll: moded('PROTECTALL', old.protectAll, ['FAILURES', 'WARNING']),
    erase: moded('ERASE', old.erase, ['NOSECLEVEL', 'ALL']),
    jes: jes ? [...JES.keys()].filter((key) => jes.flag(key) ?? old.jes?.includes(key)) : old.jes,
    inactive: operands.or('INACTIVE', old.inactive, (key) => operands.number(key, 1, 255)),
    terminal: operands.choice('TERMINAL', ['READ', 'NONE']) ?? old.terminal,
    whenProgram: when && !refreshes ? !when.negated : old.whenProgram,
    password: passwordOptionsOf(operands, old.password),
  };
}

function logOptionsOf(context: Context, operands: Operands): Options['logOptions'] {
  const options = new Map(Object.entries(context.db.options.logOptions));
  const given = operands.nested('LOGOPTIONS', LOGGING);
  if (!given) return context.db.options.logOptions;
  for (const { key } of given.all) {
    const option = LOG_OPTIONS.find((each) => each === key);
    for (const name of classesOf(context, given, key, () => true)) {
      if (option) options.set(name, option);
      else options.delete(name);
    }
  }
  return Object.fromEntries(options);
}

function raclist(context: Context, operands: Operands, refreshes: boolean): void {
  const { db } = context;
  const fits = ({ descriptor }: ClassState): boolean => descriptor.raclist !== 'DISALLOWED';
  const lists = new Map(Object.entries(db.options.raclist));
  if (operands.names('RACLIST').includes('*'))
    throw new CommandError('IKJ56702I INVALID CLASS, *: RACLIST TAKES NAMES');
  for (const name of classesOf(context, operands, 'NORACLIST', fits))
    if (lists.delete(name)) db.release(name);
  for (const name of classesOf(context, operands, 'RACLIST', fits)) {
    const number = lists.get(name);
    if (refreshes && number === undefined) {
      context.say(`ICH14041I RACLIST REFRESH OF CLASS ${name} IGNORED: THE CLASS IS NOT RACLISTED`, 4);
    } else if (refreshes || number === undefined) {
      lists.set(name, (number ?? 0) + 1);
      db.release(name);
    }
  }
  db.setOptions({ ...db.options, raclist: Object.fromEntries(lists) });
}
