import { CREATED_NUMBER, FIELD_SIZE, isNumber, LIMIT, NUMBER_SIZE, type Design, type Field } from './design';
import { RandomProcedure } from './procedure';
import type { Random } from './random';

/** Entities in the source format, to be written as YAML or JSON. */
export type Definitions = Record<string, unknown>;

const CHARACTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';

/** A design's own data structures, by role. There are codes for 187 designs. */
function codesOf({ number }: Design): Record<'master' | 'moves' | 'extra' | 'codes' | 'trace', string> {
  const code = (rank: number): string =>
    CHARACTERS.charAt(Math.floor((number * 5 + rank) / 36)) + CHARACTERS.charAt((number * 5 + rank) % 36);
  return { master: code(0), moves: code(1), extra: code(2), codes: code(3), trace: code(4) };
}

function numbered<T>(lines: readonly T[]): Record<number, T> {
  return Object.fromEntries(lines.map((line, index) => [100 + index * 10, line]));
}

function keys(levels: number): Definitions[] {
  return Array.from({ length: levels }, (_, index) => ({
    element: `K${index + 1}`,
    format: index % 2 ? '9' : 'X',
    key: index + 1,
  }));
}

function only(lines: readonly Definitions[]): Definitions {
  return { segments: { '00': { lines: numbered(lines) } } };
}

/** The data structures and the report of a design. */
export function dictionaryOf(design: Design): { structures: Definitions; reports: Definitions } {
  const codes = codesOf(design);
  const stored = design.fields.map((field) => ({
    element: field.code,
    format: isNumber(field) ? `9(${NUMBER_SIZE})` : `X(${FIELD_SIZE})`,
  }));
  return {
    structures: {
      [codes.master]: only([...keys(design.levels), ...stored]),
      [codes.moves]: { segments: transactionSegments(design) },
      [codes.extra]: only(keys(Math.max(1, design.extra))),
      [codes.codes]: only([{ element: 'CODE', format: `X(${FIELD_SIZE})` }]),
      [codes.trace]: only([{ element: 'HASH', format: '9(6)' }]),
    },
    reports: { [`${codes.master}A`]: reportOf(design) },
  };
}

function transactionSegments({ levels, types, fields }: Design): Definitions {
  const line = (field: Field): Definitions => ({
    element: field.code,
    format: `${isNumber(field) ? '9' : 'X'}(${FIELD_SIZE})`,
    presence: field.presence,
    class: field.class,
    ...(field.check === 'limit' ? { checks: { not: true, test: 'greater', value: LIMIT } } : {}),
    ...(field.check === 'table' ? { checks: { test: 'table', file: 'TB', element: 'CODE' } } : {}),
    update: { file: 'MA', segment: '00', mode: field.mode },
  });
  const linesOf = (type: number): Definitions[] => fields.filter((field) => field.type === type).map(line);
  const common = [
    ...keys(levels).map((key) => ({ ...key, presence: 'required', update: { file: 'MA' } })),
    { element: 'SEQ', format: 'X', key: levels + 1 },
    ...(types.length > 0 ? [{ element: 'TYPE', format: 'X', key: levels + 2 }] : []),
    { element: 'ACTION', format: 'X' },
    ...linesOf(0),
  ];
  const action = { element: 'ACTION', create: 'C', modify: 'M', delete: 'D' };
  return {
    '00': { ...(types.length > 0 ? { recordType: 'TYPE' } : {}), action, lines: numbered(common) },
    ...Object.fromEntries(
      types.map((rule, index) => [
        `0${index + 1}`,
        { recordType: index + 1, action: rule, lines: numbered(linesOf(index + 1)) },
      ]),
    ),
  };
}

