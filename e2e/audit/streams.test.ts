import { matches, readSelection, toSql } from '#carla';
import { Client } from '#client';
import {
  appendCommands,
  appendEvents,
  followRecords,
  logCheckpoint,
  logKey,
  proveConsistency,
  proveInclusion,
  readCarla,
  readRecords,
  runCarla,
  setRetention,
  streamState,
  subjects,
} from '#contracts';
import { Frontier, leafHash, openCheckpoint, Verifier, verifyConsistency, verifyInclusion } from '#merkle';
import { eventually, pacworks, startCommand, TestSystem } from '#testing';
import { connect, headers } from '@nats-io/transport-node';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { ALLOW_APPENDS, commandsOf, saved, sent, setClock, unload } from './support';

let system: TestSystem;
const { run, must } = commandsOf(() => system);
const bytes = (text: string) => Buffer.from(text, 'base64');
const OLD = ['2018-08-31T23:59:59Z', '2018-09-01T00:00:00Z', '2018-10-01T00:00:00Z', '2018-10-01T00:00:01Z'];
const MANY = 25_000;

beforeAll(async () => {
  system = await TestSystem.start();
  // The first four commands arrive in 2018.
  for (const [at, time] of OLD.entries()) {
    await setClock(system, time);
    await system.racf(ALLOW_APPENDS.split('\n')[at] ?? 'LISTUSER ADMIN');
  }
  await setClock(system);
  for (let from = 0; from < MANY; from += 5000) {
    const records = Array.from({ length: 5000 }, (_, at) => from + at).map((n) =>
      sent(`m${n}`, {
        user: `M${n % 500}`,
        time: new Date(Date.UTC(2026, 0, 1) + n * 60_000).toISOString(),
        resource: `R${(n * 7919) % MANY}`,
        action: 'many',
      }),
    );
    await system.admin.call(appendEvents, { records });
  }
  await system.sql('ANALYZE log_stream.records');
});
afterAll(() => system?.stop());

describe("another system's records", () => {
  it('need a right that gives no reading, bear its name, and are known again by their ids', async () => {
    const token = await system.user('CICSA');
    const cics = new Client(system.url, token);
    await expect(cics.call(appendEvents, { records: [sent(1)] })).rejects.toMatchObject({
      code: 'forbidden',
    });
    await system.racf('PERMIT PACWORKS.*.APPEND CLASS(LOGSTRM) ID(CICSA) ACCESS(UPDATE)');
    const [first] = (
      await cics.call(appendEvents, { records: [sent(1, { user: 'ADMIN', details: { nul: 'a\0b' } })] })
    ).numbers;
    const again = JSON.parse(
      (
        await run(
          'log append events --json',
          [sent(2), sent(1), sent(2)].map((each) => JSON.stringify(each)).join('\n'),
          token,
        )
      ).stdout,
    );
    expect(again).toEqual({ added: 1, numbers: [expect.any(Number), first, again.numbers[0]] });
    expect((await system.admin.call(appendEvents, { records: [sent(1)] })).added).toBe(1);
    expect(
      (await unload(system, 'events', { where: 'SENDER=CICSA' })).map((text) => JSON.parse(text)),
    ).toMatchObject([
      {
        number: first,
        id: 'CICSA:1',
        service: 'external',
        system: 'CICSA',
        issuer: 'ADMIN',
        user: 'ADMIN',
        details: { nul: 'a\ufffdb' },
      },
      { id: 'CICSA:2' },
    ]);
    await expect(cics.call(readRecords, { stream: 'events' })).rejects.toMatchObject({ code: 'forbidden' });
  });

  it('are known again in the middle of a large batch too', async () => {
    const known = (await system.admin.call(appendEvents, { records: [sent(9150)] })).numbers[0];
    const records = Array.from({ length: 300 }, (_, at) => sent(9000 + at));
    const { added, numbers } = await system.admin.call(appendEvents, { records });
    const first = numbers[0];
    expect({ added, numbers }).toEqual({
      added: 299,
      numbers: records.map((_, at) => (at === 150 ? known : first + at - (at > 150 ? 1 : 0))),
    });
    expect(await system.admin.call(appendEvents, { records })).toEqual({ added: 0, numbers });
    expect((await run('log verify events')).status).toBe(0);
  });

  it.each([
    [{ service: 'security' }, 'invalid-request'],
    [{ time: '2026-02-30T00:00:00Z' }, 'invalid-request'],
    [{ details: { large: 'x'.repeat(300_000) } }, 'too-large'],
  ])('are refused whole for one that is wrong (%#)', async (wrong, code) => {
    await expect(
      system.admin.call(appendEvents, { records: [sent('good'), { ...sent('bad'), ...wrong }] }),
    ).rejects.toMatchObject({ code });
    expect(await system.sql("SELECT FROM log_stream.records WHERE id = 'ADMIN:good'")).toEqual([]);
  });
});

