// The main job from end to end, with the commands that a user would type.
import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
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

/** Shows a command and what it prints. It must end with that status. */
function show(words, { token, status = 0 } = {}) {
  const typed = words.map((word) => (word.includes(' ') ? `'${word}'` : word)).join(' ');
  console.log(`\n${token ? 'BOB ' : ''}$ pacworks ${typed}`);
  const own = { ...env, PACWORKS_TOKEN: token };
  const ended = spawnSync(process.execPath, [command, ...words], { cwd: root, env: own, stdio: 'inherit' });
  if (ended.status !== status) throw new Error(`pacworks ${words[0]} ended with status ${ended.status}.`);
}

function pacworks(...words) {
  show(words);
}

/** A second user, signed on with a password: a token that ADMIN issued could not approve. */
async function signOnBob() {
  const password = randomUUID();
  spawnSync(process.execPath, [command, 'user', 'create', 'BOB', '--password'], { env, input: password });
  quietly('user', 'level', 'BOB', '1');
  quietly('dsms', 'user', 'BOB', 'general=3');
  const { url } = JSON.parse(readFileSync(join(work, 'data/admin.json'), 'utf8'));
  const reply = await globalThis.fetch(`${url}/v1/sign-on`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ user: 'BOB', password }),
  });
  if (!reply.ok) throw new Error('BOB could not sign on.');
  return (await reply.json()).token;
}

/** A bug is mended in a work library, approved, promoted and backed out. */
async function changeControl() {
  const cobol = () => readFileSync(join(root, out, 'CARDTO.cbl'), 'utf8');
  const earlier = cobol();
  const edit = ['apply', 'examples/changes/wider-amount.yaml', '--library', 'FIX'];
  pacworks('library', 'create', 'FIX', '--parent', 'DEV');
  for (const library of ['DEV', 'FIX']) pacworks('change', 'lock', '--library', library);
  pacworks('change', 'create', '--title', 'Widen the edited amount');
  pacworks('event', 'create', '--title', 'The grand total overflows', 'reference=T-1042', 'change=1');
  show(edit, { status: 1 });
  pacworks('change', 'allow', '1', '--user', 'ADMIN', '--library', 'FIX', '--entity', 'E:AMOUNT');
  pacworks(...edit, '--change', '1');
  const token = await signOnBob();
  show(['change', 'diff', '1'], { token });
  show(['change', 'approve', '1'], { token });
  pacworks('change', 'promote', '1', '--library', 'DEV');
  pacworks('generate', 'CARDTO', '--library', 'DEV', '--out', out);
  const blamed = quietly('blame', 'CARDTO', '--library', 'DEV').stdout.split('\n');
  console.log('\n$ pacworks blame CARDTO --library DEV | grep 000001');
  console.log(blamed.filter((line) => line.includes('000001')).join('\n'));
  pacworks('change', 'backout', '1', '--library', 'DEV');
  pacworks('generate', 'CARDTO', '--library', 'DEV', '--out', out);
  if (cobol() !== earlier) throw new Error('The backout did not give the earlier COBOL.');
  console.log('CARDTO.cbl is byte for byte what it was.');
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
  await changeControl();
  await until('the audit records', () =>
    quietly('log', 'unload', 'events').stdout.includes('"action":"backout"'),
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
