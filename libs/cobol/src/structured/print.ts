import { branchesOf, label, say } from '../build';
import { printEntries } from '../print-data';
import { printStatements } from '../print-statements';
import { namesIn } from '../text';
import type { Block, CobolProgram, Origin, Procedure, Statement } from '../tree';
import { AREA_B, Writer, type PrintedLine } from '../writer';
import { FlowState } from './flow-state';
import { lowerSequence } from './lower-sequence';
import { Namer } from './namer';
import { Outline } from './outline';
import { Paragraphs, type Paragraph, type Plan, type Problem } from './paragraphs';
import { END, Points } from './points';
import { Ranges } from './ranges';
import { addNames, withoutUnused } from './unused-data';

export interface StructuredOptions {
  readonly quote: string;
  readonly report: (problem: Problem) => void;
}

/** The same program as plain COBOL-85: a main loop and named paragraphs, with nothing that falls through. */
export function printStructured(program: CobolProgram, options: StructuredOptions): PrintedLine[] {
  const { heading, storage, optional, procedure, origin } = program;
  const writer = new Writer();
  printEntries(writer, heading, origin);
  if (!procedure) {
    printEntries(writer, storage, origin);
    return writer.lines;
  }
  const namer = new Namer(addNames([...heading, ...storage], new Set()));
  const state = new FlowState(namer);
  const code = printProcedure(procedure, origin, { namer, state }, options);

  const used = addNames([...heading, ...storage.filter((entry) => !optional.has(entry))], new Set());
  for (const name of namesIn(codeOf(code))) used.add(name);
  const first = Math.max(
    1,
    storage.findIndex((entry) => optional.has(entry)),
  );
  const flagged = storage.toSpliced(first, 0, ...state.declare(used, options.quote));
  printEntries(
    writer,
    withoutUnused(flagged, (entry) => optional.has(entry), used),
    origin,
  );
  return [...writer.lines, ...code];
}

/** The lines as one text, in which a continued literal is whole again. */
function codeOf(lines: readonly PrintedLine[]): string {
  return lines
    .map(({ indicator, text }) =>
      indicator === ' ' ? ` ${text}` : indicator === '-' ? text.trimStart().slice(1) : '',
    )
    .join('');
}

function printProcedure(
  procedure: Procedure,
  origin: Origin,
  naming: Pick<Plan, 'namer' | 'state'>,
  { report }: StructuredOptions,
): PrintedLine[] {
  const points = new Points(procedure, origin);
  const outline = new Outline(points);
  const top = [...outline.stepsOf(points.top), label(END)];
  const sections = procedure.declaratives.map(({ blocks }) => outline.stepsOf(blocks));
  const ranges = new Ranges(points, outline, [top, ...sections]);
  const plan: Plan = { ...naming, points, outline, ranges, entries: new Map(), recursive: new Map() };

  let pass: Paragraphs;
  let lowered: (readonly Statement[])[];
  const stranded = new Set<string>();
  do {
    const current = (pass = new Paragraphs(plan, origin));
    stranded.clear();
    lowered = [top, ...sections].map((steps) => {
      const { statements, escapes } = lowerSequence(steps, {}, current);
      for (const each of escapes) stranded.add(each);
      return statements;
    });
    // A routine of the user's is kept even when nothing performs it.
    for (const { block } of outline.routines.values()) if (isUsers(block)) pass.routine(block.label);
  } while (pass.unsettled);

  const [main = [], ...declared] = lowered;
  const writer = new Writer();
  printEntries(writer, [procedure.header], origin);
  if (declared.length > 0) {
    writer.code(0, 'DECLARATIVES.', origin);
    procedure.declaratives.forEach(({ section, file }, index) => {
      writer.code(0, `${section} SECTION.`, origin);
      writer.code(AREA_B, `USE AFTER ERROR PROCEDURE ON ${file}.`, origin);
      const name = plan.namer.name(section, `${file} FAILED`);
      printParagraph(writer, { name, origin, statements: pass.inlined(declared[index] ?? []) });
    });
    writer.code(0, 'END DECLARATIVES.', origin);
    writer.code(0, `${plan.namer.name('*SECTION', 'MAIN')} SECTION.`, origin);
  }
  const name = plan.namer.name('*MAIN', 'MAIN-PROGRAM');
  printParagraph(writer, { name, origin, statements: [...main, say(outline.stop)] });
  for (const paragraph of worthPrinting(pass, points, main)) printParagraph(writer, paragraph);

  reportJumps(points, pass, stranded);
  pass.problems.forEach(report);
  return writer.lines;
}

/** Those that something performs, and the user's own: first the blocks in their order, then the helpers. */
function worthPrinting({ made }: Paragraphs, points: Points, main: readonly Statement[]): Paragraph[] {
  const blocks = [...points.blocks.keys()].flatMap((each) => made.get(each) ?? []);
  const all = [...blocks, ...[...made.values()].filter((each) => !each.block)];
  const byName = new Map(all.map((each) => [each.name, each]));
  const wanted = new Set<Paragraph>();
  const visit = (statements: readonly Statement[]): void =>
    eachText(statements, (text) => {
      for (const name of /PERFORM|PROCEDURE/i.test(text) ? namesIn(text) : []) want(byName.get(name));
    });
  const want = (paragraph: Paragraph | undefined): void => {
    if (!paragraph || wanted.has(paragraph)) return;
    wanted.add(paragraph);
    visit(paragraph.statements);
  };
  visit(main);
  for (const each of blocks) if (each.block && isUsers(each.block) && each.statements.length > 0) want(each);
  return all.filter((each) => wanted.has(each));
}

/** A block in which the user wrote more than a heading for others. */
function isUsers({ origin, body, control }: Block): boolean {
  return !origin.automatic && (body.length > 0 || control.kind !== 'always');
}

function eachText(statements: readonly Statement[], visit: (text: string) => void): void {
  for (const statement of statements) {
    if (statement.kind === 'do') visit(statement.text);
    for (const branch of branchesOf(statement)) eachText(branch, visit);
  }
}

function printParagraph(
  writer: Writer,
  {
    name,
    origin,
    statements,
    block,
    exit,
  }: Pick<Paragraph, 'name' | 'origin' | 'statements' | 'block' | 'exit'>,
): void {
  writer.blank(origin);
  // The name says it all unless the title was cut short.
  if (block && block.label.length + block.title.length + 1 > name.length && block.title !== '')
    writer.comment(block.title, origin);
  writer.code(0, `${name}.`, origin);
  printStatements(writer, statements, AREA_B, origin);
  writer.period(origin);
  if (exit !== undefined) writer.code(0, `${exit}. EXIT.`, origin);
}

function reportJumps(points: Points, pass: Paragraphs, stranded: ReadonlySet<string>): void {
  for (const { kind, label: target, written, origin } of points.references) {
    if (kind !== 'jump') continue;
    if (stranded.has(target)) pass.refuse(origin, `a jump to ${written} from here`);
    else if (pass.irregular.has(target) && !origin.automatic) {
      const message = `This jump to ${written} goes backwards or into a block. The structured style follows it with a switch; a loop or a condition would read better.`;
      pass.problems.push({ severity: 'warning', origin, message });
    }
  }
}
