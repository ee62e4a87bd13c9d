/** Run as `node dist/bench/generator.js [build] [update]`; with no word, it measures both. */
import { findCompiler } from '#toolchain';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { measureBuild } from './generator/build';
import { measureUpdate } from './generator/update';

async function main(parts: readonly string[]): Promise<void> {
  const compiler = await findCompiler(console.error);
  const folder = mkdtempSync(join(tmpdir(), 'pacworks-bench-'));
  try {
    if (parts.includes('build')) measureBuild(folder, compiler);
    if (parts.includes('update')) measureUpdate(folder, compiler);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

void main(process.argv.length > 2 ? process.argv.slice(2) : ['build', 'update']);
