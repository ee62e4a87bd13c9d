// The main job from end to end, with the commands that a user would type.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from './command.mjs';

const work = mkdtempSync(join(tmpdir(), 'pacworks-demo-'));
const out = '.pacworks/demo';
const totals = `${out}/totals.csv`;
const command = join(root, 'bin/pacworks.js');
// A home of its own keeps the demo away from any system that the user has signed on to.
const env = { ...process.env, PACWORKS_HOME: work, PACWORKS_URL: undefined, PACWORKS_TOKEN: undefined };

function quietly(...words) {
  return spawnSync(process.execPath, [command, ...words], { cwd: root, env, encoding: 'utf8' });
}

function pacworks(...words) {
  console.log(`\n$ pacworks ${words.join(' ')}`);
  const { status } = spawnSync(process.execPath, [command, ...words], { cwd: root, env, stdio: 'inherit' });
  if (status !== 0) throw new Error(`pacworks ${words[0]} failed.`);
}

async function until(what, holds) {
  for (const deadline = Date.now() + 120_000; !holds(); await sleep(100)) {
    if (up.exitCode !== null || Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
  }
}

console.log('\n$ pacworks up --port 0');
const up = spawn(process.execPath, [command, 'up', '--port', '0'], {
  env,
  stdio: ['ignore', 'inherit', 'inherit'],
});
const stopped = once(up, 'exit');
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => up.kill('SIGINT'));

try {
  await until('the system', () => existsSync(join(work, 'data/admin.json')));
  pacworks('apply', 'examples/cards/cards.yaml', '--library', 'DEV');
  pacworks('generate', '--library', 'DEV', '--out', out);
  const tools = quietly('tools');
  if (tools.status === 0) {
    const files = [
      'DAILY=examples/cards/data/daily.txt',
      'CARDS=examples/cards/data/cards.txt',
      `TOTALS=${totals}`,
    ];
    pacworks('run', `${out}/CARDTO.cbl`, ...files.flatMap((file) => ['--dd', file]));
    console.log(`\n$ cat ${totals}\n${readFileSync(join(root, totals), 'utf8').trimEnd()}`);
  } else {
    console.log(`\nThe COBOL is in ${out}, but it cannot be run here.\n${tools.stderr.trimEnd()}`);
  }
  await until('the audit records', () =>
    quietly('log', 'unload', 'events').stdout.includes('"action":"generate"'),
  );
  pacworks('log', 'list', 'events');
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  up.kill('SIGINT');
  await stopped;
  rmSync(work, { recursive: true, force: true });
  console.log('\nPacworks has stopped.');
}
