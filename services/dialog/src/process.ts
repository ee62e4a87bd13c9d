import { spawn, type ChildProcess } from 'node:child_process';
import type { Duplex } from 'node:stream';
import type { Limits } from './settings';

/** The conversation cannot go on. The message says why, in sentences for its user. */
export class Abort extends Error {}

export interface Executable {
  readonly path: string;
  /** Where the COBOL runtime is. It is all the environment that a conversation has. */
  readonly environment: Readonly<Record<string, string>>;
}

/** One CALL 'PWHOST'. Its areas may be changed before it is answered. */
export interface HostCall {
  readonly operation: string;
  readonly name: string;
  readonly areas: readonly Buffer[];
  readonly answer: (status?: string) => void;
}

export const CANNOT_CONFINE = 78;
const MAX_FRAME = 65_536;
const REQUEST = { name: 8, status: 18, length: 20 };
const KEPT_OUTPUT = 300;

export function argumentsFor(monitor: string, { megabytes, confined }: Limits): string[] {
  return [monitor, String(megabytes), confined ? 'confined' : 'unconfined'];
}

/** The COBOL process of one conversation. */
export class CobolProcess {
  private readonly child: ChildProcess;
  private readonly pipe: Duplex;
  private received: Buffer = Buffer.alloc(0);
  private errors = '';
  private ended?: string;
  private wake?: () => void;

  constructor({ path, environment }: Executable, monitor: string, limits: Limits) {
    this.child = spawn(path, argumentsFor(monitor, limits), {
      cwd: '/',
      env: environment,
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    });
    const end = (how: string): void => {
      this.ended ??= how;
      this.wake?.();
    };
    this.child.on('error', (error) => end(`It could not be started: ${error.message}.`));
    this.child.on('close', (code, signal) =>
      end(
        `It stopped with ${signal ? `signal ${signal}` : `code ${code ?? 0}`}. ${this.errors.replace(/\s+/g, ' ').trim()}`,
      ),
    );
    if (this.child.pid === undefined) throw new Error('No process could be started for a conversation');
    this.child.stderr?.on(
      'data',
      (bytes: Buffer) => (this.errors = (this.errors + bytes.toString()).slice(-KEPT_OUTPUT)),
    );
    this.pipe = this.child.stdio[3] as Duplex;
    this.pipe.on('error', () => this.kill());
    this.pipe.on('data', (bytes: Buffer) => {
      if (this.received.length > MAX_FRAME) return this.kill();
      this.received = Buffer.concat([this.received, bytes]);
      this.wake?.();
    });
  }

  /** The program's next call, or nothing if it makes none in that time. */
  async next(withinMs: number): Promise<HostCall | undefined> {
    const deadline = performance.now() + withinMs;
    while (performance.now() < deadline) {
      const call = this.take();
      if (call) return call;
      if (this.ended !== undefined) throw new Abort(this.ended);
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, deadline - performance.now());
        this.wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
    return undefined;
  }

  kill(): void {
    this.child.kill('SIGKILL');
  }

  private take(): HostCall | undefined {
    const { received } = this;
    const end = received.length < 4 ? Infinity : received.readUInt32BE() + 4;
    if (received.length < end) return undefined;
    this.received = received.subarray(end);
    const all: Buffer[] = [];
    for (let at = 4; at + 4 <= end; at += 4 + received.readUInt32BE(at))
      all.push(received.subarray(at + 4, Math.min(end, at + 4 + received.readUInt32BE(at))));
    const [request, ...areas] = all;
    if (request?.length !== REQUEST.length) throw new Abort('It called PWHOST without PW-REQUEST.');
    return {
      operation: request.toString('latin1', 0, REQUEST.name).trimEnd(),
      name: request.toString('latin1', REQUEST.name, REQUEST.status).trimEnd(),
      areas,
      answer: (status = '00') => {
        request.write(status, REQUEST.status);
        this.pipe.write(Buffer.concat(all));
      },
    };
  }
}
