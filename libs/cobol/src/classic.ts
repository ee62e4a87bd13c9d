import { allBlocks, jump, when } from './build';
import { printEntries } from './print-data';
import { printStatement } from './print-statements';
import {
  endLabel,
  turnLabel,
  type Block,
  type CobolProgram,
  type Origin,
  type Procedure,
  type Statement,
} from './tree';
import { AREA_B, Writer, type PrintedLine } from './writer';

/** Pacbase's own shape: labelled functions that fall through, each behind a guard and ending at `-FN`. */
export function printClassic(program: CobolProgram): PrintedLine[] {
  const writer = new Writer();
  printEntries(writer, program.heading, program.origin);
  printEntries(writer, program.storage, program.origin);
  if (program.procedure) printProcedure(writer, program.procedure, program.origin);
  return writer.lines;
}

function printProcedure(writer: Writer, procedure: Procedure, origin: Origin): void {
  printEntries(writer, [procedure.header], origin);
  if (procedure.declaratives.length > 0) {
    writer.code(0, 'DECLARATIVES.', origin);
    for (const { section, file, blocks } of procedure.declaratives) {
      writer.code(0, `${section} SECTION.`, origin);
      writer.code(AREA_B, `USE AFTER ERROR PROCEDURE ON ${file}.`, origin);
      printChildren(writer, blocks, undefined);
    }
    writer.code(0, 'END DECLARATIVES.', origin);
  }
  const { blocks, loop } = procedure;
  // Once a program has a section, every paragraph must be in one.
  const sectioned =
    procedure.declaratives.length > 0 ||
    allBlocks(blocks).some(({ body }) => body.some((statement) => statement.kind === 'section'));
  if (sectioned && blocks[0]?.body[0]?.kind !== 'section') writer.code(0, 'SEC00 SECTION.', origin);
  blocks.forEach((block, index) => {
    printBlock(writer, block, blocks[index + 1], undefined);
    if (block.label === loop?.last) writer.code(0, `${loop.label}. GO TO ${loop.first}.`, origin);
  });
}

function printChildren(writer: Writer, blocks: readonly Block[], parent: Block | undefined): void {
  blocks.forEach((block, index) => printBlock(writer, block, blocks[index + 1], parent));
}

function printBlock(writer: Writer, block: Block, next: Block | undefined, parent: Block | undefined): void {
  const { label, origin, control } = block;
  const [first, ...rest] = block.body;
  if (first?.kind === 'section') writer.code(0, `${first.name} SECTION.`, first.origin ?? origin);
  const body = first?.kind === 'section' ? rest : block.body;

  if (!parent) writer.rule(origin);
  if (block.title !== '') writer.comment(block.title, origin);
  const bare = ['always', 'else', 'case', 'until'].includes(control.kind) && body.length === 0;
  writer.code(0, bare ? `${label}. EXIT.` : `${label}.`, origin);
  printEntry(writer, block, parent);
  printSentences(writer, body, block, origin);
  printChildren(writer, block.children, block);

  const turn = turnOf(block, next, parent);
  if (turn) {
    writer.code(0, `${turnLabel(label)}.`, origin);
    printSentences(writer, [turn], block, origin);
  }
  writer.code(0, `${endLabel(label)}. EXIT.`, origin);
}

function printEntry(writer: Writer, { label, origin, control }: Block, parent: Block | undefined): void {
  const guard = (condition: string): void => {
    writer.code(AREA_B, `IF ${condition}`, origin);
    writer.code(AREA_B + 4, `NEXT SENTENCE ELSE GO TO ${endLabel(label)}.`, origin);
  };
  switch (control.kind) {
    case 'if':
    case 'while':
      guard(control.condition);
      return;
    case 'when':
      if (parent?.control.kind !== 'case') throw new Error(`${label} is not inside a case`);
      guard(`${parent.control.subject} = ${control.value}`);
      return;
    case 'for': {
      const { index, from, to, step, descending } = control;
      writer.code(AREA_B, `MOVE ${from} TO ${index} GO TO ${label}-B.`, origin);
      writer.code(0, `${label}-A.`, origin);
      writer.code(
        AREA_B,
        descending ? `SUBTRACT ${step} FROM ${index}.` : `ADD ${step} TO ${index}.`,
        origin,
      );
      writer.code(0, `${label}-B.`, origin);
      writer.code(AREA_B, `IF ${index} ${descending ? '<' : '>'} ${to} GO TO ${endLabel(label)}.`, origin);
      return;
    }
    default:
      return;
  }
}

/** What the `-900` paragraph does, for the blocks that have one. */
function turnOf(
  { label, control }: Block,
  next: Block | undefined,
  parent: Block | undefined,
): Statement | undefined {
  switch (control.kind) {
    case 'if':
      return next?.control.kind === 'else' ? jump(endLabel(next.label)) : undefined;
    case 'when':
      return parent && jump(endLabel(parent.label));
    case 'while':
      return jump(label);
    case 'until':
      return when(`NOT (${control.condition})`, [jump(label)]);
    case 'for':
      return jump(`${label}-A`);
    default:
      return undefined;
  }
}

function printSentences(
  writer: Writer,
  statements: readonly Statement[],
  block: Block,
  around: Origin,
): void {
  for (const statement of statements) {
    const origin = statement.origin ?? around;
    switch (statement.kind) {
      case 'comment':
        writer.comment(statement.text, origin);
        break;
      case 'label':
        writer.code(0, `${statement.name}.`, origin);
        break;
      case 'section':
        writer.code(0, `${statement.name} SECTION.`, origin);
        break;
      case 'cascade': {
        const tests = statement.rungs.map((rung) => when(rung.condition, [...rung.body, jump(rung.label)]));
        printSentences(writer, [...tests, jump(endLabel(block.label))], block, origin);
        for (const rung of statement.rungs) {
          writer.code(0, `${rung.label}.`, origin);
          printSentences(writer, rung.step, block, origin);
        }
        break;
      }
      default:
        printStatement(writer, statement, AREA_B, origin);
        writer.period(origin);
    }
  }
}
