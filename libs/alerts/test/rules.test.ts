import { differences, profileSettings, systemSettings } from '#racf';
import { build, factsOf, firstDraft, OwnAlerts, PREDEFINED, type SiteAlert } from '../src';
import { Site, times } from './support';

type Given = string | object | object[];

const PARAMETERS = [
  { id: '1102', names: ['FIRE*'] },
  { id: '1115', exempt: ['BATCH%'] },
  { id: '1122', names: ['ROBOT'] },
  { id: '1212', names: ['HR.**'], exempt: ['BACKUP'] },
  { id: '1214', names: ['PRD(P:PAY*)'] },
  { id: '1701', names: ['VAULT'] },
];

const signOn = (user: string, qualifier: number, more = {}) => ({ event: 1, qualifier, user, ...more });
const access = (user: string, resource: string, intent = 'READ', more = {}) => ({
  user,
  class: 'DATASET',
  resource,
  intent,
  ...more,
});
const REFUSED = { qualifier: 1, outcome: 'violation' };
const WARNED = { qualifier: 3, outcome: 'warning' };
const write = (resource: string, entities: string[], more = {}) => ({
  ...{ service: 'repository', action: 'apply', class: 'PACB', resource, intent: 'UPDATE' },
  details: { entities, entityCount: entities.length },
  ...more,
});
const special = (user: string) => ({
  service: 'external',
  event: 13,
  action: 'altuser',
  authority: 'SPECIAL',
  user,
});

