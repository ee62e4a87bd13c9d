import {
  copyDsmsText,
  createDsmsObject,
  createLibrary,
  deleteDsmsObject,
  findChangesByEntity,
  readDsmsJournal,
  readThesaurus,
  runMarkedQueries,
  searchKeywords,
  setInterface,
  updateThesaurus,
  type DsmsQueryRun,
  type KeywordSearch,
  type LineAction,
} from '#contracts';
import { eventually, TestSystem } from '#testing';
import { star } from '../repository/support';
import { inTurn, Operator, refused } from './support';

let system: TestSystem;
let admin: Operator;
/** Level 5 in product P and level 4 elsewhere; level 3; and level 3 in French. */
let ptad: Operator, pted: Operator, french: Operator;
let products = 0;

const version = (code: string) => ({
  package: 'PX',
  release: '100',
  hardware: 'COS',
  version: code,
  versionLanguage: 'E',
});
const site = (code: string, more = {}) => ({
  code,
  subCode: '001',
  region: 'U01',
  name: `Site ${code}`,
  telephone: '555',
  ...more,
});

/** A product of its own gives a case its own numbers. */
async function newProduct(user = ptad): Promise<Operator> {
  const product = `N${(products += 1)}`;
  await admin.table('TPR', { code: product, label: 'A product' });
  return user.on({ product });
}

beforeAll(async () => {
  system = await TestSystem.start();
  admin = new Operator(system.url, system.token);
  await admin.table('SYS', { database: 'SG28' });
  await admin.table('TLA', { code: 'F', label: 'French' });
  await admin.table('TPR', { code: 'P', label: 'Pacbase' });
  await admin.table('TSU', { code: 'US', label: 'United States' }, { code: 'FR', label: 'France' });
  await admin.table('TRE', { code: 'U01' }, { code: 'E' });
  await admin.table('TTY', { type: 'E', code: 'S', label: 'Suggestion' });
  await admin.table(
    'TST',
    { type: 'E', code: 'C', label: 'Closed' },
    { type: 'C', code: 'V', label: 'Closed' },
  );
  const release = { package: 'PX', release: '100' };
  await admin.table(
    'TVE',
    { package: 'PX' },
    release,
    { ...release, hardware: 'COS' },
    { ...release, hardware: 'DOS' },
    version('V08'),
    version('V09'),
  );
  const home = { product: 'P', subsidiary: 'US' };
  ptad = await Operator.define(system, 'PTAD', { ...home, general: '4', changes: '5' });
  pted = await Operator.define(system, 'PTED', home);
  french = await Operator.define(system, 'PTFR', { ...home, language: 'F' });
});

afterAll(() => system?.stop());

