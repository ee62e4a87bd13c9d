import {
  Channel,
  fromHost,
  MiddlewareAdapter,
  parseAddress,
  parseLocations,
  readCodePages,
  socketDriver,
  socketWire,
  toHost,
  Trace,
} from '#middleware';
import { eventually, pacworks, ROOT, startCommand, succeed, temporaryFolder, type Started } from '#testing';
import { findNatsServer } from '#toolchain';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const cwd = temporaryFolder();
const pages = readCodePages();
const stops: (() => unknown)[] = [];
const file = (name: string, text: string, mode?: number) => (
  writeFileSync(join(cwd, name), text, { mode }),
  name
);
const section = (name: string, values: Record<string, unknown>) =>
  `<${name}>\n${Object.entries(values)
    .map(([key, value]) => `${key}=${value}\n`)
    .join('')}`;
const socket = (name: string, port: number, more = {}) =>
  section(name, {
    COMM_TYPE: 'SOCKET',
    MONITOR: 'SHOUT',
    MESSAGE_LENGTH: 100,
    IXO_ADDRESS: `127.0.0.1 ${port}`,
    ...more,
  });

/** Starts one of the programs, and gives the port that it listens on. */
async function serve(words: string[], folder = cwd): Promise<number> {
  const started: Started = startCommand(['middleware', ...words], { cwd: folder });
  stops.push(() => (started.child.kill(), started.finished));
  const [line] = await Promise.race([
    once(started.child.stdout, 'data'),
    started.finished.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  return Number(line.trim().split(' ').at(-1));
}

async function server(handle: (socket: Socket) => unknown): Promise<number> {
  const sockets: Socket[] = [];
  const listening = createServer(
    (each) => (sockets.push(each.on('error', () => undefined)), handle(each)),
  ).listen(0, '127.0.0.1');
  stops.push(() => (sockets.forEach((each) => each.destroy()), listening.close()));
  await once(listening, 'listening');
  return (listening.address() as AddressInfo).port;
}

async function freePort(): Promise<number> {
  const port = await server(() => undefined);
  await stops.pop()!();
  return port;
}

function client(port: number) {
  const adapter = new MiddlewareAdapter({ gateway: { host: '127.0.0.1', port } });
  stops.push(() => adapter.close());
  return async (location: string, text: string | Buffer) =>
    (await adapter.call(location, Buffer.from(text))).toString();
}

const failure = (message: string, reason: string) => ({ message, reason: expect.stringContaining(reason) });

const MODULE = (name: string, code: string) =>
  file(
    `${name}.cbl`,
    [
      'IDENTIFICATION DIVISION.',
      `PROGRAM-ID. ${name}.`,
      'DATA DIVISION.',
      'LINKAGE SECTION.',
      '01 M PIC X(9).',
      'PROCEDURE DIVISION USING M.',
      `    ${code}`,
      '    GOBACK.\n',
    ]
      .map((line) => `       ${line}`)
      .join('\n'),
  );

let listener: number;

beforeAll(async () => {
  const sources = [
    join(ROOT, 'examples/middleware/SHOUT.cbl'),
    MODULE('SPIN', 'PERFORM UNTIL M = SPACE CONTINUE END-PERFORM'),
    MODULE('QUIT', 'STOP RUN'),
    MODULE('SECRET', 'CONTINUE'),
    MODULE('ENV', "ACCEPT M FROM ENVIRONMENT 'SITE'"),
    MODULE('OUTSIDE', 'CONTINUE'),
  ];
  await succeed(['middleware', 'compile', ...sources.slice(0, -1), '--out', 'modules'], { cwd });
  await succeed(['middleware', 'compile', sources.at(-1)!, '--out', '.'], { cwd });
  symlinkSync(join(cwd, 'OUTSIDE.so'), join(cwd, 'modules/OUTSIDE.so'));
  const guard = file('guard.sh', '#!/bin/sh\n[ "$1" != SECRET ]\n', 0o755);
  listener = await serve([
    'listener',
    file('env.txt', 'SITE=NORTH\n'),
    guard,
    '-s',
    '0',
    '--folder',
    'modules',
    '--timeout',
    '5',
  ]);
});

afterAll(async () => {
  for (const stop of stops.reverse()) await stop();
});

describe('the locations file', () => {
  const QUEUES = { IXO_QUEUEMANAGER: 'QM', IXO_REQUESTQUEUE: 'IN', IXO_REPLYQUEUE: 'OUT' };
  const IMS = { IXO_TRANSID: 'T', IXO_ADDRESS: 'host 1', IXO_RACFGROUP: 'G' };
  const TDS = { IXO_TRANSID: 'T', IXO_HOSTNAME: 'BULL', IXO_TDSNAME: 'TDS' };
  const EXCI = { IXO_NETNAME: 'N', IXO_CICSAPPLID: 'A', IXO_TRANSID: 'TRAN' };
  const parse = (COMM_TYPE: string, values: object) =>
    parseLocations(section('HOST', { COMM_TYPE, MONITOR: 'M', MESSAGE_LENGTH: 4000, ...values }), pages);

  it('26: names the location and the parameter that is missing, and has defaults', () => {
    expect(() => parse('TCPIMS', IMS)).toThrow(
      'vaplocat.ini:1: Location HOST: IXO_DATASTORE is required for TCPIMS.',
    );
    expect(
      parse('TCPMVS', { MESSAGE_LENGTH: '', IXO_TRANSID: 'T', IXO_ADDRESS: '0x00020BB87F000001' }).get('HOST')
        ?.timeout,
    ).toBe(30);
  });

  it('27: reads both forms of address', () => {
    expect(['0x00020BB87F000001', '127.0.0.1 3000'].map(parseAddress)).toEqual(
      Array(2).fill({ host: '127.0.0.1', port: 3000 }),
    );
  });

  it.each([
    [
      'MQCICS',
      { ...QUEUES, IXO_TRANSID: 'T', HOST_ENCODING: 297 },
      'HOST_ENCODING is not a parameter of MQCICS',
    ],
    ['TCPTDS', { ...TDS, HOST_ENCODING: 297, IXO_DATACONVERT: 'Y' }, 'converted twice'],
    ['TCPTDS', { ...TDS, MESSAGE_LENGTH: 32001 }, 'from 1 to 32000'],
    ['EXCI', { ...EXCI, IXO_TRANSID: 'FIVES' }, 'at most 4 characters'],
    ['CPIC', { HOST_ENCODING: 999 }, 'must be one of 37, 297'],
  ])('28: rejects %s with %j', (type, values, message) => {
    expect(() => parse(type, values)).toThrow(message);
  });

  it.each<[string, object]>([
    ['TCPIMS', { ...IMS, IXO_DATASTORE: 'D' }],
    ...['MQSERIES', 'MQSERVER'].map((type): [string, object] => [type, QUEUES]),
    ...['MQCICS', 'MQMCICS', 'MQIMS', 'MQMIMS'].map((type): [string, object] => [
      type,
      { ...QUEUES, IXO_TRANSID: 'T' },
    ]),
    ['EXCI', EXCI],
    ['TCPMVS', { IXO_TRANSID: 'T', IXO_ADDRESS: 'host 1' }],
    ['TCPTDS', TDS],
    ['CPIC', {}],
  ])('accepts %s, and refuses a call by name', async (type, values) => {
    const adapter = new MiddlewareAdapter({
      locations: parse(type, values),
      drivers: { SOCKET: socketDriver },
    });
    const trace = join(cwd, `${type}.log`);
    adapter.setTraceLevel(1);
    adapter.setTraceFile(trace);
    await expect(adapter.call('HOST', Buffer.alloc(1))).rejects.toThrow('Open server error');
    expect(readFileSync(trace, 'utf8')).toContain(`The driver for ${type} is missing`);
  });
});

it('refuses a message of over 16 MB before it opens a connection', async () => {
  const adapter = new MiddlewareAdapter({ gateway: { host: '127.0.0.1', port: await freePort() } });
  adapter.setTraceLevel(0);
  await expect(adapter.call('SHOUT', Buffer.alloc(16 * 1024 * 1024 + 1))).rejects.toMatchObject({
    reason: 'A message has at most 16777216 bytes.',
  });
});

it("33: converts code pages as glibc's iconv does", () => {
  const hex = (page: string) => toHost(Buffer.from('Aé1 @'), pages.get(page)!).toString('hex');
  expect([hex('297'), hex('37')]).toEqual(['c1c0f14044', 'c151f1407c']);
  const all = Buffer.from([...Array(256).keys()]);
  for (const page of ['037', '297', '500', '1047', '1147']) {
    const [table, text] = [
      pages.get(String(Number(page)))!,
      execFileSync('iconv', ['-f', `IBM${page}`, '-t', 'UTF-8'], { input: all }),
    ];
    expect([fromHost(all, table), toHost(text, table)]).toEqual([text, all]);
  }
  expect(() => toHost(Buffer.from('a€'), pages.get('297')!)).toThrow('Character 2');
  expect(
    readCodePages(
      `<own>\n${[...all]
        .reverse()
        .map((byte) => byte.toString(16).padStart(2, '0'))
        .join(' ')}`,
    ).get('OWN')?.[0],
  ).toBe('\xff');
});

describe('the gateway', () => {
  it('29: has the defaults of the guide, and traces unless told not to', async () => {
    expect(await succeed(['middleware', 'gateway', '-h'])).toContain('default: 5647');
    const [traced, silent] = [temporaryFolder(), temporaryFolder()];
    for (const folder of [traced, silent])
      copyFileSync(join(ROOT, 'examples/middleware/vaplocat.ini'), join(folder, 'vaplocat.ini'));
    await Promise.all([
      serve(['gateway', '-s', '0'], traced),
      serve(['gateway', '-t', '0', '-pcv', '-s', '0'], silent),
    ]);
    const [name] = readdirSync(join(traced, 'VAPTRACE'));
    expect(name).toMatch(/^VapGateway_\d{6}_\d{6}_\d{3}\.log$/);
    expect(readFileSync(join(traced, 'VAPTRACE', name!), 'utf8')).toMatch(
      /^\[VapGateway \d\d:\d\d:\d\d:\d\d .*version \d[^]*Trace level 1[^]*Client timeout 120[^]*min 0, max unlimited, clean 60[^]*Address 127.0.0.1 [^]*Waiting for client connection]\n$/,
    );
    expect(existsSync(join(silent, 'VAPTRACE'))).toBe(false);
  });

  it('30 and 31: gives the documented errors for a full pool, no listener and no reply, and drops an idle client', async () => {
    const held: (() => void)[] = [];
    let connections = 0;
    const slow = await server(async (each) => {
      connections += 1;
      const channel = new Channel(socketWire(each), new Trace('test'));
      for (let request; (request = await channel.receive().catch(() => undefined));) {
        if (request.payload.toString() === 'hold') await new Promise<void>((release) => held.push(release));
        await channel.send(request);
      }
    });
    const locations = file(
      'pool.ini',
      socket('SLOW', slow) + socket('MUTE', slow, { IXO_TIMEOUT: 1 }) + socket('NONE', await freePort()),
    );
    const port = await serve([
      'gateway',
      '-s',
      '0',
      '-t',
      '0',
      '-l',
      locations,
      '-max',
      '1',
      '-connectionTimeout',
      '1',
      '-clientTimeout',
      '1',
    ]);
    const first = client(port)('SLOW', 'hold');
    await eventually(() => expect(held).toHaveLength(1));
    const start = Date.now();
    await expect(client(port)('SLOW', 'second')).rejects.toMatchObject(
      failure('Open server error', 'stayed in use for 1 second'),
    );
    expect(Date.now() - start).toBeGreaterThan(900);
    held[0]!();
    expect([await first, await client(port)('SLOW', 'third'), connections]).toEqual(['hold', 'third', 1]);

    await expect(client(port)('NONE', 'x')).rejects.toMatchObject(
      failure('Open server error', 'ECONNREFUSED'),
    );
    await expect(client(port)('MUTE', 'hold')).rejects.toMatchObject(
      failure('Call server error', 'within 1 second'),
    );
    await expect(client(port)('OTHER', 'x')).rejects.toMatchObject(
      failure('Open server error', 'no location OTHER'),
    );
    await once(connect(port, '127.0.0.1').resume(), 'close');
  });

  it('32: sends each piece after the acknowledgement of the one before, also behind two relays', async () => {
    // A server written from the documented frame alone.
    const pieces: Buffer[] = [];
    let early = false;
    const frame = (kind: string, last: number) =>
      Buffer.from([0, 0, 0, 12, 1, kind.charCodeAt(0), last, 0, 0, 0, 0, 100]);
    const target = await server((each) => {
      let [bytes, owing] = [Buffer.alloc(0), false];
      each.on('data', async (more) => {
        bytes = Buffer.concat([bytes, more]);
        if (bytes.length < 12 || bytes.length < bytes.readUInt32BE()) return;
        early ||= owing || bytes.length > bytes.readUInt32BE();
        const last = bytes[6] === 1;
        pieces.push(bytes.subarray(12 + bytes[7]!));
        [bytes, owing] = [Buffer.alloc(0), true];
        await sleep(50);
        owing = false;
        each.write(last ? frame('D', 1) : frame('A', 0));
      });
    });
    const gateway = await serve([
      'gateway',
      '-s',
      '0',
      '-t',
      '0',
      '-l',
      file('pieces.ini', socket('RAW', target)),
    ]);
    const relay = await serve([
      'relay',
      '127.0.0.1',
      String(await serve(['relay', '127.0.0.1', String(gateway), '0'])),
      '0',
    ]);
    const message = Buffer.from([...Array(250).keys()]);
    await client(relay)('RAW', message);
    expect([pieces.map(({ length }) => length), Buffer.concat(pieces), early]).toEqual([
      [100, 100, 50],
      message,
      false,
    ]);
  });
});

describe('a COBOL module', () => {
  const TEXT = 'déjà vu @ home, '.repeat(3000);
  const REPLY = `${'DéJà VU @ HOME, '.repeat(3000)}!`;
  const call = (words: string[], env = {}) =>
    pacworks(['middleware', 'call', ...words], { cwd, input: TEXT, env });
  const direct = (name: string, text = 'x') => {
    const channel = connect(listener, '127.0.0.1');
    return new Channel(socketWire(channel), new Trace('test'))
      .call({ name, pieceSize: 100, payload: Buffer.from(text) })
      .finally(() => channel.destroy());
  };

  it('is called through relay, gateway and listener, in pieces and in EBCDIC', async () => {
    const gateway = await serve([
      'gateway',
      '-s',
      '0',
      '-t',
      '0',
      '-l',
      file('main.ini', socket('SHOUT', listener, { HOST_ENCODING: 297, MESSAGE_LENGTH: 1000 })),
    ]);
    const relay = await serve(['relay', '127.0.0.1', String(gateway), '0']);
    expect(await call(['SHOUT', '--gateway', `127.0.0.1:${relay}`])).toEqual({
      status: 0,
      stdout: REPLY,
      stderr: '',
    });
    const lost = await serve(['relay', '127.0.0.1', String(await freePort()), '0']);
    await expect(client(lost)('SHOUT', 'x')).rejects.toMatchObject(
      failure('Open server error', 'ECONNREFUSED'),
    );
  });

  it.each(['../OUTSIDE', 'OUTSIDE', join(cwd, 'OUTSIDE'), 'system', ''])(
    'is not run from outside the folder, as %s',
    async (name) => {
      await expect(direct(name)).rejects.toMatchObject(failure('Open server error', 'has no module'));
    },
  );

  it('has its environment file, can be refused by the security program, and fails alone', async () => {
    expect((await direct('ENV', '.........')).toString()).toBe('NORTH    ');
    await expect(direct('SECRET')).rejects.toMatchObject(
      failure('Open server error', 'security program refused'),
    );
    await expect(direct('QUIT')).rejects.toMatchObject(failure('Call server error', 'without a reply'));
    await expect(direct('SPIN')).rejects.toMatchObject(failure('Call server error', 'more than 5 second'));
    await once(connect(listener, '127.0.0.1').end('GET / HTTP/1.1\r\n\r\n').resume(), 'close');
    expect(await direct('SHOUT', '')).toEqual(Buffer.from([0x4f]));
  });

  it('34: is called as LOCAL, and IXOTRACE adds to its file', async () => {
    const locations = file(
      'local.ini',
      section('HERE', {
        COMM_TYPE: 'LOCAL',
        MONITOR: 'SHOUT',
        MESSAGE_LENGTH: 100,
        IXO_DIRECTORY: 'modules',
        HOST_ENCODING: 'IBM-297',
      }),
    );
    mkdirSync(join(cwd, 'ixo'));
    const counts = [];
    for (const IXOTRACE of ['1', '1', '0']) {
      expect(
        (await call(['HERE', '-l', locations], { IXOTRACE, IXOTRACE_FILE: 'ixo/trace.log' })).stdout,
      ).toBe(REPLY);
      counts.push(readFileSync(join(cwd, 'ixo/trace.log'), 'utf8').match(/Opening/g)?.length);
    }
    expect(counts).toEqual([1, 2, 2]);
  });

  it('is called over NATS', async () => {
    const port = await freePort();
    const nats = spawn(await findNatsServer(() => undefined), ['-a', '127.0.0.1', '-p', String(port)], {
      stdio: 'ignore',
    });
    stops.push(() => nats.kill());
    const locations = file(
      'nats.ini',
      section('BUS', {
        COMM_TYPE: 'NATS',
        MONITOR: 'SHOUT',
        MESSAGE_LENGTH: 5000,
        IXO_ADDRESS: `127.0.0.1 ${port}`,
        IXO_REQUESTQUEUE: 'calls.shout',
        IXO_REPLYQUEUE: 'replies',
        IXO_REQUESTEXPIRY: 60,
        HOST_ENCODING: 297,
      }),
    );
    await eventually(
      async () =>
        expect((await call(['BUS', '-l', locations])).stderr).toContain(
          'Open server error. No listener serves calls.shout',
        ),
      60_000,
    );
    // Two listeners share the subject, and a call's pieces must all reach one of them.
    await Promise.all(
      [1, 2].map(() => serve(['listener', '--location', 'BUS', '-l', locations, '--folder', 'modules'])),
    );
    expect(await call(['BUS', '-l', locations])).toEqual({ status: 0, stdout: REPLY, stderr: '' });
  });
});
