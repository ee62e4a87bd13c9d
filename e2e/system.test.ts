import { applySource, exportSource, Refusal } from '#contracts';
import { eventually, pacworks, startCommand, succeed, temporaryFolder, TestSystem } from '#testing';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectFiveMistakes, FIVE_MISTAKES } from './five-mistakes';

let system: TestSystem;
beforeAll(async () => (system = await TestSystem.start()));
afterAll(() => system?.stop());

const source = (text: string) => ({ library: 'DEV', files: [{ name: 'app.yaml', text }] });
const element = (code: string) => source(`elements: { ${code}: { format: X } }`);
const exported = async () => (await system.admin.call(exportSource, { library: 'DEV' })).text;

function post(body: object, token?: string) {
  const headers = {
    'content-type': 'application/json',
    ...(token ? { authorization: `Bearer ${token}` } : {}),
  };
  return fetch(`${system.url}/v1/libraries/DEV/source`, {
    method: 'POST',
    headers,
    body: JSON.stringify(body),
  });
}

test('only its owner can read the token of ADMIN', () => {
  expect(statSync(join(system.folder, 'admin.json')).mode & 0o777).toBe(0o600);
});

test('a file with five mistakes gets all five, and nothing is stored', async () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'app.yaml'), FIVE_MISTAKES);
  const before = await exported();
  const { status, stderr } = await pacworks(['apply', 'app.yaml', '--library', 'DEV'], {
    cwd,
    env: system.env(),
  });
  expect(status).toBe(1);
  expectFiveMistakes(stderr, 'app.yaml');
  expect(await exported()).toBe(before);
});

test('no token gives 401, as a problem document', async () => {
  const response = await post({ files: element('NOONE').files });
  expect([response.status, response.headers.get('content-type')]).toEqual([
    401,
    expect.stringContaining('application/problem+json'),
  ]);
  expect(await exported()).not.toContain('NOONE');
});

test('too low a level gives 403 and an audit record', async () => {
  const response = await post({ files: element('LOWLY').files }, await system.user('READER', { DEV: 1 }));
  const problem = (await response.json()) as { record: string };
  expect(response.status).toBe(403);
  expect(await system.record(problem.record)).toMatchObject({
    user: 'READER',
    outcome: expect.not.stringMatching('success'),
  });
  expect(await exported()).not.toContain('LOWLY');
});

test('login signs on with the first password, is recorded, and serves later commands', async () => {
  const env = { PACWORKS_HOME: temporaryFolder() };
  const login = (input: string) => pacworks(['login', 'admin', '--url', system.url], { env, input });
  expect((await login('not the password\n')).status).toBe(1);
  expect((await login(readFileSync(join(system.folder, 'admin.secret'), 'utf8'))).status).toBe(0);
  expect(await succeed(['export', '--library', 'DEV'], { env })).toBe(await exported());
  await eventually(async () => {
    const signOns = (await system.records()).filter(({ action }) => action === 'sign-on');
    expect(signOns.map(({ user, outcome }) => [user, outcome === 'success'])).toEqual([
      ['ADMIN', false],
      ['ADMIN', true],
    ]);
  });
});

test('a body several times the size of a NATS message goes both ways', async () => {
  const name = 'é'.repeat(500);
  const elements = Array.from({ length: 3000 }, (_, index) => `  B${index}: { format: X, name: ${name} }`);
  await system.admin.call(applySource, source(`elements:\n${elements.join('\n')}`));
  expect((await exported()).split(name)).toHaveLength(3001);
});

test('a write repeated with its Idempotency-Key is done once', async () => {
  const write = (code: string) => system.admin.call(applySource, element(code), { idempotencyKey: 'once' });
  const [first, second] = await Promise.all([write('ONCE'), write('ONCE')]);
  expect(second).toEqual(first);
  const refusal = await write('TWICE').catch((error) => error);
  expect(refusal).toBeInstanceOf(Refusal);
  expect(refusal.code).toBe('idempotency-key-reused');
});

test('serve checks its configuration, and then joins a running system as a replica', async () => {
  expect(await pacworks(['serve', 'gateway'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('NATS_URL'),
  });
  const { servers, user, pass } = system.natsOptions('gateway');
  const replica = startCommand(['serve', 'gateway'], {
    env: { NATS_URL: `nats://${user}:${pass}@${servers}`, PACWORKS_PORT: '0' },
  });
  let log = '';
  for (const stream of [replica.child.stdout, replica.child.stderr])
    stream.on('data', (text) => (log += text));
  try {
    const url = await eventually(() => /"url":"([^"]+)"/.exec(log)[1]);
    expect(
      await succeed(['export', '--library', 'DEV'], { env: { ...system.env(), PACWORKS_URL: url } }),
    ).toBe(await exported());
  } finally {
    replica.child.kill('SIGTERM');
  }
  expect((await replica.finished).status).toBe(0);
});

test('a message that keeps failing is set aside in sight, blocks no other, and is delivered after a restart', async () => {
  await system.sql(`CREATE FUNCTION public.refuse_poison() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE EXCEPTION 'poison'; END $$;
    CREATE TRIGGER poison BEFORE INSERT ON log_stream.records FOR EACH ROW WHEN (NEW.user_id = 'POISON') EXECUTE FUNCTION public.refuse_poison()`);
  const { record: poisoned } = (await (
    await post({ files: element('X').files }, await system.user('POISON'))
  ).json()) as { record: string };
  await system.record(
    (
      (await (await post({ files: element('X').files }, await system.user('NEXT'))).json()) as {
        record: string;
      }
    ).record,
  );
  const setAside = async () =>
    ((await (await fetch(`${system.url}/readyz`)).json()) as { services: object }).services['log-stream']
      .setAside;
  expect(await setAside()).toBeGreaterThan(0);

  await system.sql('DROP TRIGGER poison ON log_stream.records');
  await system.stop();
  system = await TestSystem.start({ folder: system.folder });
  expect(await system.record(poisoned)).toMatchObject({ user: 'POISON' });
  await eventually(async () => expect(await setAside()).toBe(0));
});
