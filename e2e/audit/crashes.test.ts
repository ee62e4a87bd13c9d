import {
  appendEvents,
  logCheckpoint,
  logKey,
  proveConsistency,
  runCommands,
  type SignedCheckpoint,
} from '#contracts';
import { openCheckpoint, Verifier, verifyConsistency } from '#merkle';
import { eventually, succeed, TestSystem, type Started } from '#testing';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ALLOW_APPENDS, saved, sent, unload } from './support';

const LONGEST_MS = 400_000;
const BATCH = 20;

let system: TestSystem;
let replica: Started;

/** A second log-stream, beside the one that `up` runs. */
async function startReplica(): Promise<void> {
  replica = await system.replica('log-stream', {
    DATABASE_URL: `${system.databaseUrl('log_stream')}?application_name=second`,
    PACWORKS_LOG_KEY_FILE: join(system.folder, 'log.key'),
  });
}

async function killReplica(): Promise<void> {
  replica?.child.kill('SIGKILL');
  await replica?.finished;
}

/** Only a child of the test's own `up`. */
function serverOf(name: RegExp): number {
  const rows = execFileSync('ps', ['-o', 'pid=,args=', '--ppid', String(system.up.child.pid)], {
    encoding: 'utf8',
  })
    .trim()
    .split('\n');
  const found = rows.filter((row) => name.test(row));
  expect(found).toHaveLength(1);
  return Number.parseInt(found[0]);
}

afterAll(async () => {
  await killReplica();
  await system?.stop();
});

test(
  'with two replicas appending, and the service, NATS and PostgreSQL killed in turn, each acknowledged record is there once and all checkpoints agree',
  async () => {
    system = await TestSystem.start();
    await system.racf(ALLOW_APPENDS);
    await startReplica();
    const known = [new Verifier((await system.admin.call(logKey, {})).key)];
    const acknowledged = new Map<string, number>();
    const commands: { command: string; record: string }[] = [];
    const checkpoints: SignedCheckpoint[] = [];
    const refusals = new Set<string>();
    const deadline = Date.now() + LONGEST_MS;
    let loading = true;

    /** Repeats the same step until it is answered, as a sender would. */
    const load = async (step: (turn: number) => Promise<unknown>) => {
      for (let turn = 0; loading && Date.now() < deadline; await sleep(60))
        await step(turn).then(
          () => (turn += 1),
          (error) => refusals.add(error.code),
        );
    };
    const appending = (sender: number) => async (turn: number) => {
      const records = Array.from({ length: BATCH }, (_, at) => sent(`${sender}-${turn}-${at}`));
      const { numbers } = await system.admin.call(appendEvents, { records });
      records.forEach(({ id }, at) => acknowledged.set(`ADMIN:${id}`, numbers[at]));
    };
    let tries = 0;
    const loads = [
      ...[0, 1, 2, 3, 4, 5].map((sender) => load(appending(sender))),
      load(async () => checkpoints.push(await system.admin.call(logCheckpoint, { stream: 'events' }))),
      load(async () =>
        commands.push(
          (await system.admin.call(runCommands, { deck: `ADDGROUP G${(tries += 1)}` })).commands[0] as never,
        ),
      ),
    ];
    const progress = async () => {
      const before = [acknowledged.size + 30 * BATCH, checkpoints.length + 2, commands.length + 2];
      await eventually(
        () =>
          expect(
            [acknowledged.size, checkpoints.length, commands.length].every((count, at) => count > before[at]),
          ).toBe(true),
        90_000,
      );
    };
    const restart = async () => {
      await killReplica();
      await system.up.finished;
      system = await TestSystem.start({ folder: system.folder });
      await startReplica();
    };

    try {
      await progress();
      // Both replicas are in the middle of an append when the second is killed.
      const holder = system
        .sql("BEGIN; SELECT FROM log_stream.streams WHERE name = 'events' FOR UPDATE; SELECT pg_sleep(60)")
        .catch(() => undefined);
      await eventually(async () =>
        expect(
          await system.sql(
            "SELECT DISTINCT application_name FROM pg_stat_activity WHERE usename = 'log_stream' AND wait_event_type = 'Lock'",
          ),
        ).toHaveLength(2),
      );
      await system.sql("SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'PgSleep'");
      await Promise.all([holder, killReplica()]);
      await startReplica();
      await progress();
      for (const victim of [/nats-server/, /postgres -D/, undefined]) {
        process.kill(victim ? serverOf(victim) : system.up.child.pid, 'SIGKILL');
        // What `up` has in hand would wait for its timeouts, so it goes the same way once it has met the loss.
        await sleep(500);
        system.up.child.kill('SIGKILL');
        await restart();
        await progress();
      }
    } finally {
      loading = false;
      await Promise.all(loads);
    }

    expect([...refusals]).toEqual(['unavailable']);
    await system.record(commands.at(-1).record);
    await eventually(async () => expect(await system.sql('SELECT FROM security.offers')).toEqual([]));
    const [events, logged] = await Promise.all(
      (['events', 'commands'] as const).map(async (stream) =>
        (await unload(system, stream)).map((text) => JSON.parse(text)),
      ),
    );
    const numbers = new Map(events.map(({ id, number }) => [id, number]));
    expect(events.map(({ number }) => number)).toEqual(events.map((_, at) => at + 1));
    expect(numbers.size).toBe(events.length);
    expect([...acknowledged].filter(([id, number]) => numbers.get(id) !== number)).toEqual([]);
    expect(
      commands.filter(
        ({ command, record }) =>
          !numbers.has(record) || logged.filter((each) => each.command === command).length !== 1,
      ),
    ).toEqual([]);

    const heads = [...new Set(checkpoints.map(({ note }) => note))].map((note) =>
      openCheckpoint(note, known),
    );
    expect(heads.length).toBeGreaterThan(5);
    for (const [at, older] of heads.slice(0, -1).entries()) {
      const { proof } = await system.admin.call(proveConsistency, {
        stream: 'events',
        from: older.size,
        size: heads[at + 1].size,
      });
      expect(
        verifyConsistency(
          older,
          heads[at + 1],
          proof.map((hash) => Buffer.from(hash, 'base64')),
        ),
      ).toBe(true);
    }
    const since = [checkpoints[0], checkpoints.at(-1)].flatMap(({ note }) => ['--since', saved(note)]);
    expect(await succeed(['log', 'verify', 'events', ...since], { env: system.env() })).toContain('verifies');
  },
  LONGEST_MS,
);
