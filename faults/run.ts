// Usage: npm run faults -- [--faults 56] [--seed N] [--keep]. It needs Linux.
import { Client } from '#client';
import { randomInt } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Cluster } from './cluster';
import { awaitRest, gatherEvidence } from './evidence';
import { inject, planFaults } from './injection';
import { Random } from './random';
import { violations } from './verdict';
import { History, Workload } from './workload';

const MAX_FAULTS = 500;
const RECOVER_WITHIN_MS = 150_000;
const SHOWN = 20;

async function trial(cluster: Cluster, count: number, seed: number): Promise<string[]> {
  await cluster.start();
  const { gateways, token, folder } = cluster;
  const history = new History();
  const load = new Workload(gateways, token, new Random(seed + 1), history);
  const clients = gateways.map((url) => new Client(url, token));
  await load.prepare();
  const unready = await awaitRest(clients, RECOVER_WITHIN_MS);
  if (unready !== undefined) return [`Before any fault, ${unready}.`];

  load.start();
  await inject(planFaults(cluster, count, new Random(seed)), console.log).finally(() => load.stop());
  const healed = Date.now();
  const unrest = await awaitRest(clients, RECOVER_WITHIN_MS);
  const crashed = cluster.members
    .filter(({ crashes }) => crashes > 0)
    .map(({ name }) => `${name} ended by itself.`);
  if (unrest !== undefined) return [...crashed, `The system did not recover: ${unrest}.`];

  const outcomes = ['acknowledged', 'refused', 'unknown'].map(
    (outcome) => `${history.writes.filter((each) => each.outcome === outcome).length} ${outcome}`,
  );
  console.log(`Writes: ${outcomes.join(', ')}; ${history.repeats} repeats. Readings: ${history.readings}.`);
  console.log(
    `Checkpoints: ${history.checkpoints.length}. At rest ${((Date.now() - healed) / 1000).toFixed(1)} s after the load ended.`,
  );
  const evidence = await gatherEvidence(new Client(gateways[0] ?? '', token), token, history, folder);
  return [...crashed, ...violations(history, evidence)];
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      faults: { type: 'string', default: '56' },
      seed: { type: 'string' },
      keep: { type: 'boolean' },
    },
  });
  const [count, seed] = [Number(values.faults), Number(values.seed ?? randomInt(1_000_000))];
  if (!Number.isInteger(seed) || !Number.isInteger(count) || count < 1 || count > MAX_FAULTS)
    throw new Error(`--seed is a whole number, and --faults one from 1 to ${MAX_FAULTS}.`);
  const cluster = new Cluster(mkdtempSync(join(tmpdir(), 'pacworks-faults-')));
  console.log(`${count} faults, from seed ${seed}`);

  const cutShort = new Promise<string[]>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM'])
      process.once(signal, () => resolve(['The run was interrupted.']));
    setTimeout(resolve, 4 * RECOVER_WITHIN_MS + count * 20_000, ['The run took too long.']);
  });
  const found = await Promise.race([trial(cluster, count, seed), cutShort]).catch((error: unknown) => [
    String(error),
  ]);
  await cluster.stop();
  for (const line of found.slice(0, SHOWN)) console.log(line);
  console.log(found.length === 0 ? 'Every promise held.' : `${found.length} violation(s).`);
  if (found.length === 0 && !values.keep) rmSync(cluster.folder, { recursive: true, force: true });
  else console.log(`The logs and the data are in ${cluster.folder}`);
  process.exit(found.length === 0 ? 0 : 1);
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exit(2);
});
