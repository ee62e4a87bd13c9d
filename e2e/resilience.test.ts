import { applySource, listEntities, MAX_UPLOAD_BYTES, readConversation } from '#contracts';
import { eventually, type TestSystem } from '#testing';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { Client as Postgres } from 'pg';
import { DATA, Library, SOURCES, startSystem } from './dialog/support';

const MAX_REQUESTS = 20;
const element = (code: string) => ({
  library: 'DEV',
  files: [{ name: 'a.yaml', text: `elements: { ${code}: { format: X } }` }],
});

let system: TestSystem;

beforeAll(async () => {
  system = await startSystem({
    PACWORKS_MAX_REQUESTS: String(MAX_REQUESTS),
    NODE_OPTIONS: '--max-old-space-size=512',
  });
});

afterAll(() => system?.stop());

/** Keeps every write waiting in the repository, until the function that it gives is called. */
async function holdWrites(): Promise<() => Promise<void>> {
  const holder = new Postgres({ connectionString: system.databaseUrl('postgres') });
  await holder.connect();
  await holder.query('BEGIN; LOCK repository.outbox IN SHARE MODE');
  return () => holder.end();
}

async function stored(code: string): Promise<string[]> {
  return (await system.admin.call(listEntities, { library: 'DEV', code })).entities.map((each) => each.code);
}

test('past its bound the gateway answers 503 at once, stores nothing of those, and serves again afterwards', async () => {
  const release = await holdWrites();
  const refused: string[] = [];
  const codes = Array.from({ length: 300 }, (_, at) => `OV${at}`);
  const outcomes = codes.map((code) =>
    system.admin.call(applySource, element(code)).then(
      () => [code],
      (error) => (error.details.overloaded && refused.push(error.code), []),
    ),
  );
  await eventually(() => expect(refused).toEqual(Array(codes.length - MAX_REQUESTS).fill('unavailable')));
  expect((await fetch(`${system.url}/healthz`)).status).toBe(200);
  await release();
  const accepted = (await Promise.all(outcomes)).flat();
  expect(accepted.length).toBeGreaterThan(0);
  expect((await stored('OV*')).sort()).toEqual(accepted.sort());
});

test('uploads take room by their stated size, and give it back when their senders go away', async () => {
  const begin = (bytes: number) => {
    const headers = {
      authorization: `Bearer ${system.token}`,
      'content-type': 'application/json',
      'content-length': bytes,
    };
    const upload = request(`${system.url}/v1/libraries/DEV/source`, { method: 'POST', headers });
    upload.on('error', () => undefined).write('{');
    return upload;
  };
  const uploads = [1, 2, 3].map(() => begin(MAX_UPLOAD_BYTES));
  const [response] = await Promise.any(uploads.map((upload) => once(upload, 'response')));
  expect([response.statusCode, response.headers['retry-after']]).toEqual([503, '1']);
  const huge = begin(MAX_UPLOAD_BYTES + 1);
  expect((await once(huge, 'response'))[0].statusCode).toBe(413);
  await system.admin.call(applySource, element('SMALL'));
  for (const upload of [...uploads, huge]) upload.destroy();
  const large = {
    library: 'DEV',
    files: [{ name: 'a.yaml', text: `# ${'x'.repeat(2 ** 21)}\nelements: { LARGE: { format: X } }` }],
  };
  await eventually(() => system.admin.call(applySource, large));
});

test('a long request whose replica is killed is answered, long before its timeout', async () => {
  const replica = await system.replica('repository');
  const release = await holdWrites();
  const answered: string[] = [];
  // NATS picks a replica at random, so 18 requests all but surely reach both.
  const outcomes = Array.from({ length: 18 }, (_, at) =>
    system.admin.call(applySource, element(`KI${at}`)).catch((error) => answered.push(error.message)),
  );
  const waiting =
    "SELECT FROM pg_stat_activity WHERE application_name = 'pacworks-repository' AND wait_event_type = 'Lock'";
  await eventually(async () => expect((await system.sql(waiting)).length).toBeGreaterThan(10));
  replica.child.kill('SIGKILL');
  try {
    await eventually(() => expect(answered).toContain('The repository service did not answer.'), 60_000);
  } finally {
    await release();
    await Promise.all(outcomes);
  }
  expect((await stored('KI*')).length).toBeLessThan(outcomes.length);
});

test('a conversation goes on whichever replica of dialog gets its turns', async () => {
  const dev = new Library(system.admin);
  await dev.deploy('DO', SOURCES);
  await dev.load(DATA);
  const terminal = await dev.order();
  const replica = await system.replica('dialog');
  try {
    for (let turn = 0; turn < 15; turn += 1) {
      const before = terminal.view.turn;
      await terminal.press('00');
      expect(await system.admin.call(readConversation, { id: terminal.view.id })).toMatchObject({
        turn: before + 1,
      });
    }
    const unknown = system.admin.call(readConversation, { id: '00000000-0000-4000-8000-000000000000' });
    await expect(unknown).rejects.toMatchObject({ code: 'not-found' });
  } finally {
    replica.child.kill();
    await replica.finished;
  }
});

test('a request that is on its way when the gateway starts to close is served', async () => {
  const address = { host: '127.0.0.1', port: Number(new URL(system.url).port) };
  const socket = connect(address).setEncoding('utf8');
  const request = `GET /v1/libraries HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${system.token}\r\n`;
  let answers = '';
  socket.on('data', (text) => (answers += text)).write(`${request}\r\n${request}`);
  await eventually(() => expect(answers).toContain('"libraries"'));
  const stopped = system.stop();
  await eventually(async () => {
    const probe = connect(address);
    await expect(once(probe, 'connect').finally(() => probe.destroy())).rejects.toThrow();
  });
  socket.write('\r\n');
  await once(socket, 'close');
  expect(answers.match(/HTTP\/1.1 \d+/g)).toEqual(['HTTP/1.1 200', 'HTTP/1.1 200']);
  expect((await stopped).status).toBe(0);
});
