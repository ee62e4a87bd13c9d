import { move, when, type Statement } from '#cobol';
import { countersOf } from '../layout/item';
import type { Context } from '../program/context';
import { currentArea, levels, type DataFile } from '../program/file';
import { draft, type Draft } from './draft';
import { copyRecord } from './io';

/** F24: finds the lowest key, the files that have it, and the state of each master. */
export function matching(context: Context): Draft[] {
  const { matched } = context;
  const masters = context.inputs.filter((file) => file.usage === 'master');
  if (matched.length === 0 && masters.length === 0) return [];
  const lowest = [...matched]
    .sort((a, b) => b.matches - a.matches)
    .map(({ code, matches }) => when(`TIND${matches} > ${code}IND`, [move(`${code}IND`, 'IND')]));
  const start = matched.length > 0 ? [move('ZERO', 'VCF'), move('HIGH-VALUE', 'IND'), ...lowest] : [];
  const unmatched = masters.filter((file) => file.matches === 0).flatMap((file) => loadMaster(file));
  const depth = Math.max(0, ...masters.map((file) => file.matches));
  return [
    draft(context, '24', 'Match the files', [...start, ...unmatched]),
    ...matched.map((file) => configuration(file, context)),
    ...levels(depth).map((level) => occurrences(masters, level, context)),
  ];
}

function configuration(file: DataFile, context: Context): Draft {
  const { code } = file;
  const body = levels(file.matches).map((level) =>
    when(`${code}IND${level} = IND${level}`, [
      move(level === 1 ? context.digit(1) : `${code}-CF${level - 1}`, `${code}-CF${level}`),
    ]),
  );
  // An unmatched input can outlast the matched ones, whose keys are then all HIGH-VALUE, and equal.
  const outlasted = context.inputs.length > context.matched.length;
  return draft(context, `24${code}`, `Does ${code} take part`, body, {
    guard: outlasted ? context.off(`${code}-FT`) : undefined,
    cause: file,
  });
}

/** The closing flag is still that of the iteration before, so here it means that a new key starts. */
function occurrences(masters: readonly DataFile[], level: number, context: Context): Draft {
  const deep = masters.filter((file) => file.matches >= level);
  const loads = deep
    .filter((file) => file.matches === level)
    .map((file) => {
      const counters = countersOf(file.records.common?.items ?? []).map((code) =>
        move('ZERO', `2-${file.code}00-${code}`),
      );
      return when(context.takesPart(file), loadMaster(file), [
        move('SPACE', `2-${file.code}00`),
        ...counters,
      ]);
    });
  const body = [...deep.map(({ code }) => move(`${code}-CF${level}`, `${code}-OC${level}`)), ...loads];
  return draft(context, `240${level}`, `Masters at level ${level}`, body, { guard: context.closes(level) });
}

export function loadMaster(file: DataFile): Statement[] {
  return copyRecord(file, currentArea(file) + file.code, `2-${file.code}`);
}
