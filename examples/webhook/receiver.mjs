// Receives Pacworks' alerts as Standard Webhooks, and prints each once. It needs no package.
//
//   PACWORKS_WEBHOOK_HOSTS=127.0.0.1 pacworks up
//   pacworks alert destination set desk http://127.0.0.1:8790     # prints the key, once
//   WEBHOOK_SECRET=whsec_... node receiver.mjs 8790
import { Buffer } from 'node:buffer';
import { createHmac, timingSafeEqual } from 'node:crypto';
import { createServer } from 'node:http';

const TOLERANCE_SECONDS = 300;
const MAX_BYTES = 8 * 1024 * 1024;
const REMEMBERED = 10_000;

const secret = process.env.WEBHOOK_SECRET;
if (!secret?.startsWith('whsec_')) {
  console.error("Set WEBHOOK_SECRET to the destination's key, and run: node receiver.mjs [PORT]");
  process.exit(2);
}
const key = Buffer.from(secret.slice('whsec_'.length), 'base64');

// A delivery that is tried again keeps its id. A receiver that must survive a restart stores these.
const seen = new Set();

/** The signature covers the bytes as they came, so it is checked before they are parsed. */
function isGenuine({ 'webhook-id': id, 'webhook-timestamp': time, 'webhook-signature': given = '' }, body) {
  if (!(Math.abs(Date.now() / 1000 - Number(time)) <= TOLERANCE_SECONDS)) return false;
  const wanted = Buffer.from(
    `v1,${createHmac('sha256', key).update(`${id}.${time}.`).update(body).digest('base64')}`,
  );
  return given
    .split(' ')
    .map((each) => Buffer.from(each))
    .some((each) => each.length === wanted.length && timingSafeEqual(each, wanted));
}

/** Gives the HTTP status. Pacworks tries again after any but 2xx, 400, 413 and 422. */
async function receive(request) {
  if (request.method !== 'POST') return 405;
  const chunks = [];
  let size = 0;
  for await (const chunk of request) if ((size += chunk.length) <= MAX_BYTES) chunks.push(chunk);
  if (size > MAX_BYTES) return 413;
  const body = Buffer.concat(chunks);
  if (!isGenuine(request.headers, body)) return 401;

  const id = request.headers['webhook-id'];
  if (seen.has(id)) return 204;
  const { type, data } = JSON.parse(body);
  if (type === 'alert.raised')
    for (const alert of data.alerts)
      console.log(`${alert.severity} ${alert.id} ${JSON.stringify(alert.text)}`);
  seen.add(id);
  if (seen.size > REMEMBERED) seen.delete(seen.values().next().value);
  return 204;
}

const server = createServer(async (request, response) => {
  response.writeHead(await receive(request).catch(() => 500)).end();
});
server.listen(Number(process.argv[2] ?? 8790), '127.0.0.1', () =>
  console.log(`Listening at http://127.0.0.1:${server.address().port}`),
);
