import {
  applySource,
  checkAccess,
  createLibrary,
  runCommands,
  setDestination,
  startGeneration,
} from '#contracts';
import { eventually, pacworks, ROOT, TestSystem } from '#testing';
import { load } from 'js-yaml';
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { Collector, type Point } from '../collector';
import { CARDS, start, stopAll, text, watch } from './support';

const GRAFANA = join(ROOT, 'deploy/grafana');

let system: TestSystem;
let collector: Collector;

beforeAll(async () => {
  collector = await Collector.start();
  system = await TestSystem.start({
    env: { ...collector.env, OTEL_METRIC_EXPORT_INTERVAL: '1000', PACWORKS_WEBHOOK_HOSTS: '127.0.0.1' },
  });
});
afterEach(stopAll);
afterAll(async () => {
  await system?.stop();
  await collector?.stop();
});

const total = (name: string, attributes: object = {}, service?: string) =>
  [...collector.series.values()]
    .filter((point) => point.name === name && (service ?? point.service) === point.service)
    .filter((point) => Object.entries(attributes).every(([key, value]) => point.attributes[key] === value))
    .reduce((sum, { value }) => (sum ?? 0) + value, undefined);

it('gives one connected trace from an HTTP call to the alert, which the example receiver prints once', async () => {
  const secret = `whsec_${randomBytes(32).toString('base64')}`;
  const receiver = start(process.execPath, ['examples/webhook/receiver.mjs', '0'], {
    env: { WEBHOOK_SECRET: secret },
  });
  const url = await eventually(() => /http:\S+/.exec(receiver.printed)[0]);
  await system.admin.call(setDestination, { name: 'desk', url, secret, alerts: ['1105'] });
  const [traceId, caller] = [randomBytes(16).toString('hex'), randomBytes(8).toString('hex')];
  await system.admin.call(
    runCommands,
    { deck: 'ADDUSER EVE SPECIAL' },
    { traceparent: `00-${traceId}-${caller}-01` },
  );

  await eventually(() =>
    expect(receiver.printed).toContain('1105 "System authority SPECIAL granted to EVE by ADMIN"'),
  );
  await eventually(() => {
    const spans = collector.spans.filter((span) => span.traceId === traceId);
    const orphans = spans.filter(({ parentSpanId }) => !spans.some(({ spanId }) => spanId === parentSpanId));
    expect(orphans).toMatchObject([{ name: 'POST /v1/security/commands', parentSpanId: caller }]);
    expect(spans.map(({ service, name }) => `${service}: ${name}`)).toEqual(
      expect.arrayContaining([
        'security: serve security.run-commands',
        'security: INSERT',
        'log-stream: consume pacworks.audit.v1.security.record.written',
        'alert: raise alert 1105',
        'alert: deliver webhook',
      ]),
    );
  });

  // Signed by the standard's own library.
  const post = async (id: string, words: string, { time = new Date(), sent = words } = {}) => {
    const body = (text: string) =>
      JSON.stringify({ type: 'alert.raised', data: { alerts: [{ id: '1', text }] } });
    const headers = {
      'webhook-id': id,
      'webhook-timestamp': String(Math.floor(time.getTime() / 1000)),
      'webhook-signature': new Webhook(secret).sign(id, time, body(words)),
    };
    return (await fetch(url, { method: 'POST', headers, body: body(sent) })).status;
  };
  expect([await post('a', 'twice'), await post('a', 'twice')]).toEqual([204, 204]);
  expect(await post('b', 'true', { sent: 'altered' })).toBe(401);
  expect(await post('c', 'stale', { time: new Date(Date.now() - 600_000) })).toBe(401);
  expect((await fetch(url, { method: 'POST', body: '{}' })).status).toBe(401);
  await post('d', 'last');
  await eventually(() =>
    expect(receiver.printed.match(/twice|altered|stale|last/g)).toEqual(['twice', 'last']),
  );
});

