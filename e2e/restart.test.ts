import { applySource, exportSource } from '#contracts';
import { eventually, pacworks, temporaryFolder, TestSystem } from '#testing';
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Each live process with its parent. */
function processes() {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' }).trim().split('\n');
  return rows
    .map((row) => row.trim().split(/\s+/))
    .flatMap(([pid, parent, state]) =>
      state.startsWith('Z') ? [] : [{ pid: Number(pid), parent: Number(parent) }],
    );
}

function family(pid: number, all = processes()): number[] {
  return [pid, ...all.filter(({ parent }) => parent === pid).flatMap((child) => family(child.pid, all))];
}

const survivors = (pids: number[]) => processes().filter(({ pid }) => pids.includes(pid));

let system: TestSystem;
afterEach(() => system?.stop());

test.each([false, true])('Ctrl-C leaves nothing running (a process a service: %s)', async (separate) => {
  system = await TestSystem.start({ folder: temporaryFolder(), processes: separate });
  const started = family(system.up.child.pid);
  expect(started.length).toBeGreaterThan(separate ? 8 : 3);
  expect(await pacworks(['up', '--data', system.folder, '--port', '0'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('already running'),
  });
  expect((await system.stop('SIGINT')).status).toBe(0);
  await eventually(() => expect(survivors(started)).toEqual([]));
  expect(existsSync(join(system.folder, 'admin.json'))).toBe(false);
});

test("after kill -9 and the loss of JetStream's files, every acknowledged write has its record, once", async () => {
  system = await TestSystem.start();
  const write = async (code: string) =>
    (
      await system.admin.call(applySource, {
        library: 'DEV',
        files: [{ name: 'a.yaml', text: `elements: { ${code}: { format: X } }` }],
      })
    ).record;
  const ids = [await write('EARLY')];
  await system.record(ids[0]);

  // While this lock is held the log can store nothing, so that the next records are in JetStream and not in the log.
  const held = system
    .sql('BEGIN; LOCK log_stream.records IN EXCLUSIVE MODE; SELECT pg_sleep(100)')
    .catch(() => undefined);
  await eventually(async () =>
    expect(await system.sql("SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).toHaveLength(1),
  );
  for (let count = 0; count < 10; count += 1) ids.push(await write(`LATE${count}`));
  await eventually(async () =>
    expect(
      await system.sql('SELECT FROM repository.outbox WHERE id = ANY($1) AND sequence IS NOT NULL', [ids]),
    ).toHaveLength(11),
  );
  expect(await system.sql('SELECT FROM log_stream.records WHERE id = ANY($1)', [ids])).toHaveLength(1);

  const started = family(system.up.child.pid);
  await system.stop('SIGKILL');
  await held;
  await eventually(() => expect(survivors(started)).toEqual([]));
  expect(existsSync(join(system.folder, 'nats/jetstream'))).toBe(true);
  rmSync(join(system.folder, 'nats'), { recursive: true });

  system = await TestSystem.start({ folder: system.folder });
  ids.push(await write('AFTER'));
  await system.record(ids.at(-1));
  const records = await system.records();
  expect(records.filter(({ action }) => action === 'apply').map(({ id }) => id)).toEqual(ids);
  expect(records.map(({ number }) => number)).toEqual(records.map((_, index) => index + 1));
  expect(
    (await system.admin.call(exportSource, { library: 'DEV' })).text.match(/EARLY|LATE|AFTER/g),
  ).toHaveLength(12);
});
