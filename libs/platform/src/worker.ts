import { context, ROOT_CONTEXT } from '@opentelemetry/api';
import type { Log } from './log';

/** Runs a step when woken and at intervals, never twice at once. A step that fails is tried again after `retryMs`. */
export class Worker {
  private timer?: NodeJS.Timeout;
  private running?: Promise<void>;
  private again = false;
  private failing = false;
  private started = false;

  constructor(
    private readonly name: string,
    private readonly intervalMs: number,
    private readonly step: () => Promise<void>,
    private readonly log: Log,
    private readonly retryMs = intervalMs,
  ) {}

  get active(): boolean {
    return this.started;
  }

  start(): void {
    this.started = true;
    this.wake();
  }

  wake(): void {
    if (!this.started) return;
    this.again = true;
    clearTimeout(this.timer);
    // Whoever wakes the worker must not lend it their trace.
    this.running ??= context.with(ROOT_CONTEXT, () => this.run());
  }

  async stop(): Promise<void> {
    this.started = false;
    clearTimeout(this.timer);
    await this.running;
  }

  private async run(): Promise<void> {
    while (this.again && this.started) {
      this.again = false;
      try {
        await this.step();
        if (this.failing) this.log.info(`${this.name} works again`);
        this.failing = false;
      } catch (error) {
        if (!this.failing) this.log.warn(`${this.name} failed, and will be tried again`, error);
        this.failing = true;
        break;
      }
    }
    this.running = undefined;
    // A service that fails to start cannot stop its workers, and they must not keep its process alive.
    if (this.started)
      this.timer = setTimeout(() => this.wake(), this.failing ? this.retryMs : this.intervalMs).unref();
  }
}
