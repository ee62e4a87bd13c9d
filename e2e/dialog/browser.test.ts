import { temporaryFolder, type TestSystem } from '#testing';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { launchChromium } from '../browser';
import { DATA, Library, SOURCES, startSystem } from './support';

const PASSWORD = 'a-long-pass-phrase-1';
const pictures = process.env.PACWORKS_SCREENSHOTS ?? temporaryFolder();

let system: TestSystem;
let browser: Browser;
let page: Page;
let dev: Library;
const errors: string[] = [];

beforeAll(async () => {
  system = await startSystem();
  dev = new Library(system.admin);
  await dev.deploy('DO', SOURCES);
  await dev.load(DATA);
  await system.racf(
    `ADDUSER CLERK PHRASE('${PASSWORD}')\nPERMIT DIALOG.** CLASS(PACWORKS) ID(CLERK) ACCESS(READ)`,
  );
  browser = await launchChromium();
  page = await browser.newPage({ viewport: { width: 1000, height: 780 } });
  page.on('pageerror', (error) => errors.push(error.message));
}, 400_000);

afterAll(async () => {
  await browser?.close();
  await system?.stop();
});

const field = (name: string) => page.locator(`[data-field="${name}"]`).last();
const focused = () => page.locator(':focus').getAttribute('name');
const message = () => field('ERMSG_01').textContent();
const picture = (name: string) => page.screenshot({ path: join(pictures, `${name}.png`), caret: 'initial' });

/** Presses a key that sends the screen, and waits for the next. */
async function send(key: string) {
  const turn = Number(await page.locator('#screen').getAttribute('data-turn'));
  await page.keyboard.press(key);
  await page.waitForSelector(`#screen[data-turn="${turn + 1}"][aria-busy="false"]`);
}

/** Types into one field after another. */
async function type(...texts: string[]) {
  for (const text of texts) {
    await page.keyboard.type(text);
    await page.keyboard.press('Tab');
  }
}

const lines = async () => (await dev.unload('DOCD00')).filter((record) => record.startsWith('C00777'));

it('enters an order from the keyboard', async () => {
  await page.goto(`${system.url}/terminal`);
  await type('CLERK', PASSWORD);
  await page.keyboard.press('Enter');
  await page.getByLabel('New password').fill(`${PASSWORD}2`);
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'DEV DO' }).click();
  await page.waitForSelector('#screen[data-screen="DO0060"][aria-busy="false"]');

  await type('777', '<b>Example</b> & Co');
  await send('F7');
  expect([await field('RAISOC').textContent(), await focused()]).toEqual([
    '<b>Example</b> & Co',
    'CODMVT_01',
  ]);

  expect(await field('DATEM').textContent()).toMatch(/^\d\d\/\d\d\/20\d\d$/);
  await field('MATE').click({ position: { x: 1, y: 5 } });
  await type('AS400', '8.0', '1 HIGH STREET', '55300', 'FIRST ORDER', '310226', '');
  await page.keyboard.press('End');
  await type('12,5');
  await type('C', 'DLG', '51');
  await send('F7');
  expect([await message(), await focused()]).toEqual([
    expect.stringMatching(/^INVALID VALUE.*ORDER DATE$/),
    'DATE',
  ]);
  expect(await field('DATE').getAttribute('class')).toMatch(/reverse red/);
  await picture('error');
  await type('28');
  await send('F7');
  expect([await message(), await focused(), await lines()]).toEqual([
    expect.stringMatching(/QUANTITY ORDERED$/),
    'QTMAC_01',
    [],
  ]);
  await type('12');
  await send('F7');
  expect([await lines(), await field('QTMAR_01').textContent()]).toEqual([['C00777DLG1210'], '02']);

  await page.keyboard.press('ArrowDown');
  for (const item of ['ADM', 'API', 'BAT', 'COB', 'DIC', 'GEN', 'INS', 'MID']) await type('C', item, '1', '');
  await send('F7');
  await type('C', 'REP', ' 2', '', 'C', 'SEC', ' 3');
  await send('F7');
  expect([await field('FOURNI_09').inputValue(), await message()]).toEqual(['MID', '']);
  await picture('order');
  await send('F8');
  expect([await field('FOURNI_02').inputValue(), await message()]).toEqual([
    'SEC',
    'END OF DISPLAY FOR THIS ORDER.',
  ]);

  await type('M', '', ' 4', 'URGENT', 'A');
  await send('F7');
  expect((await lines()).slice(8)).toEqual(['C00777MID0101', 'C00777REP0404URGENT']);

  await type('', '');
  await send('F11');
  expect(await field('TITLE').textContent()).toMatch(/QUANTITY ORDERED$/);
  await picture('help');
  await type('E');
  await send('Enter');
  expect(await focused()).toBe('QTMAC_01');

  await send('F8');
  await page.keyboard.press('ArrowDown');
  await send('F4');
  await send('F8');
  await picture('window');
  expect(await page.getByRole('dialog', { name: 'STOCK' }).textContent()).toContain('Utilities');
  await type('', '', '', 'S');
  await send('Enter');
  expect([await field('FOURNI_02').inputValue(), await focused()]).toEqual(['UTI', 'QTMAC_02']);

  await page.keyboard.press('F9');
  await page.getByText('Key 09 is not allowed on this screen.').waitFor();
  await send('F12');
  expect([await page.locator('#screen').textContent(), errors]).toEqual(['END OF CONVERSATION', []]);
});
