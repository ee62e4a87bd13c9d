import { Client } from '#client';
import {
  appendEvents,
  applySource,
  createDsmsObject,
  createLibrary,
  createSilence,
  createUser,
  exportSource,
  freezeSession,
  listGenerations,
  listLibraries,
  putEntity,
  setLevel,
  startGeneration,
  updateDsmsTable,
} from '#contracts';
import { eventually, ROOT, succeed, TestSystem } from '#testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { launchChromium } from '../browser';
import { Visitor } from './visitor';

const PASSWORD = 'correct horse battery';

let system: TestSystem;
let browser: Browser;
let visitors: Visitor[] = [];

beforeAll(async () => {
  [system, browser] = await Promise.all([TestSystem.start({ words: ['--examples'] }), launchChromium()]);
  await eventually(async () => {
    const { jobs } = await system.admin.call(listGenerations, { library: 'DEV' });
    expect(jobs).toMatchObject([{ state: 'succeeded' }]);
  }, 60_000);
}, 400_000);

afterEach(async () => {
  const faults = await Promise.all(visitors.map((visitor) => visitor.leave()));
  visitors = [];
  expect(faults.flat()).toEqual([]);
});

afterAll(async () => {
  await browser?.close();
  await system?.stop();
});

async function stranger(): Promise<Visitor> {
  const visitor = await Visitor.arrive(browser, system);
  visitors.push(visitor);
  return visitor;
}

async function admin(path?: string): Promise<Visitor> {
  const password = readFileSync(join(system.folder, 'admin.secret'), 'utf8').trim();
  return (await stranger()).signIn('ADMIN', password, path);
}

async function newUser(user: string, level: number, path?: string): Promise<Visitor> {
  await system.admin.call(createUser, { user, password: PASSWORD });
  await system.admin.call(setLevel, { user, level });
  return (await stranger()).signIn(user, PASSWORD, path);
}

function apply(library: string, text: string, more = {}): Promise<unknown> {
  return system.admin.call(applySource, { library, files: [{ name: 'a.yaml', text }], ...more });
}

async function retype(visitor: Visitor, text: string): Promise<void> {
  await visitor.page.locator('.cm-content').click();
  await visitor.page.keyboard.press('Control+a');
  await visitor.page.keyboard.insertText(text);
}

test('a link leads through the sign-in to its page, in a second tab too, and signing out ends the token', async () => {
  await system.racf(`ADDUSER CAROL PHRASE('${PASSWORD}')`);
  await system.admin.call(setLevel, { user: 'CAROL', level: 1 });
  const carol = await stranger();
  const { page } = carol;
  await page.goto(`${system.url}/console/libraries/DEV/entities/E:QUCO/uses`);
  await carol.fill({ User: 'carol', Password: 'not the password' });
  await page.keyboard.press('Enter');
  await page.getByRole('alert').waitFor();
  await carol.inspect('sign-in');

  await carol.fill({ Password: PASSWORD });
  await carol.press('Sign in');
  await carol.sees(/expired/);
  await carol.fill({
    'New password': 'another long phrase 1',
    'New password again': 'another long phrase 2',
  });
  await carol.press('Sign in');
  await carol.sees('not typed the same way twice');
  await carol.fill({ 'New password again': 'another long phrase 1' });
  await carol.press('Sign in');
  await carol.sees(/Used by[^]*S:CD00/);
  await carol.wasRefused('401 /v1/sign-on', '401 /v1/sign-on');

  const second = await page.context().newPage();
  await second.goto(system.url);
  await second.getByRole('heading', { name: 'Repository' }).waitFor();
  const { token } = await page.evaluate(() => JSON.parse(sessionStorage['pacworks.session']));
  expect(await page.evaluate(() => JSON.stringify(localStorage) + document.cookie)).not.toContain(token);
  await carol.press('Sign out');
  await second.getByRole('button', { name: 'Sign in' }).waitFor();
  await expect(new Client(system.url, token).call(listLibraries, {})).rejects.toMatchObject({
    code: 'unauthenticated',
  });
});

