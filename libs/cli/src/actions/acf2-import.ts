import { importSignOnTable } from '#acf2';
import { USER } from '#contracts';
import { cleanText, type Diagnostic, type Encoding } from '#model';
import type { Command } from 'commander';
import { readTextFile } from '../files';
import { Failure, print, printDiagnostics, wrongUsage } from '../outcome';

/** `acf2` has options of the same names, and takes them first. */
export async function importCics(file: string, _own: unknown, command: Command): Promise<void> {
  const { model, encoding, json } = command.optsWithGlobals<{
    model?: string;
    encoding?: Encoding;
    json?: boolean;
  }>();
  if (model !== undefined && !USER.pattern.test(model)) throw wrongUsage(`A logonid is ${USER.expected}.`);
  const { commands, problems } = importSignOnTable(
    cleanText(readTextFile(file, encoding)),
    model?.toUpperCase(),
  );
  const diagnostics = problems.map(({ line, error, message }): Diagnostic => ({
    severity: error ? 'error' : 'warning',
    code: 'sign-on-table',
    message,
    file,
    line,
  }));
  if (problems.some(({ error }) => error))
    throw new Failure('invalid-source', 'Nothing was imported.', { diagnostics });
  await printDiagnostics(diagnostics);
  print(json, { commands }, commands.join('\n'));
}
