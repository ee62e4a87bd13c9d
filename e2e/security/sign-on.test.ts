import { Client } from '#client';
import {
  createToken,
  createUser,
  getLevel,
  listSigningKeys,
  listTokens,
  revokeToken,
  rotateSigningKey,
  runBatch,
  runCommands,
  setInterface,
  setLevel,
  signOn,
  signOnLines,
  verifyUser,
} from '#contracts';
import { eventually, pacworks, succeed, temporaryFolder, TestSystem } from '#testing';
import { connect, headers } from '@nats-io/transport-node';
import { decodeJwt } from 'jose';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Collector } from '../collector';

let system: TestSystem;
let collector: Collector;
let admin: Client;

/** Every secret that these tests type, right or wrong. The last test looks for them everywhere. */
const typed = new Set<string>();
const secret = (text: string) => (typed.add(text), text);

beforeAll(async () => {
  collector = await Collector.start();
  system = await TestSystem.start({ env: { ...collector.env, PACWORKS_LOG_LEVEL: 'debug' } });
  admin = system.admin;
});

afterAll(async () => {
  await system?.stop();
  await collector.stop();
});

const as = (token?: string) => new Client(system.url, token);
const attempt = (user: string, password: string, newPassword?: string) =>
  as()
    .call(signOn, { user, password, newPassword })
    .then(
      () => 'accepted',
      ({ code, message, details }) => [code, details.codes ?? message].join(' '),
    );
const works = (token: string) =>
  as(token)
    .call(listTokens, {})
    .then(
      () => true,
      ({ code }) => (expect(code).toBe('unauthenticated'), false),
    );
const WRONG = 'sign-on-failed The user or the password is wrong.';

describe('signing on', () => {
  it('makes a new user change a temporary password, from the command line', async () => {
    await succeed(['racf'], { env: system.env(), input: `adduser ann password(${secret('TMP7QZX4')})` });
    const login = (input: string, home = temporaryFolder()) =>
      pacworks(['login', 'ann', '--url', system.url], { input, env: { PACWORKS_HOME: home } });
    expect(await login('TMP7QZX4\n')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('expired'),
    });
    const home = temporaryFolder();
    expect((await login(`tmp7qzx4\n${secret('ANN4KQ9Z')}\n`, home)).status).toBe(0);
    const { token } = JSON.parse(readFileSync(join(home, 'login.json'), 'utf8'));
    expect(await succeed(['racf'], { env: { PACWORKS_HOME: home }, input: 'LISTUSER' })).toContain(
      'USER=ANN ',
    );
    await succeed(['logout'], { env: { PACWORKS_HOME: home } });
    expect(await works(token)).toBe(false);
    const [{ hash }] = await system.sql<{ hash: string }>(
      "SELECT value->'password'->>'hash' AS hash FROM security.records WHERE key = 'ANN'",
    );
    expect(hash).toMatch(/^\$argon2id\$/);
  });

  it('19, 20: gives one answer to anyone without the password, and records the true code', async () => {
    await system.racf(
      `SETROPTS PASSWORD(REVOKE(2) HISTORY(2))\nADDUSER ROBOT\nADDUSER BEN PASSWORD(${secret('BEN2WX8Q')}) NOEXPIRED`,
    );
    const wrong = secret('BAD5JQ2X');
    expect([await attempt(secret('TYP0QX7Z'), wrong), await attempt('ROBOT', wrong)]).toEqual([WRONG, WRONG]);
    for (let each = 0; each < 4; each += 1) expect(await attempt('BEN', wrong)).toBe(WRONG);
    expect(await attempt('BEN', 'BEN2WX8Q')).toBe('sign-on-failed 8/1C/00');
    await eventually(async () => {
      const failures = (await system.records()).filter(
        ({ action, user }) => action === 'sign-on' && ['?', 'BEN'].includes(user),
      );
      expect(failures.map(({ qualifier }) => qualifier)).toEqual([9, 1, 1, 7, 6, 6]);
    });
    await system.racf('ALTUSER BEN RESUME\nSETROPTS PASSWORD(NOREVOKE)');
    const codes = async (request: object) =>
      (await admin.call(verifyUser, { user: 'BEN', password: 'BEN2WX8Q', ...request })).codes;
    expect([
      await codes({ user: 'NOBODY' }),
      await codes({ password: wrong }),
      await codes({ group: 'NONE' }),
      await codes({}),
    ]).toEqual(['8/04/00', '8/08/00', '8/14/00', '0/00/00']);
  });

  it('keeps a history, and ends the sign-ons made with an old password', async () => {
    const [first, second] = [
      await as().call(signOn, { user: 'BEN', password: 'BEN2WX8Q' }),
      await as().call(signOn, { user: 'BEN', password: 'BEN2WX8Q' }),
    ];
    const change = async (deck: string) => (await as(first.token).call(runCommands, { deck })).code;
    expect(await change(`PW PASSWORD(${secret('GUESS8QZ')} ${secret('NEW6ZX3Q')})`)).toBe(8);
    expect(await change('PW PASSWORD(BEN2WX8Q NEW6ZX3Q)')).toBe(0);
    expect([await works(first.token), await works(second.token)]).toEqual([true, false]);
    expect(await attempt('BEN', 'NEW6ZX3Q', 'BEN2WX8Q')).toBe('password-refused 8/10/00');
    const guesses = Array.from({ length: 9 }, (_, each) => `PW PASSWORD(TRY${each} OTHER1)`).join('\n');
    await expect(change(guesses)).rejects.toMatchObject({ code: 'too-large' });
  });

  it('takes phrases', async () => {
    await admin.call(createUser, { user: 'CAT', password: secret('Nine quick zebras, 42') });
    expect([
      await attempt('cat', 'Nine quick zebras, 42'),
      await attempt('CAT', secret('nine QUICK zebras, 43')),
    ]).toEqual(['accepted', WRONG]);
    await expect(
      admin.call(createUser, { user: 'DOG', password: secret('zzz quixotic 77') }),
    ).rejects.toMatchObject({ code: 'password-refused' });
  });

  it('limits failures for a name, known or not, even in a burst', async () => {
    for (const user of ['ROBOT', 'NOSUCH']) {
      const answers = await Promise.all(Array.from({ length: 25 }, () => attempt(user, 'BAD5JQ2X')));
      expect(answers.filter((each) => each.startsWith('rate-limited')).length).toBeGreaterThanOrEqual(5);
      expect(answers).toContain(WRONG);
    }
    expect(await attempt('BEN', 'NEW6ZX3Q')).toBe('accepted');
  });
});

