import {
  checkCommand,
  checkLink,
  checkOperatorCall,
  checkRegion,
  checkSignOn,
  checkTransaction,
} from '../src';
import { ims, racf } from './support';

const db = racf(`
  SETROPTS CLASSACT(CIMS TIMS IIMS LIMS PIMS AIMS TERMINAL)
  ADDUSER ANN
  ALTUSER ANN PASSWORD(ANNPW) NOEXPIRED
  ADDUSER (BOB AO STO LINK1 CTL)
  RDEFINE CIMS DIS UACC(NONE) APPLDATA('REVERIFY')
  RDEFINE CIMS STO UACC(NONE)
  RDEFINE GIMS PAYS ADDMEM(PAY) UACC(NONE) APPLDATA('REVERIFY')
  RDEFINE TIMS AO UACC(NONE)
  RDEFINE IIMS PSB1 UACC(NONE)
  RDEFINE LIMS OUT1 UACC(NONE)
  RDEFINE PIMS DB1 UACC(NONE)
  RDEFINE AIMS G1 UACC(NONE)
  RDEFINE TERMINAL SHUT UACC(NONE)
  PERMIT DIS CLASS(CIMS) ID(ANN)
  PERMIT STO CLASS(CIMS) ID(ANN AO)
  PERMIT PAYS CLASS(GIMS) ID(ANN LINK1)
  PERMIT AO CLASS(TIMS) ID(STO)
  PERMIT PSB1 CLASS(IIMS) ID(ANN)
  PERMIT DB1 CLASS(PIMS) ID(ANN)
  PERMIT G1 CLASS(AIMS) ID(ANN)`);
const terminal = { lterm: 'L1' };
const yes = () => ({ code: 0 });
const no = () => ({ code: 8 });
const brief = ({ allowed, by, code }) => [allowed ? 'yes' : 'no', by, code].filter(Boolean).join(' ');
const all = async (verdicts) => (await Promise.all(verdicts)).map(brief);

describe('commands and transactions', () => {
  test('case 56: RCF=C leaves static terminals alone, and RCF=S checks three letters', async () => {
    const input = { terminal, user: 'BOB', command: '/DISPLAY' };
    const [dynamic, both] = [ims('RCF=C', db), ims('RCF=S', db)];
    expect(brief(await checkCommand(dynamic, input))).toBe('yes parameters');
    expect(dynamic.host.calls).toEqual([]);
    expect(brief(await checkCommand(dynamic, { ...input, terminal: { lterm: 'L1', kind: 'dynamic' } }))).toBe(
      'no saf',
    );
    expect(brief(await checkCommand(both, input))).toBe('no saf');
    expect(both.host.calls).toEqual(['BOB CIMS DIS']);
  });

  test("case 57: REVERIFY needs the user's own password", async () => {
    const ask = (parameters, password?) =>
      checkCommand(ims(parameters, db), { terminal, user: 'ANN', command: 'DIS', password });
    expect(
      await all([
        ask('RCF=S,RVFY=Y'),
        ask('RCF=S,RVFY=Y', 'WRONG'),
        ask('RCF=S,RVFY=Y', 'ANNPW'),
        ask('RCF=S'),
      ]),
    ).toEqual(['no reverify', 'no reverify', 'yes saf', 'yes saf']);
  });

  test('REVERIFY holds through a grouping profile, and no exit lifts it', async () => {
    const system = ims('RCF=A,RVFY=Y', db, { exits: { DFSCCMD0: yes, DFSCTRN0: yes } });
    expect(brief(await checkTransaction(system, { terminal, user: 'ANN', transaction: 'PAY' }))).toBe(
      'no reverify',
    );
    expect(brief(await checkCommand(system, { terminal, user: 'ANN', command: 'DIS' }))).toBe('no reverify');
  });

  test('RACF or SMU checks a command, and both check a transaction', async () => {
    const smu = ')(COMMAND STO TERMINAL L2\n)(TRANSACT PAY TERMINAL L2 PASSWORD SMUPW';
    const [alone, both] = ['', 'RCF=A,'].map((rcf) => ims(`${rcf}TERMNL=YES,PASSWD=YES`, db, { smu }));
    const pay = (lterm, password?, kind?) =>
      checkTransaction(both, { terminal: { lterm, kind }, user: 'ANN', transaction: 'PAY', password });
    const stop = { terminal, user: 'ANN', command: 'STOP' };
    expect(await all([checkCommand(alone, stop), checkCommand(both, stop)])).toEqual([
      'no smu DFS067',
      'yes saf',
    ]);
    expect(
      await all([
        pay('L1', 'SMUPW'),
        pay('L2'),
        pay('L2', 'BAD'),
        pay('L2', 'SMUPW'),
        pay('L1', undefined, 'dynamic'),
      ]),
    ).toEqual(['no smu DFS067', 'no smu DFS066', 'no smu DFS066', 'yes smu', 'yes saf']);
  });

  test('DFSCCMD0 follows a refusal by RACF, DFSCTRN0 does not, and an undefined transaction is allowed', async () => {
    const system = ims('RCF=A', db, {
      exits: { DFSCCMD0: ({ saf }) => ({ code: saf?.saf === 8 ? 0 : 4 }), DFSCTRN0: yes },
    });
    expect(brief(await checkCommand(system, { terminal, user: 'BOB', command: 'STO' }))).toBe('yes exit');
    expect(brief(await checkTransaction(system, { terminal, user: 'BOB', transaction: 'PAY' }))).toBe(
      'no saf',
    );
    expect(system.host.calls).toEqual(['BOB CIMS STO', 'DFSCCMD0', 'BOB TIMS PAY']);
    expect(brief(await checkCommand(system, { terminal, user: 'ANN', command: 'STO' }))).toBe('no exit');
    expect(brief(await checkTransaction(ims('RCF=T', db), { terminal, transaction: 'FREE' }))).toBe(
      'yes saf',
    );
  });

  test("TCORACF decides whether a script's commands are checked", async () => {
    const input = { terminal: { lterm: 'DFSTCFI', kind: 'script' as const }, user: 'BOB', command: 'STO' };
    const verdicts = ['RCF=A', 'RCF=Y,TCORACF=Y', 'RCF=R,TCORACF=Y'].map((text) =>
      checkCommand(ims(text, db), input),
    );
    expect(await all(verdicts)).toEqual(['yes parameters', 'yes parameters', 'no saf']);
  });

  test('LOCKSEC checks the object after the command, but not a node', async () => {
    const system = ims('RCF=S,LOCKSEC=Y,PASSWD=YES', db, { smu: ')(PTERM 12 PASSWORD PW' });
    const lock = (user, type, name, on = system) =>
      checkCommand(on, { terminal, user, command: '/UNLOCK', lock: { type, name } });
    expect(brief(await lock('BOB', 'DATABASE', 'DB1'))).toBe('no saf DFS3689W');
    expect(brief(await lock('BOB', 'NODE', 'OUT1'))).toBe('yes saf');
    expect(system.host.calls).toEqual(['BOB CIMS UNL', 'BOB PIMS DB1', 'BOB CIMS UNL']);
    expect(
      await all([
        lock('ANN', 'DATABASE', 'DB1'),
        lock('BOB', 'DATABASE', 'DB1', ims('RCF=S', db)),
        lock('ANN', 'PTERM', '12'),
      ]),
    ).toEqual(['yes saf', 'yes saf', 'no smu DFS066']);
    await expect(checkCommand(system, { terminal, command: 'LOCK' })).rejects.toThrow('need the object');
  });
});

