import { readDeck } from '#racf';
import { DEFAULT_INTERFACES, formatCodes, heldLevel, libraryCodes, type AccessLevel } from '#saf';
import { authorize, runDeck, TopSecretDatabase, topSecretProduct, verify } from '../src';

const PLAIN = {
  hash: (_user: string, secret: string) => `hash of ${secret}`,
  matches: (hash: string | undefined, secret: string) => hash === `hash of ${secret}`,
};

function site(deck = '') {
  const db = new TopSecretDatabase();
  const run = (text: string, id?: string) =>
    runDeck(db, PLAIN, { id: id ?? 'STEWARD', steward: !id }, readDeck(text));
  const must = (text: string) => {
    const outcomes = run(text);
    expect(outcomes.filter(({ code }) => code > 0)).toEqual([]);
    return outcomes.flatMap(({ messages }) => messages);
  };
  must(
    `TSS CREATE(DEPT1) TYPE(DEPT) NAME('ONE')\nTSS CRE(U1) DEPT(DEPT1)\nTSS CRE(P1) TYPE(PROFILE)\n${deck}`,
  );
  const saf = (resource: string, access: AccessLevel = 'READ', user = 'U1', className = 'DATASET') =>
    authorize(db, { user, class: className, resource, access }).saf;
  return { db, run, must, saf };
}

test('case 40: a permit gives a level on one library', () => {
  const { db, run } = site(
    'TSS ADD(RDT) RESCLASS(PACB) RESCODE(3A)\nTSS ADD(DEPT1) PACB(2LI1) PACB(2LI2)\nTSS PERMIT(U1) PACB(2LI1)',
  );
  const level = (library: string) =>
    heldLevel(
      topSecretProduct(db),
      { ...DEFAULT_INTERFACES.pacbase, system: 'TSS' },
      'U1',
      libraryCodes(library),
    );
  expect(level('LI1').level).toBe(2);
  expect(level('LI2')).toEqual({ level: 0, error: { message: 'Library not authorized.' } });
  expect(run('TSS ADD(DEPT1) PACB(4LI)\nTSS PER(U1) PACB(4LI)').map(({ code }) => code)).toEqual([0, 0]);
  expect([level('LI').level, level('LI1').level]).toEqual([4, 2]);
});

test('the longest prefix decides, in the first record that has one unless they are merged', () => {
  const { must, saf } = site(`TSS ADD(DEPT1) DSN(PAY.)\nTSS ADD(U1) PROFILE(P1)
TSS PER(U1) DSN(PAY.A) ACC(UPDATE)\nTSS PER(U1) DSN(PAY.AB)\nTSS PER(P1) DSN(PAY.A,PAY.ABC) ACC(NONE)\nTSS PER(ALL) DSN(PAY.)`);
  const all = () => [
    saf('PAY.A1', 'UPDATE'),
    saf('PAY.AB', 'UPDATE'),
    saf('PAY.ABC'),
    saf('PAY.X'),
    saf('PAY.X', 'UPDATE'),
  ];
  expect(all()).toEqual([0, 8, 0, 0, 8]);
  must('TSS MODIFY(AUTH(MERGE))');
  expect(all()).toEqual([8, 8, 8, 0, 8]);
});

test('modes', () => {
  const { must, saf } = site('TSS ADD(DEPT1) DSN(PAY.)');
  const under = (mode: string) => (
    must(`TSS MODIFY MODE(${mode})`),
    [saf('PAY.A'), saf('X.A'), saf('X.A', 'READ', 'NOBODY'), saf('X', 'READ', 'U1', 'FACILITY')].join('')
  );
  expect(['DORMANT', 'WARN', 'IMPL', 'FAIL'].map(under)).toEqual(['4444', '0004', '8444', '8884']);
});

