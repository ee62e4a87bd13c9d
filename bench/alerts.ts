// node dist/bench/alerts.js [records]
// Sets the rate at which records are judged, with all alerts on, against the rate at which the log takes them.
import type { Client } from '#client';
import {
  alertingState,
  appendEvents,
  defineAlert,
  editAlertSet,
  listFeeds,
  MAX_APPEND,
  operateAlerting,
  removeDestination,
  removeFeed,
  runCommands,
  selectAlerts,
  setDestination,
  setFeed,
  setSiteMember,
  upgradeAlertSet,
  type SentEvent,
} from '#contracts';
import { randomInt, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer, type AddressInfo, type Server } from 'node:net';
import { loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { SMTPServer } from 'smtp-server';
import { BenchSystem } from './support/system';
import { median, seconds } from './support/timing';

const HOST = '127.0.0.1';
const USERS = 1000;
const SENDERS = 3;
const ROUNDS = 3;
const COMMANDS = 20;
const STORM = 20_000;
const LIMIT_MS = 600_000;

/** Of 1,000 records, 30 are violations and 10 wrong passwords, which are counted, and 2 raise an alert at once. */
function ordinary(): SentEvent {
  const [lot, resource] = [randomInt(1000), `APP.D${randomInt(5000)}.MASTER`];
  const event = {
    ...storm(),
    outcome: 'success',
    resource,
    description: `Opened ${resource} for input`,
  } as const;
  if (lot < 30) return { ...event, outcome: 'violation' };
  if (lot < 40) return { ...event, outcome: 'violation', event: 1, qualifier: 1 };
  return lot === 40 ? { ...event, resource: 'PAY7.CARDS' } : lot === 41 ? storm() : event;
}

function storm(): SentEvent {
  return {
    ...{ id: randomUUID(), user: `U${randomInt(USERS)}`, action: 'open', outcome: 'warning' },
    ...{ class: 'DATASET', resource: 'OPEN.TO.ALL', intent: 'READ', description: 'Opened in warning mode' },
  };
}

async function until(done: () => boolean | Promise<boolean>, pauseMs = 50): Promise<void> {
  for (const deadline = Date.now() + LIMIT_MS; !(await done()); await sleep(pauseMs))
    if (Date.now() > deadline) throw new Error('The service did not catch up');
}

class Bench {
  readonly servers: Server[] = [];

  constructor(private readonly client: Client) {}

  /** Every predefined alert, with names for those that need some, 50 labels, and five site alerts. */
  async arm(): Promise<void> {
    const { client } = this;
    const deck =
      'RDEFINE LOGSTRM PACWORKS.EVENTS.APPEND\nPERMIT PACWORKS.EVENTS.APPEND CLASS(LOGSTRM) ID(ADMIN) ACCESS(UPDATE)';
    await client.call(runCommands, { deck });
    const labels = Array.from(
      { length: 50 },
      (_, at) => `SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=PCI-PAN RESOURCE=PAY${at}.**`,
    );
    await client.call(setSiteMember, { realm: 'local', member: 'CLASSIFY', text: labels.join('\n') });
    const selections = [
      'DSNAME=SYS1.** INTENT>=UPDATE',
      'USER=FIRE* EVENT=JOBINIT',
      'EVENTDESC=:payroll',
      'CLASS=SURROGAT DESC=VIOLATION',
      'USER:SPECIAL DSNAME=HR.**',
    ];
    for (const [at, where] of selections.entries())
      await client.call(defineAlert, {
        id: String(4001 + at),
        title: where,
        type: 'SMF',
        where,
        text: '{USER} {RESOURCE}',
      });
    await client.call(selectAlerts, { alerts: ['4*'], select: true });
    const names = {
      1102: 'FIRE*',
      1122: 'ROOT*',
      1212: 'HR.**',
      1213: 'SYS1.**',
      1214: 'PRD(P:*)',
      1701: 'SYS1',
    };
    await client.call(editAlertSet, {
      set: 'C2PDFL',
      parameters: Object.entries(names).map(([id, name]) => ({ id, names: [name] })),
    });
    await client.call(upgradeAlertSet, { set: 'C2PDFL' });
    await this.operate('REFRESH');
  }

  /** Milliseconds from sending ALTUSER until the last of syslog, mail and a webhook has its alert. */
  async latencies(): Promise<number[]> {
    let arrived = 0;
    const arrive = (): number => (arrived += 1);
    const smtp = new SMTPServer({
      ...{ authOptional: true, disableReverseLookup: true, disabledCommands: ['STARTTLS'] },
      onData: (stream, _session, done) =>
        void stream.once('end', () => done(null, String(arrive()))).resume(),
    });
    const urls = {
      syslog: `tcp://${await this.listen(createServer((socket) => socket.once('data', arrive).resume()))}`,
      hook: `http://${await this.listen(createHttpServer((_request, response) => response.end(String(arrive()))))}`,
      mail: `smtp://${await this.listen(smtp.server)}`,
    };
    for (const [name, url] of Object.entries(urls))
      await this.client.call(setDestination, {
        name,
        url,
        ...(name === 'mail' ? { from: 'a@example.org', to: ['b@example.org'] } : {}),
      });
    const taken: number[] = [];
    for (let at = 1; at <= COMMANDS; at += 1) {
      await this.client.call(runCommands, { deck: `ADDUSER X${at}` });
      await sleep(randomInt(200));
      const command = (): Promise<unknown> =>
        this.client.call(runCommands, { deck: `ALTUSER X${at} SPECIAL` });
      taken.push(1000 * (await seconds(() => Promise.all([command(), until(() => arrived === 3 * at, 2)]))));
    }
    for (const name of Object.keys(urls)) await this.client.call(removeDestination, { name });
    return taken;
  }

  /** The log is filled while the service is stopped, so that each has the machine to itself. */
  async apart(count: number, make: () => SentEvent): Promise<{ appended: number; judged: number }> {
    await this.operate('P C2POLICE');
    const appended = count / (await this.append(count, make));
    return {
      appended,
      judged: count / (await seconds(() => this.operate('S C2POLICE').then(() => this.caughtUp()))),
    };
  }

  async together(count: number): Promise<{ appended: number; lag: number }> {
    return {
      appended: count / (await this.append(count, ordinary)),
      lag: await seconds(() => this.caughtUp()),
    };
  }

  /** Records a second, for the whole stream as LEEF over TCP. */
  async feed(): Promise<number> {
    const url = `tcp://${await this.listen(createServer((socket) => socket.resume()))}`;
    let sent = 0;
    const taken = await seconds(async () => {
      await this.client.call(setFeed, { name: 'siem', url, format: 'leef', sources: ['events'] });
      await until(async () => {
        const { position = 0, behind } = (await this.client.call(listFeeds, {})).feeds[0]?.positions[0] ?? {};
        sent = position;
        return behind === 0;
      });
    });
    await this.client.call(removeFeed, { name: 'siem' });
    return sent / taken;
  }

  private async listen(server: Server): Promise<string> {
    this.servers.push(server);
    await once(server.listen(0, HOST), 'listening');
    return `${HOST}:${(server.address() as AddressInfo).port}`;
  }

  private operate(command: string): Promise<unknown> {
    return this.client.call(operateAlerting, { command });
  }

  private append(count: number, make: () => SentEvent): Promise<number> {
    const batches = Array.from({ length: count / MAX_APPEND }, () =>
      Array.from({ length: MAX_APPEND }, make),
    );
    const send = async (): Promise<void> => {
      for (let records = batches.pop(); records; records = batches.pop())
        await this.client.call(appendEvents, { records });
    };
    return seconds(() => Promise.all(Array.from({ length: SENDERS }, send)));
  }

  private caughtUp(): Promise<void> {
    return until(async () => (await this.client.call(alertingState, {})).positions[0]?.behind === 0);
  }
}

async function main(count: number): Promise<void> {
  const system = await BenchSystem.start([], { PACWORKS_WEBHOOK_HOSTS: HOST });
  const bench = new Bench(system.client);
  const show = (name: string, value: number): void =>
    console.log(name.padEnd(56) + value.toLocaleString('en', { maximumSignificantDigits: 3 }).padStart(10));
  try {
    await bench.arm();
    const latencies = await bench.latencies();
    show('ms from ALTUSER to syslog, mail and webhook, median', median(latencies));
    show('ms, the longest', Math.max(...latencies));
    const rounds = [];
    for (let round = 0; round < ROUNDS; round += 1) rounds.push(await bench.apart(count, ordinary));
    const [best, judged] = [
      Math.max(...rounds.map((each) => each.appended)),
      median(rounds.map((each) => each.judged)),
    ];
    show('appends a second, the best round', best);
    show('records judged a second, the median round', judged);
    show('judged over appended', judged / best);
    const together = await bench.together(count);
    show('appends a second while they are judged', together.appended);
    show('seconds from the last append until it is judged', together.lag);
    show('records fed a second, over the best appends', (await bench.feed()) / best);
    show(
      'judged over appended when every record raises an alert',
      (await bench.apart(STORM, storm)).judged / best,
    );
    show('load average', loadavg()[0] ?? 0);
  } finally {
    await system.stop();
    for (const server of bench.servers) server.close();
  }
}

const RECORDS = Number(process.argv[2] ?? 100_000);
if (!(RECORDS > 0) || RECORDS % MAX_APPEND !== 0) throw new Error(`Give a multiple of ${MAX_APPEND}`);
void main(RECORDS);
