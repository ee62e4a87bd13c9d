import type { DataItem } from '#cobol';
import { conditionText } from '../code/operands';
import { draft, type Draft } from '../functions/draft';
import type { Context } from '../program/context';
import type { ProgramFile } from '../program/file';
import { Categories } from './categories';
import { advances, Lines } from './lines';
import { prints, resolveReports, type PrintedReport } from './report';
import { Totals } from './totals';
import { printAreas, printRecord, reportVariables } from './variables';

/** All that a program prints: its functions F8r, and the data that they use. */
export class Reports {
  private readonly reports: readonly PrintedReport[];
  private readonly totals: readonly Totals[];

  constructor(private readonly context: Context) {
    this.reports = resolveReports(context);
    this.totals = Totals.allOf(this.reports, context);
  }

  functions(): Draft[] {
    const { context, reports, totals } = this;
    return reports.filter(prints).flatMap((printed) => {
      const { report, code } = printed;
      const guard =
        report.condition === undefined
          ? undefined
          : conditionText(report.condition, report, context.diagnostics);
      return [
        draft(context, `8${code}`, report.name ?? `Report ${report.code}`, [], { guard, cause: report }),
        ...new Categories(printed, totals, context).drafts(),
        ...new Lines(printed, reports, context).drafts(),
      ];
    });
  }

  variables(): DataItem[] {
    return [
      ...reportVariables(this.reports, this.totals, this.context),
      ...printAreas(this.reports, this.context),
    ];
  }

  record(file: ProgramFile): DataItem[] {
    return printRecord(file, this.reports, this.context);
  }

  /** Whether a file is written with skips. */
  advances(file: ProgramFile): boolean {
    return file.usage === 'print' || this.reports.some((each) => each.file === file && advances(each));
  }
}
