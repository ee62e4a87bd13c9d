import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { answerClient } from './answer';
import type { Message } from './channel';
import { asFailure, CommunicationError } from './errors';
import { moduleIn, runModule, type Runner } from './modules';
import { listen, type Address, type Serving } from './tcp';
import { LEVEL, type Trace } from './trace';

export interface ListenerSettings {
  readonly folder: string;
  readonly runner: Runner;
  /** What the modules and the security program have in their environment. */
  readonly environment: Readonly<Record<string, string>>;
  /** Run before each call with the monitor and the client. Any exit status but 0 refuses the call. */
  readonly securityProgram?: string;
  /** Seconds that a module may run. */
  readonly timeout: number;
  /** Calls at work at once. */
  readonly max: number;
}

export type Answer = (request: Message, client: string) => Promise<Buffer>;

/** The guide's WAITINT for sockets. */
const IDLE_SECONDS = 1800;

/** What a listener does with a message, whichever way it came. */
export function moduleAnswer(
  { folder, runner, environment, securityProgram, timeout: seconds, max }: ListenerSettings,
  trace: Trace,
): Answer {
  let running = 0;
  return async ({ name: monitor, payload: message }, client) => {
    running += 1;
    try {
      if (running > max)
        throw new CommunicationError('Open', `The listener is already at work on ${max} call(s).`);
      await moduleIn(folder, monitor);
      if (securityProgram !== undefined) {
        const env = { PATH: process.env.PATH, ...environment };
        const check = spawn(securityProgram, [monitor, client], {
          env,
          stdio: 'ignore',
          timeout: seconds * 1000,
          killSignal: 'SIGKILL',
        });
        const [code] = (await once(check, 'exit').catch(() => [null])) as [number | null];
        if (code !== 0)
          throw new CommunicationError('Open', `The security program refused the call of ${monitor}.`);
      }
      trace.write(LEVEL.general, `Running ${monitor} for ${client} with ${message.length} bytes`);
      return await runModule(runner, { folder, monitor, message, seconds, environment });
    } catch (error) {
      trace.write(LEVEL.error, `Refused ${client}: ${asFailure('Call', error).reason}`);
      throw error;
    } finally {
      running -= 1;
    }
  };
}

export function startListener(address: Address, answer: Answer, trace: Trace): Promise<Serving> {
  return listen(address, (socket) =>
    answerClient(socket, IDLE_SECONDS, trace, (request) => answer(request, socket.remoteAddress ?? '')),
  );
}
