import { Client } from '#client';
import {
  checkDbrcCommand,
  checkImsCommand,
  checkImsLink,
  checkImsOperator,
  checkImsRegion,
  checkImsSignOn,
  checkImsTransaction,
  defineImsSystem,
  setRecon,
} from '#contracts';
import { eventually, pacworks, succeed, temporaryFolder, TestSystem } from '#testing';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FAILURES = 3;
const SMU = ')(COMMAND DIS PASSWORD SHOWME\n)(CTRANS AUTOCTL TCOMMAND STOP\n)(AGN IMSDGRP AGPSB DEBS\n';
const EXIT = `#!/bin/sh
cat > input.json
env > variables
case $(cat input.json) in
  *HANGS*) sleep 60 & echo $! > pid; wait ;;
  *CRASHES*) kill -9 $$ ;;
  *LONNIE*) exit 0 ;;
esac
exit 4
`;

const exits = temporaryFolder();
const cwd = temporaryFolder();
const terminal = { lterm: 'L1' };
let system: TestSystem;

const run = (...words: string[]) => pacworks(words, { cwd, env: system.env() });
const ok = (...words: string[]) => succeed(words, { cwd, env: system.env() });
const display = (more: object, client = system.admin) =>
  client.call(checkImsCommand, { system: 'imsa', terminal, user: 'ann', command: '/display', ...more });

beforeAll(async () => {
  writeFileSync(join(exits, 'DSPDCAX0'), EXIT, { mode: 0o755 });
  writeFileSync(join(cwd, 'smu.txt'), SMU);
  writeFileSync(
    join(cwd, 'site.yaml'),
    'passwords:\n  COMMAND DIS: [ANN, BOB]\nregions:\n  IMSDGRP: [BMP1]\n',
  );
  system = await TestSystem.start({
    env: {
      PACWORKS_IMS_EXITS: exits,
      PACWORKS_IMS_EXIT_MS: '3000',
      PACWORKS_SIGN_ON_FAILURES: String(FAILURES),
    },
  });
});

afterAll(() => system?.stop());

test('smu convert fails when it widens, and its deck runs and answers the routes', async () => {
  const convert = ['smu', 'convert', 'smu.txt', '--site', 'site.yaml', '--out', 'racf.deck'];
  const wide = await run(...convert);
  expect([wide.status, wide.stdout]).toEqual([1, expect.stringMatching(/widened +IIMS \(other\) +REGION/)]);
  expect(JSON.parse(await ok(...convert, '--protect-rest', '--json')).widened).toBe(0);
  await system.racf(readFileSync(join(cwd, 'racf.deck'), 'utf8'));
  await system.racf('ALTUSER (ANN BOB) PASSWORD(OWNPW77) NOEXPIRED');
  await ok('ims', 'define', 'IMSA', 'RCF=A,RVFY=Y,ISIS=R,AOI1=R,MSCSEC=(LRALL,MSN)');

  const of = { system: 'IMSA' };
  const call = { ...of, call: 'CMD', transaction: 'AUTOCTL', aoi: 'TRAN' } as const;
  const verdicts = await Promise.all([
    system.admin.call(checkImsRegion, { ...of, user: 'BMP1', psb: 'DEBS' }),
    system.admin.call(checkImsRegion, { ...of, user: 'ANN', psb: 'DEBS' }),
    system.admin.call(checkImsOperator, { ...call, command: 'STOP' }),
    system.admin.call(checkImsOperator, { ...call, command: 'START' }),
    system.admin.call(checkImsSignOn, { ...of, user: 'ANN', password: 'OWNPW77', node: 'N1' }),
    system.admin.call(checkImsLink, { ...of, transaction: 'PAY', msname: 'LINK1', directed: true }),
  ]);
  expect(verdicts.map(({ allowed }) => allowed)).toEqual([true, false, true, false, true, false]);
  expect(verdicts[3].code).toBe('CD');
  expect(verdicts[1].records).toHaveLength(1);
  expect(await system.record(verdicts[1].records[0])).toMatchObject({
    outcome: 'violation',
    user: 'ANN',
    class: 'IIMS',
  });
});

test('bad input names its place, and changes nothing', async () => {
  writeFileSync(join(cwd, 'bad.txt'), ')(AGN G\n TERMINAL L1\n');
  const bad = await run('smu', 'convert', 'bad.txt', '--out', 'bad.deck');
  expect([bad.status, bad.stderr, existsSync(join(cwd, 'bad.deck'))]).toEqual([
    1,
    expect.stringContaining('bad.txt:2'),
    false,
  ]);
  expect((await run('smu', 'convert', 'smu.txt', '--out', './smu.txt')).status).toBe(2);
  expect((await run('ims', 'define', 'IMSA', 'RCF=N', '--smu', 'bad.txt')).stderr).toContain('smu:2');
  await expect(system.admin.call(defineImsSystem, { system: 'IMSA', parameters: 'RCF=X' })).rejects.toThrow(
    'RCF takes',
  );
  expect(await ok('ims', 'show', 'IMSA')).toContain('RCF=A');
  await expect(display({ system: 'NONE' })).rejects.toMatchObject({ code: 'not-found' });
});

