import { Text } from '#contracts';
import { StorageSettings } from '#platform';

export class LogSettings extends StorageSettings {
  @Text({ pattern: /./, expected: "set to the signing key's file, which a first start makes" })
  PACWORKS_LOG_KEY_FILE!: string;

  /** Where the last checkpoint of each stream is kept, outside the database; the key's folder by default. */
  @Text({ optional: true }) PACWORKS_LOG_STATE_DIR?: string;

  /** The name of a key that is yet to be made. */
  @Text({
    optional: true,
    pattern: /^[!-*,-~]{1,100}$/,
    expected: 'a name such as log.example.com, without blanks or plus signs',
  })
  PACWORKS_LOG_ORIGIN?: string;

  /** The id of the key that is given up. Without it, the service starts with no other key. */
  @Text({ optional: true }) PACWORKS_LOG_REPLACE_KEY?: string;
}
