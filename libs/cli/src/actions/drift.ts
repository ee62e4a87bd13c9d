import { oneLine } from '#cobol';
import type { Style } from '#generator';
import { findDrift, type Drift } from '#import';
import { Diagnostics } from '#model';
import { readCobolFiles } from '../cobol-files';
import { dictionaryOf, generateFrom, type Definitions } from '../definitions';
import { EXIT, print, printDiagnostics, showProgress } from '../outcome';
import type { CobolOptions } from './import';

interface DriftOptions extends CobolOptions, Definitions {
  readonly style: Style;
  readonly partial?: boolean;
}

export async function drift(paths: readonly string[], options: DriftOptions): Promise<void> {
  const generated = generateFrom(await dictionaryOf(options), [], options.style);
  const diagnostics = new Diagnostics();
  const { files } = readCobolFiles(paths, options.encoding, diagnostics);
  const results = findDrift(generated, files, options.format, (done, total) =>
    showProgress('Comparing', done, total),
  );
  const count = (state: Drift['state']): number => results.filter((each) => each.state === state).length;
  // Production need not hold the copybooks of programs that describe their own records.
  const failed = results.filter(
    ({ state, type }) => state === 'different' || (state !== 'same' && type === 'P' && !options.partial),
  );
  const drifted = failed.length > 0 || diagnostics.errorsRaised > 0 || count('same') === 0;
  await printDiagnostics(diagnostics.list());
  const summary = `${count('same')} the same, ${count('different')} different, ${count('missing')} not in production, ${count('unknown')} only in production.`;
  print(
    options.json,
    { drifted, results, diagnostics: diagnostics.list() },
    [...results.flatMap(describe), summary].join('\n'),
  );
  if (drifted) process.exitCode = EXIT.refused;
}

function describe({ state, type, code = '', file = '', generated, production }: Drift): string[] {
  if (state === 'missing') return [`${type}:${code} is not in production.`];
  if (state === 'unknown') return [`${file} is only in production.`];
  if (!generated || !production) return [];
  return [
    `${file}:${production.line} differs from ${type}:${code}, line ${generated.line}:`,
    `  generated:  ${oneLine(generated.text) || '(the end)'}`,
    `  production: ${oneLine(production.text) || '(the end)'}`,
  ];
}
