import { Generator, type Style, type Target } from '#generator';
import { assemble, Diagnostics, readValues, writeValues, type Line } from '#model';

export type Regenerated = { readonly text: string } | { readonly text?: undefined; readonly problem: string };

/** Generates the entities of some lines one at a time, each with its own diagnostics. */
export function regenerator(lines: readonly Line[]): (target: Target, style?: Style) => Regenerated {
  const dictionary = assemble(lines);
  return (target, style) => {
    const diagnostics = new Diagnostics();
    const text = new Generator(dictionary, diagnostics, { style }).generate(target)?.text;
    if (text !== undefined) return { text };
    return {
      problem:
        diagnostics.list().find((each) => each.severity === 'error')?.message ?? 'It generates nothing.',
    };
  };
}

/** Why the source format could not hold one of these lines, if it could not. */
export function refusalOf(lines: readonly Line[]): string | undefined {
  for (const line of lines) {
    const read = readValues(line, writeValues(line));
    if (typeof read === 'string') return read;
  }
  return undefined;
}