describe('sites, events and changes', () => {
  it('1. refuses a bad site, and the deletion of one that has an event', async () => {
    await refused(ptad.create('sites', site('TEX*N')), /code must be letters and digits/);
    await refused(ptad.create('sites', site('TEXAN', { shortCode: '1AB' })), /shortCode/);
    await refused(ptad.create('sites', site('TEXAN', { telephone: undefined })), /telephone must be given/);
    await refused(ptad.read('sites', 'TEXAN*001'), /no site/, 'not-found');
    await inTurn(['USED', 'UNUSED'], (code) => ptad.create('sites', site(code, { region: 'HQ' })));
    await (await newProduct()).event({ site: 'USED', subCode: '001' });
    await refused(
      ptad.call(deleteDsmsObject, { collection: 'sites', id: 'USED*001' }),
      /event 000001/,
      'in-use',
    );
    await ptad.call(deleteDsmsObject, { collection: 'sites', id: 'UNUSED*001' });
    await refused(ptad.read('sites', 'UNUSED*001'), /no site/, 'not-found');
  });

  it("2. fills an event's version from the site's first delivery line", async () => {
    const versions = [
      { ...version('V09'), line: 200, volume: 'B', sent: '20060101' },
      { ...version('V08'), line: 100, volume: 'A', sent: '20050101' },
    ];
    await ptad.create('sites', site('SHIPPED', { region: 'HQ' }), { versions });
    const { fields } = await ptad.event({ site: 'SHIPPED', subCode: '001', package: 'PX', release: '100' });
    expect(fields).toMatchObject(version('V08'));
    expect((await ptad.read('sites', 'SHIPPED*001')).parts?.lastVersions).toMatchObject([version('V08')]);
  });

  it('3. numbers an event and gives it the defaults', async () => {
    const user = await newProduct();
    await user.create('sites', site('BPASITE', { shortCode: 'BPA', region: 'HQ' }));
    const there = { site: 'BPASITE', subCode: '001' };
    await inTurn(Array(11).fill(there), (fields) => user.event(fields));
    await user.table('TRA', { subsidiary: 'US', first: 152 });
    const expected = {
      number: '000152',
      relativeNumber: '000012',
      status: 'PP',
      gravity: 'I',
      contact: 'PTAD',
      listings: '00',
    };
    expect((await user.event(there)).fields).toMatchObject(expected);
    for (const id of ['BPA:12', '152'])
      expect((await user.read('events', id)).fields).toMatchObject(expected);
  });

  it("4. checks an event's external reference", async () => {
    const external = {
      externalDatabase: 'DSM0',
      externalProduct: 'U',
      externalSubsidiary: 'FR',
      externalNumber: 7,
    };
    await refused(ptad.event({ externalDatabase: 'DSM0' }), /or none/);
    await refused(ptad.event(external), /needs package/);
    const { id } = await ptad.event({ ...external, ...version('V08') });
    await refused(ptad.event({ ...external, ...version('V09') }), /same external reference/);
    expect(await ptad.numbers('events', { external: 'DSM0/U/FR' })).toEqual([Number(id)]);
  });

  it("5. checks a change's hardware and external reference", async () => {
    const on = (...hardware: string[]) =>
      ptad.change({
        package: 'PX',
        release: '100',
        hardware,
        externalDatabase: 'DSM0',
        externalProduct: 'U',
        externalNumber: '003566',
      });
    await refused(on('***', 'COS'), /stand alone/);
    const accepted = [await on('COS'), await on('DOS')];
    await refused(on('COS'), /same external reference/);
    expect(await ptad.numbers('changes', { external: 'DSM0/U' })).toEqual(accepted.map(Number));
  });

  it('6. closes a change by its date, and not by its status', async () => {
    const user = await newProduct();
    const id = await user.change();
    await user.update('changes', id, { status: 'V' });
    expect(await user.numbers('changes', { current: true })).toEqual([1]);
    await user.update('changes', id, { closed: '20260131' });
    expect([await user.numbers('changes', { current: true }), await user.numbers('changes')]).toEqual([
      [],
      [1],
    ]);
    expect((await user.read('changes', id)).parts?.story).toMatchObject([
      { status: 'AP' },
      { status: 'V', user: 'PTAD' },
      { closed: '20260131' },
    ]);
  });

  it('7. warns at the alarm number of a range', async () => {
    const user = await newProduct();
    await user.table('TRA', { first: 10, last: 20, alarm: 11 });
    expect(await user.create('changes', { title: 'A' })).toMatchObject({ number: '000010', warnings: [] });
    expect(await user.create('changes', { title: 'B' })).toMatchObject({
      number: '000011',
      warnings: ['WARNING ---> LAST CREATED NUMBER WILL BE 000020'],
    });
    await refused(user.table('TRA', { last: 30 }), /first to 000012/);
    await user.table('TRA', { first: 20 });
    expect(await user.change()).toBe('000020');
    await refused(user.change(), /used up/, 'conflict');
  });

  it('8. copies text', async () => {
    const user = await newProduct();
    const lines = [100, 150, 270, 300].map((line) => ({ line, text: `Event ${line}` }));
    await user.event({ number: 9813 }, { technicalFollowUp: lines, nativeDescription: lines });
    await user.change({ number: 1822 }, { followUp: [{ line: 150, text: 'Old' }] });
    await user.call(copyDsmsText, {
      ...user.scope,
      collection: 'changes',
      id: '1822',
      part: 'followUp',
      source: 'E 9813 FT 150 270',
    });
    expect((await user.read('changes', '1822')).parts?.followUp).toEqual([
      { line: '150', text: 'Event 150' },
      { line: '270', text: 'Event 270' },
    ]);
    const { rows } = await user.call(copyDsmsText, {
      ...user.scope,
      collection: 'events',
      id: '9813',
      part: 'technicalDescription',
      source: '-DN 200',
      propose: true,
    });
    expect(rows.map(({ line }) => line)).toEqual(['270', '300']);
    expect((await user.read('events', '9813')).parts?.technicalDescription).toBeUndefined();
  });

  it('9. keeps a status that is used, and flags it instead', async () => {
    const status = { type: 'E', code: 'OL' };
    await ptad.table('TST', { ...status, label: 'Old' });
    await ptad.event({ status: 'OL' });
    await refused(ptad.drop('TST', status), /used by event/, 'in-use');
    await ptad.table('TST', { ...status, flag: 'W' });
    expect((await ptad.event({ status: 'OL' })).warnings).toEqual(['E/OL in table TST is being withdrawn.']);
    await ptad.table('TST', { ...status, flag: 'D' });
    await refused(ptad.event({ status: 'OL' }), /no longer be used/);
    const codes = async (unflagged: boolean) =>
      (await ptad.rows('TST', { unflagged })).map(({ code }) => code);
    expect(await codes(false)).toContain('OL');
    expect(await codes(true)).not.toContain('OL');
  });

  it('10. lets a specific level replace the general one', async () => {
    const user = await Operator.define(system, 'LEVELS', { product: 'P', general: '1', changes: '5' });
    const id = await ptad.change();
    await user.update('changes', id, { status: 'PD' });
    await user.table('PL', { database: 'SG99', library: 'ANY' });
    await refused(user.create('queries', { type: 'C', code: 'Q1' }), /level 3 for general/, 'forbidden');
    const modify = () =>
      user.lines('changes', id, 'modified', [{ library: 'T00', type: 'P', code: 'BYHAND' }]);
    await admin.table('TUG', { user: 'LEVELS', changes: '3' });
    await refused(modify(), /level 4 for changes/, 'forbidden');
    await admin.table('TUG', { user: 'LEVELS', changes: '4' });
    expect((await modify()).rows).toMatchObject([{ code: 'BYHAND', source: 'U', corrector: 'LEVELS' }]);
  });

  it("11. confines a client's user to the site", async () => {
    const user = await newProduct();
    const texan = { site: 'TEXANBANK', subCode: '001' };
    await user.create('sites', site('TEXANBANK', { region: 'HQ' }));
    await inTurn([{}, texan, {}], (fields) => user.event(fields));
    const client = await Operator.define(system, 'CLIENT', { ...user.scope, subsidiary: 'US', ...texan });
    expect(await client.numbers('events')).toEqual([2]);
    expect(await client.selected('')).toEqual([2]);
    await refused(client.read('events', '1'), /no event/, 'not-found');
    await refused(admin.table('TUS', { user: 'CLIENT', subsidiary: 'US' }), /default subsidiary/);
  });

  it('lists events in each order, a page at a time', async () => {
    const user = await newProduct();
    const change = await user.change();
    await inTurn(
      [
        ['B', '20260102'],
        ['A', '20260103'],
        ['B', '20260101'],
      ],
      ([reference, entered]) => user.event({ reference, entered, change }),
    );
    await user.on({ ...user.scope, subsidiary: 'FR' }).event({ number: 9, change });
    const orders = [
      { by: 'date' },
      { by: 'date', from: '20260102' },
      { site: 'LOCAL' },
      { by: 'reference', site: 'LOCAL*001' },
      { change },
      { from: '2' },
    ] as const;
    expect(await inTurn(orders, (order) => user.numbers('events', { ...order, limit: 2 }))).toEqual([
      [2, 1, 3],
      [1, 3],
      [3, 2, 1],
      [2, 3, 1],
      [9, 1, 2, 3],
      [2, 3],
    ]);
    const { rows } = await user.call(readDsmsJournal, { ...user.scope, screen: 'E', subsidiary: 'US' });
    expect(rows.map(({ key, action, user: by }) => `${by} ${action} ${key}`)).toEqual([
      'PTAD C 000003',
      'PTAD C 000002',
      'PTAD C 000001',
    ]);
  });

  it('keeps a label a language, and takes the code with the last', async () => {
    await ptad.table('TRE', { code: 'N', label: 'North' }, { code: 'N', language: 'F', label: 'Nord' });
    const label = async (language: string) =>
      (await ptad.rows('TRE', { language })).find(({ code }) => code === 'N')?.label;
    expect([await label('E'), await label('F')]).toEqual(['North', 'Nord']);
    await ptad.drop('TRE', { code: 'N', language: 'E' });
    expect(await label('E')).toBe('Nord');
    await ptad.drop('TRE', { code: 'N', language: 'F' });
    expect(await label('F')).toBeUndefined();
  });
});

