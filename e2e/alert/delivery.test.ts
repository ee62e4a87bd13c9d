import { Client } from '#client';
import {
  acknowledgeAlerts,
  alertRaised,
  appendEvents,
  createSilence,
  expireSilence,
  listDestinations,
  listSilences,
  removeDestination,
  retryDestination,
  runCommands,
  sendOverview,
  setDestination,
  setMailList,
  showAlert,
  testDestination,
  type DestinationRequest,
} from '#contracts';
import { eventually, TestSystem } from '#testing';
import { Webhook } from 'standardwebhooks';
import { ALLOW_APPENDS, commandsOf, saved, sent } from '../audit/support';
import { Collector } from '../collector';
import {
  certificate,
  datagramListener,
  deafListener,
  HOST,
  mailServer,
  stopReceivers,
  syslogListener,
  webhookReceiver,
} from './receivers';
import { alertsOf, destinationNamed, grants, judged, users } from './support';

let system: TestSystem;
let collector: Collector;
const { run, must } = commandsOf(() => system);
const MAIL = { from: 'pacworks@example.org', to: ['soc@example.org'] };
const define = (destination: DestinationRequest) => system.admin.call(setDestination, destination);
const stateOf = (name: string, state: object) =>
  eventually(async () => expect(await destinationNamed(system, name)).toMatchObject(state));
const targets = (lines: string[]) => lines.map((line) => /granted to (\w+)/.exec(line)?.[1]);

beforeAll(async () => {
  collector = await Collector.start();
  system = await TestSystem.start({ env: { ...collector.env, PACWORKS_WEBHOOK_HOSTS: HOST } });
  await system.racf(ALLOW_APPENDS);
});

afterEach(async () => {
  for (const { name } of (await system.admin.call(listDestinations, {})).destinations)
    await system.admin.call(removeDestination, { name });
  await stopReceivers();
});

afterAll(async () => {
  await system?.stop();
  await collector?.stop();
});

it('takes ALTUSER X SPECIAL to the list, syslog, mail and a webhook, in one tree of spans, past a receiver that is deaf', async () => {
  const [syslog, mail, hook, deaf] = await Promise.all([
    syslogListener(),
    mailServer(),
    webhookReceiver(),
    deafListener(),
  ]);
  await define({ name: 'a-deaf', url: `http://${deaf.place}` });
  await must(`alert destination set syslog ${syslog.url}`);
  await define({ name: 'mail', url: mail.url, ...MAIL });
  const { secret } = await define({ name: 'hook', url: hook.url });
  await system.racf('ADDUSER X');
  const traceId = 'a1'.repeat(16);
  await system.admin.call(
    runCommands,
    { deck: 'ALTUSER X SPECIAL' },
    { traceparent: `00-${traceId}-${'b2'.repeat(8)}-01` },
  );

  const text = 'System authority SPECIAL granted to X by ADMIN';
  await eventually(() =>
    expect([syslog.lines, mail.mails, hook.posts].map(({ length }) => length)).toEqual([1, 1, 1]),
  );
  expect(await destinationNamed(system, 'a-deaf')).toMatchObject({ state: 'ok', pending: 1 });
  expect(deaf.sockets.size).toBe(1);
  const [alert, ...others] = JSON.parse(await must('alert list --json'));
  expect([alert, others]).toMatchObject([{ id: '1105', text, traceId, state: 'open' }, []]);
  expect(syslog.lines[0]).toMatch(
    new RegExp(
      `^<116>1 \\S+ SYS1 C2POLICE - C2P1105 \\[C2P1105@32473 whoUSERID="ADMIN" .*\\] C2P1105I ${text}$`,
    ),
  );
  expect(mail.mails[0]).toMatchObject({
    subject: `Alert: ${text}`,
    recipients: MAIL.to,
    messageId: `<msg_${alert.identity}@example.org>`,
  });
  expect(mail.mails[0].text).toMatch(/Alert id: +1105\n.*Time: .*User: +ADMIN\n.*Job: .*System: +SYS1\n/s);
  const [{ body, headers }] = hook.posts;
  const verify = (payload: string) => new Webhook(secret).verify(payload, headers as Record<string, string>);
  expect(verify(body)).toMatchObject({
    type: 'alert.raised',
    data: { alerts: [{ number: alert.number, text }] },
  });
  expect(() => verify(body.replace('to X', 'to Y'))).toThrow();

  await eventually(() => {
    const spans = collector.spans.filter((span) => span.traceId === traceId);
    const ancestry = (id: string): string[] => {
      const span = spans.find(({ spanId }) => spanId === id);
      return span ? [...ancestry(span.parentSpanId), span.name] : [id];
    };
    const raising = [
      'b2'.repeat(8),
      'POST /v1/security/commands',
      'call security.run-commands',
      'serve security.run-commands',
      'raise alert 1105',
    ];
    for (const kind of ['syslog', 'mail', 'webhook'])
      expect(ancestry(spans.find(({ name }) => name === `deliver ${kind}`)?.spanId)).toEqual([
        ...raising,
        `deliver ${kind}`,
      ]);
    expect(
      ancestry(spans.find(({ statement }) => statement?.startsWith('INSERT INTO alerts'))?.spanId),
    ).toEqual([...raising, 'INSERT']);
    expect(ancestry(String(headers.traceparent).split('-')[2])).toEqual([...raising, 'deliver webhook']);
  });
  expect(collector.spans.filter(({ name }) => /log-stream\.(heads|follow)/.test(name))).toEqual([]);
  const events = await system.sql<{ data: object; traceparent: string }>(
    'SELECT data, traceparent FROM alert.outbox WHERE subject = $1',
    [alertRaised.subject],
  );
  expect(events).toMatchObject([
    { data: { id: '1105', text }, traceparent: expect.stringContaining(traceId) },
  ]);
  const kept = await system.sql('SELECT data FROM alert.outbox');
  expect(
    JSON.stringify([
      kept,
      await must('alert config export'),
      await system.admin.call(listDestinations, {}),
      collector.received,
    ]),
  ).not.toContain(secret);
});

