import { appendCommands, logCheckpoint } from '#contracts';
import { Frontier, leafHash } from '#merkle';
import { pacworks, startCommand, TestSystem } from '#testing';
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ALLOW_APPENDS, commandsOf, saved } from './support';

const SIZE = 100;
const TABLES = ['records', 'nodes', 'streams', 'checkpoints'];
const OURS = (table: string) => `${table === 'streams' ? 'name' : 'stream'} = 'commands'`;

let system: TestSystem;
let note: string;
let key: string;
let earlier: string;
const { run, must } = commandsOf(() => system);

/** As the superuser of the test's own database, with the triggers off. */
const tamper = (statements: string) =>
  system.sql(`SET search_path = log_stream; SET session_replication_role = replica; ${statements}`);
const witness = () =>
  join(
    system.folder,
    readdirSync(system.folder).find((name) => name.startsWith('log-commands')),
  );
let witnessed: { file: string; text: string };

beforeAll(async () => {
  system = await TestSystem.start();
  await system.racf(ALLOW_APPENDS);
  const records = Array.from({ length: SIZE - 2 }, (_, at) => ({
    id: String(at),
    user: 'U1',
    component: 'CKXI' as const,
    command: `DELUSER U${at + 3}`,
  }));
  await system.admin.call(appendCommands, { records });
  [note, key, earlier] = [
    saved(await must('log checkpoint commands')),
    saved(await must('log key')),
    saved(await must('log unload commands')),
  ];
  witnessed = { file: witness(), text: readFileSync(witness(), 'utf8') };
  await system.sql(
    TABLES.map(
      (table) => `CREATE TABLE public.${table} AS SELECT * FROM log_stream.${table} WHERE ${OURS(table)};`,
    ).join(''),
  );
});
afterAll(() => system?.stop());

async function restore(): Promise<void> {
  await tamper(
    TABLES.map(
      (table) =>
        `DELETE FROM ${table} WHERE ${OURS(table)}; INSERT INTO ${table} SELECT * FROM public.${table};`,
    ).join(''),
  );
  writeFileSync(witnessed.file, witnessed.text);
}

async function online(more = '') {
  const { status, stdout } = await run(`log verify commands --since ${note} --json${more}`);
  return { status, ...JSON.parse(stdout) };
}

/** No system is known to this command. */
async function offline(text: string, words = ['--key', key, '--since', note]) {
  const { status, stdout } = await pacworks([
    'log',
    'verify',
    'commands',
    '--file',
    saved(text),
    '--json',
    ...words,
  ]);
  return { status, ...JSON.parse(stdout) };
}

