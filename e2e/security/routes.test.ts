import { Client } from '#client';
import {
  ALL_RPCS,
  applySource,
  auditRecorded,
  createToken,
  ownDsmsSight,
  ownLevel,
  ownRight,
  readRecords,
  SERVICE_NAMES,
  signOff,
  signOn,
  signOnLines,
  startGeneration,
  subjects,
  type Rpc,
} from '#contracts';
import { eventually, TestSystem } from '#testing';
import { connect, headers, type NatsConnection } from '@nats-io/transport-node';
import { decodeJwt, decodeProtectedHeader, SignJWT, UnsecuredJWT } from 'jose';
import { createPrivateKey, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { sampleRequest, type Known } from './samples';

/** They tell callers only about themselves, or ask for a password, and so need a token and no right. */
const ABOUT_THE_CALLER: readonly Rpc[] = [signOff, ownLevel, ownRight, ownDsmsSight, signOnLines];
const GUARDED = ALL_RPCS.filter((rpc) => rpc !== signOn);

let system: TestSystem;
let bus: NatsConnection;
let known: Known;

beforeAll(async () => {
  system = await TestSystem.start();
  bus = await connect(system.natsOptions('gateway'));
  await system.admin.call(applySource, {
    library: 'DEV',
    files: [{ name: 'a.yaml', text: 'elements: { AMOUNT: { format: X } }' }],
  });
  const { id } = await system.admin.call(startGeneration, { library: 'DEV' });
  known = { id, user: 'ADMIN', realm: 'local', class: 'FACILITY', deck: ` *${' '.repeat(16)}DEV` };
});

afterAll(async () => {
  await bus?.close();
  await system?.stop();
});

/** The code of the refusal on the bus, then over HTTP if there is a route. */
async function answers(rpc: Rpc, token: string | undefined): Promise<string[]> {
  const request = sampleRequest(rpc, known);
  const sent = headers();
  if (token) sent.set('Authorization', `Bearer ${token}`);
  const reply = await bus.request(rpc.subject, JSON.stringify(request), { headers: sent, timeout: 60_000 });
  const overHttp = async () =>
    new Client(system.url, token).call(rpc, request).then(
      () => 'served',
      (error) => error.code,
    );
  return [reply.headers?.get('Pacworks-Error') || 'served', ...(rpc.http ? [await overHttp()] : [])];
}

/** The subjects that answered anything else, so that a failure names them all. */
async function otherThan(code: string, rpcs: readonly Rpc[], token: string | undefined): Promise<string[]> {
  const others: string[] = [];
  for (const rpc of rpcs) {
    const codes = await answers(rpc, token);
    if (codes.some((each) => each !== code)) others.push(`${rpc.subject}: ${codes}`);
  }
  return others;
}

async function signed(key: KeyObject, expires: string): Promise<string> {
  return new SignJWT(decodeJwt(system.token))
    .setProtectedHeader({ alg: 'EdDSA', kid: decodeProtectedHeader(system.token).kid })
    .setExpirationTime(expires)
    .sign(key);
}

async function realKey(): Promise<KeyObject> {
  const [{ private_key: pem }] = await system.sql<{ private_key: string }>(
    'SELECT private_key FROM security.signing_keys',
  );
  return createPrivateKey(pem);
}

const forUsers = GUARDED.filter((rpc) => rpc.callers === undefined);

describe('every route and subject', () => {
  it('is in the catalogue, and only sign-on and the probes are open', async () => {
    const { paths } = await (await fetch(`${system.url}/openapi.json`)).json();
    const described = Object.values(paths).flatMap((methods) => Object.values(methods as object));
    const offered = ALL_RPCS.filter((rpc) => rpc.http).map((rpc) => `${rpc.service}-${rpc.verb}`);
    const others = ['events-follow', 'system-alive', 'system-ready', 'system-openapi', 'system-asyncapi'];
    expect(described.map(({ operationId }) => operationId).sort()).toEqual([...offered, ...others].sort());
    expect(ALL_RPCS.filter((rpc) => rpc.callers === 'anyone')).toEqual([signOn]);
    const statuses = await Promise.all(
      ['/healthz', '/readyz', '/', '/v1', '/metrics'].map(
        async (path) => (await fetch(system.url + path)).status,
      ),
    );
    expect(statuses).toEqual([200, 200, 200, 404, 404]);
  });

  it('would accept a token made as the forgeries below are, had it the real key and time left', async () => {
    expect(await answers(readRecords, await signed(await realKey(), '1h'))).toEqual(['served', 'served']);
  });

  it.each<[string, () => Promise<string | undefined>]>([
    ['no token', async () => undefined],
    ['a token signed with another key', () => signed(generateKeyPairSync('ed25519').privateKey, '1h')],
    ['a token that has expired', async () => signed(await realKey(), '-1s')],
    [
      'a token with its claims changed',
      async () =>
        system.token.replace(
          /\.[^.]+\./,
          `.${new UnsecuredJWT({ ...decodeJwt(system.token), sub: 'OTHER' }).encode().split('.')[1]}.`,
        ),
    ],
  ])('refuses %s', async (_, token) => {
    expect(await otherThan('unauthenticated', GUARDED, await token())).toEqual([]);
  });

  it('refuses a token with no signature', async () => {
    expect(await answers(readRecords, new UnsecuredJWT(decodeJwt(system.token)).encode())).toEqual([
      'unauthenticated',
      'unauthenticated',
    ]);
  });

  it("refuses a revoked user's token, and a service's own", async () => {
    const token = await system.user('GONE', { general: 4 });
    await system.racf('ALTUSER GONE SPECIAL REVOKE');
    expect(await otherThan('unauthenticated', forUsers, token)).toEqual([]);
    const own = (await bus.request(subjects.identity('gateway'), '', { timeout: 60_000 })).json<{
      token: string;
    }>();
    expect(await otherThan('unauthenticated', forUsers, own.token)).toEqual([]);
  });

  it('refuses a user who has no right at all', async () => {
    await system.racf('ADDUSER NORIGHT RESTRICTED');
    const { token } = await system.admin.call(createToken, { user: 'NORIGHT' });
    expect(
      await otherThan(
        'forbidden',
        GUARDED.filter((rpc) => !ABOUT_THE_CALLER.includes(rpc)),
        token,
      ),
    ).toEqual([]);
  });

  it('serves a new user only a deck, whose commands RACF then judges', async () => {
    const served = await otherThan(
      'forbidden',
      GUARDED.filter((rpc) => !ABOUT_THE_CALLER.includes(rpc)),
      await system.user('NEW'),
    );
    expect(served).toEqual(['pacworks.rpc.v1.security.run-commands: served,served']);
  });

  it('keeps the subjects that are for services from every user', async () => {
    expect(
      await otherThan(
        'forbidden',
        GUARDED.filter((rpc) => rpc.callers !== undefined),
        system.token,
      ),
    ).toEqual([]);
  });
});

describe.each(SERVICE_NAMES)('the NATS credentials of %s', (service) => {
  it('can neither publish nor listen as another service', async () => {
    const others = SERVICE_NAMES.filter((other) => other !== service);
    const published = others.flatMap((other) => [
      auditRecorded(other).subject,
      subjects.channel('event', `${other}.thing.done`),
      subjects.identity(other),
    ]);
    const listened = others.flatMap((other) => [subjects.rpc(other, 'verb'), `${subjects.inbox(other)}.>`]);
    const connection = await connect(system.natsOptions(service));
    const violations: string[] = [];
    void (async () => {
      for await (const status of connection.status())
        if (status.type === 'error') violations.push(String(status.error));
    })();
    try {
      for (const subject of published) connection.publish(subject, '{}');
      for (const subject of listened) connection.subscribe(subject, { callback: () => undefined });
      await eventually(() =>
        expect(
          [...published, ...listened].filter(
            (subject) => !violations.some((each) => each.includes(`"${subject}"`)),
          ),
        ).toEqual([]),
      );
    } finally {
      await connection.close();
    }
  });
});

it('does not let an asker aim a reply at a subject of the one who answers', async () => {
  const listener = await connect(system.natsOptions('security'));
  try {
    const heard: string[] = [];
    const target = subjects.rpc('security', 'aimed');
    listener.subscribe(target, { callback: (_error, message) => void heard.push(message.string()) });
    await listener.flush();
    bus.publish(readRecords.subject, '{}', { reply: target });
    await answers(readRecords, system.token);
    await listener.flush();
    expect(heard).toEqual([]);
  } finally {
    await listener.close();
  }
});
