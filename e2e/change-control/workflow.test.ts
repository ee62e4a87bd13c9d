import {
  backOutChange,
  createLibrary,
  createToken,
  freezeSession,
  promoteChange,
  refactorEntity,
  deleteEntity,
  reviewChange,
  transferChanges,
  withdrawApproval,
} from '#contracts';
import { eventually, pacworks, ROOT, succeed, temporaryFolder, TestSystem } from '#testing';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client as Postgres } from 'pg';
import { star } from '../repository/support';
import { inTurn, Operator, refused } from './support';

let system: TestSystem;
let admin: Operator, alice: Operator, bob: Operator, carol: Operator;
let pairs = 0;

beforeAll(async () => {
  system = await TestSystem.start({ words: ['--apart', 'change-control', 'repository'] });
  admin = new Operator(system.url, system.token);
  alice = await Operator.define(system, 'ALICE');
  bob = await Operator.define(system, 'BOB', {});
  carol = await Operator.define(system, 'CAROL', {});
});

afterAll(() => system?.stop());

const element = (code: string, format: string) => `elements: { ${code}: { format: ${format} } }`;
const segment = (line: number, code: string) =>
  `structures: { ST: { segments: { 00: { lines: { ${line}: { element: ${code} } } } } } }`;
const formatOf = async (library: string, code = 'QTY') => (await admin.content(library, `E:${code}`))?.format;

/** A production library with a work library below it, both locked. */
async function libraries(): Promise<{ live: string; work: string; open: () => Promise<string> }> {
  const [live, work] = [`L${(pairs += 1)}`, `W${pairs}`];
  await admin.call(createLibrary, { library: live });
  await admin.call(createLibrary, { library: work, parent: live });
  await admin.apply(live, `${element('QTY', 'X(3)')}\n${segment(100, 'QTY')}`);
  await admin.table('PL', { library: live }, { library: work });
  const open = () => admin.change({}, { users: [{ user: 'ALICE' }], elements: [{ library: work }] });
  return { live, work, open };
}

async function eventsOf(change: string): Promise<string[]> {
  const rows = await system.sql<{ subject: string }>(
    "SELECT subject FROM change_control.outbox WHERE channel = 'event' AND data->>'id' = $1 AND subject !~ '\\.event\\.\\w+$' ORDER BY sequence",
    [change],
  );
  return rows.map(({ subject }) => subject.replace('pacworks.event.v1.change-control.', ''));
}

it('takes a bug from its event to the COBOL, and back out', async () => {
  const folder = temporaryFolder();
  const as = (user: Operator) => ({ env: system.env(user.own) });
  const run = (user: Operator, words: string, ...more: string[]) =>
    succeed([...words.split(' '), ...more], as(user));
  const cobol = async () => {
    await run(admin, 'generate CARDTO --library DEV --out', folder);
    return readFileSync(join(folder, 'CARDTO.cbl'), 'utf8');
  };
  await run(admin, 'apply --library DEV', join(ROOT, 'examples/cards/cards.yaml'));
  const earlier = await cobol();
  await run(admin, 'library create FIX --parent DEV');
  for (const library of ['DEV', 'FIX']) await run(admin, `change lock --library ${library}`);

  const event = JSON.parse(
    await run(admin, 'event create reference=T-1042 --json --title', 'The grand total overflows'),
  ).number;
  const { number } = JSON.parse(await run(admin, 'change create --json --title', 'Widen the edited amount'));
  await run(admin, `event update ${event} change=${number} status=GG`);
  const fix = join(folder, 'fix.yaml');
  writeFileSync(fix, 'elements: { AMOUNT: { name: Amount, format: S9(9)V99, output: -(12)9.99 } }');
  expect(await pacworks(['apply', fix, '--library', 'FIX'], as(alice))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('needs a change'),
  });
  await run(admin, `change allow ${number} --user ALICE --library FIX --entity E:AMOUNT`);
  await run(alice, `apply --library FIX --change ${number}`, fix);
  expect(await run(bob, `change diff ${number}`)).toMatch(
    /- E:AMOUNT.*-\(9\)9.99.*\n.*\+ E:AMOUNT.*-\(12\)9.99.*\n +Affects P:CARDTO/,
  );
  expect(await pacworks(['change', 'promote', number, '--library', 'DEV'], as(alice))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('0 of 1 approval'),
  });
  await run(bob, `change approve ${number}`);
  await run(alice, `change promote ${number} --library DEV`);

  const [old, lines] = [earlier.split('\n'), (await cobol()).split('\n')];
  const changed = lines.flatMap((line, at) => (line === old[at] ? [] : [at + 1]));
  expect(changed.length).toBeGreaterThan(0);
  const blame: { line: number; change: string; user: string; record: string }[] = JSON.parse(
    await run(admin, 'blame CARDTO --library DEV --json'),
  );
  const blamed = blame.filter(({ line }) => changed.includes(line));
  expect(blamed).toMatchObject(changed.map(() => ({ change: number, user: 'ALICE' })));
  expect(await system.record(blamed[0].record)).toMatchObject({
    action: 'promote',
    details: { change: number, product: 'APP', approvers: ['BOB'] },
  });

  await run(admin, `change backout ${number} --library DEV`);
  expect(await cobol()).toBe(earlier);
  expect(await run(admin, `change show ${number}`)).toContain('The grand total overflows');
  await eventually(async () => expect(await eventsOf(number)).toContain('change.backed-out'));
  await run(admin, `change close ${number}`);
  await eventually(async () =>
    expect((await eventsOf(number)).filter((name) => name !== 'change.updated')).toEqual([
      'change.created',
      'change.approved',
      'change.promoted',
      'change.backed-out',
      'change.closed',
    ]),
  );
});

