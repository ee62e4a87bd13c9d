import {
  alertingState,
  alertRaised,
  appendCommands,
  appendEvents,
  editAlertSet,
  listFeeds,
  logCheckpoint,
  logKey,
  operateAlerting,
  removeFeed,
  setDestination,
  setFeed,
  setRetention,
  streamState,
  switchFeed,
  upgradeAlertSet,
} from '#contracts';
import { openCheckpoint, Verifier } from '#merkle';
import { eventually, TestSystem, type Started } from '#testing';
import { execFileSync } from 'node:child_process';
import { Webhook } from 'standardwebhooks';
import { ALLOW_APPENDS, commandsOf, sent, setClock, unload } from '../audit/support';
import { HOST, stopReceivers, syslogListener, webhookReceiver } from './receivers';
import { alertsOf, destinationNamed, judged, messagesOf } from './support';

let system: TestSystem;
let replica: Started;
const { must } = commandsOf(() => system);
const LONG_MS = 100_000;
const range = (first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);
const feedNamed = async (name: string) =>
  (await system.admin.call(listFeeds, {})).feeds.find((each) => each.name === name);
const operate = (command: string) => system.admin.call(operateAlerting, { command });

/** Only a child of the test's own `up`, which starts it again if it dies. */
function processOf(service: string): number {
  const rows = execFileSync('ps', ['-ww', '-o', 'pid=,args=', '--ppid', String(system.up.child.pid)], {
    encoding: 'utf8',
  }).split('\n');
  const found = rows.filter((row) => row.includes(`/services/${service}/src/main.js`));
  expect(found).toHaveLength(1);
  return Number.parseInt(found[0]);
}

/** A second alert service, which stands by while the one that `up` runs leads. */
async function startReplica(): Promise<void> {
  replica = await system.replica('alert');
}

beforeAll(async () => {
  system = await TestSystem.start({
    words: ['--apart', 'alert', 'log-stream'],
    env: { PACWORKS_WEBHOOK_HOSTS: HOST },
  });
  await system.racf(
    `${ALLOW_APPENDS}\nPERMIT PACWORKS.COMMANDS CLASS(LOGSTRM) ID(ADMIN) ACCESS(ALTER)\nADDUSER U1`,
  );
});

afterAll(async () => {
  replica?.child.kill('SIGKILL');
  await replica?.finished;
  await system?.stop();
  await stopReceivers();
});

it('40. resumes a feed after its last record, and says what expired meanwhile', async () => {
  const siem = await syslogListener();
  const appendThrough = async (last: number) => {
    const { size } = await system.admin.call(streamState, { stream: 'commands' });
    const records = range(size + 1, last).map((at) => ({
      id: `c${at}`,
      user: 'U1',
      component: 'CKXI' as const,
      command: `LISTUSER U${at}`,
    }));
    await system.admin.call(appendCommands, { records });
  };
  const received = (app: string, listener = siem) =>
    listener.lines.flatMap((line) => (line.includes(app) ? Number(/seq=(\d+)/.exec(line)[1]) : []));
  const late = await syslogListener();
  await appendThrough(100);
  await must(`feed set siem ${siem.url} --format leef --sources commands`);
  await system.admin.call(setFeed, { name: 'late', url: late.url, format: 'leef', sources: ['commands'] });
  for (const name of ['siem', 'late']) {
    await eventually(async () =>
      expect((await feedNamed(name)).positions).toMatchObject([{ position: 100, behind: 0 }]),
    );
    await system.admin.call(switchFeed, { name, running: false });
  }
  await appendThrough(120);
  await setClock(system, new Date(Date.now() + 10 * 86_400_000).toISOString());
  await appendThrough(150);
  expect(await feedNamed('siem')).toMatchObject({
    state: 'stopped',
    positions: [{ position: 100, behind: 50 }],
  });
  await must('feed start siem');
  await eventually(() => expect(received('|CKXLOG|')).toEqual(range(1, 150)));
  expect(await must('feed show siem')).toContain('CKR3037 Continue input from commands after record 100');
  await eventually(async () =>
    expect(
      await system.sql("SELECT FROM alert.positions WHERE stream = 'commands' AND position = 150"),
    ).toHaveLength(1),
  );
  expect(await messagesOf(system, { ids: ['16*'] })).toEqual([]);

  await system.admin.call(setRetention, { stream: 'commands', days: 5 });
  await eventually(async () =>
    expect(await system.admin.call(streamState, { stream: 'commands' })).toMatchObject({ expired: 120 }),
  );
  await system.admin.call(switchFeed, { name: 'late', running: true });
  await eventually(() => expect(received('|CKXLOG|', late)).toEqual([...range(1, 100), ...range(121, 150)]));
  const { messages, positions } = await feedNamed('late');
  expect([positions[0].lost, ...messages.slice(-3).map(({ text }) => text.slice(0, 8).trim())]).toEqual([
    20,
    'CKQ0565W',
    'CKR2269',
    'CKR3037',
  ]);
  expect(await messagesOf(system, { ids: ['16*'] })).toEqual([
    'C2P1601I SMF data loss started',
    'C2P1602I SMF logging resumed, 20 records lost',
  ]);
  for (const name of ['siem', 'late']) await system.admin.call(removeFeed, { name });
});

