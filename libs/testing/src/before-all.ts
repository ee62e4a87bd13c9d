import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function makeTestFolders(): void {
  process.env.TEST_FOLDERS = mkdtempSync(join(tmpdir(), 'pacworks-'));
}