describe('the check', () => {
  it('stands on every path by which lines are written', async () => {
    const { live, work, open } = await libraries();
    const change = await open();
    await alice.apply(work, element('NEW', 'X'), { change });
    const before = await admin.journal();
    const many = Array.from({ length: 31_000 }, (_, at) => `  B${at}: { format: X }`).join('\n');
    for (const write of [
      () => admin.apply(live, element('QTY', 'X(4)')),
      () => admin.apply(live, `elements:\n${many}`),
      () => admin.call(deleteEntity, { library: work, entity: 'E:NEW' }),
      () => admin.call(refactorEntity, { library: live, entity: 'E:QTY', to: 'COUNT' }),
      () => admin.call(transferChanges, { library: live, fromLibrary: work }),
      () => alice.call(transferChanges, { library: live, fromLibrary: work, change }),
    ])
      await refused(write(), /Nothing was stored/, 'change-refused');
    const { files } = await alice.batch('PACX', [star('ALICE', work, { 29: 'EXTR' }), '·W1EXCENEW']);
    const { rejections } = await alice.batch('UPDT', [
      star('ALICE', live),
      ...files[0].text.split('\n').slice(0, -1),
    ]);
    expect(rejections).toMatchObject([{ line: 2, message: expect.stringContaining('needs a change') }]);
    expect(await admin.journal()).toEqual(before);
  });

  it('reaches a locked library below, unless it overrides the line', async () => {
    const { live, work, open } = await libraries();
    await admin.drop('PL', { library: live });
    await expect(admin.apply(live, element('QTY', 'X(4)'))).rejects.toMatchObject({
      details: { refused: [{ entity: 'E:QTY', library: work, step: 2 }] },
    });
    await alice.apply(work, element('QTY', 'X(5)'), { change: await open() });
    await admin.apply(live, element('QTY', 'X(4)'));
    expect([await formatOf(live), await formatOf(work)]).toEqual(['X(4)', 'X(5)']);
  });

  it('warns when two open changes touch one entity', async () => {
    const { work, open } = await libraries();
    const [first, second] = [await open(), await open()];
    await alice.apply(work, element('SHARED', 'X'), { change: first });
    await eventually(async () =>
      expect((await admin.read('changes', first)).parts?.modified).toMatchObject([
        { code: 'SHARED', update: 'C' },
      ]),
    );
    const warning = `E:SHARED is also touched by open change APP ${first}.`;
    expect((await alice.apply(work, element('SHARED', 'XX'), { change: second })).diagnostics).toMatchObject([
      { message: warning },
    ]);
    expect(
      (await admin.lines('changes', second, 'elements', [{ library: work, type: 'E', code: 'SHARED' }]))
        .warnings,
    ).toEqual([warning]);
    await admin.update('changes', first, { closed: '20260101' });
    expect((await alice.apply(work, element('SHARED', 'XXX'), { change: second })).diagnostics).toEqual([]);
  });

  it('stops writes and promotions in a freeze window, but not an emergency', async () => {
    const { live, work, open } = await libraries();
    const change = await open();
    await alice.apply(work, element('QTY', 'X(4)'), { change });
    await bob.approve(change);
    await admin.table('TFW', {
      name: 'YEAREND',
      from: '2020-01-01',
      to: '2999-01-01',
      libraries: [work],
      reason: 'Closing',
    });
    await refused(alice.apply(work, element('QTY', 'X(5)'), { change }), /YEAREND: Closing/, 'freeze-window');
    await admin.table('TFW', { name: 'YEAREND', libraries: [live] });
    await refused(alice.promote(change, live), /frozen until 2999/, 'freeze-window');
    await admin.lines('changes', '999999', 'users', [{ user: 'ALICE' }]);
    await alice.apply(live, element('URGENT', 'X'), { change: '999999' });
    await admin.table('TFW', { name: 'YEAREND', to: '2020-01-02' });
    await alice.promote(change, live);
    expect(await formatOf(live)).toBe('X(4)');
  });
});