describe('the link with the repository', () => {
  let writes = 0;
  const SOURCES: Record<string, (code: string, name: string) => string> = {
    P: (code, name) => `programs: { ${code}: { name: ${name} } }`,
    E: (code, name) => `elements: { ${code}: { name: ${name}, format: X } }`,
    S: (_code, name) =>
      `structures: { AB: { segments: { 10: { name: ${name}, lines: { 100: { element: FIELD } } } } } }`,
  };
  const write = (user: Operator, entity: string, change?: string) =>
    user.apply('T00', SOURCES[entity.charAt(0)](entity.slice(2), `Name ${(writes += 1)}`), {
      change,
      unchecked: true,
    });
  /** For each entity: allowed, or the step that refused. */
  const verdicts = (user: Operator, change: string | undefined, ...entities: string[]) =>
    inTurn(entities, (entity) =>
      write(user, entity, change).then(
        () => 'allowed',
        (error) => error.details.refused?.[0].step ?? error,
      ),
    );
  const line = (type: string, code: string) => ({ library: 'T00', type, code });
  const changeWith = (...elements: object[]) =>
    ptad.change({}, { users: [{ user: 'PTAD' }], elements: elements as never });

  beforeAll(async () => {
    await admin.call(createLibrary, { library: 'T00' });
    await inTurn(['E:FIELD', 'S:AB10', 'P:PGM001'], (entity) => write(ptad, entity));
    await ptad.table('PL', { library: 'T00', sessions: 'Z', types: ['P', 'O'], userTypes: ['$EU'] });
  });

  it('12. opens the entity named, to the users listed', async () => {
    const change = await changeWith(line('P', 'PGM001'));
    expect(await verdicts(ptad, change, 'P:PGM001', 'P:PGM002')).toEqual(['allowed', 8]);
    expect(await verdicts(pted, change, 'P:PGM001')).toEqual([4]);
  });

  it('13. takes a final asterisk alone as a wildcard', async () => {
    expect(await verdicts(ptad, await changeWith(line('P', 'PG*')), 'P:PGM002', 'P:XPG001')).toEqual([
      'allowed',
      8,
    ]);
    expect(await verdicts(ptad, await changeWith(line('P', '*GM001')), 'P:PGM001')).toEqual([8]);
  });

  it('14. opens with a blank line all but the locked types', async () => {
    const change = await changeWith(line('', ''));
    expect(await verdicts(ptad, change, 'S:AB10', 'P:PGM001')).toEqual(['allowed', 8]);
    await ptad.lines('changes', change, 'elements', [line('P', '******')]);
    expect(await verdicts(ptad, change, 'P:PGM001')).toEqual(['allowed']);
    await refused(ptad.lines('changes', change, 'elements', [line('E', '')], 'modify'), /There is no line/);
  });

  it('15. forbids a type whose code is blank', async () => {
    expect(await verdicts(ptad, await changeWith(line('', ''), line('S', '')), 'S:AB10', 'E:FIELD')).toEqual([
      6,
      'allowed',
    ]);
  });

  it('16. keeps a request in state N until level 5 authorizes it', async () => {
    const change = await changeWith();
    const { rows } = await pted.lines('changes', change, 'elements', [
      { ...line('P', 'PGM001'), state: 'A' },
    ]);
    expect(rows).toMatchObject([{ state: 'N', user: 'PTED' }]);
    await refused(
      pted.lines('changes', change, 'elements', [{ ...line('P', 'PGM001'), state: 'A' }]),
      /level 5/,
      'forbidden',
    );
    const seen = await verdicts(ptad, change, 'P:PGM001');
    for (const state of ['A', 'C']) {
      await ptad.lines('changes', change, 'elements', [{ ...line('P', 'PGM001'), state }]);
      seen.push(...(await verdicts(ptad, change, 'P:PGM001')));
    }
    expect(seen).toEqual([8, 'allowed', 7]);
  });

  it('17. reads under 000000, and lifts control under 999999, as an emergency', async () => {
    expect(await ptad.content('T00', 'P:PGM001')).toHaveProperty('name');
    expect([
      ...(await verdicts(ptad, '000000', 'E:FIELD')),
      ...(await verdicts(ptad, undefined, 'E:FIELD')),
    ]).toEqual([2, 2]);
    await ptad.lines('changes', '999999', 'users', [{ user: 'PTED' }, { user: 'READER' }]);
    const { record } = await write(pted, 'P:URGENT', '999999');
    expect(await verdicts(ptad, '999999', 'P:URGENT')).toEqual([3]);
    const reader = new Operator(system.url, await system.user('READER', { general: 1 }));
    await refused(write(reader, 'P:URGENT', '999999'), /./, 'forbidden');
    await refused(ptad.lines('changes', '999999', 'elements', [line('P', 'PGM001')]), /nothing but its list/);
    await eventually(async () =>
      expect((await system.records()).filter(({ action }) => action === 'emergency-change')).toMatchObject([
        { user: 'PTED', outcome: 'warning', details: { change: '999999', product: 'P', record } },
      ]),
    );
  });

  it('18. opens nothing under a change with no users', async () => {
    const [listing, empty] = [
      await changeWith(line('P', 'PGM001')),
      await ptad.change({}, { elements: [line('P', 'PGM001')] }),
    ];
    expect([await verdicts(ptad, empty, 'P:PGM001'), await verdicts(ptad, listing, 'P:PGM001')]).toEqual([
      [4],
      ['allowed'],
    ]);
  });

  it("19. carries a deck's change to the journal and to the modified elements", async () => {
    await write(ptad, 'P:DECKED', await changeWith(line('P', 'DECKED')));
    const elements = [line('P', 'DECKED')];
    await ptad.change(
      { number: 152 },
      { users: [{ user: 'PTAD' }], elements, modified: [{ ...elements[0], library: 'T01' }] },
    );
    const { files } = await ptad.batch('PACX', [
      `${star('PTAD', 'T00').padEnd(28)}EXTR`,
      '·W1EXCPDECKED',
      '·W1EXCPPGM001',
    ]);
    const cards = files[0].text
      .split('\n')
      .slice(0, -1)
      .map((each) => each.replace(/^./, 'M').replace('Name ', 'Deck '));
    const result = await ptad.batch('UPDT', [star('PTAD', 'T00', { 40: 'P  000152' }), ...cards]);
    expect(result.rejections.filter(({ severity }) => severity === 'error')).toMatchObject([
      { message: expect.stringMatching(/^P:PGM001 in T00: type P is locked/) },
    ]);
    expect(await ptad.journal({ change: '152' })).toMatchObject([
      { entity: 'DECKED', product: 'P', change: '000152', procedure: 'UPDT' },
    ]);
    await eventually(async () =>
      expect((await ptad.read('changes', '152')).parts?.modified).toMatchObject([
        {
          database: 'SG28',
          library: 'T00',
          session: '9999',
          type: 'P',
          code: 'DECKED',
          source: 'G',
          update: 'M',
          corrector: 'PTAD',
        },
        { library: 'T01', source: 'U' },
      ]),
    );
    const { rows } = await ptad.call(findChangesByEntity, { mode: 'modified', type: 'P', code: 'DECKED' });
    expect(rows.filter(({ number }) => number === '000152')).toHaveLength(1);
  });
});