/** Writes other records with a chain that fits them and, if asked, a whole tree too. */
async function rewrite(
  change: (records: { number: number; command: string }[]) => { number: number }[],
  withTree: boolean,
): Promise<void> {
  const tree = new Frontier();
  const statements: string[] = [];
  const hex = (bytes: Buffer) => `'\\x${bytes.toString('hex')}'`;
  let last: Buffer | undefined;
  for (const record of change(
    readFileSync(earlier, 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
  )) {
    const body = JSON.stringify({ ...record, previous: last?.toString('base64') });
    tree.add(
      (last = leafHash(body)),
      (level, index, hash) =>
        withTree &&
        statements.push(
          `UPDATE nodes SET hash = ${hex(hash)} WHERE ${OURS('nodes')} AND level = ${level} AND index = ${index}`,
        ),
    );
    statements.push(
      `UPDATE records SET body = $b$${body}$b$ ${withTree ? `, leaf_hash = ${hex(last)}` : ''} WHERE ${OURS('records')} AND number = ${record.number}`,
    );
  }
  if (withTree)
    statements.push(
      `DELETE FROM records WHERE ${OURS('records')} AND number > ${tree.size}`,
      `UPDATE streams SET size = ${tree.size}, edge = ${hex(tree.bytes)}, last_hash = ${hex(last)} WHERE ${OURS('streams')}`,
      `UPDATE checkpoints SET note = NULL WHERE ${OURS('checkpoints')}`,
    );
  await tamper(statements.join(';'));
}

const with40Changed = (records: { number: number; command: string }[]) =>
  records.map((each) => (each.number === 40 ? { ...each, command: 'LISTUSER U40' } : each));
const where = (numbers: string) => `WHERE stream = 'commands' AND number ${numbers}`;
const EMPTY = 'body = NULL, time = NULL, user_id = NULL, resource = NULL';

describe('log verify --since', () => {
  afterEach(restore);

  it('accepts the stream as it was written, also from a copy with other line ends', async () => {
    expect(await online()).toMatchObject({ status: 0, verified: true, signed: SIZE });
    expect(await offline(`\ufeff${readFileSync(earlier, 'utf8').replaceAll('\n', '\r\n')}`)).toMatchObject({
      status: 0,
      verified: true,
      signed: SIZE,
    });
  });

  it.each([
    ['changed', `UPDATE records SET body = replace(body, 'DELUSER U', 'LISTUSER U') ${where('= 40')}`, 40],
    [
      'changed with its hash',
      `UPDATE records SET body = body || ' ', leaf_hash = sha256('\\x00'::bytea || convert_to(body || ' ', 'UTF8')) ${where('= 41')}`,
      41,
    ],
    ['deleted', `DELETE FROM records ${where('= 42')}`, 42],
    [
      'swapped',
      `UPDATE records SET body = (SELECT body FROM public.records AS other WHERE other.number = 93 - records.number) ${where('IN (43, 50)')}`,
      43,
    ],
    ['cut off', `DELETE FROM records ${where('> 90')}`, 91],
    ['all removed', `DELETE FROM records ${where('> 0')}`, 1],
    ['made to look expired', `UPDATE records SET ${EMPTY} ${where('= 44')}`, 44],
    [
      'made to look expired from the start',
      `UPDATE records SET ${EMPTY} ${where('<= 10')}; UPDATE streams SET expired = 10 WHERE name = 'commands'`,
      1,
    ],
  ])('names the first record that was %s, with the service and without', async (_, statements, record) => {
    await tamper(statements);
    expect(await online()).toMatchObject({ status: 1, code: 'verification-failed', record });
    expect(await offline(await must('log unload commands --hashes'))).toMatchObject({ status: 1, record });
  });

  it('names the last record, and one whose chain was made again, by the stored tree', async () => {
    await tamper(`UPDATE records SET body = body || ' ' ${where(`= ${SIZE}`)}`);
    expect(await online()).toMatchObject({ status: 1, record: SIZE });
    await rewrite(with40Changed, false);
    expect(await online()).toMatchObject({ status: 1, record: 40 });
  });

  it('fails when only the stored tree is damaged', async () => {
    await system.racf('LISTUSER ADMIN');
    await must('log checkpoint commands');
    await tamper(`UPDATE nodes SET hash = sha256(hash) WHERE ${OURS('nodes')}`);
    expect(await online()).toMatchObject({ status: 1, message: expect.stringContaining('stored tree') });
  });

  it.each([
    ['with a changed record', with40Changed, undefined, 40],
    ['without its tail', (records: { number: number }[]) => records.slice(0, 90), 91, 91],
  ])(
    'fails for a whole tree rebuilt %s, which the service refuses to sign',
    async (_, change, record, byUnload) => {
      await rewrite(change, true);
      await expect(system.admin.call(logCheckpoint, { stream: 'commands' })).rejects.toMatchObject({
        code: 'conflict',
      });
      expect((await run('log verify commands')).status).toBe(1);

      // Whoever also reaches the key's folder has it signed. Only the checkpoint kept elsewhere then tells.
      rmSync(witnessed.file);
      expect((await run('log verify commands')).status).toBe(0);
      for (const result of [await online(), await offline(await must('log unload commands'))])
        expect([result.status, result.record]).toEqual([1, record]);
      expect(await online(` --against ${earlier}`)).toMatchObject({ status: 1, record: byUnload });
    },
  );

  it("refuses a checkpoint that was edited, or is another stream's", async () => {
    const text = readFileSync(earlier, 'utf8');
    const edited = saved(readFileSync(note, 'utf8').replace(`\n${SIZE}\n`, '\n99\n'));
    expect(await offline(text, ['--key', key, '--since', edited])).toMatchObject({
      status: 1,
      message: expect.stringContaining('signature'),
    });
    expect(
      await offline(text, ['--key', key, '--since', saved(await must('log checkpoint events'))]),
    ).toMatchObject({ status: 1, message: expect.stringContaining('not of the commands log') });
  });
});

test('a system whose key is lost starts only when told to replace it, and records that', async () => {
  await system.stop();
  renameSync(join(system.folder, 'log.key'), join(system.folder, 'lost'));
  const { status, stderr } = await startCommand(['up', '--data', system.folder, '--port', '0']).finished;
  const [, id] = /PACWORKS_LOG_REPLACE_KEY=(\w+)/.exec(stderr);
  expect([status, id]).toEqual([1, readFileSync(key, 'utf8').split('+')[1]]);
  system = await TestSystem.start({ folder: system.folder, env: { PACWORKS_LOG_REPLACE_KEY: id } });
  expect(await online()).toMatchObject({ status: 1, message: expect.stringContaining('not signed by') });
  expect(await offline(await must('log unload commands'))).toMatchObject({ status: 0 });
  expect(await must('log list events')).toContain('replace-log-key');
});
