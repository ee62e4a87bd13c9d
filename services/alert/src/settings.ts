import { Text } from '#contracts';
import { StorageSettings } from '#platform';

export class AlertServiceSettings extends StorageSettings {
  /** The only hosts to which webhooks go. No request can add to them. */
  @Text() PACWORKS_WEBHOOK_HOSTS = '';
}
