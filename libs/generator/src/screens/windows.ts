import { group, loop, move, perform, quote, when, type DataItem, type Statement } from '#cobol';
import {
  checkStatement,
  enquiryIndexes,
  parseStatement,
  parseWindow,
  WindowError,
  type Column,
  type Index,
  type Window,
} from '#windows';
import { blockLabel } from '../code/flow-operators';
import type { Operator } from '../code/operator';
import { flatten, isNumeric, storedLength } from '../layout/item';
import { items } from './data';
import type { Settled } from './definition';
import type { Access, Member } from './segments';
import { callHost, set, type Anchor, type Unit } from './unit';

type WindowLine = Settled['windows'][number];

export interface ScreenWindow {
  readonly window: Window;
  readonly line: WindowLine;
  readonly access: Access;
  /** Copies the master's key into the window's record. */
  readonly prepare: readonly Statement[];
}

/** Room for the line of keys and for a message. */
const MIN_WIDTH = 58;
const FOOT_LINES = 3;

export function resolveWindows(unit: Unit): ScreenWindow[] {
  return unit.screen.windows.flatMap((line) => {
    try {
      return resolveWindow(unit, line);
    } catch (error) {
      if (!(error instanceof WindowError)) throw error;
      unit.diagnostics.error(line, 'wrong-window', error.message, 'definition');
      return [];
    }
  });
}

function keyElements({ key }: Access): string[] {
  return flatten([key.item]).flatMap((item) => (item.formats ? item.code : []));
}

function resolveWindow(unit: Unit, line: WindowLine): ScreenWindow {
  const { screen } = unit;
  if (!unit.linux) throw new WindowError('Windows exist in the linux variant only.');
  const definition = parseWindow(line.definition ?? '');
  const { name, using, dependentOn, back, next, base, rows, texts, fields } = definition;
  if (name !== line.code) throw new WindowError(`This defines ${name}, and its key is ${line.code}.`);
  for (const other of [back, next])
    if (other !== undefined && !screen.windows.some(({ code }) => code === other))
      throw new WindowError(`SEQUENCE names ${other}, which is not a window of this screen.`);
  const access = unit.accesses.find(({ code, structure }) =>
    line.segment === undefined ? structure === using.slice(0, 2) : code === line.segment,
  );
  if (!access) throw new WindowError(`The screen calls no segment for ${line.segment ?? using}.`);
  const member = (element: string): Member => {
    const found = access.members.get(element);
    const stored = found?.item.formats?.internal;
    if (!found || !stored) throw new WindowError(`${access.code} has no elementary item ${element}.`);
    if (
      stored.usage !== 'display' ||
      stored.picture.signed ||
      stored.picture.decimals > 0 ||
      found.item.occurs
    )
      throw new WindowError(
        `A window takes text and unsigned whole numbers in DISPLAY, and ${element} is neither.`,
      );
    return { ...found, length: storedLength(stored) };
  };
  const slice = (element: string): { offset: number; length: number } => {
    const { offset, length } = member(element);
    return { offset, length };
  };

  const [master] = unit.accesses.filter(
    (other) =>
      other !== access && other.structure !== access.structure && dependentOn.includes(other.structure),
  );
  const dependent = dependentOn.flatMap((word) =>
    word === master?.structure ? keyElements(master) : word.slice(2),
  );
  const prepare = master
    ? keyElements(master).map((element) =>
        move(master.members.get(element)?.name ?? '', member(element).name),
      )
    : [];
  const key = keyElements(access);
  const columns = fields.map(({ name: written, options, ...place }): Column => {
    const element = written.slice(2);
    const fixed = options.includes('NSC');
    if (fixed ? !dependent.includes(element) : !written.startsWith(access.structure))
      throw new WindowError(
        `${written} must be a field of ${access.structure}, or with NSC one that the window depends on.`,
      );
    const never = fixed || options.includes('DIS') || dependent.includes(element);
    return {
      ...place,
      ...slice(element),
      element,
      fixed,
      numeric: member(element).item.formats?.internal.picture.category === 'numeric',
      editable: never ? 'never' : options.includes('NOE') || key.includes(element) ? 'new' : 'always',
      required: key.includes(element) && !options.includes('NUL'),
    };
  });
  const scrolled = columns.filter(({ fixed }) => !fixed);
  const top = scrolled[0]?.line;
  if (top === undefined || scrolled.some((column) => column.line !== top || column.column < 2))
    throw new WindowError('A window needs scrolled fields, all on one line and from column 2.');

  const given = (line.indexes ?? []).map(({ name: index = '', elements = [] }): Index => ({
    name: index.toUpperCase(),
    segments: elements,
  }));
  const [first = { name: access.key.item.code, segments: key }, ...others] = given;
  if (using !== access.structure && ![first, ...others].some((index) => index.name === using))
    throw new WindowError(`${using} is neither the record ${access.structure} nor one of its indexes.`);
  const indexes = enquiryIndexes({
    indexes: [first, ...others],
    using,
    dependent,
    shown: columns.map(({ element }) => element),
  });
  const height = Math.max(top + rows - 1, ...[...texts, ...columns].map((each) => each.line)) + FOOT_LINES;
  const width = Math.max(
    MIN_WIDTH,
    ...texts.map((each) => each.column + each.text.length + 2),
    ...columns.map((each) => each.column + each.length + 2),
  );
  if (height > screen.lines || width > screen.columns)
    throw new WindowError(`The window takes ${height} lines of ${width}, more than the screen has.`);
  const numbers = [...access.members.values()].filter(({ item }) => isNumeric(item, 'internal'));
  const window = {
    ...{ name, back, next, base, rows, texts, columns, height, width },
    program: screen.programId,
    file: access.file.name,
    maintain: line.maintain === true,
    routine: line.perform !== undefined,
    dependent: dependent.map(slice),
    zeros: line.maintain ? numbers.map(({ item }) => slice(item.code)) : [],
    indexes: indexes.map((index) => ({ name: index.name, parts: index.segments.map(slice) })),
  };
  return { window, line, access, prepare };
}

