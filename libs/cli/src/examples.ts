import type { Client } from '#client';
import { applySource, listEntities, startGeneration } from '#contracts';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { INSTALLATION } from './installation';

const FOLDER = join(INSTALLATION, 'examples');
const FILES = ['cards/cards.yaml', 'orders/orders.yaml'];
const library = 'DEV';

/** Loads the examples into DEV, if it has nothing yet. Gives what to tell the user. */
export async function loadExamples(client: Client, how: 'ask' | 'load', stop: AbortSignal): Promise<string> {
  const { entities } = await client.call(listEntities, { library, limit: 1 });
  if (entities.length > 0)
    return how === 'load' ? `${library} is not empty, so no example was loaded.\n` : '';
  if (
    how === 'ask' &&
    !(await agrees(`${library} is empty. Load the example programs into it? [Y/n] `, stop))
  )
    return `${library} is empty. To have the example programs in it, start with --examples (npm start -- --examples).\n`;
  const files = FILES.map((name) => ({ name, text: readFileSync(join(FOLDER, name), 'utf8') }));
  const { created } = await client.call(applySource, { library, files });
  await client.call(startGeneration, { library });
  return `The examples are in ${library}: ${created} lines.\n`;
}

/** Nobody agrees where nobody can be asked. */
async function agrees(question: string, stop: AbortSignal): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stdout.isTTY) return false;
  // Left as it is, the terminal still turns Ctrl-C into a signal.
  const lines = createInterface({ input: process.stdin, output: process.stdout, terminal: false });
  const ended = new Promise<string>((resolve) => lines.once('close', () => resolve('n')));
  const answer = await Promise.race([lines.question(question, { signal: stop }).catch(() => 'n'), ended]);
  lines.close();
  return /^(y(es)?)?$/i.test(answer.trim());
}
