import {
  createLibrary,
  deleteEntity,
  exportSource,
  freezeSession,
  getEntity,
  listLocks,
  listSessions,
  lockEntity,
  putRequests,
} from '#contracts';
import { TestSystem } from '#testing';
import { at, card, fileOf, star, User } from './support';

const TABLES = 'libraries sessions revisions line_versions entity_uses locks saved messages'.split(' ');

const PAYROLL = `
structures:
  PA: { name: Pay, segments: { 10: { name: Pay line, lines: { 100: { element: AMOUNT } } } } }
programs:
  PAY010:
    name: Pay
    files: { PA: { usage: input, segments: [10] } }
`;

const MOVEMENTS = `
structures:
  MV: { segments: { 00: { lines: { 100: { element: AMOUNT, presence: required } } } } }
`;

describe("the repository's acceptance cases", () => {
  let system: TestSystem;
  let [alice, bob, rita] = [] as unknown as [User, User, User];

  beforeAll(async () => {
    system = await TestSystem.start();
    const user = async (name: string, general: number) =>
      new User(system.url, await system.user(name, { general }));
    [alice, bob, rita] = [await user('ALICE', 4), await user('BOB', 2), await user('RITA', 1)];
    await system.sql('DELETE FROM repository.libraries');
    for (const [library, parent] of [['CEN'], ['APP', 'CEN'], ['OTH', 'CEN'], ['DEV', 'APP']] as const)
      await alice.call(createLibrary, { library, parent });
    await alice.apply(
      'CEN',
      'elements: { AMOUNT: { name: Central amount, format: 9(5) }, CENONL: { format: X } }',
    );
    await alice.apply('APP', 'elements: { AMOUNT: { name: Amount, format: 9(7) } }');
    await alice.apply('DEV', 'elements: { DEVONL: { format: X } }');
    await alice.apply('OTH', 'elements: { OTHONL: { format: X } }');
    for (let session = 1; session < 7; session += 1) await alice.call(freezeSession, {});
    await system.sql(
      `CREATE SCHEMA fixture; ${TABLES.map((table) => `CREATE TABLE fixture.${table} AS TABLE repository.${table};`).join('')}`,
    );
  });

  afterAll(() => system?.stop());

  /** Puts back some of the fixture's tables, and empties the others. */
  async function reset(tables = TABLES) {
    await system.sql(`
    ${TABLES.toReversed()
      .map((table) => `DELETE FROM repository.${table};`)
      .join('')}
    ${tables.map((table) => `INSERT INTO repository.${table} TABLE fixture.${table};`).join('')}
    UPDATE repository.timeline SET session = 7, day = now() AT TIME ZONE 'UTC'`);
  }

  beforeEach(() => reset());

  const updt = (context: string, ...lines: string[]) =>
    alice.batch('UPDT', [star('ALICE', context), ...lines]);
  const pacx = (context: string, extractor: string, ...lines: string[]) =>
    alice.batch('PACX', [star('ALICE', context, { 29: extractor }), ...lines]);
  const gprt = (...lines: string[]) => alice.batch('GPRT', [star('ALICE', 'APP'), ...lines]);
  const elements = (view?: 'C' | 'A' | 'U' | '>' | '<' | 'Z' | 'I') =>
    alice.list({ library: 'APP', type: 'E', view });
  const current = async () => (await alice.call(listSessions, {})).current;
  const forbidden = { code: 'forbidden' };

  /** The entities that a file of transactions defines, going by our layout. */
  function defined(lines: string[]): string[] {
    const types: Record<string, string> = { C: 'E', A: 'D', 2: 'S', 0: 'P' };
    return lines.flatMap((line) =>
      types[line.charAt(1)] ? `${types[line.charAt(1)]}:${line.slice(2, 8).trim()}` : [],
    );
  }

  describe('libraries and views', () => {
    async function segmentLines(library: string) {
      const { lines } = await alice.call(getEntity, { library, entity: 'S:SG00' });
      return lines.filter(({ key }) => key !== '').map((line) => `${line.key} (${line.library})`);
    }

    async function overrideSegment() {
      const segment = (lines: string) => `structures: { SG: { segments: { 00: { lines: { ${lines} } } } } }`;
      await alice.apply('CEN', segment('100: { element: AMOUNT }, 200: { element: CENONL }'));
      await alice.apply('APP', segment('150: { element: A, format: X }, 200: { element: B, format: X }'));
    }

    it('1: a * line names the user, the library and the session', async () => {
      await alice.batch('UPDT', ['·*ALICE···SECRET··APP0005T', 'CCFIRST']);
      await alice.batch('UPDT', ['·*ALICE···SECRET··APP', 'CCSECOND']);
      expect((await alice.journal()).slice(-2)).toMatchObject([
        { entity: 'FIRST', user: 'ALICE', library: 'APP', version: '0005T' },
        { entity: 'SECOND', user: 'ALICE', library: 'APP', version: 'current' },
      ]);
    });

    it('2: views C and U', async () => {
      expect(await elements()).toEqual(['AMOUNT (APP)', 'CENONL (CEN)']);
      expect(await elements('U')).toEqual(['AMOUNT (APP)']);
    });

    it('3: views A and >', async () => {
      expect(await elements('A')).toEqual(['AMOUNT (CEN)', 'AMOUNT (APP)', 'CENONL (CEN)']);
      expect(await elements('>')).toEqual(['AMOUNT (CEN)', 'CENONL (CEN)']);
    });

    it('4: views <, Z and I, none of which reaches a side branch', async () => {
      expect(await elements('<')).toEqual(['DEVONL (DEV)']);
      expect(await elements('Z')).toEqual(['AMOUNT (APP)', 'DEVONL (DEV)']);
      expect(await elements('I')).toEqual(['AMOUNT (CEN)', 'AMOUNT (APP)', 'CENONL (CEN)', 'DEVONL (DEV)']);
    });

    it('5: inheritance is by line', async () => {
      await overrideSegment();
      expect(await segmentLines('DEV')).toEqual(['100 (CEN)', '150 (APP)', '200 (APP)']);
      expect(await segmentLines('OTH')).toEqual(['100 (CEN)', '200 (CEN)']);
    });

    it("6: deleting an override uncovers the ancestor's line, which cannot be deleted", async () => {
      await overrideSegment();
      const line = { library: 'APP', entity: 'S:SG00', kind: 'element' };
      await alice.call(deleteEntity, { ...line, key: '200' });
      await expect(alice.call(deleteEntity, { ...line, key: '100' })).rejects.toThrow('belongs to CEN');
      expect((await updt('APP', 'D3SG00100')).rejections).toMatchObject([
        { message: expect.stringContaining('belongs to CEN') },
      ]);
      expect(await segmentLines('APP')).toEqual(['100 (CEN)', '150 (APP)', '200 (CEN)']);
    });

    it('7: libraries nest nine deep', async () => {
      for (let level = 1; level <= 9; level += 1)
        await alice.call(createLibrary, {
          library: `L${level}`,
          parent: level > 1 ? `L${level - 1}` : undefined,
        });
      await expect(alice.call(createLibrary, { library: 'L10', parent: 'L9' })).rejects.toThrow('9 deep');
    });
  });

  describe('sessions', () => {
    const freeze = () => updt('APP', '·X1HISTRELEASE·1');
    const name = async (session?: string) => (await alice.content('APP', 'E:AMOUNT', session))?.name;

    it('8: X1HIST freezes the current session', async () => {
      expect((await freeze()).returnCode).toBe(0);
      const { current, sessions } = await alice.call(listSessions, {});
      expect([current, sessions.at(-1)]).toMatchObject(['0008', { session: '0007', comment: 'RELEASE 1' }]);
      expect([await name('0007H'), await name('0007T')]).toEqual(['Amount', 'Amount']);
    });

    it('9: a freeze after an update is rejected', async () => {
      expect((await updt('APP', 'CCNEW', '·X1HIST')).rejections).toMatchObject([
        { line: 3, severity: 'error' },
      ]);
      expect(await current()).toBe('0007');
    });

    it('10: a comment has 60 characters, of which 54 are shown', async () => {
      const comment = '1234567890'.repeat(6);
      expect((await updt('APP', `·X1HIST${comment}`)).returnCode).toBe(0);
      expect((await alice.call(listSessions, {})).sessions.at(-1)?.comment).toBe(comment.slice(0, 54));
    });

    it('11: the current, frozen and test sessions are apart', async () => {
      await freeze();
      await updt('APP', 'MCAMOUNTLATER');
      expect([await name(), await name('0007H'), await name('0007T')]).toEqual(['LATER', 'Amount', 'Amount']);
      await updt('APP0007T', 'MCAMOUNTMENDED');
      expect([await name(), await name('0007H'), await name('0007T')]).toEqual(['LATER', 'Amount', 'MENDED']);
    });

    it('12: a frozen session takes no update', async () => {
      await freeze();
      const before = await alice.journal();
      const { returnCode, rejections } = await alice.batch('UPDT', ['·*ALICE···SECRET··APP0007H', 'CCNEW']);
      expect([returnCode, rejections.map(({ line }) => line)]).toEqual([4, [1, 2]]);
      expect(await alice.journal()).toEqual(before);
    });

    it("13: the day's first UPDT raises the session number, and GPRT never does", async () => {
      await system.sql('UPDATE repository.timeline SET day = day - 1');
      await gprt('·Z··LCE');
      expect(await current()).toBe('0007');
      await updt('APP', 'CCFIRST');
      expect(await current()).toBe('0008');
      await updt('APP', 'CCSECOND');
      expect(await current()).toBe('0008');
      expect((await alice.journal()).slice(-2)).toMatchObject([{ session: '0008' }, { session: '0008' }]);
    });
  });

  describe('UPDT and UPDP', () => {
    it('14: transactions are applied in order, and a faulty one stops no other', async () => {
      const { returnCode, rejections } = await updt('APP', 'CTNOTE··100······TOO EARLY', 'CSNOTE··A NOTE');
      expect([returnCode, rejections]).toMatchObject([
        4,
        [{ line: 2, text: card('CTNOTE··100······TOO EARLY') }],
      ]);
      expect((await alice.call(getEntity, { library: 'APP', entity: 'T:NOTE' })).lines).toMatchObject([
        { content: { name: 'A NOTE' } },
      ]);
    });

    it('15: the action that deletes depends on the language', async () => {
      const deleting = async (language: string, action: string) => {
        await updt('APP', '·CDOOMED');
        await alice.batch('UPDT', [star('ALICE', 'APP', { 28: language }), `${action}CDOOMED`]);
        return !(await elements('U')).includes('DOOMED (APP)');
      };
      expect([
        await deleting('F', 'A'),
        await deleting('A', 'D'),
        await deleting('F', 'D'),
        await deleting('A', 'A'),
      ]).toEqual([true, true, false, false]);
    });

    it('16: lower case is converted, unless column 67 or action X says not', async () => {
      await updt('APP', 'CCA·····Net pay', 'XCB·····Net pay');
      await alice.batch('UPDT', [star('ALICE', 'APP', { 67: 'N' }), 'CCC·····Net pay']);
      const names = await Promise.all(
        ['A', 'B', 'C'].map(async (code) => (await alice.content('APP', `E:${code}`))?.name),
      );
      expect(names).toEqual(['NET PAY', 'Net pay', 'Net pay']);
    });

    it('17: the journal has the product and the change, and no rejected transaction', async () => {
      await alice.batch('UPDT', [star('ALICE', 'APP', { 40: 'PAY000042' }), 'CCA', 'CCAMOUNT', 'CCB']);
      expect(await alice.journal({ change: '42' })).toMatchObject(
        ['A', 'B'].map((entity) => ({ entity, product: 'PAY', change: '000042' })),
      );
    });

    it.each([
      [' ', 1, 4],
      ['N', 1, 4],
      ['O', 1, 0],
      ['E', 0, 0],
    ])(
      '18: with "%s" in column 27, a multiple deletion lists %i own and %i generated lines',
      async (choice, own, generated) => {
        await alice.apply('APP', 'texts: { NOTE: { lines: { 1: a, 2: b, 3: c } } }');
        const { listing, returnCode } = await alice.batch('UPDT', [
          star('ALICE', 'APP', { 27: choice }),
          'BSNOTE',
        ]);
        const count = (pattern: RegExp) => listing.match(pattern)?.length ?? 0;
        expect([returnCode, count(/BSNOTE/g), count(/D[ST]NOTE/g)]).toEqual([0, own, generated]);
        expect(await alice.list({ library: 'APP', type: 'T' })).toEqual([]);
      },
    );

    it('19: each procedure needs its level', async () => {
      const as = (user: User, name: string, texts: Record<number, string>, line: string) =>
        user.batch('PACX', [star(name, 'APP', texts), line]);
      await expect(as(rita, 'RITA', { 29: 'EXTR' }, '·W1EXCEAMOUNT')).rejects.toMatchObject(forbidden);
      expect((await as(bob, 'BOB', { 29: 'EXTR' }, '·W1EXCEAMOUNT')).returnCode).toBe(0);
      await expect(as(bob, 'BOB', { 29: 'EXPU' }, '·P·PU')).rejects.toMatchObject(forbidden);
      await expect(as(bob, 'BOB', { 29: 'RMEN' }, '·W2MVE··DEVONL·DEV')).rejects.toMatchObject(forbidden);
      await expect(bob.batch('ACTI', [star('BOB', '')])).rejects.toMatchObject(forbidden);
      expect((await as(bob, 'BOB', { 29: 'EXPJ' }, '·J')).returnCode).toBe(0);
      await expect(as(bob, 'BOB', { 29: 'EXPJ', 50: '1' }, '·J')).rejects.toMatchObject(forbidden);
    });

    it("20: UPDP's ASSIGN record sets the context", async () => {
      await alice.call(freezeSession, {});
      expect(
        (
          await alice.batch('UPDP', [
            '·CHECKP····0100UPDT',
            '·ASSIGN····ALICE···SECRET··APP0007T',
            'CELEMENT···ROW···A row',
          ])
        ).returnCode,
      ).toBe(0);
      expect((await alice.journal()).at(-1)).toMatchObject({
        library: 'APP',
        version: '0007T',
        entity: 'ROW',
        after: { name: 'A ROW' },
      });
    });
  });

  describe('GPRT', () => {
    it('21: a program is generated under sort key 90, in view C only', async () => {
      await alice.apply('APP', PAYROLL);
      const { 'PAY010.cbl': cobol } = await alice.generate({ library: 'APP' });
      for (const line of ['·Z··GCP·PAY010C1', '·Z10GCP·PAY010C1']) {
        const result = await gprt(line);
        expect(result).toMatchObject({
          returnCode: 4,
          rejections: [],
          files: [{ name: 'SOURCES', text: cobol }],
        });
        expect(result.listing).toMatch(/^ +90 +GCP +PAY010 +C1 +SERVED$/m);
      }
      expect(await gprt('·Z··GCP·PAY010U1')).toMatchObject({
        failed: true,
        files: [],
        rejections: [{ line: 2 }],
      });
    });

    it('22: the return code says what was generated', async () => {
      await alice.apply('APP', PAYROLL);
      await alice.apply('APP', MOVEMENTS);
      const outcome = async (...lines: string[]) =>
        gprt(...lines).then(({ returnCode, failed }) => [returnCode, failed]);
      expect(await outcome('·Z··LCE')).toEqual([10, false]);
      expect(await outcome('·Z··LCE', 'DCAMOUNT')).toEqual([10, false]);
      expect(await elements('U')).toEqual(['AMOUNT (APP)']);
      expect(await outcome('·Z··GED·MV')).toEqual([8, false]);
      expect(await outcome('·Z··GCP·PAY010', '·Z··GED·MV')).toEqual([6, false]);
    });

    it('23: blanks between keywords mean all, and = means any', async () => {
      await alice.apply(
        'APP',
        'programs: { P1: { nature: macro, keywords: TAX YEAR }, P2: { nature: macro, keywords: TAX }, P3: { nature: macro, name: Year of tax } }',
      );
      const listed = async (words: string, kind: string) =>
        (await gprt(at('·Z··LKP', { 17: kind, 28: '*' }), at('·Z', { 31: words }))).listing.match(/\bP\d\b/g);
      expect(await listed('TAX YEAR', 'M')).toEqual(['P1']);
      expect(await listed('TAX=YEAR', 'M')).toEqual(['P1', 'P2']);
      expect(await listed('TAX=YEAR', 'L')).toEqual(['P3']);
      expect(await listed('TAX YEAR', ' ')).toEqual(['P1', 'P3']);
    });

    it('24: +AG serves a stored request once', async () => {
      await alice.call(putRequests, { library: 'APP', requests: [{ command: 'DCE', code: 'CENONL' }] });
      expect((await gprt('·Z··LCP')).listing).not.toContain('CENONL');
      expect((await gprt('·+AG')).listing).toContain('CENONL: { format: X }');
      expect((await gprt('·+AG')).listing).not.toContain('CENONL');
    });
  });

  describe('PACX', () => {
    it('25: the first extractor wins, and a run has at most 99 * lines', async () => {
      const first = [star('ALICE', 'APP', { 29: 'EXTR' }), '·W1EXCEAMOUNT'];
      expect(
        defined(fileOf(await alice.batch('PACX', [...first, star('ALICE', 'CEN', { 29: 'EXLI' })]))),
      ).toEqual(['E:AMOUNT']);
      const stars = (count: number) => alice.batch('PACX', Array.from({ length: count }, () => first).flat());
      expect((await stars(99)).returnCode).toBe(0);
      expect(await stars(100)).toMatchObject({ returnCode: 4, files: [] });
    });

    it('26: ALL adds what an entity uses', async () => {
      await alice.apply('APP', PAYROLL);
      expect(defined(fileOf(await pacx('APP', 'EXTR', '·W1EXCPPAY010')))).toEqual(['P:PAY010']);
      expect(defined(fileOf(await pacx('APP', 'EXTR', '·W1EXCPPAY010··················ALL')))).toEqual([
        'E:AMOUNT',
        'D:PA',
        'S:PA10',
        'P:PAY010',
      ]);
    });

    it('27: the walk stops at a type left out, and a structure comes alone', async () => {
      await alice.apply('APP', PAYROLL);
      expect(defined(fileOf(await pacx('APP', 'EXTR', '·W1EXCPPAY010··················EXPTSEG')))).toEqual([
        'D:PA',
        'P:PAY010',
      ]);
      expect(defined(fileOf(await pacx('APP', 'EXTR', '·W1EXCDPA')))).toEqual(['D:PA']);
    });

    it('28: C in column 1 gives the output a * line, without a password', async () => {
      const output = async (first: string) =>
        fileOf(
          await alice.batch('PACX', [
            star('ALICE', 'APP', { 1: first, 29: 'EXTR', 69: 'OTH' }),
            '·W1EXCEAMOUNT',
          ]),
        );
      expect((await output('C'))[0]).toBe(card('·*ALICE···········OTH······A'));
      expect((await output(' ')).filter((line) => line[1] === '*')).toEqual([]);
    });

    it.each([
      [' ', ['BOB']],
      ['1', []],
      ['2', ['ALICE']],
    ])('29: with "%s" in column 49, the lock arrives as %j', async (choice, users) => {
      await alice.call(lockEntity, { library: 'APP', entity: 'E:AMOUNT' });
      const extracted = await bob.batch('PACX', [
        star('BOB', 'APP', { 1: 'C', 29: 'EXTR', 49: choice, 69: 'OTH' }),
        '·W1EXCEAMOUNT',
      ]);
      expect((await bob.batch('UPDT', fileOf(extracted))).returnCode).toBe(0);
      expect((await bob.call(listLocks, { library: 'OTH' })).locks.map(({ user }) => user)).toEqual(users);
    });

    it('30: what EXLI exports loads into an empty database, and exports the same', async () => {
      await alice.apply('APP', PAYROLL);
      const libraries = ['CEN', 'APP', 'OTH', 'DEV'];
      const exported = async () =>
        fileOf(
          await alice.batch(
            'PACX',
            libraries.map((library) => star('ALICE', library, { 29: 'EXLI' })),
          ),
        );
      const source = async () => (await alice.call(exportSource, { library: 'DEV' })).text;
      const before = [await exported(), await source()] as const;
      await reset(['libraries']);
      expect(await source()).toBe('');
      expect((await alice.batch('UPDT', before[0])).returnCode).toBe(0);
      expect([await exported(), await source()]).toEqual(before);
      expect(before[0]).toHaveLength(4 + 10);
    });

    it('31: EXPJ selects by session, version and library', async () => {
      await system.sql(
        'DELETE FROM repository.sessions WHERE number >= 4; UPDATE repository.timeline SET session = 4',
      );
      for (const session of [4, 5, 6, 7, 8]) {
        await updt('APP', `CCAPP${session}`);
        await updt('CEN', `CCCEN${session}`);
        await updt('APP0001T', `CCTEST${session}`);
        await alice.call(freezeSession, {});
      }
      expect(
        defined(fileOf(await pacx('APP', 'EXPJ', '·JS···················00050007················ZAPP'))),
      ).toEqual(['E:APP5', 'E:APP6', 'E:APP7']);
    });

    it('32: EXPU names what was never used, leaves out the final types, and changes nothing', async () => {
      await alice.apply(
        'OTH',
        'structures: { OT: { segments: { 00: { lines: { 1: { element: OTHONL } } } } } }',
      );
      await alice.call(deleteEntity, { library: 'OTH', entity: 'D:OT' });
      await alice.apply(
        'CEN',
        `{ programs: { P1: { nature: macro } }, screens: { DO0030: {} }, manuals: { U1: {} }, volumes: { V1: {} }, databaseBlocks: { B1: {} },
         userEntities: { F1: { call: AA } }, occurrences: { AA: { ONE: {} } }, texts: { T1: {} } }`,
      );
      const before = await alice.journal();
      const named = async (line: string) =>
        (await pacx('CEN', 'EXPU', line)).listing
          .match(/\S:\w+ +\w+/g)
          ?.map((each) => each.replace(/ +/, ' '));
      expect(await named('·P·PZ····E')).toEqual([
        'E:AMOUNT CEN',
        'E:AMOUNT APP',
        'E:CENONL CEN',
        'E:DEVONL DEV',
      ]);
      expect(await named('·P·PU')).toEqual(['E:AMOUNT CEN', 'E:CENONL CEN', 'T:T1 CEN']);
      expect(await alice.journal()).toEqual(before);
    });

    it('33: RMEN moves an entity up, and only up', async () => {
      const moved = fileOf(await pacx('CEN', 'RMEN', '·W2MVE··DEVONL·DEV'));
      expect(moved.map((line) => (line[1] === '*' ? line.slice(18, 21) : line.slice(0, 8)))).toEqual([
        'CEN',
        'XCDEVONL',
        'DEV',
        'DCDEVONL',
      ]);
      expect(await pacx('OTH', 'RMEN', '·W2MVE··DEVONL·DEV')).toMatchObject({
        returnCode: 4,
        files: [{ text: '' }],
      });
      await alice.batch('UPDT', moved);
      expect(await elements('I')).toContain('DEVONL (CEN)');
    });

    it('34: a move onto an existing entity gives a message, and goes ahead', async () => {
      const result = await pacx('CEN', 'RMEN', '·W2MVE··AMOUNT·APP');
      expect(result.rejections).toMatchObject([
        { severity: 'warning', message: expect.stringContaining('AMOUNT already exists') },
      ]);
      expect(
        fileOf(result)
          .filter((line) => line[1] === 'C')
          .map((line) => line.slice(0, 14)),
      ).toEqual(['XCAMOUNTAmount', 'DCAMOUNT']);
    });

    it('35: RP rewrites only the entities asked for', async () => {
      await alice.apply('APP', `${PAYROLL}    procedure: { 50: { lines: { 1: M ZERO 1-PA10-AMOUNT } } }`);
      await alice.apply('APP', MOVEMENTS);
      const output = fileOf(await pacx('APP', 'RMEN', '·W2RPE··AMOUNT·····CENONL············SEGPA*'));
      expect(output.slice(1)).toEqual(['X3PA10100CENONL']);
    });

    it("36: EMUP removes one screen's messages", async () => {
      const records = [
        'APPHDO0030001200 EFIRST',
        'APPHDO0030002200 ESECOND',
        'APPHDO0040001200 EOTHER SCREEN',
        'CENHDO0030001200 EOTHER LIBRARY',
      ];
      const all = [star('ALICE', '')];
      await alice.batch('EMLD', all, { input: { name: 'messages', text: records.join('\n') } });
      expect((await alice.batch('EMUP', [star('ALICE', 'APP'), 'AO·DO0030'])).returnCode).toBe(0);
      expect(fileOf(await alice.batch('EMUP', all), 'MESSAGES').map((record) => record.trimEnd())).toEqual(
        records.slice(2),
      );
    });
  });

  describe('Pac/Impact', () => {
    const isep = (library: string, ...lines: string[]) =>
      alice.batch('ISEP', [star('ALICE', library), ...lines]);
    const waiting = (result: Awaited<ReturnType<typeof isep>>) =>
      fileOf(result, 'FR').map((line) => line.trim());
    const PROGRAM = `${PAYROLL}    work: { WK: { 1: 01 W1 PIC 9(7). } }
    procedure: { 50: { lines: { 1: M 1-PA10-AMOUNT W1, 2: "MES 'ORDER BY'", 3: "MES 'ORDER  BY'" } } }
    comments: { 1: ORDER BY }
screens:
  DO0030: { fields: { 1: { element: AMOUNT } } }`.replaceAll('1-PA10', 'PA10');

    it('37: ISEP reads view Z, and needs a line', async () => {
      expect(waiting(await isep('CEN', '·E?ONL'))).toEqual(['E:CENONL', 'E:DEVONL', 'E:OTHONL']);
      expect(waiting(await isep('APP', '·E?ONL'))).toEqual(['E:DEVONL']);
      expect(await isep('APP')).toMatchObject({ failed: true, files: [] });
    });

    it('38: INFP limits the scope to the types that it names', async () => {
      await alice.apply('APP', PROGRAM);
      const impacted = async () => {
        await alice.batch('INFQ', []);
        await isep('APP', '·EAMOUNT');
        await alice.batch('IANA', []);
        return (await alice.batch('IPIA', [star('ALICE', 'APP'), at('·P', { 10: '1' })])).listing
          .match(/^ +\S:\w+/gm)
          ?.map((each) => each.trim());
      };
      expect(await impacted()).toEqual(['S:PA10', 'P:PAY010', 'O:DO0030']);
      expect((await alice.batch('INFP', ['P··******', 'P··PAY010'])).rejections).toMatchObject([{ line: 2 }]);
      expect(await impacted()).toEqual(['S:PA10', 'P:PAY010']);
    });

    it('39: IANA goes on until it finds no new criterion', async () => {
      await alice.apply('APP', PROGRAM);
      await isep('APP', '·EAMOUNT');
      const first = await alice.batch('IANA', []);
      expect([first.returnCode, waiting(first)]).toEqual([0, ['P:PAY010/W1']]);
      expect(await alice.batch('IANA', [])).toMatchObject({ returnCode: 4, failed: false });
      expect(await alice.batch('IANA', [])).toMatchObject({ failed: true });
    });

    it('40: ISOS takes 40 D lines, and only reports a string', async () => {
      await alice.apply('APP', PROGRAM);
      const isos = (...lines: string[]) => alice.batch('ISOS', [star('ALICE', 'APP'), ...lines]);
      const found = await isos('·C/ORDER·BY/······················T');
      expect([found.listing.match(/P:PAY010.*/g), waiting(found)]).toEqual([
        ['P:PAY010  statement  50.002  APP'],
        [],
      ]);
      expect((await isos(...Array(41).fill('·DDATOR'))).rejections).toMatchObject([{ line: 42 }]);
    });
  });
});
