import { ON, type Effect } from '#racf';
import { commands, effectsIn, onEffect, type Rule } from './rule';

const SETROPTS = commands('SETROPTS');
const PROTECTIVE = new Set(
  'PROTECTALL ERASE INACTIVE TERMINAL PASSWORD WHEN JES TAPEDSN INITSTATS SAUDIT OPERAUDIT CMDVIOL AUDIT LOGOPTIONS GENERIC'.split(
    ' ',
  ),
);
const MOST_NAMED = 20;

type Direction = 'activated' | 'deactivated' | 'changed';

function directionOf({ field, from, to }: Effect): Direction {
  if (field === 'LOGOPTIONS' && to === 'NEVER') return 'deactivated';
  if (field === 'LOGOPTIONS' && from === 'NEVER' && to !== undefined) return 'activated';
  if (field === 'LOGOPTIONS' && from === 'NEVER') return 'changed';
  return from === undefined ? 'activated' : to === undefined ? 'deactivated' : 'changed';
}

/** What goes in the option's parentheses, much as SETROPTS takes it. */
function operandOf({ field, of, to = ON }: Effect): string {
  if (to === ON) return of ?? '';
  if (of === undefined) return to;
  return field === 'LOGOPTIONS' ? `${to}(${of})` : `${of}(${to})`;
}

/** One alert for each option, however many classes it names. */
function countermeasure(id: string, direction: Direction): Rule {
  return {
    id,
    title: `Global security countermeasure ${direction}`,
    events: SETROPTS,
    find: (record) => {
      const effects = effectsIn(record).filter(
        (each) => PROTECTIVE.has(each.field) && directionOf(each) === direction,
      );
      return [...new Set(effects.map(({ field }) => field))].map((field) => {
        const operands = effects.filter((each) => each.field === field).map(operandOf);
        const more = operands.length > MOST_NAMED ? ` and ${operands.length - MOST_NAMED} more` : '';
        const inside = operands.slice(0, MOST_NAMED).join(' ') + more;
        const option = inside === '' ? field : `${field}(${inside})`;
        return {
          key: field,
          text: `Global security countermeasure ${direction} by ${record.user}: ${option}`,
        };
      });
    },
  };
}

function classSwitched(id: string, direction: Direction): Rule {
  return {
    id,
    title: `RACF resource class ${direction}`,
    events: SETROPTS,
    find: onEffect(
      (effect) =>
        effect.field === 'CLASSACT' &&
        directionOf(effect) === direction &&
        `RACF resource class ${direction}: ${effect.of ?? ''}`,
    ),
  };
}

export const OPTION_RULES: readonly Rule[] = [
  countermeasure('1501', 'activated'),
  countermeasure('1502', 'deactivated'),
  countermeasure('1503', 'changed'),
  classSwitched('1504', 'activated'),
  classSwitched('1505', 'deactivated'),
];
