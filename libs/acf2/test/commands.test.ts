import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { exportDeck, importSignOnTable, uidOf } from '../src';
import { Site } from './site';

const LAYOUT =
  'SET CONTROL(GSO)\nINSERT FDR UID(BRANCH/3 DEPT/3 FUNCTION/2 LID/8) FLAGS(CICSPRD)\nF ACF2,REFRESH(FDR)\nSET LID\n';
const uid = (site: Site, id: string) => uidOf(site.db, site.db.get('user', id)!);

describe('logonids', () => {
  test('the UID string joins fields at their widths', () => {
    const site = new Site(
      `${LAYOUT}INSERT C046870 BRANCH(B05) DEPT(D12) FUNCTION(F1) CICSPRD\nINSERT USING(C046870) X BRANCH() DEPT(D)`,
    );
    expect([uid(site, 'C046870'), uid(site, 'X')]).toEqual(['B05D12F1C046870', '   D  F1X']);
    expect(site.answer('CHANGE X DEPT(LONG)')).toMatch(/^8 .*DEPT has 3 characters/);
  });

  test('a listing reads back, with the blanks of its UID strings', () => {
    const site = new Site(
      `${LAYOUT}INSERT A DEPT(D1) NAME('O''HARA (A)') TSO NON-CNCL MAXDAYS(30)\nINSERT B BRANCH(B) PREFIX() SUSPEND`,
    );
    const copy = new Site(site.must('LIST LIKE(-)'));
    for (const [id, { fields }] of site.db.all('user')) {
      expect(uid(copy, id)).toBe(uid(site, id));
      expect(copy.db.get('user', id)!.fields).toEqual({
        ...fields,
        UID: uid(site, id),
        'CRE-TOD': '2026-03-04',
      });
    }
  });

  test('a listing with tabs, blanks before parentheses and site fields', () => {
    const site = new Site(
      'U1\tB05D12F1U1 J. DOE\n\tBRANCH (B05) UNIT (7)\nPRIVILEGES\tCICS CICSPRD\nTSO\tTSOSIZE(4,096)\n\tWTP\nU2\tB06U2\nRESTRICTIONS\tPREFIX(U2)',
    );
    expect(site.db.get('user', 'U1')!.fields).toEqual({
      ...{ UID: 'B05D12F1U1', NAME: 'J. DOE', BRANCH: 'B05', UNIT: '7' },
      ...{ CICS: true, CICSPRD: true, TSOSIZE: '4,096', WTP: true },
    });
    expect(uid(site, 'U2')).toBe('B06U2');
  });

  test('IF selects on bit fields', () => {
    const site = new Site('INSERT A CICS IDMS\nINSERT B CICS\nINSERT C NON-CNCL');
    const ids = (command: string) => site.run(command)[0].targets;
    expect(ids('LIST IF(CICS,IDMS)')).toEqual(['A']);
    expect(ids('LIST IF(NOIDMS,NONON-CNCL)')).toEqual(['B']);
    expect(ids('CHANGE IF(IDMS OR NON-CNCL) TSO')).toEqual(['A', 'C']);
    expect(ids('DELETE LIKE(-) IF(TSO)')).toEqual(['A', 'C']);
    expect(site.answer('LIST IF(CISC)')).toMatch(/^8 .*"CISC"/);
  });

  test.each([
    'INSERT U PASSWORD(SECRET1)',
    'INSERT U PASWORD(SECRET1)',
    'INSERT U PASSWORD SECRET1',
    'INSERT U PASSWORD(SECRET1',
    'INSERT U PASSWORD(A) SECRET1',
    'INSERT PASSWORD(SECRET1)',
    "INSERT U PWPHRASE('the SECRET1 (phrase')",
    'INSERT U NAME(X PASSWORD(SECRET1))',
    'INSERT U\nPASSWORD(SECRET1)',
    'INSERT U PASSWORD(\nSECRET1)',
    'SET CONTROL(GSO)\nCHANGE PSWD PASSWORD(SECRET1)',
    'SET PROFILE(USER) DIV(KERB)\nINSERT U PASSWORD(SECRET1)',
    'LIST U PASSWORD(SECRET1)',
    'ALTUSER U PASSWORD(SECRET1)',
    '$KEY(A)\n - R(A)\nCHANGE U UID(X) PASSWORD(SECRET1)',
  ])('no secret shows after %j', (deck) => {
    const site = new Site();
    const outcomes = site.run(deck);
    expect(JSON.stringify(outcomes) + exportDeck(site.db)).not.toContain('SECRET1');
  });
});

