import { Client } from '#client';
import {
  alertingState,
  appendEvents,
  checkAccess,
  createLibrary,
  editAlertSet,
  exportAlerts,
  importAlerts,
  listAlertSets,
  listSiteMembers,
  operateAlerting,
  refreshAlertSet,
  runCommands,
  selectAlerts,
  setDestination,
  setMailList,
  setSiteMember,
  showAlertSet,
  signOn,
  testAlertSet,
  upgradeAlertSet,
  verifyAlertSet,
  type AlertSetEdit,
} from '#contracts';
import { eventually, pacworks, succeed, temporaryFolder, TestSystem } from '#testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ALLOW_APPENDS, commandsOf, saved, sent, unload } from '../audit/support';
import { Operator } from '../change-control/support';
import { alertsOf, judged, messagesOf } from './support';

let system: TestSystem;
const { run, must } = commandsOf(() => system);
const set = 'C2PDFL';
const operate = (command: string) => system.admin.call(operateAlerting, { command });
const batch = (input: string, ...words: string[]) =>
  pacworks(['alert', 'config', 'batch', '-', ...words], { env: system.env(), input });
const expectAlerts = (id: string, texts: unknown[]) =>
  eventually(async () => expect(await messagesOf(system, { ids: [id] })).toEqual(texts));

async function upgraded(edit: Omit<AlertSetEdit, 'set'> = {}): Promise<void> {
  await system.admin.call(editAlertSet, { set, ...edit });
  expect(await system.admin.call(upgradeAlertSet, { set })).toMatchObject({ code: 0 });
  await operate('F C2POLICE,REFRESH');
}

beforeAll(async () => {
  system = await TestSystem.start();
  await system.racf(`${ALLOW_APPENDS}\nADDUSER (U1 U2 U3 U4)`);
});
afterAll(() => system?.stop());

it('starts with the predefined alerts in force, and with extended monitoring waiting for its second snapshot', async () => {
  expect((await system.admin.call(listAlertSets, {})).sets).toMatchObject([
    { set, stage: 'in-force', active: true },
  ]);
  await eventually(async () =>
    expect((await system.admin.call(alertingState, {})).messages.map(({ text }) => text)).toContainEqual(
      expect.stringMatching(/profiles snapshot/),
    ),
  );
  expect(await must('alert operate')).toContain('C2P0439W');
  expect((await operate('F C2POLICE,DISPLAY')).messages).toContain(
    'C2P0436I Extended Monitoring is delayed.',
  );
  await operate('F C2POLICE,COLLECT');
  expect((await operate('DISPLAY')).messages).toContain('C2P0436I Extended Monitoring is active.');
  expect(await alertsOf(system)).toEqual([]);
});

it('finds by snapshots what the audit options kept out of the log', async () => {
  await system.racf(
    'SETROPTS NOSAUDIT NOAUDIT(USER)\nADDUSER UNSEEN OPERATIONS\nSETROPTS SAUDIT AUDIT(USER)',
  );
  await judged(system);
  expect(await messagesOf(system, { user: 'unseen' })).toEqual([]);
  await operate('F C2POLICE,COLLECT');
  await operate('F C2POLICE,COLLECT');
  expect(await messagesOf(system, { ids: ['191*'] })).toEqual([
    expect.stringMatching(/^C2P1911I USER UNSEEN OPERATIONS changed from NO to YES since 20/),
  ]);
});

it('34. alerts on card data read by someone who is not on the list', async () => {
  await system.racf("ADDGROUP PAY\nADDSD 'PAY.**' AUDIT(ALL(READ))\nPERMIT 'PAY.**' ID(U1 U2)");
  const text = 'SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=PCI-PAN RESOURCE=PAY.**';
  await system.admin.call(setSiteMember, { realm: 'local', member: 'CLASSIFY', text });
  await system.admin.call(setSiteMember, { realm: 'local', member: 'PCIPAN', text: 'U1' });
  await system.admin.call(checkAccess, {
    checks: ['U1', 'U2', 'U3'].map((user) => ({
      user,
      class: 'DATASET',
      resource: 'PAY.CARDS',
      access: 'READ',
    })),
  });
  await judged(system);
  expect(await messagesOf(system, { ids: ['1209-1213'] })).toEqual([
    'C2P1209I READ access by U2 on PCI-PAN data set PAY.CARDS',
  ]);
});

