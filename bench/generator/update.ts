import { Random } from '#samples';
import type { Compiler } from '#toolchain';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND } from '../support/command';
import { timed, verdict } from './timing';

const SOURCES = join(__dirname, '../../../bench/generator');
const ACCOUNTS = 1_000_000;
const RUNS = 7;

/** Accounts have even numbers. `share` of them get a movement, of which one in twenty is wrong. */
function writeData(folder: string, share: number): void {
  const random = new Random(1);
  const key = (number: number): string =>
    String(Math.floor(number / 20_000)).padStart(3, '0') + String(number).padStart(7, '0');
  const details = (number: number): string =>
    `HOLDER NUMBER ${number}`.padEnd(30) + String(random.between(0, 999_999)).padStart(9, '0');
  const [accounts, moves]: [string[], string[]] = [[], []];
  for (let number = 0; number < 2 * ACCOUNTS; number += 2) {
    accounts.push(`${key(number)}${details(number)}\n`);
    if (!random.chance(share)) continue;
    const right = [
      `${key(number)}1M${details(-number)}`,
      `${key(number)}1M${details(1)}`,
      `${key(number + 1)}1C${details(number)}`,
      `${key(number)}1D`,
    ];
    moves.push(
      `${random.pick(random.chance(0.05) ? [`${key(number)}1C${details(0)}`, `${key(number)}1M${'X'.repeat(39)}`] : right)}\n`,
    );
  }
  writeFileSync(join(folder, 'old'), accounts.join(''));
  writeFileSync(join(folder, 'moves'), moves.join(''));
}

/** As `run` compiles, and with no optimization. */
export function measureUpdate(folder: string, compiler: Compiler): void {
  for (const flags of [['-O2'], []]) {
    console.log(`Compiled with cobc -x -std=ibm ${flags.join(' ')}`);
    measure(folder, flags, compiler);
  }
}

function measure(folder: string, flags: readonly string[], { cobc, environment }: Compiler): void {
  const programs = ['plain', 'classic', 'structured'];
  for (const name of programs) {
    if (name !== 'plain')
      timed(
        process.execPath,
        [COMMAND, 'build', join(SOURCES, 'update.yaml'), '--out', `${name}-source`, '--style', name],
        folder,
      );
    const source = name === 'plain' ? join(SOURCES, 'plain-update.cbl') : `${name}-source/UPDATE.cbl`;
    timed(cobc, ['-x', '-std=ibm', ...flags, '-o', name, source], folder, environment);
  }
  for (const share of [0.1, 1]) {
    writeData(folder, share);
    const best = new Map<string, number>();
    for (let turn = 0; turn < RUNS; turn += 1) {
      for (const name of programs) {
        const files = { DD_OLD: 'old', DD_MOVES: 'moves', DD_NEW: `${name}.out` };
        const { seconds } = timed(join(folder, name), [], folder, { ...environment, ...files });
        best.set(name, Math.min(seconds, best.get(name) ?? Infinity));
      }
    }
    const plain = best.get('plain') ?? NaN;
    console.log(
      `${ACCOUNTS} accounts, ${share * 100}% with a movement: the plain program takes ${plain.toFixed(3)} s`,
    );
    for (const name of programs.slice(1)) {
      if (!readFileSync(join(folder, `${name}.out`)).equals(readFileSync(join(folder, 'plain.out'))))
        throw new Error(`The ${name} program does not write what the plain one does`);
      verdict(`${name} / plain`, (best.get(name) ?? NaN) / plain, 1.2);
    }
  }
}
