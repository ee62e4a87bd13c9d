import { join } from 'node:path';

/** The checkout, or the installed package, that this command runs from. */
export const INSTALLATION = join(__dirname, '../../../..');
