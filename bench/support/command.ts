import { join } from 'node:path';

export const COMMAND = join(__dirname, '../../../bin/pacworks.js');
