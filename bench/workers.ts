// Usage: node dist/bench/workers.js [PROGRAMS]. Generating a whole estate with one worker, and with two.
import { applySource, startGeneration } from '#contracts';
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Estate } from './support/estate';
import { BenchSystem } from './support/system';
import { median, seconds } from './support/timing';

const TARGET = 1.5;
const ROUNDS = 3;
const library = 'DEV';

/** What earlier jobs stored is removed first, so that each has all the work of a first one. */
async function generate(system: BenchSystem): Promise<number> {
  const { client } = system;
  await system.sql((database) =>
    database.query('TRUNCATE generation.outputs, generation.artefacts, generation.contents'),
  );
  return seconds(async () => {
    const { state, diagnostics } = await client.waitForJob(await client.call(startGeneration, { library }));
    if (state === 'failed') throw new Error(JSON.stringify(diagnostics.slice(0, 3)));
  });
}

/** What a second core is worth on this machine, for this work: two that are threads of one core give far less than 2. */
async function secondCore(): Promise<number> {
  const words = ['--no-parallel-scavenge', join(__dirname, 'support/alone.js')];
  const alone = async (): Promise<number> =>
    Number((await promisify(execFile)(process.execPath, words)).stdout);
  const one = await alone();
  const [first, second] = await Promise.all([alone(), alone()]);
  return one / first + one / second;
}

async function main(): Promise<void> {
  const programs = Number(process.argv[2] ?? 5000);
  const system = await BenchSystem.start(['--apart', 'generation']);
  try {
    const files = [{ name: 'estate.yaml', text: new Estate(programs).source() }];
    await system.client.call(applySource, { library, files, unchecked: true });
    const [ratios, bounds]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round += 1) {
      const stopSecond = await system.replica('generation');
      // A new process is slow until its code is compiled, so its first job is not timed.
      await generate(system);
      const two = await generate(system);
      await stopSecond();
      const one = await generate(system);
      ratios.push(one / two);
      bounds.push(await secondCore());
      console.log(`${programs} programs: one worker ${one.toFixed(1)} s, two ${two.toFixed(1)} s`);
    }
    console.log(`Two workers over one: ${median(ratios).toFixed(2)} (target at least ${TARGET})`);
    console.log(`Two generators that share nothing, over one: ${median(bounds).toFixed(2)}`);
  } finally {
    await system.stop();
  }
}

void main();
