import type { Database, PasswordOptions, PasswordRule } from '#racf';
import type { Subject } from '../product';

export const NO_OPTIONS = 'The realm was imported, and an unload holds no system options.';

const NOT_KEPT: Readonly<Record<string, string>> = {
  RETPD: 'Pacworks keeps no retention period for tapes.',
  RVARYSWITCHPWSET: 'Pacworks has no RVARY command, and keeps no passwords for it.',
  RVARYSTATUSPWSET: 'Pacworks has no RVARY command, and keeps no passwords for it.',
  PWDALGORITHM: 'Pacworks keeps no ALGORITHM option: it hashes with Argon2id whatever that says.',
};

const LETTERS = ['ALPHA', 'VOWEL', 'CONSONANT', 'MIXEDVOWEL', 'MIXEDCONSONANT'];

/** Whether even the shortest password that a rule allows must have both a letter and a digit. */
function needsLetterAndDigit({ min, positions }: PasswordRule, { mixedCase }: PasswordOptions): boolean {
  const within = (keyword: string): number => positions[keyword]?.filter((place) => place <= min).length ?? 0;
  const mixed = mixedCase ? 1 : 0;
  return (
    within('ALPHANUM') >= 2 ||
    within('MIXEDNUM') >= 2 + mixed ||
    within('MIXEDALL') >= 3 + mixed ||
    (within('NUMERIC') > 0 && LETTERS.some((keyword) => within(keyword) > 0))
  );
}

/** The one object of type SYSTEM. A password need follow only one rule, so the weakest rule counts. */
export function systemOf(db: Database, optionsKnown: boolean): Subject {
  const { options } = db;
  const { password } = options;
  const rules = Object.values(password.rules);
  const everyRule = (holds: (rule: PasswordRule) => boolean): boolean =>
    rules.length > 0 && rules.every(holds);
  const flags = {
    EGN: options.egn,
    GRPLIST: options.grplist,
    ADDCREATOR: options.addcreator,
    ADSP: options.adsp,
    TAPEDSN: options.tapedsn,
    INITSTATS: options.initstats,
    REALDSN: options.realdsn,
    SAUDIT: options.saudit,
    OPERAUDIT: options.operaudit,
    CMDVIOL: options.cmdviol,
    WHENPROGRAM: options.whenProgram,
    BATCHALLRACF: options.jes?.includes('BATCHALLRACF'),
    XBMALLRACF: options.jes?.includes('XBMALLRACF'),
    EARLYVERIFY: options.jes?.includes('EARLYVERIFY'),
    MIXEDCASE: password.mixedCase,
    SPECIALCHARS: password.specialChars,
  };
  const record = {
    ...Object.fromEntries(Object.entries(flags).map(([name, on]) => [name, on ?? false])),
    CLASSACT: [...db.classes]
      .filter(([, { active }]) => active)
      .map(([name]) => name)
      .sort(),
    GENERIC: options.generic,
    GLOBAL: options.global,
    // GLOBAL(*) is kept as the classes that it named. Those that CDT defined later do not hide it.
    GLOBAL_ALL: [...db.classes.values()].every(
      ({ global, descriptor: { name, member } }) =>
        global || member !== undefined || db.populated.get('CDT')?.named.has(name),
    ),
    AUDIT: options.audit,
    RACLIST: Object.keys(options.raclist),
    PROTECTALL: options.protectAll,
    ERASE: options.erase,
    TERMINAL: options.terminal,
    INACTIVE: options.inactive,
    PWDINTERVAL: password.interval,
    PWDHISTORY: password.history,
    PWDREVOKE: password.revoke,
    PWDMINCHANGE: password.minChange ?? 0,
    PWDWARNING: password.warning,
    PWDMINLENGTH: rules.length > 0 ? Math.min(...rules.map(({ min }) => min)) : 1,
    PWDMIXEDALL: everyRule(({ max, positions }) => positions.MIXEDALL?.length === max),
    PWDALPHANUM: everyRule((rule) => needsLetterAndDigit(rule, password)),
  };
  return { key: 'SETROPTS', record, unknown: (field) => (optionsKnown ? NOT_KEPT[field] : NO_OPTIONS) };
}
