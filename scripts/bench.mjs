// Runs the benchmarks named, or all of them, one at a time. Each prints its own ratios.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import { root } from './command.mjs';

const all = readdirSync(join(root, 'bench')).flatMap((name) => /^(.+)\.ts$/.exec(name)?.[1] ?? []);
const named = process.argv.slice(2);
const unknown = named.filter((name) => !all.includes(name));
if (unknown.length > 0) {
  console.error(`There is no benchmark ${unknown.join(' or ')}. They are ${all.join(', ')}.`);
  process.exit(2);
}

console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`);
for (const name of named.length > 0 ? named : all) {
  console.log(`\n== ${name}, at a load of ${loadavg()[0].toFixed(1)}`);
  const { status } = spawnSync(process.execPath, [join(root, 'dist/bench', `${name}.js`)], {
    cwd: root,
    stdio: 'inherit',
  });
  if (status === 0) continue;
  console.log(`${name} failed.`);
  process.exitCode = 1;
}
