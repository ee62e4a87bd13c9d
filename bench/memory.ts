// Usage: node dist/bench/memory.js [MINUTES]. How much memory grows over the second half of a mixed load.
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../faults/random';
import { Workload } from '../faults/workload';
import { BenchSystem, residentMb } from './support/system';

const TARGET = 1.1;
/** The collector makes memory rise and fall, so each figure is the mean of this many seconds. */
const WINDOW = 30;

async function main(): Promise<void> {
  const seconds = Math.min(60, Number(process.argv[2] ?? 10)) * 60;
  const system = await BenchSystem.start();
  const load = new Workload([system.url], system.token, new Random(1));
  const samples: { services: number; nats: number }[] = [];
  try {
    await load.prepare();
    load.start(0.5);
    for (const start = performance.now(); samples.length < seconds;) {
      await sleep(Math.max(0, start + (samples.length + 1) * 1000 - performance.now()));
      samples.push({ services: residentMb(system.up.pid), nats: residentMb(system.pidOf('nats')) });
    }
    await load.stop();
  } finally {
    await system.stop();
  }
  console.log(`${load.requests} requests in ${seconds} s`);
  for (const part of ['services', 'nats'] as const) {
    const upTo = (end: number): number =>
      samples.slice(end - WINDOW, end).reduce((sum, sample) => sum + sample[part], 0) / WINDOW;
    const minutes = Array.from({ length: Math.floor(seconds / 60) }, (_, at) =>
      upTo((at + 1) * 60).toFixed(0),
    );
    const ratio = upTo(seconds) / upTo(seconds / 2);
    console.log(
      `${part}: ${minutes.join(' ')} MB by minute; end over middle ${ratio.toFixed(3)} (target ${TARGET})`,
    );
  }
}

void main();
