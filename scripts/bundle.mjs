import { build } from 'esbuild';

/** Bundles for a browser. The libraries also hold code for Node, which must all be shaken out. */
export async function bundle(options) {
  const withoutNode = {
    name: 'no-node',
    setup: ({ onResolve }) => onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false })),
  };
  const result = await build({
    ...{ bundle: true, format: 'esm', target: 'es2023', metafile: true, logLevel: 'warning' },
    plugins: [withoutNode],
    ...options,
  });
  for (const [file, { imports }] of Object.entries(result.metafile.outputs)) {
    const forNode = imports.find(({ external }) => external);
    if (forNode) throw new Error(`${file} needs ${forNode.path}, which no browser has.`);
  }
  return result;
}
