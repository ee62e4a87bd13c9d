import { add, choose, move, perform, say, when, type Arm, type Statement } from '#cobol';
import { blockLabel } from '../code/flow-operators';
import { draft, type Draft } from '../functions/draft';
import { literal } from '../layout/values';
import type { Context } from '../program/context';
import { repetition } from './categories';
import { fill } from './fields';
import type { PlacedField } from './placement';
import { area, baseOf, counter, ENVELOPE, usesOf, type PrintedReport, type Use } from './report';
import { accumulator } from './totals';

/** Whether writes follow the skips; otherwise each line is a plain record. */
export function advances({ file, envelope, report }: PrintedReport): boolean {
  return report.categories.length > 0 && (file.usage === 'print' || envelope[0]?.role === 'skip');
}

/** The second half of F8r: fills one line, and writes it. */
export class Lines {
  private readonly uses: readonly Use[];

  constructor(
    private readonly printed: PrintedReport,
    private readonly reports: readonly PrintedReport[],
    private readonly context: Context,
  ) {
    this.uses = usesOf(printed);
  }

  drafts(): Draft[] {
    const { printed, context } = this;
    const { report, structures } = printed;
    const name = `8${printed.code}`;
    const only = report.categories.length === 0 && structures.size === 1;
    const each = [...structures].map(([code, fields]) =>
      draft(context, name + code, `Structure ${code}`, this.structure(code, fields), {
        guard: only ? undefined : `STX = ${this.text(code)}`,
        cause: report,
      }),
    );
    return [
      draft(context, name + ENVELOPE, 'Start the line', this.start(), { cause: report }),
      ...each,
      draft(context, `${name}99`, 'Write the line', this.write(), { cause: report }),
    ];
  }

  private text(value: string): string {
    return literal(value, this.context.options);
  }

  private routines(structure: string): Statement[] {
    const lines = this.uses
      .map(({ line }) => line)
      .filter((line) => (line.structure ?? ENVELOPE) === structure);
    const called = new Map(
      lines.flatMap((line) =>
        line.routine === undefined ? [] : [[blockLabel(line.routine), line] as const],
      ),
    );
    return [...called].map(([name, line]) => ({
      ...perform(name),
      origin: this.context.automatic('routine', line),
    }));
  }

  private start(): Statement[] {
    const { printed, context } = this;
    const { skip, pages } = context.names;
    const line = area(printed, ENVELOPE);
    const blank = move('SPACE', line);
    const envelope = printed.envelope.flatMap((placed) => {
      if (placed.role === 'line') return [];
      const automatic = placed.role === 'skip' && placed.field.source === undefined;
      return automatic ? [move(skip, `${line}-${placed.field.code}`)] : this.filled(ENVELOPE, placed);
    });
    return [
      printed.report.labels.length > 0
        ? when('J02 = ZERO', [blank], [move(`1-LI00-${printed.code} (J02)`, line)])
        : blank,
      when(`ST-ABS NOT = SPACE AND ${skip} = 1`, [add('1', counter(printed, pages))]),
      ...this.routines(ENVELOPE),
      ...envelope,
    ];
  }

  private structure(code: string, fields: readonly PlacedField[]): Statement[] {
    const { printed } = this;
    const starts = this.uses.filter(
      ({ category, line }) =>
        printed.queue > 0 &&
        category.repeat !== undefined &&
        line.structure === code &&
        line === category.lines.find(({ structure = ENVELOPE }) => structure !== ENVELOPE),
    );
    return [
      ...this.routines(code),
      ...starts.map((use) => when(this.isPrinting(use), [add('1', repetition(printed, use.category))])),
      ...fields.flatMap((placed) => this.filled(code, placed)),
    ];
  }

  /** The line's rank matters only in a category that prints its structure twice. */
  private isPrinting({ category, line, rank }: Use): string {
    const twice = category.lines.some((other) => other !== line && other.structure === line.structure);
    return `CATX = ${this.text(category.code)}${twice ? ` AND J01 = ${rank}` : ''}`;
  }

  private filled(structure: string, { field, picture }: PlacedField): Statement[] {
    const { printed, context } = this;
    const target = `${area(printed, structure)}-${field.code}`;
    const sums = this.uses.flatMap((use): Arm[] => {
      const { total } = use.line;
      const base = use.line.structure === structure ? baseOf(use.line, printed, this.reports) : undefined;
      if (total === undefined || !base) return [];
      return [
        {
          condition: this.isPrinting(use),
          body: [move(accumulator(base.report, base.structure, field.code, total), target)],
        },
      ];
    });
    const origin = context.automatic(`F8${printed.code}${structure}`, field);
    return fill(field, target, picture.size, context, (detail) =>
      sums.length > 0 ? [choose(sums, detail)] : detail,
    ).map((statement) => ({ ...statement, origin }));
  }

  private write(): Statement[] {
    const { printed, context } = this;
    const { names, variant } = context;
    const { skip } = names;
    const record = `${printed.file.code}00`;
    const written = counter(printed, names.writtenLine);
    const write = (by: string): Statement =>
      say(`WRITE ${record} ${(printed.report.advancing ?? 'after').toUpperCase()} ADVANCING ${by}`);
    const newPage = [move('1', written), write(variant.channels ? names.newPage : 'PAGE')];
    const advance = [
      // A line number that the page has already passed gives the next line.
      when('ST-ABS NOT = SPACE', [
        when(`${skip} < ${written}`, [move('1', skip)], [say(`SUBTRACT ${written} FROM ${skip}`)]),
      ]),
      variant.channels ? when(`${skip} = ZERO`, [write(names.overprint)], [write(skip)]) : write(skip),
      add(skip, written),
    ];
    return [
      move(`6-${record}-${printed.code}`, record),
      advances(printed)
        ? when(`ST-ABS NOT = SPACE AND ${skip} = 1`, newPage, advance)
        : say(`WRITE ${record}`),
      move('SPACE', 'ST-ABS'),
      add('1', counter(printed, names.written)),
    ];
  }
}
