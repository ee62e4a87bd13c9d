import type { Diagnostics, Program } from '#model';

export type Nature = NonNullable<Program['nature']>;
type Part = 'procedure' | 'cobol' | 'work' | 'beginning';

const STRUCTURED: readonly Part[] = ['beginning', 'work', 'procedure'];

/** The lines that each nature is made of, besides its files. */
const PARTS: Record<Nature, readonly Part[]> = {
  batch: STRUCTURED,
  'no-loop': STRUCTURED,
  cics: STRUCTURED,
  procedure: STRUCTURED,
  macro: STRUCTURED,
  fragment: ['beginning', 'work'],
  cobol: ['cobol'],
  'cobol-procedure': ['beginning', 'work', 'cobol'],
  'c-language': [],
};

export function natureOf({ nature }: Program): Nature {
  return nature ?? 'batch';
}

/** Reports the lines that a program's nature would leave out. */
export function checkNature(program: Program, diagnostics: Diagnostics): void {
  const nature = natureOf(program);
  if (nature === 'c-language')
    return diagnostics.error(program, 'unsupported', 'Pacworks does not generate programs in C.', 'nature');
  if (program.origin.refused?.includes('nature')) return;
  for (const part of ['procedure', 'cobol', 'work', 'beginning'] as const) {
    const [first] = program[part];
    if (first && !PARTS[nature].includes(part))
      diagnostics.error(first, 'wrong-nature', `A program of nature ${nature} has no ${part} lines.`);
  }
  if (PARTS[nature].includes('cobol') && program.cobol.length === 0)
    diagnostics.error(program, 'missing-key', `A program of nature ${nature} needs cobol lines.`, 'nature');
  if (nature === 'cics')
    diagnostics.warn(
      program,
      'macro-level-cics',
      'This is macro-level CICS, which only the CICS preprocessor of its day can compile.',
      'nature',
    );
}