it('allows only the transitions that a site has defined', async () => {
  const { id } = await admin.event();
  await admin.table('TTR', { type: 'E', from: 'PP', to: 'GG' });
  await admin.update('events', id, { status: 'GG' });
  await refused(admin.update('events', id, { status: 'PP' }), /PP cannot follow GG/);
  await admin.drop('TTR', { type: 'E', from: 'PP', to: 'GG' });
  expect((await admin.update('events', id, { status: 'PP' })).fields.status).toBe('PP');
});

it('gives fifty concurrent creations fifty numbers', async () => {
  const fifty = <T>(create: () => Promise<T>) => Promise.all(Array.from({ length: 50 }, create));
  const [changes, events] = [await fifty(() => admin.change()), await fifty(() => admin.event())];
  const distinct = [
    changes,
    events.map(({ id }) => id),
    events.map(({ fields }) => fields.relativeNumber),
  ].map((all) => new Set(all).size);
  expect(distinct).toEqual([50, 50, 50]);
});

describe('approval', () => {
  it('is never by an author, nor with a token that another issued', async () => {
    const { work, open } = await libraries();
    const change = await open();
    await refused(bob.approve(change), /Nothing has been written/, 'conflict');
    await admin.lines('changes', change, 'users', [{ user: 'CAROL' }]);
    const issued = async (user: string) =>
      new Operator(system.url, (await admin.call(createToken, { user })).token);
    await (await issued('CAROL')).apply(work, element('QTY', 'X(4)'), { change });
    await refused(carol.approve(change), /wrote part/, 'forbidden');
    await refused(admin.approve(change), /issued a token that did/, 'forbidden');
    await refused((await issued('BOB')).approve(change), /ADMIN issued this token/, 'forbidden');
    expect((await bob.approve(change)).quorums).toMatchObject([{ met: true, approvers: ['BOB'] }]);
  });

  it("needs the quorum of the target's group, and is void once the content changes", async () => {
    const { live, work, open } = await libraries();
    await admin.table('TAG', { group: 'RELEASE', members: ['BOB', 'CAROL'], quorum: 2, libraries: [live] });
    const change = await open();
    const { revision } = await alice.apply(work, element('QTY', 'X(4)'), { change });
    await inTurn([admin, bob, bob], (user) => user.approve(change));
    await refused(alice.promote(change, live), /1 of 2 approval\(s\) of group RELEASE/, 'not-approved');
    await carol.approve(change);
    await alice.apply(work, element('QTY', 'X(9)'), { change });
    await refused(alice.promote(change, live), /0 of 2/, 'not-approved');
    await eventually(async () =>
      expect((await eventsOf(change)).filter((name) => name === 'approval.voided')).toHaveLength(3),
    );
    await refused(bob.approve(change, revision), /Review it again/, 'changed-since');
    await inTurn([bob, carol], (user) => user.approve(change));
    await carol.call(withdrawApproval, { number: change });
    await refused(alice.promote(change, live), /1 of 2/, 'not-approved');
    await carol.approve(change);
    await refused(bob.promote(change, live), /one of its users/, 'change-refused');
    await alice.promote(change, live);
    expect(await formatOf(live)).toBe('X(9)');
    await admin.drop('TAG', { group: 'RELEASE' });
  });
});

