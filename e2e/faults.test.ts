import { ROOT } from '#testing';
import { execFile } from 'node:child_process';
import { join } from 'node:path';

test('the short form of npm run faults, with one fault of each kind, breaks no promise', async () => {
  const words = [join(ROOT, 'dist/faults/run.js'), '--faults', '7', '--seed', '1'];
  const { failure, stdout } = await new Promise<{ failure: unknown; stdout: string }>((resolve) =>
    execFile(process.execPath, words, (error, printed) => resolve({ failure: error, stdout: printed })),
  );
  expect(stdout).toMatch(/^7\. [^]*^Every promise held\.$/m);
  expect(failure).toBeNull();
}, 800_000);