test('a CICS sign-on table becomes logonids', () => {
  const table = [
    '* DFHSNT TYPE=ENTRY,OPNAME=COMMENT',
    "FIRST    DFHSNT TYPE=ENTRY,OPNAME='J R CLERKSON',  a remark".padEnd(71) + 'X',
    "               PASSWRD='ABC DEFG',OPIDENT=JRC,SCTYKEY=(1,2)",
    "         DFHSNT TYPE=ENTRY,OPNAME='TELLER',PASSWRD=PW1",
  ].join('\n');
  const { commands, problems } = importSignOnTable(table);
  const site = new Site(`INSERT CICSMODL CICS MAXDAYS(30)\n${commands.join('\n')}`);
  expect(site.db.get('user', 'JRCLERKS')!.fields).toMatchObject({
    NAME: 'J R CLERKSON',
    CICS: true,
    MAXDAYS: '30',
    CICSID: 'JRC',
  });
  expect([site.signOn('JRCLERKS', 'NEWPASS'), site.signOn('TELLER', 'PW1')]).toEqual(['8/0C/00', '8/0C/00']);
  expect(problems).toEqual([{ line: 2, error: false, message: 'SCTYKEY of JRCLERKS is left out.' }]);
  expect(importSignOnTable(`${table}\n DFHSNT TYPE=ENTRY,OPNAME='TEL LER'`).problems[1]).toMatchObject({
    line: 5,
    error: true,
  });
});

