// node dist/bench/audit.js [records | appends]
// Fills a system of its own over HTTP, and measures it at a tenth of that many records and at all of them.
import type { Client } from '#client';
import {
  appendEvents,
  logCheckpoint,
  logKey,
  MAX_APPEND,
  proveConsistency,
  proveInclusion,
  runCarla,
  runCommands,
  type SentEvent,
} from '#contracts';
import { spawn } from 'node:child_process';
import { randomInt, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Client as Postgres } from 'pg';
import { COMMAND } from './support/command';
import { BenchSystem, residentMb } from './support/system';
import { median, seconds } from './support/timing';

const USERS = 1000;
const A_DAY = 50_000;
const DAY_MS = 86_400_000;
const FIRST_DAY = Date.UTC(2020, 0, 1);
const SENDERS = 3;
const ROUND = 50_000;
const ROUNDS = 3;
const TRIES = 300;

type Figures = Record<string, number>;

function eventsFrom(first: number): SentEvent[] {
  return Array.from({ length: MAX_APPEND }, (_, at) => {
    const resource = `PAY.D${randomInt(5000)}.MASTER`;
    return {
      id: randomUUID(),
      time: new Date(FIRST_DAY + ((first + at) * DAY_MS) / A_DAY).toISOString(),
      user: `U${(first + at) % USERS}`,
      action: 'open',
      outcome: 'success',
      class: 'DATASET',
      resource,
      intent: 'READ',
      description: `Opened ${resource} for input`,
    };
  });
}

class Bench {
  private sent = 0;
  private readonly client: Client;

  constructor(
    private readonly system: BenchSystem,
    private readonly sql: Postgres,
  ) {
    this.client = system.client;
  }

  /** Gives the records a second. */
  async fillTo(size: number): Promise<number> {
    const before = this.sent;
    const send = async (): Promise<void> => {
      while (this.sent < size)
        await this.client.call(appendEvents, { records: eventsFrom((this.sent += MAX_APPEND) - MAX_APPEND) });
    };
    const taken = await seconds(() => Promise.all(Array.from({ length: SENDERS }, send)));
    return (this.sent - before) / taken;
  }

  /** Rows made beforehand, into a table without an index: the records that the log stores, or 100 plain bytes. */
  private async rawRate(short: boolean): Promise<number> {
    const { rows } = await this.sql.query<{ id: string; body: string }>(
      "SELECT id, body FROM log_stream.records WHERE stream = 'events' AND number > 100 ORDER BY number LIMIT $1",
      [MAX_APPEND],
    );
    // As lines, which is how the log sends them: escaping an array's quotes would cost more than the insert.
    const values = [
      rows.map(({ id }) => id),
      rows.map(({ body }) => (short ? 'x'.repeat(64) : body)).join('\n'),
    ];
    await this.sql.query('DROP TABLE IF EXISTS raw; CREATE TABLE raw (id text, body text)');
    const taken = await seconds(async () => {
      for (let done = 0; done < ROUND; done += MAX_APPEND)
        await this.sql.query(
          "INSERT INTO raw SELECT * FROM unnest($1::text[], string_to_array($2, E'\\n'))",
          values,
        );
    });
    return ROUND / taken;
  }

  async appends(size: number): Promise<Figures> {
    const filling = await this.fillTo(Math.max(MAX_APPEND, size - ROUNDS * ROUND));
    const [appends, raw, short]: [number[], number[], number[]] = [[], [], []];
    for (let round = ROUNDS - 1; round >= 0; round -= 1) {
      appends.push(await this.fillTo(size - round * ROUND));
      raw.push(await this.rawRate(false));
      short.push(await this.rawRate(true));
    }
    return {
      'appends a second, while filling': filling,
      'appends a second': median(appends),
      'raw unnest rows a second': median(raw),
      'appends over raw': median(appends) / median(raw),
      'raw rows of 100 bytes a second': median(short),
      'appends over those': median(appends) / median(short),
    };
  }

