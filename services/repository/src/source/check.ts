import { Generator } from '#generator';
import { assemble, type Diagnostic, type Diagnostics, type Line } from '#model';
import { setImmediate as breathe } from 'node:timers/promises';

/**
 * Checks what a library would see after a write, by generating it. Only programs are checked again
 * when only programs were given, unless one of them is a macro.
 */
export async function checkView(
  view: readonly Line[],
  given: readonly Line[],
  diagnostics: Diagnostics,
): Promise<void> {
  const dictionary = assemble(view);
  const generator = new Generator(dictionary, diagnostics);
  const programs = new Set(given.map((line) => line.entity));
  const local = given.every((line) => line.type === 'P');
  const affected = (code: string): boolean =>
    programs.has(code) || (dictionary.programs.get(code)?.macros.length ?? 0) > 0;
  if (!local) generator.checkElements();
  for (const target of generator.targets()) {
    if (local && (target.type !== 'P' || !affected(target.code))) continue;
    generator.generate(target);
    await breathe();
  }
}

/** What Pacworks cannot generate may still be kept. Warnings about lines that were not given are left out. */
export function forApply(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics
    .map((each): Diagnostic => (each.code === 'unsupported' ? { ...each, severity: 'warning' } : each))
    .filter((each) => each.severity === 'error' || each.file !== undefined);
}
