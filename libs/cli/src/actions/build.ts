import { Generator, type Style, type Target } from '#generator';
import { Diagnostics, sourceSchema, type Encoding } from '#model';
import { readEstate } from '../estate';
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
  const estate = readEstate(readSourceFiles(paths, options.encoding), diagnostics);
  const stamp = options.stamp ? { at: new Date(), user: process.env.USER?.toUpperCase() } : undefined;
  const generator = new Generator(estate.dictionary, diagnostics, {
    style: options.style,
    stamp,
  });
  const output = new Output(options.out);
  await output.fill(() => {
    generator.checkElements();
    const targets = [...generator.targets(), ...estate.unlisted.map((code): Target => ({ type: 'P', code }))];
    targets.forEach((target, index) => {
      estate.turnTo(target.code);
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