it('35. raises no 1105 for a command that is refused', async () => {
  const { code } = await new Client(system.url, await system.user('NOBODY')).call(runCommands, {
    deck: 'ALTUSER U1 SPECIAL',
  });
  await judged(system);
  expect([code, await messagesOf(system, { ids: ['1105'] })]).toEqual([8, []]);
});

it('36. counts violations by record time, and real sign-ons as each interval ends', async () => {
  await upgraded({ parameters: [{ id: '1115', limit: 5 }] });
  const times = ['00:10', '00:10', '00:10', '01:10', '01:10', '02:10'];
  await system.admin.call(appendEvents, {
    records: times.map((time, at) =>
      sent(`v${at}`, { outcome: 'violation', time: `2026-03-05T10:${time}Z` }),
    ),
  });
  await judged(system);
  expect(await alertsOf(system, { ids: ['1115'] })).toMatchObject([
    { message: 'C2P1115I 5 violations recorded for user U1', time: '2026-03-05T10:02:00.000Z' },
  ]);

  await upgraded({ settings: { intervalSeconds: 1 }, parameters: [{ id: '1111', limit: 2 }] });
  await system.racf('ALTUSER U4 PASSWORD(RIGHT123)');
  for (const user of ['U4', 'U4', 'TYPO'])
    await expect(new Client(system.url).call(signOn, { user, password: 'WRONG123' })).rejects.toThrow();
  await expectAlerts('1111', ['C2P1111I Invalid password attempts exceed limit for U4']);
  await expectAlerts('1101', ['C2P1101I Logon by unknown user ? job ?']);
});

it('tabulates the records of an interval in buffer debug mode', async () => {
  await operate('F C2POLICE,DEBUG BUFFER');
  await system.racf("ALTUSER U3 NAME('THREE')");
  await eventually(async () =>
    expect((await system.admin.call(alertingState, {})).messages.map(({ text }) => text)).toContainEqual(
      expect.stringMatching(/^C2P0544I +13 +1$/),
    ),
  );
  expect((await operate('F C2POLICE,NODEBUG')).messages).toEqual(['C2P0543I Debug BUFFER NODETAIL mode']);
});

it('37. selects by range, which takes effect only after verify, refresh and REFRESH', async () => {
  expect(
    await batch('EDIT SET(C2PDFL) ALERT(11*) UNSELECT\nEDIT SET(C2PDFL) ALERT(1120 1121 1122) SELECT'),
  ).toMatchObject({ status: 0 });
  expect(
    (await system.admin.call(showAlertSet, { set })).selected.filter((id) => id.startsWith('11')),
  ).toEqual(['1120', '1121', '1122']);
  const steps = [
    () => undefined,
    () => system.admin.call(verifyAlertSet, { set }),
    () => system.admin.call(refreshAlertSet, { set }),
    () => operate('F C2POLICE,REFRESH'),
  ];
  const seen = [];
  for (const [at, step] of steps.entries()) {
    await step();
    await system.racf(`ADDUSER STEP${at} SPECIAL`);
    await judged(system);
    seen.push([
      (await system.admin.call(showAlertSet, { set })).stage,
      (await alertsOf(system, { user: `STEP${at}` })).length,
    ]);
  }
  expect(seen).toEqual([
    ['edited', 1],
    ['verified', 1],
    ['refreshed', 1],
    ['in-force', 0],
  ]);
  expect(await batch('EDIT ALERT(1105) SELECT UNSELECT')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Line 1: EDIT takes either'),
  });
});

it('reads the production set by itself at the environment refresh', async () => {
  await system.admin.call(selectAlerts, { alerts: ['1105'], select: true });
  await system.admin.call(upgradeAlertSet, { set });
  await system.sql("UPDATE alert.task SET refreshed = now() - interval '61 minutes'");
  await eventually(async () => expect((await system.admin.call(alertingState, {})).alerts).toContain('1105'));
});

