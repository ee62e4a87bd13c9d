import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { lookup } from 'node:dns/promises';
import { connect, isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect as connectTls } from 'node:tls';
import { PATIENCE_MS, silent, type Link } from './link';

/** A receiver's buffer holds only so many datagrams. */
const DATAGRAMS_AT_ONCE = 32;
/** The time that a host has to say that nothing listens on the port. */
const REFUSAL_MS = 50;

/**
 * Syslog has no acknowledgement, and a write to a dead connection succeeds. So each batch has a connection of its own,
 * and counts as taken only when the receiver has read to the end and closed its side.
 */
export function sendStream(
  { scheme, host, port, ca, keepaliveSeconds, signal }: Link,
  text: string,
): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const secure = scheme === 'tls';
    const socket = secure
      ? connectTls({ host, port, ca, servername: isIP(host) ? undefined : host })
      : connect({ host, port });
    const abort = (): void => void socket.destroy(new Error('Stopped'));
    signal.addEventListener('abort', abort);
    let written = false;
    socket
      .setKeepAlive(keepaliveSeconds > 0, keepaliveSeconds * 1000)
      .setTimeout(PATIENCE_MS, () => socket.destroy(silent()))
      .once(secure ? 'secureConnect' : 'connect', () => socket.end(text))
      .once('finish', () => (written = !socket.readableEnded))
      .on('error', reject)
      .once('close', () => {
        signal.removeEventListener('abort', abort);
        if (written) resolve();
        else reject(new Error('The receiver closed the connection early'));
      })
      .resume();
  });
}

/** Nothing says that a datagram arrived. Only a host that refuses it makes this fail. */
export async function sendDatagrams(
  { host, port, signal }: Link,
  datagrams: readonly (string | Buffer)[],
): Promise<void> {
  const { address, family } = await lookup(host);
  const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
  const errors: Error[] = [];
  socket.on('error', (error) => errors.push(error));
  try {
    socket.connect(port, address);
    await once(socket, 'connect', { signal });
    for (const [at, datagram] of datagrams.entries()) {
      await new Promise<void>((resolve, reject) =>
        socket.send(datagram, (error) => (error ? reject(error) : resolve())),
      );
      if (at % DATAGRAMS_AT_ONCE === DATAGRAMS_AT_ONCE - 1) await sleep(5, undefined, { signal });
    }
    await sleep(REFUSAL_MS);
    if (errors[0]) throw errors[0];
  } finally {
    socket.close();
  }
}
