import type { ServiceName } from '#contracts';
import { StartError, type Environment, type ReadyMessage, type RunningService } from '#platform';
import type { Progress } from '#toolchain';
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { entryPoint } from './services';

const RESTART_AFTER_MS = 1000;

/** Runs a service in a process of its own, and starts it again if it dies. It ends by itself if this process does. */
export function forkService(
  name: ServiceName,
  environment: Environment,
  progress: Progress,
): Promise<RunningService> {
  let child: ChildProcess | undefined;
  let restart: NodeJS.Timeout | undefined;
  let state: 'starting' | 'running' | 'stopping' = 'starting';
  // As for `serve`: the service turns the optimizer on once it is loaded.
  const execArgv = [...process.execArgv, '--no-opt'];
  const stop = async (): Promise<void> => {
    state = 'stopping';
    clearTimeout(restart);
    if (child?.kill('SIGTERM')) await once(child, 'exit');
  };

  return new Promise((resolve, reject) => {
    const start = (env: Environment): void => {
      let again = env;
      child = fork(entryPoint(name), {
        env,
        execArgv,
        detached: true,
        stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
      });
      child.once('message', ({ url }: ReadyMessage) => {
        if (state === 'starting') state = 'running';
        if (url !== undefined) again = { ...env, PACWORKS_PORT: new URL(url).port };
        resolve({ url, stop });
      });
      child.once('exit', () => {
        if (state === 'starting') reject(new StartError(`The ${name} service did not start.`));
        if (state !== 'running') return;
        progress(`The ${name} service ended, and is started again.`);
        restart = setTimeout(start, RESTART_AFTER_MS, again);
      });
    };
    start(environment);
  });
}