it('says how many records expired before it could judge them', async () => {
  const position = async () => (await system.admin.call(alertingState, {})).positions[1];
  await eventually(async () => expect(await position()).toMatchObject({ position: 151, lost: 0 }));
  await operate('P C2POLICE');
  const records = range(1, 7).map((at) => ({
    id: `e${at}`,
    user: 'U1',
    component: 'CKXI' as const,
    command: 'LISTUSER U1',
  }));
  await system.admin.call(appendCommands, { records });
  await setClock(system, new Date(Date.now() + 20 * 86_400_000).toISOString());
  await system.admin.call(setRetention, { stream: 'commands', days: 5 });
  await eventually(async () =>
    expect(await system.admin.call(streamState, { stream: 'commands' })).toMatchObject({ expired: 158 }),
  );
  await setClock(system);
  await operate('S C2POLICE');
  await eventually(async () => expect(await position()).toMatchObject({ position: 159, lost: 7 }));
  expect((await messagesOf(system, { ids: ['1602'] })).slice(1)).toEqual([
    'C2P1602I SMF logging resumed, 7 records lost',
  ]);
});

it('feeds a webhook the very bytes that were hashed, and checkpoints that verify', async () => {
  const hook = await webhookReceiver();
  const { secret } = await system.admin.call(setFeed, {
    name: 'hook',
    url: hook.url,
    sources: ['events', 'checkpoints'],
  });
  const stored = await unload(system, 'events');
  const { note } = await system.admin.call(logCheckpoint, { stream: 'events' });
  const of = (source: string) =>
    hook.posts
      .map(
        ({ body, headers }) =>
          (
            new Webhook(secret).verify(body, headers as Record<string, string>) as {
              data: { source: string; records: string[] };
            }
          ).data,
      )
      .flatMap((data) => (data.source === source ? data.records : []));
  await eventually(() => expect(of('events').slice(0, stored.length)).toEqual(stored));
  await eventually(() => expect(of('checkpoints').map((text) => JSON.parse(text).note)).toContain(note));
  expect(
    openCheckpoint(note, [new Verifier((await system.admin.call(logKey, {})).key)]).size,
  ).toBeGreaterThanOrEqual(stored.length);
  await must('feed remove hook');
});

