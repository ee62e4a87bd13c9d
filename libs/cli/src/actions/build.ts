import { Generator, type Style } from '#generator';
import { assemble, Diagnostics, readSource, sourceSchema, type Encoding } from '#model';
import { Output, readSourceFiles } from '../files';
import { Failure, print, printDiagnostics, showProgress } from '../outcome';

interface BuildOptions {
  readonly out: string;
  readonly style: Style;
  readonly stamp?: boolean;
  readonly encoding?: Encoding;
  readonly json?: boolean;
}

export async function build(paths: readonly string[], options: BuildOptions): Promise<void> {
  const diagnostics = new Diagnostics();
  const source = readSource(readSourceFiles(paths, options.encoding), diagnostics);
  const stamp = options.stamp ? { at: new Date(), user: process.env.USER?.toUpperCase() } : undefined;
  // With a file unread, what it defines would be reported missing everywhere.
  const generator = new Generator(assemble(source.complete ? source.lines : []), diagnostics, {
    style: options.style,
    stamp,
  });
  const output = new Output(options.out);
  await output.fill(() => {
    generator.checkElements();
    const targets = generator.targets();
    targets.forEach((target, index) => {
      const artefact = generator.generate(target);
      if (artefact && diagnostics.errorsRaised === 0) output.add(artefact);
      showProgress('Generating', index + 1, targets.length);
    });
    const errors = diagnostics.list().filter((each) => each.severity === 'error').length;
    if (errors > 0)
      throw new Failure('invalid-source', `The source has ${errors} mistake(s), so nothing was written.`, {
        diagnostics: diagnostics.list(),
      });
  });
  await printDiagnostics(diagnostics.list());
  print(options.json, { files: output.paths, diagnostics: diagnostics.list() }, output.summary());
}

export function schema(): void {
  print(true, sourceSchema(), '');
}
