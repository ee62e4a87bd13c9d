import { Acf2Database, acf2Product, fitsUid, reachThrough, typeOfClass, whoReaches } from '../src';
import { Site } from './site';

const inst = (control = '') => `
INSERT WTSCX
INSERT WTSCS1A
INSERT WTSCS1S
INSERT OTHER
ACF75052 ACCESS RULE INST STORED BY YAB ON 92/02/15-13:28
$KEY(INST)
$MODE(ABORT) ${control}
 PDF.MPANELS UID(WTSC) READ(A)
 PDF.MPANELS UID(WTSCS1) READ(A) WRITE(A) ALLOC(A) EXEC(A)
 PDF.MPANELS UID(*)
 - UID(WTSCS1S) READ(A) WRITE(A) ALLOC(A) EXEC(A)
 - UID(*)`;

const FAC = { class: 'FACILITY' };

describe('data set rules', () => {
  test('case 41: the most specific entry that matches decides', () => {
    const site = new Site(inst());
    expect(site.saf('WTSCX', 'INST.PDF.MPANELS')).toBe(0);
    expect(site.saf('WTSCX', 'INST.PDF.MPANELS', 'UPDATE')).toBe(8);
    expect(site.saf('WTSCS1A', 'INST.PDF.MPANELS', 'UPDATE')).toBe(0);
    expect(site.saf('OTHER', 'INST.PDF.MPANELS')).toBe(8);
    expect(site.saf('WTSCS1S', 'INST.X', 'UPDATE')).toBe(0);
    expect(site.saf('WTSCS1A', 'INST.X')).toBe(8);
  });

  test('case 42: $NOSORT keeps the order as written', () => {
    expect(new Site(inst('$NOSORT')).saf('WTSCS1A', 'INST.PDF.MPANELS', 'UPDATE')).toBe(8);
  });

  test('case 43: the compiler raises EXEC to READ', () => {
    const site = new Site();
    expect(site.answer('$KEY(SYS1)\n TEST.LOADLIB UID(-) R(A) E(P)')).toMatch(/^4 ACF70050 .*line 2/);
    expect(site.must('DECOMP SYS1')).toMatch(/^ TEST\.LOADLIB UID\(\*\) READ\(A\) EXEC\(A\)$/m);
  });

  test('case 44: a UID mask is a prefix, and a star takes a blank', () => {
    for (const mask of ['*AC', '*AC*', '*AC ********USRTEST', '*AC*********USRTEST']) {
      const site = new Site(
        `INSERT U UID(AAC COMPANY1USRTEST)\nINSERT V UID(ABC COMPANY1USRTEST)\n$KEY(A)\n - UID(${mask}) R(A)`,
      );
      expect([site.saf('U', 'A.B'), site.saf('V', 'A.B')]).toEqual([0, 8]);
    }
    expect(fitsUid('AB ', 'AB')).toBe(true);
    expect(fitsUid('AB ', 'ABC')).toBe(false);
  });

  test.each([
    ['WORK**', 'WORK WORK1 WORK11', 'WORK111 WOR WORK.X'],
    ['*FILE', 'AFILE', 'FILE ABFILE'],
    ['WORK.-', 'WORK WORK.A WORK.A.B', 'WORKS'],
    ['WORK-', 'WORK WORKING', 'WORK.A'],
    ['-.DATA', 'DATA X.DATA X.Y.DATA DATA.DATA', 'X.DATAS DATA.X'],
    ['A-B', 'A-B', 'AXB'],
    ['*', 'X', 'XY X.Y'],
  ])('the mask %s', (mask, taken, left) => {
    const site = new Site(`INSERT U\n$KEY(K)\n ${mask} R(A)`);
    for (const name of taken.split(' ')) expect([name, site.saf('U', `K.${name}`)]).toEqual([name, 0]);
    for (const name of left.split(' ')) expect([name, site.saf('U', `K.${name}`)]).toEqual([name, 8]);
  });

  test('a specific mask for other users does not hide a broader entry, and the permissions are independent', () => {
    const site = new Site('INSERT U\n$KEY(K)\n A UID(X) R(A)\n - UID(U) W(L)');
    expect(site.decide('U', 'K.A', 'UPDATE')).toMatchObject({ saf: 0, log: 0, profile: 'K.-', via: 'U' });
    expect(site.saf('U', 'K.A', 'READ')).toBe(8);
    expect(site.saf('U', 'K.A', 'ALTER')).toBe(8);
  });

  const chain = (links: number) =>
    new Site(
      `INSERT U\n$KEY(K)\n - NEXTKEY(N1)\n` +
        Array.from(
          { length: links },
          (_, at) => `$KEY(N${at + 1}) $PREFIX(K)\n - ${at + 1 < links ? `NEXTKEY(N${at + 2})` : 'R(A)'}`,
        ).join('\n'),
    );

  test('case 51: 25 NEXTKEYs are followed, and 26 are KEYEXCES', () => {
    expect(chain(25).saf('U', 'K.A')).toBe(0);
    const { db } = chain(26);
    const request = { user: 'U', class: 'DATASET', resource: 'K.A', access: 'READ' } as const;
    const decision = acf2Product(db).authorize(request);
    expect(decision).toMatchObject({ saf: 8, step: 'keyexces' });
    expect(acf2Product(db).explain(request, decision).why).toMatch(/^KEYEXCES/);
  });

  test('NEXTKEY is followed only when the entry does not allow, and a loop denies in any mode', () => {
    const site = new Site(
      'INSERT U\n$KEY(K)\n - R(A) NEXTKEY(N)\n$KEY(N) $PREFIX(K)\n A W(A)\n B NEXTKEY(K)',
    );
    expect([site.saf('U', 'K.B'), site.saf('U', 'K.A', 'UPDATE'), site.saf('U', 'K.C', 'UPDATE')]).toEqual([
      0, 0, 8,
    ]);
    site.option('CHANGE OPTS MODE(QUIET)');
    expect(site.decide('U', 'K.B', 'UPDATE')).toMatchObject({ saf: 8, step: 'nextkey-loop' });
  });

  test('modes', () => {
    const site = new Site('INSERT U\n$KEY(Q) $MODE(QUIET)\n$KEY(L) $MODE(LOG)\n$KEY(W) $MODE(WARN)\n$KEY(N)');
    const all = () =>
      ['Q', 'L', 'W', 'N', 'NONE']
        .map((key) => site.decide('U', `${key}.X`))
        .map(({ saf, log, warning }) => `${saf}${log === undefined ? '' : 'L'}${warning ? 'W' : ''}`);
    expect(all()).toEqual(['8L', '8L', '8L', '8L', '8L']);
    site.option('CHANGE OPTS MODE(RULE,LOG,ABORT)');
    expect(all()).toEqual(['0', '0L', '0LW', '8L', '0L']);
    site.option('CHANGE OPTS MODE(WARN)');
    expect(new Set(all())).toEqual(new Set(['0LW']));
    expect(site.saf('U', 'X', 'READ', FAC)).toBe(8);
  });

  test('conditions', () => {
    const site = new Site(`INSERT U
SET SHIFT(SFT)
INSERT DAY DAYS(MO,TU,WE,TH,FR) TIME(0830-1730) NDAYS(03/05/26)
$KEY(K)
 VOL VOL(WORK**) R(A)
 PGM LIB(LOAD) PGM(PAY-) R(A)
 LINK LIB('SYS1.LINKLIB') R(A)
 DDN DDN(IN) SOURCE(T1) R(A)
 SHIFT SHIFT(DAY) R(A)
 UNTIL UNTIL(03/05/26) R(A)
 FOR FOR(0) R(A)`);
    const read = (name: string, more = {}) => site.saf('U', `K.${name}`, 'READ', more);
    expect([read('VOL', { volume: 'WORK1' }), read('VOL', { volume: 'PROD1' }), read('VOL')]).toEqual([
      0, 8, 8,
    ]);
    const when = { PROGRAM: 'PAYRUN' };
    expect([
      read('PGM', { when, library: 'K.LOAD' }),
      read('PGM', { when, library: 'X.LOAD' }),
      read('PGM', { when }),
    ]).toEqual([0, 8, 8]);
    expect(read('LINK', { library: 'SYS2.LOAD' })).toBe(8);
    site.option('INSERT LINKLST LIBRARY(SYS2.LOAD)');
    expect(read('LINK', { library: 'SYS2.LOAD' })).toBe(0);
    expect([read('DDN', { ddname: 'IN', when: { TERMINAL: 'T1' } }), read('DDN', { ddname: 'IN' })]).toEqual([
      0, 8,
    ]);
    const timed = () => ['SHIFT', 'UNTIL', 'FOR'].map((name) => read(name));
    expect(timed()).toEqual([0, 0, 0]);
    site.wait(1);
    expect(timed()).toEqual([8, 0, 8]);
    site.wait(1);
    expect(timed()).toEqual([0, 8, 8]);
    site.wait(0, 18);
    expect(read('SHIFT')).toBe(8);
  });

  test('privileges', () => {
    const site =
      new Site(`INSERT SEC SECURITY\nINSERT VLD SECURITY RULEVLD RSRCVLD\nINSERT NC NON-CNCL\nINSERT RA READALL
INSERT OWN PREFIX(K)\nINSERT MT MAINT\nINSERT SC SECURITY SCPLIST(PAY)\nINSERT GONE NON-CNCL SUSPEND
SET SCOPE(SCP)\nINSERT PAY DSN(PAY-)`);
    const step = (...request: Parameters<Site['decide']>) => {
      const { saf, step, log } = site.decide(...request);
      return `${saf} ${step}${log === undefined ? '' : ' logged'}`;
    };
    expect(step('SEC', 'K.A', 'ALTER')).toBe('0 security logged');
    expect(step('SEC', 'K', 'ALTER', FAC)).toBe('0 security logged');
    expect([site.saf('VLD', 'K.A'), site.saf('VLD', 'VLD.A'), site.saf('VLD', 'K', 'READ', FAC)]).toEqual([
      8, 8, 8,
    ]);
    expect(step('NC', 'K.A', 'ALTER')).toBe('0 non-cncl logged');
    expect([step('RA', 'K.A'), step('RA', 'K.A', 'UPDATE')]).toEqual([
      '0 readall logged',
      '8 no-rule logged',
    ]);
    expect(step('OWN', 'K.A', 'ALTER')).toBe('0 prefix');
    expect([site.saf('SC', 'PAYROLL.A'), site.saf('SC', 'K.A')]).toEqual([0, 8]);
    expect([step('GONE', 'K.A'), step('NOBODY', 'K.A')]).toEqual([
      '8 revoked logged',
      '8 unknown-user logged',
    ]);
    site.option('INSERT MAINT.DUMP LID(MT) LIBRARY(SYS1.LINKLIB) PGM(ADRDSSU)');
    expect(step('MT', 'K.A', 'ALTER', { when: { PROGRAM: 'ADRDSSU' }, library: 'SYS1.LINKLIB' })).toBe(
      '0 maint',
    );
    expect(site.saf('MT', 'K.A', 'ALTER', { when: { PROGRAM: 'ADRDSSU' }, library: 'MY.LIB' })).toBe(8);
  });

  test('a started task runs under its logonid, within its shift', () => {
    const site = new Site(
      `INSERT TASK STC SHIFT(DAY)\nSET SHIFT(SFT)\nINSERT DAY TIME(0800-1700)\n$KEY(K)\n - UID(TASK) R(A)`,
    );
    site.option('INSERT STC.A STCID(PROC-) LOGONID(TASK)');
    const started = (name: string) => site.decide('ANY', 'K.A', 'READ', { started: name }).step;
    expect(['TASK', 'PROC1', 'OTHER'].map(started)).toEqual(['rule', 'rule', 'unknown-user']);
    site.wait(0, 20);
    expect(started('TASK')).toBe('shift');
  });
});