describe('terminals', () => {
  test.each([
    ['SIGNON=ALL', {}, false],
    ['SIGNON=ALL', { kind: 'master' }, true],
    ['SIGNON=ALL', { kind: 'printer' }, true],
    ['SIGNON=SPECIFIC', {}, true],
    ['SIGNON=SPECIFIC', { typeSignOn: true }, false],
    ['SIGNON=SPECIFIC', { typeSignOn: true, signOn: false }, true],
    ['RCF=A', { node: 'N1' }, false],
    ['RCF=B', { node: 'N1' }, true],
  ])('under %s, input without a sign-on at %j is allowed: %s', async (parameters, more, allowed) => {
    const system = ims(parameters, db, { smu: ')(SIGN STERM N1' });
    const input = { terminal: { ...terminal, ...more }, transaction: 'FREE' };
    expect((await checkTransaction(system, input)).allowed).toBe(allowed);
    expect((await checkTransaction(system, { ...input, user: 'BOB' })).allowed).toBe(true);
  });

  test('a sign-on is verified, with its terminal', async () => {
    const ask = (rcf, password, node) => checkSignOn(ims(`RCF=${rcf}`, db), { user: 'ANN', password, node });
    expect(
      await all([
        ask('T', 'ANNPW', 'N1'),
        ask('T', 'BAD', 'N1'),
        ask('T', 'ANNPW', 'SHUT'),
        ask('S', 'BAD', 'N1'),
      ]),
    ).toEqual(['yes saf', 'no saf', 'no saf', 'yes parameters']);
  });
});