export function windowArea(): DataItem {
  return group(
    1,
    'WN-AREA',
    items(
      5,
      'NAME X(6), INDEX X(30), MODE X, CURRENT X, LINE 9(4), COLUMN 9(4), COND 9(4), ACTION X, MESSAGE X(54)',
      'WN-',
    ),
  );
}

/** F8160 runs the window WN-NAME, then those that SEQUENCE leads to. The service hands back for each process routine. */
export function windowRoutine(unit: Unit, windows: readonly ScreenWindow[]): Anchor {
  const arms = windows.map(({ window, line, access, prepare }) => {
    const call = (operation: string): Statement[] =>
      callHost(operation, 'PROGE', 'WN-AREA', `${access.structure}00`);
    const routine =
      line.perform === undefined
        ? []
        : [loop("UNTIL PW-STATUS NOT = 'RT'", [perform(blockLabel(line.perform)), ...call('RESUME')])];
    return { condition: quote(window.name), body: [...prepare, ...call('WINDOW'), ...routine] };
  });
  return unit.block('F8160', 'Windows', [
    loop('UNTIL WN-NAME = SPACE', [
      { kind: 'choice', subject: 'WN-NAME', arms, otherwise: [move('SPACE', 'WN-NAME')] },
    ]),
    when('WN-COND = 0', [set('0', 'IK')], [set('1', 'IK')]),
  ]);
}

export function enterOperator(verb: string, windows: readonly ScreenWindow[]): Operator {
  return {
    form: 'WINDOW name [clause...]',
    compile({ text, refuse }) {
      try {
        const statement = parseStatement(`${verb} ${text}`);
        const { window } = windows.find((each) => each.window.name === statement.window) ?? {};
        if (!window) return refuse(`The screen has no sound window ${statement.window}.`);
        checkStatement(
          statement,
          window.indexes.map(({ name }) => name),
          window.maintain,
        );
        return [
          set(window.name, 'WN-NAME'),
          set(statement.index ?? '', 'WN-INDEX'),
          set(statement.clause?.charAt(0) ?? '', 'WN-MODE'),
          set(statement.fromCurrent ? '1' : '0', 'WN-CURRENT'),
          move(statement.line, 'WN-LINE'),
          move(statement.column, 'WN-COLUMN'),
          perform('F8160'),
        ];
      } catch (error) {
        if (error instanceof WindowError) return refuse(error.message);
        throw error;
      }
    },
  };
}