describe('authority', () => {
  const site = () =>
    new Site(`INSERT SEC SECURITY\nINSERT ACC ACCOUNT\nINSERT AUD AUDIT\nINSERT LEAD LEADER\nINSERT PAY1\nINSERT HR1
INSERT PAYADM SECURITY ACCOUNT SCPLIST(PAY)\nSET SCOPE(SCP)\nINSERT PAY LID(PAY-) UID(-) DSN(PAY-) INF(RFACPAY-)
$KEY(SHARED)\n%CHANGE PAY1\n%RCHANGE HR1\n - R(A)`);

  test.each([
    ['ACC', 'INSERT NEW', 0],
    ['SEC', 'INSERT NEW', 8],
    ['ACC', 'INSERT NEW SECURITY', 8],
    ['ACC', 'INSERT USING(SEC) NEW', 8],
    ['ACC', 'INSERT NEW PREFIX(SYS1)', 8],
    ['ACC', 'CHANGE SEC PASSWORD(X)', 8],
    ['SEC', 'CHANGE HR1 NON-CNCL', 0],
    ['LEAD', 'CHANGE HR1 PASSWORD(X) NOSUSPEND', 0],
    ['LEAD', 'CHANGE HR1 TSO', 8],
    ['PAYADM', 'INSERT PAY2', 0],
    ['PAYADM', 'DELETE HR1', 8],
    ['PAYADM', 'CHANGE PAYADM SCPLIST()', 8],
    ['PAYADM', 'SET SCOPE(SCP)\nCHANGE PAY DSN(-)', 8],
    ['PAYADM', 'RECKEY PAYROLL ADD(- R(A))', 0],
    ['PAYADM', 'RECKEY HR ADD(- R(A))', 8],
    ['PAYADM', 'SET R(FAC)\nRECKEY PAYX ADD(ALLOW)', 0],
    ['PAYADM', 'SET R(CKC)\nRECKEY PAYX ADD(ALLOW)', 8],
    ['PAYADM', 'SET C(GSO)\nLIST OPTS', 0],
    ['PAYADM', 'SET C(GSO)\nCHANGE OPTS MODE(QUIET)', 8],
    ['HR1', 'LIST *', 0],
    ['HR1', 'LIST PAY1', 8],
    ['HR1', 'CHANGE HR1 PASSWORD(X)', 8],
    ['HR1', 'RECKEY HR1 ADD(- R(A))', 0],
    ['HR1', 'RECKEY SHARED ADD(X R(A))', 0],
    ['HR1', '$KEY(SHARED)\n%CHANGE HR1', 8],
    ['PAY1', '$KEY(SHARED)\n%CHANGE HR1', 0],
    ['AUD', 'DECOMP SHARED', 0],
    ['ACC', 'DECOMP SHARED', 8],
    ['AUD', 'SET RULE\nDELETE SHARED', 8],
    ['ACC', 'SET C(GSO)\nLIST OPTS', 8],
    ['SEC', 'F ACF2,REFRESH(ALL)', 8],
  ])('%s: %j gives %i', (id, deck, code) => {
    const { db } = site();
    const it = Object.assign(new Site(), { db });
    const { result, changes } = db.trial(() => it.run(deck, id).at(-1)!);
    expect(result).toMatchObject({ code, violation: code === 8 });
    if (code === 8) expect(changes).toEqual([]);
  });

  test('INFOLIST and CENTRAL', () => {
    const it = site();
    it.option('CHANGE OPTS INFOLIST(ACCOUNT) REP\nINSERT RULEOPTS CENTRAL');
    expect(['ACC', 'AUD'].map((id) => it.answer('SET SCOPE(SCP)\nLIST PAY', id)[0])).toEqual(['0', '8']);
    expect(it.answer('RECKEY HR1 ADD(- R(A))', 'HR1')).toMatch(/^8/);
  });
});

