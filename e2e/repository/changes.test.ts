import {
  checkEntity,
  createLibrary,
  deleteEntity,
  deleteLibrary,
  exportSource,
  freezeSession,
  getBlame,
  getDifference,
  getEntity,
  getImpact,
  getLayout,
  listEntities,
  lockEntity,
  putEntity,
  readHistory,
  refactorEntity,
  restoreEntity,
  transferChanges,
  unlockEntity,
} from '#contracts';
import { compileCobol, pacworks, succeed, temporaryFolder, TestSystem } from '#testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { User } from './support';

const ESTATE = readFileSync(join(__dirname, 'estate.yaml'), 'utf8');

describe('entities and their changes', () => {
  let system: TestSystem;
  let [admin, bob] = [] as unknown as [User, User];
  let count = 0;

  beforeAll(async () => {
    system = await TestSystem.start();
    admin = new User(system.url, system.token);
    bob = new User(system.url, await system.user('BOB', { general: 2 }));
  });

  afterAll(() => system?.stop());

  async function library(parent?: string, source?: string): Promise<string> {
    const { library } = await admin.call(createLibrary, { library: `L${(count += 1)}`, parent });
    if (source !== undefined) await admin.apply(library, source);
    return library;
  }

  const exported = async (library: string, session?: string) =>
    (await admin.call(exportSource, { library, session })).text;
  const element = (fields: string) => `elements: { RATE: { ${fields} } }`;

  describe('export', () => {
    it('gives, applied to an empty system, the same export and the same COBOL', async () => {
      const parent = await library(undefined, ESTATE);
      const child = await library(
        parent,
        'structures: { PA: { segments: { 00: { lines: { 105: { element: GRADE } } } } } }',
      );
      const [text, cobol] = [await exported(child), await admin.generate({ library: child })];
      expect(text.match(/^\w+:/gm)).toHaveLength(ESTATE.match(/^\w+:/gm)!.length);
      expect(Object.keys(cobol)).toHaveLength(6);

      const empty = await TestSystem.start();
      try {
        await succeed(['apply', '-', '--library', 'DEV'], { env: empty.env(), input: text });
        expect(await succeed(['export', '--library', 'DEV'], { env: empty.env() })).toBe(text);
        expect(await new User(empty.url, empty.token).generate({ library: 'DEV' })).toEqual(cobol);
      } finally {
        await empty.stop();
      }
    });
  });

  describe('a source too large to hold at once', () => {
    const PADDING = '\n'.repeat(30_000);
    const source = (last: string) =>
      `programs:\n  FIRST: { files: { AA: { usage: input } } }\n${PADDING}  SECOND: { files: { AA: { usage: input } } }\n` +
      `structures:\n  AA: { segments: { 00: { lines: { 1: { element: LATE } } } } }\nelements:\n  EARLY: { format: X }\n${PADDING}  ${last}\n`;
    const refusal = (lib: string, last: string) =>
      admin.apply(lib, source(last)).catch((error) => error.details.diagnostics);

    it('is stored in parts, and is still checked as a whole, all or nothing', async () => {
      const lib = await library();
      expect(await refusal(lib, 'OTHER: { format: X }')).toMatchObject([
        { code: 'unknown-element', line: 30_005 },
      ]);
      expect(await refusal(lib, 'LATE: { format: Q }')).toContainEqual(
        expect.objectContaining({ code: 'wrong-value', line: 60_008 }),
      );
      expect(await refusal(lib, 'EARLY: { format: X }')).toContainEqual(
        expect.objectContaining({ code: 'repeated-key', line: 60_008 }),
      );
      expect((await admin.apply(lib, source('LATE: { format: X }'), { dryRun: true })).changes).toHaveLength(
        9,
      );
      expect(await admin.journal({ library: lib })).toEqual([]);

      expect(await admin.apply(lib, source('LATE: { format: X }'))).toMatchObject({
        created: 9,
        unchanged: 0,
      });
      expect(new Set((await admin.journal({ library: lib })).map(({ revision }) => revision)).size).toBe(3);
      const { revision } = await admin.apply(lib, 'programs: { FIRST: { comments: { 1: Extra } } }');
      const again = (baseRevision: number) =>
        admin.apply(lib, source('LATE: { format: X }'), { prune: true, baseRevision });
      await expect(again(revision - 1)).rejects.toMatchObject({ code: 'changed-since' });
      expect(await again(revision)).toMatchObject({ created: 0, deleted: 1, unchanged: 9 });
    });
  });

  describe('concurrent edits', () => {
    it('lets one of several edits from one revision win, and loses nothing', async () => {
      const lib = await library(undefined, element('format: 99'));
      const url = `${system.url}/v1/libraries/${lib}/entities/E:RATE`;
      const headers = { authorization: `Bearer ${system.token}`, 'content-type': 'application/json' };
      const etag = (await fetch(url, { headers })).headers.get('etag')!;
      await admin.apply(lib, 'elements: { OTHER: { format: X } }');
      const edit = (name: string, version: string) =>
        fetch(url, {
          method: 'PUT',
          headers: { ...headers, 'if-match': version },
          body: JSON.stringify({ source: element(`format: 99, name: ${name}`) }),
        });
      const names = ['One', 'Two', 'Three', 'Four'];
      const statuses = (await Promise.all(names.map((name) => edit(name, etag)))).map(({ status }) => status);
      expect(statuses.toSorted()).toEqual([200, 412, 412, 412]);
      expect(await admin.content(lib, 'E:RATE')).toEqual({
        format: '99',
        name: names[statuses.indexOf(200)],
      });

      expect((await edit('Again', (await fetch(url, { headers })).headers.get('etag')!)).status).toBe(200);
      const { entries } = await admin.call(readHistory, { library: lib, entity: 'E:RATE' });
      expect(entries.map(({ after }) => after?.name)).toEqual([
        undefined,
        names[statuses.indexOf(200)],
        'Again',
      ]);
    });

    it('keeps both of two writes to different lines, and never leaves a use without its element', async () => {
      const lib = await library(undefined, element('format: 99'));
      const results = await Promise.allSettled([
        admin.call(deleteEntity, { library: lib, entity: 'E:RATE' }),
        bob.apply(lib, 'structures: { RA: { segments: { 00: { lines: { 1: { element: RATE } } } } } }'),
        bob.apply(lib, 'texts: { NOTE: { lines: { 1: first } } }'),
        admin.apply(lib, 'texts: { NOTE: { lines: { 2: second } } }'),
      ]);
      expect(results.filter(({ status }) => status === 'rejected')).toHaveLength(1);
      expect(await exported(lib)).toMatch(/001: first\s+002: second/);
    });

    it('takes only the entity named, and deletes the lines that it no longer has', async () => {
      const lib = await library(undefined, 'texts: { NOTE: { lines: { 1: a, 2: b } } }');
      const put = (source: string) => admin.call(putEntity, { library: lib, entity: 'T:NOTE', source });
      await expect(put('texts: { NOTE: {}, OTHER: {} }')).rejects.toMatchObject({ code: 'invalid-source' });
      expect(await put('texts: { NOTE: { lines: { 2: b } } }')).toMatchObject({ deleted: 1, unchanged: 2 });
    });
  });

  describe('locks', () => {
    it('stop every way of writing, until their owner or an administrator lifts them', async () => {
      const lib = await library(undefined, ESTATE);
      await bob.call(lockEntity, { library: lib, entity: 'D:PA', comment: 'Year end' });
      const locked = { code: 'locked', message: expect.stringContaining('D:PA is locked by BOB') };
      const change = 'structures: { PA: { segments: { 00: { name: Changed } } } }';
      await expect(admin.apply(lib, change)).rejects.toMatchObject(locked);
      await expect(
        admin.call(refactorEntity, { library: lib, entity: 'E:BONUS', to: 'EXTRA' }),
      ).rejects.toMatchObject(locked);
      await expect(admin.call(lockEntity, { library: lib, entity: 'S:PA00' })).rejects.toMatchObject(locked);
      expect(
        (await admin.batch('UPDT', [` *${' '.repeat(16)}${lib}`, 'M2PA00  CHANGED'])).rejections,
      ).toMatchObject([{ message: locked.message }]);
      await bob.apply(lib, change);

      await expect(admin.call(unlockEntity, { library: lib, entity: 'D:PA' })).rejects.toMatchObject(locked);
      await admin.call(unlockEntity, { library: lib, entity: 'D:PA', force: true });
      await admin.call(lockEntity, { library: lib, entity: 'D:PA' });
      await expect(
        bob.call(unlockEntity, { library: lib, entity: 'D:PA', force: true }),
      ).rejects.toMatchObject({ code: 'forbidden' });
    });
  });

  describe('cross-references', () => {
    let lib: string;
    beforeAll(async () => {
      lib = await library(undefined, ESTATE);
    });

    it.each([
      ['E:GRADE', ['F:APPLI', 'S:GR00']],
      ['S:GR01', ['P:JUNIOR']],
      ['D:PA', ['B:HRDB', 'O:HR0010', 'P:KEYED', 'P:PAYSUM']],
      ['T:INTRO', ['V:GUIDE']],
      ['J:C', ['P:PAYSUM']],
      ['F:APPLI', ['$:APHR']],
      ['Q:OWNER', ['E:EMP']],
      ['$AP:HR', ['E:EMP']],
    ])('refuses to delete %s, and names its users', async (entity, users) => {
      const refusal = await admin.call(deleteEntity, { library: lib, entity }).catch((error) => error);
      expect(refusal.code).toBe('in-use');
      expect([...new Set(refusal.details.users.map(({ by }: { by: string }) => by))].sort()).toEqual(users);
    });

    it('counts the users in the libraries below, and those that prune would leave', async () => {
      const parent = await library(
        undefined,
        'structures: { AA: { segments: { 00: { name: x }, 01: { lines: { 1: { element: A, format: X } } } } } }',
      );
      const child = await library(
        parent,
        'structures: { BB: { segments: { 00: { lines: { 1: { include: AA01 } } } } } }',
      );
      await expect(
        admin.apply(parent, 'structures: { AA: { segments: { 00: { name: x } } } }', { prune: true }),
      ).rejects.toThrow(`S:BB00 element 001 (${child})`);
    });

    it('lets the target of a free relationship go', async () => {
      const own = await library(
        undefined,
        '{ relationships: { SEE: { free: true } }, texts: { A: {}, B: { relations: { SEE: { 1: "T:A" } } } } }',
      );
      expect(await admin.call(deleteEntity, { library: own, entity: 'T:A' })).toMatchObject({ deleted: 1 });
    });

    it.each([
      ['occurrences: { ZZ: { A: {} } }', 'No user entity has the call code ZZ'],
      ['occurrences: { AP: { A: { name: x } } }', 'needs a value for TEAM'],
      ['occurrences: { AP: { HR: { values: { LEVEL: C } } } }', 'not a permitted value of GRADE'],
      ['occurrences: { AP: { HR: { values: { SIZE: 1 } } } }', 'SIZE is not one'],
      ['userEntities: { OTHER: { call: AP } }', 'the same call code'],
      ['elements: { EMP: { relations: { OWNER: { 2: "T:INTRO" } } } }', 'leads to an entity of type $AP'],
      ['texts: { INTRO: { relations: { OWNER: { 1: "$:APHR" } } } }', 'Only an entity of type E'],
      ['volumes: { GUIDE: { lines: { 3: { entity: "T:NONE" } } } }', 'There is no T:NONE'],
    ])('refuses %s', async (source, message) => {
      const refusal = await admin.apply(lib, source).catch((error) => error);
      expect(refusal.details.diagnostics).toMatchObject([
        { file: 'source.yaml', line: 1, message: expect.stringContaining(message) },
      ]);
    });

    it('warns of a name that a change takes away from a program', async () => {
      const own = await library(undefined, ESTATE);
      const { diagnostics } = await admin.apply(
        own,
        'structures: { GR: { segments: { 01: { lines: { 100: { element: UNUSED } } } } } }',
      );
      expect(diagnostics).toMatchObject(
        ['P:JUNIOR', 'P:SENIOR'].map((entity) => ({ entity, code: 'undeclared-name' })),
      );
      expect((await admin.apply(own, 'elements: { GRADE: { format: XX } }')).diagnostics).toEqual([]);
    });

    it('refuses a change that breaks a user, but not one to what a broken program uses', async () => {
      const own = await library(undefined, ESTATE);
      await expect(admin.apply(own, 'elements: { EMP: { name: No format } }')).rejects.toMatchObject({
        code: 'invalid-source',
      });
      await admin.apply(own, 'programs: { KEYED: { procedure: { 50: { lines: { 1: P 77 } } } } }', {
        unchecked: true,
      });
      expect(await admin.apply(own, 'elements: { EMP: { format: X(8) } }')).toMatchObject({ updated: 1 });
    });

    it.each([
      [{ code: '*UN*' }, ['AMOUNT', 'UNUSED', 'JUNIOR']],
      [{ name: 'ÉTÉ' }, ['BONUS']],
      [{ name: '%' }, []],
      [{ keywords: 'wage', type: 'E' }, ['AMOUNT']],
      [{ keywords: 'ete' }, []],
      [{ keywords: 'pay record' }, ['PA00']],
      [{ text: '"quoted"' }, ['BONUS']],
      [{ text: 'gr01-emp' }, ['JUNIOR', 'SENIOR']],
      [{ text: 'format' }, []],
      [{ type: 'DIA' }, ['HR']],
    ])('searches for %j', async (search, codes) => {
      const found = [];
      for await (const page of admin.pages(listEntities, { library: lib, limit: 1, ...search }))
        found.push(...page.entities);
      expect(found.map(({ code }) => code)).toEqual(codes);
    });

    it('shows what lies below only to those who may read it', async () => {
      const child = await library(lib);
      const reader = new User(system.url, await system.user('READER', { [lib]: 1 }));
      expect(await reader.list({ library: lib, type: 'T' })).toHaveLength(1);
      await expect(reader.list({ library: lib, view: 'Z' })).rejects.toThrow(`library ${child}`);
    });

    it('follows COBOL that is kept as source', async () => {
      const cobol = (...lines: string[]) =>
        Object.fromEntries(lines.map((line, at) => [at + 1, `       ${line}`]));
      const program = (code: string, ...lines: string[]) => ({
        programming: 'source',
        cobol: cobol(
          'IDENTIFICATION DIVISION.',
          `PROGRAM-ID. ${code}.`,
          'DATA DIVISION.',
          'WORKING-STORAGE SECTION.',
          ...lines,
        ),
      });
      const own = await library(
        undefined,
        JSON.stringify({
          elements: { BAL: { format: '9(5)', cobolName: 'ACCOUNT-BALANCE' } },
          structures: { AC: { member: 'ACCTREC', segments: { '00': { lines: { 1: { element: 'BAL' } } } } } },
          programs: {
            READS: program('READS', 'COPY ACCTREC.', 'PROCEDURE DIVISION.', '    DISPLAY ACCOUNT-BALANCE.'),
            COPIES: program('COPIES', 'COPY', '  ACCTREC.', 'PROCEDURE DIVISION.', "    CALL 'READS'."),
            APART: program(
              'APART',
              '01 ACCOUNT-BALANCE PIC 9.',
              'PROCEDURE DIVISION.',
              "    DISPLAY 'READS' ACCOUNT-BALANCE.",
            ),
          },
        }),
      );
      const paths = async (entity: string) =>
        (await admin.call(getImpact, { library: own, entity })).dependents
          .filter(({ type }) => type === 'P')
          .map(({ path }) => path.join(' '));
      expect(await paths('E:BAL')).toEqual(['E:BAL S:AC00 D:AC P:COPIES', 'E:BAL P:READS']);
      expect(await paths('P:READS')).toEqual(['P:READS P:COPIES']);
      await expect(admin.call(deleteEntity, { library: own, entity: 'D:AC' })).rejects.toThrow(
        'P:READS cobol',
      );
    });
  });

  describe('rename', () => {
    const statements = async (lib: string, code: string) =>
      (await admin.call(getEntity, { library: lib, entity: `P:${code}` })).lines.flatMap(
        ({ content }) => content.do ?? content.condition ?? [],
      );

    it('shows a preview, then rewrites every use, and the COBOL still compiles', async () => {
      const lib = await library(undefined, ESTATE);
      const child = await library(
        lib,
        'programs: { PAYSUM: { procedure: { 50: { lines: { 150: A PA00-AMOUNT WK-AMOUNT } } } } }',
      );
      const before = await exported(child);
      const words = ['rename', 'E:AMOUNT', 'netpay', '--library', lib];
      expect(await succeed(words, { env: system.env() })).toContain(
        `+ P:PAYSUM statement 50.150 (${child}) {"do":"A PA00-NETPAY WK-NETPAY"}`,
      );
      expect(await exported(child)).toBe(before);

      await succeed([...words, '--yes', '--change', '7'], { env: system.env() });
      expect(await statements(child, 'PAYSUM')).toEqual([
        'PA00-NETPAY > ZERO',
        'M pa00-NETPAY WK-NETPAY',
        'M PA00 WK-COPY',
        'M WK-NETPAY WK-SHOWN',
        "MES 'PA00-AMOUNT ' WK-SHOWN PA00-BONUS (WK-ROW) WK00-AMOUNT",
        '* PA00-AMOUNT is net',
        'A PA00-NETPAY WK-NETPAY',
      ]);
      expect((await exported(child)).match(/(?<!-)\bAMOUNT\b/g)).toBeNull();
      expect(
        new Set(
          (await admin.journal({ change: '7' })).map(({ library, procedure }) => `${procedure} ${library}`),
        ),
      ).toEqual(new Set([`rename ${lib}`, `rename ${child}`]));
      const { 'PAYSUM.cbl': job } = await admin.generate({ library: child, codes: ['PAYSUM'] });
      await compileCobol(job!.replace(/^\/\/.*\n/, ''));
    });

    it('changes the COBOL of transactions, reports and macros in nothing but the names', async () => {
      const lib = await library(undefined, readFileSync(join(__dirname, 'stock.yaml'), 'utf8'));
      const before = await admin.generate({ library: lib });
      const renamings = { QTY: 'AMT', DEPOT: 'PLACE', ACTION: 'DOWHAT' };
      for (const [code, to] of Object.entries(renamings))
        expect(
          (await admin.call(refactorEntity, { library: lib, entity: `E:${code}`, to })).diagnostics,
        ).toEqual([]);
      await admin.call(refactorEntity, { library: lib, entity: 'R:EDA', to: 'EDB' });
      await admin.call(refactorEntity, { library: lib, entity: 'P:COUNTS', to: 'TALLYS' });
      const code = (text: string) => text.split('\n').map((line) => line.slice(0, 72).trimEnd());
      const renamed = (text: string) =>
        text
          .replace('* Report EDA', '* Report EDB')
          .replace(/(?<=-|EN-00)(QTY|DEPOT|ACTION)(?=X?\b)/g, (old) => renamings[old as 'QTY']);
      const after = await admin.generate({ library: lib });
      expect(Object.keys(before)).toEqual(['STLIST.cbl', 'STUPD.cbl', 'copy/MV.cpy', 'copy/ST.cpy']);
      for (const [path, text] of Object.entries(before))
        expect(code(after[path]!)).toEqual(code(renamed(text)));
    });

    it('renames a segment in the programs that name its fields, and a structure without changing a program', async () => {
      const lib = await library(undefined, ESTATE);
      await admin.call(refactorEntity, { library: lib, entity: 'S:GR01', to: 'GR05' });
      expect([await statements(lib, 'JUNIOR'), await statements(lib, 'SENIOR')]).toEqual([
        ['MES GR05-EMP'],
        ['MES GR05-EMP'],
      ]);
      const before = await admin.generate({ library: lib, codes: ['JUNIOR', 'SENIOR'] });
      await compileCobol(before['JUNIOR.cbl']!);
      await admin.call(refactorEntity, { library: lib, entity: 'D:GR', to: 'LV' });
      expect(await admin.list({ library: lib, type: 'S' })).toEqual(
        ['LV00', 'LV02', 'LV05', 'PA00'].map((code) => `${code} (${lib})`),
      );
      expect(await admin.generate({ library: lib, codes: ['JUNIOR', 'SENIOR'] })).toEqual(before);
    });

    it('refuses a code in use, an inherited entity, and a library below that the user may not write', async () => {
      const lib = await library(undefined, ESTATE);
      const child = await library(lib, 'texts: { MORE: { lines: { 1: { element: EMP } } } }');
      await expect(
        admin.call(refactorEntity, { library: lib, entity: 'E:EMP', to: 'GRADE' }),
      ).rejects.toThrow('already exists');
      await expect(
        admin.call(refactorEntity, { library: child, entity: 'E:EMP', to: 'WHO' }),
      ).rejects.toThrow('Rename it there');
      const limited = new User(system.url, await system.user('LIMITED', { [lib]: 4, [child]: 1 }));
      await expect(
        limited.call(refactorEntity, { library: lib, entity: 'E:EMP', to: 'WHO' }),
      ).rejects.toMatchObject({ code: 'forbidden' });
      expect(await admin.list({ library: lib, code: 'WHO' })).toEqual([]);
    });
  });

  describe('transfer', () => {
    it('carries one change from a test session, key by key, and leaves the others', async () => {
      const lib = await library(undefined, element('format: 99, name: Rate'));
      const session = `${(await admin.call(freezeSession, {})).session}T`;
      await admin.apply(lib, element('format: 99, name: Rate, keywords: [LOCAL]'), { session, change: '1' });
      await admin.apply(
        lib,
        `{ ${element('format: 999, name: Rate, keywords: [LOCAL]')}, texts: { WHY: {} } }`,
        { session, change: '2' },
      );
      await admin.apply(lib, element('format: 99, name: Interest rate'));
      const request = { library: lib, fromSession: session, ofChange: '2', change: '9' };
      expect(await admin.call(transferChanges, request)).toMatchObject({
        created: 1,
        updated: 1,
        conflicts: [],
      });
      expect(await admin.content(lib, 'E:RATE')).toEqual({ format: '999', name: 'Interest rate' });
      expect(await admin.journal({ library: lib, change: '9' })).toMatchObject([
        { procedure: 'transfer' },
        { procedure: 'transfer' },
      ]);
      expect(await admin.call(transferChanges, request)).toMatchObject({
        created: 0,
        updated: 0,
        unchanged: 2,
      });
    });

    it('shows a conflict and carries nothing, unless told which side wins', async () => {
      const parent = await library(
        undefined,
        `{ ${element('format: 99')}, texts: { NOTE: { lines: { 1: a } } } }`,
      );
      const child = await library(
        parent,
        `{ ${element('format: 999')}, texts: { NOTE: { lines: { 2: b } } } }`,
      );
      await admin.apply(parent, element('format: 9(4)'));
      const before = await exported(parent);
      const words = ['transfer', '--library', parent, '--from-library', child];
      const { status, stderr } = await pacworks(words, { env: system.env() });
      expect([status, await exported(parent)]).toEqual([1, before]);
      expect(stderr).toContain(
        'Conflict on E:RATE definition. Both sides changed format.\n  base   {"format":"99"}\n  source {"format":"999"}\n  target {"format":"9(4)"}',
      );

      await admin.call(transferChanges, { library: parent, fromLibrary: child, onConflict: 'target' });
      expect(
        (await admin.call(getDifference, { library: child, fromLibrary: parent })).changes,
      ).toMatchObject([{ entity: 'RATE' }]);
      await admin.call(transferChanges, { library: parent, fromLibrary: child, onConflict: 'source' });
      expect(await exported(parent)).toBe(await exported(child));
    });

    it('does not carry a line to where its entity is missing', async () => {
      const [from, to] = [await library(undefined, 'texts: { NOTE: {} }'), await library()];
      await admin.apply(from, 'texts: { NOTE: { lines: { 1: a } } }', { change: '3' });
      const { conflicts } = await admin.call(transferChanges, {
        library: to,
        fromLibrary: from,
        ofChange: '3',
        dryRun: true,
      });
      expect(conflicts).toMatchObject([{ key: '001', reason: 'The target has no T:NOTE definition.' }]);
    });
  });

  describe('history', () => {
    it('restores an entity, pages the journal inside a revision, and compares revisions', async () => {
      const lib = await library();
      const { revision } = await admin.apply(lib, 'texts: { NOTE: { lines: { 1: a, 2: b, 3: c, 4: d } } }');
      const before = await exported(lib);
      await admin.apply(lib, 'texts: { NOTE: { lines: { 1: changed, 5: e } } }', { prune: true });
      expect(
        (await admin.call(getDifference, { library: lib, fromRevision: revision })).changes
          .map(({ action }) => action)
          .join(),
      ).toBe('update,delete,delete,delete,create');
      await admin.call(restoreEntity, { library: lib, entity: 'T:NOTE', toRevision: revision });
      expect(await exported(lib)).toBe(before);
      const whole = await admin.journal({ library: lib });
      expect([whole.length, await admin.journal({ library: lib, limit: 2 })]).toEqual([15, whole]);
    });

    it('keeps a deleted library in the sessions frozen before', async () => {
      const lib = await library(undefined, element('format: 99'));
      const { session } = await admin.call(freezeSession, {});
      await expect(admin.call(deleteLibrary, { library: lib })).rejects.toMatchObject({ code: 'in-use' });
      await admin.call(deleteEntity, { library: lib, entity: 'E:RATE' });
      await admin.call(deleteLibrary, { library: lib });
      await expect(exported(lib)).rejects.toMatchObject({ code: 'not-found' });
      expect(await exported(lib, `${session}H`)).toContain('RATE');
    });

    it('blames each line of COBOL on the line behind it, and a picture on its element', async () => {
      const parent = await library(undefined, ESTATE);
      const lib = await library(parent);
      const typed = await bob.apply(
        lib,
        'programs: { JUNIOR: { procedure: { 50: { lines: { 200: "MES \'DONE\'" } } } } }',
        { change: '11' },
      );
      const widened = await admin.apply(parent, 'elements: { EMP: { format: X(9) } }', { change: '12' });
      await bob.apply(parent, 'elements: { EMP: { format: X(9), name: Only a name } }', { change: '13' });

      const blamed = JSON.parse(
        await succeed(['blame', 'junior', '--library', lib, '--json'], { env: system.env() }),
      );
      const { 'JUNIOR.cbl': text } = await admin.generate({ library: lib, codes: ['JUNIOR'] });
      const cobol = text!.split('\n').slice(0, -1);
      expect(blamed).toMatchObject(cobol.map((text, at) => ({ line: at + 1, text })));
      expect(blamed.filter(({ change }: { change: unknown }) => change !== null)).toMatchObject([
        {
          text: expect.stringMatching(/GR01-EMP +PICTURE X\(9\)/),
          entity: 'E:EMP',
          library: parent,
          user: 'ADMIN',
          change: '000012',
          record: widened.record,
        },
        {
          text: expect.stringContaining('DONE'),
          entity: 'P:JUNIOR',
          library: lib,
          user: 'BOB',
          change: '000011',
          record: typed.record,
        },
      ]);
      expect(await system.record(typed.record)).toMatchObject({ user: 'BOB', details: { change: '000011' } });
      expect((await admin.call(getBlame, { library: lib, code: 'GR' })).lines).not.toHaveLength(0);
    });
  });

  it("lays a segment's record out as the copybook reader lays out its copybook", async () => {
    const code = await library(
      undefined,
      `structures:
  LY:
    segments:
      00: { lines: { 100: { element: KIND, format: X } } }
      01:
        lines:
          100: { element: SUM, format: S9(7)V99, usage: packed }
          110: { element: TXT, format: X(5), redefines: SUM }
          120: { element: ROW, group: 2, occurs: 3 }
          130: { element: QTY, format: S9(4), usage: binary }
          140: { element: TAG, format: XXX }
          150: { element: LAST, format: 99 }
      02: { lines: { 100: { element: OTHER, format: X(40) } } }`,
    );
    const out = temporaryFolder();
    await succeed(['generate', 'D:LY', '--library', code, '--out', out], { env: system.env() });
    const read = JSON.parse(await succeed(['layout', join(out, 'copy/LY.cpy'), '--json']));
    const { length, items } = await admin.call(getLayout, { library: code, entity: 'S:LY01' });
    expect([length, items.length]).toEqual([23, 7]);
    for (const { segment, code: element, offset, length: bytes } of items)
      expect(read).toContainEqual(
        expect.objectContaining({ name: `${segment}-${element}`, offset, length: bytes }),
      );
  });

  it("checks an editor's text whatever the locks, and stores nothing", async () => {
    const code = await library(undefined, 'elements: { A: { format: X } }');
    const context = { library: code, entity: 'E:A' };
    await admin.call(lockEntity, context);
    const { diagnostics } = await bob.call(checkEntity, {
      ...context,
      source: 'elements:\n  A: { parent: B }',
    });
    expect(diagnostics).toMatchObject([{ code: 'unknown-element', line: 2 }]);
    expect(await bob.call(checkEntity, { ...context, source: 'elements: { A: { format: XX } }' })).toEqual({
      diagnostics: [],
    });
    expect(await admin.content(code, 'E:A')).toMatchObject({ format: 'X' });
  });
});
