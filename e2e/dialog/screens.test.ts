import { Client } from '#client';
import { createLibrary, setDialogFile, startConversation } from '#contracts';
import { eventually, succeed, temporaryFolder, type TestSystem } from '#testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATA, Library, row, SOURCES, startSystem, Terminal } from './support';

/** One more block of DO0030, which lets a test choose the century. */
const CENTURY = `
      09CE:
        lines:
          100: { condition: I-0030-REFCLI = 'CENTURY 19', do: M '19' CENTUR }
          110: { type: EL, do: M '20' CENTUR }`;

const HEADER = DATA.DOCD00.split('\n')[0]!;
let system: TestSystem;
let a38: Library;
let messages: string[];

beforeAll(async () => {
  system = await startSystem();
  await system.admin.call(createLibrary, { library: 'A38' });
  a38 = new Library(system.admin, 'A38');
  await a38.deploy('DO', [SOURCES[0]!, { name: 'dialog.yaml', text: SOURCES[1]!.text + CENTURY }]);
  messages = await a38.unload('DODOLE');
});

afterAll(() => system?.stop());

beforeEach(() => a38.load({ ...DATA, DOCD00: HEADER, DODOLE: messages.join('\n') }));

const lines = async () => (await a38.unload('DOCD00')).filter((record) => record.startsWith('C'));
const header = async () => (await a38.unload('DOCD00'))[0]!;
const stock = async (item: string) =>
  (await a38.unload('DOFO00')).find((record) => record.startsWith(item))!.slice(15, 19);
const update = async (fields: Record<string, string>) => (await a38.order()).press('07', fields);
/** Without its record, a message is shown as its key, which ends with the status. */
const withoutMessages = () => a38.load({ DODOLE: '' });
const END = 'END OF DISPLAY FOR THIS ORDER.';

