import { areaA, areaB, field, filler, group, oneLine, quote, type DataItem, type Entry } from '#cobol';
import type { Located } from '#model';
import { constants } from '../data/constants';
import { describeRecords } from '../data/describe';
import type { Records } from '../layout/records';
import { digits, type Category } from './definition';
import type { Field } from './layout';
import { isList, recordsOf, type Access } from './segments';
import type { Unit } from './unit';

const HELP_PART =
  'DOC X, PROGE X(8), CPOSL S9(4), LIBRA X(3), PROHE X(8), ERCOD X(3), ERTYP X, LINUM 9(3), XTERM X(10)';
const PAGE_KEYS = 2;

/** Elementary items from a list such as `OPER X, CATX X '0'`: each a name, a picture and perhaps a value. */
export function items(level: number, list: string, prefix = ''): DataItem[] {
  return list.split(', ').map((each) => {
    const [name = '', picture = '', value] = each.split(' ');
    return field(level, name === 'FILLER' ? name : prefix + name, picture, value);
  });
}

export function table(item: DataItem, occurs: number): DataItem {
  return { ...item, occurs: Math.max(1, occurs) };
}

export function describe(unit: Unit, records: Records, levels?: number): DataItem[] {
  const { options, diagnostics } = unit;
  const prefix = records.structure.code;
  const originOf = (cause: Located): ReturnType<Unit['automatic']> => unit.automatic(prefix, cause);
  return describeRecords(records, { options, diagnostics, prefix, levels, fixedTables: true, originOf });
}

export function identification(unit: Unit): Entry[] {
  const { screen, options, linux } = unit;
  const computer = screen.variant === 'system38' ? 'IBM-S38' : linux ? 'GNUCOBOL' : 'IBM-AS400';
  const collates = linux && options.collation === 'ebcdic';
  const special = [
    ...(collates ? ['ALPHABET HOST-ORDER IS EBCDIC'] : []),
    ...(linux ? [] : ['I-O-FEEDBACK IS SCREEN-FEEDBACK']),
    ...(options.decimalPoint === 'comma' ? ['DECIMAL-POINT IS COMMA'] : []),
  ];
  return [
    areaA('IDENTIFICATION DIVISION.'),
    areaA(`PROGRAM-ID. ${screen.programId}.`),
    ...(screen.name === undefined
      ? []
      : [{ kind: 'remark', name: 'AUTHOR', text: oneLine(screen.name) } as const]),
    areaA('ENVIRONMENT DIVISION.'),
    areaA('CONFIGURATION SECTION.'),
    areaA(`SOURCE-COMPUTER. ${computer}.`),
    areaA(`OBJECT-COMPUTER. ${computer}${collates ? ' PROGRAM COLLATING SEQUENCE HOST-ORDER' : ''}.`),
    ...(special.length > 0 ? [areaA('SPECIAL-NAMES.'), areaB(`${special.join(' ')}.`)] : []),
  ];
}

export function stamps(unit: Unit): DataItem[] {
  return constants(unit, unit.stamp, false).filter(({ loose }) => !loose);
}

export function hostRequest(unit: Unit): DataItem[] {
  return unit.linux ? [group(1, 'PW-REQUEST', items(5, 'FUNCTION X(8), NAME X(10), STATUS XX', 'PW-'))] : [];
}

/** The key that display starts from; for the rows, that of page 1 (this one) or 2 (the next). */
export function displayKey(access: Access, page?: number): string {
  const name = `K-${access.category}${access.code}-${access.key.item.code}`;
  return isList(access) && page !== undefined ? `${name} (${page})` : name;
}

export function keyedForDisplay(unit: Unit): Access[] {
  return unit.accesses.filter(({ call }) => call.display && call.preceding === undefined);
}

/** The two areas that the monitor owns and passes to every screen, and the length of the first without its help part. */
export function sharedAreas(unit: Unit): { areas: DataItem[]; length: number } {
  const { dialog, helpProgram, complement } = unit.screen;
  const records =
    dialog.commonArea === undefined ? undefined : recordsOf(dialog.commonArea, dialog, unit.resolver);
  const keyed = keyedForDisplay(unit);
  const used = keyed.reduce((sum, access) => sum + access.key.length * (isList(access) ? PAGE_KEYS : 1), 0);
  if (used > complement)
    unit.diagnostics.error(
      unit.screen,
      'limit',
      `The display keys take ${used} bytes. Raise the dialogue's complement from ${complement}.`,
    );
  const help = items(2, HELP_PART, unit.common('')).map((item): DataItem =>
    item.name.endsWith('CPOSL') ? { ...item, usage: 'binary' } : item,
  );
  const keys = keyed.map((access) => {
    const key = field(2, displayKey(access), `X(${access.key.length})`);
    return isList(access) ? table(key, PAGE_KEYS) : key;
  });
  const areas = [
    group(1, 'COMMON-AREA', [
      field(2, unit.common('PROGR'), 'X(6)'),
      ...(records ? describe(unit, records, 2) : []),
      ...(helpProgram === undefined ? [] : help),
      ...keys,
      ...filler(2, complement - used),
    ]),
    group(
      1,
      'COMMUNICATION-MONITOR',
      items(2, 'OPER X, PROGE X(8), XFILE X(8), XFUNCT X(8), STATUS XX', 'S-WWSS-'),
    ),
  ];
  return { areas, length: 6 + (records?.length ?? 0) + complement };
}

function received(unit: Unit, { code, number, length }: Field): DataItem {
  if (!number) return field(5, unit.name('I', code), `X(${length})`);
  return group(5, unit.name('E', code), [
    field(10, unit.name('I', code), number.value.text),
    ...filler(10, length - number.value.size),
  ]);
}

