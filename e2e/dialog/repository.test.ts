import { deleteEntity, getBlame, getImpact, unloadDialogFile } from '#contracts';
import { pacworks, succeed, temporaryFolder, type TestSystem } from '#testing';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLE, Library, startSystem } from './support';

let system: TestSystem;
const run = (...words: string[]) => succeed([...words, '--library', 'DEV'], { env: system.env() });
const apply = (input: string) => succeed(['apply', '-', '--library', 'DEV'], { env: system.env(), input });

beforeAll(async () => {
  system = await startSystem();
  await run('apply', EXAMPLE);
});

afterAll(() => system?.stop());

function online(folder: string): Record<string, string> {
  const names = readdirSync(join(folder, 'online'));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, 'online', name), 'utf8')]));
}

it('generates from the repository what build does, and knows what a change outdates', async () => {
  const [generated, built, one] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
  await run('generate', '--out', generated);
  await succeed(['build', EXAMPLE, '--out', built]);
  expect(online(generated)).toEqual(online(built));
  await run('generate', 'DO0030', '--out', one);
  expect(Object.keys(online(one))).toEqual(['DO0030.cbl', 'DO0030.dds']);

  await apply('elements: { INFOR: { name: REMARKS, format: X(30) } }\nscreens: { DO0070: {} }');
  const { stdout } = await pacworks(['outdated', '--library', 'DEV'], { env: system.env() });
  expect(stdout.match(/^\S*\s*O:\S+/gm)?.map((line) => line.replace(/.*O:/, ''))).toEqual([
    'DO.MSG',
    'DO0000',
    'DO0030',
    'DO0030.MAP',
    'DO0060',
    'DO0070',
    'DO0070.MAP',
  ]);
});

it('serves GCO and GEO', async () => {
  expect(await run('print', 'GCO', 'DO')).toContain('END OF CONVERSATION');
  expect(await run('print', 'GCO', 'DO0030')).toMatch(/PROGRAM-ID\. DO0030[^]*CSRLOC/);
  const [messages, help] = [
    await run('print', 'GEO', 'DO0030'),
    await run('print', 'GEO', 'DO', '--option', 'C2'),
  ];
  expect(messages).toContain('HDO0030F028000EINCORRECT UPDATE REQUEST.');
  expect(messages).not.toMatch(/copies wanted|DO0060/);
  expect(help).toMatch(/copies wanted[^]*HDO0060[^]*IDO0030003 034E001/);
});

it('knows what screens use', async () => {
  const dependents = async (entity: string) =>
    (await system.admin.call(getImpact, { library: 'DEV', entity })).dependents.map(
      ({ type, code }) => `${type}:${code}`,
    );
  for (const entity of ['E:QTMAR', 'S:FO10', 'P:DOTIME', 'O:DOHEAD', 'O:DO', 'D:CA'])
    expect(await dependents(entity)).toContain('O:DO0030');
  for (const entity of ['E:QTMAR', 'O:DOHEAD'])
    await expect(system.admin.call(deleteEntity, { library: 'DEV', entity })).rejects.toMatchObject({
      code: 'in-use',
    });
});

it('blames each line of a screen on the repository line behind it', async () => {
  const { lines } = await system.admin.call(getBlame, { library: 'DEV', code: 'DO0030' });
  const behind = (text: string) => JSON.stringify(lines.find((line) => line.text.includes(text)));
  expect(behind("I-0030-FOURNI = 'CLA'")).toMatch(/O:DO0030.*20BB\.100.*ADMIN/);
  expect(behind('ACCEPT TIMCO')).toContain('P:DOTIME');
});

it('renames an element in fields, keys, code and windows, so that the dialog still deploys', async () => {
  await run('rename', 'E:FOURNI', 'ITEM', '--yes');
  const text = await run('show', 'O:DO0030');
  expect(text).not.toMatch(/FOURNI/i);
  expect(text).toMatch(/0030-ITEM[^]*foITEM[^]*ERR A ITEM/);
  expect(await run('dialog', 'deploy', 'DO')).toContain('/terminal?library=DEV&dialog=DO');
});

it('runs operation fields, tab stops, packed targets, chained segments and conditioned attributes', async () => {
  const dev = new Library(system.admin);
  await dev.deploy('FB', [
    { name: 'features.yaml', text: readFileSync(join(__dirname, 'features.yaml'), 'utf8') },
  ]);
  await dev.load({ MK: 'NUTACME' });
  const terminal = await dev.start('FB');
  const places = ['CHOICE', 'PART', 'QTY', 'DUE', 'MAKER_02', 'ERMSG_02'].map((name) => [
    terminal.cell(name)?.line,
    terminal.cell(name)?.column,
  ]);
  expect([terminal.view.screen, terminal.value('NOTE'), places]).toEqual([
    'FBM010',
    'NONE',
    [
      [1, 2],
      [1, 61],
      [2, 21],
      [2, 61],
      [5, 2],
      [7, 2],
    ],
  ]);

  expect((await terminal.press('00', { CHOICE: 'ZZ' })).inError).toEqual(['CHOICE']);
  await terminal.press('00', { CHOICE: 'UP', PART: 'PIN', DUE: '2023-02-29', NOTE: 'WRONG' });
  expect([terminal.inError, terminal.column('ERMSG')]).toEqual([
    ['DUE', 'NOTE'],
    ['INVALID VALUE FOR THE FIELD   DUE', 'FB00100055'],
  ]);
  expect((await terminal.press('00', { DUE: '2024-02-29', NOTE: '' })).message).toBe(
    'INVALID DELETE/MODIFY RECORD  MK00',
  );
  await terminal.press('00', { PART: 'NUT', QTY: '1.5' });
  await terminal.press('00', { CHOICE: 'UP', PART: 'NUT', QTY: '-4' });
  const { content } = await system.admin.call(unloadDialogFile, { library: 'DEV', file: 'PT' });
  expect(Buffer.from(content, 'base64')).toEqual(Buffer.from('NUT\x00\x02\x5d2024-02-29', 'latin1'));
  expect([terminal.column('MAKER'), terminal.cell('NOTE')]).toEqual([
    ['ACME', ''],
    expect.objectContaining({ input: false, attributes: ['pink'] }),
  ]);
  expect((await terminal.press('00', { CHOICE: 'EN' })).view.state).toBe('ended');
});