describe('the acceptance cases of dialog DO', () => {
  it('3: starts with DO0060, and enters DO0030 without reading input', async () => {
    const terminal = await a38.start();
    expect(terminal.view.screen).toBe('DO0060');
    await terminal.press('00', { NUCOM: '2345' });
    expect([terminal.view.screen, terminal.cursor, terminal.inError, terminal.value('MATE')]).toEqual([
      'DO0030',
      [10, 3],
      [],
      'AS400',
    ]);
  });

  it('4: a required field left blank', async () => {
    const terminal = await update({ MATE: '', REFCLI: 'TYPED', ...row(1, 'C', 'DLG', '1') });
    expect(messages.find((record) => record.startsWith('A38HDO00300012000'))).toBe(
      'A38HDO00300012000EINVALID ABSENCE FOR THE FIELD SYSTEM',
    );
    expect([terminal.message, terminal.cursor, terminal.inError]).toEqual([
      'INVALID ABSENCE FOR THE FIELD SYSTEM',
      [3, 34],
      ['MATE'],
    ]);
    expect([terminal.value('REFCLI'), terminal.value('FOURNI_01')]).toEqual(['TYPED', 'DLG']);
    expect(await a38.unload('DOCD00')).toEqual([HEADER]);
  });

  it('5: two wrong values give one message, and an extra value passes', async () => {
    const terminal = await update({ MATE: 'ZZ', RELEA: '9.9' });
    expect([terminal.message, terminal.inError]).toEqual([
      'THIS TYPE OF HARDWARE IS NOT SUPPORTED.',
      ['MATE', 'RELEA'],
    ]);
    await terminal.press('07', { MATE: 'SPECIAL' });
    expect(terminal.message).toMatch(/^INVALID VALUE FOR THE FIELD +RELEASE$/);
    await terminal.press('07', { RELEA: '8.0' });
    expect([terminal.message, await header()]).toEqual([END, expect.stringContaining('SPECIAL')]);
  });

  it('6: a user check, and what a blank does to an expected and an optional field', async () => {
    await withoutMessages();
    const terminal = await update({ COPOS: '99999' });
    expect(terminal.message).toBe('DO00300045');
    await terminal.press('07', { COPOS: '55300', CORRES: '', REFCLI: '' });
    expect(['COPOS', 'VILLE', 'CORRES', 'REFCLI'].map((name) => terminal.value(name))).toEqual([
      '55300',
      'ST-MIHIEL',
      'PURCHASING',
      '',
    ]);
  });

  it.each([
    ['12,5', '   12,50', '001250'],
    ['-3', '   -3,00', '00030p'],
    ['3-', '   -3,00', '00030p'],
    ['1.234,5', ' 1234,50', '123450'],
    ['12.25', ' 1225,00', '122500'],
    ['0000012', '   12,00', '001200'],
  ])('7: the number %s', async (typed, echoed, stored) => {
    // The mistake in DATE keeps the echo on the screen.
    const terminal = await update({ REMIS: typed, DATE: '' });
    expect(terminal.value('REMIS')).toBe(echoed);
    await terminal.press('07', { DATE: '010191' });
    expect((await header()).slice(146, 152)).toBe(stored);
  });

  it('8: wrong numbers', async () => {
    await withoutMessages();
    const terminal = await a38.order();
    const cases = { '1A': '4', '12345': '5', '1,234': '5', '1-2': '5', '+-1': '5', '1,2,3': '5' };
    for (const [REMIS, status] of Object.entries(cases))
      expect([REMIS, (await terminal.press('07', { REMIS })).message]).toEqual([REMIS, `DO0030008${status}`]);
    for (const quantity of ['-5', '1,'])
      expect((await terminal.press('07', { REMIS: '', ...row(1, 'C', 'DLG', quantity) })).message).toBe(
        'DO00300115',
      );
    await terminal.press('07', row(1, 'C', 'DLG', '+5'));
    expect(await lines()).toEqual(['C02345DLG0505']);
  });

  it('9: dates', async () => {
    await withoutMessages();
    const terminal = await a38.order();
    const refused = async (DATE: string, REFCLI = '') =>
      (await terminal.press('07', { DATE, REFCLI })).message === 'DO00300065';
    for (const date of ['290292', '311291', '290200'])
      expect([date, await refused(date)]).toEqual([date, false]);
    for (const date of ['290293', '310491', '011391', 'AB0191'])
      expect([date, await refused(date)]).toEqual([date, true]);
    expect(await refused('290200', 'CENTURY 19')).toBe(true);
  });

  it('10 and 11: an error in a row, with its message and without', async () => {
    const terminal = await update(row(3, 'C', 'DLG', '51'));
    expect([terminal.message, terminal.cursor, terminal.inError]).toEqual([
      `${'INVALID VALUE FOR THE FIELD'.padEnd(30)}QUANTITY ORDERED`,
      [12, 16],
      ['QTMAC_03'],
    ]);
    await a38.load({ DODOLE: messages.filter((record) => !record.startsWith('A38HDO00300115')).join('\n') });
    expect((await terminal.press('07')).message).toBe('DO00300115');
  });

  it('12: a user error, and a row without a transaction code', async () => {
    const terminal = await update(row(1, 'C', 'CLA', '1'));
    expect([terminal.message, terminal.cursor]).toEqual([
      'THIS PROCEDURE DOES NOT PERMIT TO ORDER BINDERS.',
      [10, 7],
    ]);
    expect([(await terminal.press('07', { CODMVT_01: '' })).message, await lines()]).toEqual([END, []]);
  });

  it('13: delivers what the stock allows', async () => {
    await a38.load({ DOFO00: 'DLGAS400   8.0E0001Dialog guide' });
    const terminal = await update(row(1, 'C', 'DLG', '3'));
    expect([await lines(), await stock('DLG')]).toEqual([['C02345DLG0301'], '0000']);
    expect(['CODMVT', 'QTMAC', 'QTMAL', 'QTMAR'].map((name) => terminal.value(`${name}_01`))).toEqual([
      '_',
      ' 3',
      '01',
      '02',
    ]);
  });

  it('14: creating what exists, and modifying what does not', async () => {
    const terminal = await update(row(1, 'C', 'DLG', '1'));
    await terminal.press('07', row(2, 'C', 'DLG', '1'));
    expect([terminal.message, terminal.cursor]).toEqual(['INCORRECT UPDATE REQUEST.', [11, 3]]);
    await withoutMessages();
    expect((await terminal.press('07')).message).toBe('DO0030F028');
    expect((await terminal.press('07', row(2, 'M', 'API', '1'))).message).toBe('DO0030F029');
    expect((await terminal.press('07', row(2, 'Q', 'API', '1'))).message).toBe('DO00300095');
  });

  it('15: X creates, then modifies, and A deletes', async () => {
    const terminal = await update(row(1, 'X', 'DLG', '2'));
    expect([await lines(), await stock('DLG')]).toEqual([['C02345DLG0202'], '0008']);
    await terminal.press('07', row(1, 'X', 'DLG', '5'));
    expect([await lines(), await stock('DLG')]).toEqual([['C02345DLG0505'], '0005']);
    await terminal.press('07', row(1, 'A', 'DLG'));
    expect([await lines(), await stock('DLG')]).toEqual([[], '0010']);
  });

  it('16: an item that is not in stock', async () => {
    const terminal = await update(row(1, 'C', 'ZZZ', '1'));
    expect([terminal.message, await lines()]).toEqual(['MANUAL DOES NOT BELONG TO DOCUMENTATION.', []]);
    await withoutMessages();
    expect((await terminal.press('07')).message).toBe('DO0030F039');
  });

  it('17: an error in row 2 keeps the top and row 1', async () => {
    const terminal = await update({
      REFCLI: 'KEPT',
      ...row(1, 'C', 'API', '1'),
      ...row(2, 'C', 'BAT', '99'),
      ...row(3, 'C', 'COB', '1'),
    });
    expect([await header(), await lines()]).toEqual([expect.stringContaining('KEPT'), ['C02345API0101']]);
    expect(terminal.column('CODMVT').slice(0, 3)).toEqual(['', 'C', 'C']);
  });

  it('18: Enter validates nothing, and reads the files again', async () => {
    const terminal = await (await a38.order()).press('00', { MATE: 'ZZ', ...row(1, 'C', 'DLG', '1') });
    expect([terminal.value('MATE'), terminal.inError, await a38.unload('DOCD00')]).toEqual([
      'AS400',
      [],
      [HEADER],
    ]);
  });

  it("19: pages through an order's lines, and stops before the next order's", async () => {
    const items = DATA.DOFO00.split('\n')
      .slice(0, 11)
      .map((record) => record.slice(0, 3));
    await a38.load({
      DOCD00: [HEADER, ...items.map((item) => `C02345${item}0101`), 'C02346AAA0101'].join('\n'),
    });
    const terminal = await a38.order();
    expect([terminal.column('FOURNI'), terminal.message]).toEqual([items.slice(0, 9), '']);
    await terminal.press('08');
    expect([terminal.column('FOURNI'), terminal.message]).toEqual([
      [...items.slice(9), ...Array(7).fill('___')],
      END,
    ]);
  });

  it('20: a branch validates nothing, and the end deletes the saved screen', async () => {
    const terminal = await (await (await a38.order()).press('10')).press('00', { CHOICE: 'E' });
    expect(await a38.unload('SAVESCR')).toHaveLength(1);
    await terminal.press('01', { MATE: 'ZZ' });
    expect([terminal.view.screen, terminal.value('RAISOC_01'), await header()]).toEqual([
      'DO0000',
      'EXAMPLE DATA SERVICES',
      HEADER,
    ]);
    await terminal.press('94');
    expect([terminal.view.state, terminal.text.trim(), await a38.unload('SAVESCR')]).toEqual([
      'ended',
      'END OF CONVERSATION',
      [],
    ]);
  });

  it('21: a file that cannot be opened', async () => {
    const terminal = await (await a38.order()).press('10');
    await system.admin.call(setDialogFile, { library: 'A38', file: 'DOCD00', open: false });
    await terminal
      .press('00', { CHOICE: 'E' })
      .finally(() => system.admin.call(setDialogFile, { library: 'A38', file: 'DOCD00', open: true }));
    expect(terminal.view.state).toBe('aborted');
    expect(terminal.text).toMatch(
      /I-O ERROR IN PROGRAM DO0030\s+FUNCTION OPEN +FILE DOCD00 +STATUS 93\s+ABNORMAL END OF CONVERSATION/,
    );
  });

  it('22: help on the field under the cursor, and the way back', async () => {
    const terminal = await (await a38.order()).press('11', { REFCLI: 'TYPED', QTMAC_02: '7X' }, [10, 16]);
    expect(terminal.text).toMatch(
      /DOCUMENTATION OF DATA ELEMENT +QUANTITY ORDERED[^]*copies wanted[^]*1 - 50\n\n +0112 [^]*\n\n +0114 [^]*\n\n +0115 /,
    );
    expect([terminal.cursor, terminal.value('CHOICE')]).toEqual([[23, 22], 'S']);
    expect((await terminal.press('00', { CHOICE: 'Q' })).message).toBe('INVALID CHOICE');
    await terminal.press('00', { CHOICE: 'E' });
    expect([
      terminal.view.screen,
      terminal.value('REFCLI'),
      terminal.value('QTMAC_02'),
      terminal.cursor,
    ]).toEqual(['DO0030', 'TYPED', '7X', [10, 16]]);
    expect((await terminal.press('11', {}, [4, 1])).value('TITLE')).toMatch(/STREET$/);
    await terminal.press('00', { CHOICE: 'E' });
    expect((await terminal.press('11', {}, [22, 1])).value('TITLE')).toMatch(/^DOCUMENTATION OF THE SCREEN/);
  });

  it("23: help on the screen lists its comments, its segments' messages, then the fields", async () => {
    const terminal = await (await a38.order()).press('10');
    const pages = [terminal.text];
    while (terminal.value('CHOICE') === 'S' && pages.length < 30)
      pages.push((await terminal.press('00')).text);
    expect(pages.join()).toMatch(
      /THE SCREEN +\*\*\* ORDER INPUT[^]*This screen enters[^]*F018[^]*F028[^]*F039[^]*G029[^]*DATA ELEMENT +SYSTEM[^]*\*\*\* END \*\*\*/,
    );
    expect(pages.join()).not.toMatch(/DATA ELEMENT[^]* [FG]0\d\d /);
    expect((await terminal.press('00', { CHOICE: 'T' })).text).toBe(pages[0]);
  });

  it('24: conversations that order from one stock at once lose nothing', async () => {
    const numbers = ['02345', '02346', '02347', '02348', '02349', '02350'];
    await a38.load({ DOCD00: numbers.map((number) => HEADER.replace('02345', number)).join('\n') });
    const terminals = await Promise.all(numbers.map((number) => a38.order(number)));
    await Promise.all(terminals.slice(0, 2).map((terminal) => terminal.press('07', row(1, 'C', 'DLG', '1'))));
    expect(await stock('DLG')).toBe('0008');
    await a38.load({ DOFO00: 'APIAS400   8.0E1000Interfaces' });
    for (let quantity = 1; quantity <= 10; quantity += 1)
      await Promise.all(
        terminals.map((terminal) => terminal.press('07', row(2, 'X', 'API', String(quantity)))),
      );
    expect(await stock('API')).toBe('0940');
  });
});

