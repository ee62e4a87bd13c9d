import type { PrintedLine } from '#cobol';
import type { Diagnostics, Program, Structure } from '#model';

/** A program kept as COBOL: each of its lines, from column 1, as it is. */
export function printKeptSource(program: Program, diagnostics: Diagnostics): PrintedLine[] {
  if (program.cobol.length === 0)
    diagnostics.error(
      program,
      'missing-key',
      'A program kept as source needs its cobol lines.',
      'programming',
    );
  const designed = [
    program.files,
    program.work,
    program.procedure,
    program.macros,
    program.beginning,
  ].flat()[0];
  if (designed)
    diagnostics.warn(
      designed,
      'ignored-line',
      'This program is kept as source, so only its cobol lines are generated.',
    );
  return printKeptLines(program, diagnostics);
}

/** A line's text may hold several lines of COBOL. */
export function printKeptLines(owner: Program | Structure, diagnostics: Diagnostics): PrintedLine[] {
  if ('segments' in owner && owner.segments[0])
    diagnostics.error(owner.segments[0], 'wrong-key', 'A structure has either segments or cobol lines.');
  return owner.cobol.flatMap((line) => {
    const origin = { source: line.origin, tag: owner.code };
    return (line.text ?? '')
      .split(/\r\n?|\n/)
      .map((text): PrintedLine => ({ indicator: 'card', text, origin }));
  });
}