test('an edit is refused, allowed by a change, approved, promoted, generated, traced to its proof, and backed out', async () => {
  await system.admin.call(createLibrary, { library: 'PRD', parent: 'DEV', name: 'Production' });
  await system.admin.call(createLibrary, { library: 'FIX', parent: 'PRD', name: 'Corrections' });
  await system.admin.call(startGeneration, { library: 'PRD' });
  await succeed(['dsms', 'user', 'BOB', 'general=3'], { env: system.env() });
  const me = await admin('/locks');
  for (const Library of ['PRD', 'FIX']) await me.act('Lock a library', { Library });
  await me.sees(/FIX[^]*PRD/, 'table');
  await me.inspect('locks');

  await me.open('/libraries/FIX/entities/E:QUCO');
  await me.sees('inherited from DEV');
  await me.follow('Edit');
  await retype(me, 'elements:\n  QUCO: { name: Quantity ordered, format: 9(7)V99, output: "Z(9)9,99" }\n');
  await me.sees(/overlap|column/i, '[aria-label=Diagnostics]');
  await retype(me, 'elements:\n  QUCO: { name: Quantity ordered, format: 9(7)V99, output: "Z(4)9,99" }\n');
  await me.sees('No mistake found');
  await me.press('Save in FIX');
  await me.sees(/change-refused/);
  await me.wasRefused('403 /v1/libraries/FIX/entities/E%3AQUCO');
  await me.inspect('edit-refused');

  await me.follow('Changes');
  await me.act('New change', { Title: 'Widen the quantity ordered' });
  await me.sees('Nothing stands written under this change');
  const number = /\d{6}/.exec(await me.page.locator('h1').innerText())![0];
  await me.act('Allow', { Library: 'FIX', Entity: 'E:QUCO' });
  await me.sees(/E:QUCO\s+FIX\s+allowed/);

  await me.open('/libraries/FIX/entities/E:QUCO/edit');
  await me.sees('9(7)V99', '.cm-content');
  await me.fill({ 'Under change': number });
  await me.press('Save in FIX');
  await me.sees('Saved as revision');

  await me.open(`/changes/${number}`);
  await me.attempt('Approve');
  await me.sees(/cannot approve/, 'dialog');
  await me.inspect('dialog-refused');
  await me.press('Cancel');
  await me.attempt('Promote', { Library: 'PRD' });
  await me.sees('not-approved', 'dialog');
  await me.wasRefused(`403 /v1/dsms/changes/${number}/approval`, '409 /v1/libraries/PRD/promotions');

  const bob = await newUser('BOB', 1, `/changes/${number}`);
  await bob.sees(/9\(5\)V99/, 'del');
  await bob.sees(/9\(7\)V99/, 'ins');
  await bob.act('Approve', { Comment: 'The files are converted on Friday' });
  await bob.sees(/1 of 1[^]*stands/);

  await me.page.reload();
  await me.act('Promote', { Library: 'PRD' });
  await me.sees('Promoted to PRD');
  await me.inspect('change');

  await me.open('/libraries/PRD/cobol?outdated=yes');
  await me.sees(/PJJPS1.cbl\s+program\s+out of date\s+E:QUCO/);
  await me.inspect('cobol-outdated');
  await me.press('Generate what is out of date');
  await me.sees('succeeded');
  await me.sees('Nothing is out of date');

  await me.open('/libraries/PRD/entities/P:PJJPS1/cobol');
  await me.page.locator('.cm-line').first().click();
  await me.page.keyboard.press('Control+f');
  await me.page.keyboard.type('CD00-QUCO');
  await me.page.keyboard.press('Enter');
  await me.page.keyboard.press('Escape');
  await me.page.locator('.cm-line', { hasText: 'CD00-QUCO' }).first().click();
  await me.sees(
    new RegExp(`E:QUCO definition[^]*ADMIN[^]*${number}[^]*9\\(7\\)V99[^]*Proved in this browser`),
    'aside',
  );
  expect(await me.page.locator('.cm-activeLine .tok-typeName').innerText()).toBe('9(7)V99');
  await me.inspect('blame');
  await me.page.keyboard.press('ArrowUp');
  await me.sees(/Change\s+none/, 'aside');
  const line = /Line \d+/.exec(await me.page.locator('aside').innerText())![0];
  await me.page.reload();
  await me.sees(line, 'aside');
  await me.fill({ Style: 'structured' });
  await me.sees('Click a line');

  await me.open(`/changes/${number}`);
  await me.act('Back out', { Library: 'PRD' });
  await me.sees('Backed out of PRD');
  await me.act('Close');
  await me.sees('closed', 'main > .heading');
  expect((await system.admin.call(exportSource, { library: 'PRD', own: true })).text).not.toContain('QUCO');
}, 300_000);