it('does not store a screen over what another conversation has changed since it was shown', async () => {
  await a38.load({ DOCD00: `${HEADER}\nC02345ADM0202` });
  const [first, second] = [await a38.order(), await a38.order()];
  await first.press('07', { REFCLI: 'FIRST' });
  await second.press('07', { RUE: 'SECOND' });
  expect([second.message, second.value('RUE')]).toEqual([
    expect.stringMatching(/^CHANGED SINCE IT WAS SHOWN +CD05/),
    'SECOND',
  ]);
  await (await second.press('10')).press('00', { CHOICE: 'E' });
  expect((await second.press('07')).message).toMatch(/^CHANGED/);
  await (await second.press('00')).press('07', { RUE: 'SECOND' });
  expect(await header()).toMatch(/FIRST +SECOND/);

  await (await first.press('00')).press('07', { CODMVT_01: 'M', INFOR_01: 'NOTED' });
  expect((await second.press('07', row(1, 'M', 'ADM', '3'))).message).toMatch(/^CHANGED.*CD10/);
  expect(await lines()).toEqual(['C02345ADM0202NOTED']);
});

it('reads an SQL segment from the same records', async () => {
  expect((await a38.order()).value('MESSA')).toBe('ORDERS PLACED BEFORE NOON ARE SENT THE SAME DAY.');
});