describe('keywords', () => {
  const tagged = (user: Operator, ...keywords: string[]) => user.change({}, { keywords: [{ keywords }] });
  const found = async (user: Operator, request: KeywordSearch) =>
    (await user.call(searchKeywords, { ...user.scope, thesaurus: 'C', ...request })).rows.map(({ number }) =>
      Number(number),
    );
  const define = (fields: Record<string, string>, action?: LineAction) =>
    ptad.call(updateThesaurus, { thesaurus: 'C', lines: [{ action, fields }] });
  const entry = async (word: string, list: 'alone' | 'families') =>
    (await ptad.call(readThesaurus, { thesaurus: 'C', list })).rows.find((row) => row.word === word);

  it('20. limits keywords, and adds new ones to the thesaurus', async () => {
    const words = Array.from({ length: 41 }, (_, at) => `K${at}`);
    await refused(tagged(ptad, 'ABCDEFGHIJKLMN'), /no keyword/);
    await refused(tagged(ptad, 'A+B'), /no keyword/);
    await refused(
      tagged(ptad, ...[0, 11, 22, 33].map((at) => words.slice(at, at + 11).join(' '))),
      /at most 40/,
    );
    await tagged(ptad, 'pcb');
    expect(await entry('PCB', 'alone')).toMatchObject({ total: '1' });
    expect(await entry('K0', 'alone')).toBeUndefined();
  });

  it('21. widens a search to synonyms', async () => {
    const user = await newProduct();
    await define({ word: 'ABEND', kind: 'P' });
    await define({ word: 'ABORT', principal: 'ABEND' });
    await inTurn(['ABEND', 'ABORT'], (word) => tagged(user, word));
    expect([
      await found(user, { keywords: 'ABORT' }),
      await found(user, { keywords: 'ABORT', literal: true }),
    ]).toEqual([[2, 1], [2]]);
    expect(await entry('ABEND', 'families')).toMatchObject({ total: '2' });
    await refused(define({ word: 'ABEND' }, 'delete'), /still has synonyms/, 'in-use');
    await refused(define({ word: 'ABEND', kind: '' }), /still has synonyms/, 'in-use');
    await refused(define({ word: 'ABORT' }, 'delete'), /still has the keyword/, 'in-use');
  });

  it('22. joins keywords by AND or OR, and stops at 350', async () => {
    const user = await newProduct();
    await inTurn(['DATE PCB', 'DATE'], (words) => tagged(user, words));
    expect([
      await found(user, { keywords: 'DATE PCB' }),
      await found(user, { keywords: 'DATE PCB', any: true }),
    ]).toEqual([[1], [2, 1]]);
    expect([
      await found(user, { keywords: 'DA*', filters: { user: 'PT*' } }),
      await found(user, { keywords: 'DATE', filters: { status: 'PD' } }),
    ]).toEqual([[2, 1], []]);
    await user.deck('DUPD', [
      ` *${''.padEnd(16)}${user.scope.product}`,
      ...Array(398).fill(['CC1', 'CCDTE*01Many', 'CCDKEDATE']).flat(),
    ]);
    const { count, more, rows } = await user.call(searchKeywords, { ...user.scope, keywords: 'DATE' });
    expect([count, more, rows.length, rows[0].number, rows[349].number]).toEqual([
      350,
      true,
      350,
      '000400',
      '000051',
    ]);
  });

  it('23. keeps the last result until the search is run again', async () => {
    const user = await newProduct();
    const id = await tagged(user, 'KEPT');
    expect(await found(user, { keywords: 'KEPT', current: true })).toEqual([1]);
    await user.update('changes', id, { closed: '20260131' });
    expect([
      await found(user, { current: true, last: 'show' }),
      await found(user, { current: true, last: 'rerun' }),
    ]).toEqual([[1], []]);
  });
});