test('checkpoints and proofs agree with a tree made from the unload', async () => {
  const stream = 'events';
  const latest = openCheckpoint(await must('log checkpoint events'), [
    new Verifier((await must('log key')).trim()),
  ]);
  const lines = (await must(`log unload events --through ${latest.size}`)).split('\n').slice(0, -1);
  const sizes = [1, 2, 15, 16, 17, 256, 4095, 4096, 4097, 12_345, latest.size];
  const tree = new Frontier();
  const heads = lines.flatMap(
    (line) => (
      tree.add(leafHash(line)),
      sizes.includes(tree.size) ? [{ size: tree.size, root: tree.root }] : []
    ),
  );
  expect(heads.at(-1).root).toEqual(latest.root);
  const etods = lines.map((line) => JSON.parse(line).etod);
  expect(etods).toEqual(etods.toSorted());
  for (const older of heads) {
    for (const newer of heads.filter(({ size }) => size >= older.size)) {
      const { proof } = await system.admin.call(proveConsistency, {
        stream,
        from: older.size,
        size: newer.size,
      });
      const path = await system.admin.call(proveInclusion, { stream, number: older.size, size: newer.size });
      expect(verifyConsistency(older, newer, proof.map(bytes))).toBe(true);
      expect(verifyInclusion(path.index, leafHash(lines[older.size - 1]), newer, path.proof.map(bytes))).toBe(
        true,
      );
    }
  }
  await expect(
    system.admin.call(proveInclusion, { stream, number: 1, size: 10 * MANY }),
  ).rejects.toMatchObject({ code: 'not-found' });
});

test('the signing key is in a file, and not in the database', async () => {
  const secret = readFileSync(`${system.folder}/log.key`, 'utf8').trim().split('+').slice(4).join('+');
  const rows = await system.sql<{ key: string }>('SELECT * FROM log_stream.checkpoints');
  expect([secret.length, rows[0].key, JSON.stringify(rows).includes(secret)]).toEqual([
    44,
    (await system.admin.call(logKey, {})).key,
    false,
  ]);
});

test.each([
  "UPDATE records SET body = body || ' ' WHERE number = 1",
  'UPDATE records SET body = NULL, time = NULL, event = NULL, user_id = NULL, resource = NULL, ticket = NULL WHERE number = 1',
  'DELETE FROM records WHERE number = 1',
  'TRUNCATE records',
  'UPDATE nodes SET hash = hash',
  'UPDATE streams SET size = size - 1',
])('the database refuses %s, of its superuser too', (statement) =>
  expect(system.sql(`SET search_path = log_stream; ${statement}`)).rejects.toThrow(
    'never changed or removed',
  ),
);

