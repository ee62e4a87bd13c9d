import { Client } from '#client';
import {
  ALL_RPCS,
  applySource,
  createLibrary,
  deleteLibrary,
  freezeSession,
  getEntity,
  listKept,
  signOff,
  startGeneration,
  type Rpc,
} from '#contracts';
import { eventually, pacworks, ROOT, succeed, temporaryFolder, TestSystem } from '#testing';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Operator } from '../change-control/support';
import { sampleRequest } from '../security/samples';
import { Described } from './conformance';
import { CARDS, node, run, stopAll, text, watch } from './support';

const TSC = join(ROOT, 'node_modules/typescript/bin/tsc');
const STRICT = [
  '--ignoreConfig',
  '--strict',
  '--target',
  'es2023',
  '--types',
  'node',
  '--typeRoots',
  join(ROOT, 'node_modules/@types'),
];

// Generating and compiling clients takes long on a busy machine.
jest.setTimeout(240_000);

let system: TestSystem;
let http: Described;
let events: Described;
/** The two descriptions as the command prints them, and what `build` makes of the example. */
const folder = temporaryFolder();
const built = join(folder, 'built');

beforeAll(async () => {
  system = await TestSystem.start();
  const served = async (name: string) => {
    writeFileSync(join(folder, `${name}.json`), await succeed(['describe', name]));
    return new Described(await (await fetch(`${system.url}/${name}.json`)).json());
  };
  [http, events] = await Promise.all([served('openapi'), served('asyncapi')]);
  await succeed(['build', CARDS, '--out', built]);
});

afterEach(stopAll);
afterAll(() => system?.stop());

const filesIn = (out: string) =>
  Object.fromEntries(
    readdirSync(out, { recursive: true, encoding: 'utf8' })
      .filter((path) => /\.(cbl|cpy)$/.test(path))
      .map((path) => [path, text(out, path)]),
  );

describe('the descriptions', () => {
  it('are printed, with no system, as they are served', async () => {
    expect(JSON.parse(text(folder, 'openapi.json'))).toEqual(http.document);
    expect(JSON.parse(text(folder, 'asyncapi.json'))).toEqual(events.document);
    expect((await pacworks(['describe', 'wsdl'])).status).toBe(2);
  });

  it('pass the OpenAPI schema and the AsyncAPI parser, which both refuse a broken one', async () => {
    const verdicts = JSON.parse(await node([join(__dirname, 'validate.mjs'), folder]));
    expect(verdicts).toEqual({ openapi: [], asyncapi: [], brokenOpenapi: true, brokenAsyncapi: true });
  });

  it('give each class and each operation a name of its own, and every schema compiles', () => {
    const names = Object.keys(http.document.components['schemas']);
    expect(names.filter((name) => !/^[A-Z][A-Za-z0-9]*$/.test(name))).toEqual([]);
    const ids = Object.values(http.document.paths).flatMap((each) =>
      Object.values(each).map(({ operationId }) => operationId),
    );
    expect(new Set(ids).size).toBe(ids.length);
    for (const name of names)
      expect(http.problems({ $ref: `#/components/schemas/${name}` }, 7)).not.toEqual([]);
  });

  it('hold for the real answer of every operation, and for the events that those cause', async () => {
    const problems: string[] = [];
    const succeeded = new Set<Rpc>();
    const real = globalThis.fetch;
    const held = async (rpc: Rpc, request: object, client = system.admin) => {
      const id = `${rpc.service}-${rpc.verb}`;
      const spy = jest.spyOn(globalThis, 'fetch').mockImplementationOnce(async (url, sent) => {
        const response = await real(url, sent);
        problems.push(...(await http.ofResponse(id, response.clone())));
        const body = http.operation(id).requestBody?.content['application/json'].schema;
        if (response.ok && body) problems.push(...http.problems(body, JSON.parse(sent.body as string)));
        if (response.ok) succeeded.add(rpc);
        return response;
      });
      return client
        .call(rpc, request)
        .catch((error) => error)
        .finally(() => spy.mockRestore());
    };
    // The tests above may have held this process for so long that the gateway has closed its idle connections.
    await eventually(() => real(`${system.url}/healthz`));
    const files = [{ name: 'cards.yaml', text: text(CARDS) }];
    expect(await held(applySource, { library: 'DEV', files })).toMatchObject({ revision: 1 });
    const job = await system.admin.waitForJob(await held(startGeneration, { library: 'DEV' }));
    await held(listKept, { library: 'DEV', full: true });
    await held(freezeSession, {});
    await held(createLibrary, { library: 'SUB', parent: 'DEV' });
    await held(deleteLibrary, { library: 'SUB' });
    await new Operator(system.url, system.token).change();
    await system.racf('ADDUSER OTHER SPECIAL');
    const refusals = [
      await held(getEntity, { library: 'DEV', entity: 'E:AMOUNT' }, new Client(system.url)),
      await held(
        getEntity,
        { library: 'DEV', entity: 'E:AMOUNT' },
        new Client(system.url, await system.user('NONE')),
      ),
      await held(applySource, { library: 'DEV', files: [{ name: 'a.yaml', text: 'elements: 3' }] }),
      await held(applySource, {
        library: 'DEV',
        baseRevision: 0,
        files: [{ name: 'a.yaml', text: 'elements: { AMOUNT: { format: X } }' }],
      }),
    ];
    expect(refusals).toMatchObject(
      ['unauthenticated', 'forbidden', 'invalid-source', 'changed-since'].map((code) => ({ code })),
    );

    const known = {
      id: job.id,
      user: 'OTHER',
      realm: 'local',
      class: 'FACILITY',
      deck: ` *${' '.repeat(16)}DEV`,
    };
    const offered = ALL_RPCS.filter((rpc) => rpc.http && rpc !== signOff);
    for (const method of ['GET', 'POST', 'PUT', 'DELETE'])
      for (const rpc of offered.filter(({ http }) => http.method === method))
        await held(rpc, sampleRequest(rpc, known));
    for (const [id, path] of Object.entries({ alive: 'healthz', ready: 'readyz', asyncapi: 'asyncapi.json' }))
      problems.push(...(await http.ofResponse(`system-${id}`, await fetch(`${system.url}/${path}`))));
    problems.push(...(await http.ofResponse('events-follow', await fetch(`${system.url}/v1/events`))));
    expect(problems).toEqual([]);
    expect(succeeded.size).toBeGreaterThan(offered.length / 2);

    const feed = await watch(system.admin, { after: '0' });
    await eventually(() =>
      expect([...new Set(feed.entries.map(({ event }) => event.source))]).toEqual(
        expect.arrayContaining(
          ['repository', 'generation', 'change-control', 'alert'].map((each) => `/pacworks/${each}`),
        ),
      ),
    );
    const inFeed = http.operation('events-follow').responses[200].content['text/event-stream'].schema;
    const all = feed.entries.map(({ event }) => event);
    expect(all.flatMap((event) => [...events.ofEvent(event), ...http.problems(inFeed, event)])).toEqual([]);
    expect(events.ofEvent({ ...all[0], data: { ...all[0].data, more: 1 } } as never)).toHaveLength(1);
  });
});

