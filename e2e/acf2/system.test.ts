import { Client } from '#client';
import {
  browseDefinitions,
  checkAccess,
  createToken,
  createUser,
  getLevel,
  listQueue,
  listRealms,
  queueCommands,
  readRecords,
  runCommands,
  setLevel,
  signOn,
  stepQueued,
  userReach,
  whoCanReach,
} from '#contracts';
import { eventually, pacworks, succeed, temporaryFolder, TestSystem } from '#testing';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

let system: TestSystem;

beforeAll(async () => {
  system = await TestSystem.start({ env: { PACWORKS_SECURITY_PRODUCT: 'acf2' } });
}, 120_000);
afterAll(() => system.stop());

const anyone = () => new Client(system.url);
const as = (token: string) => new Client(system.url, token);

async function acf(deck: string, realm?: string) {
  const { commands } = await system.admin.call(runCommands, { deck, realm, product: 'acf2' });
  expect(commands.filter(({ code }) => code >= 8)).toEqual([]);
  return commands;
}

test('ADMIN signs on, and has only what the rules of the first start give', async () => {
  const password = readFileSync(join(system.folder, 'admin.secret'), 'utf8').trim();
  const admin = as((await anyone().call(signOn, { user: 'admin', password })).token);
  expect(await admin.call(getLevel, { user: 'ADMIN', library: 'DEV' })).toMatchObject({
    level: 4,
    resource: '4$$$',
  });
  await system.user('ADMIN2');
  const checks = ['ADMIN', 'ADMIN2'].flatMap((user) => [
    { user, class: 'LOGSTRM', resource: 'PACWORKS.EVENTS', access: 'READ' },
    { user, class: 'DATASET', resource: 'SYS1.X', access: 'READ' },
  ]);
  expect(
    (await admin.call(checkAccess, { checks })).results.map(({ saf, step }) => `${saf} ${step}`),
  ).toEqual(['0 rule', '8 no-rule', '8 no-entry', '8 no-rule']);
});

test('rules guard libraries, and a refusal is on record', async () => {
  const token = await system.user('ALICE', { DEV: 1 });
  const run = (words: string[]) => pacworks(words, { env: system.env(token) });
  const apply = ['apply', 'examples/orders/orders.yaml', '--library', 'DEV', '--json'];
  const refused = await run(apply);
  expect(refused.status).toBe(1);
  expect(await system.record(JSON.parse(refused.stdout).record)).toMatchObject({
    user: 'ALICE',
    resource: '2DEV',
    outcome: 'violation',
  });

  await acf('INSERT BOB\nSET RESOURCE(PAC)\nRECKEY 2*** ADD(UID(BOB) ALLOW)');
  await system.admin.call(setLevel, { user: 'ALICE', library: 'DEV', level: 2 });
  expect((await run(apply)).status).toBe(0);
  expect((await system.admin.call(getLevel, { user: 'BOB', library: 'DEV' })).level).toBe(2);

  await acf('CHANGE ALICE SUSPEND');
  await expect(as(token).call(getLevel, { user: 'ALICE' })).rejects.toMatchObject({
    code: 'unauthenticated',
  });
});

test('passwords, and commands in both logs without them', async () => {
  const [, inserted] = await acf('CKXLOGID SET ID(T1)\nINSERT CAROL PASSWORD(TEMP1234) READALL');
  await expect(anyone().call(signOn, { user: 'CAROL', password: 'temp1234' })).rejects.toMatchObject({
    code: 'password-expired',
  });
  const { token } = await anyone().call(signOn, {
    user: 'CAROL',
    password: 'temp1234',
    newPassword: 'a longer phrase 1',
  });
  const { commands } = await as(token).call(runCommands, { deck: 'INSERT MALLORY' });
  expect(await system.record(commands[0].record)).toMatchObject({
    user: 'CAROL',
    outcome: 'violation',
    resource: 'MALLORY',
  });

  const command = 'INSERT CAROL PASSWORD(********) READALL';
  const record = await system.record(inserted.record);
  expect(record).toMatchObject({ command, ticket: 'T1', event: 10, class: 'USER' });
  expect(record.details?.effects).toContainEqual({
    class: 'USER',
    name: 'CAROL',
    field: 'READALL',
    to: 'YES',
  });
  await eventually(async () =>
    expect((await system.admin.call(readRecords, { stream: 'commands' })).records.join()).toContain(command),
  );
  expect(
    JSON.stringify(await system.sql('SELECT value FROM security.records')) +
      JSON.stringify(await system.records()),
  ).not.toMatch(/TEMP1234|longer phrase/i);

  await eventually(async () =>
    expect(await succeed(['alert', 'list'], { env: system.env() })).toContain('READALL granted to CAROL'),
  );

  await acf('CHANGE CAROL PASSWORD(RESET123)');
  await expect(as(token).call(getLevel, { user: 'CAROL' })).rejects.toMatchObject({
    code: 'unauthenticated',
  });
  await expect(system.admin.call(createUser, { user: 'CAROL' })).rejects.toMatchObject({ code: 'conflict' });
});