describe('reading', () => {
  it('is recorded once for all its pages, and again after a jump', async () => {
    const token = await system.user('READER');
    await system.racf('PERMIT PACWORKS.EVENTS CLASS(LOGSTRM) ID(READER)');
    const reader = new Client(system.url, token);
    let pages = 0;
    for await (const page of reader.pages(readRecords, { stream: 'events', through: 30, limit: 10 }))
      pages += page.records.length / 10;
    await reader.call(readRecords, { stream: 'events', cursor: '500', limit: 1 });
    await reader.call(runCarla, { program: 'N TYPE=SMF; S USER=NOBODY; LIST USER' });
    for (const program of [
      'N TYPE=CKXLOG; LIST USER',
      'N TYPE=RACF; LIST KEY',
      'N TYPE=SMF; S USER=M1; LIST USER:NAME',
    ])
      await expect(reader.call(runCarla, { program })).rejects.toMatchObject({ code: 'forbidden' });
    await eventually(async () =>
      expect(
        (await unload(system, 'events', { where: 'USER=READER DESC=SUCCESS', cursor: String(MANY) }))
          .map((text) => JSON.parse(text))
          .slice(0, 3),
      ).toMatchObject([
        { action: 'read-log', details: { after: 0 } },
        { action: 'read-log', details: { after: 500 } },
        { action: 'carla', details: { program: expect.stringContaining('NOBODY') } },
      ]),
    );
    expect(pages).toBe(3);
  });

  it('follows from a position, and is woken by the next record', async () => {
    const { size } = await system.admin.call(streamState, { stream: 'commands' });
    const follower = startCommand(['log', 'follow', 'commands', '--after', String(size - 1), '--json'], {
      env: system.env(),
    });
    let printed = '';
    follower.child.stdout.on('data', (text) => (printed += text));
    const numbers = () =>
      printed
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line).number);
    try {
      await eventually(() => expect(numbers()).toEqual([size]));
      await system.racf('LISTUSER ADMIN\nLISTGRP SYS1');
      await eventually(() => expect(numbers()).toEqual([size, size + 1, size + 2]));
    } finally {
      follower.child.kill();
      await follower.finished;
    }
  });

  it('is open to a service that follows, under its own token', async () => {
    const bus = await connect(system.natsOptions('command-logger'));
    try {
      const sentWith = headers();
      sentWith.set(
        'Authorization',
        `Bearer ${(await bus.request(subjects.identity('command-logger'), '', { timeout: 60_000 })).json<{ token: string }>().token}`,
      );
      const reply = await bus.request(
        followRecords.subject,
        JSON.stringify({ stream: 'commands', cursor: '1', limit: 2 }),
        { headers: sentWith, timeout: 60_000 },
      );
      expect(reply.json()).toMatchObject({
        position: '3',
        records: await unload(system, 'commands', { cursor: '1', through: 3 }),
      });
    } finally {
      await bus.close();
    }
  });

  it('takes a range of arrivals, by command and by CARLa; unloads merge', async () => {
    const lines = (await unload(system, 'commands')).map((line) => `${line}\n`);
    const range = 'FROM=(2018/244,00:00),TO=(2018/274,00:00)';
    expect(await must(`log unload commands --range ${range}`)).toBe(lines[1] + lines[2]);
    const out = saved('');
    await must(
      `carla - --dd ckxunld=${out}`,
      `print dd=ckxunld\nalloc type=ckxlog dsn=plex1.ckxlog,\nsubsys=(LOGR,IXGSEXIT,'${range}')\nn type=ckxlog nopage\nlist record(0,asis)`,
    );
    expect(readFileSync(out, 'utf8')).toBe(lines[1] + lines[2]);
    expect(
      await must(`log merge ${saved(lines.slice(2, 5).join(''))} ${saved(lines.slice(0, 3).join(''))}`),
    ).toBe(lines.slice(0, 5).join(''));
    // ACTIVE is the last day, and a file fills in what came before.
    expect(
      await must(
        `carla - --dd old=${out}`,
        'ALLOC TYPE=CKXLOG ACTIVE; ALLOC TYPE=CKXLOG DD=OLD; N TYPE=CKXLOG OUTLIM=3; LIST NUMBER(0)',
      ),
    ).toBe('2\n3\n5\n');
    expect(
      (
        await pacworks(['carla', '-', '--dd', `old=${out}`], {
          input: 'ALLOC TYPE=CKXLOG DD=OLD; N TYPE=CKXLOG; LIST NUMBER(0)',
        })
      ).stdout,
    ).toBe('2\n3\n');
    expect(await run('carla -', 'N TYPE=SMF; LIST USER\nN TYPE=SMF; LIST FROB')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining(':2: PWC0004'),
    });
  });
});

