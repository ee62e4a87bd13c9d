// Bundles the console into dist/console, where the gateway finds it. Each file's name holds its hash.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bundle } from './bundle.mjs';
import { root } from './command.mjs';

const source = join(root, 'services/console');
const out = join(root, 'dist/console');
const assets = join(out, 'assets');

const { metafile, outputFiles } = await bundle({
  absWorkingDir: source,
  entryPoints: ['src/main.tsx', 'src/style.css', 'src/icon.svg'],
  publicPath: '/console/assets',
  outdir: assets,
  entryNames: '[name]-[hash]',
  loader: { '.svg': 'copy' },
  define: { 'process.env.NODE_ENV': '"production"' },
  ...{ splitting: true, minify: true, write: false, legalComments: 'linked' },
});

let page = readFileSync(join(source, 'index.html'), 'utf8');
for (const [file, { entryPoint, inputs }] of Object.entries(metafile.outputs)) {
  const entry = entryPoint ?? Object.keys(inputs).find((input) => input.endsWith('.svg'));
  if (entry) page = page.replace(`{${basename(entry)}}`, `/console/assets/${basename(file)}`);
}

mkdirSync(assets, { recursive: true });
const earlier = new Set(readdirSync(assets));
for (const { path, contents } of outputFiles) {
  writeFileSync(path, contents);
  writeFileSync(`${path}.gz`, gzipSync(contents));
  for (const name of [basename(path), `${basename(path)}.gz`]) earlier.delete(name);
}
writeFileSync(join(out, 'index.html'), page);
for (const name of earlier) rmSync(join(assets, name));