it('tests a site alert on past records without raising it, and then raises it', async () => {
  const words = [
    '--title',
    'Deleted',
    '--type',
    'CKXLOG',
    '--where',
    'COMMAND_VERB=DELUSER MISSING(TICKET_ID)',
    '--text',
    '{USER} deleted {PROFILE}',
  ];
  await succeed(['alert', 'define', '4001', ...words], { env: system.env() });
  await system.racf('DELUSER STEP0');
  await system.admin.call(selectAlerts, { alerts: ['4*'], select: true });
  await system.admin.call(verifyAlertSet, { set });
  const found = async (more: object) =>
    (await system.admin.call(testAlertSet, { set, ...more })).alerts
      .filter(({ id }) => id === '4001')
      .map(({ text }) => text);
  expect([
    await found({}),
    await found({ records: await unload(system, 'commands') }),
    await found({ production: true }),
    await found({ until: '2020-01-01' }),
  ]).toEqual([['ADMIN deleted STEP0'], ['ADMIN deleted STEP0'], [], []]);
  await eventually(async () =>
    expect((await system.admin.call(alertingState, {})).positions[1].behind).toBe(0),
  );
  await must('alert config refresh --activate');
  await system.racf('DELUSER STEP1');
  await expectAlerts('4001', ['C2P4001I ADMIN deleted STEP1']);
});

it('38. finds its own export identical, and keeps production when the test of an upgrade fails', async () => {
  await system.admin.call(setMailList, { name: 'duty', addresses: ['ann@example.org'] });
  await system.admin.call(setDestination, { name: 'screen', url: 'console:', alerts: ['1602'] });
  const file = join(temporaryFolder(), 'export.json');
  const { stdout } = await batch('EXPORT PCI LIST EMPTY\nIMPORT COMPARE(*)', '--dd', `SYSUT2=${file}`);
  expect(stdout.trim().split('\n').slice(1)).toEqual([
    ...[
      'Configuration C2PDFL',
      'Custom Alert 4001',
      'Mailing List duty',
      'Destination screen',
      'Alert Parms C2PDFL 1111',
      'Alert Parms C2PDFL 1115',
    ].map((each) => `Identical ${each}`),
    'Skip identical Member CLASSIFY',
    'Skip identical Member PCIPAN',
    'Import summary',
    'No table entries changed',
    'No members changed',
    'Batch utility complete, return code 0',
  ]);
  expect(readFileSync(file, 'utf8')).not.toContain('ann@');

  await system.admin.call(selectAlerts, { alerts: ['1105'], select: false });
  const { status, stdout: listing } = await run(`alert config upgrade --file ${saved('no record')}`);
  expect([status, listing]).toEqual([
    1,
    expect.stringMatching(
      /Line 1 is not a record.*\nBatch upgrade of alert configuration C2PDFL failed\nReturn code 12/,
    ),
  ]);
  await operate('F C2POLICE,RESTART');
  expect((await system.admin.call(alertingState, {})).alerts).toContain('1105');
  expect(await must(`alert config import ${file} --replace *`)).toContain(
    'Different Configuration C2PDFL, replaced',
  );
  expect((await system.admin.call(showAlertSet, { set })).selected).toContain('1105');
});