describe('queries and reports', () => {
  let user: Operator;
  let reports = 0;
  const codes = async (request: Partial<DsmsQueryRun>) =>
    (await ptad.query({ type: 'S', ...request })).rows.map(({ code }) => code);
  const report = async (parts: Record<string, Record<string, unknown>[]>, by = user) =>
    String((await by.create('reports', { type: 'E', code: `R${(reports += 1)}` }, parts)).fields.code);
  const pages = async (text: string, code: string, by = user) =>
    (await by.query({ criteria: { name: 'query', text }, report: code })).text
      .split('\f')
      .map((page) => page.split('\n').slice(0, -1));

  beforeAll(async () => {
    user = await newProduct();
    await user.table('TPH', ...['A', 'A B', 'B', 'C', 'D'].map((code) => ({ code })));
    const events = [
      ['S', 'PP', 'A'],
      ['S', 'GG', 'A B', 'C'],
      ['B', 'PP', 'D'],
      ['S', 'C', 'B'],
    ];
    await inTurn(events, ([type, status, ...phase]) => user.event({ type, status, phase }));
    await inTurn([site('EAST', { region: 'E' }), site('WEST1'), site('WEST2')], (fields) =>
      ptad.create('sites', fields),
    );
    await ptad.create(
      'queries',
      { type: 'S', code: 'R00001', values: 'U01/' },
      { criteria: [{ field: 'REGION', criteria: '=$1' }] },
    );
  });

  it('24. selects on a range', async () => {
    expect(await user.selected("TYPE =S\nPHASE =(A_'A X')")).toEqual([1, 2]);
  });

  it('25. takes stored parameters, or those of one submission', async () => {
    const criteria = [
      { field: 'TYPE', criteria: '=$1' },
      { field: 'PHASE', criteria: '=($2_$3)' },
    ];
    await user.create('queries', { type: 'E', code: 'Q25', values: '/S/A/A X/' }, { criteria });
    const run = async (values?: string) =>
      (await user.query({ query: 'Q25', values })).rows.map(({ number }) => Number(number));
    expect([await run(), await run('/B/C/D/'), await run()]).toEqual([[1, 2], [3], [1, 2]]);
  });

  it.each(['=$1;=$2', '=($1 $2)'])('26. reads %s as either value', async (criteria) => {
    expect(await user.selected(`STATUS ${criteria}`, { values: 'PP/GG/' })).toEqual([1, 2, 3]);
  });

  it.each([
    ["='PP'", [1, 3]],
    ["=('C' 'GG')", [2, 4]],
    ["=('GG'_'PP')", [1, 2, 3]],
    ['=$1', [4]],
    ['=($1 $2)', [2, 4]],
    ['=($1_$6)', [2, 4]],
  ])('27. reads the operand %s', async (criteria, expected) => {
    expect(await user.selected(`STATUS ${criteria}`, { values: 'C/GG/X/X/X/GG/' })).toEqual(expected);
  });

  it('28. selects sites', async () => {
    expect([await codes({ query: 'R00001' }), await codes({ query: 'R00001', values: 'E/' })]).toEqual([
      ['WEST1', 'WEST2'],
      ['EAST'],
    ]);
  });

  it('29. tests some occurrence on a positive line, and every one on a negative line', async () => {
    expect(
      await inTurn(['=C', '!=C', '>B', '>=B'], (criteria) => user.selected(`PHASE ${criteria}`)),
    ).toEqual([[2], [1, 3, 4], [2, 3], [3, 4]]);
    const code = await report({
      contents: [
        { field: 'number', places: 'R01:1' },
        { field: 'phase', places: 'R01:10' },
      ],
    });
    expect(await pages('PHASE =C', code)).toEqual([['000002   A B', '         C']]);
  });

  it('30. makes an interval of negative terms, and a union of positive ones', async () => {
    expect([await user.selected('NUMBER >=2;<=3'), await user.selected('NUMBER <2;>3')]).toEqual([
      [2, 3],
      [1, 4],
    ]);
    await refused(user.selected('NUMBER >1;<=3'), /cannot share a line/);
  });

  it('31. refuses a long value, and bad parameter values', async () => {
    await refused(user.selected('STATUS =ABC'), /at most 2/);
    await refused(
      user.create(
        'queries',
        { type: 'E', code: 'Q31' },
        { criteria: [{ field: 'status', criteria: '=ABC' }] },
      ),
      /at most 2/,
    );
    await refused(user.create('queries', { type: 'E', code: 'Q31', values: '/S/A' }), /must end with/);
    await refused(user.create('queries', { type: 'E', code: 'Q31', values: "/'S'/" }), /delimiter/);
  });

  it('32. takes a tenth parameter, and other signs', async () => {
    expect(await user.selected('STATUS =$0', { values: '1/2/3/4/5/6/7/8/9/GG/' })).toEqual([2]);
    expect(
      await user.selected('PHASE =(&1_"A X")', { delimiter: '"', symbol: '&', separator: ',', values: 'A,' }),
    ).toEqual([1, 2]);
  });

  it('33. lets a query be copied unless it is locked, and only to oneself', async () => {
    await ptad.create(
      'queries',
      { type: 'E', code: 'SHARED', report: 'NONE' },
      { criteria: [{ field: 'type', criteria: '=S' }] },
    );
    const copy = (fields: Record<string, string>) =>
      pted.call(createDsmsObject, { collection: 'queries', like: 'E:SHARED', owner: 'PTAD', fields });
    expect((await copy({ code: 'MINE' })).fields).toMatchObject({ owner: 'PTED', report: 'NONE' });
    expect((await pted.read('queries', 'E:MINE')).parts?.criteria).toMatchObject([
      { field: 'type', criteria: '=S' },
    ]);
    await refused(copy({ code: 'THIRD', owner: 'PTFR' }), /owner is kept/);
    await ptad.update('queries', 'E:SHARED', { lock: 'Y' });
    await refused(copy({ code: 'AGAIN' }), /locked/, 'locked');
  });

  it("34. searches a change's title in the report's language, or in the one named", async () => {
    const english = await newProduct();
    await french.on(english.scope).change({ title: 'Montant trop court' });
    const select = (field: string) => english.selected(`${field} ='Montant trop court'`, { type: 'C' });
    expect([await select('title'), await select('title:F')]).toEqual([[], [1]]);
    await english.lines('changes', '1', 'description', [{ line: '*01', text: 'Amount too short' }]);
    const titles = await inTurn(
      [english, french.on(english.scope)],
      async (each) => (await each.read('changes', '1')).fields.title,
    );
    expect(titles).toEqual(['Amount too short', 'Montant trop court']);
  });

  it('35. gives the repeated part what heading and foot leave', async () => {
    const many = await newProduct();
    await inTurn(Array(41).fill({}), (fields) => many.event(fields));
    const layout = Object.entries({ A01: 'DATE:', A04: 'LIST OF EVENTS', A10: '----', Z10: 'FOOT' }).map(
      ([line, text]) => ({ line, text }),
    );
    const [first, second, ...others] = await pages(
      '',
      await report({ layout, contents: [{ field: 'number', places: 'R01:1' }] }, many),
      many,
    );
    expect(first.slice(0, 4)).toEqual(['DATE:', '', '', 'LIST OF EVENTS']);
    expect([first.length, first[10], first[49], first[59], second[10], second[11], others]).toEqual([
      60,
      '000001',
      '000040',
      'FOOT',
      '000041',
      '',
      [],
    ]);
  });

  it('36. keeps repeating fields in the repeated part, and starts a page for a key in the heading', async () => {
    await refused(report({ contents: [{ field: 'phase', places: 'A01:1' }] }), /repeats/);
    await refused(report({ contents: [{ field: 'phase', sort: '1A' }] }), /repeats/);
    await report({
      contents: [
        { field: 'number', places: 'R01:1' },
        { field: 'status', places: 'R01:2' },
      ],
    });
    const labels = ['type', 'status', 'gravity'].map((name, at) => ({
      field: `${name}.label`,
      places: `R0${at + 2}:20`,
    }));
    const printed = await pages(
      'NUMBER <3',
      await report({ contents: [{ field: 'number', places: 'A05:15', sort: '1A' }, ...labels] }),
    );
    const page = (number: string, status: string) => [
      '',
      '',
      '',
      '',
      ' '.repeat(14) + number,
      '',
      ...['Suggestion', status, 'Important'].map((label) => ' '.repeat(19) + label),
    ];
    expect(printed).toEqual([page('000001', 'In progress'), page('000002', 'Became a change')]);
  });

  it('37. counts the changes of each sort key', async () => {
    const contents = [
      { field: 'type', places: 'R01:1', sort: '1A' },
      { field: 'status', places: 'R01:3', sort: '2A' },
      { field: 'counter1', places: 'R01:6' },
      { field: 'counter2', places: 'R01:11' },
    ];
    expect(await pages('NUMBER >1', await report({ contents }))).toEqual([
      ['B PP 0001 0001', 'S C  0002 0001', 'S GG 0002 0002'],
    ]);
  });

  it('38. prints a query from a DPRT deck', async () => {
    await ptad.create(
      'reports',
      { type: 'S', code: 'M00001' },
      { layout: [{ line: 'A01', text: 'SITES' }], contents: [{ field: 'name', places: 'R01:3' }] },
    );
    const { listing } = await ptad.deck('DPRT', [
      '·*PTAD····SECRET··P··US',
      "·QS·R00001M00001'$/U01/",
      '·TSU',
    ]);
    expect(listing.split('\f')).toEqual([
      'SITES\n  Site WEST1\n  Site WEST2\n',
      expect.stringMatching(/^TABLE TSU\n[^]*US +E +United States/),
    ]);
  });

  it('binds values, so that SQL in one is only text', async () => {
    const title = `x' OR '1'='1'; DROP TABLE objects; --`;
    const own = await newProduct();
    await inTurn([{ title }, {}], (fields) => own.event(fields));
    expect(await own.selected(`title ="${title}"`, { delimiter: '"' })).toEqual([1]);
    expect(await own.selected('title =$1', { delimiter: '"', values: `${title}/` })).toEqual([1]);
    await refused(own.selected("status') =PP"), /not a field/);
  });

  it('names the line and column of each mistake in a query', async () => {
    await expect(
      user.selected('# comment\nTYPE =S\nSTATUS =(PP GG\nCOLOUR =RED\nPHASE  =$4'),
    ).rejects.toMatchObject({
      message: expect.stringContaining('Line 3'),
      details: {
        diagnostics: [
          { line: 3, column: 15 },
          { line: 4, column: 1 },
          { line: 5, column: 9 },
        ],
      },
    });
  });

  it("prints an event's change and site, and runs marked queries once or always", async () => {
    const own = await newProduct(pted);
    await own.event({ change: await own.change({ title: 'The cure' }) });
    const { rows } = await own.query({
      criteria: { name: 'q', text: '' },
      columns: ['change.title', 'site.name', 'contact.name'],
    });
    expect(rows).toEqual([
      { 'change.title': ['The cure'], 'site.name': 'This installation', 'contact.name': 'Name of PTED' },
    ]);
    await own.create('queries', { type: 'E', code: 'ONCE', mark: 'W', order: 1 });
    await own.create('queries', { type: 'C', code: 'ALWAYS', mark: 'V', order: 2 });
    const job = async () => (await own.call(runMarkedQueries, own.scope)).listing.match(/An event|The cure/g);
    expect([await job(), await job()]).toEqual([['An event', 'The cure'], ['The cure']]);
  });
});