it('sends over UDP, TLS, STARTTLS and SNMP, and trusts only the authority that it was given', async () => {
  const tls = await certificate();
  const [udp, traps, secure, mail] = await Promise.all([
    datagramListener(),
    datagramListener(),
    syslogListener(tls),
    mailServer(tls),
  ]);
  await define({ name: 'udp', url: `udp://${udp.place}`, format: 'rfc3164' });
  await define({ name: 'snmp', url: `snmp://${traps.place}`, secret: 'our-community' });
  await define({ name: 'tls', url: secure.url, format: 'cef', ca: tls.cert });
  await define({ name: 'stranger', url: secure.url, format: 'leef' });
  await must(
    `alert destination set mail ${mail.url} --from ${MAIL.from} --to ${MAIL.to} --brief --login me --secret --ca ${saved(tls.cert)}`,
    'mail-secret\n',
  );
  await system.racf(grants(['TLS']));
  await stateOf('stranger', { pending: 1, error: expect.stringContaining('self-signed') });
  for (const name of ['udp', 'snmp', 'tls', 'mail'])
    await stateOf(name, { state: 'ok', pending: 0, lastDelivered: expect.any(String) });
  const text = 'System authority SPECIAL granted to TLS by ADMIN';
  expect(udp.datagrams.map(String)).toEqual([expect.stringContaining(` SYS1 C2POLICE: C2P1105I ${text}`)]);
  expect(traps.datagrams.map(String)).toEqual([
    expect.stringMatching(new RegExp(`our-community.*${text}`, 's')),
  ]);
  expect(secure.lines).toEqual([expect.stringMatching(new RegExp(`CEF:0\\|.* msg=${text}$`))]);
  expect(mail.mails.map((each) => each.text)).toEqual([`C2P1105I ${text}\n`]);
  expect(await system.admin.call(testDestination, { name: 'stranger' })).toMatchObject({ delivered: false });
  expect(await system.admin.call(testDestination, { name: 'tls' })).toEqual({ delivered: true });
});

it('lets no value forge a mail header, a line of the body or the end of the mail', async () => {
  const mail = await mailServer();
  await define({ name: 'mail', url: mail.url, ...MAIL, alerts: ['1201'] });
  const values = [
    'A\r\nBcc: eve@example.org\r\n\r\n.\r\nUser: EVE',
    '=?utf-8?Q?x=0D=0ABcc:_eve?=',
    'Zoë\t"é|=" 東京',
  ];
  const records = values.map((resource, at) =>
    sent(`forge${at}`, { outcome: 'warning', class: 'DATASET', resource }),
  );
  await system.admin.call(appendEvents, { records });
  await eventually(() => expect(mail.mails).toHaveLength(3));
  for (const [at, { subject, headers, recipients, text }] of mail.mails.entries()) {
    // A reader joins a folded header with one blank, however many there were.
    expect(subject.replace(/ +/g, ' ')).toBe(
      `Alert: WARNING mode READ by U1 on data set ${values[at].replace(/\s+/g, ' ')}`,
    );
    expect([...headers.keys()].sort().join()).toBe(
      'auto-submitted,content-transfer-encoding,content-type,date,from,message-id,mime-version,subject,to',
    );
    expect([recipients, text.match(/^User:.*/gm)]).toEqual([MAIL.to, ['User:     U1']]);
  }
});