/** By alert: what fires it, the texts that it then has, and near misses. The texts are those of the specification. */
const CASES: Record<string, { fires: Given; texts: string[]; not: Given[] }> = {
  1101: {
    fires: signOn('NOBODY', 9, { job: 'J1' }),
    texts: ['Logon by unknown user NOBODY job J1'],
    not: [signOn('U1', 1)],
  },
  1102: {
    fires: signOn('FIRE1', 0),
    texts: ['Emergency user FIRE1 logged on'],
    not: [signOn('U1', 0), signOn('FIRE1', 1)],
  },
  1104: {
    fires: signOn('OPER', 7),
    texts: ['Highly authorized user OPER revoked for password violations'],
    not: [signOn('U1', 7), signOn('OPER', 1)],
  },
  1105: {
    fires: 'ALTUSER U1 SPECIAL CLAUTH(FACILITY)\nADDUSER NEW AUDITOR OPERATIONS',
    texts: [
      'SPECIAL granted to U1',
      'CLAUTH(FACILITY) granted to U1',
      'OPERATIONS granted to NEW',
      'AUDITOR granted to NEW',
    ].map((each) => `System authority ${each} by ADM1`),
    not: [
      'U2: ALTUSER U1 SPECIAL',
      "U1: ALTUSER OWNED SPECIAL NAME('PART')",
      'ALTUSER OPER OPERATIONS',
      'CONNECT U1 GROUP(G1) SPECIAL',
      'ALTUSER OPER NOOPERATIONS',
    ],
  },
  1106: {
    fires: 'ALTUSER OPER NOOPERATIONS NOCLAUTH(USER)',
    texts: ['OPERATIONS', 'CLAUTH(USER)'].map((each) => `System authority ${each} removed from OPER by ADM1`),
    not: ['ALTUSER U1 NOSPECIAL', 'ALTUSER U1 SPECIAL', 'DELUSER OPER'],
  },
  1107: {
    fires: 'CONNECT U1 GROUP(G1) AUDITOR',
    texts: ['Group authority AUDITOR granted to U1 in G1'],
    not: ['CONNECT U1 GROUP(G1)', 'CONNECT U2 GROUP(CARDS) NOSPECIAL'],
  },
  1108: {
    fires: 'CONNECT U2 GROUP(CARDS) NOSPECIAL',
    texts: ['Group authority SPECIAL removed from U2 in CARDS'],
    not: ['CONNECT U1 GROUP(G1) NOSPECIAL', 'CONNECT U1 GROUP(G1) SPECIAL'],
  },
  1109: {
    fires: [special('U1'), { event: 13, action: 'recover', user: 'U2' }],
    texts: [
      'non-SPECIAL user U1 issued SPECIAL command ALTUSER',
      'non-SPECIAL user U2 issued SPECIAL command RECOVER',
    ],
    not: [special('ADM1'), { ...special('U1'), ...REFUSED }, { ...special('U1'), authority: 'NORMAL' }],
  },
  1111: {
    fires: [...times(4, signOn('U1', 1)), signOn('U1', 36)],
    texts: ['Invalid password attempts exceed limit for U1'],
    not: [[...times(4, signOn('U1', 1)), signOn('U2', 1), signOn('U1', 0)]],
  },
  1114: {
    fires: 'CONNECT U1 GROUP(G1) AUTHORITY(CREATE)',
    texts: ['Connect authority CREATE set for U1 in G1'],
    not: ['CONNECT U1 GROUP(G1) AUTHORITY(USE)'],
  },
  1115: {
    fires: times(10, REFUSED),
    texts: ['10 violations recorded for user U1'],
    not: [[...times(9, REFUSED), {}], times(10, { ...REFUSED, user: 'BATCH1' })],
  },
  1119: {
    fires: 'PASSWORD USER(U1) NOINTERVAL',
    texts: ['User ADM1 assigned non-expiring password for U1'],
    not: ['PASSWORD USER(U1) INTERVAL(10)'],
  },
  1120: {
    fires: [...times(99, { event: 8 }), { event: 25 }],
    texts: ['100 commands recorded for user U1'],
    not: [[...times(99, { event: 19 }), { event: 7 }]],
  },
  1121: {
    fires: 'ALTUSER ROBOT PASSWORD(WAKEUP1)',
    texts: ['User ADM1 removed protected status from ROBOT'],
    not: ['ALTUSER U1 PASSWORD(OTHER1)', 'ALTUSER U1 NOPASSWORD'],
  },
  1122: {
    fires: [signOn('ROBOT', 0), signOn('ROBOT', 12)],
    texts: ['Sensitive user ROBOT logged on', 'Sensitive user ROBOT logged on'],
    not: [signOn('U1', 12), signOn('ROBOT', 8)],
  },
  1201: {
    fires: access('U1', 'A.B', 'UPDATE', WARNED),
    texts: ['WARNING mode UPDATE by U1 on data set A.B'],
    not: [access('U1', 'A.B'), access('U1', 'A.B', 'READ', { ...WARNED, class: 'FACILITY' })],
  },
  1202: {
    fires: "ADDSD 'U1.NEW.**' UACC(UPDATE)\nPERMIT 'U1.OLD.**' ID(*) ACCESS(ALTER)",
    texts: [
      'Public access set to UPDATE by ADM1 on data set: U1.NEW.**',
      'Public access set to ALTER by ADM1 on data set: U1.OLD.**',
    ],
    not: [
      "ALTDSD 'U1.OLD.**' UACC(READ)",
      "PERMIT 'U1.OLD.**' ID(U2) ACCESS(ALTER)",
      'PERMIT OLD CLASS(FACILITY) ID(*) ACCESS(UPDATE)',
    ],
  },
  1203: {
    fires: "ALTDSD 'U1.OLD.**' UACC(EXECUTE)",
    texts: ['Public access set to EXECUTE by ADM1 on data set: U1.OLD.**'],
    not: ["ALTDSD 'U1.OLD.**' UACC(UPDATE)", "ADDSD 'U1.NEW.**' UACC(NONE)"],
  },
  1209: {
    fires: access('U2', 'PAY.CARDS'),
    texts: ['READ access by U2 on PCI-PAN data set PAY.CARDS'],
    not: [
      access('U1', 'PAY.CARDS'),
      access('U2', 'PAYROLL.CARDS'),
      access('U2', 'PAY.CARDS', 'READ', REFUSED),
      access('U2', 'PAY.CARDS', 'READ', { realm: 'study' }),
    ],
  },
  1210: {
    fires: access('U1', 'CLEAR.PANS'),
    texts: ['READ access by U1 on PCI-PAN-clr data set CLEAR.PANS'],
    not: [access('U2', 'CLEAR.PANS'), access('U1', 'PAY.CARDS')],
  },
  1211: {
    fires: access('U1', 'PIN.KEYS', 'UPDATE'),
    texts: ['UPDATE access by U1 on PCI-AUTH data set PIN.KEYS'],
    not: [access('U1', 'PIN.KEYS', 'READ', { class: 'FACILITY' })],
  },
  1212: {
    fires: [access('U1', 'SECRET.PLAN'), access('U1', 'HR.PAY', 'ALTER')],
    texts: [
      'READ access by U1 on site-sensitive READ data set SECRET.PLAN',
      'ALTER access by U1 on site-sensitive READ data set HR.PAY',
    ],
    not: [
      access('BACKUP', 'SECRET.PLAN'),
      access('U1', 'HR.PAY', 'EXECUTE'),
      access('U1', 'LOAD.LIB', 'UPDATE'),
    ],
  },
  1213: {
    fires: access('U1', 'LOAD.LIB', 'UPDATE'),
    texts: ['UPDATE access by U1 on site-sensitive UPDATE data set LOAD.LIB'],
    not: [access('U1', 'LOAD.LIB'), access('U1', 'LOAD.LIB', 'UPDATE', REFUSED)],
  },
  1214: {
    fires: [
      write('PRD', ['E:AMOUNT', 'P:PAY001']),
      write('PRD', [], { details: { entities: ['E:A'], entityCount: 3 } }),
    ],
    texts: ['P:PAY001', '(possibly, among 2 not named)'].map(
      (each) => `APPLY action by U1 on UPDATE sensitive member ${each} in data set PRD`,
    ),
    not: [
      write('DEV', ['P:PAY001']),
      write('PRD', ['P:STOCK']),
      write('DEV', [], { details: { entities: [], entityCount: 3 } }),
    ],
  },
  1215: {
    fires: "ALTDSD 'U1.OLD.**' WARNING",
    texts: ['WARNING mode set by ADM1 on data set: U1.OLD.**'],
    not: ["ALTDSD 'U1.OLD.**' NOWARNING", 'RALTER FACILITY OLD WARNING'],
  },
  1303: {
    fires: access('U1', 'OLD', 'READ', { ...WARNED, class: 'FACILITY' }),
    texts: ['WARNING mode READ by U1 on FACILITY OLD'],
    not: [access('U1', 'A.B', 'READ', WARNED)],
  },
  1304: {
    fires: 'RDEFINE FACILITY NEW UACC(READ)\nPERMIT OLD CLASS(FACILITY) ID(*) ACCESS(UPDATE)',
    texts: ['UACC set to READ by ADM1: FACILITY NEW', 'ID(*) set to UPDATE by ADM1: FACILITY OLD'],
    not: ['RDEFINE FACILITY NEW UACC(NONE)', "PERMIT 'U1.OLD.**' ID(*) ACCESS(READ)"],
  },
  1305: {
    fires: 'RALTER FACILITY OLD WARNING',
    texts: ['WARNING mode set by ADM1 on FACILITY OLD'],
    not: ['RDEFINE FACILITY NEW'],
  },
  1501: {
    fires: 'SETROPTS PROTECTALL(FAILURES) OPERAUDIT',
    texts: ['OPERAUDIT', 'PROTECTALL(FAILURES)'].map(
      (each) => `Global security countermeasure activated by ADM1: ${each}`,
    ),
    not: [
      'SETROPTS SAUDIT',
      'SETROPTS ADSP',
      'SETROPTS LOGOPTIONS(NEVER(DATASET))',
      'U1: SETROPTS OPERAUDIT',
    ],
  },
  1502: {
    fires: 'SETROPTS NOAUDIT(USER GROUP)\nSETROPTS LOGOPTIONS(NEVER(DATASET))',
    texts: ['AUDIT(GROUP USER)', 'LOGOPTIONS(NEVER(DATASET))'].map(
      (each) => `Global security countermeasure deactivated by ADM1: ${each}`,
    ),
    not: ['SETROPTS NOOPERAUDIT', 'SETROPTS PASSWORD(HISTORY(1))'],
  },
  1503: {
    fires: 'SETROPTS PASSWORD(HISTORY(1))',
    texts: ['Global security countermeasure changed by ADM1: PASSWORD(HISTORY(1))'],
    not: ['SETROPTS PASSWORD(HISTORY(3))', 'SETROPTS PASSWORD(NOHISTORY)'],
  },
  1504: {
    fires: 'SETROPTS CLASSACT(SURROGAT)',
    texts: ['RACF resource class activated: SURROGAT'],
    not: ['SETROPTS CLASSACT(FACILITY)', 'SETROPTS NOCLASSACT(FACILITY)'],
  },
  1505: {
    fires: 'SETROPTS NOCLASSACT(FACILITY)',
    texts: ['RACF resource class deactivated: FACILITY'],
    not: ['SETROPTS NOCLASSACT(SURROGAT)'],
  },
  1701: {
    fires: 'CONNECT U1 GROUP(VAULT)',
    texts: ['ADM1 issued connect to important group VAULT for U1'],
    not: ['CONNECT U1 GROUP(G1)', 'U1: CONNECT U1 GROUP(VAULT)'],
  },
  1901: {
    fires: write('PRD', ['E:A'], { action: 'emergency-change', outcome: 'warning' }),
    texts: ['Emergency change used by U1 in library PRD'],
    not: [write('PRD', ['E:A']), { service: 'external', action: 'emergency-change' }],
  },
  1902: {
    fires: write('PRD', ['E:A'], { action: 'promote', change: '7' }),
    texts: ['PROMOTE by U1 wrote to production library PRD under change 7'],
    not: [write('DEV', ['E:A']), write('PRD', []), write('PRD', ['E:A'], REFUSED)],
  },
  1903: {
    fires: { action: 'promote', outcome: 'failure', description: 'Not approved.' },
    texts: ['Promotion by U1 refused: Not approved.'],
    not: [{ action: 'promote' }, { action: 'apply', outcome: 'failure' }],
  },
};

