import { Client } from '#client';
import { getSystemState, isRecord, listDestinations, listFeeds, Refusal, type Rpc } from '#contracts';
import { messageOf } from '#host';
import type { Credentials } from '../home';
import { attempt, ok, orWell, warning, wrong, type Finding } from './finding';

const PATIENCE_MS = 20_000;
const MAX_BEHIND = 1000;
const MAX_SKEW_MS = 5000;
const LOOK = "See the console's Operations page, and the service's log.";

interface Readiness {
  readonly services: Record<string, { readonly ready: boolean; readonly setAside?: number }>;
}

export async function runningFindings({ url, token }: Credentials): Promise<Finding[]> {
  const reach =
    'Start it with pacworks up, or correct PACWORKS_URL or your login. For a private authority, name its certificate in NODE_EXTRA_CA_CERTS.';
  const open = await attempt('gateway', reach, () => withoutToken(url));
  if (open[0]?.status !== 'ok') return open;
  const signOn = 'Sign on with pacworks login, or set PACWORKS_TOKEN.';
  if (!token) return [...open, warning('token', 'There is none, so no more is checked.', signOn)];

  const client = new Client(url, token.trim());
  const refused: Refusal[] = [];
  const ask = <Reply extends object>(
    check: string,
    rpc: Rpc<object, Reply>,
    judge: (reply: Reply) => Finding[],
  ): Promise<Finding[]> =>
    attempt(check, LOOK, async () => {
      try {
        return judge(await client.call(rpc, {}, { signal: AbortSignal.timeout(PATIENCE_MS) }));
      } catch (error) {
        if (!(error instanceof Refusal) || !['unauthenticated', 'forbidden'].includes(error.code))
          throw error;
        refused.push(error);
        return [warning(check, `Not checked. ${error.message}`, 'Run doctor as a user who has that right.')];
      }
    });
  const lag = await ask('lag', getSystemState, ({ services }) =>
    orWell(
      services
        .flatMap(({ service, outbox, consumers }) => [
          ...outbox.map(({ channel, waiting }) => [`The ${channel} outbox of ${service}`, waiting] as const),
          ...consumers.map(({ consumer, lag = 0 }) => [`${consumer} of ${service}`, lag] as const),
        ])
        .filter(([, behind]) => behind > MAX_BEHIND)
        .map(([what, behind]) => warning('lag', `${what} is ${behind} behind.`, `If it stays so: ${LOOK}`)),
      'lag',
      `No outbox or consumer is over ${MAX_BEHIND} behind.`,
    ),
  );
  const [refusal] = refused;
  if (refusal?.code === 'unauthenticated') return [...open, wrong('token', refusal.message, signOn)];
  return [
    ...open,
    ...(lag[0]?.status === 'wrong' ? [] : [ok('token', 'It is accepted.')]),
    ...lag,
    ...(await ask('destinations', listDestinations, ({ destinations }) =>
      failing('destinations', destinations, 'alert destination retry'),
    )),
    ...(await ask('feeds', listFeeds, ({ feeds }) => failing('feeds', feeds, 'feed show'))),
  ];
}

async function withoutToken(url: string): Promise<Finding[]> {
  const asked = Date.now();
  const response = await fetch(`${url.replace(/\/$/, '')}/readyz`, {
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).catch((error: unknown) => {
    throw new Error(`Cannot reach ${url}: ${messageOf((error as Error).cause ?? error)}.`);
  });
  const answered = Date.now();
  const body: unknown = await response.json().catch(() => undefined);
  if (!isRecord(body) || !isRecord(body.services))
    throw new Error(`${url} answered ${response.status}, and not as Pacworks does.`);
  const services = Object.entries(body.services as Readiness['services']);
  const down = services
    .filter(([, { ready }]) => !ready)
    .map(([name]) =>
      wrong('readiness', `${name} is not ready.`, `Where it runs: pacworks doctor --service ${name}`),
    );
  const setAside = services.flatMap(([name, { setAside: count }]) =>
    count ? [wrong('set aside', `${name} keeps failing on ${count} of its messages.`, LOOK)] : [],
  );
  return [
    ok('gateway', url),
    ...orWell(down, 'readiness', 'Every service is ready.'),
    ...orWell(setAside, 'set aside', 'No message is.'),
    ...clock(Date.parse(response.headers.get('date') ?? ''), asked, answered),
  ];
}

/** The header has whole seconds, and was written at some time between the two. */
function clock(theirs: number, asked: number, answered: number): Finding[] {
  if (Number.isNaN(theirs)) return [];
  const skew = Math.max(theirs - answered, asked - theirs - 1000);
  if (skew <= MAX_SKEW_MS) return [ok('clock', "The gateway's agrees with this machine's.")];
  const message = `The gateway's is about ${Math.round(skew / 1000)} s from this machine's.`;
  return [warning('clock', message, 'Keep both in time, as with NTP: tokens and audit records rest on it.')];
}

function failing(
  check: string,
  receivers: readonly { name: string; state: string; error?: string }[],
  command: string,
): Finding[] {
  const found = receivers
    .filter(({ state }) => state === 'failed' || state === 'retrying')
    .map(({ name, state, error = '' }) =>
      (state === 'failed' ? wrong : warning)(
        check,
        `${name} is ${state}. ${error}`.trim(),
        `Mend the receiver, then run: pacworks ${command} ${name}`,
      ),
    );
  return orWell(found, check, 'None is failing.');
}
