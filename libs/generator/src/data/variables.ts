import { field, group, type DataItem } from '#cobol';
import { keyLength } from '../program/check-files';
import type { Context } from '../program/context';
import { isPrint, isTable, levels, type DataFile, type ProgramFile } from '../program/file';

/** The largest value of an S9(4) index. */
export const SHORT_INDEX = 9999;

/** A block of unrelated variables, or nothing when there are none. */
export function block(
  name: string,
  children: readonly DataItem[],
  context: Context,
  more?: Partial<DataItem>,
): DataItem[] {
  return children.length > 0
    ? [{ ...group(1, name, children), loose: true, origin: context.automatic(name), ...more }]
    : [];
}

export function flags(context: Context): DataItem[] {
  const { names, inputs, matched, breakLevels } = context;
  const origin = (file: ProgramFile): Pick<DataItem, 'origin'> => ({
    origin: context.automatic(names.flags, file),
  });
  const family = (level: number, name: string, count: number, initial: number): DataItem =>
    group(
      level,
      name,
      levels(count).map((n) => field(level + 5, `${name}${n}`, 'X', context.digit(initial))),
    );
  const perFile = (name: string, files: readonly ProgramFile[]): DataItem[] =>
    files.length > 0
      ? [
          group(
            5,
            name,
            files.map((file) => ({
              ...field(10, `${file.code}-${name}`, 'X', context.digit(0)),
              ...origin(file),
            })),
          ),
        ]
      : [];

  const breaking = inputs.filter((file) => file.breaks > 0);
  const ending = context.dataFiles.filter(
    (file) => file.looped || (isTable(file) && file.organization === 'memory'),
  );
  const program = [
    family(5, names.closes, breakLevels, 1),
    field(5, names.closedLevel, '9', '1'),
    field(5, names.openedLevel, '9', 'ZERO'),
    family(5, names.opens, breakLevels, 1),
  ];
  const present = matched.map((file) => ({
    ...family(10, `${file.code}-CF`, file.matches, 1),
    ...origin(file),
  }));
  const all = [
    ...(breakLevels > 0 ? program : []),
    ...[names.last, names.first].flatMap((name) =>
      breaking.map((file) => ({ ...family(5, `${file.code}-${name}`, file.breaks, 1), ...origin(file) })),
    ),
    ...(present.length > 0 ? [group(5, 'VCF', present)] : []),
    ...matched
      .filter((file) => file.usage === 'master')
      .map((file) => ({ ...family(5, `${file.code}-OC`, file.matches, 0), ...origin(file) })),
    ...(ending.length > 0 ? perFile('FT', ending) : [field(5, 'FT', 'X', context.digit(0))]),
    ...perFile('FI', breaking),
  ];
  return block(names.flags, all, context);
}

export function indexes(context: Context): DataItem[] {
  const usage = context.options.indexUsage;
  const items = [...context.indexes].map(([name, { initial, largest, origin }]) => ({
    ...field(5, name, largest > SHORT_INDEX ? 'S9(9)' : 'S9(4)', initial === 0 ? 'ZERO' : `+${initial}`),
    origin,
  }));
  return block(context.names.indexes, items, context, {
    usage,
    clauses: usage === 'binary' ? 'SYNC' : undefined,
  });
}

/** The lowest key, and each matched file's key, as text. A level is as wide as its widest key. */
export function matchingKeys(context: Context): DataItem[] {
  const { matched } = context;
  const widthOf = (file: DataFile, level: number): number => {
    const key = level <= file.matches ? file.keys[level - 1] : undefined;
    return key ? keyLength(file, key) : 0;
  };
  const depth = Math.max(0, ...matched.map((file) => file.matches));
  const pictures = levels(depth).map(
    (level) => `X(${Math.max(...matched.map((file) => widthOf(file, level)))})`,
  );
  const lowest = pictures.reduce<DataItem[]>((inner, picture, index) => {
    const level = 16 + depth - index - 1;
    return [group(level, `TIND${index + 1}`, [...inner, field(level + 1, `IND${index + 1}`, picture)])];
  }, []);
  const perFile = matched.map((file) => ({
    ...group(
      5,
      `${file.code}IND`,
      file.keys
        .slice(0, file.matches)
        .map((key, index) =>
          group(10, `${file.code}IND${index + 1}`, [
            field(15, `${file.code}-IN-${key.code}`, pictures[index] ?? 'X'),
          ]),
        ),
    ),
    origin: context.automatic(context.names.keys, file),
  }));
  return block(context.names.keys, depth > 0 ? [group(5, 'IND', lowest), ...perFile] : [], context);
}

export function counters(context: Context): DataItem[] {
  const counted = context.files.filter((file) => !isTable(file) && !isPrint(file));
  const items = counted.map((file) => ({
    ...field(5, context.counter(file), 'S9(9)', 'ZERO'),
    origin: context.automatic(context.names.counters, file),
  }));
  return block(context.names.counters, items, context, { usage: 'packed' });
}

export function statuses(context: Context): DataItem[] {
  const items = context.files.flatMap((file) =>
    file.status !== undefined && file.call.status === undefined
      ? [{ ...field(5, file.status, 'XX', 'ZERO'), origin: context.automatic(context.names.statuses, file) }]
      : [],
  );
  return block(context.names.statuses, items, context);
}
