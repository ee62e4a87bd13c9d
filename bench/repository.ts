// Usage: node dist/bench/repository.js [PROGRAMS]. Memory is read from /proc, so it needs Linux.
import type { Client } from '#client';
import {
  applySource,
  exportSource,
  freezeSession,
  getEntity,
  getImpact,
  listGenerations,
  setRegeneration,
  startGeneration,
} from '#contracts';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { elementCode, Estate, programCode, range } from './support/estate';
import { BenchSystem, residentMb } from './support/system';
import { median, milliseconds } from './support/timing';

const library = 'DEV';

/** A system with one estate, each service in its own process. */
class Bench {
  readonly client: Client;

  private constructor(
    readonly estate: Estate,
    readonly system: BenchSystem,
  ) {
    this.client = system.client;
  }

  static async start(programs: number): Promise<Bench> {
    return new Bench(new Estate(programs), await BenchSystem.start(['--processes']));
  }

  /** Loads the estate by one apply, and says how that compares with the baseline taken straight after. */
  async load(unchecked: boolean): Promise<string> {
    const files = [{ name: 'estate.yaml', text: this.estate.source() }];
    const start = performance.now();
    const { created } = await this.client.call(applySource, { library, unchecked, files });
    const ms = performance.now() - start;
    const copy = await this.rawCopy();
    return `${created} lines in ${seconds(ms)}; raw COPY ${seconds(copy)}; ratio ${(ms / copy).toFixed(1)}`;
  }

  /** The baseline: the rows that were loaded, from memory into a table of the same columns with no index. */
  private rawCopy(): Promise<number> {
    return this.system.sql(async (database) => {
      const chunks: Buffer[] = [];
      for await (const chunk of database.query(copyTo('COPY repository.line_versions TO STDOUT')))
        chunks.push(chunk as Buffer);
      const times: number[] = [];
      for (let run = 0; run < 3; run += 1) {
        await database.query('CREATE TABLE raw (LIKE repository.line_versions)');
        times.push(
          await milliseconds(() =>
            pipeline(Readable.from(chunks), database.query(copyFrom('COPY raw FROM STDIN'))),
          ),
        );
        await database.query('DROP TABLE raw');
      }
      return median(times);
    });
  }

  async generateAll(): Promise<void> {
    const job = await this.client.waitForJob(await this.client.call(startGeneration, { library }));
    if (job.state === 'failed') throw new Error(JSON.stringify(job.diagnostics.slice(0, 3)));
  }

  /** An element that some programs use: another for each turn. */
  used(turn: number): number {
    return this.estate.firstOf((turn * 37) % this.estate.structures);
  }

  async editToRegenerated(turn: number): Promise<void> {
    const text = `elements:\n${this.estate.element(this.used(turn), 9)}`;
    const { revision } = await this.client.call(applySource, {
      library,
      files: [{ name: 'edit.yaml', text }],
    });
    for (;;) {
      const [job] = (await this.client.call(listGenerations, { library, limit: 1 })).jobs;
      if (job?.state === 'failed') throw new Error('A regeneration failed');
      if (job?.revision === revision && job.state === 'succeeded') return;
      await sleep(10);
    }
  }

  /** The most that each service has held, in MB. */
  peakMemory(): Record<string, number> {
    const { pid = 0 } = this.system.up;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ');
    const peaks = children.flatMap((child) => {
      const name = /services\/([\w-]+)\//.exec(readFileSync(`/proc/${child}/cmdline`, 'utf8'))?.[1];
      return name === undefined ? [] : [[name, Math.round(residentMb(child, 'peak'))] as const];
    });
    return Object.fromEntries(peaks);
  }
}

const OPERATIONS: Record<string, readonly [turns: number, (bench: Bench, turn: number) => Promise<unknown>]> =
  {
    'read a program': [
      101,
      ({ client, estate }, turn) =>
        client.call(getEntity, { library, entity: `P:${programCode((turn * 97) % estate.programs)}` }),
    ],
    impact: [
      51,
      (bench, turn) =>
        bench.client.call(getImpact, { library, entity: `E:${elementCode(bench.used(turn))}` }),
    ],
    freeze: [51, ({ client }) => client.call(freezeSession, {})],
    'edit to regenerated': [21, (bench, turn) => bench.editToRegenerated(turn)],
  };

function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(1)} s`;
}

async function main(programs: number): Promise<void> {
  const benches: Bench[] = [];
  const start = async (size: number): Promise<Bench> => {
    const bench = await Bench.start(size);
    benches.push(bench);
    console.log(`${size} programs, ${bench.estate.elements} elements`);
    return bench;
  };
  try {
    for (const size of [programs / 10, programs]) {
      const bench = await start(size);
      console.log(`  load, generating every program to check it: ${await bench.load(false)}`);
      console.log(`  generate all: ${seconds(await milliseconds(() => bench.generateAll()))}`);
      console.log(
        `  export: ${seconds(await milliseconds(() => bench.client.call(exportSource, { library })))}`,
      );
      console.log(`  peak memory in MB: ${JSON.stringify(bench.peakMemory())}`);
      await bench.client.call(setRegeneration, { library, automatic: true });
    }
    await compare(benches);
    for (const bench of benches.splice(0)) await bench.system.stop();
    console.log(`  load, unchecked: ${await (await start(programs)).load(true)}`);
  } finally {
    for (const bench of benches) await bench.system.stop();
  }
}

/** The two sizes take turns, so that whatever else the machine does weighs on both. */
async function compare(benches: readonly Bench[]): Promise<void> {
  for (const [name, [turns, operation]] of Object.entries(OPERATIONS)) {
    const times = benches.map((): number[] => []);
    for (const turn of range(0, turns))
      for (const [at, bench] of benches.entries())
        times[at]?.push(await milliseconds(() => operation(bench, turn)));
    const [small = NaN, large = NaN] = times.map(median);
    console.log(
      `${name}: ${small.toFixed(1)} ms on a tenth, ${large.toFixed(1)} ms on the whole, ratio ${(large / small).toFixed(2)}`,
    );
  }
}

void main(Number(process.argv[2] ?? 10_000));
