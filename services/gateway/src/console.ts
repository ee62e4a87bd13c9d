import { Refusal } from '#contracts';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';

const FOLDER = join(__dirname, '../../../console');

/** The editor writes its own style sheet, which the nonce admits. Nothing may turn text into markup. */
function policy(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join('; ');
}

/** Serves the web console. Its files need no token; all that it shows comes from the API. */
export function mountConsole(server: FastifyInstance): void {
  void server.register(fastifyStatic, {
    root: join(FOLDER, 'assets'),
    prefix: '/console/assets/',
    ...{ preCompressed: true, immutable: true, maxAge: '1y', index: false, decorateReply: false },
  });
  server.get('/', (_, reply) => reply.redirect('/console/'));
  for (const path of ['/console', '/console/*']) server.get(path, (_, reply) => sendPage(reply));
}

async function sendPage(reply: FastifyReply): Promise<FastifyReply> {
  const page = await readFile(join(FOLDER, 'index.html'), 'utf8').catch(() => {
    throw new Refusal('unavailable', 'The console has not been built. Run npm run build.');
  });
  const nonce = randomBytes(16).toString('base64');
  return reply
    .headers({
      'content-security-policy': policy(nonce),
      'cross-origin-opener-policy': 'same-origin',
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      'cache-control': 'no-store',
    })
    .type('text/html; charset=utf-8')
    .send(page.replace('{nonce}', nonce));
}