describe('the control lines of a deck', () => {
  const lines = async (...given: [string, string][]) => {
    const bus = await connect(system.natsOptions('gateway'));
    const sent = headers();
    sent.set('Authorization', `Bearer ${system.token}`);
    const request = { product: 'pacbase', lines: given.map(([user, password]) => ({ user, password })) };
    const reply = await bus
      .request(signOnLines.subject, JSON.stringify(request), { headers: sent, timeout: 60_000 })
      .finally(() => bus.close());
    return reply.json<{ lines: { token?: string; errorType?: string; racf?: number; message?: string }[] }>()
      .lines;
  };

  it('37: in flexible mode take another user with the right password', async () => {
    const [own, blank, wrong, unknown, right] = await lines(
      ['ADMIN', ''],
      ['BEN', ''],
      ['BEN', 'BAD5JQ2X'],
      ['NOONE', 'BAD5JQ2X'],
      ['BEN', 'NEW6ZX3Q'],
    );
    expect([own, blank.errorType, wrong, unknown]).toEqual([
      {},
      'P',
      { errorType: 'T', racf: 8, message: expect.any(String) },
      wrong,
    ]);
    expect(decodeJwt(right.token!).sub).toBe('BEN');
  });

  it('reach the service that acts as their users, each line on its own password', async () => {
    const cards = [' *BEN     BAD5JQ2XDEV', ' *BEN     NEW6ZX3QDEV', ` *${' '.repeat(16)}DEV`];
    const run = (text: string) => admin.call(runBatch, { procedure: 'UPDT', deck: { name: 'deck', text } });
    await expect(run(cards[1])).rejects.toMatchObject({
      message: expect.stringContaining('BEN has level 0'),
    });
    await admin.call(setLevel, { user: 'BEN', library: 'DEV', level: 2 });
    for (const text of [cards.join('\r\n'), cards.map((card) => card.padEnd(80)).join('')]) {
      const { rejections } = await run(text);
      expect(rejections).toMatchObject([
        {
          line: 1,
          text: expect.stringContaining(' *BEN             DEV'),
          message: expect.stringContaining('type T'),
        },
      ]);
    }
  });

  it('take a surrogate, who is then named in the token', async () => {
    await system.racf(
      'SETR CLASSACT(SURROGAT)\nRDEF SURROGAT ROBOT.SUBMIT\nPE ROBOT.SUBMIT CL(SURROGAT) ID(ADMIN)',
    );
    expect(decodeJwt((await lines(['ROBOT', '']))[0].token!)).toMatchObject({
      sub: 'ROBOT',
      act: { sub: 'ADMIN' },
    });
  });

  it('36, 38: in strict mode, and under Top Secret, take nobody else', async () => {
    for (const words of [
      ['--mode', 'strict'],
      ['--mode', 'flexible', '--system', 'TSS'],
    ]) {
      expect(await succeed(['interface', 'pacbase', ...words], { env: system.env() })).toContain(' strict ');
      expect(await lines(['', ''], ['BEN', 'NEW6ZX3Q'])).toEqual([
        {},
        { message: expect.stringContaining('strict mode') },
      ]);
    }
  });

  it("38: the interface's ban refuses a change of password at sign-on", async () => {
    await admin.call(setInterface, { product: 'pacbase', system: 'RACF', restricted: true });
    expect(await attempt('BEN', 'NEW6ZX3Q', secret('BAN9QX4Z'))).toMatch(/^password-refused/);
    await admin.call(setInterface, { product: 'pacbase', restricted: false });
  });
});

