import { PRODUCT } from '../common';
import { Text } from '../message';

export const LANGUAGE = { pattern: /^[A-Za-z0-9]$/, expected: 'one letter or digit', optional: true };

/** DSMS's sign-on screen, less the user, who comes from the token. */
export class DsmsScope {
  @Text({ ...PRODUCT, optional: true, description: "The user's default product by default." })
  product?: string;
  @Text({ pattern: /^[A-Za-z0-9]{1,2}$/, expected: '1 or 2 letters or digits', optional: true })
  subsidiary?: string;
}