describe('CARLa', () => {
  it('selects in SQL exactly what it selects in memory', async () => {
    const texts = ['A.B', 'a.b', 'A.B.C', 'AB', "A'B", 'A%_\\', 'é.É', '😀'];
    const some = <T>(...values: T[]) => fc.constantFrom(undefined, ...values);
    const events = fc.record({
      user: fc.constantFrom('A', 'a', 'B'),
      resource: some(...texts, ''),
      ticket: some(...texts),
      description: fc.constantFrom(...texts),
      class: some('DATASET', 'X'),
      intent: some('READ', 'ALTER', 'ODD'),
      event: some(1, 13),
      outcome: fc.constantFrom('success', 'violation', 'warning'),
      time: fc.constantFrom('2026-03-05T10:00:00Z', '2026-03-05T23:59:59.999Z', '2026-03-06T00:00:00Z'),
    });
    const { numbers } = await system.admin.call(appendEvents, {
      records: fc.sample(events, 200).map((each, at) => sent(`s${at}`, each as never)),
    });
    const rows = (
      await unload(system, 'events', { cursor: String(numbers[0] - 1), through: numbers.at(-1) })
    ).map((text) => ({ record: JSON.parse(text) }));
    const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((all) => all.join(''));
    const order = fc.constantFrom('=', '<>', '<', '<=', '>', '>=');
    const test = fc.oneof(
      joined(
        fc.constantFrom('USER', 'RESOURCE', 'TICKET_ID', 'EVENTDESC', 'DSNAME'),
        fc.oneof(order, fc.constantFrom('=', '=', '=:')),
        fc.constantFrom(
          'A',
          'A.B',
          'A.*',
          'A*',
          '**.C',
          'A.**',
          '%',
          '%.%',
          'A%_\\',
          ...texts.map((text) => `"${text}"`),
        ),
      ),
      joined(fc.constant('INTENT'), order, fc.constantFrom('READ', 'UPDATE')),
      joined(fc.constantFrom('DATE', 'DATETIME'), order, fc.constant('2026-03-05')),
      joined(fc.constant('TIME'), order, fc.constantFrom('10:00', '23:59:59')),
      fc.constantFrom(
        'EVENT=ACCESS(ALLOWED)',
        'EVENT<>ALTUSER(FAILURE)',
        'MISSING(RESOURCE)',
        'EXISTS(CLASS)',
        'WEEKDAY=FRIDAY',
        'TYPE=80',
        'CIPHER<>X',
      ),
    );
    const clause = joined(
      fc.constantFrom('', 'NOT '),
      fc.constant('('),
      test,
      fc.constantFrom(' ', ' OR ', ' OR NOT '),
      test,
      fc.constant(')'),
    );
    const selections = fc
      .sample(clause, 600)
      .map((text) => ({ text, clause: readSelection(text, 'SMF').clause }));
    const parameters: unknown[] = [numbers[0], numbers.at(-1)];
    const [{ found }] = await system.sql<{ found: (number[] | null)[] }>(
      `SELECT to_json(ARRAY[${selections.map((each) => `json_agg(number ORDER BY number) FILTER (WHERE ${toSql(each.clause, parameters)})`).join()}]) AS found
       FROM log_stream.records WHERE stream = 'events' AND number BETWEEN $1 AND $2`,
      parameters,
    );
    const expected = selections.map((each) =>
      rows.filter((row) => matches(each.clause, row)).map(({ record }) => record.number),
    );
    expect(
      selections.filter((_, at) => String(found[at] ?? '') !== String(expected[at])).map(({ text }) => text),
    ).toEqual([]);
    expect(new Set(expected.map(String)).size).toBeGreaterThan(200);
  });

  it.each([
    ['USER=M7 DATE=2026-01-03', 'records_user'],
    ['RESOURCE=R1234*', 'records_resource'],
    ["TICKET_ID='Chg1'", 'records_ticket'],
    ['EVENT=ADDUSER', 'records_event'],
    ['DATETIME=2026-01-03T10:00', 'records_time'],
  ])('finds %s through %s', async (text, index) => {
    const parameters: unknown[] = [];
    const plan = await system.sql(
      `EXPLAIN SELECT body FROM log_stream.records WHERE stream = 'events' AND ${toSql(readSelection(text, 'SMF').clause, parameters)}`,
      parameters,
    );
    expect(JSON.stringify(plan)).toContain(index);
  });

  it("streams a long report in pages that are its owner's alone, and sorts more than it holds in memory", async () => {
    const program = 'N TYPE=SMF NOPAGE; S ACTION=MANY; SORTLIST RESOURCE(DESCENDING,60) USER';
    const first = await system.admin.call(runCarla, { program });
    const other = new Client(system.url, JSON.parse(await must('token create READER --json')).token);
    await expect(other.call(readCarla, { run: first.run, cursor: first.next })).rejects.toMatchObject({
      code: 'not-found',
    });
    const pages = [first];
    for await (const page of system.admin.pages(readCarla, { run: first.run, cursor: first.next }))
      pages.push(page);
    const lines = pages
      .flatMap(({ output }) => output.map(({ text }) => text))
      .join('')
      .trimEnd()
      .split('\n');
    expect(lines.map((line) => line.split(' ')[0])).toEqual(
      Array.from({ length: MANY }, (_, n) => `R${n}`)
        .sort()
        .reverse(),
    );
    expect([pages.length > 4, pages.at(-1).code]).toEqual([true, 0]);
  });

  it('reads the security database, and looks users up in it', async () => {
    await system.racf(
      "ADDUSER M7 NAME('MARY') OPERATIONS PASSWORD(ABC12345)\nRDEFINE FACILITY OPEN.* UACC(UPDATE)",
    );
    const program = `N TYPE=RACF; S CLASS=USER (SPECIAL OR OPERATIONS); SORTLIST KEY CGGRPNM
      N TYPE=RACF; S CLASS=FACILITY UACC>READ; LIST KEY RECORD
      N TYPE=SMF; S USER:OPERATIONS ACTION=MANY; SUMMARY USER:NAME`;
    expect(JSON.parse(await must('carla - --json', program)).reports.map(({ rows }) => rows)).toMatchObject([
      [{ KEY: 'ADMIN', CGGRPNM: ['SYS1'] }, { KEY: 'M7' }],
      [{ KEY: 'OPEN.*' }],
      [{ 'USER:NAME': 'MARY', COUNT: MANY / 500 }],
    ]);
    expect(await must('carla -', 'N TYPE=RACF; LIST RECORD(0)')).not.toContain('argon');
  });
});