test.each([
  ['ISIS=0', { user: 'BOB', psb: 'PSB1' }, 'yes parameters'],
  ['ISIS=1', { user: 'ANN', agn: 'G1', psb: 'PSB1', lterm: 'ANY' }, 'yes saf'],
  ['ISIS=1', { user: 'ANN', agn: 'G1', psb: 'PSB2' }, 'no smu'],
  ['ISIS=1', { user: 'ANN', agn: 'G2' }, 'no smu'],
  ['ISIS=1', { user: 'ANN', psb: 'PSB1' }, 'no smu'],
  ['ISIS=1', { user: 'BOB', agn: 'G1' }, 'no saf'],
  ['ISIS=2', { user: 'BOB', agn: 'G1' }, 'yes exit'],
  ['ISIS=R', { user: 'ANN', psb: 'PSB1', transaction: 'PAY' }, 'yes saf'],
  ['ISIS=R', { user: 'ANN', psb: 'PSB1', lterm: 'OUT1' }, 'no saf'],
  ['ISIS=C', { user: 'BOB', psb: 'PSB1' }, 'yes exit'],
  ['ISIS=A', { user: 'BOB', psb: 'PSB1' }, 'no saf'],
  ['ISIS=A', { user: 'ANN', psb: 'PSB1' }, 'no exit'],
])('under %s the region %j: %s', async (parameters, region, expected) => {
  const exits = { DFSISIS0: yes, DFSRAS00: ({ user }) => ({ code: user === 'BOB' ? 0 : 4 }) };
  expect(
    brief(await checkRegion(ims(parameters, db, { smu: ')(AGN G1 AGPSB PSB1 AGLTERM ALL', exits }), region)),
  ).toBe(expected);
});

test.each([
  ['AOI1=N', 'CMD NO OTHER STO', 'yes parameters'],
  ['AOI1=S', 'CMD NO AO STA', 'yes smu'],
  ['AOI1=S', 'CMD TRAN AO STO', 'no smu CD'],
  ['AOI1=R', 'CMD NO AO STO', 'no parameters CD'],
  ['AOI1=R', 'CMD YES AO STO ANN', 'yes saf'],
  ['AOI1=R', 'CMD YES AO STO BOB', 'no saf CD'],
  ['AOI1=R', 'CMD TRAN AO STO BOB', 'yes saf'],
  ['AOI1=C', 'CMD YES AO STO ANN', 'no exit CD'],
  ['AOIS=N', 'ICMD YES AO STO ANN', 'no parameters 0110'],
  ['AOIS=S', 'ICMD YES AO STO BOB', 'yes parameters'],
  ['AOIS=R', 'ICMD NO AO STO ANN', 'yes saf'],
  ['AOIS=R', 'ICMD TRAN OTHER STO', 'no sign-on 0110/0044'],
  ['AOIS=R', 'ICMD TRAN AO DIS', 'no saf 0110/0048'],
  ['AOIS=A', 'ICMD TRAN AO STO', 'no exit 0110/004C'],
  ['AOIS=R', 'ICMD CMD AO STOP', 'yes saf'],
  ['AOIS=R', 'ICMD CMD AO STA', 'no sign-on 0110/0054'],
  ['AOIS=R', 'ICMD CMD PAY STO', 'no saf 0110/0058'],
  ['AOIS=A', 'ICMD CMD AO STO', 'no exit 0110/005C'],
])('under %s the call %s: %s', async (parameters, words, expected) => {
  const [call, aoi, transaction, command, user] = words.split(' ');
  const system = ims(parameters, db, { smu: ')(CTRANS AO TCOMMAND START', exits: { DFSCCMD0: no } });
  expect(brief(await checkOperatorCall(system, { call, aoi, transaction, command, user }))).toBe(expected);
});

test.each([
  ['(LRDIRECT,CTL)', true, 'no saf', ['CTL TIMS PAY']],
  ['(LRDIRECT,CTL)', false, 'no smu DFS067', []],
  ['(LRNONDR,MSN)', false, 'yes saf', ['LINK1 TIMS PAY']],
  ['(LRNONDR,MSN)', true, 'yes parameters', []],
  ['(LRALL,USER)', true, 'yes saf', ['ANN TIMS PAY']],
  ['(LRALL,USREXIT)', false, 'no exit', ['ANN TIMS PAY', 'DFSCTRN0']],
  ['(LRALL,CTLEXIT)', false, 'no saf', ['CTL TIMS PAY']],
  ['(LRALL,EXIT)', false, 'no exit', ['DFSCTRN0']],
  ['(LRALL,NONE)', false, 'yes parameters', []],
  ['LRNONE', true, 'yes parameters', []],
])('under MSCSEC=%s, directed %s: %s', async (value, directed, expected, calls) => {
  const system = ims(`MSCSEC=${value},TERMNL=YES`, db, {
    smu: ')(TRANSACT PAY TERMINAL LINK2',
    exits: { DFSCTRN0: no },
  });
  const input = { transaction: 'PAY', msname: 'LINK1', directed, user: 'ANN', controlUser: 'CTL' };
  expect([brief(await checkLink(system, input)), system.host.calls]).toEqual([expected, calls]);
});
