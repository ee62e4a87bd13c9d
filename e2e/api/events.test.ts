import { Client } from '#client';
import {
  applySource,
  createLibrary,
  createSubscriber,
  freezeSession,
  libraryCreated,
  listSubscribers,
  revokeSubscriber,
  revokeToken,
  setLevel,
  setRegeneration,
  setSiteMember,
  startGeneration,
  type SubscriberCredentials,
} from '#contracts';
import { eventually, pacworks, startCommand, succeed, temporaryFolder, TestSystem } from '#testing';
import { findCompiler } from '#toolchain';
import { connect, nkeyAuthenticator } from '@nats-io/transport-node';
import { EventSource } from 'eventsource';
import { decodeJwt } from 'jose';
import { once } from 'node:events';
import { existsSync, rmSync, statSync } from 'node:fs';
import { createConnection } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { Operator } from '../change-control/support';
import { CARDS, later, start, stopAll, text, watch, WIDER } from './support';

let system: TestSystem;
const library = (code: string, name?: string) => system.admin.call(createLibrary, { library: code, name });
const as = async (user: string, levels?: Record<string, number>) =>
  new Client(system.url, await system.user(user, levels));
const gatewayNats = () => {
  const { servers, user, pass } = system.natsOptions('gateway');
  return `nats://${user}:${pass}@${servers}`;
};

beforeAll(async () => {
  system = await TestSystem.start();
  await system.racf('RDEFINE PACWORKS EVENTS.SUBSCRIBE');
});
afterEach(stopAll);
afterAll(() => system?.stop());

async function replica(port = '0') {
  const { child, finished } = startCommand(['serve', 'gateway'], {
    env: { NATS_URL: gatewayNats(), PACWORKS_PORT: port },
  });
  const stop = () => (child.kill('SIGTERM'), finished);
  later(stop);
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (more) => (log += more));
  return { url: await eventually(() => /"url":"([^"]+)"/.exec(log)[1]), stop };
}

