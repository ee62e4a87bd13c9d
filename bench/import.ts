/**
 * Times `pacworks import` on invented shops of two sizes, the larger against the smaller and against
 * reading the same files and splitting them into words. Run it as `node dist/bench/import.js`.
 */
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { COMMAND } from './support/command';

const SIZES = [125_000, 1_000_000];
/** The time a line may grow by from the smallest size to the largest. */
const TARGET = 1.5;

function cards(lines: readonly string[]): string {
  return lines
    .map((line, at) => `${String(at % 1_000_000).padStart(6, '0')} ${line.padEnd(65)}BENCH\n`)
    .join('');
}

/** Half of its fields are also in every other copybook. */
function copybook(number: number, lines: number): string {
  const field = (at: number): string =>
    `    05 FIELD-${at % 2 === 0 ? number : 'ALL'}-${at} PIC S9(${(at % 9) + 1})V99 COMP-3.`;
  return cards([`01 RECORD-${number}.`, ...Array.from({ length: lines - 1 }, (_, at) => field(at))]);
}

function program(number: number, lines: number, copybooks: number): string {
  const heading = [
    'IDENTIFICATION DIVISION.',
    `PROGRAM-ID. PGM${number}.`,
    'DATA DIVISION.',
    'WORKING-STORAGE SECTION.',
    `COPY BOOK${number % copybooks}.`,
    'PROCEDURE DIVISION.',
  ];
  const statement = (at: number): string =>
    `    IF FIELD-ALL-${(at % 50) * 2 + 1} > ${at} DISPLAY 'LINE ${at}'.`;
  return cards([...heading, ...Array.from({ length: lines - heading.length }, (_, at) => statement(at))]);
}

type Shop = (lines: number) => Record<string, string>;

function files(
  count: number,
  name: (at: number) => string,
  text: (at: number) => string,
): Record<string, string> {
  return Object.fromEntries(Array.from({ length: count }, (_, at) => [name(at), text(at)]));
}

const SHOPS: Record<string, Shop> = {
  'programs and a tenth of copybooks': (lines) => ({
    ...files(
      lines / 1250,
      (at) => `BOOK${at}.cpy`,
      (at) => copybook(at, 125),
    ),
    ...files(
      lines / 1250,
      (at) => `PGM${at}.cbl`,
      (at) => program(at, 1125, lines / 1250),
    ),
  }),
  'copybooks alone': (lines) =>
    files(
      lines / 1250,
      (at) => `BOOK${at}.cpy`,
      (at) => copybook(at, 1250),
    ),
  'one program': (lines) => ({ 'BOOK0.cpy': copybook(0, 125), 'PGM0.cbl': program(0, lines - 125, 1) }),
};

function seconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

for (const [name, shop] of Object.entries(SHOPS)) {
  const rows = SIZES.map((lines) => {
    const work = mkdtempSync(join(tmpdir(), 'pacworks-bench-'));
    const folder = join(work, 'shop');
    try {
      mkdirSync(folder);
      for (const [file, text] of Object.entries(shop(lines))) writeFileSync(join(folder, file), text);
      const splitting = seconds(() =>
        readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8').split(/\s+/).length),
      );
      const importing = seconds(() =>
        execFileSync(process.execPath, [COMMAND, 'import', folder, '--out', join(work, 'shop.yaml')]),
      );
      return {
        lines,
        seconds: Number(importing.toFixed(1)),
        'µs a line': Number(((importing / lines) * 1e6).toFixed(1)),
        'times splitting': Math.round(importing / splitting),
      };
    } finally {
      rmSync(work, { recursive: true });
    }
  });
  const growth = (rows.at(-1)?.['µs a line'] ?? 0) / (rows[0]?.['µs a line'] ?? 1);
  console.table(rows);
  console.log(
    `${name}: a line takes ${growth.toFixed(2)} times as long at the largest size (target ${TARGET}).\n`,
  );
  if (growth > TARGET) process.exitCode = 1;
}
