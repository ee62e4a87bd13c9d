import {
  allBlocks,
  endLabel,
  isReserved,
  literalsOf,
  byteWidth,
  namesIn,
  turnLabel,
  walk,
  type Block,
  type CobolProgram,
  type DataItem,
  type Entry,
  type Origin,
  type Statement,
} from '#cobol';
import { didYouMean, type Line, type Located } from '#model';
import type { Context } from '../program/context';

/** Every origin that the generator makes holds a repository line. */
export function located({ source }: Origin): Located {
  return { origin: source as Line };
}

/** Reports jumps and performs that lead nowhere, and warns of data names that nothing declares. */
export function checkReferences(program: CobolProgram, context: Context): void {
  const { procedure } = program;
  if (!procedure) return;
  const blocks = allBlocks([...procedure.declaratives.flatMap((each) => each.blocks), ...procedure.blocks]);
  const labels = labelsOf(blocks);
  if (procedure.loop) labels.add(procedure.loop.label);
  const order = new Set(blocks.map((block) => block.label));
  const check = new NameCheck(program, labels, context);
  for (const file of context.files)
    if (file.call.status !== undefined)
      check.text(file.status ?? '', context.automatic('SELECT', file), 'status');

  for (const block of blocks) {
    const { control, origin } = block;
    if (isTyped(origin))
      check.text(
        Object.values(control)
          .slice(1)
          .filter((value) => typeof value === 'string')
          .join(' '),
        origin,
        'condition',
      );
    walk(block.body, origin, (statement, at) => {
      const missing =
        statement.kind === 'jump'
          ? [statement.label].find((label) => !labels.has(label))
          : statement.kind === 'perform'
            ? [statement.first, statement.last].find((label) => !order.has(label))
            : undefined;
      if (missing !== undefined)
        context.diagnostics.error(
          located(at),
          'unknown-label',
          `The program has no ${missing}.${at.automatic ? ' Write it as a procedure block.' : didYouMean(missing, order)}`,
          'do',
        );
      if (isTyped(at)) check.text(textOf(statement), at, statement.kind === 'if' ? 'condition' : 'do');
    });
  }
}

/** Text that a user wrote, wherever it ends up. */
function isTyped({ automatic, source }: Origin): boolean {
  return automatic === undefined || source.type === 'R' || source.kind === 'element';
}

function textOf(statement: Statement): string {
  if (statement.kind === 'do') return statement.text;
  if (statement.kind === 'loop') return statement.phrase;
  if (statement.kind === 'choice') return statement.arms.map((arm) => arm.condition).join(' ');
  return statement.kind === 'if' ? statement.condition : '';
}

function labelsOf(blocks: readonly Block[]): Set<string> {
  const labels = new Set<string>();
  blocks.forEach(({ label, control, body }) => {
    labels.add(label).add(endLabel(label));
    if (['while', 'until', 'for', 'when'].includes(control.kind)) labels.add(turnLabel(label));
    if (control.kind === 'for') labels.add(`${label}-A`).add(`${label}-B`);
    for (const statement of body) {
      if (statement.kind === 'label' || statement.kind === 'section') labels.add(statement.name);
      if (statement.kind === 'cascade') for (const rung of statement.rungs) labels.add(rung.label);
    }
  });
  return labels;
}

/** Words that COBOL knows only in certain places, so that they are not reserved. */
const CONTEXT_WORDS = new Set(
  'YYYYMMDD YYYYDDD SYSIN SYSOUT SYSERR CONSOLE PARAGRAPH CYCLE ENVIRONMENT-NAME ENVIRONMENT-VALUE COMMAND-LINE ARGUMENT-VALUE ARGUMENT-NUMBER TRAILING RETURN-CODE SORT-RETURN TALLY WHEN-COMPILED'.split(
    ' ',
  ),
);
const IBM_LITERAL_BYTES = 160;

class NameCheck {
  private declared?: Set<string>;
  private copies = false;

  constructor(
    private readonly program: CobolProgram,
    private readonly labels: ReadonlySet<string>,
    private readonly context: Context,
  ) {}

  text(text: string, origin: Origin, field: string): void {
    const { diagnostics, options } = this.context;
    if (
      options.variant !== 'gnucobol' &&
      text.length > IBM_LITERAL_BYTES &&
      literalsOf(text).some((each) => byteWidth(each) - 2 > IBM_LITERAL_BYTES)
    ) {
      diagnostics.warn(
        located(origin),
        'long-literal',
        `Standard COBOL allows ${IBM_LITERAL_BYTES} characters in a literal.`,
        field,
      );
    }
    const names = namesIn(text);
    if (names[0] === 'EXEC') this.copies = true;
    names.forEach((name, index) => {
      if (
        this.declared?.has(name) === true ||
        !/[A-Z]/.test(name) ||
        isReserved(name) ||
        CONTEXT_WORDS.has(name) ||
        names[index - 1] === 'FUNCTION' ||
        this.labels.has(name)
      )
        return;
      const declared = (this.declared ??= this.collect());
      // What a COPY or an EXEC brings in cannot be seen from here.
      if (this.copies || declared.has(name)) return;
      diagnostics.warn(
        located(origin),
        'undeclared-name',
        `Nothing in the program declares ${name}.${didYouMean(name, declared)}`,
        field,
      );
    });
  }

  private collect(): Set<string> {
    const declared = new Set<string>();
    const addItem = (item: DataItem): void => {
      declared.add(item.name);
      item.children?.forEach(addItem);
    };
    const addEntry = (entry: Entry): void => {
      if (entry.kind === 'item') addItem(entry);
      else if (entry.kind === 'text') for (const name of namesIn(entry.text)) declared.add(name);
    };
    // A SELECT only uses its status field.
    this.program.heading
      .filter((entry) => entry.kind !== 'text' || !entry.text.startsWith('FILE STATUS'))
      .forEach(addEntry);
    this.program.storage.forEach(addEntry);
    this.copies ||= declared.has('COPY') || declared.has('EXEC');
    return declared;
  }
}