describe('the event feed', () => {
  it('shows each user what that user may read, and records no violation for the rest', async () => {
    const admin = new Operator(system.url, system.token);
    const [own, other] = [
      { site: 'OWN', subCode: '001' },
      { site: 'OTHER', subCode: '001' },
    ];
    const users = {
      admin,
      coder: await as('CODER', { AAA: 1, ZZZ: 1 }),
      barred: await as('BARRED', { general: 1, AAA: 0 }),
      auditor: await as('AUDITOR', { ZZZ: 1 }),
    };
    await system.racf('ALTUSER AUDITOR ROAUDIT');
    const types = ['repository', 'change-control', 'security', 'alert.alert.raised'].map(
      (each) => `pacworks.event.v1.${each}`,
    );
    const [all, coder, barred, auditor] = await Promise.all(
      Object.values(users).map((user) => watch(user, { types })),
    );

    await library('AAA');
    await library('BBB');
    await admin.call(freezeSession, {});
    await admin.call(setSiteMember, { realm: 'local', member: 'SYSPAUDT', text: 'ADMIN' });
    await system.racf('ADDUSER BOSS SPECIAL');
    const [{ code: region }] = await admin.rows('TRE');
    for (const { site, subCode } of [own, other])
      await admin.create('sites', { code: site, subCode, name: site, region, telephone: '555' });
    const client = await watch(await Operator.define(system, 'CLIENT', own), {
      types: [types[1]],
      after: '0',
    });
    await admin.event(other);
    await admin.event(own);
    const change = `change.created ${await admin.change()}`;
    for (const name of [change, 'alert.raised 1105', 'site-member.changed local']) await all.until(name);
    await client.until(change);
    // Every feed has been told of the events above before it is told of these two.
    for (const code of ['YYY', 'ZZZ']) await library(code);
    for (const feed of [coder, barred, auditor]) await feed.until('library.created ZZZ');
    await auditor.until('alert.raised 1105');
    await auditor.until('site-member.changed local');

    expect(coder.names()).toEqual(['library.created AAA', 'library.created ZZZ']);
    expect(barred.names()).toEqual([
      'library.created BBB',
      'session.frozen 0001',
      'library.created YYY',
      'library.created ZZZ',
    ]);
    expect(auditor.names().filter((name) => !/^(alert|site-member)/.test(name))).toEqual([
      'library.created ZZZ',
    ]);
    expect(client.names()).toEqual(['site.created OWN*001', 'event.created 000002', change]);
    expect(all.names()).toEqual(expect.arrayContaining(['site.created OTHER*001', 'event.created 000001']));
    for (const schema of ['security', 'change_control'])
      expect(
        await system.sql(`SELECT data FROM ${schema}.outbox WHERE data->>'outcome' = 'violation'`),
      ).toEqual([]);
  });

  it('shows nobody a type that has no rule', async () => {
    const feed = await watch(system.admin, { types: ['pacworks.event.v1.repository'] });
    await system.sql(
      `INSERT INTO repository.outbox (channel, id, subject, data)
       VALUES ('event', gen_random_uuid(), 'pacworks.event.v1.repository.thing.done', '{"library": "DEV"}')`,
    );
    await library('NEX');
    await feed.until('library.created NEX');
    expect(feed.names()).toEqual(['library.created NEX']);
  });

  it('stops showing a library whose level is lost, and ends when the token or the user is revoked', async () => {
    const [first, second] = [
      await system.user('LEAVER', { general: 1 }),
      await system.user('FIRED', { general: 1 }),
    ];
    const [leaver, fired] = await Promise.all(
      [first, second].map((token) => watch(new Client(system.url, token), { types: [libraryCreated] })),
    );
    await system.admin.call(setLevel, { user: 'LEAVER', library: 'LO1', level: 0 });
    await library('LO1');
    await library('LO2');
    await Promise.all([leaver, fired].map((feed) => feed.until('library.created LO2')));
    expect(leaver.names()).toEqual(['library.created LO2']);

    await system.admin.call(revokeToken, { id: decodeJwt(first).jti });
    await system.racf('ALTUSER FIRED REVOKE');
    await library('LO3');
    for (const feed of [leaver, fired]) {
      await eventually(() => expect(feed.failure).toMatchObject({ code: 'unauthenticated' }));
      expect(feed.names()).not.toContain('library.created LO3');
    }
  });

  it('refuses what is wrong before it opens, and a user who has too many', async () => {
    const refusal = async (options: object, client = system.admin) => (await watch(client, options)).failure;
    expect(await refusal({}, new Client(system.url))).toMatchObject({ code: 'unauthenticated' });
    expect(await refusal({ after: 'yesterday' })).toMatchObject({ code: 'invalid-request' });
    expect(await refusal({ types: ['pacworks.event.v1.repo'] })).toMatchObject({ code: 'invalid-request' });
    expect(await refusal({ types: ['pacworks.audit'] })).toMatchObject({ code: 'invalid-request' });
    expect(await refusal({ after: 'repository:999999' })).toMatchObject({ code: 'expired' });
    const greedy = await as('GREEDY');
    const outcomes = await Promise.all(
      Array.from({ length: 21 }, () => refusal({ types: [libraryCreated] }, greedy)),
    );
    expect(outcomes.filter(Boolean)).toMatchObject([{ code: 'rate-limited' }]);
    await stopAll();
    await eventually(async () => expect(await refusal({}, greedy)).toBeUndefined());
  });

  it('resumes on another gateway, and after its own comes back, for the typed client and for an EventSource', async () => {
    const gateway = await replica();
    const typed = await watch(new Client(gateway.url, system.token), { types: [libraryCreated] });
    const names: string[] = [];
    const source = new EventSource(
      `${gateway.url}/v1/events?types=${libraryCreated.subject}&after=${typed.position}`,
      {
        fetch: (url, init) =>
          fetch(url, { ...init, headers: { ...init.headers, authorization: `Bearer ${system.token}` } }),
      },
    );
    later(() => source.close());
    source.onmessage = ({ data }) => names.push(JSON.parse(data).data.name);
    await library('RE1', 'id: 0');
    await eventually(() => expect([names.length, typed.entries.length]).toEqual([1, 1]));
    // Neither the open feeds nor a connection that asks nothing may keep it from stopping.
    const silent = createConnection(Number(new URL(gateway.url).port), '127.0.0.1').on(
      'error',
      () => undefined,
    );
    later(() => silent.destroy());
    await once(silent, 'connect');
    expect((await gateway.stop()).status).toBe(0);

    await library('RE2', 'é');
    const words = [
      'events',
      '--type',
      libraryCreated.subject,
      '--after',
      typed.entries[0].id,
      '--count',
      '1',
      '--json',
    ];
    expect(JSON.parse(await succeed(words, { env: system.env() })).event.data.library).toBe('RE2');
    await replica(new URL(gateway.url).port);
    await library('RE3', 'last');
    await eventually(() => expect(names).toEqual(['id: 0', 'é', 'last']));
    await typed.until('library.created RE3');
    expect(typed.names()).toEqual(['RE1', 'RE2', 'RE3'].map((code) => `library.created ${code}`));
  });
});

