import { endLabel, type Origin, type Statement } from './tree';
import type { Writer } from './writer';

const STEP = 4;

/** Prints statements as COBOL-85 with scope terminators, and without periods. */
export function printStatements(
  writer: Writer,
  statements: readonly Statement[],
  offset: number,
  around: Origin,
): void {
  for (const statement of statements) printStatement(writer, statement, offset, around);
  if (statements.every((statement) => statement.kind === 'comment')) writer.code(offset, 'CONTINUE', around);
}

export function printStatement(writer: Writer, statement: Statement, offset: number, around: Origin): void {
  const origin = statement.origin ?? around;
  const line = (text: string, depth = 0): void => writer.code(offset + depth, text, origin);
  const inner = (body: readonly Statement[], depth = STEP): void =>
    printStatements(writer, body, offset + depth, origin);

  switch (statement.kind) {
    case 'comment':
      writer.comment(statement.text, origin);
      return;
    case 'do':
    case 'stop':
      line(statement.text);
      return;
    case 'perform':
      line(`PERFORM ${statement.first} THRU ${endLabel(statement.last)}`);
      return;
    case 'jump':
      line(`GO TO ${statement.label}`);
      return;
    case 'if':
      printOpenIf(writer, statement, offset, origin);
      line('END-IF');
      return;
    case 'choice':
      line(`EVALUATE ${statement.subject ?? 'TRUE'}`);
      for (const arm of statement.arms) {
        line(`WHEN ${arm.condition}`, 2);
        inner(arm.body, 2 + STEP);
      }
      if (statement.otherwise.length > 0) {
        line('WHEN OTHER', 2);
        inner(statement.otherwise, 2 + STEP);
      }
      line('END-EVALUATE');
      return;
    case 'io':
      line(`${statement.text} ${statement.phrase}`);
      inner(statement.body);
      if (statement.otherwise?.length) {
        line(`NOT ${statement.phrase}`);
        inner(statement.otherwise);
      }
      line(`END-${statement.text.slice(0, statement.text.indexOf(' '))}`);
      return;
    case 'loop':
      line(`PERFORM ${statement.phrase}`);
      inner(statement.body);
      line('END-PERFORM');
      return;
    case 'sentence':
      for (const part of statement.body) {
        // The period that follows closes this IF, together with whatever the user left open in it.
        if (part.kind === 'if' && statement.body.length === 1)
          printOpenIf(writer, part, offset, part.origin ?? origin);
        else printStatement(writer, part, offset, origin);
      }
      return;
    case 'label':
    case 'section':
    case 'cascade':
      throw new Error(`A ${statement.kind} cannot stand inside a statement`);
  }
}

function printOpenIf(
  writer: Writer,
  statement: Statement & { kind: 'if' },
  offset: number,
  origin: Origin,
): void {
  writer.code(offset, `IF ${statement.condition}`, origin);
  printStatements(writer, statement.body, offset + STEP, origin);
  if (statement.otherwise.length === 0) return;
  writer.code(offset, 'ELSE', origin);
  printStatements(writer, statement.otherwise, offset + STEP, origin);
}