test('the editor completes keys, words and codes, marks a mistake, and overwrites nobody', async () => {
  await system.admin.call(createLibrary, { library: 'EDT', parent: 'DEV' });
  const me = await admin('/libraries/EDT');
  const { keyboard } = me.page;
  const choose = async (typed: string, word: string) => {
    await keyboard.type(typed);
    await me.page
      .getByRole('option', { name: new RegExp(`^${word}`) })
      .first()
      .click();
  };
  await me.act('New entity', { Type: 'E', Code: 'total' });
  await retype(me, 'elements:\n  TOTAL:\n    parent: QUCX\n');
  await me.sees(/Line 3 The parent QUCX is not in the dictionary. Did you mean QUCO/);
  expect(await me.page.locator('.cm-lintRange-error').allInnerTexts()).toContain('QUCX');
  await me.inspect('edit');

  await retype(me, 'elements:\n  TOTAL:\n    ');
  await choose('paren', 'parent');
  await choose('QUC', 'QUCO');
  await keyboard.insertText('\n    ');
  await choose('usag', 'usage');
  await choose('pack', 'packed');
  await keyboard.press('Control+s');
  await me.sees(/parent: QUCO usage: packed|usage: packed parent: QUCO/, 'table');

  await me.follow('Edit');
  await retype(me, 'elements: { TOTAL: { name: Mine, format: X } }');
  const theirs = 'elements: { TOTAL: { name: Theirs, format: X } }';
  await system.admin.call(putEntity, { library: 'EDT', entity: 'E:TOTAL', source: theirs });
  await me.press('Save in EDT');
  await me.sees('changed-since');
  await me.wasRefused('412 /v1/libraries/EDT/entities/E%3ATOTAL');
  await me.follow('The history');
  await me.sees('Theirs');
  await me.follow('Edit');
  await me.sees('Mine', '.cm-content');
  await me.press('Save in EDT');
  await me.wasRefused('412 /v1/libraries/EDT/entities/E%3ATOTAL');
  await me.page.getByRole('button', { name: /I have merged/ }).click();
  await me.press('Save in EDT');
  await me.sees('Saved as revision');
});

test('a refusal is explained step by step to the user who met it', async () => {
  await system.racf('ADDGROUP TELLERS\nPERMIT PACWORKS.EVENTS CLASS(LOGSTRM) ID(TELLERS) ACCESS(NONE)');
  const dan = await newUser('DAN', 1);
  await system.racf('CONNECT DAN GROUP(TELLERS)');
  await dan.follow('Audit');
  await dan.sees('DAN needs READ on PACWORKS.EVENTS');
  await dan.wasRefused('403 /v1/logs/events/records');
  await dan.inspect('refused');
  await dan.follow('Why was this refused?');
  await dan.sees(
    /groups on it\?\s+The access list of profile PACWORKS.EVENTS gives group TELLERS NONE/,
    '.decided',
  );
  await dan.sees('ICH408I');
  await dan.inspect('why');
  expect(
    (await system.records()).filter(({ user, outcome }) => user === 'DAN' && outcome === 'violation'),
  ).toHaveLength(1);
});

