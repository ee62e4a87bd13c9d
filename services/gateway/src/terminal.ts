import type { FastifyInstance } from 'fastify';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';

const FOLDER = join(__dirname, '../../../../services/gateway/terminal');
const FILES = [
  ['/terminal', 'index.html', 'text/html'],
  ['/terminal/style.css', 'style.css', 'text/css'],
  ['/terminal/grid.mjs', 'grid.mjs', 'text/javascript'],
  ['/terminal/main.mjs', 'main.mjs', 'text/javascript'],
] as const;
const HEADERS = {
  'content-security-policy':
    "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-cache',
};

/** Serves the terminal page. Its files need no token; all that it shows comes from the API. */
export function mountTerminal(server: FastifyInstance): void {
  for (const [path, file, type] of FILES)
    server.get(path, async (_, reply) =>
      reply
        .headers(HEADERS)
        .type(`${type}; charset=utf-8`)
        .send(await readFile(join(FOLDER, file))),
    );
}
