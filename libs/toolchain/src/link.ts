import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, readFile, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { cacheFolder, MissingTool, type Progress } from './find';
import { compile, findCompiler, type Compilation, type Compiler } from './gnucobol';

/** GnuCOBOL 3.1's IBM dialect otherwise miscomputes products inside longer expressions. */
export const EXACT_ARITHMETIC = '-fno-arithmetic-osvs';

/** The C sources stay where they are written; this file may run from there or from dist. */
function sourceOf(name: string): string {
  const beside = join(__dirname, '../c', name);
  return existsSync(beside) ? beside : join(__dirname, '../../../../libs/toolchain/c', name);
}

/**
 * Links one of our two main programs, and COBOL files of a folder, into an executable of that name there.
 * The compiler sees none of this process's environment but its PATH.
 */
export async function link(
  compiler: Compiler,
  main: 'dialog' | 'module',
  folder: string,
  files: readonly string[] = [],
): Promise<Compilation> {
  await copyFile(sourceOf(`${main}.c`), join(folder, `${main}.c`));
  const words = [
    '-x',
    EXACT_ARITHMETIC,
    '-fstack-check',
    '-o',
    main,
    `${main}.c`,
    ...files,
    ...(main === 'module' ? ['-ldl'] : []),
  ];
  return compile(compiler, words, folder, { PATH: process.env.PATH, TMPDIR: folder });
}

/** The program that runs one COBOL module for the middleware. It is linked once, into the user's cache. */
export async function moduleRunner(
  progress: Progress,
): Promise<{ path: string; environment: Record<string, string> }> {
  const compiler = await findCompiler(progress);
  const version = `${compiler.cobc} ${(await stat(compiler.cobc)).mtimeMs}`;
  const hash = createHash('sha256')
    .update(await readFile(sourceOf('module.c')))
    .update(version)
    .digest('hex');
  const path = join(cacheFolder(), `module-${hash.slice(0, 12)}`);
  if (!existsSync(path)) {
    await mkdir(cacheFolder(), { recursive: true });
    const work = await mkdtemp(`${path}-`);
    try {
      const { succeeded, output } = await link(compiler, 'module', work);
      if (!succeeded) throw new MissingTool(`GnuCOBOL cannot link a program on this machine:\n${output}`);
      await rename(join(work, 'module'), path);
    } finally {
      await rm(work, { recursive: true, force: true });
    }
  }
  return { path, environment: runtimeEnvironment(compiler) };
}

/** All that a linked program needs in its environment. */
export function runtimeEnvironment({ environment: { LD_LIBRARY_PATH } }: Compiler): Record<string, string> {
  const { TZ } = process.env;
  return {
    COB_RUNTIME_CONFIG: '/dev/null',
    ...(LD_LIBRARY_PATH === undefined ? {} : { LD_LIBRARY_PATH }),
    ...(TZ === undefined ? {} : { TZ }),
  };
}
