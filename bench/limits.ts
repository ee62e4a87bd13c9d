// Usage: node dist/bench/limits.js. How long input past a stated limit takes to be refused, with a heap of 512 MB.
import { runCommands } from '#contracts';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, truncateSync, writeFileSync } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { text as readText } from 'node:stream/consumers';
import { COMMANDS } from './limits/commands';
import { COUNTS, type Count } from './limits/counts';
import { REQUESTS } from './limits/requests';
import { COMMAND } from './support/command';
import { deployOrderEntry } from './support/order-entry';
import { BenchSystem } from './support/system';

const TARGET_MS = 1000;
const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=512' };

interface Answer {
  readonly ms: number;
  readonly answer: string;
}

async function send({ url, token }: BenchSystem, route: string, body: object | number): Promise<Answer> {
  const [method, path] = route.startsWith('PUT ') ? ['PUT', route.slice(4)] : ['POST', route];
  const bytes = typeof body === 'number' ? undefined : Buffer.from(JSON.stringify(body));
  const headers = {
    authorization: `Bearer ${token}`,
    'content-type': 'application/json',
    'content-length': bytes?.length ?? Number(body),
  };
  const start = performance.now();
  const sent = request(`${url}/v1${path}`, { method, headers, signal: AbortSignal.timeout(60_000) });
  sent.write(bytes ?? '{');
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  const answer = await readText(response);
  sent.on('error', () => undefined).destroy();
  return { ms: performance.now() - start, answer };
}

/** The time includes Node's start. */
function run(parent: string, words: string, files: Readonly<Record<string, string | number>>): Answer {
  const cwd = mkdtempSync(join(parent, 'files-'));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(cwd, name), typeof content === 'string' ? content : '');
    if (typeof content === 'number') truncateSync(join(cwd, name), content);
  }
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...words.split(' ')], {
    ...{ cwd, encoding: 'utf8', timeout: 60_000 },
    env: { ...process.env, ...SMALL_HEAP },
  });
  return { ms: performance.now() - start, answer: stderr + stdout };
}

async function oneMore(system: BenchSystem, [, most, add]: Count): Promise<Answer> {
  for (let at = 0; at < most; at += 1) await add(system, at);
  const start = performance.now();
  const answer = await add(system, most).then(() => 'It was accepted.', String);
  return { ms: performance.now() - start, answer };
}

function report(limit: string, says: RegExp, { ms, answer }: Answer): void {
  console.log(
    `${limit.padEnd(40)}${ms.toFixed(0).padStart(6)} ms  ${(ms / TARGET_MS).toFixed(2)} of the target`,
  );
  if (says.test(answer.replace(/"(traceId|run|record|line)":("[^"]*"|\d+)/g, ''))) return;
  console.log(`  It was not refused for that limit: ${answer.slice(0, 400)}`);
  process.exitCode = 1;
}

async function main(): Promise<void> {
  const system = await BenchSystem.start([], SMALL_HEAP);
  try {
    await system.client.call(runCommands, {
      deck: 'RDEFINE LOGSTRM PACWORKS.EVENTS.APPEND\nPERMIT PACWORKS.EVENTS.APPEND CLASS(LOGSTRM) ID(ADMIN) ACCESS(UPDATE)',
    });
    await deployOrderEntry(system.client, 'DEV');
    for (const [limit, route, body, says] of REQUESTS) report(limit, says, await send(system, route, body()));
    for (const count of COUNTS) report(count[0], count[3], await oneMore(system, count));
    for (const [limit, words, files, says] of COMMANDS)
      report(limit, says, run(system.folder, words, files()));
  } finally {
    await system.stop();
  }
}

void main();
