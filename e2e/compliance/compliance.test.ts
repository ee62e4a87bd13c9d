import { Client } from '#client';
import {
  deleteComplianceRun,
  deleteRealm,
  importUnload,
  listComplianceRuns,
  listFindings,
  listSiteMembers,
  readComplianceRun,
  runCommands,
  runCompliance,
  setSiteMember,
  type ComplianceFinding,
  type ComplianceRun,
  type FindingsRequest,
} from '#contracts';
import { SITE_UNLOAD, unload } from '#samples';
import { eventually, pacworks, succeed, temporaryFolder, TestSystem } from '#testing';
import { findChromium } from '#toolchain';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const folder = temporaryFolder();
let system: TestSystem;

beforeAll(async () => {
  system = await TestSystem.start();
});
afterAll(() => system?.stop());

const compliance = (words: string[], input?: string) =>
  pacworks(['compliance', ...words], { env: system.env(), input });
const resultsOf = ({ rules }: ComplianceRun) =>
  Object.fromEntries(rules.map(({ rule, result }) => [rule, result]));

async function findings(request: FindingsRequest): Promise<ComplianceFinding[]> {
  const all: ComplianceFinding[] = [];
  for await (const page of system.admin.pages(listFindings, request)) all.push(...page.findings);
  return all;
}

it('finds what is wrong, gives a deck that mends it, and shows the difference', async () => {
  await system.racf(
    "ADDUSER EVE NAME('EVE') SPECIAL\nRDEFINE XFACILIT OPEN.DOOR WARNING\nALTUSER ADMIN NAME('ADMIN')",
  );
  expect(await compliance(['member', 'set', 'special', '-'], 'admin\r\nNOBODY')).toMatchObject({
    status: 0,
    stderr: 'The realm has no such user or group: NOBODY.\n',
  });
  const first = await compliance(['run', 'stig']);
  expect(first.status).toBe(1);
  expect(first.stdout).toMatch(
    /NONCOMPLIANT {2}USER EVE .*\n.*\n.*KEY in SPECIAL=NO.*\n +Mend +ALTUSER EVE NOSPECIAL\n/,
  );

  const [{ run }] = (await system.admin.call(listComplianceRuns, { standard: 'stig' })).runs;
  await succeed(['racf', '-'], {
    env: system.env(),
    input: (await compliance(['mend', String(run)])).stdout,
  });
  const second = await system.admin.call(runCompliance, { standard: 'STIG' });
  expect(second).toMatchObject({ previous: run, added: 0 });
  expect(await findings({ run: second.run, result: 'NONCOMPLIANT' })).toMatchObject([
    { rule: 'RACF-ES-000710', test: 'USED', object: 'USER ADMIN', mend: [] },
  ]);
  expect(await findings({ run: second.run, changed: true })).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ object: 'USER EVE', result: 'GONE', before: 'NONCOMPLIANT' }),
      expect.objectContaining({ object: 'XFACILIT OPEN.DOOR', result: 'COMPLIANT', change: 'resolved' }),
    ]),
  );
  await eventually(async () => {
    const actions = (await system.records()).map(({ action }) => action);
    expect(actions.filter((each) => /compliance|site-member/.test(each))).toEqual([
      'set-site-member',
      'run-compliance',
      'run-compliance',
    ]);
  });
});

