import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { wrongUsage } from './outcome';

/** Gives the next secret, or nothing when the input has ended. */
export type AskSecret = (prompt: string) => Promise<string | undefined>;

/** Asks without echo on a terminal; otherwise each secret is a line of standard input. */
export async function withSecrets<T>(work: (ask: AskSecret) => Promise<T>): Promise<T> {
  const terminal = process.stdin.isTTY;
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const input = createInterface({ input: process.stdin, output: silent, terminal });
  const lines = input[Symbol.asyncIterator]();
  try {
    return await work(async (prompt) => {
      if (terminal) process.stderr.write(`${prompt}: `);
      const next = await lines.next();
      if (terminal) process.stderr.write('\n');
      return next.done ? undefined : next.value;
    });
  } finally {
    input.close();
  }
}

export async function required(secret: Promise<string | undefined>): Promise<string> {
  const given = await secret;
  if (given === undefined)
    throw wrongUsage('No password was given. Type it when asked, or pipe it to standard input.');
  return given;
}

export function readSecret(prompt: string): Promise<string> {
  return withSecrets((ask) => required(ask(prompt)));
}