it('imports all or nothing, and lets the service change over to what was imported', async () => {
  const exported = await system.admin.call(exportAlerts, {});
  const transport = {
    ...exported,
    sets: [{ ...exported.sets[0], set: 'night', selected: ['1106'] }],
    members: [{ name: 'PCIAUTH', text: 'U1' }],
  };
  const add = ['SET', 'ALERT', 'MEMBER'] as const;
  const broken = { ...transport, siteAlerts: [{ ...exported.siteAlerts[0], id: '4002', where: 'NOSUCH=1' }] };
  await expect(system.admin.call(importAlerts, { transport: broken, add: [...add] })).rejects.toThrow(
    /Alert 4002.*NOSUCH/,
  );
  expect((await system.admin.call(listAlertSets, {})).sets).toHaveLength(1);
  await system.admin.call(importAlerts, { transport, add: [...add] });
  expect(
    (await system.admin.call(listSiteMembers, { realm: 'local' })).members.map(({ member }) => member),
  ).toContain('PCIAUTH');

  await operate('P C2POLICE');
  await system.racf('ALTUSER STEP2 NOSPECIAL');
  expect(await operate('S C2POLICE,SET=NIGHT')).toMatchObject({ active: false, code: 8 });
  await system.admin.call(upgradeAlertSet, { set: 'NIGHT' });
  expect(await operate('S C2POLICE,SET=NIGHT')).toMatchObject({ active: true, code: 0 });
  await expectAlerts('1106', ['C2P1106I System authority SPECIAL removed from STEP2 by ADMIN']);
  for (const command of ['P C2POLICE', `S C2POLICE,SET=${set}`]) await operate(command);
  expect(await operate('F C2POLICE,FOO')).toMatchObject({ active: true, code: 8 });
});

it('lets one team edit, and another refresh', async () => {
  const editor = new Client(system.url, await system.user('EDITOR'));
  await system.racf(
    'RDEFINE PACWORKS ALERT.CONFIG\nPERMIT ALERT.CONFIG CLASS(PACWORKS) ID(EDITOR) ACCESS(UPDATE)',
  );
  expect(await editor.call(verifyAlertSet, { set })).toMatchObject({ code: 0 });
  for (const rpc of [refreshAlertSet, upgradeAlertSet, testAlertSet])
    await expect(editor.call(rpc, { set })).rejects.toMatchObject({ code: 'forbidden' });
  await expect(editor.call(editAlertSet, { set, version: 1 })).rejects.toMatchObject({
    code: 'changed-since',
  });
});

it('alerts on a write to production, a refused promotion and an emergency change', async () => {
  await upgraded({ parameters: [{ id: '1214', names: ['PRD(E:PAY*)'] }] });
  const admin = new Operator(system.url, system.token);
  const element = (code: string) => `elements: { ${code}: { format: X } }`;
  await admin.call(createLibrary, { library: 'PRD' });
  await admin.apply('DEV', element('PAYDEV'));
  await must('change lock --library PRD');
  await expect(admin.promote(await admin.change(), 'PRD')).rejects.toThrow();
  await admin.lines('changes', '999999', 'users', [{ user: 'ADMIN' }]);
  await admin.apply('PRD', element('PAYNOW'), { change: '999999' });
  await eventually(async () =>
    expect(await messagesOf(system, { ids: ['1214', '190*'] })).toEqual([
      expect.stringMatching(/^C2P1903I Promotion by ADMIN refused: Change \d+ has no lines/),
      'C2P1214I APPLY action by ADMIN on UPDATE sensitive member E:PAYNOW in data set PRD',
      'C2P1902I APPLY by ADMIN wrote to production library PRD under change 999999',
      'C2P1901I Emergency change used by ADMIN in library PRD',
    ]),
  );
});

it('alerts when a log does not verify or holds a damaged record, and goes on', async () => {
  await must('log verify events');
  await judged(system);
  expect(await messagesOf(system, { ids: ['1904'] })).toEqual([]);
  await operate('P C2POLICE');
  const {
    numbers: [number],
  } = await system.admin.call(appendEvents, {
    records: [sent('damaged'), sent('after', { outcome: 'warning', class: 'DATASET', resource: 'AFTER' })],
  });
  await system.sql(
    `SET session_replication_role = replica; UPDATE log_stream.records SET body = left(body, 30) WHERE stream = 'events' AND number = ${number}`,
  );
  await operate('S C2POLICE');
  await expectAlerts('1201', ['C2P1201I WARNING mode READ by U1 on data set AFTER']);
  expect(await run('log verify events')).toMatchObject({ status: 1 });
  await eventually(async () =>
    expect(await alertsOf(system, { ids: ['1904'] })).toMatchObject([
      { text: `The events log failed verification: Record ${number} cannot be read.`, severity: 'critical' },
      { text: expect.stringContaining(String(number)), user: 'ADMIN' },
    ]),
  );
});
