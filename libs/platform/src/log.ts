import { trace } from '@opentelemetry/api';
import pino, { type Logger } from 'pino';

type Fields = Readonly<Record<string, unknown>>;

/** JSON lines on standard error, each with the trace in which it was written. */
export class Log {
  private readonly logger: Logger;

  constructor(service: string, level = 'info') {
    this.logger = pino(
      {
        level,
        base: { service },
        timestamp: pino.stdTimeFunctions.isoTime,
        formatters: { level: (label) => ({ level: label }) },
        mixin: () => ({ traceId: trace.getActiveSpan()?.spanContext().traceId }),
      },
      process.stderr,
    );
  }

  debug(message: string, fields: Fields = {}): void {
    this.logger.debug(fields, message);
  }

  info(message: string, fields: Fields = {}): void {
    this.logger.info(fields, message);
  }

  warn(message: string, error?: unknown, fields: Fields = {}): void {
    this.logger.warn({ ...fields, error: error === undefined ? undefined : messageOf(error) }, message);
  }

  /** Takes only the stack of an error: a failed query also carries its parameters, which may be secret. */
  error(message: string, error: unknown, fields: Fields = {}): void {
    this.logger.error({ ...fields, error: error instanceof Error ? error.stack : String(error) }, message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}
