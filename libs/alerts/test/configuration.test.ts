import {
  build,
  firstDraft,
  groupDue,
  idsIn,
  lastCollectTime,
  matcherOf,
  planImport,
  readOperatorCommand,
  readStatements,
  routeOf,
  Tally,
  type Tables,
} from '../src';

describe('verify', () => {
  it('reports alerts that never fire, and leaves out those that are not defined', () => {
    const verify = (...selected: string[]) => build({ ...firstDraft(), selected }, []);
    expect(verify('1105', '1204', '2102', '1402')).toMatchObject({
      code: 4,
      built: { alerts: ['1105'] },
      messages: expect.arrayContaining([expect.stringMatching(/1204 never fires.*APF/)]),
    });
    expect(verify('1105', '4042')).toMatchObject({ code: 8, built: { alerts: ['1105'] } });
  });

  it.each([
    [{ settings: { intervalSeconds: 45 } }, /no multiple/],
    [{ parameters: [{ id: '1102', names: Array.from('ABCDEFGHIJK') }] }, /at most 10/],
    [{ parameters: [{ id: '1105', limit: 2 }] }, /takes no limit/],
    [{ parameters: [{ id: '1214', names: ['PAY*'] }] }, /LIBRARY\(TYPE:CODE\)/],
  ])('builds nothing of %j', (edit, message) => {
    expect(build({ ...firstDraft(), ...edit }, [])).toEqual({
      code: 12,
      messages: expect.arrayContaining([expect.stringMatching(message)]),
    });
  });

  it('selects by id, prefix and range, and refuses what names nothing', () => {
    expect(idsIn(['150*', '1119-1121', '2806'], [])).toEqual(
      '1119 1120 1121 1501 1502 1503 1504 1505 2806'.split(' '),
    );
    expect(() => idsIn(['4*'], [])).toThrow('There is no alert 4*.');
  });
});

describe('import', () => {
  const site = { id: '4001', title: 'Ours', type: 'SMF', where: 'USER=A', text: 'x' } as const;
  const here: Tables = {
    sets: [{ set: 'A', settings: {}, selected: ['1101'], parameters: [{ id: '1115', limit: 5 }] }],
    siteAlerts: [],
    destinations: [],
    lists: [],
    members: [{ name: 'PCIPAN', text: 'U1' }],
  };
  const there: Tables = {
    sets: [
      {
        set: 'A',
        settings: { intervalSeconds: 60, averageSeconds: 600 },
        selected: '1101 1102 1104 1105 1106 1107 4001'.split(' '),
        parameters: [{ id: '1115', limit: 6 }],
      },
      { set: 'NEW', settings: {}, selected: [], parameters: [{ id: '1111', limit: 2 }] },
    ],
    siteAlerts: [site],
    destinations: [{ name: 'soc' }],
    lists: [{ name: 'duty' }],
    members: [
      { name: 'PCIPAN', text: 'U2' },
      { name: 'PCIAUTH', text: '' },
    ],
  };

  it('changes nothing unless told to, and shows 32 characters of each field that differs', () => {
    const { messages, store } = planImport(here, there, { compare: ['SET'] });
    expect(Object.values(store).flat()).toEqual([]);
    expect(messages.map((line) => line.trim().replace(/ +/g, ' '))).toEqual([
      'Different Configuration A',
      'Field Here Import',
      'averageSeconds 300 600',
      'selected 1101 1101 1102 1104 1105 1106 1107 40',
      'Unmatched Configuration NEW',
      'Unmatched Custom Alert 4001',
      'Unmatched Mailing List duty',
      'Unmatched Destination soc',
      'Different Alert Parms A 1115',
      'Unmatched Alert Parms NEW 1111',
      'Skip different Member PCIPAN',
      'Skip new Member PCIAUTH',
      'Import summary',
      'No table entries changed',
      'No members changed',
      'Batch utility complete, return code 0',
    ]);
  });

  it('brings new alerts unselected and without recipients, unless sets and destinations are named too', () => {
    expect(planImport(here, there, { add: ['ALERT'] }).store).toEqual({
      sets: [],
      siteAlerts: [site],
      destinations: [],
      lists: [],
      members: [],
    });
    expect(planImport(here, there, { replace: ['ALERT'] }).store.sets).toEqual([
      { ...here.sets[0], parameters: [{ id: '1115', limit: 6 }] },
    ]);
    expect(planImport(here, there, { replace: ['SET'] }).store.sets).toEqual([
      { ...there.sets[0], parameters: [{ id: '1115', limit: 5 }] },
    ]);
    expect(
      planImport(here, there, { add: ['SET', 'ALERT', 'DEST', 'MEMBER'], sets: ['N*'], alerts: ['1*'] })
        .store,
    ).toEqual({
      sets: [there.sets[1]],
      siteAlerts: [],
      destinations: [{ name: 'soc' }],
      lists: [],
      members: [{ name: 'PCIAUTH', text: '' }],
    });
  });
});

