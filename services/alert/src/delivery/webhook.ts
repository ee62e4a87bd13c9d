import { currentTraceparent } from '#platform';
import { webhookHeaders } from '#siem';
import { request as plain } from 'node:http';
import { request as secure } from 'node:https';
import { PATIENCE_MS, Rejected, silent, type Link } from './link';

/** These say that the message is wrong. Any other status may be mended at the receiver, and is tried again. */
const ABOUT_THE_MESSAGE = [400, 413, 422];

/** Follows no redirect, which could lead to a host that is not listed, and reads no body. */
export function postWebhook(
  { scheme, url, ca, secret = '', signal }: Link,
  id: string,
  payload: object,
): Promise<void> {
  const body = JSON.stringify(payload);
  const traceparent = currentTraceparent();
  const headers = {
    'content-type': 'application/json',
    'user-agent': 'Pacworks',
    ...webhookHeaders(id, body, secret, Date.now()),
    ...(traceparent === undefined ? {} : { traceparent }),
  };
  return new Promise((resolve, reject) => {
    const sent = (scheme === 'https' ? secure : plain)(
      url,
      { method: 'POST', headers, ca, signal, agent: false },
      (response) => {
        const { statusCode: status = 0 } = response;
        response.destroy();
        if (status >= 200 && status < 300) resolve();
        else
          reject(
            new (ABOUT_THE_MESSAGE.includes(status) ? Rejected : Error)(`The receiver answered ${status}`),
          );
      },
    );
    const timer = setTimeout(() => sent.destroy(silent()), PATIENCE_MS);
    sent
      .on('error', reject)
      .once('close', () => clearTimeout(timer))
      .end(body);
  });
}