it('refuses a field that is too long, protected or unknown, a key that the map lacks, and a turn sent twice', async () => {
  const terminal = await a38.order();
  const wrong: [string, Record<string, unknown>, RegExp][] = [
    ['07', { MATE: 'NINECHARS' }, /MATE takes at most 8/],
    ['07', { RELEA: 'éé' }, /RELEA takes at most 3/],
    ['07', { VILLE: 'ELSEWHERE' }, /VILLE is protected/],
    ['07', { NUCOM: '1' }, /NUCOM is protected/],
    ['07', { OTHER: '1' }, /no field OTHER/],
    ['07', { MATE: 'A\nB' }, /control characters/],
    ['07', { MATE: 5 }, /takes a string/],
    ['24', {}, /Key 24 is not allowed/],
  ];
  for (const [key, fields, message] of wrong)
    await expect(terminal.press(key, fields)).rejects.toMatchObject({
      code: 'invalid-request',
      message: expect.stringMatching(message),
    });
  const before = terminal.view;
  await terminal.press('07', row(1, 'C', 'DLG', '1'));
  terminal.view = before;
  await expect(terminal.press('07', row(1, 'C', 'DLG', '1'))).rejects.toMatchObject({ code: 'conflict' });
  expect(await stock('DLG')).toBe('0009');
});