describe('another project stores definitions and gets their COBOL', () => {
  const env = async (library: string) => {
    await system.admin.call(createLibrary, { library });
    return system.env(await system.user(`CI${library}`, { [library]: 2 }));
  };
  const project = (program: string) => {
    const made = temporaryFolder();
    cpSync(join(__dirname, 'programs', `${program}.txt`), join(made, program));
    return made;
  };

  it('with a client that openapi-ts generates from the description', async () => {
    const cwd = project('generated.ts');
    const generator = join(ROOT, 'node_modules/.bin/openapi-ts');
    await node([generator, '-i', join(folder, 'openapi.json'), '-o', join(cwd, 'api'), '--no-log-file'], {
      cwd,
    });
    await node([TSC, ...STRICT, '--module', 'node20', '--skipLibCheck', 'generated.ts'], { cwd });
    const printed = await node(['generated.js', 'GEN', CARDS], { cwd, env: await env('GEN') });
    expect(JSON.parse(printed)).toEqual({ files: filesIn(built), refusal: 'forbidden' });
  });

  it('with the typed client, as a package with its types', async () => {
    const cwd = project('typed.mts');
    await node(['scripts/build-client.mjs', join(cwd, 'node_modules/pacworks-client')]);
    await node([TSC, ...STRICT, '--module', 'node20', '--skipLibCheck', 'typed.mts'], { cwd });
    const printed = await node(['typed.mjs', 'TYP', CARDS], { cwd, env: await env('TYP') });
    const files = filesIn(built);
    expect(JSON.parse(printed)).toEqual({
      files,
      announced: Object.keys(files).length,
      refusal: 'forbidden',
    });
  });

  it('with the example script, which needs only curl', async () => {
    const out = temporaryFolder();
    const options = { env: await env('CRL') };
    const script = (source: string, into = out) =>
      run('sh', ['examples/ci/generate.sh', 'CRL', source, into], options);
    const awkward = join(out, 'my "cards".yaml');
    const source = text(CARDS).replace('name: Amount', () => String.raw`name: 'é "state":"failed" \n\c 50%'`);
    expect(source).not.toBe(text(CARDS));
    writeFileSync(awkward, `#\ta tab\n${source}`.trimEnd().replaceAll('\n', '\r\n'));
    expect(await script(awkward)).toMatchObject({ status: 0 });
    const wanted = temporaryFolder();
    await succeed(['build', awkward, '--out', wanted]);
    expect(filesIn(out)).toEqual(filesIn(wanted));
    const { lines } = await system.admin.call(getEntity, { library: 'CRL', entity: 'E:AMOUNT' });
    expect(lines[0].content).toMatchObject({ name: String.raw`é "state":"failed" \n\c 50%` });

    writeFileSync(awkward, 'elements:\n  AMOUNT: { formt: X }\n');
    const none = temporaryFolder();
    expect(await script(awkward, none)).toEqual({ status: 1, printed: expect.stringMatching(/"line":2/) });
    expect(readdirSync(none)).toEqual([]);
  });
});