describe('the batch statements', () => {
  it('are read bare, or as a job gives them', () => {
    const read = readStatements(
      '/* nightly */\nISPSTART CMD(%C2PESETP EXPORT set(t* PROD) alert(4*) +\n  pci dd(sysut3) +\n)\n\nbuild set(A) alert(ALL)',
    );
    expect(read.map(({ line, verb, operands }) => [line, verb, Object.fromEntries(operands)])).toEqual([
      [2, 'EXPORT', { SET: ['T*', 'PROD'], ALERT: ['4*'], PCI: [], DD: ['SYSUT3'] }],
      [6, 'BUILD', { SET: ['A'], ALERT: ['*'] }],
    ]);
  });

  it.each([
    ['EDIT SELECT UNSELECT', /either SELECT or UNSELECT/],
    ['EDIT SET(A)', /either SELECT or UNSELECT/],
    ['\nEDIT ALERT(1*1) SELECT', /^Line 2: 1\*1 is no name/],
    ['IMPORT COMPARE(MEMBER)', /COMPARE takes SET, ALERT, DEST, LIST or \*/],
    ['IMPORT ADD(SET', /IMPORT takes/],
    ['BUILD SET(A*)', /one name/],
    ['BUILD SET(A) PCIPARM(X.Y)', /PCIPARM is not supported/],
    ['BUILD SET(A) SIMESM(ACF2)', /only for RACF/],
    ['constructor', /is not BUILD/],
    ['', /no statement/],
  ])('refuse %j', (text, message) => {
    expect(() => readStatements(text)).toThrow(message);
  });
});

describe('routing', () => {
  it('matches as Alertmanager does', () => {
    const matches = (name, operator, value) => matcherOf([{ name, operator, value }])({ user: 'ADM1' });
    expect([
      matches('user', '=~', 'ADM.'),
      matches('user', '!~', 'ADM'),
      matches('job', '=', ''),
      matches('user', '!=', 'adm1'),
    ]).toEqual([true, true, true, true]);
    expect([
      matches('user', '=~', 'DM'),
      matches('user', '=~', 'A|X'),
      matches('job', '=~', '.+'),
      matches('user', '!=', 'ADM1'),
    ]).toEqual([false, false, false, false]);
    expect(() => matches('user', '=~', '(')).toThrow(/expression \( is wrong/);
  });

  it('takes ids in range that are grave enough', () => {
    const takes = routeOf({ alerts: ['11*'], severity: 'warning' });
    expect([
      takes({ id: '1105', severity: 'critical' }),
      takes({ id: '1105', severity: 'notice' }),
      takes({ id: '1205', severity: 'error' }),
    ]).toEqual([true, false, false]);
  });

  it('holds a new group for its wait, and a busy one for its interval', () => {
    expect([groupDue({}, 1000), groupDue({}, 40_000, 31_000), groupDue({}, 400_000, 31_000)]).toEqual([
      31_000, 331_000, 430_000,
    ]);
  });
});

it('reads operator commands', () => {
  const verbs = [
    'modify c2police, collect',
    'REFRESH',
    'P C2POLICE',
    'F C2POLICE,DEBUG BUFFER',
    'F CKXLOG,REFRESH',
    'F C2POLICE,FOO',
  ].map((text) => readOperatorCommand(text)?.verb);
  expect(verbs).toEqual(['COLLECT', 'REFRESH', 'STOP', 'DEBUG', undefined, undefined]);
  expect(readOperatorCommand('s c2police,set=night')).toEqual({ verb: 'START', set: 'NIGHT' });
});

it('finds the last collect time, today or yesterday', () => {
  const last = (now: string) => new Date(lastCollectTime('0100', Date.parse(now))).toISOString();
  expect([last('2026-03-05T00:59Z'), last('2026-03-05T01:00Z')]).toEqual([
    '2026-03-04T01:00:00.000Z',
    '2026-03-05T01:00:00.000Z',
  ]);
});

it('tabulates records by type and event', () => {
  const tally = new Tally();
  tally.add(
    [{ type: 80, event: 13 }, { type: 80, event: 2 }, { type: 80, event: 2 }, { type: 'command' }].map(
      (each) => JSON.stringify({ number: 1, etod: '', ...each }),
    ),
  );
  expect(tally.take().map((line) => line.replace(/ +/g, ' '))).toEqual(
    ['Rectype Subtype Count', '80 total 3', '2 2', '13 1', 'CKXLOG total 1'].map(
      (each) => `C2P0544I ${each}`,
    ),
  );
  expect(tally.take()).toEqual([]);
});
