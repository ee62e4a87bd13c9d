import { rmSync } from 'node:fs';

export default function removeTestFolders(): void {
  if (process.env.TEST_FOLDERS)
    rmSync(process.env.TEST_FOLDERS, { recursive: true, force: true, maxRetries: 3 });
}