it('counts what really happened', async () => {
  const check = (resource: string) => ({ user: 'ADMIN', class: 'FACILITY', resource, access: 'READ' });
  await system.racf('SETROPTS CLASSACT(FACILITY)\nRDEFINE FACILITY OPEN UACC(READ)\nRDEFINE FACILITY SHUT');
  await system.admin.call(checkAccess, {
    checks: ['OPEN', 'OPEN', 'OPEN', 'SHUT', 'SHUT', 'OTHER'].map(check),
  });
  await system.admin.call(applySource, {
    library: 'DEV',
    files: [{ name: 'cards.yaml', text: text(CARDS) }],
  });
  await system.admin.waitForJob(await system.admin.call(startGeneration, { library: 'DEV' }));
  await expect(system.admin.call(createLibrary, { library: 'DEV' })).rejects.toMatchObject({
    code: 'conflict',
  });
  await fetch(`${system.url}/v1/libraries/SECRETWORD/source`);
  await fetch(`${system.url}/SECRETWORD`);
  await watch(system.admin);
  const [{ count }] = await system.sql<{ count: number }>('SELECT count(*)::int FROM generation.artefacts');

  await eventually(() =>
    expect({
      checks: ['allowed', 'denied', 'undecided'].map((outcome) =>
        total('pacworks.decisions', { kind: 'check', outcome }),
      ),
      jobs: ['succeeded', 'failed'].map((state) => total('pacworks.generation.jobs', { state })),
      artefacts: total('pacworks.generation.artefacts'),
      conflicts: total(
        'pacworks.request.duration',
        { subject: createLibrary.subject, code: 'conflict' },
        'repository',
      ),
      strangers: total('http.server.request.duration', {
        'http.route': '/v1/libraries/{library}/source',
        'http.response.status_code': 401,
      }),
      feeds: total('pacworks.feed.open'),
    }).toEqual({ checks: [3, 2, 1], jobs: [1, 0], artefacts: count, conflicts: 1, strangers: 1, feeds: 1 }),
  );
  expect(collector.received).not.toContain('SECRETWORD');
  // An open feed keeps asking whether its token is good.
  await eventually(() =>
    expect(
      total('pacworks.request.duration', { subject: 'pacworks.rpc.v1.security.own-level' }),
    ).toBeGreaterThan(2),
  );
  const traced = new Set(
    collector.spans.filter(({ name }) => /^(GET|POST|PUT) /.test(name)).map(({ traceId }) => traceId),
  );
  expect(
    collector.spans.filter(({ name, traceId }) => name.endsWith('own-level') && !traced.has(traceId)),
  ).toEqual([]);
});

it("shows a consumer's lag and an outbox's, while they last", async () => {
  const stall = (table: string) =>
    system.sql(`CREATE OR REPLACE FUNCTION public.down() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN RAISE EXCEPTION 'down' USING ERRCODE = '57P03'; END $$;
      CREATE TRIGGER down BEFORE UPDATE ON ${table} FOR EACH ROW EXECUTE FUNCTION public.down()`);
  const figures = () => [
    total('pacworks.outbox.waiting', { channel: 'event' }, 'repository'),
    total('pacworks.consumer.lag', { producer: 'repository' }, 'change-control'),
  ];
  await eventually(() => expect(figures()).toEqual([0, 0]));
  await stall('repository.outbox_channels');
  await stall('change_control.consumer_positions');
  for (const library of ['L1', 'L2']) await system.admin.call(createLibrary, { library });
  await eventually(() => expect(figures()).toEqual([2, 0]));
  await system.sql('DROP TRIGGER down ON repository.outbox_channels');
  await eventually(() => expect(figures()).toEqual([0, 2]));
  await system.sql('DROP FUNCTION public.down CASCADE');
  await eventually(() => expect(figures()).toEqual([0, 0]));
});

/** The names that OpenTelemetry's rules for Prometheus give a series. */
function inPrometheus({ name, unit, kind }: Point): string[] {
  const base = name.replaceAll('.', '_') + (unit === 's' ? '_seconds' : '');
  return { gauge: [''], sum: ['_total'], histogram: ['_bucket', '_sum', '_count'] }[kind].map(
    (end) => base + end,
  );
}

it('receives every metric that the dashboards name, with the labels that they use', async () => {
  const { datasources } = load(text(GRAFANA, 'provisioning/datasources/prometheus.yaml')) as {
    datasources: { uid: string }[];
  };
  const panels = readdirSync(join(GRAFANA, 'dashboards')).flatMap(
    (file) => JSON.parse(text(GRAFANA, 'dashboards', file)).panels,
  );
  expect([...new Set(panels.map(({ datasource }) => datasource.uid))]).toEqual([datasources[0].uid]);
  const WORDS = ['sum', 'max', 'by', 'or', 'rate', 'topk', 'histogram_quantile', 'le', 'job'];
  const missing = () =>
    panels
      .flatMap(({ targets }) => targets)
      .flatMap(({ expr, legendFormat }) => {
        const bare =
          expr.replace(/"[^"]*"|\[[^\]]*\]/g, '') + (legendFormat.match(/{{\w+}}/g) ?? []).join('');
        const words: string[] = bare.match(/[a-z]\w*/g).filter((word: string) => !WORDS.includes(word));
        const points = [...collector.series.values()].filter((point) =>
          inPrometheus(point).some((name) => words.includes(name)),
        );
        const known = points.flatMap((point) => [
          ...inPrometheus(point),
          ...Object.keys(point.attributes).map((key) => key.replaceAll('.', '_')),
        ]);
        return words.length === 0 ? [expr] : words.filter((word) => !known.includes(word));
      });
  expect(panels.length).toBeGreaterThan(10);
  await eventually(() => expect(missing()).toEqual([]));
});

it('refuses to start on a wrong export interval', async () => {
  const env = {
    ...collector.env,
    NATS_URL: `nats://${system.natsOptions('gateway').servers}`,
    OTEL_METRIC_EXPORT_INTERVAL: '5s',
  };
  expect(await pacworks(['serve', 'gateway'], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('OTEL_METRIC_EXPORT_INTERVAL must be milliseconds'),
  });
});
