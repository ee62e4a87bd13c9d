import type { Diagnostic } from '#model';

export const EXIT = { done: 0, refused: 1, usage: 2 } as const;

/** The command cannot do what was asked, for a reason that the user can mend. */
export class Failure extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly details: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
  }
}

export function wrongUsage(message: string): Failure {
  return new Failure('usage', message);
}

export function note(message: string): void {
  process.stderr.write(`${message}\n`);
}

/** Prints a command's result: as JSON, or else as the text for a person. */
export function print(json: boolean | undefined, data: unknown, text: string): void {
  process.stdout.write(`${json ? JSON.stringify(data, null, 2) : text}\n`);
}

export async function printDiagnostics(diagnostics: readonly Diagnostic[]): Promise<void> {
  if (diagnostics.length === 0) return;
  const { formatDiagnostic } = await import('#model');
  note(diagnostics.map(formatDiagnostic).join('\n'));
}

/** Shows how far long work has come, on a terminal only. */
export function showProgress(what: string, done: number, total: number): void {
  if (process.stderr.isTTY) process.stderr.write(done < total ? `\r${what} ${done}/${total}` : '\r\x1b[K');
}

const EXPECTED = ['Failure', 'Refusal', 'StartError', 'MissingTool'];

/** Tells the user what went wrong, and gives the exit status. */
export async function report(error: unknown, json: boolean): Promise<number> {
  // Known by name, so that this file need not load the libraries that define them.
  const expected =
    error instanceof Error && (EXPECTED.includes(error.constructor.name) || 'syscall' in error);
  if (!expected) {
    note(`Pacworks failed, which is a bug:\n${error instanceof Error ? (error.stack ?? '') : String(error)}`);
    return EXIT.refused;
  }
  const { code = 'failed', message, details = {} } = error as Partial<Failure> & Error;
  if (json) print(true, { code, message, ...details }, '');
  await printDiagnostics((details.diagnostics ?? []) as Diagnostic[]);
  note(`pacworks: ${message}`);
  return code === 'usage' || code === 'invalid-request' ? EXIT.usage : EXIT.refused;
}
