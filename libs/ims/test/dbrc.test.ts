import { checkDbrc, readCommandAuth, reconListing } from '../src';
import { hostOf, problemsOf, racf } from './support';

const db = racf(`
  SETROPTS CLASSACT(FACILITY) GENERIC(FACILITY)
  ADDUSER (LONNIE SUZIE)
  RDEFINE FACILITY IMSP.LIST.DB.* UACC(NONE)
  RDEFINE FACILITY IMSP.LIST.DB.ACCTDB UACC(NONE)
  PERMIT IMSP.LIST.DB.* CLASS(FACILITY) ID(LONNIE) ACCESS(READ)
  PERMIT IMSP.LIST.DB.ACCTDB CLASS(FACILITY) ID(SUZIE) ACCESS(READ)`);
const ask = (mode, request, exits = {}) =>
  checkDbrc(hostOf(db, exits), { mode, hlq: 'IMSP' }, { user: 'LONNIE', ...request });
const command = 'LIST.DB DBD(ACCTDB)';
const TERMINATED = 'DSP0209I PROCESSING TERMINATED WITH CONDITION CODE = 12';

test('case 58: the qualifier goes with SAF, EXIT and BOTH, and not with NONE', () => {
  expect(problemsOf(() => readCommandAuth('CMDAUTH(SAF)'))).toEqual([
    expect.stringContaining('needs a qualifier'),
  ]);
  expect(problemsOf(() => readCommandAuth('CMDAUTH(BOTH,NINECHARS)'))).toHaveLength(1);
  expect(problemsOf(() => readCommandAuth('CMDAUTH(NONE,IMSP)'))).toEqual([
    expect.stringContaining('takes no qualifier'),
  ]);
  expect(reconListing(readCommandAuth('CHANGE.RECON CMDAUTH(SAF, IMSP)'))).toMatch(
    /^COMMAND AUTH=SAF +HLQ=IMSP$/,
  );
});

test('case 59: SAF refuses LONNIE, and under BOTH the exit lets the command run', async () => {
  expect((await ask('SAF', { command })).messages).toEqual([
    'DSP1157I USER LONNIE NOT AUTHORIZED FOR COMMAND RESOURCE NAME=IMSP.LIST.DB.ACCTDB SAF RC=08 RACF RC=08 RACF REASON=00',
    TERMINATED,
  ]);
  expect((await ask('SAF', { command: 'LIST.DB ALL' })).allowed).toBe(true);
  const DSPDCAX0 = jest.fn(() => ({ code: 0 }));
  expect((await ask('BOTH', { command }, { DSPDCAX0 })).allowed).toBe(true);
  expect(DSPDCAX0).toHaveBeenCalledWith({
    ...{
      user: 'LONNIE',
      resource: 'IMSP.LIST.DB.ACCTDB',
      hlq: 'IMSP',
      verb: 'LIST',
      type: 'DB',
      name: 'ACCTDB',
    },
    saf: { saf: 8, code: 8, reason: 0 },
  });
});

test("case 60: the partition utility is checked under the master's name", async () => {
  const resources = [];
  for (const request of ['change', 'set', 'delete', 'query'])
    for (const name of ['P1', undefined])
      resources.push((await ask('SAF', { partition: { request, master: 'M', name } })).resource);
  const expected = [
    'CHANGE.PART',
    'CHANGE.DB',
    'INIT.PART',
    'INIT.DB',
    'DELETE.PART',
    'DELETE.DB',
    'LIST.DB',
    'LIST.DB',
  ];
  expect(resources).toEqual(expected.map((words) => `IMSP.${words}.M`));
});

test.each([
  [{ DSPDCAX0: () => ({ code: 4 }) }, 4],
  [{ DSPDCAX0: () => ({ failure: 'hung' }) }, 12],
  [{ DSPDCAX0: () => JSON.parse('{') }, 12],
  [{}, 12],
])('an exit that refuses, fails or is missing overrules a permit (%#)', async (exits, code) => {
  expect((await ask('BOTH', { user: 'SUZIE', command }, exits)).messages).toEqual([
    `DSP1154I DBRC COMMAND AUTHORIZATION DENIED BY DSPDCAX0 FOR USER SUZIE RESOURCE NAME = IMSP.LIST.DB.ACCTDB RC = ${code}`,
    TERMINATED,
  ]);
});

test('what no profile covers is refused; /RMx commands and CMDAUTH(NONE) are not checked', async () => {
  expect((await ask('SAF', { command: 'BACKUP.RECON' })).messages?.[0]).toContain(
    'IMSP.BACKUP.RECON SAF RC=04',
  );
  expect((await ask('SAF', { command, origin: 'online' })).allowed).toBe(true);
  expect((await ask('NONE', { command })).allowed).toBe(true);
});

test.each([
  ['list.db dbd (acctdb) dbds', 'LIST.DB.ACCTDB'],
  ['LIST.DB TYPHALDB', 'LIST.DB.TYPHALDB'],
  ['CHANGE.PRILOG OLDS(DFSOLP01) -\n  SSID(IMSA)', 'CHANGE.PRILOG.OLDS'],
  ["GENJCL.RECOV /* DBD(A) */ GROUP(G1) USERKEYS((%X,'DBD(B)'),(DBD))", 'GENJCL.RECOV.G1'],
  ['CHANGE.RECON CMDAUTH(NONE)', 'CHANGE.RECON.CMDAUTH'],
])('%j needs %s', async (text, resource) => {
  expect((await ask('SAF', { command: text })).resource).toBe(`IMSP.${resource}`);
});

test.each([
  ['LIST.DB ALL DBD(ACCTDB)', 'takes one of'],
  ['DELETE.DB', 'takes one of'],
  ['LIST.DB DBD(A.B)', 'needs one name'],
  ['LIST.DB DB(ACCTDB)', 'in full'],
  ['LIST.DB DBD(A', 'do not pair up'],
  ['LIST.DB ALL\nDELETE.DB DBD(A)', 'Give one command'],
  ['LIST.DB ALL DELETE.RECON', 'Give one command'],
  ['WIPE.DB', 'is not a DBRC command'],
])('%j gets no answer', async (text, message) => {
  await expect(ask('SAF', { command: text })).rejects.toThrow(message);
});