it('shows a receiver that is down as failed, and gives it everything afterwards, in order', async () => {
  const [syslog, mail, hook] = await Promise.all([syslogListener(), mailServer(), webhookReceiver()]);
  [syslog.down, mail.down, hook.status] = [true, true, 503];
  await define({ name: 'syslog', url: syslog.url });
  await define({ name: 'mail', url: mail.url, ...MAIL });
  await define({ name: 'hook', url: hook.url });
  const ids = users('DOWN', 12);
  await system.racf(grants(ids.slice(0, 6)));
  await stateOf('hook', { state: 'retrying', error: 'The receiver answered 503' });
  await system.racf(grants(ids.slice(6)));
  for (const name of ['syslog', 'mail', 'hook'])
    await stateOf(name, { state: 'failed', pending: 12, failingSince: expect.any(String) });
  expect(await must('alert destination list')).toMatch(/hook .* failed +12 +0 +The receiver answered 503/);

  [syslog.down, mail.down, hook.status] = [false, false, 200];
  for (const name of ['syslog', 'mail', 'hook']) await stateOf(name, { state: 'ok', pending: 0 });
  expect([
    targets(syslog.lines),
    targets(mail.mails.map(({ subject }) => subject)),
    hook.alerts().map(({ target }) => target),
  ]).toEqual([ids, ids, ids]);
  expect(new Set(hook.refused.map(({ headers }) => headers['webhook-id']))).toEqual(
    new Set([hook.posts[0].headers['webhook-id']]),
  );
});

it('sets aside what a receiver refuses for good, until it is told to try again, and follows no redirect', async () => {
  const [hook, moved, elsewhere, mail] = await Promise.all([
    webhookReceiver(),
    webhookReceiver(),
    webhookReceiver(),
    mailServer(),
  ]);
  [hook.status, moved.status, moved.location] = [422, 307, elsewhere.url];
  await define({ name: 'hook', url: hook.url });
  await define({ name: 'moved', url: moved.url });
  await define({ name: 'mail', url: mail.url, ...MAIL, to: ['gone@example.org'] });
  await system.racf(grants(['BAD']));
  await stateOf('hook', { state: 'failed', failed: 1, pending: 0 });
  await stateOf('mail', { state: 'failed', failed: 1, error: expect.stringContaining('No such user') });
  await stateOf('moved', { error: 'The receiver answered 307' });
  hook.status = 200;
  await system.racf(grants(['GOOD']));
  await eventually(() => expect(hook.posts).toHaveLength(1));
  await system.admin.call(retryDestination, { name: 'hook' });
  await stateOf('hook', { state: 'ok', failed: 0, pending: 0 });
  expect([hook.alerts().map(({ target }) => target), elsewhere.posts]).toEqual([['GOOD', 'BAD'], []]);
});

it('groups alerts, repeats them until they are acknowledged, and mutes those that are silenced', async () => {
  const [grouped, nagged] = await Promise.all([webhookReceiver(), webhookReceiver()]);
  await define({
    name: 'grouped',
    url: grouped.url,
    groupBy: ['id'],
    groupWaitSeconds: 2,
    groupIntervalSeconds: 3600,
  });
  await define({
    name: 'nagged',
    url: nagged.url,
    repeatSeconds: 1,
    matchers: [{ name: 'target', operator: '=', value: 'GRP0' }],
  });
  const silence = JSON.parse(
    await must('alert silence add id=1105 target=~QUIET.* --comment planned --duration 1d2h --json'),
  );
  expect(Date.parse(silence.endsAt) - Date.parse(silence.startsAt)).toBe(26 * 3_600_000);
  await system.racf(`${grants(['GRP0', 'QUIET1', 'GRP1'])}\nALTUSER GRP1 NOSPECIAL`);
  await eventually(() => expect(grouped.posts).toHaveLength(2));
  expect(grouped.posts.map(({ body }) => JSON.parse(body).data)).toMatchObject([
    { groupLabels: { id: '1105' }, alerts: [{ target: 'GRP0' }, { target: 'GRP1' }] },
    { groupLabels: { id: '1106' }, alerts: [{ target: 'GRP1' }] },
  ]);
  expect(await alertsOf(system, { state: 'silenced' })).toMatchObject([
    { target: 'QUIET1', silence: silence.number },
  ]);

  await eventually(() =>
    expect(new Set(nagged.posts.map(({ headers }) => headers['webhook-id'])).size).toBeGreaterThan(1),
  );
  const { number } = nagged.alerts()[0];
  await expect(system.admin.call(acknowledgeAlerts, { numbers: [number, 99_999] })).rejects.toMatchObject({
    code: 'not-found',
  });
  await must(`alert ack ${number} --comment seen`);
  expect(await system.admin.call(showAlert, { number })).toMatchObject({
    state: 'acknowledged',
    acknowledged: { user: 'ADMIN', comment: 'seen' },
    deliveries: [
      { destination: 'grouped', state: 'delivered' },
      { destination: 'nagged', state: 'delivered' },
    ],
  });
  expect(await system.sql('SELECT FROM alert.deliveries WHERE repeats')).toEqual([]);

  await system.admin.call(expireSilence, { number: silence.number });
  expect((await system.admin.call(listSilences, {})).silences).toMatchObject([{ state: 'expired' }]);
  // A new group is sent after its wait, by when the busy one would have been too, were it not held for its interval.
  await system.racf(`${grants(['QUIET2'])}\nCONNECT QUIET2 GROUP(SYS1) AUDITOR`);
  await eventually(() => expect(grouped.alerts().at(-1).id).toBe('1107'));
  await stateOf('grouped', { pending: 1 });
  expect(grouped.posts).toHaveLength(3);
});

