import { CREATED_NUMBER, FIELD_SIZE, isNumber, TABLE, type Design, type Field, type Rule } from './design';
import type { Random } from './random';

const ACTIONS = { C: 'create', M: 'modify', D: 'delete' } as const;

/** Sorted files for a design, by external name. Most transactions are right, and the rest wrong in every way. */
export function randomInputs(design: Design, random: Random): Record<string, string[]> {
  const keys = (levels: number, most: number): string[] =>
    [
      ...new Set(
        random.several(0, most, () =>
          random.several(levels, levels, () => random.between(1, levels > 2 ? 2 : 4)).join(''),
        ),
      ),
    ].sort();
  const masters = keys(design.levels, 12);
  const start = (field: Field): string =>
    isNumber(field) ? String(CREATED_NUMBER + random.between(0, 999)) : random.pick(TABLE);
  return {
    MASTER: masters.map((key) => key + design.fields.map(start).join('')),
    MOVES: keys(design.levels, 12).flatMap((key) => groupOf(key, masters.includes(key), design, random)),
    EXTRA: keys(design.extra, 4),
    CODES: TABLE,
  };
}

function groupOf(key: string, existing: boolean, design: Design, random: Random): string[] {
  let exists = existing;
  return random
    .several(1, 3, (sequence) => {
      const letter = random.chance(0.05)
        ? random.pick(['C', 'M', 'D'] as const)
        : exists
          ? random.pick(['M', 'M', 'D'] as const)
          : 'C';
      exists = letter !== 'D';
      const wanted = (rule: Rule): boolean =>
        random.chance(0.02) !==
        (rule[ACTIONS[letter]] === 'required' ||
          (rule[ACTIONS[letter]] === 'optional' && random.chance(0.6)));
      const types =
        design.types.length > 0
          ? design.types.flatMap((rule, index) => (wanted(rule) ? [index + 1] : []))
          : [0];
      return types.flatMap((type) => {
        const fields = [0, ...(type > 0 ? [type] : [])].flatMap((each) =>
          design.fields.filter((field) => field.type === each),
        );
        const values = fields.map((field) =>
          (wanted(field.presence) ? valueOf(field, random) : '').padStart(FIELD_SIZE),
        );
        const mark = type === 0 ? '' : random.chance(0.02) ? '9' : String(type);
        const record = `${key}${sequence}${mark}${random.chance(0.02) ? 'X' : letter}${values.join('')}`;
        return random.chance(0.03) ? [record, record] : [record];
      });
    })
    .flat()
    .sort();
}

function valueOf(field: Field, random: Random): string {
  if (random.chance(0.04)) return random.pick(['A1', '7 ', 'ZZ', '99', ' 5']);
  return isNumber(field) ? String(random.between(10, 89)) : random.pick(TABLE);
}
