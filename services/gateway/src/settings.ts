import { Text, Whole } from '#contracts';
import { Settings } from '#platform';

export const DEFAULT_PORT = 7420;

export class GatewaySettings extends Settings {
  @Whole({ optional: true, maximum: 65_535 }) PACWORKS_PORT?: number;
  @Whole({ minimum: 1 }) PACWORKS_MAX_REQUESTS = 512;

  /** With both, the gateway speaks only HTTPS. They are PEM; intermediates follow the certificate. */
  @Text({ optional: true }) PACWORKS_TLS_CERT_FILE?: string;
  @Text({ optional: true }) PACWORKS_TLS_KEY_FILE?: string;
}
