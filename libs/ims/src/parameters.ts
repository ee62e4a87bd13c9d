import { foldName } from '#saf';
import { refuse } from './input-error';

/** What is in force once the SECURITY macro, the start-up parameters and the restart keywords are put together. */
export interface Parameters {
  readonly rclass: string;
  /** Which of these SAF is asked about. */
  readonly signOns: boolean;
  readonly transactions: boolean;
  readonly staticCommands: boolean;
  readonly dynamicCommands: boolean;
  readonly scriptCommands: boolean;
  readonly locks: boolean;
  readonly reverify: boolean;
  /** Which of SMU's tables are used. */
  readonly smuPasswords: boolean;
  readonly smuTerminals: boolean;
  readonly smuSignOns: boolean;
  readonly allSignOn: boolean;
  readonly isis: string;
  readonly aoi1: string;
  readonly aois: string;
  readonly linkTraffic: string;
  readonly linkIdentity: string;
}

const YES_NO = 'N|Y';
const SMU_SWITCH = 'NO|YES|FORCE';
const CHECKERS = 'N|R|C|A|S';
/** Each parameter's values, as a pattern; and in words where the pattern is not plain. */
const VALUES = new Map<string, readonly [string, string?]>([
  ['RCLASS', ['[A-Z0-9@#$]{1,7}', '1 to 7 letters, digits, @, # or $']],
  ['RCF', ['N|C|S|T|Y|A|B|R']],
  ['RVFY', [YES_NO]],
  ['TCORACF', [YES_NO]],
  ['LOCKSEC', [YES_NO]],
  ['ISIS', ['0|1|2|N|R|C|A']],
  ['AOI1', [CHECKERS]],
  ['AOIS', [CHECKERS]],
  ['SIGNON', ['ALL|SPECIFIC']],
  ['PASSWD', [SMU_SWITCH]],
  ['TERMNL', [SMU_SWITCH]],
  ['TRANCMD', [SMU_SWITCH]],
  ['SECCNT', ['0|1|2|3']],
  [
    'SECLVL',
    [
      'NOTRAN,(NOSIGN|SIGNON|FORCSIGN)|TRANAUTH,(SIGNON|FORCSIGN)|FORCTRAN,FORCSIGN',
      'NOTRAN with NOSIGN, SIGNON or FORCSIGN; TRANAUTH with SIGNON or FORCSIGN; or (FORCTRAN,FORCSIGN)',
    ],
  ],
  [
    'MSCSEC',
    [
      'LR(DIRECT|NONDR|ALL|NONE)(,(CTL|MSN|USER|EXIT|CTLEXIT|MSNEXIT|USREXIT|NONE))?',
      'LRDIRECT, LRNONDR, LRALL or LRNONE, and then CTL, MSN, USER, EXIT, CTLEXIT, MSNEXIT, USREXIT or NONE',
    ],
  ],
]);
const RESTART = /^(NO)?(PASSWORD|TERMINAL|USER|TRANCMDS|TRANAUTH|CMDAUTH|CMDAUTHE)$/;

/** Reads `NAME=value` and restart keywords, between commas, blanks or line ends. Throws InputError. */
export function readParameters(text: string): Parameters {
  const given = new Map<string, string>();
  const restart = new Map<string, boolean>();
  for (const [at, card] of foldName(text)
    .split(/\r\n|\n|\r/)
    .entries()) {
    const fail = (message: string): never => refuse('parameter', message, { line: at + 1 });
    for (const { 0: word, index } of card.startsWith('*')
      ? []
      : card.matchAll(/[^\s,(]*\([^()]*\)|[^\s,]+/g)) {
      const [, no, keyword] = RESTART.exec(word) ?? [];
      const [, name = '', value = ''] = /^(\w+)=(.*)$/.exec(word) ?? [];
      if (restart.has(keyword ?? '') || given.has(name)) fail(`${keyword ?? name} is given twice.`);
      if (keyword !== undefined) {
        restart.set(keyword, no === undefined);
        continue;
      }
      const [pattern, inWords] =
        VALUES.get(name) ??
        fail(
          `${name || `The word in column ${index + 1}`} is not a security parameter. They are ${[...VALUES.keys()].join(', ')}.`,
        );
      const bare = value.replace(/^\((.*)\)$/, '$1').replaceAll(' ', '');
      if (!new RegExp(`^(${pattern})$`).test(bare))
        fail(`${name} takes ${inWords ?? pattern.replaceAll('|', ', ')}.`);
      given.set(name, bare);
    }
  }
  return combine(given, restart);
}

function combine(given: ReadonlyMap<string, string>, restart: ReadonlyMap<string, boolean>): Parameters {
  const overruled = (keyword: string, on: boolean, forced = false): boolean => {
    if (forced && restart.get(keyword) === false)
      refuse('parameter', `NO${keyword} cannot turn off what is forced.`);
    return restart.get(keyword) ?? on;
  };
  const smu = (name: string, keyword: string): boolean =>
    overruled(keyword, (given.get(name) ?? 'NO') !== 'NO', given.get(name) === 'FORCE');
  const rcf = (letters: string): boolean => letters.includes(given.get('RCF') ?? 'N');
  const [tran, sign] = (given.get('SECLVL') ?? 'NOTRAN,NOSIGN').split(',');
  const [linkTraffic = 'LRDIRECT', linkIdentity = 'CTL'] = given.get('MSCSEC')?.split(',') ?? [];

  const users = overruled('USER', true, sign === 'FORCSIGN');
  const transactions = users && overruled('TRANAUTH', rcf('TYAB') || tran !== 'NOTRAN', tran === 'FORCTRAN');
  const commands = users && restart.get('CMDAUTH') !== false && restart.get('CMDAUTHE') !== false;
  const staticCommands = commands && overruled('CMDAUTH', rcf('SABR'));
  const aoi1 = given.get('AOI1') ?? (smu('TRANCMD', 'TRANCMDS') ? 'S' : 'N');
  const checksCalls = overruled('TRANCMDS', aoi1 !== 'N', given.get('TRANCMD') === 'FORCE');
  return {
    rclass: given.get('RCLASS') ?? 'IMS',
    signOns: overruled('USER', transactions || rcf('TYAB') || sign !== 'NOSIGN'),
    transactions,
    staticCommands,
    dynamicCommands: staticCommands || (commands && overruled('CMDAUTHE', rcf('CY'))),
    scriptCommands: staticCommands && given.get('TCORACF') === 'Y',
    locks: given.get('LOCKSEC') === 'Y',
    reverify: given.get('RVFY') === 'Y',
    smuPasswords: smu('PASSWD', 'PASSWORD'),
    smuTerminals: smu('TERMNL', 'TERMINAL'),
    smuSignOns: !rcf('BR'),
    allSignOn: given.get('SIGNON') === 'ALL',
    isis: (given.get('ISIS') ?? 'N').replace('0', 'N'),
    aoi1: checksCalls ? aoi1.replace('N', 'S') : 'N',
    aois: given.get('AOIS') ?? 'N',
    linkTraffic,
    linkIdentity,
  };
}