describe('promotion', () => {
  it("carries one change's lines alone, to a library or a session, or none of them", async () => {
    const { live, work, open } = await libraries();
    const [first, second] = [await open(), await open()];
    await alice.apply(work, 'elements: { QTY: { format: X(3), name: Quantity }, OTHER: { format: X } }', {
      change: first,
    });
    await alice.apply(work, 'elements: { QTY: { format: X(4), name: Quantity } }', { change: second });
    const { session } = await admin.call(freezeSession, {});
    await inTurn([first, second], (change) => bob.approve(change));
    expect(
      (await alice.call(promoteChange, { change: second, library: live, dryRun: true })).changes,
    ).toHaveLength(1);
    await alice.promote(second, live, `${session}T`);
    expect(await admin.content(live, 'E:QTY', `${session}T`)).toEqual({
      ...(await admin.content(live, 'E:QTY')),
      format: 'X(4)',
    });
    expect([
      await formatOf(live),
      await admin.list({ library: live, session: `${session}T`, type: 'E' }),
    ]).toEqual(['X(3)', [`QTY (${live})`]]);

    await admin.lines('changes', '999999', 'users', [{ user: 'ALICE' }]);
    await alice.apply(live, 'elements: { QTY: { format: X(3), name: Count } }', { change: '999999' });
    await refused(alice.promote(first, live), /E:QTY.*Both sides changed name/, 'conflict');
    expect(await admin.list({ library: live, type: 'E' })).toEqual([`QTY (${live})`]);
  });
});

describe('backout', () => {
  it('restores overrides, creations and deletions, and leaves the change with no content', async () => {
    const { live, work, open } = await libraries();
    await alice.apply(work, element('GONE', 'X(7)'), { change: await open() });
    const change = await open();
    await alice.apply(work, element('QTY', 'X(4)'), { change });
    await alice.apply(work, `${element('NEW', 'X')}\n${segment(110, 'NEW')}`, { change });
    await alice.apply(work, element('QTY', 'X(5)'), { change });
    await alice.call(deleteEntity, { library: work, entity: 'E:GONE', change });
    await bob.approve(change);
    await refused(alice.backOut(change, work), /level 5/, 'change-refused');
    expect(await admin.call(backOutChange, { change, library: work })).toMatchObject({
      created: 1,
      deleted: 3,
    });
    expect(await admin.list({ library: work, type: 'E' })).toEqual([`GONE (${work})`, `QTY (${live})`]);
    expect(await admin.call(reviewChange, { number: change })).toMatchObject({
      work: [],
      approvals: [{ void: true }],
    });
    await refused(admin.backOut(change, work), /has no lines/, 'conflict');
  });

  it.each([
    ['changed the line', element('NEW', 'XX'), /E:NEW.*ALICE under change/, 'conflict'],
    ['uses the entity', segment(110, 'NEW'), /S:ST00/, 'in-use'],
    [
      'added a line under it',
      'elements: { NEW: { format: X, comments: { 100: Later } } }',
      /E:NEW.*ALICE under change/,
      'conflict',
    ],
  ])('is refused while a later change has %s', async (_, source, message, code) => {
    const { work, open } = await libraries();
    const [first, later] = [await open(), await open()];
    await alice.apply(work, element('NEW', 'X'), { change: first });
    await alice.apply(work, source, { change: later });
    await refused(admin.backOut(first, work), message, code);
    await inTurn([later, first], (change) => admin.backOut(change, work));
    expect(await admin.list({ library: work, view: 'U' })).toEqual([]);
  });
});

