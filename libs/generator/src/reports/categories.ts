import { add, endLabel, jump, loop, move, perform, say, under, when, type Statement } from '#cobol';
import type { Category, CategoryLine } from '#model';
import { conditionText, phrase } from '../code/operands';
import { draft, type Draft } from '../functions/draft';
import { literal } from '../layout/values';
import type { Context } from '../program/context';
import { counter, ENVELOPE, type PrintedReport } from './report';
import type { Totals } from './totals';

/** A line as its structure, label and skip, two digits each. */
export function triplet({ structure = '00', label = '00', skip = 1 }: CategoryLine): string {
  return structure + label + String(skip).padStart(2, '0');
}

/** The lines that a category advances by, not counting an absolute skip. */
export function height({ lines }: Category): number {
  return lines.reduce((sum, { skip = 1, absolute }) => sum + (absolute ? 0 : skip), 0);
}

export function isPrinted({ lines }: Category): boolean {
  return !lines.some(({ type }) => type === 'hidden-detail');
}

/** `Jddrcc`: which repetition of a category is being printed. */
export function repetition({ file, code }: PrintedReport, category: Category): string {
  return `J${file.code}${code}${category.code}`;
}

/** The first half of F8r: chooses the categories to print, then goes through their lines. */
export class Categories {
  private readonly name: string;
  private readonly printLine: Statement;

  constructor(
    private readonly printed: PrintedReport,
    private readonly totals: readonly Totals[],
    private readonly context: Context,
  ) {
    this.name = `8${printed.code}`;
    this.printLine = perform(`F${this.name}${ENVELOPE}`, `F${this.name}99`);
  }

  drafts(): Draft[] {
    const { printed, context } = this;
    const { report } = printed;
    if (report.categories.length === 0) return [];
    context.index('J01', report);
    if (printed.queue > 0) context.index('J00', report, 1, printed.queue + 1);
    const finish = [
      ...(printed.queue > 0 ? this.drain() : []),
      move('SPACE', 'CATX'),
      jump(endLabel(`F${this.name}`)),
    ];
    return [
      ...report.categories.map((each) => this.block(each)),
      draft(context, `${this.name}ZZ`, 'Print the categories', finish, { cause: report }),
    ];
  }

  private text(value: string): string {
    return literal(value, this.context.options);
  }

  private block(category: Category): Draft {
    const { context } = this;
    const condition =
      category.condition === undefined
        ? undefined
        : conditionText(category.condition, category, context.diagnostics);
    const print = !isPrinted(category)
      ? []
      : category.repeat === undefined
        ? this.chosen(category)
        : this.repeated(category, category.repeat);
    const totals = this.totals.find(({ details }) => details.includes(category));
    // The levels open and close on every iteration, whether or not this one has a detail.
    const body = totals
      ? [
          ...(category === totals.details[0] ? totals.opening() : []),
          ...under(condition, [...totals.adding(), ...print]),
          ...(category === totals.details.at(-1) ? totals.closing() : []),
        ]
      : print;
    const title = category.name ?? `Category ${category.code}`;
    return draft(context, this.name + category.code, title, body, {
      guard: totals ? undefined : condition,
      cause: category,
    });
  }

  private chosen(category: Category): Statement[] {
    const { printed, context } = this;
    const line = counter(printed, context.names.line);
    const [first] = category.lines;
    const count = [
      ...(first?.absolute ? [move(String(first.skip ?? 1), line)] : []),
      add(`${printed.code}-${category.code}-NL`, line),
    ];
    if (printed.queue > 0)
      return [
        ...count,
        ...this.overflowCheck(),
        move(this.text(category.code), 'CAT (J00)'),
        add('1', 'J00'),
      ];
    return [
      ...count,
      move(this.text(category.code), 'CATX'),
      ...(first?.absolute ? [move(this.text('*'), 'ST-ABS')] : []),
      ...category.lines.flatMap((each, index) => [
        move(String(index + 1), 'J01'),
        move(this.text(triplet(each)), 'ST-SLS'),
        this.printLine,
      ]),
    ];
  }

  /** Only repetitions can fill the queue. Writing past it would overwrite other data, so the run stops. */
  private overflowCheck(): Statement[] {
    const { report, queue } = this.printed;
    if (report.categories.every(({ repeat }) => repeat === undefined)) return [];
    const message = this.text(`REPORT ${report.code} : MORE THAN ${queue} CATEGORIES AT ONCE`);
    return [when(`J00 > ${queue}`, [say(`DISPLAY ${message}`), move('12', 'RETURN-CODE'), say('STOP RUN')])];
  }

  private repeated(category: Category, count: string): Statement[] {
    const { printed, context } = this;
    const index = context.index(repetition(printed, category), category, 0, Infinity);
    const bound = context.index(`${index}M`, category, 0, Infinity);
    const edges = (type: CategoryLine['type']): Statement[] =>
      printed.report.categories
        .filter(({ lines }) => lines.some((line) => line.type === type))
        .flatMap((each) => this.chosen(each));
    const full = `${counter(printed, context.names.line)} + ${printed.code}-${category.code}-NL > ${counter(printed, context.names.pageLines)}`;
    return [
      move(phrase(count, category, 'repeat', context.diagnostics), bound),
      loop(`VARYING ${index} FROM 1 BY 1 UNTIL ${index} > ${bound}`, [
        ...under(full, [...edges('footer'), ...edges('header')]),
        ...this.chosen(category),
      ]),
      // The index counts again as the queue is printed.
      ...(printed.queue > 0 ? [move('ZERO', index)] : []),
    ];
  }

  private drain(): Statement[] {
    const { printed } = this;
    const arms = printed.report.categories.filter(isPrinted).map(({ code }) => ({
      condition: this.text(code),
      body: [move(`TS-${printed.code}-${code}`, 'ST-TA')],
    }));
    if (arms.length === 0) return [];
    return [
      loop('VARYING J00 FROM 1 BY 1 UNTIL CAT (J00) = SPACE', [
        move('CAT (J00)', 'CATX'),
        move('SPACE', 'CAT (J00)'),
        { kind: 'choice', subject: 'CATX', arms, otherwise: [] },
        loop('VARYING J01 FROM 1 BY 1 UNTIL ST-TT (J01) = SPACE', [
          move('ST-TT (J01)', 'ST-SLS'),
          this.printLine,
        ]),
      ]),
      move('1', 'J00'),
    ];
  }
}
