// Usage: node dist/bench/limits.js. How long input just past a stated limit takes to be refused, with a heap of 512 MB.
import { MAX_CHECKS, MAX_REQUEST_BYTES, MAX_UPLOAD_BYTES } from '#contracts';
import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { range } from './support/estate';
import { BenchSystem } from './support/system';

const TARGET_MS = 1000;

/** A body is JSON, or a number of bytes that are only announced. The answer must match `says`. */
type Case = readonly [limit: string, path: string, body: () => object | number, says: RegExp];

const lines = (count: number, line: (at: number) => string): string => range(0, count).map(line).join('\n');
const structure = (at: number): string => (at + 10 * 36).toString(36).toUpperCase();

function source(limit: string, text: () => string, says: RegExp): Case {
  return [limit, '/libraries/DEV/source', () => ({ files: [{ name: 'a.yaml', text: text() }] }), says];
}

function carla(limit: string, program: () => string, says: RegExp): Case {
  return [limit, '/carla/runs', () => ({ program: program() }), says];
}

function deck(limit: string, text: () => string, says: RegExp): Case {
  return [limit, '/security/commands', () => ({ deck: text() }), says];
}

const segment = (code: string, own: string): string =>
  `  ${code}: { segments: { 00: { lines: { ${own} } } } }`;
const macro = (at: number, calls: string): string => `  M${at}: { nature: macro, macros: { ${calls} } }`;
const USER = '  USER: { macros: { M0: A } }';
const LAST = (at: number): string =>
  `  M${at}: { nature: macro, procedure: { 50: { lines: { 100: COB CONTINUE } } } }`;

const CASES: readonly Case[] = [
  ['A request of 1 MB', '/libraries', () => MAX_REQUEST_BYTES + 1, /too-large/],
  ['An upload of 128 MB', '/libraries/DEV/source', () => MAX_UPLOAD_BYTES + 1, /too-large/],
  source('YAML nested 40 deep', () => `elements: ${'['.repeat(100_000)}`, /invalid-source/),
  source(
    'Aliases for 200,000 values',
    () => `a0: &a0 [x, x]\n${lines(30, (at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`)}`,
    /alias/i,
  ),
  source(
    'Segments included 32 deep',
    () =>
      `structures:\n${lines(40, (at) => segment(structure(at), `100: { include: ${structure(at + 1)}00 }`))}`,
    /deep/,
  ),
  source(
    '100,000 items in a segment',
    () =>
      `structures:\n${lines(25, (at) =>
        segment(
          structure(at),
          range(1, 3)
            .map((line) => `${line}00: { include: ${structure(at + 1)}00 }`)
            .join(', '),
        ),
      )}\n${segment(structure(25), '100: { element: FILLER, format: X }')}`,
    /100,?000/,
  ),
  source(
    'Macros called 32 deep',
    () => `programs:\n${USER}\n${lines(40, (at) => macro(at, `M${at + 1}: A`))}\n${LAST(40)}`,
    /deep/,
  ),
  source(
    'Macros that expand to 100,000 lines',
    () =>
      `programs:\n${USER}\n${lines(25, (at) => macro(at, `M${at + 1}-1: A, M${at + 1}-2: B`))}\n${LAST(25)}`,
    /100,?000/,
  ),
  [
    '5,000 checks',
    '/security/checks',
    () => ({
      checks: range(0, MAX_CHECKS + 1).map(() => ({ user: 'A', class: 'B', resource: 'C', access: 'READ' })),
    }),
    /invalid-request/,
  ],
  deck('A deck of 200,000 commands', () => lines(200_001, () => 'LISTGRP SYS1'), /200,?000/),
  deck('A command of 32,767 characters', () => `ADDGROUP G DATA('${'A'.repeat(40_000)}')`, /32,?767/),
  deck('5,000 secrets in a deck', () => lines(5001, (at) => `ADDUSER U${at} PASSWORD(P${at})`), /5,?000/),
  [
    '5,000 appended records',
    '/logs/events/appends',
    () => ({
      records: range(0, 5001).map((at) => ({
        id: String(at),
        user: 'A',
        action: 'a',
        outcome: 'success',
        description: 'd',
      })),
    }),
    /invalid-request/,
  ],
  carla('100 CARLa reports', () => lines(101, () => 'n type=smf; list user'), /100/),
  carla(
    'CARLa nested 50 deep',
    () => `n type=smf; s ${'('.repeat(5000)}user=a${')'.repeat(5000)}; list user`,
    /50/,
  ),
  carla('5,000 CARLa comparisons', () => `n type=smf; s ${'user=a '.repeat(5001)}; list user`, /5,?000/),
  [
    '1,000 selections in a DSMS query',
    '/dsms/query-runs',
    () => ({ type: 'E', criteria: { name: 'a', text: lines(1001, () => 'status =PP') } }),
    /1,?000/,
  ],
  [
    'A DSMS deck of 20,000 lines',
    '/dsms/procedures/DUPD',
    () => ({ deck: { name: 'a', text: ` *ADMIN\n${lines(20_000, () => 'CTST')}` } }),
    /20,?000/,
  ],
  [
    'A standard of 2,000 tests',
    '/compliance/runs',
    () => {
      const tests = lines(2001, (at) => `TEST T${at} RACF(UACC=NONE)`);
      return {
        file: {
          name: 'a',
          text: `STANDARD S VERSION(1)\nDOMAIN D SELECT(RACF)\nRULE R DOMAIN(D)\n${tests}\nENDRULE\nENDSTANDARD`,
        },
      };
    },
    /2,?000/,
  ],
];

async function send(
  { url, token }: BenchSystem,
  path: string,
  body: object | number,
): Promise<{ ms: number; answer: string }> {
  const bytes = typeof body === 'number' ? undefined : Buffer.from(JSON.stringify(body));
  const headers = {
    authorization: `Bearer ${token}`,
    'content-type': 'application/json',
    'content-length': bytes?.length ?? Number(body),
  };
  const start = performance.now();
  const sent = request(`${url}/v1${path}`, { method: 'POST', headers, signal: AbortSignal.timeout(60_000) });
  sent.write(bytes ?? '{');
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  const answer = await readText(response);
  sent.on('error', () => undefined).destroy();
  return { ms: performance.now() - start, answer };
}

async function main(): Promise<void> {
  const system = await BenchSystem.start([], { NODE_OPTIONS: '--max-old-space-size=512' });
  try {
    for (const [limit, path, body, says] of CASES) {
      const { ms, answer } = await send(system, path, body());
      const refused = says.test(answer.replace(/"(traceId|run|record)":"[^"]*"/g, ''));
      console.log(
        `${limit.padEnd(40)}${ms.toFixed(0).padStart(6)} ms  ${(ms / TARGET_MS).toFixed(2)} of the target`,
      );
      if (refused) continue;
      console.log(`  It was not refused for that limit: ${answer.slice(0, 400)}`);
      process.exitCode = 1;
    }
  } finally {
    await system.stop();
  }
}

void main();