const only = async (id: string, given: Given) =>
  (await new Site({ parameters: PARAMETERS }).alerts(given)).filter((line) => line.startsWith(`C2P${id}I`));

describe.each(Object.entries(CASES))('alert %s', (id, { fires, texts, not }) => {
  it('fires', async () => {
    expect(await only(id, fires)).toEqual(texts.map((text) => `C2P${id}I ${text}`));
  });

  it.each(not.map((each) => [each]))('does not fire on %j', async (given) => {
    expect(await only(id, given)).toEqual([]);
  });

  it('does not fire when it is not selected', async () => {
    const lines = await new Site({
      parameters: PARAMETERS,
      selected: PREDEFINED.filter((each) => each !== id),
    }).alerts(fires);
    expect(lines.filter((line) => line.startsWith(`C2P${id}I`))).toEqual([]);
  });
});

describe('the alerts that come from no record', () => {
  const raised = (selected: string[], deck: string) => {
    const site = new Site();
    const before = [systemSettings(site.db), profileSettings(site.db)];
    site.commands(deck);
    const own = new OwnAlerts(build({ ...firstDraft(), selected }, []).built, {
      cause: 'c',
      time: 't',
      system: 'SYS1',
    });
    return [
      ...own.lost(20),
      ...own.verificationFailed('events', 'Record 3 is changed.'),
      ...own.differences('system', differences(before[0], systemSettings(site.db)), 'noon'),
      ...own.differences('profiles', differences(before[1], profileSettings(site.db)), 'noon'),
    ].map((each) => factsOf(each).message);
  };
  const OWN = ['1601', '1602', '1904', '1911', '1912'];
  const CHANGES = 'ALTUSER U1 SPECIAL\nSETROPTS PASSWORD(HISTORY(1))\nRALTER FACILITY OLD UACC(READ)';

  it('fire', () => {
    expect(raised(OWN, CHANGES)).toEqual([
      'C2P1601I SMF data loss started',
      'C2P1602I SMF logging resumed, 20 records lost',
      'C2P1904I The events log failed verification: Record 3 is changed.',
      'C2P1911I SETROPTS PASSWORD(HISTORY) changed from 3 to 1 since noon',
      'C2P1911I USER U1 SPECIAL changed from NO to YES since noon',
      'C2P1912I FACILITY OLD UACC changed from NO to READ since noon',
    ]);
  });

  it('do not fire when they are not selected, or for a change that no snapshot holds', () => {
    expect(raised(['1105'], CHANGES)).toEqual([]);
    expect(raised(['1911', '1912'], "ALTUSER U1 NAME('OTHER')\nRDEFINE FACILITY NEW")).toEqual([]);
  });

  it('leave no predefined alert without its tests', () => {
    expect([...Object.keys(CASES), ...OWN].sort()).toEqual(PREDEFINED);
  });
});

