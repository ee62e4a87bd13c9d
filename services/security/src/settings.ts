import { Text, Whole } from '#contracts';
import { StorageSettings } from '#platform';
import { SECURITY_PRODUCTS, type ProductName } from '#saf';

export class SecuritySettings extends StorageSettings {
  /** The product that guards a new system; RACF by default. A later start refuses any other than the one chosen. */
  @Text({ optional: true, oneOf: SECURITY_PRODUCTS }) PACWORKS_SECURITY_PRODUCT?: ProductName;

  /** ADMIN's first password is read from this file, or made up and written there if it does not exist. */
  @Text({ optional: true }) PACWORKS_ADMIN_SECRET_FILE?: string;

  /** Each start writes a new token for ADMIN to this file. */
  @Text({ optional: true }) PACWORKS_ADMIN_TOKEN_FILE?: string;

  /** What outside subscribers are told to connect to. */
  @Text({ optional: true }) PACWORKS_SUBSCRIBER_URL?: string;

  /** Failed sign-ons that one address may make for one name in a minute. */
  @Whole({ optional: true, minimum: 1 }) PACWORKS_SIGN_ON_FAILURES?: number;

  /** The folder of the site's IMS and DBRC exits, and how long one call may take. */
  @Text({ optional: true }) PACWORKS_IMS_EXITS?: string;
  @Whole({ optional: true, minimum: 1, maximum: 10_000 }) PACWORKS_IMS_EXIT_MS?: number;
}