test('retention needs ALTER, removes old bodies, says so in the stream, and leaves every proof good', async () => {
  const stream = 'commands';
  const [note, key, whole] = [
    saved(await must('log checkpoint commands')),
    saved(await must('log key')),
    await must('log unload commands'),
  ];
  const path = await system.admin.call(proveInclusion, { stream, number: 2, size: 5 });
  await expect(system.admin.call(setRetention, { stream, days: 30 })).rejects.toMatchObject({
    code: 'forbidden',
  });
  await system.racf('PERMIT PACWORKS.COMMANDS CLASS(LOGSTRM) ID(ADMIN) ACCESS(ALTER)');
  await must('log retention commands --days 30');
  await eventually(async () =>
    expect(await system.admin.call(streamState, { stream })).toMatchObject({ expired: 4, retentionDays: 30 }),
  );
  await system.admin.call(appendCommands, {
    records: [{ id: 'after', user: 'U1', component: 'CKXI', command: 'LU' }],
  });

  const held = (await unload(system, stream)).map((text) => JSON.parse(text));
  expect([held[0].number, held.at(-2)]).toMatchObject([5, { type: 'expiry', through: 4, days: 30 }]);
  expect(await system.admin.call(proveInclusion, { stream, number: 2, size: 5 })).toEqual(path);
  expect(await must(`log verify commands --since ${note}`)).toContain(
    'Records 1 to 4 expired after 30 day(s)',
  );
  const latest = saved((await system.admin.call(logCheckpoint, { stream })).note);
  const offline = (...texts: string[]) =>
    pacworks([
      'log',
      'verify',
      stream,
      '--key',
      key,
      '--since',
      note,
      '--since',
      latest,
      '--json',
      ...texts.flatMap((text) => ['--file', saved(text)]),
    ]);
  const [hashes, bare] = [await must('log unload commands --hashes'), await must('log unload commands')];
  expect(JSON.parse((await offline(hashes)).stdout)).toMatchObject({ verified: true, expired: 4 });
  expect(JSON.parse((await offline(hashes, whole)).stdout)).toMatchObject({ verified: true, expired: 0 });
  expect(await offline(bare)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('starts at record 5'),
  });
});

test('a stream is read backwards in pages, and a record is found by its id', async () => {
  const read = async (more: object) => {
    const records: string[] = [];
    for await (const page of system.admin.pages(readRecords, { stream: 'commands', through: 4, ...more }))
      records.push(...page.records);
    return records;
  };
  const all = await read({ hashes: true });
  expect(all).toHaveLength(4);
  expect(await read({ hashes: true, newest: true, limit: 3 })).toEqual(all.toReversed());
  const [last] = (await system.admin.call(readRecords, { stream: 'events', newest: true, limit: 1 })).records;
  expect(
    (await system.admin.call(readRecords, { stream: 'events', id: JSON.parse(last).id })).records,
  ).toEqual([last]);
});