describe('a site alert', () => {
  const define = (alert: Partial<SiteAlert>) =>
    new Site({ selected: ['4001'] }, [
      { id: '4001', title: 'Ours', type: 'SMF', where: 'DSNAME=PAY.**', text: 'x', ...alert },
    ]);

  it('fills its text from the record, the database and the labels', async () => {
    const site = define({
      where: 'USER:NAME=ONE DSNAME=PAY.**',
      text: '{{{user}}} ({USER:NAME}) {EVENT} {DSNAME} {SENSTYPE} {DATE} {TIME}{JOBNAME}',
    });
    expect(await site.alerts([access('U1', 'PAY.X'), access('U2', 'PAY.X'), access('U1', 'OTHER')])).toEqual([
      'C2P4001I {U1} (ONE) ACCESS PAY.X PCI-PAN 2026-03-05 10:00:10',
    ]);
  });

  it('counts by its key, and takes no value for a field', async () => {
    const site = define({ limit: 2, key: '{DSNAME}', text: '{COUNT} on {DSNAME}' });
    expect(
      await site.alerts([access('U1', 'PAY.{COUNT}'), access('U1', 'PAY.B'), access('U2', 'PAY.{COUNT}')]),
    ).toEqual(['C2P4001I 2 on PAY.{COUNT}']);
  });

  it('reads only records of its type', async () => {
    const site = define({
      type: 'CKXLOG',
      where: 'MISSING(TICKET_ID)',
      text: '{COMMAND_VERB} without a ticket',
    });
    expect(
      await site.alerts([
        { type: 'command', verb: 'PERMIT' },
        { type: 'command', verb: 'RALTER', ticket: 'T1' },
        {},
      ]),
    ).toEqual(['C2P4001I PERMIT without a ticket']);
  });

  it.each([
    [{ where: 'USRE=A' }, /selection: TYPE=SMF has no field USRE \(is it USER\?\)/],
    [{ text: '{NOSUCH}' }, /text: TYPE=SMF has no field NOSUCH/],
    [{ text: 'a { b' }, /a brace encloses no field/],
    [{ text: '{COUNT}' }, /has a limit/],
    [{ key: '{USER}' }, /needs a limit/],
  ])('is refused for %j', (alert, message) => {
    expect(() => define(alert)).toThrow(message);
  });
});

it("ignores effects of the wrong shape in another system's record", async () => {
  const effects = [null, 'x', { class: 'USER', name: {}, field: 'SPECIAL', to: 'YES' }];
  expect(
    await new Site().alerts([
      { event: 13, details: { effects } },
      { event: 13, details: { effects: 7 } },
    ]),
  ).toEqual([]);
});
