import { Client } from '#client';
import {
  appendEvents,
  applySource,
  checkAccess,
  exportSource,
  getBlame,
  listAlerts,
  logCheckpoint,
  readJournal,
} from '#contracts';
import { eventually, pacworks, succeed, temporaryFolder, TestSystem } from '#testing';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Client as Postgres } from 'pg';

const work = temporaryFolder();
const [file, note] = [join(work, 'whole.backup'), join(work, 'before.note')];
const element = (code: string) => ({
  library: 'WRK',
  files: [{ name: 'a.yaml', text: `elements: { ${code}: { format: X } }` }],
});
const AWKWARD = 'tab\t, line\n\\.\n, \\N and é';

let original: TestSystem;
let seen: unknown;
let alice: string;
/** The writes acknowledged before the backup began. Others went on while it ran. */
let before: string[];

async function observe(client: Client): Promise<unknown> {
  const checks = ['ALICE', 'ADMIN'].flatMap((user) =>
    ['2DEV', '4$$$'].map((resource) => ({ user, class: 'PACB', resource, access: 'READ' })),
  );
  return Promise.all([
    client.call(exportSource, { library: 'DEV' }).then(({ text }) => text),
    client.call(checkAccess, { checks, log: false }),
    ...(['classic', 'structured'] as const).map((style) =>
      client.call(getBlame, { library: 'DEV', code: 'PJJPS1', style }),
    ),
    client.call(listAlerts, { ids: ['1105'] }),
  ]);
}

beforeAll(async () => {
  original = await TestSystem.start();
  const env = original.env();
  await succeed(['apply', 'examples/orders', '--library', 'DEV'], { env });
  await succeed(['library', 'create', 'WRK'], { env });
  alice = await original.user('ALICE', { DEV: 2 });
  await original.racf('ADDUSER X SPECIAL\nRDEFINE LOGSTRM PACWORKS.EVENTS.APPEND UACC(UPDATE)');
  await original.admin.call(appendEvents, {
    records: [{ id: '1', user: 'X', action: 'a', outcome: 'success', description: AWKWARD }],
  });
  await eventually(async () =>
    expect((await original.admin.call(listAlerts, { ids: ['1105'] })).alerts).toHaveLength(1),
  );
  seen = await observe(original.admin);
  writeFileSync(note, (await original.admin.call(logCheckpoint, { stream: 'events' })).note);

  const written: string[] = [];
  const state = { writing: true };
  const writing = (async () => {
    for (let at = 0; state.writing; at += 1)
      await original.admin.call(applySource, element(`W${at}`)).then(() => written.push(`W${at}`));
  })();
  await eventually(() => expect(written.length).toBeGreaterThan(2));
  before = [...written];
  await succeed(['backup', file, '--data', original.folder]).finally(() => (state.writing = false));
  await writing;
}, 300_000);

afterAll(() => original?.stop());

test('a backup taken during writes restores to the same exports, decisions, COBOL and log, each write with its record', async () => {
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const folder = temporaryFolder();
  await succeed(['restore', file, '--data', folder]);
  const restored = await TestSystem.start({ folder });
  try {
    expect(await observe(restored.admin)).toEqual(seen);
    await new Client(restored.url, alice).call(exportSource, { library: 'DEV' });
    await restored.admin.call(applySource, element('AFTER'));
    const { entries } = await restored.admin.call(readJournal, { library: 'WRK', limit: 1000 });
    expect(entries.map(({ entity }) => entity)).toEqual(expect.arrayContaining([...before, 'AFTER']));
    await eventually(async () => {
      const records = await restored.records();
      const applied = records.filter(({ action, resource }) => action === 'apply' && resource === 'WRK');
      expect(applied.map(({ id }) => id)).toEqual(entries.map(({ record }) => record));
      expect(records.map(({ action }) => action)).toEqual(
        expect.arrayContaining(['backup', 'restore-backup']),
      );
      expect(records.map(({ description }) => description)).toContain(AWKWARD);
    });
    await succeed(['log', 'verify', 'events', '--since', note], { env: restored.env() });
    await expect(restored.sql('DELETE FROM log_stream.records', [], 'log_stream')).rejects.toThrow(
      'never changed',
    );
    await expect(restored.sql('SELECT FROM security.signing_keys', [], 'repository')).rejects.toThrow(
      'permission denied',
    );
  } finally {
    await restored.stop();
  }
}, 300_000);