async function subscribe({ url, seed, inboxPrefix }: SubscriberCredentials) {
  const nats = await eventually(() =>
    connect({
      servers: url,
      authenticator: nkeyAuthenticator(Buffer.from(seed)),
      inboxPrefix,
      reconnect: false,
    }),
  );
  later(() => nats.close());
  const heard: string[] = [];
  nats.subscribe(libraryCreated.subject, {
    callback: (error, message) =>
      void (error ?? heard.push(message.json<{ data: { library: string } }>().data.library)),
  });
  await nats.flush();
  return { nats, heard };
}

describe('NATS credentials', () => {
  const entitled = async (user: string) => {
    const client = await as(user);
    await system.racf(`PERMIT EVENTS.SUBSCRIBE CLASS(PACWORKS) ID(${user}) ACCESS(READ)`);
    return client;
  };

  it('need the right, reach the public events and their replay, and nothing else', async () => {
    await expect(
      (await as('PLAIN', { general: 4 })).call(createSubscriber, { name: 'no' }),
    ).rejects.toMatchObject({ code: 'forbidden' });
    const owner = await entitled('OWNER');
    const made = await owner.call(createSubscriber, { name: 'Reader' });
    await expect(owner.call(createSubscriber, { name: 'reader' })).rejects.toMatchObject({
      code: 'conflict',
    });
    const { nats, heard } = await subscribe(made);
    const violations: string[] = [];
    void (async () => {
      for await (const status of nats.status())
        if (status.type === 'error') violations.push(String(status.error));
    })();
    const published = [
      libraryCreated.subject,
      'pacworks.replay.v1.audit.security',
      'pacworks.rpc.v1.security.sign-on',
      '$JS.API.STREAM.LIST',
    ];
    const listened = [
      '>',
      'pacworks.audit.v1.>',
      '_INBOX_subscriber.another.>',
      'pacworks.replay.v1.event.*',
    ];
    for (const subject of published) nats.publish(subject, '{"data":{"library":"BAD"}}');
    for (const subject of listened) nats.subscribe(subject, { callback: () => undefined });
    nats.publish('pacworks.replay.v1.event.repository', '{"after":0}', { reply: libraryCreated.subject });
    await eventually(() =>
      expect(
        [...published, ...listened].filter((each) => !violations.some((said) => said.includes(`"${each}"`))),
      ).toEqual([]),
    );

    await library('SU1');
    await eventually(() => expect(heard).toEqual(['SU1']));
    const replay = async (body: string, service = 'repository') =>
      (await nats.request(`pacworks.replay.v1.event.${service}`, body, { timeout: 30_000 })).json<
        Record<string, never>
      >();
    const { events, end } = await replay('{"after":0}');
    expect(events).toHaveLength(end);
    expect(await replay(`{"after":${end - 1}}`)).toMatchObject({ events: [{ data: { library: 'SU1' } }] });
    for (const body of ['nonsense', '{"after":-1}'])
      expect(await replay(body)).toMatchObject({ code: 'invalid-request' });
    expect(await replay('{"after":0}', 'nobody')).toMatchObject({ code: 'unavailable' });

    const kept = await system.sql(
      'SELECT to_json(s) FROM security.subscribers s UNION ALL SELECT data FROM security.outbox',
    );
    expect(JSON.stringify(kept)).toContain('Issued the NATS credentials reader of OWNER');
    expect(JSON.stringify(kept) + text(system.folder, 'subscribers.conf')).not.toContain(made.seed);
  });

  it('end when they are revoked, when the right is lost, and for good with their user', async () => {
    const users = [
      await entitled('SUBA'),
      await entitled('SUBB'),
      await entitled('SUBC'),
      await entitled('SUBD'),
    ];
    const made = await Promise.all(
      users.map((user, at) => user.call(createSubscriber, { name: `end-${at}` })),
    );
    const [stays, ...ending] = await Promise.all(made.map(subscribe));
    const names = async (client: Client) =>
      (await client.call(listSubscribers, {})).subscribers.map(({ name, active }) => `${name} ${active}`);
    expect(await names(users[0])).toEqual(['end-0 true']);
    await expect(users[0].call(revokeSubscriber, { name: 'end-1' })).rejects.toMatchObject({
      code: 'forbidden',
    });

    await users[1].call(revokeSubscriber, { name: 'end-1' });
    await system.racf('PERMIT EVENTS.SUBSCRIBE CLASS(PACWORKS) ID(SUBC) DELETE\nDELUSER SUBD');
    await entitled('SUBD');
    await eventually(() => expect(ending.map(({ nats }) => nats.isClosed())).toEqual([true, true, true]));
    expect((await names(system.admin)).filter((each) => each.startsWith('end')).sort()).toEqual([
      'end-0 true',
      'end-2 false',
    ]);
    await library('SU2');
    await eventually(() => expect(stays.heard).toEqual(['SU2']));
  });

  it('are also served by a process of its own', async () => {
    const made = await system.admin.call(createSubscriber, { name: 'apart' });
    const relay = start(
      process.execPath,
      ['bin/pacworks.js', 'subscriber', 'serve', '--data', temporaryFolder(), '--port', '0'],
      {
        env: { NATS_URL: gatewayNats() },
      },
    );
    const { heard } = await subscribe({
      ...made,
      url: await eventually(() => /nats:\/\/[\d.:]+/.exec(relay.printed)[0]),
    });
    await library('SU3');
    await eventually(() => expect(heard).toEqual(['SU3']));
    expect(await relay.stop()).toBe(0);
  });

  it('let the example compile each regenerated program, and what it missed while stopped', async () => {
    const out = temporaryFolder();
    const seed = join(out, 'builds.nk');
    const create = ['subscriber', 'create', 'builds', '--out', seed, '--json'];
    const made = JSON.parse(await succeed(create, { env: system.env() }));
    expect([made.seed, statSync(seed).mode & 0o777]).toEqual([undefined, 0o600]);
    expect((await pacworks(create, { env: system.env() })).status).toBe(1);
    const { cobc, environment } = await findCompiler(() => undefined);
    const env = {
      ...{ ...environment, ...system.env(await system.user('BUILDER', { DEV: 1 })) },
      ...{ NATS_URL: made.url, PATH: dirname(cobc) + delimiter + process.env.PATH },
    };
    const example = () =>
      start(process.execPath, ['examples/subscriber/compile.mjs', 'builds', seed, out], { env });
    const apply = async (file: string) =>
      (await system.admin.call(applySource, { library: 'DEV', files: [{ name: file, text: text(file) }] }))
        .revision;
    const compiled = (printed: string) => [...printed.matchAll(/^DEV (\w+) at revision (\d+) compiled$/gm)];

    const first = await apply(CARDS);
    await system.admin.waitForJob(await system.admin.call(startGeneration, { library: 'DEV' }));
    await system.admin.call(setRegeneration, { library: 'DEV', automatic: true });
    const running = example();
    const [, program, revision] = await eventually(() => {
      expect(running.printed).toMatch(/ compiled$/m);
      return compiled(running.printed)[0];
    });
    expect([Number(revision), existsSync(join(out, 'DEV', program))]).toEqual([first, true]);
    const second = await apply(WIDER);
    await eventually(() =>
      expect(compiled(running.printed).map((each) => Number(each[2]))).toEqual([first, second]),
    );
    expect(text(out, 'DEV', `${program}.cbl`)).toContain('S9(9)V99');
    const position = await eventually(async () => {
      const [{ numbered }] = await system.sql<{ numbered: string }>(
        "SELECT numbered FROM generation.outbox_channels WHERE channel = 'event'",
      );
      expect(text(out, 'position')).toBe(numbered);
      return numbered;
    });
    await running.stop();

    const third = await apply(CARDS);
    const again = example();
    await eventually(() => expect(compiled(again.printed).map((each) => Number(each[2]))).toEqual([third]));
    expect(again.printed).toContain(`from event ${Number(position) + 1}`);
  });
});

it("keeps the feed's ids, and the subscribers' address and credentials, through a restart that loses JetStream's files", async () => {
  const made = await system.admin.call(createSubscriber, { name: 'lasting' });
  const { position } = await watch(system.admin);
  await library('JS1');
  await stopAll();
  await system.stop();
  rmSync(join(system.folder, 'nats'), { recursive: true });
  system = await TestSystem.start({ folder: system.folder });
  const { heard } = await subscribe(made);
  await library('JS2');
  const feed = await watch(system.admin, { types: [libraryCreated], after: position });
  await feed.until('library.created JS2');
  expect(feed.names()).toEqual(['library.created JS1', 'library.created JS2']);
  await eventually(() => expect(heard).toContain('JS2'));
}, 240_000);