it('mails each recipient what they are signed up for', async () => {
  const mail = await mailServer();
  await system.admin.call(setMailList, { name: 'duty', addresses: ['ann@example.org', 'bob@example.org'] });
  await define({ name: 'one', url: mail.url, ...MAIL, to: ['list:duty'], alerts: ['1105-1106'] });
  await define({ name: 'two', url: mail.url, ...MAIL, to: ['bob@example.org'], severity: 'critical' });
  expect((await system.admin.call(sendOverview, {})).subscriptions).toEqual([
    { recipient: 'ann@example.org', alerts: ['1105', '1106'], sent: true },
    { recipient: 'bob@example.org', alerts: ['1105', '1106', '1601', '1904'], sent: true },
  ]);
  expect(mail.mails).toMatchObject([
    { recipients: ['ann@example.org'], text: expect.stringContaining('1106  System authority removed') },
    { recipients: ['bob@example.org'], text: expect.stringContaining('1904  Log verification failed') },
  ]);
});

it('takes destinations only from an administrator, webhooks only for listed hosts, and no setting that is wrong', async () => {
  const { url } = await webhookReceiver();
  const auditor = new Client(system.url, await system.user('AUD'));
  await system.racf('ALTUSER AUD AUDITOR');
  await judged(system);
  await eventually(() => auditor.call(listDestinations, {}));
  await expect(auditor.call(setDestination, { name: 'x', url })).rejects.toMatchObject({ code: 'forbidden' });
  await expect(auditor.call(createSilence, { matchers: [], comment: 'x' })).rejects.toMatchObject({
    code: 'forbidden',
  });
  const at = (scheme: string) => url.replace('http', scheme).replace('/hook', '');
  expect(await run(`alert destination set x ${url.replace(HOST, 'localhost')}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('PACWORKS_WEBHOOK_HOSTS'),
  });
  for (const [more, message] of [
    [{ url, secret: 'short' }, /whsec_/],
    [{ url, format: 'cef' }, /only to syslog/],
    [{ url: at('tcp'), groupBy: ['id'] }, /only to mail and webhooks/],
    [{ url: at('tls'), ca: 'x' }, /PEM/],
    [{ url: at('smtp'), ...MAIL, to: ['a@b\r\nBcc: c@d'] }, /not a bare mail address/],
    [{ url: at('smtp'), ...MAIL, to: ['list:none'] }, /no mail list none/],
    [{ url: at('smtp'), ...MAIL, login: 'me', secret: 'x' }, /keep the password secret/],
  ] as const)
    await expect(define({ name: 'x', ...more } as DestinationRequest)).rejects.toMatchObject({
      code: 'invalid-request',
      message: expect.stringMatching(message),
    });
  expect((await system.admin.call(listDestinations, {})).destinations).toEqual([]);
  await expect(
    system.admin.call(createSilence, {
      matchers: [{ name: 'id', operator: '=~', value: '.*' }],
      comment: 'x',
    }),
  ).rejects.toThrow(/empty label/);
  expect((await system.records()).filter(({ action }) => action === 'set-destination')).toContainEqual(
    expect.objectContaining({ user: 'ADMIN', outcome: 'success', resource: 'ALERT.DESTINATIONS' }),
  );
});
