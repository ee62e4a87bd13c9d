// The main job from end to end, with the commands that a user would type.
import { spawn, spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { INSTALLATION } from '../installation';
import { Failure } from '../outcome';

const COMMAND = join(INSTALLATION, 'bin/pacworks.js');
const PATIENCE_MS = 120_000;

function example(name: string): string {
  return join(process.cwd() === INSTALLATION ? '' : INSTALLATION, 'examples', name);
}

/** RACF refuses a phrase that repeats a character three times running, or lacks two letters. */
export function phraseOf(bytes: Buffer): string {
  return `demo${bytes.toString('hex').replace(/../g, '-$&')}`;
}

class Demo {
  /** A home of its own keeps the demo away from any system that the user has signed on to. */
  readonly env: NodeJS.ProcessEnv;
  readonly summary: string;

  constructor(
    home: string,
    private readonly out: string,
  ) {
    this.env = { ...process.env, PACWORKS_HOME: home, PACWORKS_URL: undefined, PACWORKS_TOKEN: undefined };
    this.summary = join(home, 'data/admin.json');
  }

  private attempt(words: readonly string[], input?: string): SpawnSyncReturns<string> {
    return spawnSync(process.execPath, [COMMAND, ...words], { env: this.env, input, encoding: 'utf8' });
  }

  /** Gives what a command prints. It must succeed. */
  quietly(words: readonly string[], input?: string): string {
    const { status, stdout, stderr } = this.attempt(words, input);
    if (status !== 0) throw new Failure('failed', `pacworks ${words.join(' ')} failed.\n${stderr.trimEnd()}`);
    return stdout;
  }

  /** Shows a command and what it prints. It must end with that status. */
  show(words: readonly string[], { token, status = 0 }: { token?: string; status?: number } = {}): void {
    const typed = words.map((word) => (word.includes(' ') ? `'${word}'` : word)).join(' ');
    console.log(`\n${token ? 'BOB ' : ''}$ pacworks ${typed}`);
    const env = { ...this.env, PACWORKS_TOKEN: token };
    const ended = spawnSync(process.execPath, [COMMAND, ...words], { env, stdio: 'inherit' });
    if (ended.status !== status)
      throw new Failure('failed', `pacworks ${typed} ended with ${ended.signal ?? ended.status ?? ''}.`);
  }

  generateAndRun(): void {
    const { out } = this;
    this.show(['apply', example('cards/cards.yaml'), '--library', 'DEV']);
    this.show(['generate', '--library', 'DEV', '--out', out]);
    const tools = this.attempt(['tools']);
    if (tools.status !== 0) {
      console.log(`\nThe COBOL is in ${out}, but it cannot be run here.\n${tools.stderr.trimEnd()}`);
      return;
    }
    const totals = join(out, 'totals.csv');
    const files = [
      `DAILY=${example('cards/data/daily.txt')}`,
      `CARDS=${example('cards/data/cards.txt')}`,
      `TOTALS=${totals}`,
    ];
    this.show(['run', join(out, 'CARDTO.cbl'), ...files.flatMap((file) => ['--dd', file])]);
    console.log(`\n$ cat ${totals}\n${readFileSync(totals, 'utf8').trimEnd()}`);
  }

  /** A bug is mended in a work library, approved, promoted and backed out. */
  async changeControl(): Promise<void> {
    const cobol = (): string => readFileSync(join(this.out, 'CARDTO.cbl'), 'utf8');
    const earlier = cobol();
    const edit = ['apply', example('changes/wider-amount.yaml'), '--library', 'FIX'];
    const generate = ['generate', 'CARDTO', '--library', 'DEV', '--out', this.out];
    this.show(['library', 'create', 'FIX', '--parent', 'DEV']);
    for (const library of ['DEV', 'FIX']) this.show(['change', 'lock', '--library', library]);
    this.show(['change', 'create', '--title', 'Widen the edited amount']);
    this.show(['event', 'create', '--title', 'The grand total overflows', 'reference=T-1042', 'change=1']);
    this.show(edit, { status: 1 });
    this.show(['change', 'allow', '1', '--user', 'ADMIN', '--library', 'FIX', '--entity', 'E:AMOUNT']);
    this.show([...edit, '--change', '1']);
    const token = await this.signOnBob();
    this.show(['change', 'diff', '1'], { token });
    this.show(['change', 'approve', '1'], { token });
    this.show(['change', 'promote', '1', '--library', 'DEV']);
    this.show(generate);
    const blamed = this.quietly(['blame', 'CARDTO', '--library', 'DEV']).split('\n');
    console.log('\n$ pacworks blame CARDTO --library DEV | grep 000001');
    console.log(blamed.filter((line) => line.includes('000001')).join('\n'));
    this.show(['change', 'backout', '1', '--library', 'DEV']);
    this.show(generate);
    if (cobol() !== earlier) throw new Failure('failed', 'The backout did not give the earlier COBOL.');
    console.log('CARDTO.cbl is byte for byte what it was.');
  }

  /** A second user, signed on with a password: a token that ADMIN issued could not approve. */
  private async signOnBob(): Promise<string> {
    const password = phraseOf(randomBytes(16));
    this.quietly(['user', 'create', 'BOB', '--password'], password);
    this.quietly(['user', 'level', 'BOB', '1']);
    this.quietly(['dsms', 'user', 'BOB', 'general=3']);
    const { url } = JSON.parse(readFileSync(this.summary, 'utf8')) as { url: string };
    const reply = await fetch(`${url}/v1/sign-on`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ user: 'BOB', password }),
    });
    if (!reply.ok) throw new Failure('failed', 'BOB could not sign on.');
    return ((await reply.json()) as { token: string }).token;
  }
}

export async function demo({ out }: { readonly out: string }): Promise<void> {
  mkdirSync(out, { recursive: true });
  const home = mkdtempSync(join(tmpdir(), 'pacworks-demo-'));
  const steps = new Demo(home, out);
  console.log('\n$ pacworks up --port 0');
  const up = spawn(process.execPath, [COMMAND, 'up', '--port', '0'], {
    env: steps.env,
    stdio: ['ignore', 'inherit', 'inherit'],
  });
  const stopped = once(up, 'exit');
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => up.kill('SIGINT'));
  const until = async (what: string, holds: () => boolean): Promise<void> => {
    for (const deadline = Date.now() + PATIENCE_MS; !holds(); await sleep(100))
      if (up.exitCode !== null || Date.now() > deadline)
        throw new Failure('failed', `Gave up waiting for ${what}.`);
  };
  try {
    await until('the system', () => existsSync(steps.summary));
    steps.generateAndRun();
    await steps.changeControl();
    await until('the audit records', () =>
      steps.quietly(['log', 'unload', 'events']).includes('"action":"backout"'),
    );
    steps.show(['log', 'list', 'events']);
  } finally {
    up.kill('SIGINT');
    await stopped;
    rmSync(home, { recursive: true, force: true });
    console.log('\nPacworks has stopped.');
  }
}
