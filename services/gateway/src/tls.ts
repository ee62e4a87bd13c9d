import { messageOf, StartError } from '#platform';
import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import type { GatewaySettings } from './settings';

/** Half a configuration is refused: it must never mean plain HTTP. */
export function tlsOf(settings: GatewaySettings): SecureContextOptions | undefined {
  const { PACWORKS_TLS_CERT_FILE: cert, PACWORKS_TLS_KEY_FILE: key } = settings;
  if (cert === undefined && key === undefined) return undefined;
  if (cert === undefined || key === undefined)
    throw new StartError('Set both PACWORKS_TLS_CERT_FILE and PACWORKS_TLS_KEY_FILE, or neither.');
  try {
    const options = { cert: readFileSync(cert), key: readFileSync(key) };
    createSecureContext(options);
    return options;
  } catch (error) {
    throw new StartError(`Cannot use the certificate ${cert} with the key ${key}: ${messageOf(error)}.`);
  }
}
