import { move, type Rung } from '#cobol';
import type { Context } from '../program/context';
import { levels, type DataFile } from '../program/file';
import { draft, type Draft } from './draft';

/** F22: compares each current record with the next, to find the keys that it closes. */
export function lastRecordFlags(context: Context): Draft[] {
  const each = context.inputs
    .filter((file) => file.breaks > 0)
    .map((file) => lastRecordFlagsOf(file, context));
  return each.length > 0 ? [draft(context, '22', 'Find the last records'), ...each] : [];
}

function lastRecordFlagsOf(file: DataFile, context: Context): Draft {
  const { names } = context;
  const { code } = file;
  // Without matching there is no F26, and this file's breaks are the program's.
  const drives = file.matches === 0 && context.breaking.includes(file);
  const rungs = file.keys.slice(0, file.breaks).map((key, index): Rung => {
    const level = index + 1;
    const differs = `${code}00-${key.code} NOT = 1-${code}00-${key.code}`;
    return {
      label: `F22${code}-${level}`,
      condition: level === 1 ? `${context.on(`${code}-FI`)} OR ${differs}` : differs,
      body: drives ? [move(String(level), names.closedLevel)] : [],
      step: [
        move(context.digit(1), `${code}-${names.last}${level}${drives ? ` ${names.closes}${level}` : ''}`),
      ],
    };
  });
  const reset = drives
    ? [move(names.closes, names.opens), move('ZERO', `${names.closes} ${names.closedLevel}`)]
    : [];
  return draft(
    context,
    `22${code}`,
    `Last records of ${code}`,
    [...reset, move('ZERO', `${code}-${names.last}`), { kind: 'cascade', rungs }],
    { cause: file },
  );
}

/** F26: a level closes when it closes on every matched file that has breaks that deep. */
export function totalBreaks(context: Context): Draft[] {
  const { names, breaking } = context;
  if (!breaking.some((file) => file.matches > 0)) return [];
  const closesOn = ({ code, matches }: DataFile, level: number): string => {
    const last = context.on(`${code}-${names.last}${level}`);
    return level < matches
      ? `(${context.off(`${code}-CF${level}`)} OR (${last} AND ${context.on(`${code}-CF${matches}`)}))`
      : `(${context.off(`${code}-CF${matches}`)} OR ${last})`;
  };
  const rungs = levels(context.breakLevels).map((level) => ({
    label: `F26-${level}`,
    condition: breaking
      .filter((file) => file.breaks >= level)
      .map((file) => closesOn(file, level))
      .join(' AND '),
    body: [move(String(level), names.closedLevel)],
    step: [move(context.digit(1), `${names.closes}${level}`)],
  }));
  const shift = [
    move(names.closes, names.opens),
    move('ZERO', names.closes),
    move(names.closedLevel, names.openedLevel),
    move('ZERO', names.closedLevel),
  ];
  return [draft(context, '26', 'Find the breaks across files', [...shift, { kind: 'cascade', rungs }])];
}
