import { pacworks, temporaryFolder } from '#testing';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

async function doctor(words, env = {}) {
  const { status, stdout } = await pacworks(['doctor', '--json', ...words], { env });
  const { findings } = JSON.parse(stdout);
  for (const finding of findings.filter((each) => each.status !== 'ok')) expect(finding.remedy).toBeTruthy();
  return { status, lines: findings.map((each) => `${each.status} ${each.check}: ${each.message}`) };
}
const including = (...patterns) =>
  expect.arrayContaining(patterns.map((each) => expect.stringMatching(each)));

test('missing tools are named, and nothing is fetched or made', async () => {
  const empty = temporaryFolder();
  const { lines } = await doctor(['--data', join(empty, 'data')], { PATH: empty, PACWORKS_CACHE: empty });
  expect(lines).toEqual(
    including(/^warning cobc/, /^warning cc/, /^ok postgres/, /^ok data folder.*yet to be/),
  );
  expect(readdirSync(empty)).toEqual([]);
});

test('a damaged data folder: each fault is named, and no secret is shown', async () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'postgres/data'), { recursive: true });
  writeFileSync(join(folder, 'secrets.json'), 'hunter2', { mode: 0o640 });
  const found = await doctor(['--data', folder]);
  expect(found).toEqual({
    status: 1,
    lines: including(/^wrong rights.*secrets.json/, /^wrong passwords.*damaged/, /^wrong log key.*log.key/),
  });
  expect(found.lines.join()).not.toContain('hunter2');
});

test("a service's missing variables are named", async () => {
  const { status, stdout } = await pacworks(['doctor', '--service', 'log-stream']);
  expect(status).toBe(1);
  for (const name of ['NATS_URL', 'DATABASE_URL', 'PACWORKS_LOG_KEY_FILE']) expect(stdout).toContain(name);
});

test('a system in trouble, played by a mock: each trouble is named', async () => {
  const answers = {
    '/readyz': { services: { dialog: { ready: false }, alert: { ready: true, setAside: 2 } } },
    '/v1/operations/services': {
      services: [{ service: 'alert', outbox: [], consumers: [{ consumer: 'rules', lag: 5000 }] }],
    },
    '/v1/alerting/destinations': { destinations: [{ name: 'soc', state: 'failed', error: 'Refused.' }] },
    '/v1/alerting/feeds': { feeds: [{ name: 'siem', state: 'retrying' }] },
  };
  const mock = createServer(({ url, headers }, response) => {
    const known = url === '/readyz' || headers.authorization === 'Bearer good';
    response.writeHead(known ? 200 : 401, { date: new Date(Date.now() + 600_000).toUTCString() });
    response.end(
      JSON.stringify(known ? answers[url] : { code: 'unauthenticated', detail: 'It has expired.' }),
    );
  });
  await once(mock.listen(0, '127.0.0.1'), 'listening');
  const PACWORKS_URL = `http://127.0.0.1:${(mock.address() as AddressInfo).port}`;
  const [good, stale] = await Promise.all(
    ['good', 'stale'].map((PACWORKS_TOKEN) => doctor([], { PACWORKS_URL, PACWORKS_TOKEN })),
  ).finally(() => mock.close());
  expect(good).toEqual({
    status: 1,
    lines: including(
      /^wrong readiness: dialog/,
      /^wrong set aside: alert .* 2 /,
      /^warning clock/,
      /^ok token/,
      /^warning lag: rules of alert is 5000/,
      /^wrong destinations: soc is failed. Refused/,
      /^warning feeds: siem/,
    ),
  });
  expect(stale.lines).toEqual(including(/^wrong token/));
});