test('case 57: REVERIFY passwords are counted, limited, and need a right of their own', async () => {
  expect(await display({})).toMatchObject({ allowed: false, by: 'reverify' });
  expect(await display({ password: 'OWNPW77' })).toMatchObject({
    allowed: true,
    calls: [{ class: 'CIMS', resource: 'DIS' }],
  });

  await system.racf(`SETROPTS PASSWORD(REVOKE(${FAILURES - 1}))`);
  for (let tried = 0; tried < FAILURES; tried += 1)
    expect((await display({ user: 'BOB', password: 'GUESS88' })).allowed).toBe(false);
  expect((await display({ user: 'BOB', password: 'OWNPW77' })).calls[0].codes).toBe('8/10/1C');
  await system.racf('ALTUSER BOB RESUME');
  await expect(display({ user: 'BOB', password: 'OWNPW77' })).rejects.toMatchObject({ code: 'rate-limited' });

  const caller = new Client(system.url, await system.user('IMSCTL'));
  await system.racf(
    'RDEFINE PACWORKS SECURITY.CHECKS.LOCAL\nPERMIT SECURITY.CHECKS.LOCAL CLASS(PACWORKS) ID(IMSCTL)',
  );
  expect((await display({}, caller)).by).toBe('reverify');
  await expect(display({ password: 'OWNPW77' }, caller)).rejects.toThrow('SECURITY.VERIFY.LOCAL');
});

test("SMU's passwords are limited too, and no password is stored or logged", async () => {
  await ok('ims', 'define', 'IMSA', 'PASSWD=YES', '--smu', 'smu.txt');
  expect(await display({ password: 'showme' })).toMatchObject({ allowed: true, by: 'smu' });
  let last;
  for (let tried = 0; tried < FAILURES; tried += 1) last = await display({ password: 'GUESS88' });
  expect(last.code).toBe('DFS066');
  await expect(display({ password: 'SHOWME' })).rejects.toMatchObject({ code: 'rate-limited' });

  await system.record(last.records[0]);
  const stored = await system.sql('SELECT * FROM security.ims_systems');
  expect(stored).toHaveLength(1);
  expect(JSON.stringify([stored, await system.records()])).not.toMatch(/SHOWME|GUESS88|OWNPW77/i);
  await ok('ims', 'delete', 'IMSA');
  await expect(
    system.admin.call(checkImsTransaction, { system: 'IMSA', terminal, transaction: 'A' }),
  ).rejects.toThrow('no IMS system');
});

test('cases 58 and 59: DBRC asks SAF, and then an exit that refuses if it fails or hangs', async () => {
  const command = 'LIST.DB DBD(ACCTDB)';
  const ask = (user: string) => system.admin.call(checkDbrcCommand, { recon: 'PROD', user, command });
  await system.racf(
    'SETROPTS CLASSACT(FACILITY)\nRDEFINE FACILITY IMSP.LIST.DB.ACCTDB UACC(READ)\nADDUSER LONNIE RESTRICTED',
  );
  await expect(system.admin.call(setRecon, { recon: 'PROD', command: 'CMDAUTH(SAF)' })).rejects.toThrow(
    'needs a qualifier',
  );
  await ok('dbrc', 'set', 'PROD', 'CHANGE.RECON CMDAUTH(SAF,IMSP)');
  expect(await ok('dbrc', 'show', 'PROD')).toMatch(/COMMAND AUTH=SAF +HLQ=IMSP/);
  const refused = await run('dbrc', 'check', 'PROD', 'LONNIE', command);
  expect([refused.status, refused.stdout]).toEqual([
    1,
    expect.stringMatching(/^DSP1157I .*IMSP.LIST.DB.ACCTDB.*\nDSP0209I .* 12\n/),
  ]);

  await system.admin.call(setRecon, { recon: 'PROD', command: 'CMDAUTH(BOTH,IMSP)' });
  const overruled = await ask('LONNIE');
  expect(overruled.allowed).toBe(true);
  expect(await system.record(overruled.records.at(-1))).toMatchObject({
    outcome: 'warning',
    resource: 'IMSP.LIST.DB.ACCTDB',
  });
  expect(JSON.parse(readFileSync(join(exits, 'input.json'), 'utf8'))).toMatchObject({
    system: 'PROD',
    saf: { saf: 8 },
  });
  expect(readFileSync(join(exits, 'variables'), 'utf8')).not.toMatch(/PACWORKS|NATS|DATABASE/);

  expect((await ask('ANN')).messages?.[0]).toMatch(/^DSP1154I .* RC = 4$/);
  expect(await ask('CRASHES')).toMatchObject({ allowed: false, why: expect.stringContaining('SIGKILL') });
  expect(await ask('HANGS')).toMatchObject({ allowed: false, why: expect.stringContaining('no answer') });
  const stat = `/proc/${readFileSync(join(exits, 'pid'), 'utf8').trim()}/stat`;
  await eventually(() => expect(existsSync(stat) ? readFileSync(stat, 'utf8') : ') Z').toContain(') Z'));
  rmSync(join(exits, 'DSPDCAX0'));
  expect(await ask('LONNIE')).toMatchObject({
    allowed: false,
    why: expect.stringContaining('could not be started'),
  });
});