describe('batch', () => {
  it('39. applies update transactions', async () => {
    await pted.change({ number: 270, type: 'I' });
    const records = ['MC1·000270B·V·I20031023PX100COS············PTAD····', 'CCC·SG29T009999·P··PGM001A'];
    await refused(ptad.deck('DUPD', records), /nothing was done/);
    await ptad.deck('DUPD', ['·*PTAD····SECRET··P··US', ...records], true);
    expect((await ptad.read('changes', '270')).fields.type).toBe('I');
    await ptad.deck('DUPD', ['·*PTAD····SECRET··P··US', ...records]);
    expect(await ptad.read('changes', '270')).toMatchObject({
      fields: { type: 'B', status: 'V', supervisor: 'PTAD', entered: '20031023', hardware: ['COS'] },
      parts: {
        elements: [
          { database: 'SG29', library: 'T00', session: '9999', type: 'P', code: 'PGM001', state: 'A' },
        ],
      },
    });
  });

  it('loads tables, a site and an event, or nothing if a line is faulty', async () => {
    const deck = [
      '·*················P··FRF',
      'CTRESUDESouth',
      `CS1·${'LOADED'.padEnd(9)}001SUDFLOA··${'Loaded bank'.padEnd(40)}555`,
      `CS2·${'1 High Street'.padEnd(40)}Town`,
      `CE1·000777${''.padEnd(21)}LOADED···001········R-1`,
      'CEDTF*01Titre',
      'CEDTE010Technical text',
      'CEDKFMOT',
    ];
    await expect(ptad.deck('DUPD', [...deck, 'CXYZ', 'CCF··010Text'])).rejects.toMatchObject({
      details: { diagnostics: [{ line: 9 }, { line: 10 }] },
    });
    await refused(ptad.read('sites', 'LOADED*001'), /no site/, 'not-found');
    await ptad.deck('DUPD', deck);
    expect((await ptad.read('sites', 'LOADED*001')).fields).toMatchObject({
      region: 'SUD',
      address: ['1 High Street', 'Town'],
      subsidiary: 'FR',
    });
    expect(await ptad.on({ subsidiary: 'FR' }).read('events', 'LOA:1')).toMatchObject({
      fields: { number: '000777', title: 'Titre', reference: 'R-1' },
      parts: {
        technicalDescription: [{ line: '010', text: 'Technical text' }],
        nativeKeywords: [{ keywords: ['MOT'] }],
      },
    });
  });

  it("40. runs a deck as its submitter, and under flexible delegation as whoever's password it has", async () => {
    const supervisor = async (identification: string) => {
      const { listing } = await ptad.deck('DUPD', [identification, 'CC1', 'CCDTE*01From a deck']);
      return (await ptad.read('changes', /CHANGE (\d+)/.exec(listing)![1])).fields.supervisor;
    };
    await admin.call(setInterface, { product: 'dsms', flexible: false });
    expect(await supervisor('·*')).toBe('PTAD');
    await refused(supervisor('·*PTED····SECRET12'), /Line 1/, 'sign-on-failed');
    await admin.call(setInterface, { product: 'dsms', flexible: true });
    await eventually(async () => expect(await supervisor('·*PTED····SECRET12')).toBe('PTED'));
    for (const password of ['WRONG', ''])
      await refused(supervisor(`·*PTED····${password}`), /Line 1/, 'sign-on-failed');
  });
});