describe('decks', () => {
  test('an option waits for REFRESH, which takes the most specific sysid', () => {
    const site = new Site(
      'INSERT U\nSET CONTROL(GSO)\nINSERT SYSID(TST*) OPTS MODE(QUIET)\nSET SYSID(TST2)\nINSERT OPTS MODE(LOG)',
    );
    const mode = (deck: string) => (site.must(deck), site.decide('U', 'A.B').mode ?? 'ABORT');
    expect(
      [
        'F ACF2,REFRESH(OPTS)',
        'F ACF2,SETSYS(TST1)',
        'F ACF2,REFRESH(PSWD)',
        'F ACF2,REFRESH(OPTS)',
        'F ACF2,SETSYS(TST2)\nF ACF2,REFRESH(ALL)',
      ].map(mode),
    ).toEqual(['ABORT', 'ABORT', 'ABORT', 'QUIET', 'LOG']);
    expect(
      site
        .run('SET C(GSO) MSYS(TST-)\nCHANGE OPTS VOLRULE\nLIST OPTS')[2]
        .messages.join()
        .match(/VOLRULE/g),
    ).toHaveLength(2);
    expect(site.must('SHOW ACF2')).toMatch(/TST2\n OPTS +MODE\(LOG\) SAF\n/);
  });

  test('JCL, comments, continuations, sequence numbers, COMPILE and RECKEY', () => {
    const numbered = ' B UID(U) -'.padEnd(72) + '00000020';
    const site =
      new Site(`//JOB JOB\n// SET HLQ=PAY\n//RUN EXEC PGM=IKJEFT01\n//SYSTSIN DD *\nacf\n* a comment\ninsert u +\n  tso /* why */
set rule\ncompile *\n$key(&HLQ.)\n${numbered}\n\tR(A)\nDELETE\tUID(U) W(A)\n -\nend\nstore\nreckey PAY add(c uid(u) a(l))\nreckey PAY del(- uid(*))\nend\n/*`);
    expect(site.must('DECOMP PAY').split('\n').slice(1)).toEqual([
      '$KEY(PAY)',
      ' B UID(U) READ(A) EXEC(A)',
      ' C UID(U) ALLOC(L)',
      ' DELETE UID(U) WRITE(A)',
    ]);
  });

  test.each([
    ['$KEY(A)\n B R(A)\n C R(X)', /READ takes A, L or P, not "X" \(line 3\)/],
    ['$KEY(A*)\n - R(A)', /without a mask.*line 1/],
    ['$KEY(A)\n TOOLONGNAME R(A)', /"TOOLONGNAME" is not a qualifier.*line 2/],
    ['$KEY(A)\n - UID(*) ALLOW', /needs TYPE.*line 2/],
    ['$KEY(A) TYPE(FAC)\n UID(X ALLOW', /parenthesis is missing \(line 2\)/],
    ['$KEY(A) TYPE(FAC)\n UID(X) UID(Y) ALLOW', /only once/],
    ['$KEY(A)\n - UNTIL(02/30/26)', /not a date.*line 2/],
    ['$KEY(A)\n - R(A) -', /ends in the middle/],
    ['COMPILE\n$KEY(A)\n - R(A)', /no STORE follows/],
    ['SET ENTRY(SRC)\nRECKEY A ADD(- R(A))', /skipped/],
    ['PERMIT X ID(Y)', /PERMIT is a RACF command/],
  ])('%j stores nothing, and says why', (deck, message) => {
    const site = new Site();
    expect(site.answer(deck)).toMatch(message);
    expect(site.db.all('rule').size).toBe(0);
  });

  test('an entry may be named like a subcommand, and a subcommand may follow rule text', () => {
    const site = new Site(
      '$KEY(A)\nTEST\nLIST PGM(X)\n- R(A)\nINSERT U UID(X)\n$KEY(B)\nSET R(FAC)\nRECKEY C ADD(ALLOW)',
    );
    expect(site.db.ruleSet('', 'A')!.entries.map(({ mask }) => mask)).toEqual(['LIST', 'TEST', '-']);
    expect([uid(site, 'U'), site.db.ruleSet('FAC', 'C')!.key]).toEqual(['X', 'C']);
  });

  test('a listing whose columns are lost', () => {
    const site = new Site('A1 B06A1 SOMEONE\nTSO JCL\nRESTRICTIONS PREFIX (A1) SHIFT (HH2)');
    expect(site.db.get('user', 'A1')!.fields).toEqual({
      UID: 'B06A1',
      NAME: 'SOMEONE',
      JCL: true,
      PREFIX: 'A1',
      SHIFT: 'HH2',
    });
  });

  test('an export builds the same database', () => {
    const site =
      new Site(`${LAYOUT}INSERT A DEPT(D1) NAME(A B) PREFIX()\nINSERT B UID(' X B')\nSET PROFILE(USER) DIV(OMVS)\nINSERT A HOME(/u/a)
SET SHIFT\nINSERT S DAYS(MO)\nSET X(ROL)\nINSERT R INCLUDE(A) ROLE
$KEY(K) $PREFIX(P) $MODE(LOG) $USERDATA(IT'S (HERE)) $NOSORT\n%CHANGE A,B\n 'Q.-' VOL(V) UID( X) LIB(L) FOR(3) R(L) DATA(D) NEXTKEY(N)
$KEY(K*) TYPE(FAC)\n LOG ROLE(R) SERVICE(ALL) LOG\n USER(A)`);
    const copy = new Site(exportDeck(site.db));
    for (const kind of ['user', 'rule', 'segment', 'shift', 'role'] as const)
      expect(copy.db.all(kind)).toEqual(site.db.all(kind));
    expect(exportDeck(copy.db)).toBe(exportDeck(site.db));
  });
});

