import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const LEVEL = { error: 1, general: 3, detail: 5 } as const;

function two(number: number): string {
  return String(number).padStart(2, '0');
}

function clock(now: Date): string[] {
  return [now.getHours(), now.getMinutes(), now.getSeconds()].map(two);
}

/** Appends entries such as `[VapGateway 14:05:09:31 text]` to a file. Messages' contents are never written. */
export class Trace {
  constructor(
    private readonly program: string,
    public level = 0,
    public file = '',
  ) {}

  /** Where a program traces when it is not told. */
  static defaultFile(program: string): string {
    const now = new Date();
    const day = [now.getFullYear() % 100, now.getMonth() + 1, now.getDate()].map(two).join('');
    return join(
      'VAPTRACE',
      `${program}_${day}_${clock(now).join('')}_${String(now.getMilliseconds()).padStart(3, '0')}.log`,
    );
  }

  /** The drivers' trace, which IXOTRACE and IXOTRACE_FILE set. */
  static ofDrivers(
    { IXOTRACE: on, IXOTRACE_FILE: file = 'ixotrace.log' }: NodeJS.ProcessEnv = process.env,
  ): Trace {
    return new Trace('Ixo', on === '1' ? LEVEL.detail : 0, file);
  }

  write(level: number, text: string): void {
    if (level > this.level) return;
    const now = new Date();
    const time = [...clock(now), two(Math.floor(now.getMilliseconds() / 10))].join(':');
    this.file ||= Trace.defaultFile(this.program);
    try {
      mkdirSync(dirname(this.file), { recursive: true });
      appendFileSync(this.file, `[${this.program} ${time} ${text.replace(/\p{Cc}+/gu, ' ').trimEnd()}]\n`);
    } catch (error) {
      // Calls go on without their trace.
      this.level = 0;
      process.emitWarning(`Tracing to ${this.file} has stopped: ${(error as Error).message}`);
    }
  }
}