describe('tokens', () => {
  it('are listed without their text, and revoked', async () => {
    const { token, id } = JSON.parse(
      await succeed(['token', 'create', 'robot', '--days', '2', '--name', 'build', '--json'], {
        env: system.env(),
      }),
    );
    const listing = await succeed(['token', 'list', 'ROBOT', '--json'], { env: system.env() });
    expect(JSON.parse(listing)).toContainEqual(
      expect.objectContaining({ id, issuer: 'ADMIN', name: 'build', revoked: false }),
    );
    expect(listing).not.toContain(token);
    expect(decodeJwt((await as(token).call(createToken, { user: 'ROBOT' })).token).act).toEqual({
      sub: 'ADMIN',
    });
    await admin.call(revokeToken, { id });
    expect(await works(token)).toBe(false);
  });

  it('are issued for another user under a SURROGAT permit', async () => {
    const deputy = as(await system.user('DEPUTY'));
    await expect(deputy.call(createToken, { user: 'ROBOT' })).rejects.toMatchObject({ code: 'forbidden' });
    await system.racf('RDEF SURROGAT ROBOT.TOKEN\nPE ROBOT.TOKEN CL(SURROGAT) ID(DEPUTY)');
    expect(await works((await deputy.call(createToken, { user: 'ROBOT' })).token)).toBe(true);
  });

  it('do not pass to a new user of the same id', async () => {
    const token = await system.user('TWICE');
    await system.racf('DELUSER TWICE\nADDUSER TWICE');
    expect(await works(token)).toBe(false);
  });

  it('outlive a rotation of the key, but not its retirement', async () => {
    await admin.call(rotateSigningKey, {});
    const later = await system.user('LATER');
    expect([
      await works(system.token),
      await works(later),
      (await admin.call(listSigningKeys, {})).keys.length,
    ]).toEqual([true, true, 2]);
    await admin.call(rotateSigningKey, { retire: true });
    expect([await works(system.token), await works(later)]).toEqual([false, false]);
    const password = secret(readFileSync(join(system.folder, 'admin.secret'), 'utf8').trim());
    admin = as((await as().call(signOn, { user: 'ADMIN', password })).token);
    expect((await admin.call(listSigningKeys, {})).keys).toHaveLength(1);
  });
});

