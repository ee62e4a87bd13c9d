import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cacheFolder, onPath, type Progress } from './find';

const run = promisify(execFile);
const TIMEOUT_MS = 300_000;

/**
 * Unpacks one of the distribution's packages, and the libraries that it lacks, into the user's cache.
 * It needs no root, and apt checks the distribution's signatures. Gives the folder that stands for `/`.
 */
export async function unpacked(
  name: string,
  candidates: readonly string[],
  progress: Progress,
  dependencies = /^lib/,
): Promise<string> {
  const target = join(cacheFolder(), name);
  if (existsSync(target)) return target;
  if (!onPath('apt-get') || !onPath('dpkg')) throw new Error('this system has no apt-get');
  progress(`Getting ${name} from the distribution's packages into ${target}...`);
  await mkdir(cacheFolder(), { recursive: true });
  const work = await mkdtemp(`${target}-`);
  try {
    for (const folder of ['lists/partial', 'cache/archives/partial'])
      await mkdir(join(work, folder), { recursive: true });
    const own = [
      '-o',
      `Dir::State::Lists=${join(work, 'lists')}`,
      '-o',
      `Dir::Cache=${join(work, 'cache')}`,
      '-q',
    ];
    const apt = async (...words: string[]): Promise<string> =>
      (
        await run('apt-get', [...own, ...words], {
          cwd: work,
          timeout: TIMEOUT_MS,
          env: { ...process.env, LC_ALL: 'C' },
        })
      ).stdout;
    // One unreachable source fails the update, though the others may have the package.
    await apt('update').catch(() => '');
    await apt('download', ...(await needed(candidates, dependencies, apt)));
    for (const file of await readdir(work))
      if (file.endsWith('.deb')) await run('dpkg', ['-x', file, 'root'], { cwd: work });
    await rename(join(work, 'root'), target).catch((error: unknown) => {
      // Another process got there first.
      if (!existsSync(target)) throw error;
    });
    return target;
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}

async function needed(
  candidates: readonly string[],
  dependencies: RegExp,
  apt: (...words: string[]) => Promise<string>,
): Promise<string[]> {
  for (const candidate of candidates) {
    const plan = await apt('install', '--simulate', '--no-install-recommends', candidate).catch(
      () => undefined,
    );
    if (plan === undefined) continue;
    const lacking = [...plan.matchAll(/^Inst (\S+) \(/gm)].flatMap((match) => match[1] ?? []);
    return [...new Set([candidate, ...lacking.filter((name) => dependencies.test(name))])];
  }
  throw new Error(`apt-get finds no package ${candidates.join(' or ')}`);
}
