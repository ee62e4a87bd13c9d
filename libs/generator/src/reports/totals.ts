import { add, field, group, loop, move, say, under, when, type DataItem, type Statement } from '#cobol';
import type { Category, Report } from '#model';
import type { Context } from '../program/context';
import { totalSource } from './fields';
import type { PlacedField } from './placement';
import { baseOf, isDetail, totalledIn, usesOf, type PrintedReport } from './report';

export function totalDigits({ integerDigits, decimalDigits }: Report): [integers: number, decimals: number] {
  return [
    integerDigits ?? Math.min(11, 18 - (decimalDigits ?? 0)),
    decimalDigits ?? Math.min(7, 18 - (integerDigits ?? 0)),
  ];
}

export function accumulator(
  report: PrintedReport,
  structure: string,
  code: string,
  level: number | string,
): string {
  const name = `${report.code}${structure}-${code}`;
  return level === 'grand' ? `G${name}` : `T${name} (${level})`;
}

/** The accumulators of one structure that a detail line feeds. */
export class Totals {
  private readonly fields: readonly PlacedField[];
  /** The finest level that any report totals, or 0 if there is only a grand total. */
  private readonly depth: number;
  private readonly grand: boolean;

  static allOf(reports: readonly PrintedReport[], context: Context): Totals[] {
    return reports.flatMap((report) =>
      [...report.structures.keys()]
        .map((structure) => new Totals(report, structure, reports, context))
        .filter((totals) => totals.details.length > 0 && totals.fields.length > 0),
    );
  }

  readonly details: readonly Category[];

  private constructor(
    private readonly report: PrintedReport,
    private readonly structure: string,
    reports: readonly PrintedReport[],
    private readonly context: Context,
  ) {
    this.fields = totalledIn(report, structure);
    this.details = usesOf(report).flatMap(({ line, category }) =>
      isDetail(line) && line.structure === structure ? [category] : [],
    );
    const levels = reports.flatMap((other) =>
      usesOf(other).flatMap(({ line }) => {
        const base = baseOf(line, other, reports);
        return line.total !== undefined && base?.report === report && base.structure === structure
          ? [line.total]
          : [];
      }),
    );
    this.depth = Math.max(0, ...levels.filter((level) => level !== 'grand'));
    this.grand = levels.includes('grand') || this.depth === 0;
  }

  describe(): DataItem[] {
    const [integers, decimals] = totalDigits(this.report.report);
    const picture = `S9(${integers})${decimals > 0 ? `V9(${decimals})` : ''}`;
    const name = `${this.report.code}${this.structure}`;
    const each = (level: number, letter: string): DataItem[] =>
      this.fields.map((placed) => ({
        ...field(level, `${letter}${name}-${placed.field.code}`, picture, 'ZERO'),
        origin: this.context.automatic('totals', placed.field),
      }));
    return [
      ...(this.depth > 0 ? [{ ...group(5, `${name}-CPT`, each(10, 'T')), occurs: this.depth }] : []),
      ...(this.grand ? each(5, 'G') : []),
      ...(this.fields.some((placed) => placed.field.then) ? [field(5, this.term, picture, 'ZERO')] : []),
    ];
  }

  /** Clears the levels that this iteration opens. */
  opening(): Statement[] {
    if (this.depth === 0) return [];
    const { openedLevel } = this.context.names;
    const level = this.context.index('J05', this.report.report);
    const clear = this.fields.map((placed) => move('ZERO', this.sum(placed, level)));
    return [
      when(`${openedLevel} NOT = ZERO`, [
        loop(`VARYING ${level} FROM ${openedLevel} BY 1 UNTIL ${level} > ${this.depth}`, clear),
      ]),
    ];
  }

  adding(): Statement[] {
    return this.fields.flatMap((placed) => {
      const { value, computed, condition } = totalSource(placed.field, this.context);
      const sum = this.sum(placed, this.depth > 0 ? this.depth : 'grand');
      const statements = computed
        ? [say(`COMPUTE ${this.term} = ${value}`), add(this.term, sum)]
        : [add(value, sum)];
      return under(condition, statements).map((each) => ({
        ...each,
        origin: this.context.automatic('totals', placed.field),
      }));
    });
  }

  /** Adds each level that this iteration closes to the one above it. */
  closing(): Statement[] {
    const { closedLevel } = this.context.names;
    const carry = (from: number | string, to: string): Statement[] =>
      this.fields.map((placed) => add(this.sum(placed, from), this.sum(placed, to)));
    const statements: Statement[] = [];
    if (this.depth > 1) {
      const [level = '', above = ''] = ['J07', 'J06'].map((name) =>
        this.context.index(name, this.report.report),
      );
      const phrase = `VARYING ${level} FROM ${this.depth} BY -1 UNTIL ${level} < ${closedLevel} OR ${level} = 1`;
      statements.push(
        when(`${closedLevel} NOT = ZERO`, [
          loop(phrase, [say(`SUBTRACT 1 FROM ${level} GIVING ${above}`), ...carry(level, above)]),
        ]),
      );
    }
    if (this.depth > 0 && this.grand) statements.push(when(`${closedLevel} = 1`, carry(1, 'grand')));
    return statements;
  }

  /** Holds the value of an expression while it is added. */
  private get term(): string {
    return `${this.report.code}${this.structure}-TERM`;
  }

  private sum(placed: PlacedField, level: number | string): string {
    return accumulator(this.report, this.structure, placed.field.code, level);
  }
}
