import type { Exchange } from '#client';
import type { IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';

/** Longer than the gateway waits for any service. */
const SILENCE_MS = 300_000;

/** Node compiles an HTTP parser at the first `fetch`, which is a third of a short command's time. */
export const exchange: Exchange = async (url, outgoing) => {
  const { method, headers, body, signal } = outgoing;
  const { request } = await (url.startsWith('https:') ? import('node:https') : import('node:http'));
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const sent = request(url, { method, headers, signal, timeout: SILENCE_MS }, resolve);
    sent.on('timeout', () => sent.destroy(new Error('No answer')));
    sent.on('error', reject).end(body);
  });
  const status = response.statusCode ?? 0;
  if (status < 300 || status >= 400) return { ok: status < 300, status, json: () => json(response) };
  // Only a proxy redirects, and `fetch` knows which headers may follow.
  response.resume();
  return fetch(url, outgoing);
};
