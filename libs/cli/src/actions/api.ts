import {
  asyncApi,
  createSubscriber,
  listSubscribers,
  openApi,
  revokeSubscriber,
  type Subscriber,
} from '#contracts';
import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { columns } from '../columns';
import { connect } from '../connect';
import { note, print } from '../outcome';

interface Json {
  readonly json?: boolean;
}

export function describe(which: 'openapi' | 'asyncapi'): void {
  print(true, which === 'openapi' ? openApi() : asyncApi(), '');
}

interface EventsOptions extends Json {
  readonly type?: string[];
  readonly after?: string;
  readonly count?: number;
}

export async function events({ type: types, after, count = Infinity, json }: EventsOptions): Promise<void> {
  if (count === 0) return;
  const onRetry = ({ message }: Error): void => note(`${message} Trying again.`);
  let shown = 0;
  for await (const { id, event } of connect().events({ types, after, onRetry })) {
    const line = json
      ? JSON.stringify({ id, event })
      : `${event.time} ${event.type} ${JSON.stringify(event.data)}`;
    if (!process.stdout.write(`${line}\n`)) await new Promise((done) => process.stdout.once('drain', done));
    if (++shown === count) return;
  }
}

export async function create(
  name: string,
  { days, out, json }: Json & { readonly days?: number; readonly out?: string },
): Promise<void> {
  const client = connect();
  // The seed is given only once, so its file must be there first.
  const file = out === undefined ? undefined : openSync(out, 'wx', 0o600);
  const { seed, ...made } = await client.call(createSubscriber, { name, days }).catch((error: unknown) => {
    if (out !== undefined) rmSync(out);
    throw error;
  });
  if (file !== undefined) {
    // With no line end, which some NATS clients would take for part of the seed.
    writeSync(file, seed);
    closeSync(file);
  }
  print(
    json,
    out === undefined ? { ...made, seed } : made,
    [
      `Subscriber ${made.name} may read every public event until ${made.expires}.`,
      `Server:       ${made.url ?? 'not known here; set PACWORKS_SUBSCRIBER_URL for the security service'}`,
      `Inbox prefix: ${made.inboxPrefix}`,
      `NKey seed:    ${out === undefined ? `${seed} (shown only now)` : `in ${out}`}`,
    ].join('\n'),
  );
}

export async function list({ json }: Json): Promise<void> {
  const all: Subscriber[] = [];
  for await (const page of connect().pages(listSubscribers, {})) all.push(...page.subscribers);
  const rows = all.map(({ name, user, expires, active }) => [name, user, expires, active ? 'yes' : 'no']);
  print(
    json,
    all,
    all.length > 0 ? columns(['NAME', 'USER', 'EXPIRES', 'ACTIVE'], rows) : 'There is no subscriber.',
  );
}

export async function revoke(name: string, { json }: Json): Promise<void> {
  const revoked = await connect().call(revokeSubscriber, { name });
  print(json, revoked, `Subscriber ${revoked.name} is revoked.`);
}
