// Usage: node dist/bench/workers.js [PROGRAMS]. Generating a whole estate with one worker, and with two.
import { Client } from '#client';
import { applySource, getGeneration, startGeneration } from '#contracts';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client as Postgres } from 'pg';
import { Cluster } from '../faults/cluster';
import { Estate } from './support/estate';

const TARGET = 1.5;
const ROUNDS = 3;
const library = 'DEV';

/** What earlier jobs stored is removed first, so that each has all the work of a first one. */
async function generate(client: Client, cluster: Cluster): Promise<number> {
  const database = new Postgres({ connectionString: cluster.databaseUrl('generation') });
  await database.connect();
  await database.query('TRUNCATE generation.outputs, generation.artefacts, generation.contents');
  await database.end();
  const start = performance.now();
  const { id } = await client.call(startGeneration, { library });
  for (;;) {
    const { state, diagnostics } = await client.call(getGeneration, { id });
    if (state === 'failed') throw new Error(JSON.stringify(diagnostics.slice(0, 3)));
    if (state === 'succeeded') return (performance.now() - start) / 1000;
    await sleep(200);
  }
}

async function main(): Promise<void> {
  const programs = Number(process.argv[2] ?? 3000);
  const cluster = new Cluster(mkdtempSync(join(tmpdir(), 'pacworks-bench-')));
  try {
    await cluster.start((service) => (service === 'generation' ? 2 : 1));
    const client = new Client(cluster.gateways[0] ?? '', cluster.token);
    const files = [{ name: 'estate.yaml', text: new Estate(programs).source() }];
    await client.call(applySource, { library, files, unchecked: true });
    const second = cluster.replicas.find(({ name }) => name === 'generation-2');
    await generate(client, cluster);
    const ratios: number[] = [];
    for (let round = 0; round < ROUNDS; round += 1) {
      const two = await generate(client, cluster);
      await second?.kill();
      const one = await generate(client, cluster);
      await second?.start();
      if (round < ROUNDS - 1) await generate(client, cluster);
      ratios.push(one / two);
      console.log(`${programs} programs: one worker ${one.toFixed(1)} s, two ${two.toFixed(1)} s`);
    }
    const median = ratios.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)] ?? 0;
    console.log(`Two workers over one: ${median.toFixed(2)} (target at least ${TARGET})`);
  } finally {
    await cluster.stop();
    rmSync(cluster.folder, { recursive: true, force: true });
  }
}

void main();
