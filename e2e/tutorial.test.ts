import { eventually, ROOT, temporaryFolder } from '#testing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const PAGE = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
const PATIENCE_MS = 180_000;

/** Each `$` line of the page's blocks, with its here-document, and what the page shows after it. */
const STEPS = [...PAGE.matchAll(/^```console\n(.*?)^```$/gms)]
  .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
  .map((text) => {
    const [command] = /^[^\n]*<<'EOF'\n.*?\nEOF\n|^[^\n]*\n/s.exec(text)!;
    return { command: command.trimEnd(), shown: text.slice(command.length) };
  });

/** The page's `…` stands for any text within a line. */
function patternOf(shown: string): RegExp {
  return new RegExp(`^${shown.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '.+')}$`);
}

/** A shell in the checkout, with the built command on its PATH and none of the tester's settings. */
function openShell() {
  const folder = temporaryFolder();
  symlinkSync(join(ROOT, 'bin/pacworks.js'), join(folder, 'pacworks'));
  const { PATH, HOME, XDG_CACHE_HOME, PACWORKS_CACHE } = process.env;
  const env = { PATH: folder + delimiter + PATH, TMPDIR: folder, HOME, XDG_CACHE_HOME, PACWORKS_CACHE };
  const bash = spawn('bash', [], { cwd: ROOT, env: { ...env, PACWORKS_HOME: folder } });
  const closed = once(bash, 'close');
  let printed = '';
  let status = '';
  bash.stdout.setEncoding('utf8').on('data', (text) => (printed += text));
  bash.stderr.setEncoding('utf8').on('data', (text) => (status += text));
  bash.stdin.write(`exec 3>&2 2>&1; trap 'kill $(jobs -p); wait' EXIT\n`);
  return {
    printed: () => printed,
    async run(command: string): Promise<number> {
      printed = status = '';
      bash.stdin.write(`${command}\necho $? >&3\n`);
      await eventually(() => expect(status).toMatch(/\n/), PATIENCE_MS);
      return Number(status);
    },
    close: () => (bash.stdin.end(), closed),
  };
}

test('the tutorial runs as it is written, and prints what it shows', async () => {
  expect(STEPS).toHaveLength(PAGE.match(/^\$ /gm)!.length);
  const shell = openShell();
  try {
    for (const { command, shown } of STEPS) {
      const expected = {
        command,
        status: shown.startsWith('pacworks: ') ? 1 : 0,
        printed: expect.stringMatching(patternOf(shown)),
      };
      const step = async () => {
        const status = await shell.run(command);
        const check = () => expect({ command, status, printed: shell.printed() }).toEqual(expected);
        await eventually(check, command.endsWith('&') ? PATIENCE_MS : 2000);
      };
      // A record reaches the log a moment after its act.
      await (command.startsWith('pacworks log list') ? eventually(step) : step());
    }
  } finally {
    await shell.close();
  }
}, 600_000);