  async measure(size: number): Promise<Figures> {
    const appends = await this.appends(size);
    await this.sql.query('VACUUM ANALYZE log_stream.records');
    await this.sql.query('CHECKPOINT');
    const stream = 'events';
    const { client } = this;
    const days = Math.floor(size / A_DAY);
    const asked: Record<string, () => Promise<unknown>> = {
      'ms for the key, which reads no record': () => client.call(logKey, {}),
      'ms for an inclusion proof': () =>
        client.call(proveInclusion, { stream, number: randomInt(1, size), size }),
      'ms for a consistency proof': () =>
        client.call(proveConsistency, { stream, from: randomInt(1, size), size }),
      'ms for a query by user and day': async () => {
        const day = new Date(FIRST_DAY + randomInt(days) * DAY_MS).toISOString().slice(0, 10);
        const program = `N TYPE=SMF; S USER=U${randomInt(USERS)} DATE=${day}; LIST DATETIME RESOURCE`;
        const lines =
          (await client.call(runCarla, { program })).output
            .map(({ text }) => text)
            .join('')
            .split('\n').length - 1;
        if (lines !== A_DAY / USERS) throw new Error(`${program} gave ${lines} lines`);
      },
    };
    const times = Object.keys(asked).map((): number[] => []);
    for (let turn = 0; turn < TRIES; turn += 1)
      for (const [at, ask] of Object.values(asked).entries()) times[at]?.push(1000 * (await seconds(ask)));

    const [unload, note] = [
      join(this.system.folder, 'events.jsonl'),
      join(this.system.folder, 'events.note'),
    ];
    writeFileSync(note, (await client.call(logCheckpoint, { stream })).note);
    const { key } = await client.call(logKey, {});
    return {
      ...appends,
      ...Object.fromEntries(Object.keys(asked).map((name, at) => [name, median(times[at] ?? [])])),
      ...(await this.command('unload', size, ['log', 'unload', stream], unload)),
      ...(await this.command('verify', size, ['log', 'verify', stream, '--since', note])),
      ...(await this.command('verify offline', size, [
        'log',
        'verify',
        stream,
        '--since',
        note,
        '--key',
        key,
        '--file',
        unload,
      ])),
      'MB, peak of the services so far': residentMb(this.system.up.pid, 'peak'),
    };
  }

  private async command(
    name: string,
    size: number,
    words: readonly string[],
    output = join(this.system.folder, 'output'),
  ): Promise<Figures> {
    const peak = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';
    const env = { ...process.env, PACWORKS_URL: this.system.url, PACWORKS_TOKEN: this.system.token };
    const descriptor = openSync(output, 'w');
    const child = spawn(process.execPath, ['--import', peak, COMMAND, ...words], {
      env,
      stdio: ['ignore', descriptor, 'pipe'],
    });
    let said = '';
    child.stderr?.on('data', (text: Buffer) => (said += text.toString()));
    const taken = await seconds(() => once(child, 'close'));
    closeSync(descriptor);
    if (child.exitCode !== 0) throw new Error(`${name} failed: ${said}`);
    return { [`records a second, ${name}`]: size / taken, [`MB at the peak, ${name}`]: Number(said) / 1024 };
  }
}

async function report(bench: Bench, size: number): Promise<void> {
  if (ONLY_APPENDS) return console.log(await bench.appends(size / 10));
  const small = await bench.measure(size / 10);
  console.error('At a tenth of the records:', small);
  const large = await bench.measure(size);
  const row = (name: string, values: readonly number[]): void =>
    console.log(
      name.padEnd(40) +
        values
          .map((value) => value.toLocaleString('en', { maximumSignificantDigits: 3 }).padStart(12))
          .join(''),
    );
  row('records', [size / 10, size, 10]);
  for (const [name, value] of Object.entries(small))
    row(name, [value, large[name] ?? 0, (large[name] ?? 0) / value]);
}

async function main(size: number): Promise<void> {
  const system = await BenchSystem.start();
  try {
    await system.client.call(runCommands, {
      deck: 'RDEFINE LOGSTRM PACWORKS.EVENTS.APPEND\nPERMIT PACWORKS.EVENTS.APPEND CLASS(LOGSTRM) ID(ADMIN) ACCESS(UPDATE)',
    });
    await system.sql((sql) => report(new Bench(system, sql), size));
  } finally {
    await system.stop();
  }
}

const ONLY_APPENDS = process.argv[2] === 'appends';
const RECORDS = Number((ONLY_APPENDS ? undefined : process.argv[2]) ?? 5_000_000);
if (RECORDS < 2_000_000 || RECORDS % (10 * A_DAY) !== 0)
  throw new Error('Give a multiple of 500000, from 2000000');
void main(RECORDS);
