import {
  CarlaError,
  foldCase,
  readProgram,
  readUnload,
  runProgram,
  sortInMemory,
  type Chunk,
  type Format,
  type Message,
  type Program,
} from '#carla';
import { readCarla, runCarla, type CarlaPage } from '#contracts';
import { linesOf } from '#log-records';
import type { Encoding } from '#model';
import { appendFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { connect } from '../connect';
import { readBytes, readChunks, readTextFile } from '../files';
import { EXIT, Failure, note, wrongUsage } from '../outcome';
import { write } from '../streaming';
import type { Printing } from './security';

const FAILED = 8;

interface CarlaOptions extends Printing {
  readonly format: Format;
  readonly dd?: readonly string[];
  readonly encoding?: Encoding;
}

type Output = AsyncGenerator<Chunk, { readonly messages: readonly Message[]; readonly code: number }>;

/** A program that reads only files runs here, and needs no service. */
export async function run(
  file: string,
  { format: chosen, json, dd = [], encoding }: CarlaOptions,
): Promise<void> {
  const format = json ? 'json' : chosen;
  const text = readTextFile(file, encoding);
  const program = programOf(file, text);
  const paths = new Map<string | undefined, string>(dd.map(assignment));
  const inputs = new Map(
    [...paths].filter(
      ([name]) => name !== undefined && program.allocations.some((each) => each.name === name),
    ),
  );
  const written = new Map([...paths].filter(([name]) => !inputs.has(name)));
  for (const [name, path] of written) {
    if (!program.reports.some((report) => report.dd === name))
      throw wrongUsage(`The program neither reads nor writes ${name ?? ''}.`);
    if (format === 'json')
      throw wrongUsage(
        `JSON output is one document on the standard output, so ${name ?? ''} cannot go to ${path}.`,
      );
  }
  const output = program.allocations.every(({ name, type }) => inputs.has(name) && type !== 'RACF')
    ? runProgram(
        program,
        {
          open: (each, _, say) => readUnload(linesOf(readChunks(inputs.get(each.name) ?? '')), each, say),
          sort: sortInMemory,
        },
        format,
      )
    : remotely(text, format, inputs);
  const { messages, code } = await deliver(output, written);
  if (format !== 'json') for (const { id, text: said } of messages) note(`${id} ${said}`);
  if (format !== 'json' && code > 0) note(`Return code ${code}.`);
  if (code >= FAILED) process.exitCode = EXIT.refused;
}

function assignment(text: string): [string, string] {
  const [, name, path] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (name === undefined || path === undefined) throw wrongUsage(`--dd takes NAME=PATH, not ${text}.`);
  return [foldCase(name), path];
}

function programOf(file: string, text: string): Program {
  try {
    const program = readProgram(text);
    if (text.trim() === '') throw new CarlaError(1, 'The program is empty');
    return program;
  } catch (error) {
    if (!(error instanceof CarlaError)) throw error;
    const message = error.asMessage();
    throw new Failure(
      'invalid-source',
      `${file}:${error.line}: ${error.id} ${error.message}. Return code ${message.severity}.`,
      { messages: [message], returnCode: message.severity },
    );
  }
}

async function* remotely(
  program: string,
  format: Format,
  inputs: ReadonlyMap<string | undefined, string>,
): Output {
  const client = connect();
  const files = [...inputs].map(([name = '', path]) => ({ name, text: readBytes(path).toString() }));
  let page: CarlaPage = await client.call(runCarla, { program, format, files });
  for (; page.next !== undefined; page = await client.call(readCarla, { run: page.run, cursor: page.next }))
    yield* page.output;
  yield* page.output;
  return { messages: page.messages ?? [], code: page.code ?? 0 };
}

/** Files are put in place only when the run has ended, so that a failure leaves the old ones. */
async function deliver(
  output: Output,
  paths: ReadonlyMap<string | undefined, string>,
): Promise<{ readonly messages: readonly Message[]; readonly code: number }> {
  const isDevice = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() === false;
  const staged = new Map(
    [...paths].map(([name, path]) => [name, isDevice(path) ? path : `${resolve(path)}.${process.pid}.new`]),
  );
  const moves = [...paths].flatMap(([name, path]) =>
    staged.get(name) === path ? [] : [[staged.get(name) ?? '', path] as const],
  );
  try {
    for (const [from] of moves) writeFileSync(from, '');
    for (;;) {
      const next = await output.next();
      if (next.done) {
        for (const [from, to] of new Map(moves)) renameSync(from, to);
        return next.value;
      }
      const path = staged.get(next.value.dd);
      if (path === undefined) await write(next.value.text);
      else appendFileSync(path, next.value.text);
    }
  } finally {
    for (const [from] of moves) rmSync(from, { force: true });
  }
}