function sent(unit: Unit, { code, number, length, repeat }: Field): DataItem {
  if (number) return group(5, unit.name('F', code), [field(10, unit.name('O', code), number.shown)]);
  const item = field(5, unit.name('O', code), `X(${length})`);
  return repeat === undefined ? item : table(item, repeat);
}

/** The input and output records, and the current row of each. */
export function screenRecords(unit: Unit): DataItem[] {
  const { layout } = unit;
  const record = (
    letter: string,
    rows: string,
    cursor: string,
    wanted: (each: Field) => boolean,
    item: typeof sent,
  ): DataItem[] => {
    const of = (category: Category): Field[] => layout.of(category).filter(wanted);
    const described = (category: Category): DataItem[] =>
      of(category).map((each) => ({
        ...item(unit, each),
        origin: unit.automatic(unit.name(letter), each.source),
      }));
    const rowLength = of('R').reduce((sum, { length }) => sum + length, 0);
    return [
      group(1, unit.name(letter), [
        ...items(5, 'CPOSL 9(3), CPOSC 9(3)', cursor),
        ...described('A'),
        ...(rowLength > 0 ? [table(field(5, unit.name(rows, 'LINE'), `X(${rowLength})`), layout.rows)] : []),
        ...described('Z'),
      ]),
      ...(rowLength > 0 ? [group(1, unit.name(letter, 'LINE'), described('R'))] : []),
    ];
  };
  return [
    ...record('I', 'J', '', ({ nature }) => nature !== 'output', received),
    ...record('O', 'P', 'O-', () => true, sent),
    group(1, 'I-FEEDBACK', items(5, 'PFKEY XX, XTERM X(10), FORMAT X(10)', 'I-')),
    group(1, 'SCREEN-INDICATORS', [
      table(unit.linux ? field(5, 'IND', 'X') : { ...field(5, 'IND', '1'), clauses: 'INDICATOR 1' }, 99),
    ]),
  ];
}

/** The counts, statuses, attributes and positions of the input fields. */
export function fieldTables(unit: Unit): DataItem[] {
  const { layout } = unit;
  const [top, row] = [layout.inputsOf('A').length, layout.inputsOf('R').length];
  const total = layout.positions.length;
  const counts = {
    INA: top,
    INR: top + row,
    INZ: layout.inputs.length,
    IRR: layout.rows,
    INT: total,
    IER: layout.messageLines,
  };
  const indicators = layout.indicators();
  const places = layout.positions.map(({ field: each, line, row: number }) => {
    const own = indicators.fields[layout.rank(each) - 1] ?? 0;
    const text =
      digits(line, 2) + digits(each.column, 3) + digits(own, 2) + digits(indicators.rows[number - 1] ?? 0, 2);
    return { ...field(5, 'FILLER', 'X(9)', quote(text)), origin: unit.automatic('positions', each.source) };
  });
  const statuses = unit.categories.flatMap((category) => {
    const own = layout.inputsOf(category).map(({ code }) => field(10, unit.name('ER', code), 'X'));
    return own.length > 0 ? [group(5, `DE-ER-${category}`, own)] : [];
  });
  const numbers = layout.fields.flatMap(({ code, number, source, nature }) => {
    if (!number || source.numeric || nature === 'output') return [];
    const { signed, digits: all, decimals } = number.value;
    const form = (signed ? '+' : ' ') + digits(all - decimals, 2) + digits(decimals, 2);
    return [field(1, unit.name('9', code), 'X(5)', quote(form))];
  });
  return [
    group(
      1,
      'SCREEN-COUNTS',
      Object.entries(counts).map(([name, count]) => field(5, name, 'S9(4)', `+${count}`)),
    ),
    group(1, 'DE-ERR', [table(field(5, 'DE-ER', 'X'), total)]),
    group(1, 'DE-ER-FIELDS', statuses.length > 0 ? statuses : filler(5, 1)),
    group(1, 'DE-ATT', [table(group(5, 'FILLER', [table(field(10, 'DE-AT', 'X'), total)]), 4)]),
    group(
      1,
      unit.name('AT', 'MESSO'),
      places.length > 0 ? places : [field(5, 'FILLER', 'X(9)', quote('010010000'))],
    ),
    {
      ...group(1, unit.name('AT', 'TABLE'), [
        table(
          group(
            5,
            unit.name('AT', 'LINE'),
            items(10, 'POSL 99, POSC 999, INDI 99, INDIR 99', unit.name('AT', '')),
          ),
          total,
        ),
      ]),
      redefines: unit.name('AT', 'MESSO'),
    },
    group(1, 'EM-QUEUE', [
      ...items(5, 'XEMKY X(4), IEMQL S9(4), IEMQR S9(4), IEML S9(4)'),
      table(field(5, 'T-XEMKY', 'X(4)'), counts.IER),
    ]),
    ...numbers,
  ];
}

export function messageRecord(): DataItem {
  return group(1, 'EM00', [
    group(
      5,
      'EM00-EMKEY',
      items(10, 'LIBRA X(3), ENTYP X, PROGR X(6), ERCOD X(3), ERTYP X, LINUM 9(3)', 'EM00-'),
    ),
    ...items(5, 'ERLVL X, ERMSG X(66), FILLER X(6)', 'EM00-'),
  ]);
}

export function saveRecord(): DataItem {
  return group(1, 'HE00', items(5, 'XTERM X(10), SCREEN X(1920)', 'HE00-'));
}