test('ownership', () => {
  const { run, must, saf } = site('TSS ADD(U1) IBMFAC(BPX.SERVER)');
  expect(saf('BPX.SERVER', 'ALTER', 'U1', 'FACILITY')).toBe(0);
  expect(
    must('TSS ADD(DEPT1) IBMFAC(BPX.)\nTSS PER(U1) IBMFAC(BPX.DAEMON)\nTSS WHOHAS IBMFAC(BPX.)'),
  ).toEqual([
    'PWT007I This takes over IBMFAC BPX.SERVER from U1',
    'IBMFAC = BPX.  OWNER(DEPT1)',
    '  XAUTH = BPX.DAEMON  ACID(U1)  ACCESS = READ',
  ]);
  expect(saf('BPX.SERVER', 'READ', 'U1', 'FACILITY')).toBe(8);
  const refused =
    'TSS ADD(U1) IBMFAC(BPX.X)\nTSS PER(U1) IBMFAC(IRR.X)\nTSS REMOVE(DEPT1) IBMFAC(BPX.)\nTSS DELETE(DEPT1)';
  expect(run(refused).map(({ code }) => code)).toEqual([8, 8, 8, 8]);
  must(
    'TSS REVOKE(U1) IBMFAC(BPX.DAEMON)\nTSS REMOVE(DEPT1) IBMFAC(BPX.)\nTSS DELETE(U1)\nTSS DELETE(DEPT1)',
  );
});

test.each([
  ['TSS PER(U1) DSN(PAY.) TIMES(08,17)', 8, /TIMES is not .* supported/],
  ['TSS PER(U1) DSN(PAY.*)', 8, /only prefixes/],
  ['TSS PER(U1) DSN(PAY.) ACC(SCRATCH)', 8, /SCRATCH is not supported/],
  ['TSS CRE(U2) DEPT()', 8, /DEPARTMENT\(\) is empty/],
  ['TSS CRE(U2) TYPE(DCA)', 8, /TYPE\(DCA\) is not supported/],
  ['TSS ADMIN(U1) MISC9(ALL)', 4, /ADMIN is not supported/],
  ['TSS CRE(U2) PASWORD(SECRET1)', 8, /PASWORD/],
  ['TSS CRE(U2) PASSWORD SECRET1', 8, /A word/],
  ['TSS CRE(U2) PASSWORD(SECRET1', 8, /PARENTHESIS/],
  ['ADDUSER U2 PASSWORD(SECRET1)', 12, /RACF command/],
])('%s changes nothing, and says why', (command, code, message) => {
  const { db, run } = site('TSS ADD(DEPT1) DSN(PAY.)');
  const { result, changes } = db.trial(() => run(command));
  expect(result).toMatchObject([{ code, messages: [expect.stringMatching(message)] }]);
  expect(JSON.stringify(result)).not.toContain('SECRET1');
  expect(changes).toEqual([]);
});

test('only an SCA administers', () => {
  const { run } = site('TSS CRE(BOSS) TYPE(SCA)');
  expect(run('TSS LIST(U1)\nTSS LIST(BOSS)\nTSS CRE(X)', 'U1').map(({ violation }) => violation)).toEqual([
    false,
    true,
    true,
  ]);
  expect(run('TSS CRE(X)', 'BOSS')[0]).toMatchObject({ code: 0, log: { event: 10 } });
});

test('signing on, and started tasks', () => {
  const { db, must } = site(
    'TSS REP(U1) PASSWORD(first,30,EXP)\nTSS MODIFY PTHRESH(1)\nTSS ADD(STC) PROCNAME(P) ACID(U1)',
  );
  const signOn = (password: string, newPassword?: string) =>
    formatCodes(verify(db, PLAIN, { user: 'u1', password, newPassword }));
  expect([signOn('first'), signOn('first', 'second'), signOn('x'), signOn('x'), signOn('second')]).toEqual([
    '8/0C/00',
    '0/00/00',
    '8/08/00',
    '8/08/00',
    '8/1C/00',
  ]);
  must('TSS REMOVE(U1) SUSPEND');
  expect(signOn('SECOND')).toBe('0/00/00');
  expect(authorize(db, { user: 'X', started: 'P', class: 'APPL', resource: 'A', access: 'READ' }).user).toBe(
    'U1',
  );
});
