import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { ROOT, temporaryFolder } from './folders';

export interface Finished {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface CommandOptions {
  readonly env?: Record<string, string | undefined>;
  readonly cwd?: string;
  readonly input?: string;
}

export interface Started {
  readonly child: ChildProcessWithoutNullStreams;
  readonly finished: Promise<Finished>;
}

/** Starts the built command, away from the settings of whoever runs the tests. */
export function startCommand(
  words: readonly string[],
  { env, cwd = ROOT, input = '' }: CommandOptions = {},
): Started {
  const clean = Object.entries(process.env).filter(
    ([name]) =>
      name === 'PACWORKS_CACHE' || !/^(PACWORKS_|OTEL_|DATABASE_URL|NATS_URL|NODE_EXTRA_CA_CERTS)/.test(name),
  );
  const child = spawn(process.execPath, [join(ROOT, 'bin/pacworks.js'), ...words], {
    cwd,
    env: { ...Object.fromEntries(clean), PACWORKS_HOME: env?.PACWORKS_HOME ?? temporaryFolder(), ...env },
  });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    child[name].setEncoding('utf8').on('data', (text) => (printed[name] += text));
  child.stdin.on('error', () => undefined).end(input);
  return { child, finished: once(child, 'close').then(([status]) => ({ status, ...printed })) };
}

export function pacworks(words: readonly string[], options?: CommandOptions): Promise<Finished> {
  return startCommand(words, options).finished;
}

/** Runs a command that must succeed, and gives what it printed. */
export async function succeed(words: readonly string[], options?: CommandOptions): Promise<string> {
  const { status, stdout, stderr } = await pacworks(words, options);
  if (status !== 0) throw new Error(`pacworks ${words.join(' ')} ended with ${status}:\n${stderr}`);
  return stdout;
}
