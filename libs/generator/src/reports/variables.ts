import { byteWidth, field, filler, group, takeBytes, type DataItem } from '#cobol';
import type { Located } from '#model';
import { block } from '../data/variables';
import { literal } from '../layout/values';
import type { Context } from '../program/context';
import type { ProgramFile } from '../program/file';
import { height, isPrinted, triplet } from './categories';
import { endOf, type PlacedField } from './placement';
import { area, counter, ENVELOPE, prints, type PrintedReport } from './report';
import type { Totals } from './totals';

const DEFAULT_PAGE_LINES = 60;
const PIECE = 44;

/** Text as FILLERs, each short enough to stay on one line of source. */
function pieces(level: number, text: string, length: number, context: Context): DataItem[] {
  const items: DataItem[] = [];
  let rest = text;
  let room = length;
  while (rest !== '' && room > 0) {
    const piece = takeBytes(rest, PIECE);
    items.push(field(level, 'FILLER', `X(${byteWidth(piece)})`, literal(piece, context.options)));
    rest = rest.slice(piece.length);
    room -= byteWidth(piece);
  }
  return room > 0 ? [...items, field(level, 'FILLER', `X(${room})`, 'SPACE')] : items;
}

/** The tables, counters and accumulators of all the reports. */
export function reportVariables(
  reports: readonly PrintedReport[],
  totals: readonly Totals[],
  context: Context,
): DataItem[] {
  const { names } = context;
  const printing = reports.filter(prints);
  const at = (cause: Located, item: DataItem): DataItem => ({
    ...item,
    origin: context.automatic('report', cause),
  });
  const sizes = reports.flatMap(({ report, code }) =>
    report.categories
      .filter(isPrinted)
      .map((each) => at(each, field(5, `${code}-${each.code}-NL`, 'S9(4)', `+${height(each)}`))),
  );
  return [
    ...(printing.length > 0 ? queue(printing, context) : []),
    ...block(names.categorySizes, sizes, context, { usage: 'packed' }),
    ...block(
      names.totals,
      totals.flatMap((each) => each.describe()),
      context,
      { usage: 'packed' },
    ),
    ...block(names.printing, printing.length > 0 ? counters(printing, context) : [], context),
    ...block(
      names.labels,
      reports.flatMap((each) => labels(each, context)),
      context,
    ),
  ];
}

function queue(reports: readonly PrintedReport[], context: Context): DataItem[] {
  const queued = reports.filter((each) => each.queue > 0 && each.report.categories.length > 0);
  const contents = queued.flatMap(({ report, code }) =>
    report.categories.filter(isPrinted).map((category) => ({
      ...group(5, `TS-${code}-${category.code}`, [
        field(
          10,
          `ABS-${code}-${category.code}`,
          'X',
          literal(category.lines[0]?.absolute ? '*' : ' ', context.options),
        ),
        ...pieces(10, category.lines.map(triplet).join(''), category.lines.length * 6, context),
      ]),
      origin: context.automatic('report', category),
    })),
  );
  const longest = Math.max(
    0,
    ...queued.flatMap(({ report }) => report.categories.map(({ lines }) => lines.length)),
  );
  // Both tables end with a blank entry.
  const triplets = {
    ...group(7, 'ST-TT', [field(10, 'ST-ST', 'XX'), field(10, 'ST-LI', '99'), field(10, 'ST-SA', '99')]),
    occurs: longest + 1,
  };
  const categories = {
    ...field(5, 'CAT', 'XX', 'SPACE'),
    occurs: Math.max(0, ...queued.map((each) => each.queue)) + 1,
  };
  const tables = [
    ...(queued.length > 0 ? [group(1, 'CAT-TAB', [categories])] : []),
    group(1, 'ST-TA', [
      field(5, 'ST-ABS', 'X', 'SPACE'),
      ...(queued.length > 0 ? [group(5, 'ST-T', [triplets])] : []),
    ]),
  ];
  return [
    ...tables.map((item) => ({ ...item, origin: context.automatic(item.name) })),
    ...block(context.names.categories, contents, context),
  ];
}

