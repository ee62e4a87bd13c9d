import { Text } from '#contracts';
import { StorageSettings } from '#platform';

export class LoggerSettings extends StorageSettings {
  /** The parameter file, which each start of the logger reads. Without it, the defaults hold. */
  @Text({ optional: true }) PACWORKS_CKXPARM?: string;
}
