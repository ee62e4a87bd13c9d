// Usage: node e2e/stored/make.mjs NAME [PACWORKS.js]
// Fills a system by a release's own command, and keeps it as NAME.backup, with what that release said of it in NAME.json.
// The keys in it guard nothing. A set that is committed is never made again.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const root = join(import.meta.dirname, '../..');
const current = join(root, 'bin/pacworks.js');
const [name, release = current] = process.argv.slice(2);
const home = mkdtempSync(join(tmpdir(), 'pacworks-stored-'));
const options = { cwd: root, env: { PATH: process.env.PATH, HOME: process.env.HOME, PACWORKS_HOME: home } };
const run = (line, input) =>
  execFileSync(process.execPath, [release, ...line.split(' ')], { ...options, input, encoding: 'utf8' });

const up = spawn(process.execPath, [release, 'up', '--port', '0'], { ...options, stdio: 'inherit' });
try {
  while (!existsSync(join(home, 'data/admin.json')) && up.exitCode === null) await sleep(100);
  run(
    'racf -',
    `CKXLOGID SET ID('T-1') DESCRIPTION('First users')
ADDGROUP CODERS
ADDUSER ALICE DFLTGRP(CODERS) NAME('Zoé O''Hara')
RDEFINE PACB 2FIX
PERMIT 2FIX CLASS(PACB) ID(CODERS)
ADDSD 'SYS1.PAY.**' UACC(READ) WARNING
RDEFINE PACWORKS DIALOG.**
PERMIT DIALOG.** CLASS(PACWORKS) ID(ADMIN) ACCESS(UPDATE)`,
  );
  run(
    'racf - --realm study',
    'ADDUSER BOB\nSETROPTS CLASSACT(FACILITY)\nRDEFINE FACILITY BPX.SERVER UACC(READ)',
  );
  for (const line of [
    'apply examples/cards/cards.yaml --library DEV',
    'session freeze',
    'library create FIX --parent DEV',
    'change lock --library FIX',
    'change create --title Widen',
    'event create --title Overflow reference=T-1 change=1',
    'change allow 1 --user ADMIN --library FIX --entity E:AMOUNT',
    `generate --library FIX --out ${home}/out`,
    'apply examples/changes/wider-amount.yaml --library FIX --change 1',
    'library create ORD',
    'apply examples/order-entry --library ORD',
    'dialog deploy DO --library ORD',
    'dialog load DOFO00 examples/order-entry/data/stock.txt --lines --library ORD',
  ])
    run(line);
  await sleep(5000);
  const checkpoints = Object.fromEntries(
    ['events', 'commands'].map((stream) => [stream, run(`log checkpoint ${stream}`)]),
  );
  const said = [
    'export --library FIX',
    'export --library DEV --session 0001H',
    'journal --library FIX --json',
    'artefacts --library FIX --json',
    'outdated --library FIX --json',
    'change show 1 --json',
    'event show 1 --json',
    'access ALICE PACB 2FIX READ --no-log --json',
    'access ALICE DATASET SYS1.PAY.X UPDATE --no-log --json',
    'access BOB FACILITY BPX.SERVER UPDATE --realm study --no-log --json',
    'racf reach ALICE --json',
    'dialog list --json',
    'log key',
    ...Object.entries(checkpoints).map(
      ([stream, note]) => `log unload ${stream} --through ${note.split('\n')[1]}`,
    ),
  ].map((line) => [line, run(line)]);
  const file = join(import.meta.dirname, name);
  execFileSync(process.execPath, [current, 'backup', `${file}.backup`], { ...options, stdio: 'inherit' });
  writeFileSync(
    `${file}.json`,
    `${JSON.stringify({ checkpoints, said: Object.fromEntries(said) }, null, 2)}\n`,
  );
} finally {
  if (up.kill('SIGINT')) await once(up, 'exit');
  rmSync(home, { recursive: true });
}