describe('resource rules', () => {
  test('case 50: a key for the whole name comes before one for its first qualifier', () => {
    const site = new Site(
      'INSERT U\n$KEY(**************) TYPE(FAC)\n UID(*) PREVENT\n$KEY(TEST) TYPE(FAC)\n - UID(*) ALLOW',
    );
    expect(site.decide('U', 'TEST.RESOURCE', 'READ', FAC)).toMatchObject({
      saf: 8,
      profile: '**************',
    });
    expect(site.decide('U', 'TEST.RESOURCE.LEN19', 'READ', FAC)).toMatchObject({ saf: 0, profile: 'TEST.-' });
  });

  test('the most specific key, services, roles and NEXTKEY', () => {
    const site = new Site(`INSERT U\nINSERT V\nSET X(ROL)\nINSERT CLERKS INCLUDE(-) EXCLUDE(V) ROLE
$KEY(C***) TYPE(FAC)\n UID(*) ALLOW
$KEY(CE**) TYPE(FAC)\n UID(*) SERVICE(READ,ADD) ALLOW\n UID(*) NEXTKEY(MORE)
$KEY(MORE) TYPE(FAC)\n ROLE(CLERKS) SERVICE(DELETE) LOG\n UID(*)`);
    const levels = (user: string, name: string) =>
      (['EXECUTE', 'READ', 'UPDATE', 'CONTROL', 'ALTER'] as const)
        .map((level) => site.saf(user, name, level, FAC))
        .join('');
    expect([levels('U', 'CSSN'), levels('U', 'CEMT'), levels('V', 'CE'), levels('U', 'CEMTX')]).toEqual([
      '00000',
      '00800',
      '00880',
      '88888',
    ]);
  });

  test('case 52: SAFMAPS, and secured volumes', () => {
    expect(typeOfClass(new Acf2Database(), 'TCICSTRN')).toBe('SAF');
    const site = new Site('INSERT U\n$KEY(@WORK01)\n VOLUME R(A)\n$KEY(VOLUME)\n @WORK01 W(A)');
    site.option('INSERT SAFMAPS MAPS(SAF/-)');
    expect(['TCICSTRN', 'FACILITY'].map((name) => typeOfClass(site.db, name))).toEqual(['SAF', 'SAF']);
    site.option('CHANGE SAFMAPS MAPS(CKC/*CICSTRN)');
    expect(['TCICSTRN', 'GCICSTRN', 'TIMS'].map((name) => typeOfClass(site.db, name))).toEqual([
      'CKC',
      'CKC',
      'SAF',
    ]);
    site.option('INSERT SECVOLS VOLMASK(WORK**)');
    expect(site.decide('U', 'A.B', 'READ', { volume: 'WORK01' })).toMatchObject({
      saf: 0,
      name: '@WORK01.VOLUME',
    });
    site.option('CHANGE OPTS VOLRULE');
    expect(site.decide('U', 'A.B', 'READ', { volume: 'WORK01' })).toMatchObject({
      saf: 8,
      name: 'VOLUME.@WORK01',
    });
    site.option('INSERT SAFSAFE CLASSES(TIM-)');
    expect([site.saf('U', 'X', 'READ', { class: 'TIMS' }), site.saf('U', 'X', 'READ', FAC)]).toEqual([4, 8]);
    site.option('CHANGE OPTS NOSAF');
    expect(site.saf('U', 'X', 'READ', FAC)).toBe(4);
  });
});

test('who has access, and what a logonid can reach', () => {
  const { db } = new Site(`${inst()}\n PDF.- UID(OTHER) PGM(COPY) W(A)`);
  const rows = (found: ReturnType<typeof whoReaches>) =>
    found.map(({ user, resource, access, when }) => [user, resource, access, when].join(' ').trim());
  expect(rows(whoReaches(db, { class: 'DATASET', resource: 'INST.PDF.A' }, 'READ'))).toEqual([
    'OTHER INST.PDF.A CONTROL PGM(COPY)',
    'WTSCS1S INST.PDF.A ALTER',
  ]);
  expect(rows(reachThrough(db, db.get('user', 'WTSCX')!, db.ruleSet('', 'INST'), 'READ'))).toEqual([
    'WTSCX INST.PDF.MPANELS READ',
  ]);
});
