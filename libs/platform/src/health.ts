import { subjects } from '#contracts';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { Bus } from './bus';
import type { Store } from './storage/store';

export interface Health {
  readonly ready: boolean;
  /** Messages that kept failing, and wait in the service's set_aside table. */
  readonly setAside?: number;
}

export async function healthOf(bus: Bus, store: Store | undefined): Promise<Health> {
  try {
    const counted = await store?.one<{ count: number }>('SELECT count(*) FROM set_aside');
    return { ready: await bus.isConnected(), setAside: counted?.count };
  } catch {
    return { ready: false };
  }
}

/** Asks one replica of another service. */
export async function askHealth(bus: Bus, service: string): Promise<Health> {
  return (await bus
    .request(subjects.health(service), {}, { callee: service, timeoutMs: 2000 })
    .catch(() => ({ ready: false }))) as Health;
}

/** `/healthz` and `/readyz` for an orchestrator's probes of one process. */
export async function serveProbes(
  host: string,
  port: number,
  health: () => Promise<Health>,
): Promise<Server> {
  const server = createServer((request, response) => {
    const answer = (status: number, body: object): void => {
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    };
    if (request.url === '/healthz') answer(200, { alive: true });
    else if (request.url === '/readyz') void health().then((state) => answer(state.ready ? 200 : 503, state));
    else answer(404, {});
  });
  await once(server.listen(port, host), 'listening');
  return server;
}