describe('an imported realm', () => {
  const realm = 'study';
  beforeAll(() => {
    const marked = unload.user('MARK', ['SYS1'], 'SPECIAL', '<img src=x> & "É"').join('\n');
    const options = 'SETROPTS PROTECTALL(FAILURES)';
    return system.admin.call(importUnload, { realm, unload: `${SITE_UNLOAD}\n${marked}`, options });
  });

  it('has undecided options until someone vouches for them', async () => {
    const run = await system.admin.call(runCompliance, { realm, standard: 'STIG' });
    const ofOptions = (await findings({ run: run.run })).filter(({ type }) => type === 'SYSTEM');
    expect(new Set(ofOptions.map(({ result }) => result))).toEqual(new Set(['UNDECIDED']));
    expect(await findings({ run: run.run, rule: 'racf-es-000560', limit: 7 })).toMatchObject([
      { object: 'DATASET LAB.TRIAL.**', mend: ["ALTDSD 'LAB.TRIAL.**' GENERIC NOWARNING"] },
      ...Array(run.rules.find(({ rule }) => rule.endsWith('560'))?.findings.compliant).fill({
        result: 'COMPLIANT',
      }),
    ]);
    const trusted = await system.admin.call(runCompliance, { realm, standard: 'STIG', trustOptions: true });
    expect(resultsOf(trusted)).toMatchObject({
      'RACF-ES-000570': 'COMPLIANT',
      'RACF-ES-000600': 'NONCOMPLIANT',
    });
    expect(trusted.notes.join()).toContain('ADMIN vouches');
  });

  it('gives a page that loads nothing, and shows names as they are', async () => {
    const out = join(folder, 'report.html');
    await compliance(['run', 'STIG', '--realm', realm, '--out', out]);
    const { executable, environment } = await findChromium(() => undefined);
    const args = ['--disable-gpu', '--disable-background-networking', '--disable-component-update'];
    const browser = await chromium.launch({
      executablePath: executable,
      env: { ...process.env, ...environment },
      args,
    });
    try {
      const page = await browser.newPage({ offline: true });
      const requests: string[] = [];
      page.on('request', (request) => requests.push(request.url()));
      await page.goto(pathToFileURL(out).href);
      await page.getByRole('link', { name: 'RACF-ES-000660' }).click();
      expect(await page.locator(':target tr', { hasText: 'USER MARK' }).innerText()).toContain(
        '<img src=x> & "É"',
      );
      expect(await page.locator('img, script').count()).toBe(0);
      expect(requests).toEqual([pathToFileURL(out).href]);
    } finally {
      await browser.close();
    }
  });

  it('is open only to its reviewers, who cannot change its lists, and takes its runs with it', async () => {
    const [{ run }] = (await system.admin.call(listComplianceRuns, { realm, limit: 1 })).runs;
    const reader = new Client(system.url, await system.user('READER'));
    await system.racf(
      'RDEFINE PACWORKS SECURITY.REALM.LOCAL\nPERMIT SECURITY.REALM.LOCAL CLASS(PACWORKS) ID(READER)',
    );
    await expect(reader.call(readComplianceRun, { run })).rejects.toMatchObject({ code: 'forbidden' });
    await system.racf('ALTUSER READER AUDITOR');
    expect(await reader.call(readComplianceRun, { run })).toMatchObject({ realm });
    await expect(reader.call(deleteComplianceRun, { run })).rejects.toMatchObject({ code: 'forbidden' });
    await expect(reader.call(setSiteMember, { realm, member: 'SPECIAL', text: '' })).rejects.toMatchObject({
      code: 'forbidden',
    });
    await system.admin.call(deleteRealm, { realm });
    await expect(reader.call(readComplianceRun, { run })).rejects.toMatchObject({ code: 'not-found' });
  });
});

it('decides the options of a realm that commands built, and compares runs made at once in turn', async () => {
  const request = { realm: 'built', standard: 'PCI-DSS' };
  await system.admin.call(runCommands, { realm: 'built', deck: 'SETROPTS PASSWORD(HISTORY(4))' });
  const both = await Promise.all([1, 2].map(() => system.admin.call(runCompliance, request)));
  const [first, second] = both.sort((left, right) => left.run - right.run);
  expect([first.previous, second.previous]).toEqual([undefined, first.run]);
  expect(resultsOf(first)).toMatchObject({
    '8.5.12': 'COMPLIANT',
    '8.5.13': 'NONCOMPLIANT',
    '7.2.3-COVERED': 'UNDECIDED',
  });
  await system.admin.call(deleteComplianceRun, { run: second.run });
  expect(await system.admin.call(runCompliance, request)).toMatchObject({ previous: first.run });
});

it("runs the manual's own standard, and gives the place of a mistake", async () => {
  const manual = readFileSync(join(__dirname, '../../docs/compliance.md'), 'utf8');
  const [source] = /^STANDARD HOUSE[^`]*/m.exec(manual) ?? [''];
  const file = join(folder, 'house.carla');
  writeFileSync(file, source);
  const good = await compliance(['run', '--file', file, '--json']);
  expect([good.status, resultsOf(JSON.parse(good.stdout))]).toEqual([
    0,
    { CLOSED: 'N/A', ADMINS: 'UNDECIDED' },
  ]);
  writeFileSync(file, source.replace('UACC=NONE', 'UAC=NONE'));
  expect(await compliance(['run', '--file', file])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/house\.carla:4.*no field UAC/),
  });
});

it('keeps the old member when the new one cannot be read', async () => {
  const member = { realm: 'local', member: 'CLASSIFY' };
  await system.admin.call(setSiteMember, { ...member, text: 'SIMULATE SENSITIVE READ ABC.**' });
  await expect(
    system.admin.call(setSiteMember, { ...member, text: '\nSIM SENSITIVE READ AB*.**' }),
  ).rejects.toMatchObject({
    details: { returnCode: 12, diagnostics: [{ code: 'CKR3089', line: 2 }] },
  });
  expect((await system.admin.call(listSiteMembers, { realm: 'local' })).members).toContainEqual(
    expect.objectContaining({ ...member, text: 'SIMULATE SENSITIVE READ ABC.**' }),
  );
});
