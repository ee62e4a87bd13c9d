import { Generator, type Style } from '#generator';
import type { Generated } from '#import';
import {
  assemble,
  Diagnostics,
  readSource,
  type Dictionary,
  type Encoding,
  type Line,
  type SourceFile,
} from '#model';
import { readSourceFiles } from './files';
import { Failure, wrongUsage } from './outcome';

/** Where a command takes its definitions from: source files, or a library of the running system. */
export interface Definitions {
  readonly source?: readonly string[];
  readonly library?: string;
  readonly session?: string;
}

export function requireValid(diagnostics: Diagnostics, message: string): void {
  if (diagnostics.errorsRaised > 0)
    throw new Failure('invalid-source', message, { diagnostics: diagnostics.list() });
}

export function linesOf(files: readonly SourceFile[]): readonly Line[] {
  const diagnostics = new Diagnostics();
  const { lines } = readSource(files, diagnostics);
  requireValid(diagnostics, 'The definitions have mistakes.');
  return lines;
}

export async function dictionaryOf(
  { source, library, session }: Definitions,
  encoding?: Encoding,
): Promise<Dictionary> {
  if (source) return assemble(linesOf(readSourceFiles(source, encoding)));
  if (library === undefined)
    throw wrongUsage('Say where the definitions are, with --library LIB or --source FILE.');
  const [{ exportSource }, { connect }] = await Promise.all([import('#contracts'), import('./connect.js')]);
  const { text } = await connect().call(exportSource, { library, session });
  return assemble(linesOf([{ name: library, text }]));
}

/** Everything that a dictionary generates, or the entities named. */
export function generateFrom(
  dictionary: Dictionary,
  codes: readonly string[] = [],
  style?: Style,
): Generated[] {
  const diagnostics = new Diagnostics();
  const generator = new Generator(dictionary, diagnostics, { style });
  const artefacts = generator.targets(codes).flatMap((target) => {
    const artefact = generator.generate(target);
    return artefact ? [{ ...target, path: artefact.path, text: artefact.text }] : [];
  });
  requireValid(diagnostics, 'The definitions cannot be generated.');
  return artefacts;
}
