import {
  createLibrary,
  createUser,
  exportSource,
  freezeSession,
  listKept,
  listUnused,
  readActivity,
  setLevel,
  traceFields,
  deleteEntity,
} from '#contracts';
import { eventually, pacworks, succeed, temporaryFolder, TestSystem } from '#testing';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { at, fileOf, star, User } from './support';

const ESTATE = readFileSync(join(__dirname, 'estate.yaml'), 'utf8');

describe('the procedures', () => {
  let system: TestSystem;
  let admin: User;

  beforeAll(async () => {
    system = await TestSystem.start();
    admin = new User(system.url, system.token);
    await admin.apply('DEV', ESTATE);
  });

  afterAll(() => system?.stop());

  const mine = (library: string, texts: Record<number, string> = {}) => star('ADMIN', library, texts);
  const exported = async (library: string) => (await admin.call(exportSource, { library })).text;
  const run = (...words: string[]) => succeed([...words, '--library', 'DEV'], { env: system.env() });
  const library = (code: string, parent?: string) => admin.call(createLibrary, { library: code, parent });

  describe('entity lines', () => {
    it.each([
      ['UPDT', 33, 80, 'T80'],
      ['UPDP', 34, 310, 'P31'],
    ])('carry every type through %s without loss', async (format, column, width, target) => {
      await library(target);
      const lines = fileOf(await admin.batch('EXLI', [mine('DEV', { [column]: '1', 69: target })]), format);
      expect(lines.filter((line) => line.length > width)).toEqual([]);
      expect((await admin.batch(format, lines)).rejections).toEqual([]);
      expect(await exported(target)).toBe(await exported('DEV'));
    });

    it("follow a shop's own layout, and report any other line whole", async () => {
      await library('OUR');
      const folder = temporaryFolder();
      const file = (name: string, text: string) => (
        writeFileSync(join(folder, name), text),
        join(folder, name)
      );
      const layout = file(
        'layout.yaml',
        (await succeed(['batch', 'layout'])).replace(
          '{ name: 9-44, format: 45-54,',
          '{ format: 9-18, name: 19-54,',
        ),
      );
      const deck = file(
        'deck.txt',
        [
          mine('OUR'),
          'CCRATE  99V9      Rate',
          'CQ  SOMETHING   ELSE  ',
          at('CARA', { 70: 'STRAY' }),
          '',
        ].join('\r\n'),
      );
      const { status, stdout } = await pacworks(['batch', 'updt', deck, '--layout', layout], {
        env: system.env(),
      });
      expect([status, await exported('OUR')]).toEqual([
        1,
        'elements:\n  RATE: { name: RATE, format: 99V9 }\n',
      ]);
      expect(stdout).toContain('     3 CQ  SOMETHING   ELSE\n       ERROR: The layout has no line code');
      expect(stdout).toContain('Column 70 is not blank');
      const wrong = await pacworks(
        [
          'batch',
          'UPDT',
          deck,
          '--layout',
          file(
            'wrong.yaml',
            'lines: [{ code: C, type: E, kind: definition, entity: 3-8, fields: { name: 8-20 } }]',
          ),
        ],
        { env: system.env() },
      );
      expect(wrong.stderr).toContain('Entry 1 of the layout: The columns of name overlap');
    });

    it('keep what M leaves blank, clear with &, warn of what is missing, and can be rehearsed', async () => {
      await library('MOD', 'DEV');
      const deck = [
        mine('MOD'),
        at('MCAMOUNT', { 56: '&' }),
        at('·GEAMOUNT', { 26: 'WAGE' }),
        'C3PA00150LATER',
      ];
      const rehearsed = await admin.batch('UPDT', deck, { dryRun: true });
      expect([rehearsed.returnCode, await admin.journal({ library: 'MOD' })]).toEqual([2, []]);
      expect((await admin.batch('UPDT', deck)).rejections).toMatchObject([
        { line: 4, severity: 'warning', message: 'There is no E:LATER yet.' },
      ]);
      expect(await admin.content('MOD', 'E:AMOUNT')).toEqual({
        name: 'Net pay',
        format: 'S9(7)V99',
        usage: 'packed',
        keywords: ['WAGE'],
      });
    });

    it('run as the user of their * line, whose password is never shown', async () => {
      await library('WHO');
      await admin.call(createUser, { user: 'CAROL', password: 'OPENUP42' });
      await admin.call(setLevel, { user: 'CAROL', library: 'WHO', level: 2 });
      const result = await admin.batch('UPDT', [
        ' *CAROL   OPENUP42WHO',
        'CCGOOD',
        ' *CAROL   GUESSED1WHO',
        'CCBAD',
        '*CAROL   OPENUP42WHO',
      ]);
      expect(result.rejections.map(({ line }) => line)).toEqual([3, 4, 5]);
      expect(await admin.journal({ library: 'WHO' })).toMatchObject([{ entity: 'GOOD', user: 'CAROL' }]);
      expect(JSON.stringify([result, await system.records()])).not.toMatch(/OPENUP42|GUESSED1/);
    });

    it("replay a library's journal, and RMEN's rename, to the same result", async () => {
      await Promise.all([library('JA'), library('JB')]);
      await admin.apply('JA', ESTATE);
      const renaming = await admin.batch('RMEN', [
        mine('JA'),
        '·W2RND··GR·········LV··········ALL',
        '·W2RNE··NONE·······X',
        '·W2RNE··EMP········WHO',
      ]);
      expect(renaming.rejections).toMatchObject([{ line: 3 }]);
      expect((await admin.batch('UPDT', fileOf(renaming))).rejections).toEqual([]);
      expect(await exported('JA')).toContain('MES GR01-WHO');
      const journal = fileOf(
        await admin.batch('EXPJ', [mine('JA'), at('·J', { 49: 'JA' })], { release: '3' }),
      );
      expect(
        (
          await admin.batch(
            'UPDT',
            journal.map((line) => line.replace(/^( \*.{16})JA/, '$1JB')),
          )
        ).rejections,
      ).toEqual([]);
      expect(await exported('JB')).toBe(await exported('JA'));
    });
  });

  describe('GPRT', () => {
    it('wraps a program in its control cards, and the generation service keeps it', async () => {
      const [card, first] = fileOf(await admin.batch('GPRT', [mine('DEV'), '·Z··GCP·PAYSUM']), 'SOURCES');
      expect([card, first]).toEqual([
        '//COMPILE EXEC IGYWCL',
        expect.stringContaining('IDENTIFICATION DIVISION'),
      ]);
      await eventually(async () =>
        expect((await admin.call(listKept, { library: 'DEV' })).artefacts).toMatchObject([
          { code: 'PAYSUM' },
        ]),
      );
    });

    it.each([
      ['LNE', /& +GRADE[^]*Employee +EMP[^]*Net pay +AMOUNT/],
      ['LXE', /LXE\n +UNUSED .*\n\n/],
      ['DFE', /DFE\n +PAY +S:PA00 element 110 +DEV\n\n/],
      ['LCK', /SALARY +DEV +PAY WAGE/],
      ['LCMO', /PERSON/],
      ['LC$AP', /APHR +DEV +Human resources/],
      ['LSO', /HRM010 +HR0010/],
      ['L*T', /INTRO +001 +DEV +Why/],
      ['LES', /PAY "ROLL"/],
      ['DCS·GR', /S:GR02 \(DEV\)[^]*USES OF S:GR02\n +P:SENIOR file GR +DEV\n\n/],
      ['GCO·HR0010', /GCO is not provided/],
      ['ZZZ', /ZZZ is not a command/],
    ])('answers %s', async (request, expected) => {
      expect((await admin.batch('GPRT', [mine('DEV'), `·Z··${request}`])).listing).toMatch(expected);
    });

    it('prints a volume as Markdown, in which text stays text', async () => {
      expect(await run('document', 'V:GUIDE')).toMatch(
        /^# Pay guide\n\n## Start\n\n#### Why\n\nPay \\<b\\>on time\\<\/b\\>.\n\n#### data element EMP: Employee\n\n {4}elements:\n/,
      );
    });
  });

  describe('impact on fields', () => {
    it('follows moves, groups, redefinitions and children, but not subscripts or neighbours', async () => {
      const { fields, lines, complete } = await admin.call(traceFields, {
        library: 'DEV',
        elements: ['AMOUNT'],
      });
      expect(fields.map(({ round, field, how }) => `${round} ${field} ${how}`).sort()).toEqual([
        '0 E:AMOUNT entry point',
        '1 E:BONUS child',
        '1 P:PAYSUM/WK-HOWMUCH group',
        '1 P:PAYSUM/WK-SHOWN move',
        '2 P:PAYSUM/WK-DIGITS redefinition',
        '2 P:PAYSUM/WK-REST group',
      ]);
      expect(lines.filter(({ key, field }) => key === '50.110' && field === 'E:AMOUNT')).toMatchObject([
        { direct: false },
      ]);
      expect(complete).toBe(true);
      expect(await run('trace', 'AMOUNT', '--discard', 'WK-SHOWN')).not.toContain('WK-DIGITS');
    });

    it('takes an edited FR file, splits groups, and gives the impacted lines as transactions', async () => {
      const step = (procedure: string, lines: string[] = [], more = {}) =>
        admin.batch(procedure, lines, { analysis: 'copy', ...more });
      const entry = await step('ISEP', [mine('DEV'), '·SWK-COP*', '·WMMONEY']);
      expect(fileOf(entry, 'FR')).toEqual(['  name:WK-COP*', '  E:AMOUNT']);
      expect((await step('IGRA')).listing).toMatch(/WK-WHO[^]*WK-HOWMUCH[^]*WK-REST/);
      const round = await step('IANA', [], { input: { name: 'FR', text: '  name:WK-COP*\nE E:AMOUNT\n' } });
      expect(fileOf(round, 'FR')).toEqual(['  P:PAYSUM/PA00']);
      expect((await step('IPFQ')).listing).toMatch(/ENTRY POINTS DISCARDED\n +DEV +E:AMOUNT/);
      const lines = fileOf(await step('IPIA', [mine('DEV'), at('·P', { 12: '11' })]));
      expect(lines.slice(1)).toEqual(['X7PAYSUMWK110   01 WK-COPY.', 'XPPAYSUM50  110M PA00 WK-COPY']);
    });
  });

  describe('the other procedures', () => {
    it('tells what has been unused since a session from what is unused now', async () => {
      await library('OLD');
      await admin.apply(
        'OLD',
        '{ elements: { WAS: { format: X }, NEVER: { format: X } }, texts: { A: { lines: { 1: { element: WAS } } } } }',
      );
      const first = (await admin.call(freezeSession, {})).session;
      await admin.call(deleteEntity, { library: 'OLD', entity: 'T:A' });
      const second = (await admin.call(freezeSession, {})).session;
      const unused = async (since?: string) =>
        (await admin.call(listUnused, { library: 'OLD', since })).entities.map(({ code }) => code);
      expect([await unused('ever'), await unused(first), await unused(second), await unused()]).toEqual([
        ['NEVER'],
        ['NEVER'],
        ['NEVER', 'WAS'],
        ['NEVER', 'WAS'],
      ]);
      await admin.batch('UPDT', fileOf(await admin.batch('EXPU', [mine('OLD'), `·P·LU${first}`])));
      expect(await admin.list({ library: 'OLD' })).toEqual(['WAS (OLD)']);
    });

    it('exports occurrences as CSV that no spreadsheet runs, and as flat records', async () => {
      expect(await run('occurrences', 'ap', '--csv')).toBe(
        'code,library,name,LEVEL,TEAM\nHR,DEV,Human resources,A,"\'=Blue, ""one"""\n',
      );
      expect(fileOf(await admin.batch('EXUE', [mine('DEV'), '·WLEX$CAP']), 'EXUE')).toContain(
        at('DEVAPHR····LEVEL', { 42: '001A' }),
      );
    });

    it('counts activity', async () => {
      await library('ACT');
      await admin.apply('ACT', '{ elements: { A: { format: X }, B: { format: X } }, texts: { C: {} } }');
      expect((await admin.call(readActivity, { library: 'ACT', by: ['type'] })).rows).toEqual([
        { type: 'E', entries: 2 },
        { type: 'T', entries: 1 },
      ]);
      const { listing, rejections } = await admin.batch('ACTI', [
        mine('ACT'),
        'EDI:STA',
        'PAG:&UTI',
        'LIG:&ENTG',
        'COL:&MVEN,&MVUT',
        'EDI:GRA',
        'ABS:&ENTG',
      ]);
      expect(listing).toMatch(/ADMIN +E +2\n +ADMIN +T +1\n[^]* T +1 +\*{25}\n/);
      expect(rejections).toMatchObject([{ line: 5, severity: 'warning' }]);
    });

    it("checks quality by the standard rules and the site's own", async () => {
      await library('QUA', 'DEV');
      const rule = (values: string) =>
        admin.apply(
          'QUA',
          `{ userEntities: { RULE: { call: 5Q, attributes: { TEST: {}, TYPE: {}, VALUE: {}, SEVERITY: {} } } },
        occurrences: { 5Q: { NOMES: { name: No DISPLAY, values: { ${values} } } } } }`,
        );
      const compile = () => admin.batch('PQCE', [mine('QUA', { 29: 'EXUE' }), '·W1EX$C5Q']);
      const check = () => admin.batch('PQCA', [mine('QUA'), '·Z··DCP·JUNIOR']);
      await rule('TEST: hates');
      expect((await compile()).rejections).toMatchObject([
        { message: expect.stringContaining('TEST must be') },
      ]);
      await rule('TEST: forbids, TYPE: P, VALUE: "MES ", SEVERITY: severe');
      expect((await check()).returnCode).toBe(2);
      await compile();
      expect(await check()).toMatchObject({
        returnCode: 4,
        listing: expect.stringMatching(/P:JUNIOR statement 50.100 +severe +NOMES +No DISPLAY/),
      });
      const { status, stdout } = await pacworks(
        ['quality', 'check', '--library', 'QUA', '--code', 'JUNIOR', '--json'],
        { env: system.env() },
      );
      expect([status, JSON.parse(stdout).findings.map(({ rule }: { rule: string }) => rule)]).toEqual([
        1,
        ['name', 'keywords', 'NOMES'],
      ]);
    });

    it('gives tables that PostgreSQL creates', async () => {
      await system.sql(
        `CREATE SCHEMA made; SET search_path = made; ${await run('ddl', 'B:HRDB')} ${await run('ddl', 'D:GR')}`,
      );
      const columns = await system.sql<{ column: string }>(
        `SELECT concat_ws(' ', table_name, column_name, data_type, character_maximum_length, numeric_precision, numeric_scale) AS column
       FROM information_schema.columns WHERE table_schema = 'made' ORDER BY table_name, ordinal_position`,
      );
      expect(columns.map(({ column }) => column)).toEqual([
        ...[
          'GR01 GRADE character 1',
          'GR01 EMP character 6',
          'GR02 GRADE character 1',
          'GR02 AMOUNT numeric 9 2',
          'PAY "ROLL" EMP character 6',
        ],
        ...['AMOUNT', 'BONUS_1', 'BONUS_2'].map((name) => `PAY "ROLL" ${name} numeric 9 2`),
      ]);
    });

    it('saves extractions, with columns or a template', async () => {
      const template = join(temporaryFolder(), 'row.md');
      writeFileSync(template, '- {{code}} {{line}} calls {{element}}\n');
      await run(
        'extraction',
        'save',
        'formats',
        '--type',
        'E',
        '--keywords',
        'pay',
        '--columns',
        'code,format,keywords',
      );
      await run(
        'extraction',
        'save',
        'calls',
        '--type',
        'S',
        '--code',
        'GR*',
        '--kind',
        'element',
        '--template',
        template,
      );
      expect(await run('extraction', 'run', 'formats', '--csv')).toBe(
        'code,format,keywords\nAMOUNT,S9(7)V99,PAY MONEY\n',
      );
      expect(await run('extraction', 'run', 'calls')).toBe(
        '- GR00 100 calls GRADE\n- GR01 100 calls EMP\n- GR02 100 calls AMOUNT\n',
      );
      await expect(run('extraction', 'save', 'wrong', '--type', 'E', '--columns', 'formt')).rejects.toThrow(
        'Did you mean format?',
      );
    });

    it('shows view C of every session in SQL views that cannot be written', async () => {
      await library('SQL', 'DEV');
      const { session } = await admin.call(freezeSession, {});
      await admin.apply('SQL', 'elements: { EMP: { format: X(7) } }');
      await admin.apply('DEV', 'elements: { EMP: { format: X(8) } }', { session: `${session}T` });
      const formats = await system.sql(
        "SELECT session, owner, format FROM repository.paf_elements WHERE library = 'SQL' AND code = 'EMP' AND session IN ('current', $1, $2) ORDER BY format",
        [`${session}H`, `${session}T`],
      );
      expect(formats).toEqual([
        { session: `${session}H`, owner: 'DEV', format: 'X(6)' },
        { session: 'current', owner: 'SQL', format: 'X(7)' },
        { session: `${session}T`, owner: 'DEV', format: 'X(8)' },
      ]);
      expect(
        await system.sql(
          "SELECT entity FROM repository.paf_uses WHERE (library, session, target) = ('SQL', 'current', 'T:INTRO')",
        ),
      ).toEqual([{ entity: 'GUIDE' }]);
      for (const view of ['libraries', 'sessions', 'lines', 'entities', 'elements', 'uses', 'journal'])
        await expect(system.sql(`DELETE FROM repository.paf_${view}`)).rejects.toThrow(
          'cannot delete from view',
        );
    });

    it('finds the cross-references again when a release has changed the rules', async () => {
      const before = await run('impact', 'E:AMOUNT');
      await system.sql(
        'UPDATE repository.line_versions SET uses = NULL; DELETE FROM repository.entity_uses; UPDATE repository.timeline SET reference_rules = 0',
      );
      await system.stop();
      system = await TestSystem.start({ folder: system.folder });
      expect([before, await run('impact', 'E:AMOUNT')]).toEqual([
        expect.stringContaining('P:PAYSUM'),
        before,
      ]);
    });
  });
});
