// Usage: node dist/bench/memory.js [MINUTES]. How much memory grows over the second half of a mixed load.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../faults/random';
import { Workload } from '../faults/workload';
import { BenchSystem, residentMb } from './support/system';

const TARGET = 1.1;
/** The collector makes memory rise and fall, so each figure is the mean of this many seconds. */
const WINDOW = 30;
const PARTS = ['services', 'nats', 'postgres', 'all'] as const;

/** What its processes hold for themselves. Their shared buffers fill up to a fixed size, and are left out. */
function postgresMb(pid: number): number {
  const sizes = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')
    .trim()
    .split(' ')
    .map((child) => {
      try {
        return (
          Number(/RssAnon:\s+(\d+)/.exec(readFileSync(`/proc/${child}/status`, 'utf8'))?.[1] ?? 0) / 1024
        );
      } catch {
        // It has just ended.
        return 0;
      }
    });
  return sizes.reduce((sum, size) => sum + size, 0);
}

async function main(): Promise<void> {
  const seconds = Math.min(60, Number(process.argv[2] ?? 10)) * 60;
  const system = await BenchSystem.start();
  const load = new Workload([system.url], system.token, new Random(1));
  const samples: Record<(typeof PARTS)[number], number>[] = [];
  try {
    await load.prepare();
    load.start(0.5);
    for (const start = performance.now(); samples.length < seconds;) {
      await sleep(Math.max(0, start + (samples.length + 1) * 1000 - performance.now()));
      const [services, nats] = [residentMb(system.up.pid), residentMb(system.pidOf('nats'))];
      const postgres = postgresMb(system.pidOf('postgres'));
      samples.push({ services, nats, postgres, all: services + nats + postgres });
    }
    await load.stop();
  } finally {
    await system.stop();
  }
  console.log(`${load.requests} requests in ${seconds} s`);
  for (const part of PARTS) {
    const upTo = (end: number): number =>
      samples.slice(end - WINDOW, end).reduce((sum, sample) => sum + sample[part], 0) / WINDOW;
    const minutes = Array.from({ length: Math.floor(seconds / 60) }, (_, at) =>
      upTo((at + 1) * 60).toFixed(0),
    );
    const ratio = upTo(seconds) / upTo(seconds / 2);
    console.log(
      `${part}: ${minutes.join(' ')} MB by minute; end over middle ${ratio.toFixed(3)} ${part === 'all' ? `(target ${TARGET})` : ''}`,
    );
  }
}

void main();