it('35. loses no alert and stores none twice when it is killed in a burst, and keeps its counts', async () => {
  const [syslog, siem] = [await syslogListener(), await syslogListener()];
  await startReplica();
  await system.admin.call(setDestination, { name: 'soc', url: syslog.url, alerts: ['1201'] });
  await system.admin.call(setFeed, { name: 'all', url: siem.url, sources: ['events'] });
  const violations = (first: number) =>
    range(first, first + 4).map((at) =>
      sent(`v${at}`, { outcome: 'violation', time: '2026-03-05T10:00:10Z' }),
    );
  await system.admin.call(appendEvents, { records: violations(1) });
  await judged(system);

  const BURST = 1000;
  const warned = (first: number, last: number) =>
    system.admin.call(appendEvents, {
      records: range(first, last).map((at) =>
        sent(`w${at}`, { outcome: 'warning', class: 'DATASET', resource: `D${at}` }),
      ),
    });
  const stored = async () => (await system.sql("SELECT FROM alert.alerts WHERE id = '1201'")).length;
  // The first kill comes as alerts are being judged and sent. The replica takes over, and `up` starts a new standby.
  const pid = processOf('alert');
  await warned(1, BURST / 2);
  await eventually(() => expect(syslog.lines.length).toBeGreaterThan(0), LONG_MS);
  await warned(BURST / 2 + 1, BURST);
  process.kill(pid, 'SIGKILL');
  await system.racf('ALTUSER U1 SPECIAL');
  await judged(system);
  // The second comes when the alerts are inserted and the position is moved, and the transaction waits to publish them.
  await system.sql(
    `CREATE FUNCTION public.stall() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
       WHILE EXISTS (SELECT FROM public.stalling) LOOP PERFORM pg_sleep(0.05); END LOOP; RETURN NULL; END $$ SECURITY DEFINER;
     CREATE TABLE public.stalling AS SELECT 1;
     CREATE TRIGGER stall AFTER INSERT ON alert.outbox EXECUTE FUNCTION public.stall()`,
  );
  await warned(BURST + 1, 2 * BURST);
  await eventually(
    async () =>
      expect(await system.sql("SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).toHaveLength(1),
    LONG_MS,
  );
  replica.child.kill('SIGKILL');
  await replica.finished;
  expect(await stored()).toBe(BURST);
  await system.sql('DELETE FROM public.stalling');

  await system.admin.call(appendEvents, { records: violations(6) });
  await judged(system);
  const names = range(1, 2 * BURST).map((at) => `D${at}`);
  expect((await alertsOf(system, { ids: ['1201'], limit: 1000 })).map(({ resource }) => resource)).toEqual(
    names,
  );
  expect(await messagesOf(system, { ids: ['11*'] })).toEqual([
    'C2P1105I System authority SPECIAL granted to U1 by ADMIN',
    'C2P1115I 10 violations recorded for user U1',
  ]);
  expect(
    await system.sql("SELECT FROM alert.outbox WHERE subject = $1 AND data ->> 'id' = '1201'", [
      alertRaised.subject,
    ]),
  ).toHaveLength(names.length);
  // What was under way at a kill is sent again, so receivers get each at least once, and first in order.
  const firsts = (lines: string[]) => [...new Set(lines.flatMap((line) => /"(D\d+)"/.exec(line)?.[1] ?? []))];
  await eventually(
    async () => expect(await destinationNamed(system, 'soc')).toMatchObject({ pending: 0 }),
    LONG_MS,
  );
  await eventually(() =>
    expect([firsts(syslog.lines).length, firsts(siem.lines).length]).toEqual([names.length, names.length]),
  );
  expect([firsts(syslog.lines), firsts(siem.lines)]).toEqual([names, names]);
}, 300_000);

it('says when the log stops answering, and when it answers again', async () => {
  await system.admin.call(editAlertSet, { set: 'C2PDFL', settings: { intervalSeconds: 1 } });
  await system.admin.call(upgradeAlertSet, { set: 'C2PDFL', records: [] });
  await operate('REFRESH');
  const before = (await messagesOf(system, { ids: ['16*'] })).length;
  const fresh = async () => (await messagesOf(system, { ids: ['16*'] })).slice(before);
  const pid = processOf('log-stream');
  process.kill(pid, 'SIGSTOP');
  try {
    await eventually(async () => expect(await fresh()).toEqual(['C2P1601I SMF data loss started']));
  } finally {
    process.kill(pid, 'SIGCONT');
  }
  await eventually(async () =>
    expect(await fresh()).toEqual([
      'C2P1601I SMF data loss started',
      'C2P1602I SMF logging resumed, 0 records lost',
    ]),
  );
  expect((await feedNamed('all')).messages.map(({ text }) => text)).toContain(
    'CKQ0557E SMF collector not active',
  );
});
