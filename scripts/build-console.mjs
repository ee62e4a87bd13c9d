// Bundles the console into dist/console, where the gateway finds it. Each file's name holds its hash.
import { build } from 'esbuild';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { root } from './command.mjs';

const source = join(root, 'services/console');
const out = join(root, 'dist/console');
const assets = join(out, 'assets');

const { metafile, outputFiles } = await build({
  absWorkingDir: source,
  entryPoints: ['src/main.tsx', 'src/style.css', 'src/icon.svg'],
  publicPath: '/console/assets',
  outdir: assets,
  entryNames: '[name]-[hash]',
  loader: { '.svg': 'copy' },
  // The libraries also hold code for Node, which the console does not use and which is shaken out.
  plugins: [
    {
      name: 'no-node',
      setup: ({ onResolve }) =>
        onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false })),
    },
  ],
  define: { 'process.env.NODE_ENV': '"production"' },
  ...{ bundle: true, splitting: true, minify: true, format: 'esm', target: 'es2023' },
  ...{ metafile: true, write: false, legalComments: 'linked', logLevel: 'warning' },
});

let page = readFileSync(join(source, 'index.html'), 'utf8');
for (const [file, { entryPoint, inputs, imports }] of Object.entries(metafile.outputs)) {
  const forNode = imports.find(({ external }) => external);
  if (forNode) throw new Error(`${file} needs ${forNode.path}, which no browser has.`);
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
