// Installs the packages, builds, and gets nats-server and GnuCOBOL; with --browser, Chromium too.
// A step already done costs little.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bin, must, root } from './command.mjs';

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Pacworks needs Node.js 20.19 or later; this is ${process.versions.node}.`);
  process.exit(1);
}

const stamp = join(root, 'node_modules', '.pacworks-lock');
const lock = createHash('sha256')
  .update(readFileSync(join(root, 'package-lock.json')))
  .digest('hex');
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lock) {
  console.error('Installing packages...');
  must('npm', ['ci', '--include=dev', '--ignore-scripts', '--loglevel=error']);
  writeFileSync(stamp, lock);
}

console.error('Building...');
must(bin('tsc'), ['-p', 'tsconfig.build.json']);
must(process.execPath, ['scripts/build-console.mjs']);
const words = process.argv.slice(2);
must(process.execPath, ['bin/pacworks.js', 'tools', ...words.filter((word) => word !== '--browser')]);
if (words.includes('--browser')) {
  const { findChromium } = await import('#toolchain');
  const { executable } = await findChromium(console.error).catch((error) => {
    console.error(error.message);
    process.exit(1);
  });
  console.log(`chromium: ${executable}`);
}
