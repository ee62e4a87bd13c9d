import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../../..');
/** Other people's data, which is not part of the project and may be absent. */
export const PUBLIC = resolve(ROOT, '../shared/public');

/** A folder that is removed after the last test, when every system that the tests started has stopped. */
export function temporaryFolder(): string {
  return mkdtempSync(join(process.env.TEST_FOLDERS ?? tmpdir(), 'test-'));
}
