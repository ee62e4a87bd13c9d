import { memberOf } from '#cobol';
import { Diagnostics, type SourceFile } from '#model';
import { programIdOf, sortOf, type CobolFormat } from '#reader';
import { firstDifference, significantEntries, significantTokens, type Difference } from './compare';
import { Library, memberName, storableName } from './library';

export interface Generated {
  readonly type: string;
  readonly code: string;
  readonly path: string;
  readonly text: string;
}

export interface Drift {
  /** `missing` is generated but not in production; `unknown` is the reverse. */
  readonly state: 'same' | 'different' | 'missing' | 'unknown';
  /** P for a program, D for a copybook. */
  readonly type: string;
  readonly code?: string;
  readonly file?: string;
  /** The first line that differs, on each side. */
  readonly generated?: { readonly line: number; readonly text: string };
  readonly production?: { readonly line: number; readonly text: string };
}

/** Pairs programs by PROGRAM-ID, else by file name, and copybooks by member name or code; then compares each pair. */
export function findDrift(
  generated: readonly Generated[],
  production: readonly SourceFile[],
  format?: CobolFormat,
  progress?: (done: number, total: number) => void,
): Drift[] {
  const ours = new Library(
    generated.map(({ path, text }) => ({ name: `${memberOf(text)?.name ?? memberName(path)}.cpy`, text })),
  );
  const theirs = new Library(production, undefined, format);
  const names = new Map<string, Generated[]>();
  for (const each of generated) {
    const own =
      each.type === 'P'
        ? programIdOf(ours.tokenize({ name: each.path, text: each.text }, new Diagnostics()).tokens)
        : memberOf(each.text)?.name;
    for (const name of new Set([own?.toUpperCase() ?? each.code, each.code]))
      names.set(`${each.type} ${name}`, [...(names.get(`${each.type} ${name}`) ?? []), each]);
  }

  const compare = (artefact: Generated, file: SourceFile): Difference | undefined => {
    const built = { name: artefact.path, text: artefact.text };
    const inTokens = firstDifference(significantTokens(built), significantTokens(file, format));
    if (!inTokens || artefact.type === 'P') return inTokens;
    // A copybook is generated from its entries, in a spelling of its own.
    const [left, right] = [ours.read(built, new Diagnostics()), theirs.read(file, new Diagnostics())];
    if (!left || !right || left.copybook.foreign || right.copybook.foreign) return inTokens;
    return firstDifference(significantEntries(left.copybook), significantEntries(right.copybook));
  };

  const paired = new Set<Generated>();
  const drifts = production.map((file, index): Drift => {
    const { tokens } = theirs.tokenize(file, new Diagnostics());
    const type = sortOf(tokens) === 'program' ? 'P' : 'D';
    const candidates =
      names.get(`${type} ${programIdOf(tokens) ?? ''}`) ??
      names.get(`${type} ${storableName(memberName(file.name)).toUpperCase()}`) ??
      [];
    const compared = candidates.map((artefact) => ({ artefact, difference: compare(artefact, file) }));
    const best =
      compared.find((each) => !each.difference && !paired.has(each.artefact)) ??
      compared.find((each) => !each.difference) ??
      compared[0];
    progress?.(index + 1, production.length);
    if (!best) return { state: 'unknown', type, file: file.name };
    const { artefact, difference } = best;
    paired.add(artefact);
    const pair = { type, code: artefact.code, file: file.name };
    if (!difference) return { state: 'same', ...pair };
    return {
      state: 'different',
      ...pair,
      generated: lineOf(artefact.text, difference.left?.line),
      production: lineOf(file.text, difference.right?.line),
    };
  });
  return [
    ...drifts,
    ...generated
      .filter((each) => !paired.has(each))
      .map(({ type, code }): Drift => ({ state: 'missing', type, code })),
  ];
}

function lineOf(text: string, line: number | undefined): { line: number; text: string } {
  const lines = text.trimEnd().split('\n');
  return line === undefined
    ? { line: lines.length + 1, text: '' }
    : { line, text: lines[line - 1]?.trimEnd() ?? '' };
}