test('a command raises an alert, which leads to its record and its trace, and is acknowledged', async () => {
  const me = await admin('/security/commands');
  await me.fill({ Commands: "ADDUSER ERIN PHRASE('a secret of hers')\nALTUSER ERIN SPECIAL\nLISTUSER ERIN" });
  await me.page.keyboard.press('Control+Enter');
  await me.sees(/RC 0\s+ALTUSER ERIN SPECIAL[^]*ATTRIBUTES=SPECIAL/);
  expect(await me.page.content()).not.toContain('a secret of hers');
  await me.inspect('commands');

  await me.open('/alerts?user=ERIN');
  await me.sees(/1105\s+System authority SPECIAL granted to ERIN by ADMIN/);
  await me.act('Acknowledge', { Comment: 'Agreed with audit' });
  await me.sees(/acknowledged by ADMIN\s+Agreed with audit/);
  await me.page.getByRole('link', { name: /^Record \d+/ }).click();
  await me.sees(/Proved in this browser[^]*ALTUSER ERIN SPECIAL/);
  await me.inspect('record');
  await me.page.getByRole('link', { name: /^[0-9a-f]{32}$/ }).click();
  await me.sees(/gateway\s+POST \/v1\/security\/commands[^]*security[^]*log-stream[^]*alert/, 'table');
  await me.inspect('trace');
});

test('the browser refuses a record, a proof, a history or a key that is not what it saw signed', async () => {
  const me = await admin('/audit/verification');
  await me.sees('It is the first that this browser has seen');
  await me.press('Hash every record of events here');
  await me.sees(/All \d+ records hash to the signed root/);
  await me.inspect('verification');

  const lying = async (path: string, lie: (body: string) => string, page: string, seen: string) => {
    const matches = ({ pathname }: URL) => pathname === `/v1/logs/${path}`;
    await me.page.route(matches, async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: lie(await response.text()) });
    });
    await me.page.goto(`${system.url}/console${page}`);
    if (path === 'events/records' && page === '/audit/verification')
      await me.press('Hash every record of events here');
    await me.sees(seen);
    await me.page.unroute(matches);
  };
  const blameAnother = (body: string) => body.replace('ADMIN', 'OTHER');
  const first = '/audit/records/events/1';
  await lying('events/records', blameAnother, first, 'Not proved. This is not record 1');
  await lying('events/records', blameAnother, '/audit/verification', 'do not hash to the signed root');
  const dropHash = (body: string) =>
    JSON.stringify({ ...JSON.parse(body), proof: JSON.parse(body).proof.slice(1) });
  await lying('events/proofs/inclusion', dropHash, first, 'Not proved. This is not record 1');
  await system.racf('ADDGROUP LATER');
  await eventually(async () =>
    expect((await system.records()).map(({ resource }) => resource)).toContain('LATER'),
  );
  await lying('events/proofs/consistency', dropHash, first, 'are not those of the earlier checkpoint');
  await lying(
    'events/checkpoint',
    (body) => body.replace(/\\n\d+\\n/, '\\n999999\\n'),
    first,
    'is not signed by',
  );
  const another = 'example.com/foo+530d903a+AekyeRrm56hApGFkyQR4ZCbV54Id2LKaANYcrnKv3U2k';
  await lying('key', () => JSON.stringify({ key: another }), '/audit/verification', 'now offers another key');
  await me.page.goto(`${system.url}/console${first}`);
  await me.sees('Proved in this browser');
});

