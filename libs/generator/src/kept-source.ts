import { hasControlCharacter, type PrintedLine } from '#cobol';
import type { Diagnostics, Program } from '#model';

/** A program kept as COBOL: each of its lines, from column 1, as it is. */
export function printKeptSource(program: Program, diagnostics: Diagnostics): PrintedLine[] {
  return program.cobol.map((line) => {
    const text = line.text ?? '';
    if (hasControlCharacter(text))
      diagnostics.error(line, 'wrong-cobol', 'A line of source cannot hold a control character.', 'text');
    return { indicator: 'card', text, origin: { source: line.origin, tag: program.code } };
  });
}
