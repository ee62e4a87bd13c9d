import { LOG_OPTIONS, type Options, type PasswordOptions } from '../model';
import { ruleOperands } from './password-options';

const PER_LINE = 6;

function classLines(title: string, names: readonly string[]): string[] {
  if (names.length === 0) return [`${title} = NONE`];
  return Array.from({ length: Math.ceil(names.length / PER_LINE) }, (_, row) => {
    const lead = row === 0 ? `${title} =` : ' '.repeat(title.length + 2);
    return `${lead} ${names.slice(row * PER_LINE, (row + 1) * PER_LINE).join(' ')}`;
  });
}

const effect = (on: unknown): string => `${on ? '' : 'NOT '}IN EFFECT`;

/** SETROPTS LIST. The audit options are shown to auditors only. */
export function optionsListing(options: Options, audits: boolean): string[] {
  const word = (name: string, on: boolean | undefined): string => (on ? name : `NO${name}`);
  const attributes = [
    word('INITSTATS', options.initstats),
    word('WHEN(PROGRAM)', options.whenProgram),
    `TERMINAL(${options.terminal})`,
    ...(audits
      ? (['saudit', 'cmdviol', 'operaudit'] as const).map((flag) => word(flag.toUpperCase(), options[flag]))
      : []),
  ];
  const logged = (option: string): string[] =>
    Object.keys(options.logOptions)
      .filter((name) => options.logOptions[name] === option)
      .sort();
  return [
    `ATTRIBUTES = ${attributes.join(' ')}`,
    ...classLines('STATISTICS', options.statistics),
    ...(audits ? classLines('AUDIT CLASSES', options.audit) : []),
    ...classLines('ACTIVE CLASSES', ['DATASET', 'USER', 'GROUP', ...options.classact]),
    ...classLines('GENERIC PROFILE CLASSES', options.generic),
    ...classLines('GENERIC COMMAND CLASSES', [...new Set([...options.generic, ...options.gencmd])].sort()),
    ...classLines('GLOBAL CHECKING CLASSES', options.global),
    ...classLines('SETR RACLIST CLASSES', Object.keys(options.raclist).sort()),
    ...(audits
      ? LOG_OPTIONS.flatMap((option) => classLines(`LOGOPTIONS "${option}" CLASSES`, logged(option)))
      : []),
    `AUTOMATIC DATASET PROTECTION IS ${effect(options.adsp)}`,
    `ENHANCED GENERIC NAMING IS ${effect(options.egn)}`,
    `REAL DATA SET NAMES OPTION IS ${options.realdsn ? 'ACTIVE' : 'INACTIVE'}`,
    ...['BATCHALLRACF', 'XBMALLRACF', 'EARLYVERIFY'].map(
      (name) => `JES-${name} OPTION IS ${options.jes?.includes(name) ? 'ACTIVE' : 'INACTIVE'}`,
    ),
    options.protectAll
      ? `PROTECT-ALL IS ACTIVE, CURRENT OPTIONS: ${options.protectAll}`
      : 'PROTECT-ALL OPTION IS NOT IN EFFECT',
    `TAPE DATA SET PROTECTION IS ${options.tapedsn ? 'ACTIVE' : 'INACTIVE'}`,
    `ERASE-ON-SCRATCH IS ${options.erase ? `ACTIVE, CURRENT OPTIONS: ${options.erase}` : 'INACTIVE'}`,
    options.prefix ? `SINGLE LEVEL NAME PREFIX IS ${options.prefix}` : 'SINGLE LEVEL NAMES NOT ALLOWED',
    `LIST OF GROUPS ACCESS CHECKING IS ${options.grplist ? 'ACTIVE' : 'INACTIVE'}.`,
    options.inactive === undefined
      ? 'INACTIVE USERIDS ARE NOT BEING AUTOMATICALLY REVOKED.'
      : `INACTIVE USERIDS ARE BEING AUTOMATICALLY REVOKED AFTER ${options.inactive} DAYS.`,
    `ADDCREATOR IS ${effect(options.addcreator)}`,
    'PASSWORD PROCESSING OPTIONS:',
    ...passwordLines(options.password).map((line) => `  ${line}`),
  ];
}

function passwordLines({
  interval,
  minChange = 0,
  mixedCase,
  specialChars,
  history,
  revoke,
  warning,
  rules,
}: PasswordOptions): string[] {
  const installed = Object.entries(rules).map(([number, rule]) => `RULE ${number}  ${ruleOperands(rule)}`);
  return [
    `PASSWORD CHANGE INTERVAL IS ${interval} DAYS.`,
    `PASSWORD MINIMUM CHANGE INTERVAL IS ${minChange} DAYS.`,
    `MIXED CASE PASSWORD SUPPORT IS ${effect(mixedCase)}.`,
    `SPECIAL CHARACTERS ARE ${specialChars ? '' : 'NOT '}ALLOWED.`,
    history
      ? `${history} GENERATIONS OF PREVIOUS PASSWORDS BEING MAINTAINED.`
      : 'NO PASSWORD HISTORY BEING MAINTAINED.',
    revoke
      ? `AFTER ${revoke} CONSECUTIVE UNSUCCESSFUL PASSWORD ATTEMPTS, A USERID WILL BE REVOKED.`
      : 'USERIDS NOT BEING AUTOMATICALLY REVOKED.',
    warning
      ? `PASSWORD EXPIRATION WARNING LEVEL IS ${warning} DAYS.`
      : 'NO PASSWORD EXPIRATION WARNING MESSAGES WILL BE ISSUED.',
    ...(installed.length > 0 ? installed : ['NO INSTALLATION PASSWORD SYNTAX RULES ARE PRESENT.']),
  ];
}
