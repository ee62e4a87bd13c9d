import { MAX_REQUEST_BYTES, MAX_UPLOAD_BYTES, Refusal, toProblem } from '#contracts';
import { Log } from '#platform';
import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';

/** Answers every failure as an RFC 9457 problem. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    this.send(error, host.switchToHttp().getResponse<FastifyReply>());
  }

  send(error: unknown, reply: FastifyReply): void {
    const problem = { ...toProblem(this.refusalFor(error)), traceId: reply.getHeader('trace-id') };
    if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
    if (problem.status === 429) reply.header('retry-after', '60');
    if (problem.status === 503) reply.header('retry-after', '1');
    void reply.status(problem.status).type('application/problem+json').send(problem);
  }

  /** The framework's own messages are not passed on, since they may quote the body. */
  refusalFor(error: unknown): Refusal {
    if (error instanceof Refusal) return error;
    const status =
      error instanceof HttpException
        ? error.getStatus()
        : error instanceof Error && 'statusCode' in error
          ? Number(error.statusCode)
          : 500;
    if (status === 404) return new Refusal('not-found', 'There is no such route. /openapi.json lists them.');
    if (status === 413)
      return new Refusal(
        'too-large',
        `A request is limited to ${MAX_REQUEST_BYTES} bytes, or ${MAX_UPLOAD_BYTES} where it takes files.`,
      );
    if (status < 500)
      return new Refusal('invalid-request', 'The body must be JSON, sent as application/json.');
    this.log.error('A request failed', error);
    return new Refusal(
      'internal',
      "The gateway failed. Its log has the cause, under this request's trace id.",
    );
  }
}
