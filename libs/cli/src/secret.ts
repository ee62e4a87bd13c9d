import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { wrongUsage } from './outcome';

/** Asks without echo on a terminal; otherwise takes the first line of standard input. */
export async function readSecret(prompt: string): Promise<string> {
  const terminal = process.stdin.isTTY;
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: silent, terminal });
  if (terminal) process.stderr.write(`${prompt}: `);
  const first = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (terminal) process.stderr.write('\n');
  if (first.done)
    throw wrongUsage('No password was given. Type it when asked, or pipe it to standard input.');
  return first.value;
}