test("a deleted logonid's tokens do not pass to the next of its name", async () => {
  const token = await system.user('DAVE');
  await acf('DELETE DAVE\nINSERT DAVE');
  await expect(as(token).call(createToken, { user: 'DAVE' })).rejects.toMatchObject({
    code: 'unauthenticated',
  });
});

test('a queued deck runs as ACF subcommands, and reviews read the rules', async () => {
  const { number } = await system.admin.call(queueCommands, {
    deck: 'INSERT ERIN\n$KEY(PAY)\n MASTER.- UID(ERIN) R(A)',
  });
  await system.admin.call(stepQueued, { number, step: 'release' });
  await eventually(async () =>
    expect((await system.admin.call(listQueue, {})).queue).toMatchObject([{ state: 'done' }]),
  );
  const { access } = await system.admin.call(whoCanReach, { class: 'DATASET', resource: 'pay.master' });
  expect(access).toContainEqual(
    expect.objectContaining({ user: 'ERIN', access: 'READ', profile: 'PAY.MASTER.-' }),
  );
  const reached = await system.admin.call(userReach, { user: 'ERIN', class: 'DATASET' });
  expect(reached.access.map(({ resource }) => resource)).toEqual(['ERIN.-', 'PAY.MASTER.-']);
});

test("what is RACF's alone refuses by name", async () => {
  const refusal = { code: 'unsupported', message: expect.stringContaining('ACF2') };
  await expect(system.admin.call(browseDefinitions, {})).rejects.toMatchObject(refusal);
  await expect(system.admin.call(runCommands, { deck: 'LISTUSER', product: 'racf' })).rejects.toMatchObject(
    refusal,
  );
  expect((await system.admin.call(runCommands, { deck: 'LISTUSER ADMIN' })).commands[0].messages[0]).toMatch(
    /LISTUSER is a RACF command/,
  );
  const carla = await pacworks(['carla', '-'], {
    env: system.env(),
    input: 'NEWLIST TYPE=RACF\nSORTLIST KEY',
  });
  expect(carla).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('TYPE=RACF is not offered under ACF2'),
  });
});

test('a converted deck runs in a RACF realm beside its source, and PCI-DSS runs on that', async () => {
  const [source, deck] = ['site.acf', 'site.racf'].map((name) => join(temporaryFolder(), name));
  writeFileSync(source, readFileSync('examples/acf2/site.acf'));
  const env = system.env();
  await succeed(['acf2', 'convert', source, '--out', deck, '--strict']);
  await succeed(['acf2', source, '--realm', 'before'], { env });
  await succeed(['racf', deck, '--realm', 'after'], { env });
  for (const realm of ['before', 'after']) {
    const checks = ['PAY.MASTER.DATA', 'PAY.MASTER.KEYS'].map((resource) => ({
      user: 'AUD001',
      class: 'DATASET',
      resource,
      access: 'READ',
    }));
    expect((await system.admin.call(checkAccess, { realm, checks })).results.map(({ saf }) => saf)).toEqual([
      0, 8,
    ]);
  }
  const { realms } = await system.admin.call(listRealms, {});
  expect(realms.map(({ realm, product }) => `${realm} ${product}`)).toEqual([
    'after racf',
    'before acf2',
    'local acf2',
  ]);
  const { stdout } = await pacworks(['compliance', 'run', 'PCI-DSS', '--realm', 'before'], { env });
  expect(stdout).toMatch(/8\.5\.10/);
}, 60_000);

test('recover mends a locked-out administrator, and the product outlasts a restart', async () => {
  await acf('CHANGE ADMIN NOSECURITY SUSPEND SHIFT(NEVER)');
  await system.stop();
  const { password } = JSON.parse(await succeed(['recover', '--data', system.folder, '--json']));
  const other = await pacworks(['up', '--data', system.folder, '--port', '0', '--security', 'racf']);
  expect(other).toMatchObject({ status: 1, stderr: expect.stringContaining('ACF2 guards this system') });
  system = await TestSystem.start({ folder: system.folder });
  const { token } = await anyone().call(signOn, { user: 'ADMIN', password, newPassword: 'another phrase 2' });
  expect((await as(token).call(runCommands, { deck: 'INSERT FRANK NON-CNCL' })).code).toBe(0);
}, 180_000);