describe('system entry', () => {
  test("an administrator's password has expired, and PSWD rules the new one", () => {
    const site = new Site('INSERT U PASSWORD(temp) MAXDAYS(30) MINDAYS(1)');
    site.option('INSERT PSWD MINPSWD(5) PSWDNMIC PSWDHST');
    expect(['nope', 'TEMP'].map((password) => site.signOn('U', password))).toEqual(['8/08/00', '8/0C/00']);
    const change = (from: string, newPassword: string) => site.signOn('U', from, { newPassword });
    expect([
      change('temp', 'a1'),
      change('temp', 'abcde'),
      change('temp', 'first1'),
      change('first1', 'second2'),
    ]).toEqual(['8/10/00', '8/10/00', '0/00/00', '8/10/00']);
    site.wait(30);
    expect([site.signOn('U', 'first1'), change('first1', 'second2')]).toEqual(['8/0C/00', '0/00/00']);
    site.wait(1);
    expect(change('second2', 'first1')).toBe('8/10/00');
  });

  test('PASSLMT suspends, but not an administrator', () => {
    const site = new Site(
      'INSERT U PASSWORD(P) NOPSWD-EXP\nINSERT A PASSWORD(P) NOPSWD-EXP SECURITY ACCOUNT',
    );
    site.option('INSERT PSWD PASSLMT(2)');
    const tries = (user: string, passwords: string) =>
      Array.from(passwords, (each) => site.signOn(user, each)).at(-1);
    expect([tries('U', 'XPXP'), tries('U', 'XXP'), tries('A', 'XXXP')]).toEqual([
      '0/00/00',
      '8/1C/00',
      '0/00/00',
    ]);
    site.must('CHANGE U NOSUSPEND');
    expect(tries('U', 'XP')).toBe('0/00/00');
  });

  test.each([
    ['CANCEL', '8/1C/00'],
    ['ACTIVE(03/05/26)', '8/1C/00'],
    ['EXPIRE(03/04/26)', '8/1C/00'],
    ['RESTRICT', '8/34/00'],
    ['AUTHSUP1', '8/34/00'],
    ['SHIFT(NIGHT)', '8/30/04'],
    ['SOURCE(T1)', '8/30/00'],
    ['MON-LOG', '0/00/00'],
  ])('%s gives %s', (field, codes) => {
    const site = new Site(
      `INSERT U PASSWORD(P) NOPSWD-EXP ${field}\nSET SHIFT\nINSERT NIGHT TIME(2200-0600)`,
    );
    expect(site.signOn('U', 'P', { application: 'PACWORKS' })).toBe(codes);
  });
});

const STIG = join(__dirname, '../../../../shared/public/stig/U_IBM_zOS_ACF2_STIG_V9R4_Manual-xccdf.xml');

(existsSync(STIG) ? test : test.skip)(
  'each $KEY example of the STIG loads, or gets its line and cause',
  () => {
    const text = readFileSync(STIG, 'utf8')
      .replace(/<[^>]*>/g, '\n\n')
      .replaceAll('&lt;', '<')
      .replaceAll('&gt;', '>');
    const examples = text.match(/^.*\$KEY.*(\n(?!.*\$KEY).*\S.*)*/gm)!;
    const refused = examples.flatMap((example) => {
      const site = new Site();
      const failures = site.run(example).filter(({ code }) => code >= 8);
      if (failures.length === 0) expect(site.db.all('rule').size).toBe(1);
      for (const { messages, located = [], line } of failures) {
        expect(messages[0]).toMatch(/^PWF\d{3}[EW] \S+ /);
        for (const at of [line, ...located.map((each) => each.line)])
          expect(example.split('\n')[at - 1].trim()).not.toBe('');
      }
      return failures.length > 0 ? example : [];
    });
    // Five have typing errors, one is a sentence, and thirteen have a bullet before $KEY.
    expect([examples.length, refused.length]).toEqual([68, 19]);
  },
);
