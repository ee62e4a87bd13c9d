import type { Encoding } from '#model';
import { compile, findCompiler, type CompilerMessage } from '#toolchain';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Failure, note, wrongUsage } from '../outcome';
import { readProgramSource, type ProgramSource } from '../program-source';

interface RunOptions {
  readonly dd?: readonly string[];
  readonly with?: readonly string[];
  readonly encoding?: Encoding;
  readonly sign: 'ebcdic' | 'ascii';
}

/** The return code that is only a warning on a mainframe. */
const WARNING = 4;

/** Without this, the IBM dialect of GnuCOBOL 3.1 drops digits from a product inside a longer expression. */
const EXACT_ARITHMETIC = '-fno-arithmetic-osvs';

/** A program becomes one C function, which past about 10,000 lines takes longer to optimize than it saves. */
const OPTIMIZED_BYTES = 800_000;

export async function run(program: string, options: RunOptions): Promise<void> {
  const sources = [program, ...(options.with ?? [])].map((path) => readProgramSource(path, options.encoding));
  const size = sources.reduce((sum, { bytes }) => sum + bytes.length, 0);
  const files = assignments(options.dd ?? [], sources);
  const compiler = await findCompiler(note);
  const work = mkdtempSync(join(tmpdir(), 'pacworks-run-'));
  try {
    // The compiler hands file names to a shell, so it sees only names of our making.
    const copies = sources.map((source, index) => {
      writeFileSync(join(work, `source${index}.cbl`), source.bytes);
      return `source${index}.cbl`;
    });
    const folder = dirname(resolve(program));
    const environment = {
      ...compiler.environment,
      COBCPY: [folder, join(folder, 'copy'), process.env.COBCPY].filter(Boolean).join(':'),
    };
    const { succeeded, messages, output } = await compile(
      { ...compiler, environment },
      [
        '-x',
        EXACT_ARITHMETIC,
        ...(size <= OPTIMIZED_BYTES ? ['-O2'] : []),
        `-fsign=${options.sign.toUpperCase()}`,
        '-o',
        'program',
        ...copies,
      ],
      work,
    );
    if (!succeeded) {
      const errors = messages.filter((message) => message.severity === 'error');
      note(
        errors.length > 0
          ? errors.map((error) => explain(error, sources[copies.indexOf(error.file)])).join('\n')
          : output,
      );
      throw new Failure('compile-failed', `${program} does not compile.`);
    }
    await execute(join(work, 'program'), { ...process.env, ...compiler.environment, ...files });
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

function assignments(given: readonly string[], sources: readonly ProgramSource[]): Record<string, string> {
  const text = sources
    .map(({ bytes }) => bytes.toString('latin1'))
    .join('\n')
    .toUpperCase();
  const words = new Set(text.split(/[^A-Z0-9_@#$]+/));
  return Object.fromEntries(
    given.map((assignment) => {
      const [, name, path] = /^([\w@#$]+)=(.+)$/s.exec(assignment) ?? [];
      if (name === undefined || path === undefined)
        throw wrongUsage(`--dd takes NAME=PATH, not ${assignment}.`);
      if (!words.has(name.toUpperCase())) note(`warning: the program has no file named ${name}.`);
      return [`DD_${name.toUpperCase()}`, resolve(path)];
    }),
  );
}

/** Points at the definition behind the line, when a source map says which it is. */
function explain({ file, line, text }: CompilerMessage, source: ProgramSource | undefined): string {
  const own = line - (source?.added ?? 0);
  const inCobol = `${source?.path ?? file}:${own}`;
  const origin = source?.map?.origins[source.map.lines[own - 1] ?? -1];
  if (!origin) return `${inCobol}: error: ${text}`;
  const place =
    origin.file === undefined
      ? `${origin.type}:${origin.entity} ${origin.kind} ${origin.key}`.trim()
      : `${origin.file}:${origin.line ?? 1}:${origin.column ?? 1}`;
  return `${place}: error: ${text} (at ${inCobol}${origin.automatic ? `, in ${origin.automatic}` : ''})`;
}

async function execute(executable: string, env: NodeJS.ProcessEnv): Promise<void> {
  const child = spawn(executable, { env, stdio: 'inherit' });
  const pass = (signal: NodeJS.Signals): void => void child.kill(signal);
  process.on('SIGINT', pass).on('SIGTERM', pass);
  const [code, signal] = (await once(child, 'exit')) as [number | null, string | null];
  if (code === WARNING) note(`The program ended with return code ${WARNING}.`);
  else if (code !== 0)
    throw new Failure(
      'run-failed',
      code === null
        ? `The program was ended by ${signal ?? 'a signal'}.`
        : `The program ended with return code ${code}.`,
    );
}
