import { Client } from '#client';
import { createUser, getInterface, getLevel, setLevel, signOn } from '#contracts';
import { pacworks, succeed, TestSystem } from '#testing';

let system: TestSystem;

beforeAll(async () => {
  system = await TestSystem.start({ env: { PACWORKS_SECURITY_PRODUCT: 'tss' } });
}, 120_000);
afterAll(() => system.stop());

test('case 40: Top Secret guards libraries', async () => {
  const env = system.env();
  for (const library of ['LI1', 'LI2']) await succeed(['library', 'create', library], { env });
  await system.admin.call(createUser, { user: 'U1', password: 'a long phrase 1' });
  const input =
    "CKXLOGID SET ID(T1)\nTSS CREATE(DEPT1) TYPE(DEPT) NAME('ONE')\nTSS ADD(DEPT1) PACB(2LI1) PACB(2LI2)\nTSS PERMIT(U1) PACB(2LI1)";
  const { commands } = JSON.parse(await succeed(['tss', '--json'], { env, input }));
  expect(await system.record(commands[3].record)).toMatchObject({
    command: 'TSS PERMIT(U1) PACB(2LI1)',
    event: 19,
    ticket: 'T1',
  });

  const { token } = await new Client(system.url).call(signOn, { user: 'U1', password: 'a long phrase 1' });
  const status = async (library: string) =>
    (await pacworks(['export', '--library', library], { env: system.env(token) })).status;
  expect([await status('LI1'), await status('LI2')]).toEqual([0, 1]);

  await system.admin.call(setLevel, { user: 'U1', library: 'LI1', level: 1 });
  expect((await system.admin.call(getLevel, { user: 'U1', library: 'LI1' })).level).toBe(1);
  expect((await system.admin.call(getInterface, { product: 'pacbase' })).system).toBe('TSS');
}, 60_000);

test('recover makes a user an SCA', async () => {
  const { token } = JSON.parse(await succeed(['recover', 'U2', '--data', system.folder, '--json']));
  expect(await succeed(['tss'], { env: system.env(token), input: 'TSS LIST(ACIDS)' })).toMatch(
    /U2 .*TYPE = SCA/,
  );
}, 60_000);