function counters(reports: readonly PrintedReport[], context: Context): DataItem[] {
  const { names } = context;
  const each = reports.flatMap((printed) => {
    const limit = `+${printed.report.pageLines ?? DEFAULT_PAGE_LINES}`;
    const initial = {
      [names.pageLines]: limit,
      [names.written]: 'ZERO',
      [names.line]: limit,
      [names.writtenLine]: limit,
      [names.pages]: 'ZERO',
    };
    const origin = context.automatic('report', printed.report);
    return Object.entries(initial).map(([suffix, value]) => ({
      ...field(10, counter(printed, suffix), 'S9(9)', value),
      origin,
    }));
  });
  return [
    { ...group(5, names.printCounters, each), usage: 'packed', loose: true },
    ...reports.map((printed) => field(5, counter(printed, 'DP'), 'X', context.digit(1))),
    group(5, 'ST-SLS', [
      field(10, 'STX', 'XX', 'ZERO'),
      { ...field(10, 'ST9', '99'), redefines: 'STX' },
      field(10, 'J02', '99', 'ZERO'),
      field(10, names.skip, '99', '1'),
      field(10, 'NUPOL', 'X', 'SPACE'),
    ]),
    field(5, 'CATX', 'XX', 'SPACE'),
  ];
}

function labels({ report, code, width }: PrintedReport, context: Context): DataItem[] {
  if (report.labels.length === 0) return [];
  const length = report.labelWidth ?? width;
  const each = report.labels.map((label) => ({
    ...group(
      10,
      `${code}-LIB${label.code}`,
      pieces(15, (label.text ?? '').replaceAll(context.quote, ' ').trimEnd(), length, context),
    ),
    origin: context.automatic('label', label),
  }));
  const table = { ...field(10, `1-LI00-${code}`, `X(${length})`), occurs: each.length };
  const origin = context.automatic('label', report);
  return [
    { ...group(5, `${code}-LIB`, each), origin },
    { ...group(5, `${code}-LIB-R`, [table]), redefines: `${code}-LIB`, origin },
  ];
}

/** A direct-print record starts with a character that the compiler uses for the skip. */
function hasControlByte({ file }: PrintedReport, { variant }: Context): boolean {
  return file.usage === 'print' && variant.channels === true;
}

function recordLength(printed: PrintedReport, context: Context): number {
  const last = printed.envelope.at(-1);
  return last ? endOf(last) : printed.width + (hasControlByte(printed, context) ? 1 : 0);
}

/** The record of a print file: as long as that of its widest report. */
export function printRecord(
  file: ProgramFile,
  reports: readonly PrintedReport[],
  context: Context,
): DataItem[] {
  const lengths = reports
    .filter((each) => each.file === file && prints(each))
    .map((each) => recordLength(each, context));
  return [
    {
      ...group(1, `${file.code}00`, filler(10, Math.max(1, ...lengths))),
      origin: context.automatic('FD', file),
    },
  ];
}

/** `6-dd00`: where each report of a file builds its lines. */
export function printAreas(reports: readonly PrintedReport[], context: Context): DataItem[] {
  return context.files.flatMap((file) => {
    const own = reports.filter((each) => each.file === file && prints(each));
    const areas = own.map((printed) => ({
      ...group(5, `6-${file.code}00-${printed.code}`, record(printed, context)),
      value: 'SPACE',
      origin: context.automatic('report', printed.report),
    }));
    return areas.length > 0
      ? [{ ...group(1, `6-${file.code}00`, areas), origin: context.automatic('report', file) }]
      : [];
  });
}

function record(printed: PrintedReport, context: Context): DataItem[] {
  const name = area(printed, ENVELOPE);
  const laidOut = (level: number, prefix: string, fields: readonly PlacedField[]): DataItem[] =>
    fields.flatMap((placed, index) => {
      const before = fields[index - 1];
      const own: DataItem = {
        ...field(level, `${prefix}-${placed.field.code}`, placed.picture.text),
        clauses: placed.blankWhenZero ? 'BLANK WHEN ZERO' : undefined,
        origin: context.automatic('report', placed.field),
      };
      return [
        ...filler(level, placed.column - 1 - (before ? endOf(before) : 0)),
        ...(placed.role === 'line' ? line() : [own]),
      ];
    });
  const line = (): DataItem[] => [
    field(10, name, `X(${printed.width})`),
    ...[...printed.structures].map(([code, fields]) => {
      const last = fields.at(-1);
      const members = [
        ...laidOut(15, area(printed, code), fields),
        ...filler(15, printed.width - (last ? endOf(last) : 0)),
      ];
      return { ...group(10, area(printed, code), members), redefines: name };
    }),
  ];
  if (printed.envelope.length > 0) return laidOut(10, name, printed.envelope);
  return [
    ...(hasControlByte(printed, context) ? [field(10, `${name}-${context.names.skip}`, 'X')] : []),
    ...line(),
  ];
}
