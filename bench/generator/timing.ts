import { execFileSync } from 'node:child_process';

/** The seconds that a command takes, and what it prints. */
export function timed(
  command: string,
  words: readonly string[],
  cwd: string,
  env: NodeJS.ProcessEnv = {},
): { seconds: number; printed: string } {
  const start = performance.now();
  const printed = execFileSync(command, words, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  return { seconds: (performance.now() - start) / 1000, printed };
}

export function verdict(what: string, figure: number, target: number): void {
  console.log(`${what}: ${figure.toFixed(3)} (target ${target}, ${figure <= target ? 'met' : 'MISSED'})`);
}