/** Conditions use only names that both skeletons have; W-CLOSED and W-FULL stand for the others. */
function reportOf({ levels, fields, totals, queued, pageLines }: Design): Definitions {
  const sums = fields
    .filter(isNumber)
    .map(({ code }, index): [string, Definitions] => [
      code,
      { column: 10 + index * 10, format: 'Z(8)9', source: `2-MA00-${code}`, operation: 'total' },
    ]);
  const line = (label: number, more: Definitions): Definitions => ({
    lines: { 100: { label, structure: 2, ...more } },
  });
  return {
    name: 'Masters after update',
    width: 80,
    pageLines,
    queueSize: queued ? 20 : 0,
    labels: { 1: 'MASTERS', 2: 'DETAIL', 3: 'GRAND', 4: 'TOTAL1', 5: 'TOTAL2', 6: 'TOTAL3', 7: 'TOTAL4' },
    structures: {
      1: { HASH: { column: 20, format: 'Z(5)9', source: 'W-HASH' } },
      2: Object.fromEntries(sums),
    },
    categories: {
      BA: { condition: 'W-FULL = 1', lines: { 100: { label: 1, structure: 1, absolute: true } } },
      DA: {
        condition: `MA-OC${levels} = '1' AND W-CLOSED > 0 AND W-CLOSED NOT > ${levels}`,
        ...line(2, { type: 'detail' }),
      },
      ...Object.fromEntries(
        totals.map((level) => [
          `F${CHARACTERS.charAt(9 - level)}`,
          { condition: `W-CLOSED > 0 AND W-CLOSED NOT > ${level}`, ...line(3 + level, { total: level }) },
        ]),
      ),
      ZA: { condition: "FT = ALL '1'", ...line(3, { total: 'grand', skip: 2 }) },
    },
  };
}

/** A program for a design, with options and structured code of its own. A `wild` one may skip part of its work. */
export function programOf(design: Design, random: Random, wild: boolean): Definitions {
  const { levels, types, extra } = design;
  const codes = codesOf(design);
  const english = random.chance(0.3);
  const [closed, line, limit] = english ? ['FBL', 'LC', 'LCM'] : ['NRD', 'CL', 'CLM'];
  const text = (usage: string, structure: string, external: string, more: Definitions = {}): Definitions => ({
    usage,
    structure,
    external,
    unit: 'LS',
    ...more,
  });
  const numbers = design.fields.filter(isNumber).map(({ code }) => `2-MA00-${code}`);
  return {
    name: `Update of design ${design.number}`,
    skeleton: english ? 'english' : 'french',
    quote: random.pick(['single', 'double']),
    numbering: random.pick(['full', 'full', 'tags', 'numbers', 'none']),
    indexUsage: random.pick(['binary', 'binary', 'packed', 'display']),
    files: {
      MA: text('master', codes.master, 'MASTER', { break: levels - 1, match: levels }),
      MV: text('transaction', codes.moves, 'MOVES', {
        break: levels + (types.length > 0 ? 2 : 1),
        match: levels,
        transactionLevel: levels + 1,
      }),
      RE: text('result', codes.master, 'RESULT', { master: 'MA' }),
      VM: text('checked-output', codes.moves, 'CHECKED', { vectors: random.pick(['standard', 'reduced']) }),
      TB: text(random.pick(['table', 'partial-table']), codes.codes, 'CODES'),
      TR: text('output', codes.trace, 'TRACE'),
      ED: { usage: 'print', structure: codes.master, external: 'LISTING' },
      ...(extra > 0 ? { EX: text('input', codes.extra, 'EXTRA', { match: extra }) } : {}),
    },
    work: {
      WK: numbered(
        [
          'HASH PIC 9(6) VALUE 1',
          'FUEL PIC 9(9)',
          'DIGIT PIC 9 VALUE 1',
          'TWO PIC 9 VALUE 2',
          'CLOSED PIC 9',
          'FULL PIC 9',
        ].map((each) => `01 W-${each}`),
      ),
    },
    procedure: {
      '20AA': { title: 'Print the grand total', lines: { 100: 'P F8AZA THRU F8A-FN', 110: 'MES W-HASH' } },
      27: { title: 'Renew the fuel', lines: { 100: 'M 0 W-FUEL' } },
      ...new RandomProcedure(random, wild).blocks(),
      72: {
        title: 'Start a created master',
        condition: `I02 = 1 AND MA-OC${levels} = '0'`,
        lines: { 100: `M ${CREATED_NUMBER} ${numbers.join(' ')}` },
      },
      79: {
        title: 'Prepare the outputs',
        lines: numbered([
          'M W-HASH TR00-HASH',
          `M ${closed} W-CLOSED`,
          'M 0 W-FULL',
          { condition: `5-ED00-A${line} NOT < 5-ED00-A${limit}`, do: 'M 1 W-FULL' },
        ]),
      },
    },
  };
}
