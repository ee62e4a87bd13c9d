// Builds the typed client, with the contracts, as a package of its own that needs no other: in dist/client, or
// in the folder given. Another project installs it from there, or from what `npm pack` makes of it.
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { bundle } from './bundle.mjs';
import { bin, must, root } from './command.mjs';

const out = resolve(process.argv[2] ?? join(root, 'dist/client'));
const types = join(out, 'types');
const write = (file, value) => writeFileSync(file, `${JSON.stringify(value, null, 2)}\n`);
const { version, license } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

rmSync(types, { recursive: true, force: true });
mkdirSync(types, { recursive: true });

await bundle({
  absWorkingDir: root,
  entryPoints: ['libs/client/src/package.ts'],
  outfile: join(out, 'index.mjs'),
  tsconfig: 'tsconfig.base.json',
  keepNames: true,
});

must(bin('tsc'), ['-p', 'libs/client/tsconfig.package.json', '--outDir', types]);
// The declarations name one another as the source does.
write(join(types, 'package.json'), { type: 'commonjs', imports: { '#*': './*/src/index.js' } });
writeFileSync(join(out, 'index.d.mts'), "export * from './types/client/src/package.js';\n");

copyFileSync(join(root, 'LICENSE'), join(out, 'LICENSE'));
write(join(out, 'package.json'), {
  name: 'pacworks-client',
  description: "The typed client of Pacworks' HTTP API and event feed",
  ...{ version, license, private: true },
  exports: { types: './index.d.mts', default: './index.mjs' },
});
console.log(`The client is in ${out}`);