it('checks sign-on and each transaction through SAF, and logs them', async () => {
  const clerk = new Client(system.url, await system.user('CLERK'));
  const start = () => clerk.call(startConversation, { library: 'A38', dialog: 'DO' });
  const permit = (name: string) =>
    system.racf(`RDEFINE PACWORKS ${name}\nPERMIT ${name} CLASS(PACWORKS) ID(CLERK ADMIN)`);
  await expect(start()).rejects.toThrow(/DIALOG\.SIGNON/);
  await permit('DIALOG.SIGNON');
  await expect(start()).rejects.toThrow(/DIALOG\.RUN\.A38\.DO /);
  await permit('DIALOG.RUN.A38.DO');
  const [first, second] = [await a38.start('DO', clerk), await a38.start('DO', clerk)];
  await (await first.press('00', { NUCOM: '2345' })).press('07', row(1, 'C', 'DLG', '1'));
  expect([(await first.press('01')).view.state, first.text]).toEqual([
    'aborted',
    expect.stringContaining('DIALOG.RUN.A38.DOLIST'),
  ]);

  const others = await a38.start();
  await expect(new Terminal(clerk, others.view).press('00')).rejects.toMatchObject({ code: 'not-found' });
  await system.racf('PERMIT DIALOG.RUN.A38.DO CLASS(PACWORKS) ID(CLERK) DELETE');
  await expect(second.press('00')).rejects.toMatchObject({ code: 'forbidden' });
  await eventually(async () => {
    const own = (await system.records())
      .filter(({ user }) => user === 'CLERK')
      .map(({ action, outcome, resource }) => `${action} ${outcome} ${resource}`);
    expect(own).toEqual(
      expect.arrayContaining([
        'start-conversation violation DIALOG.SIGNON',
        'start-conversation success DIALOG.RUN.A38.DO',
        'update-records success DIALOG.RUN.A38.DO',
        'run-transaction violation DIALOG.RUN.A38.DOLIST',
        'end-conversation failure DIALOG.RUN.A38.DO',
      ]),
    );
  });
});

it('unloads fixed records for a batch program, and loads all of a file or nothing', async () => {
  const path = join(temporaryFolder(), 'stock.dat');
  const run = (...words: string[]) =>
    succeed(['dialog', ...words, '--library', 'A38'], { env: system.env() });
  await run('unload', 'DOFO00', path);
  const records = DATA.DOFO00.trimEnd().split('\n');
  expect(readFileSync(path, 'utf8')).toBe(records.map((record) => record.padEnd(39)).join(''));
  await expect(a38.load({ DOFO00: `${records[0]}\n${records[0]}` })).rejects.toThrow(
    'Record 2 has the key of record 1',
  );
  await expect(a38.load({ DOFO00: 'X'.repeat(40) })).rejects.toThrow('Line 1 has 40 bytes');
  await expect(a38.load({ DOFO00: 'A\rB' })).rejects.toThrow('is not text');
  expect(await a38.unload('DOFO00')).toEqual(records);
  await a38.load({ DOFO00: '' });
  await run('load', 'DOFO00', path);
  expect(await a38.unload('DOFO00')).toEqual(records);
});
