import { didYouMean, type Category, type CategoryLine, type Report } from '#model';
import type { Context } from '../program/context';
import { isPrint, type ProgramFile } from '../program/file';
import { checkReport } from './check';
import { placeFields, type PlacedField } from './placement';

export const ENVELOPE = '00';
export const DEFAULT_WIDTH = 132;
const DEFAULT_QUEUE = 100;

/** A report as one program prints it. */
export interface PrintedReport {
  readonly report: Report;
  readonly file: ProgramFile;
  /** Its character in the program. */
  readonly code: string;
  readonly width: number;
  /** How many categories may wait to be printed; 0 prints each at once. */
  readonly queue: number;
  /** The fields of each structure, from left to right. */
  readonly structures: Map<string, readonly PlacedField[]>;
  /** The fields around the line in a spool record. */
  readonly envelope: readonly PlacedField[];
}

export function resolveReports(context: Context): PrintedReport[] {
  const reports: PrintedReport[] = [];
  for (const file of context.files.filter(isPrint)) {
    for (const { report, code } of calledReports(file, context)) {
      if (reports.some((other) => other.code === code)) {
        const message = `Two reports would be function 8${code}. Rename one, as in ${report.code.slice(2)}=Z.`;
        context.diagnostics.error(file, 'repeated-report', message, 'reports');
        continue;
      }
      const width = report.width ?? DEFAULT_WIDTH;
      const structures = placeFields(report, width, context);
      const envelope = file.usage === 'spool' ? (structures.get(ENVELOPE) ?? []) : [];
      structures.delete(ENVELOPE);
      reports.push({
        report,
        file,
        code,
        width,
        queue: report.queueSize ?? DEFAULT_QUEUE,
        structures,
        envelope,
      });
    }
  }
  for (const report of reports) borrowTotals(report, reports);
  for (const report of reports) checkReport(report, reports, context);
  return reports;
}

function calledReports(
  file: ProgramFile,
  { resolver, diagnostics }: Context,
): { report: Report; code: string }[] {
  const { reports } = resolver.dictionary;
  const prefix = file.call.structure ?? file.code;
  const calls = file.call.reports ?? REPORT_CHARACTERS.filter((character) => reports.has(prefix + character));
  if (calls.length === 0 && !file.call.origin.refused?.length)
    diagnostics.error(file, 'unknown-report', `There is no report whose code starts with ${prefix}.`);
  return calls.flatMap((call) => {
    const [own = '', code = own] = call.split('=');
    const report = reports.get(prefix + own);
    if (!report)
      diagnostics.error(
        file,
        'unknown-report',
        `There is no report ${prefix}${own}.${didYouMean(prefix + own, reports.keys())}`,
        'reports',
      );
    return report ? [{ report, code }] : [];
  });
}

const REPORT_CHARACTERS = Array.from('ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789');

/** A line of a category, with its rank there from 1. */
export interface Use {
  readonly category: Category;
  readonly line: CategoryLine;
  readonly rank: number;
}

export function usesOf({ report }: PrintedReport): Use[] {
  return report.categories.flatMap((category) =>
    category.lines.map((line, index) => ({ category, line, rank: index + 1 })),
  );
}

export function isDetail({ type }: CategoryLine): boolean {
  return type === 'detail' || type === 'hidden-detail';
}

/** The report and structure whose detail line feeds a total line. */
export function baseOf(
  line: CategoryLine,
  own: PrintedReport,
  reports: readonly PrintedReport[],
): { readonly report: PrintedReport; readonly structure: string } | undefined {
  const { totalReport, totalStructure = line.structure } = line;
  const named = reports.filter(({ report }) => report.code.slice(2) === totalReport);
  const report =
    totalReport === undefined
      ? own
      : (named.find(({ file }) => file === own.file) ??
        named[0] ??
        reports.find(({ code }) => code === totalReport));
  return report && totalStructure !== undefined ? { report, structure: totalStructure } : undefined;
}

export function totalledIn(report: PrintedReport, structure: string): PlacedField[] {
  return report.structures.get(structure)?.filter(({ field }) => field.operation === 'total') ?? [];
}

/** A total line whose detail is elsewhere prints the totalled fields, where that detail has them. */
function borrowTotals(own: PrintedReport, reports: readonly PrintedReport[]): void {
  for (const { line } of usesOf(own)) {
    const base = line.total === undefined ? undefined : baseOf(line, own, reports);
    if (base && line.structure !== undefined && !own.structures.has(line.structure))
      own.structures.set(line.structure, totalledIn(base.report, base.structure));
  }
}

/** One of the counters `5-dd00-r...`. */
export function counter({ file, code }: PrintedReport, suffix: string): string {
  return `5-${file.code}00-${code}${suffix}`;
}

/** `6-ddrss`, the line as one structure describes it; for 00, the whole line. */
export function area({ file, code }: PrintedReport, structure: string): string {
  return `6-${file.code}${code}${structure}`;
}

/** A report with labels alone is only a table of texts. */
export function prints({ report }: PrintedReport): boolean {
  return report.categories.length > 0 || report.structures.length > 0;
}