describe('a locked-out administrator', () => {
  it('is recovered from the host, on the record', async () => {
    await admin.call(runCommands, { deck: 'ALTUSER ADMIN NOSPECIAL NOPHRASE REVOKE WHEN(TIME(0000:0001))' });
    await expect(admin.call(listTokens, {})).rejects.toMatchObject({ code: 'unauthenticated' });
    const { password, token, record } = JSON.parse(
      await succeed(['recover', '--data', system.folder, '--json']),
    );
    await eventually(async () => expect(await works(token)).toBe(true));
    expect(await attempt('ADMIN', secret(password), secret('A fresh phrase, 2 of 9'))).toBe('accepted');
    admin = as(token);
    expect(await admin.call(getLevel, { user: 'ADMIN' })).toMatchObject({ level: 4 });
    expect((await admin.call(runCommands, { deck: 'ADDUSER PROOF' })).code).toBe(0);
    await eventually(async () => {
      const rows = await system.sql<{ body: string }>('SELECT records::text AS body FROM log_stream.records');
      expect(rows.find(({ body }) => body.includes(record))?.body).toContain('recover');
    });
  });
});

describe('after all of that, and some mistyped decks', () => {
  it('no password is in any table, stream, log line or span', async () => {
    const deck = `ALU ANN PASWORD(${secret('MIS1QZ7X')})\nALU ANN PASSWORD ${secret('MIS2QZ7X')}\nALU ANN\n PASSWORD(${secret('MIS3QZ7X')})
      ALU NOBODY PASS(${secret('MIS4QZ7X')})\nALU ANN PHRASE('${secret('never closed 55 phrase')}\nALU ANN PA(${secret('SET5QZ7X')})`;
    const replies = [
      await admin.call(runCommands, { deck, dryRun: true }),
      await admin.call(runCommands, { deck }),
    ];
    const post = async (path: string, body: string, token = '') =>
      (
        await fetch(system.url + path, {
          method: 'POST',
          body,
          headers: {
            'content-type': 'application/json',
            'idempotency-key': path,
            authorization: `Bearer ${token}`,
          },
        })
      ).text();
    const { token } = await admin.call(createToken, { user: 'ADMIN' });
    const answers = [
      await post('/v1/sign-on', `{"user":"ANN","password":"${secret('CUT6QZ7X')}`),
      await post('/v1/sign-on', JSON.stringify({ user: 'ANN', password: [secret('ARR7QZ7X')] })),
      await post(
        '/v1/batch/UPDT',
        JSON.stringify({
          deck: {
            name: 'deck',
            text: ` *BEN     NEW6ZX3QDEV\n *BEN     ${secret('STAR8QZX')}DEV\n *        ${secret('OWN9QZ7X')}DEV`,
          },
        }),
        token,
      ),
    ];
    await eventually(() => expect(collector.received).toContain('security.sign-on-lines'));

    const tables = await system.sql<{ name: string }>(
      "SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')",
    );
    const rows = await system.sql<{ row: string }>(
      tables.map(({ name }) => `SELECT t::text AS row FROM ${name} t`).join(' UNION ALL '),
    );
    const { stdout, stderr } = await system.stop();
    const files = readdirSync(system.folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && entry.name !== 'admin.secret')
      .map((entry) => join(entry.parentPath, entry.name));
    const read = (wanted: RegExp) =>
      files
        .filter((file) => wanted.test(file))
        .map((file) => readFileSync(file, 'latin1').replaceAll('\0', ''))
        .join('\n');
    const places = {
      tables: rows.map(({ row }) => row).join('\n'),
      streams: read(/\/nats\//),
      wal: read(/pg_wal/),
      logs: stdout + stderr + read(/\.log$/),
      spans: collector.received,
      answers: JSON.stringify([replies, answers]),
    };

    // The search can find what is there.
    for (const place of [places.tables, places.streams, places.wal, places.answers])
      expect(place).toContain('ALTUSER ANN PASSWORD(********)');
    expect(places.logs).toContain('Started');
    expect(answers[2]).toContain('type T');
    const leaks = Object.entries(places).flatMap(([place, text]) => {
      const folded = text.toUpperCase();
      return [...typed]
        .filter((each) => folded.includes(each.toUpperCase()))
        .map((each) => `${each} in ${place}`);
    });
    expect([typed.size > 20, leaks]).toEqual([true, []]);
  });

  it('a stopped system can be recovered too', async () => {
    await system.stop();
    const { token, record } = JSON.parse(
      await succeed(['recover', 'spare', '--data', system.folder, '--json']),
    );
    system = await TestSystem.start({ folder: system.folder });
    expect((await as(token).call(runCommands, { deck: 'ADDUSER PROOF2' })).code).toBe(0);
    expect(await system.record(record)).toMatchObject({ action: 'recover', user: 'SPARE' });
  });
});