describe('under faults', () => {
  /** Holds a lock in PostgreSQL while some work is done. */
  async function holding<T>(lock: string, work: () => Promise<T>): Promise<T> {
    const database = new Postgres({ connectionString: system.databaseUrl('postgres') });
    await database.connect();
    try {
      await database.query(`BEGIN; ${lock}`);
      return await work();
    } finally {
      await database.end();
    }
  }
  /** A write stops at this table after it has been allowed and has stored its lines. */
  const HALFWAY = 'LOCK TABLE repository.entity_uses IN SHARE MODE';
  const waiting = (type: string) =>
    eventually(async () =>
      expect(
        await system.sql('SELECT FROM pg_locks WHERE NOT granted AND locktype = $1', [type]),
      ).not.toEqual([]),
    );

  /** The process of a service, among the children of this test's `up`. */
  function pidOf(service: string): number {
    const rows = execFileSync('ps', ['-A', '-ww', '-o', 'ppid=,pid=,args='], { encoding: 'utf8' })
      .split('\n')
      .map((row) => row.trim().split(/ +/));
    const [, pid] = rows.find(
      ([parent, , ...words]) =>
        Number(parent) === system.up.child.pid && words.join(' ').includes(`services/${service}/`),
    )!;
    return Number(pid);
  }

  /** Waits until `up` has forked the service again, so that no request goes to the one that died. */
  async function kill(service: string): Promise<void> {
    const pid = pidOf(service);
    process.kill(pid, 'SIGKILL');
    await eventually(() => expect(pidOf(service)).not.toBe(pid));
  }

  it('closes a change only after the write in flight, and allows none later', async () => {
    const { work, open } = await libraries();
    const change = await open();
    const [applying, closing] = await holding(HALFWAY, async () => {
      const apply = alice.apply(work, `${element('LATE', 'X')}\n${segment(110, 'LATE')}`, { change });
      await waiting('relation');
      const close = admin.update('changes', change, { closed: '20260101' });
      await waiting('advisory');
      expect((await admin.read('changes', change)).fields.closed).toBe('');
      return [apply, close] as const;
    });
    const [{ record }, { fields }] = await Promise.all([applying, closing]);
    await refused(alice.apply(work, element('LATER', 'X'), { change }), /is closed/, 'change-refused');
    const entries = await admin.journal({ change });
    expect(entries.map((entry) => [entry.record, entry.time <= fields.closedAt])).toEqual([
      [record, true],
      [record, true],
    ]);
  });

  it('refuses a write with 503 while change-control is stopped', async () => {
    const { work, open } = await libraries();
    const change = await open();
    const before = await admin.journal();
    // The service cannot start again while its migrations are locked.
    await holding(
      "SELECT pg_advisory_xact_lock(hashtext('pacworks migrations change_control'))",
      async () => {
        await kill('change-control');
        await waiting('advisory');
        await refused(
          alice.apply(work, element('QTY', 'X(4)'), { change }),
          /change-control service is not running/,
          'unavailable',
        );
        expect(await admin.journal()).toEqual(before);
      },
    );
    await eventually(() => alice.apply(work, element('QTY', 'X(4)'), { change }), 60_000);
  });

  it.each([
    ['repository', false],
    ['change-control', true],
  ])('leaves a promotion whole or absent when %s is killed in the middle', async (service, completes) => {
    const { live, work, open } = await libraries();
    const change = await open();
    await alice.apply(work, `${element('NEW', 'X')}\n${segment(110, 'NEW')}`, { change });
    await bob.approve(change);
    const asking = new AbortController();
    await holding(HALFWAY, async () => {
      // The answer of a killed service never comes, so it is not waited for.
      const headers = { authorization: `Bearer ${alice.own}`, 'content-type': 'application/json' };
      fetch(`${system.url}/v1/libraries/${live}/promotions`, {
        method: 'POST',
        headers,
        body: JSON.stringify({ change }),
        signal: asking.signal,
      }).catch(() => undefined);
      await waiting('relation');
      await kill(service);
    });
    const state = async () => [
      (await admin.journal({ library: live, change })).length,
      (await admin.call(reviewChange, { number: change })).moves.length,
      (await eventsOf(change)).filter((name) => name === 'change.promoted').length,
    ];
    if (!completes) {
      expect(await eventually(state, 60_000)).toEqual([0, 0, 0]);
      await alice.promote(change, live);
    }
    await eventually(async () => expect(await state()).toEqual([2, 1, 1]), 60_000);
    asking.abort();
  });
});
