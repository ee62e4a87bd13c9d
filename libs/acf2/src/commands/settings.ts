import { CommandError } from '#racf';
import { keywordFor, plain, type Operand } from '../deck/operands';
import { DATA_SETS } from '../model';
import { checkType } from '../rules/compile';
import { systemMask } from './infostorage';
import { invalid, type Session, type Setting } from './session';

const SETTINGS: Readonly<Record<string, Setting>> = {
  ...{ ACF: 'acf', LID: 'lid', RULE: 'rule', 'CONTROL(GSO)': 'gso', 'CONTROL(TSO)': 'tso' },
  ...{ 'SCOPE(SCP)': 'scope', SCOPE: 'scope', 'SHIFT(SFT)': 'shift', SHIFT: 'shift', 'XREF(ROL)': 'role' },
};
const KEYWORDS = [
  'ACF',
  'LID',
  'RULE',
  'RESOURCE',
  'CONTROL',
  'SCOPE',
  'SHIFT',
  'XREF',
  'PROFILE',
  'DIVISION',
  'SYSID',
  'MSYSID',
];
/** They change only how much a terminal shows, or asks. */
const IDLE = /^(NO)?(TERSE|VERBOSE|TRIVIA|FORCE|NORULES)$/;

/** After a setting that is not supported nothing runs until the next one, since it would act on the wrong records. */
export function set(session: Session, operands: readonly Operand[]): void {
  if (operands.length === 0) throw invalid('SET needs a setting, such as LID, RULE or RESOURCE(type)');
  for (const { name, value: given } of operands.filter((each) => !IDLE.test(each.name))) {
    const keyword = name === 'R' && given !== undefined ? 'RESOURCE' : (keywordFor(name, KEYWORDS) ?? name);
    const value = plain(given ?? '');
    if (keyword === 'SYSID' || keyword === 'MSYSID') {
      session.sysid = systemMask(value);
      session.manySystems = keyword === 'MSYSID';
    } else if (keyword === 'DIVISION') {
      session.division = `${session.division.replace(/\..*/, '')}.${value}`;
    } else {
      const whole = given === undefined ? keyword : `${keyword}(${value})`;
      session.setting = undefined;
      session.type = keyword === 'RESOURCE' ? checkType(value) : DATA_SETS;
      if (keyword === 'PROFILE') session.division = `${value}.`;
      session.setting = keyword === 'RESOURCE' ? 'rule' : keyword === 'PROFILE' ? 'segment' : SETTINGS[whole];
      if (!session.setting)
        throw new CommandError(`PWF009W SET ${whole} is not supported, and what follows it is skipped`, 4);
    }
  }
}
