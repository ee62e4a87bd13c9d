import { Diagnostics, readSource, writeSource } from '#model';
import { dictionaryOf, programOf, Random, randomDesign } from '#samples';
import type { Compiler } from '#toolchain';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND } from '../support/command';
import { timed, verdict } from './timing';

const DESIGNS = 150;
const PROGRAMS_A_FILE = 10;
const PEAK = "process.on('exit', () => console.log('peak', process.resourceUsage().maxRSS))";

/** Random updates with a report and structured code, as YAML in the form that export writes. */
export function writeEstate(folder: string, programs: number): void {
  const random = new Random(1);
  const write = (name: string, definitions: object): void => {
    const { lines } = readSource([{ name, text: JSON.stringify(definitions) }], new Diagnostics());
    writeFileSync(join(folder, `${name}.yaml`), writeSource(lines));
  };
  mkdirSync(folder);
  const designs = Array.from({ length: DESIGNS }, (_, number) => randomDesign(random, number));
  for (const design of designs) write(`data-${design.number}`, dictionaryOf(design));
  for (let first = 0; first < programs; first += PROGRAMS_A_FILE) {
    const some = Array.from(
      { length: PROGRAMS_A_FILE },
      (_, index) => [`P${first + index}`, programOf(random.pick(designs), random, true)] as const,
    );
    write(`programs-${first}`, { programs: Object.fromEntries(some) });
  }
}

export function measureBuild(folder: string, { cobc, environment }: Compiler): void {
  writeFileSync(join(folder, 'peak.js'), PEAK);
  const build = (programs: number, style: string): { seconds: number; megabytes: number } => {
    rmSync(join(folder, 'out'), { recursive: true, force: true });
    const words = [
      '--require',
      './peak.js',
      COMMAND,
      'build',
      `source-${programs}`,
      '--out',
      'out',
      '--style',
      style,
    ];
    const { seconds, printed } = timed(process.execPath, words, folder);
    const megabytes = Number(/peak (\d+)/.exec(printed)?.[1]) / 1024;
    console.log(
      `build of ${programs} programs, ${style}: ${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`,
    );
    return { seconds, megabytes };
  };
  for (const programs of [1000, 10_000]) writeEstate(join(folder, `source-${programs}`), programs);
  for (const style of ['classic', 'structured']) {
    const small = build(1000, style);
    const sources = readdirSync(join(folder, 'out')).filter((name) => name.endsWith('.cbl'));
    const { seconds } = timed(
      cobc,
      ['-std=ibm', '-fsyntax-only', ...sources],
      join(folder, 'out'),
      environment,
    );
    console.log(`cobc -fsyntax-only on them: ${seconds.toFixed(2)} s`);
    verdict('build / cobc', small.seconds / seconds, 0.2);
    const large = build(10_000, style);
    verdict('10,000 / 1,000', large.seconds / small.seconds, 11);
    verdict('GB for 10,000', large.megabytes / 1024, 1);
  }
}