test.each<[string, (bytes: Buffer) => Buffer, RegExp]>([
  ['not a backup', () => Buffer.from('elements: {}\n'), /not a whole Pacworks backup/],
  ['cut short', (bytes) => bytes.subarray(0, bytes.length - 9), /not a whole Pacworks backup/],
  ['of a later format', (bytes) => gzipSync(gunzipSync(bytes).fill('9', 18, 19)), /later release/],
  [
    'of a later release',
    (bytes) =>
      gzipSync(Buffer.from(gunzipSync(bytes).toString('latin1').replace('Streams17', 'Streams27'), 'latin1')),
    /later release \(migration Streams27\d+ of log_stream\)/,
  ],
])('a file that is %s is refused, and leaves nothing', async (_, spoil, message) => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'spoilt'), spoil(readFileSync(file)));
  const { status, stderr } = await pacworks([
    'restore',
    join(folder, 'spoilt'),
    '--data',
    join(folder, 'data'),
  ]);
  expect([status, stderr, readdirSync(folder)]).toEqual([1, expect.stringMatching(message), ['spoilt']]);
});

test('neither command replaces anything', async () => {
  const refusal = async (...words: string[]) => (await pacworks(words)).stderr;
  expect(await refusal('backup', file, '--data', original.folder)).toContain('A backup replaces nothing');
  expect(await refusal('restore', file, '--data', original.folder)).toContain('is not empty');
  const env = {
    DATABASE_URL: original.databaseUrl('postgres'),
    PACWORKS_LOG_KEY_FILE: join(original.folder, 'log.key'),
  };
  expect((await pacworks(['restore', file], { env })).stderr).toContain('already has Pacworks data');
  expect(await pacworks(['restore', 'E:AMOUNT', '--to-revision', '1'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--library'),
  });
});

test("a database of one's own is saved and restored by its URL, with the key", async () => {
  await original.sql('CREATE DATABASE other');
  const other = original.databaseUrl('postgres').replace(/postgres$/, 'other');
  const [second, key] = [join(work, 'second.backup'), join(work, 'log.key')];
  const from = {
    DATABASE_URL: original.databaseUrl('postgres'),
    PACWORKS_LOG_KEY_FILE: join(original.folder, 'log.key'),
  };
  const { services } = JSON.parse(await succeed(['backup', second, '--json'], { env: from }));
  const env = { DATABASE_URL: other, PACWORKS_LOG_KEY_FILE: key };
  expect((await pacworks(['restore', second], { env })).stderr).toContain('has no schema');
  expect(existsSync(key)).toBe(false);

  const database = new Postgres({ connectionString: other });
  await database.connect();
  try {
    for (const schema of services) await database.query(`CREATE SCHEMA AUTHORIZATION ${schema}`);
    await succeed(['restore', second], { env });
    const count = 'SELECT count(*) FROM repository.line_versions';
    expect((await database.query(count)).rows).toEqual(await original.sql(count));
  } finally {
    await database.end();
  }
  expect(readFileSync(key, 'utf8')).toBe(readFileSync(from.PACWORKS_LOG_KEY_FILE, 'utf8'));
});

test('a data folder with one schema of a later release is refused before any service touches its own', async () => {
  await original.sql("INSERT INTO dialog.migrations (timestamp, name) VALUES (1, 'Later1')");
  await original.stop();
  for (const words of [
    ['up', '--port', '0'],
    ['backup', join(work, 'never')],
  ]) {
    const { status, stderr } = await pacworks([...words, '--data', original.folder]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining('later release (migration Later1 of dialog). It is untouched'),
    ]);
  }
  // A start of the security service would have issued ADMIN a token, and written it here.
  expect(existsSync(join(original.folder, 'admin.token'))).toBe(false);
});