test('a message that was set aside is retried from the page', async () => {
  const me = await admin('/operations/services');
  await me.sees('No message has been set aside');
  await system.sql(
    `ALTER TABLE log_stream.records ADD CONSTRAINT no_stuck CHECK (resource IS DISTINCT FROM 'STUCK')`,
  );
  await system.racf('ADDGROUP STUCK');
  await me.sees(/security.record.written[^]*no_stuck/);
  await me.press('Retry');
  await me.sees('It failed again');
  await me.inspect('services');
  await system.sql('ALTER TABLE log_stream.records DROP CONSTRAINT no_stuck');
  await me.press('Retry');
  await me.sees('No message has been set aside');
  const retries = async () => (await system.records()).filter(({ action }) => action === 'retry-message');
  await eventually(async () =>
    expect((await retries()).map(({ outcome }) => outcome)).toEqual(['failure', 'success']),
  );
  expect(
    (await system.records()).filter(
      ({ action, resource }) => action !== 'list-profiles' && resource === 'STUCK',
    ),
  ).toHaveLength(1);
});

test('the keyboard alone finds an entity, and the live log shows what happens elsewhere', async () => {
  const me = await admin('/audit/live?where=CLASS%3DGROUP');
  await me.sees('live');
  await system.racf('ADDGROUP NEWS');
  await me.sees('ADDGROUP NEWS', 'tbody tr:first-child');
  await me.page.keyboard.press('/');
  await me.page.keyboard.type('s:lv');
  await me.page.getByRole('option', { name: 'S:LV00' }).waitFor();
  await me.inspect('go-to');
  await me.page.keyboard.press('Enter');
  await me.sees('S:LV00', 'h1');
  await me.fill({ Theme: 'dark' });
  await me.page.reload();
  await me.settled();
  expect(await me.page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe(
    'rgb(20, 23, 28)',
  );
});

test('each of the other pages shows its matter, and passes axe', async () => {
  const event = { title: 'The total overflows', reference: 'T-1042' };
  const { id } = await system.admin.call(createDsmsObject, { collection: 'events', fields: event });
  await system.admin.call(createDsmsObject, { collection: 'changes', fields: { title: 'Round the totals' } });
  await system.racf('ADDUSER FRED OPERATIONS');
  const me = await admin('/compliance');
  await me.act('Run a standard');
  await me.sees(/noncompliant/);
  await me.inspect('compliance-run');
  await me.follow('RACF-ES-000480');
  await me.sees('SETROPTS PASSWORD(REVOKE');
  await me.inspect('compliance-findings');
  await me.open('/api?operation=repository-list-libraries');
  await me.press('Send as ADMIN');
  await me.sees(/curl -X GET[^]*200[^]*"library": "DEV"/);
  await me.inspect('api-operation');
  await me.open('/audit/carla');
  await me.press('Run');
  await me.sees(/Records by user[^]*ADMIN/, '.listing');
  await me.inspect('carla');

  const pages: [string, string, string | RegExp][] = [
    ['repository', '/libraries/DEV', 'E:AMOUNT'],
    ['search', '/libraries/DEV?text=ordered', /E:QUCO[^]*R:ED3/],
    ['lines', '/libraries/DEV/entities/P:CARDTO', 'file TR'],
    ['bytes', '/libraries/DEV/entities/S:LV00/bytes', /130 bytes[^]*9 × 13/],
    ['mock-up', '/libraries/DEV/entities/R:ED3/mock-up', /ORDERS AND DELIVERIES {43}PAGE ZZ9/],
    ['uses', '/libraries/DEV/entities/E:QUCO/uses', /E:QTLI[^]*S:CD00/],
    ['impact', '/libraries/DEV/entities/E:QUCO/impact', 'E:QUCO → S:CD00 → D:CD'],
    ['history', '/libraries/DEV/entities/S:CD00/history', 'ADMIN · apply'],
    ['cobol', '/libraries/DEV/cobol', /CARDTO.cbl\s+program\s+current/],
    ['changes', '/changes', 'Round the totals'],
    ['events', '/events', /The total overflows\s+open\s+In progress/],
    ['event', `/events/${id}`, 'T-1042'],
    ['sites', '/sites', 'This installation'],
    ['site', '/sites/LOCAL*001', /Region/],
    ['queries', '/queries?type=E&criteria=status =PP&columns=number,title', 'The total overflows'],
    ['users', '/security/users', /FRED[^]*OPERATIONS/],
    ['user', '/security/users/one?class=USER&name=ADMIN', /SYS1\s+JOIN[^]*PACWORKS.EVENTS/],
    ['groups', '/security/groups', 'SYS1'],
    ['profiles', '/security/profiles', '4$$$'],
    ['profile', '/security/profiles/one?class=LOGSTRM&name=PACWORKS.EVENTS', /Access list[^]*ADMIN\s+READ/],
    ['live', '/audit/live', 'ADDUSER FRED'],
    ['audit-search', '/audit/search?where=RESOURCE=FRED', 'ADDUSER FRED'],
    ['alerts', '/alerts', 'OPERATIONS granted to FRED'],
    ['silences', '/alerts/silences', 'New silence'],
    ['delivery', '/alerts/delivery', 'No SIEM is fed'],
    ['compliance', '/compliance', /noncompliant/],
    ['jobs', '/operations/jobs?library=DEV', 'succeeded'],
    ['traces', '/operations/traces', 'POST /v1/carla/runs'],
    ['api', '/api', '/v1/sign-on'],
    ['missing', '/nowhere', 'No such page'],
  ];
  for (const [name, path, matter] of pages) {
    await me.open(path);
    await me.sees(matter, 'main');
    await me.inspect(name);
  }
  await me.open('/libraries/DEV/entities/E:QUCX');
  await me.sees('There is no E:QUCX in DEV. Did you mean QUCO?');
  await me.wasRefused('404 /v1/libraries/DEV/entities/E%3AQUCX');
}, 400_000);

test('markup in names and texts stays text, and the policy would stop it if it did not', async () => {
  const markup = '<img src=x onerror=alert(1)><b>';
  const quoted = JSON.stringify(markup);
  await system.admin.call(createLibrary, { library: 'XSS', name: markup });
  await apply(
    'XSS',
    `elements: { EVIL: { name: ${quoted}, format: X(40) } }
structures: { EV: { name: ${quoted}, segments: { 00: { lines: { 100: { element: EVIL } } } } } }
reports: { EV1: { labels: { 01: ${quoted} }, categories: { AA: { lines: { 100: { label: 01 } } } } } }`,
  );
  await system.admin.call(freezeSession, { comment: markup });
  const change = await system.admin.call(createDsmsObject, {
    collection: 'changes',
    fields: { title: markup },
  });
  await system.admin.call(updateDsmsTable, {
    table: 'TGR',
    lines: [{ fields: { type: 'C', code: 'X', label: '<b>bold' } }],
  });
  await system.admin.call(createSilence, {
    matchers: [{ name: 'user', operator: '=', value: markup }],
    comment: markup,
  });
  await system.racf(
    `ADDUSER EVIL DATA('${markup}')\nRDEFINE LOGSTRM PACWORKS.EVENTS.APPEND UACC(UPDATE)\nRDEFINE FACILITY <B>X WARNING`,
  );
  const sent = { id: 'evil', user: 'EVIL', action: markup, outcome: 'success', description: markup } as const;
  const { numbers } = await system.admin.call(appendEvents, { records: [sent] });

  const me = await admin();
  const escaped = encodeURIComponent(markup);
  const pages: [string, string?][] = [
    ['/libraries/XSS'],
    [`/libraries/XSS?text=${escaped}`],
    ['/libraries/XSS/entities/E:EVIL'],
    ['/libraries/XSS/entities/E:EVIL/edit'],
    ['/libraries/XSS/entities/E:EVIL/history'],
    ['/libraries/XSS/entities/S:EV00/bytes'],
    ['/libraries/XSS/entities/R:EV1/mock-up'],
    ['/libraries/XSS/entities/D:EV/cobol?line=1'],
    ['/changes'],
    [`/changes/${change.id}`],
    ['/security/users/one?class=USER&name=EVIL', markup.toUpperCase()],
    [`/security/users/one?class=USER&name=${escaped}`],
    ['/security/profiles?class=FACILITY', '<B>X'],
    ['/audit/live'],
    [`/audit/records/events/${numbers[0]}`],
    ['/alerts', '<B>X'],
    ['/alerts/silences'],
  ];
  for (const [path, text = markup] of pages) {
    await me.open(path);
    await me.sees(text, 'main');
    expect([path, await me.page.locator('img:not(.cm-widgetBuffer), b').count()]).toEqual([path, 0]);
  }

  const blocked = await me.page.evaluate(async () => {
    const fails = async (attempt: () => unknown) =>
      new Promise((resolve) => resolve(attempt())).then(
        () => false,
        () => true,
      );
    return [
      await fails(() => (document.body.innerHTML = '<b>x</b>')),
      await fails(() => (document.createElement('script').text = 'alert(1)')),
      // The same server under another name is another origin.
      await fails(() => fetch(`http://localhost:${location.port}/healthz`, { mode: 'no-cors' })),
    ];
  });
  expect(blocked).toEqual([true, true, true]);
  await eventually(() => expect(me.faults.join()).toContain("connect-src 'self'"));
  expect(me.faults.splice(0).filter((fault) => !/Trusted|Content Security Policy/.test(fault))).toEqual([]);
  const policy = (await fetch(`${system.url}/console/`)).headers.get('content-security-policy');
  expect(policy).toContain("default-src 'none'");
  expect(policy).not.toMatch(/unsafe|\*|https?:/);
}, 300_000);

test('with 10,000 programs, a list asks the server for each page, and no page holds 200 rows', async () => {
  const code = (number: number) => `P${String(number).padStart(5, '0')}`;
  const programs = Array.from(
    { length: 10_000 },
    (_, at) => `  ${code(at)}: { files: { IN: { usage: input, structure: TR, external: F } } }`,
  );
  await system.admin.call(createLibrary, { library: 'BIG' });
  const cards = readFileSync(join(ROOT, 'examples/cards/cards.yaml'), 'utf8');
  await apply('BIG', cards);
  await apply('BIG', `programs:\n${programs.join('\n')}`, { unchecked: true });

  const me = await admin();
  const sizes: number[] = [];
  me.page.on('response', async (response) => {
    if (new URL(response.url()).pathname === '/v1/libraries/BIG/entities')
      sizes.push((await response.json()).entities.length);
  });
  const rows = () => me.page.locator('tr, li, .cm-line, svg a').count();
  await me.open('/libraries/BIG?type=P&code=P*');
  await me.press('Next');
  await me.sees(/^P:P00050/, 'tbody tr:first-child');
  await me.press('Next');
  await me.sees(/^P:P00100/, 'tbody tr:first-child');
  await me.page.reload();
  await me.sees(/^P:P00100/, 'tbody tr:first-child');
  await eventually(() => expect(sizes).toEqual([50, 50, 50, 50]));
  expect(await rows()).toBeLessThan(200);

  for (const [path, matter] of [
    ['E:AMOUNT/impact', '10,001 programs'],
    ['D:TR/uses', '1 to 50 of 10,002'],
  ] as const) {
    await me.open(`/libraries/BIG/entities/${path}`);
    await me.sees(matter);
    expect(await rows()).toBeLessThan(200);
  }
  await me.open('/libraries/DEV/entities/P:PJJPS1/cobol');
  await me.sees(/\d,\d{3} lines/);
  expect(await rows()).toBeLessThan(200);
}, 400_000);
