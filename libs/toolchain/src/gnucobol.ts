import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { unpacked } from './debian';
import { installAdvice, MissingTool, onPath, type Progress } from './find';

export interface Compiler {
  readonly cobc: string;
  /** What the compiler, and the programs that it makes, need in their environment. */
  readonly environment: Readonly<Record<string, string>>;
}

export async function findCompiler(progress: Progress): Promise<Compiler> {
  const installed = onPath('cobc');
  if (installed) return { cobc: installed, environment: {} };
  const missing = (why: string): MissingTool =>
    new MissingTool(
      `GnuCOBOL is not installed, and cannot be fetched (${why}). ${installAdvice('gnucobol')}`,
    );
  const cc = ['gcc', 'cc', 'clang'].find((name) => onPath(name));
  if (!cc) throw missing('it needs a C compiler');
  const root = await unpacked('gnucobol', ['gnucobol3', 'gnucobol4', 'gnucobol'], progress).catch(
    (error: unknown) => {
      throw missing((error as Error).message.trim());
    },
  );
  const libraries = withArchitectures(join(root, 'usr/lib'), join(root, 'lib'));
  return {
    cobc: join(root, 'usr/bin/cobc'),
    environment: {
      COB_CC: cc,
      COB_CONFIG_DIR: join(root, 'etc/gnucobol'),
      COB_COPY_DIR: join(root, 'usr/share/gnucobol/copy'),
      COB_CFLAGS: [
        '-pipe -w -fsigned-char',
        ...withArchitectures(join(root, 'usr/include')).map((folder) => `-I"${folder}"`),
      ].join(' '),
      // Otherwise the linker reads every library that libcob needs, which is over a third of a small compilation.
      COB_LIBS: [...libraries.map((folder) => `-L"${folder}"`), '-lcob -lm -Wl,--allow-shlib-undefined'].join(
        ' ',
      ),
      LD_LIBRARY_PATH: [...libraries, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
    },
  };
}

/** Debian keeps libraries, and some headers, in a folder for each architecture. */
export function withArchitectures(...folders: readonly string[]): string[] {
  return folders.filter(existsSync).flatMap((folder) => [
    folder,
    ...readdirSync(folder)
      .filter((name) => name.includes('-linux-'))
      .map((name) => join(folder, name)),
  ]);
}

export interface CompilerMessage {
  readonly file: string;
  readonly line: number;
  readonly severity: 'error' | 'warning';
  readonly text: string;
}

export interface Compilation {
  readonly succeeded: boolean;
  readonly messages: readonly CompilerMessage[];
  /** Everything that the compiler printed. */
  readonly output: string;
}

/** Runs cobc in IBM's dialect. */
export function compile(
  { cobc, environment }: Compiler,
  words: readonly string[],
  cwd?: string,
  inherited: NodeJS.ProcessEnv = process.env,
): Promise<Compilation> {
  return new Promise((resolve) => {
    const options = {
      cwd,
      env: { ...inherited, ...environment, LC_ALL: 'C' },
      maxBuffer: 256 * 1024 * 1024,
    };
    execFile(cobc, ['-std=ibm', ...words], options, (error, stdout, stderr) => {
      const output = stdout + stderr || (error?.message ?? '');
      const messages = [...output.matchAll(/^(.+?):(\d+): (error|warning): (.*)$/gm)].map(
        ([, file = '', line, severity, text = '']): CompilerMessage => ({
          file,
          line: Number(line),
          severity: severity === 'error' ? 'error' : 'warning',
          text,
        }),
      );
      resolve({ succeeded: !error, messages, output });
    });
  });
}
