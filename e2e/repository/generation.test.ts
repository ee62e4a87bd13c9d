import {
  createLibrary,
  deleteEntity,
  freezeSession,
  getImpact,
  listGenerations,
  listKept,
  setRegeneration,
  startGeneration,
} from '#contracts';
import { eventually, pacworks, succeed, temporaryFolder, TestSystem } from '#testing';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { User } from './support';

const ESTATE = readFileSync(join(__dirname, 'estate.yaml'), 'utf8');
const WIDER = 'elements: { AMOUNT: { name: Net pay, format: S9(9)V99, usage: packed, input: 9(9) } }';

describe('regeneration', () => {
  let system: TestSystem;
  let admin: User;

  beforeAll(async () => {
    system = await TestSystem.start();
    admin = new User(system.url, system.token);
  });

  afterAll(() => system?.stop());

  async function library(code: string, parent?: string, source = parent ? undefined : ESTATE) {
    await admin.call(createLibrary, { library: code, parent });
    if (source !== undefined) await admin.apply(code, source);
    return admin.generate({ library: code });
  }

  /** The same sources by `build`, which knows nothing of inputs or of what is kept. */
  async function built(library: string, session?: string): Promise<Record<string, string>> {
    const folder = temporaryFolder();
    const where = ['--library', library, ...(session ? ['--session', session] : [])];
    writeFileSync(join(folder, 'all.yaml'), await succeed(['export', ...where], { env: system.env() }));
    await succeed(['build', join(folder, 'all.yaml'), '--out', join(folder, 'out')]);
    const paths = readdirSync(join(folder, 'out'), { recursive: true, encoding: 'utf8' }).filter((path) =>
      /\.(cbl|cpy)$/.test(path),
    );
    return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, 'out', path), 'utf8')]));
  }

  const idOf = (path: string) =>
    path.startsWith('copy/') ? `D:${path.slice(5, -4)}` : `P:${path.slice(0, -4)}`;

  it('outdates exactly the sources that widening an element changes, in the libraries below too', async () => {
    const before = {
      TOP: await library('TOP'),
      LOW: await library('LOW', 'TOP'),
      OWN: await library('OWN', 'TOP', 'elements: { AMOUNT: { format: S9(5), input: 9(9) } }'),
    };
    await admin.apply('TOP', WIDER);
    for (const [code, old] of Object.entries(before)) {
      const changed = Object.entries(await built(code)).filter(([path, text]) => text !== old[path]);
      // KEYED takes the input format, which stays; JUNIOR takes another segment; OWN has its own AMOUNT.
      expect(changed.map(([path]) => idOf(path)).sort()).toEqual(
        code === 'OWN' ? [] : ['D:GR', 'D:PA', 'P:PAYSUM', 'P:SENIOR'],
      );
      expect(await admin.outdated(code)).toEqual(
        Object.fromEntries(changed.map(([path]) => [idOf(path), 'changed'])),
      );
      expect(await admin.generate({ library: code, outdated: true })).toEqual(Object.fromEntries(changed));
      expect(await admin.outdated(code)).toEqual({});
    }
    const { dependents } = await admin.call(getImpact, { library: 'LOW', entity: 'E:AMOUNT' });
    expect(dependents.filter(({ type }) => type === 'P').map(({ path }) => path.join(' > '))).toEqual([
      'E:AMOUNT > S:PA00 > P:KEYED',
      'E:AMOUNT > P:PAYSUM',
      'E:AMOUNT > S:GR02 > P:SENIOR',
    ]);
  });

  it('notices new, removed and failing sources, changed defaults, and a change that is undone', async () => {
    await library('ALL');
    await admin.apply('ALL', 'elements: { EMP: { name: Only the name, format: X(6) } }');
    expect(await admin.outdated('ALL')).toEqual({});
    await admin.apply('ALL', 'defaults: { quote: single }');
    expect(Object.keys(await admin.outdated('ALL'))).toEqual(['P:JUNIOR', 'P:KEYED', 'P:PAYSUM', 'P:SENIOR']);
    await admin.apply('ALL', 'defaults: { quote: double }');
    expect(await admin.outdated('ALL')).toEqual({});

    await admin.apply(
      'ALL',
      'programs: { FRESH: { files: { PA: { usage: input } } }, JUNIOR: { files: { NO: { usage: input } } } }',
      { unchecked: true },
    );
    await admin.call(deleteEntity, { library: 'ALL', entity: 'P:KEYED' });
    expect(await admin.outdated('ALL')).toEqual({
      'P:FRESH': 'new',
      'P:JUNIOR': 'failing',
      'P:KEYED': 'removed',
    });
    const out = temporaryFolder();
    const { status, stderr } = await pacworks(['generate', '--outdated', '--library', 'ALL', '--out', out], {
      env: system.env(),
    });
    expect([status, readdirSync(out), stderr]).toEqual([
      1,
      ['FRESH.cbl', 'FRESH.cbl.map'],
      expect.stringContaining('no data structure NO'),
    ]);
    expect(await pacworks(['outdated', '--check', '--library', 'ALL'], { env: system.env() })).toMatchObject({
      status: 1,
      stdout: 'P:JUNIOR  failing  P:JUNIOR\n',
    });

    // The program read a structure that did not exist.
    await admin.apply('ALL', 'structures: { NO: { segments: { 00: { lines: { 1: { element: EMP } } } } } }');
    expect(await admin.outdated('ALL')).toEqual({ 'D:NO': 'new', 'P:JUNIOR': 'changed' });
  });

  it('follows reports and macros, and a report that did not exist', async () => {
    let before = await library('REP', undefined, readFileSync(join(__dirname, 'stock.yaml'), 'utf8'));
    for (const edit of [
      'reports: { EDA: { labels: { 01: ALL DEPOTS } } }',
      'programs: { COUNTS: { procedure: { 60: { lines: { 110: A 2 WK-QTY } } } } }',
      'reports: { EDZ: { labels: { 01: END }, categories: { DA: { lines: { 100: { label: 01 } } } } } }',
    ]) {
      await admin.apply('REP', edit);
      expect(await admin.outdated('REP')).toEqual({ 'P:STLIST': 'changed' });
      before = { ...before, ...(await admin.generate({ library: 'REP', outdated: true })) };
    }
    expect(before).toEqual(await built('REP'));
  });

  it('regenerates by itself on an event, and keeps each artefact with its hash and inputs', async () => {
    await library('AUT');
    await library('SUB', 'AUT');
    await admin.call(setRegeneration, { library: 'SUB', automatic: true });
    const { revision } = await admin.apply('AUT', WIDER);
    // Only the list of jobs is watched, since asking what is outdated would itself start the work.
    const job = await eventually(async () => {
      const [latest] = (await admin.call(listGenerations, { library: 'SUB' })).jobs;
      expect(latest).toMatchObject({ automatic: true, state: 'succeeded', revision });
      return latest!;
    });
    const { artefacts } = await admin.call(listKept, { library: 'SUB', full: true });
    expect(Object.fromEntries(artefacts.map(({ path, text }) => [path, text]))).toEqual(await built('SUB'));
    expect(artefacts.filter((each) => each.job === job.id).map(({ code }) => code)).toEqual([
      'GR',
      'PA',
      'PAYSUM',
      'SENIOR',
    ]);
    const paysum = artefacts.find(({ code }) => code === 'PAYSUM')!;
    expect(paysum).toMatchObject({
      revision,
      state: 'current',
      sha256: createHash('sha256').update(paysum.text!).digest('hex'),
    });
    expect(paysum.inputs).toEqual(expect.arrayContaining(['P:PAYSUM', 'D:PA', 'E:AMOUNT', 'E:BONUS', '*:']));
    expect(paysum.inputs).not.toContain('D:GR');
  });

  it('stays exact when a job ends after later changes were checked', async () => {
    await library('RAC');
    await admin.apply('RAC', WIDER);
    const { id, revision } = await admin.call(startGeneration, { library: 'RAC' });
    await admin.finished(id);
    await admin.apply('RAC', 'elements: { EMP: { format: X(20) } }');
    await admin.outdated('RAC');
    // A job that was pinned before that change, and that a slow replica takes up only now.
    const late = '00000000-0000-4000-8000-000000000001';
    const columns =
      'context, purpose, automatic, library, session_stamp, revision, codes, style, stamped, user_id, created';
    await system.sql(`INSERT INTO generation.jobs (id, state, ${columns}) SELECT '${late}', 'queued', ${columns} FROM generation.jobs WHERE id = '${id}';
      INSERT INTO generation.parts (job, number, targets) VALUES ('${late}', 0, '[]')`);
    expect(await admin.finished(late)).toMatchObject({ state: 'succeeded', revision });
    expect(Object.keys(await admin.outdated('RAC'))).toEqual([
      'D:GR',
      'D:PA',
      'P:JUNIOR',
      'P:KEYED',
      'P:PAYSUM',
      'P:SENIOR',
    ]);
  });

  it('does not take stamps for a change', async () => {
    await admin.call(createLibrary, { library: 'STA' });
    await admin.apply('STA', ESTATE);
    expect(
      (await admin.generate({ library: 'STA', codes: ['JUNIOR'], stamp: true }))['JUNIOR.cbl'],
    ).toContain('ADMIN');
    await admin.apply('STA', WIDER);
    expect(await admin.outdated('STA')).toEqual({});
  });

  it('generates the same bytes from a frozen session whatever happens afterwards', async () => {
    const frozen = await library('ICE');
    const { session } = await admin.call(freezeSession, {});
    await admin.generate({ library: 'ICE', session: `${session}T` });
    await admin.apply('ICE', WIDER);
    await admin.apply('ICE', 'elements: { EMP: { format: X(30) } }', { session: `${session}T` });
    await admin.call(deleteEntity, { library: 'ICE', entity: 'P:KEYED', session: `${session}T` });
    await succeed(['rename', 'D:GR', 'LV', '--yes', '--library', 'ICE'], { env: system.env() });
    await admin.call(freezeSession, {});
    expect(await admin.outdated('ICE', `${session}T`)).toMatchObject({
      'P:JUNIOR': 'changed',
      'P:KEYED': 'removed',
    });

    await system.stop('SIGKILL');
    system = await TestSystem.start({ folder: system.folder });
    admin = new User(system.url, system.token);
    expect(await admin.generate({ library: 'ICE', session: `${session}H` })).toEqual(frozen);
    expect(await admin.outdated('ICE', `${session}H`)).toEqual({});
  });

  it('spreads a job over replicas, and ends it when one is killed in the middle of its part', async () => {
    const programs = Array.from({ length: 250 }, (_, at) => `P${at}: { files: { PA: { usage: input } } }`);
    await library('BIG', undefined, ESTATE);
    await admin.apply('BIG', `programs: { ${programs.join(', ')} }`, { unchecked: true });
    await admin.outdated('BIG');
    const replica = await system.replica('generation');
    const backends = (condition: string) =>
      system.sql<{ pid: number }>(
        `SELECT pid FROM pg_stat_activity WHERE ${condition} AND pid <> pg_backend_pid()`,
      );
    try {
      // Whoever has generated a part waits here to store it.
      const held = system
        .sql('BEGIN; LOCK generation.contents IN SHARE MODE; SELECT pg_sleep(100)')
        .catch(() => undefined);
      const [holder] = await eventually(async () => {
        const found = await backends("wait_event = 'PgSleep'");
        expect(found).toHaveLength(1);
        return found;
      });
      const { id } = await admin.call(startGeneration, { library: 'BIG' });
      await eventually(
        async () =>
          expect(
            await backends("wait_event_type = 'Lock' AND query LIKE 'INSERT INTO contents%'"),
          ).toHaveLength(2),
        80_000,
      );
      replica.child.kill('SIGKILL');
      await replica.finished;
      await system.sql('SELECT pg_cancel_backend($1)', [holder!.pid]);
      await held;
      expect(await admin.finished(id)).toMatchObject({ state: 'succeeded', done: 256, total: 256 });
      const kept = [];
      for await (const page of admin.pages(listKept, { library: 'BIG', full: true }))
        kept.push(...page.artefacts);
      expect(Object.fromEntries(kept.map(({ path, text }) => [path, text]))).toEqual(await built('BIG'));
    } finally {
      replica.child.kill('SIGKILL');
    }
  });
});
