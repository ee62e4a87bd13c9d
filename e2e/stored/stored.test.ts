import { pacworks, ROOT, succeed, temporaryFolder, TestSystem } from '#testing';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SETS = readdirSync(__dirname).flatMap((name) => /^(.+)\.backup$/.exec(name)?.[1] ?? []);

test.each(SETS)(
  'the data of %s opens whole, says what it said then, and takes new work',
  async (name) => {
    const { checkpoints, said } = JSON.parse(readFileSync(join(__dirname, `${name}.json`), 'utf8'));
    const folder = join(temporaryFolder(), 'data');
    await succeed(['restore', join(__dirname, `${name}.backup`), '--data', folder]);
    const system = await TestSystem.start({ folder });
    const options = { env: system.env() };
    try {
      for (const [line, text] of Object.entries<string>(said)) {
        const now = await succeed(line.split(' '), options);
        // JSON may have gained members.
        if (line.endsWith('--json'))
          expect({ [line]: JSON.parse(now) }).toMatchObject({ [line]: JSON.parse(text) });
        else expect({ [line]: now }).toEqual({ [line]: text });
      }
      await succeed(['generate', '--outdated', '--library', 'FIX', '--out', temporaryFolder()], options);
      await succeed(['change', 'create', '--title', 'Later'], options);
      expect((await pacworks(['delete', 'P:CARDTO', '--library', 'FIX'], options)).status).toBe(1);
      await succeed(['login', 'ADMIN'], {
        env: { PACWORKS_URL: system.url },
        input: readFileSync(join(folder, 'admin.secret'), 'utf8'),
      });
      for (const [stream, note] of Object.entries<string>(checkpoints)) {
        writeFileSync(join(folder, 'kept.note'), note);
        await succeed(['log', 'verify', stream, '--since', join(folder, 'kept.note')], options);
      }
    } finally {
      await system.stop();
    }
  },
  300_000,
);

test('the routes, events, commands and source keys in schema/ are all still offered, and it lacks none', () => {
  const { status, stderr } = spawnSync(process.execPath, ['scripts/snapshot.mjs', '--check'], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});
