import { reportData, reportText } from '#saf';
import { convert, ConversionError, siteRulesOf } from '../src';
import { materialOf, reportOn } from '../src/convert';
import { writeDeck } from '../src/deck/deck';
import { both, NOW } from './both';

const SYS2 = `$KEY(SYS2)
$MODE(ABORT)
 PARM***.PARMS UID(ITSO) READ(A) EXEC(A)
 PARMLIB.- UID(ITSOKM1234) READ(A) WRITE(L) ALLOC(L) EXEC(A)
 IMS.RESLIB UID(*) READ(A) EXEC(A)
 - UID(*)`;
const USERS = 'INSERT ITSOAB\nINSERT ITSOCD\nINSERT KM1234 UID(ITSOKM1234)\nINSERT OTHER\n';

const refusal = (text: string) => {
  try {
    return convert([{ name: 'site.acf', text }]);
  } catch (error) {
    return (error as ConversionError).problems;
  }
};

describe("the migration guide's cases", () => {
  test('case 45: an entry for everyone, and the last dash', () => {
    const { profile, names } = both('$KEY(SYS2)\n IMS.RESLIB UID(*) READ(A) EXEC(A)\n - UID(*)');
    expect(names()).toEqual(['SYS2.**', 'SYS2.IMS.RESLIB']);
    expect(profile('SYS2.IMS.RESLIB')).toMatchObject({
      generic: true,
      owner: 'SYS2',
      access: [{ id: '*', level: 'READ' }],
    });
    expect(profile('SYS2.**')).toMatchObject({ uacc: 'NONE', owner: 'SYS2', access: [] });
  });

  test('case 46: ITSOAB still reads SYS2.PARMLIB.PARMS', () => {
    const { ask, differences, profile } = both(USERS + SYS2);
    const read = (user: string, resource: string) =>
      ask({ user, class: 'DATASET', resource, access: 'READ' }).racf.saf;
    expect([
      read('ITSOAB', 'SYS2.PARMLIB.PARMS'),
      read('ITSOAB', 'SYS2.PARMLIB.X'),
      read('ITSOAB', 'SYS2.PARMLIBS.PARMS'),
    ]).toEqual([0, 8, 8]);
    expect(profile('SYS2.PARMLIB.**')).toMatchObject({
      audit: { success: 'UPDATE' },
      access: [{ id: 'KM1234', level: 'ALTER' }],
    });
    expect(differences).toEqual([]);
  });

  test('case 46: the comparison finds what the printed conversion changes', () => {
    const material = materialOf([{ name: 'site.acf', text: USERS + SYS2 }], { now: NOW });
    const { commands, extras } = writeDeck(material);
    const printed = [
      ...commands.filter((text) => !/^(ADDSD|PERMIT) 'SYS2/.test(text)),
      "ADDSD ('SYS2.PARM*.PARMS' 'SYS2.PARMLIB.**' 'SYS2.IMS.RESLIB' 'SYS2.**') GENERIC",
      "PERMIT 'SYS2.PARM*.PARMS' ID(ITSO)\nPERMIT 'SYS2.PARMLIB.**' ID(KM1234) ACCESS(ALTER)\nPERMIT 'SYS2.IMS.RESLIB' GENERIC ID(*)",
    ];
    const { differences } = reportOn(material, { commands: printed, extras });
    expect(
      differences.map(({ direction, resource, users }) => `${direction} ${resource} ${[...users].join()}`),
    ).toEqual([
      'widened SYS2.PARMXXXX.PARMS ITSOAB,ITSOCD,KM1234',
      'narrowed SYS2.PARMLIB.PARMS ITSOAB,ITSOCD',
    ]);
  });

  test('case 47: $PREFIX, and closing stars', () => {
    expect(both('$KEY(NKEY#01) $PREFIX(USER01)\n - UID(*) R(A)').names()).toEqual(['USER01.**']);
    expect(both('$KEY(A)\n B** R(A)').names()).toEqual(['A.**', 'A.B', 'A.B%', 'A.B%%']);
    expect(both('$KEY(SYS1)\n ****LIB- R(A)').names()).toEqual(['SYS1.%%%%LIB*', 'SYS1.**']);
  });

  test('case 48: modes are kept only when asked', () => {
    const text = '$KEY(TEST)\n$PREFIX(TESTA)\n$MODE(LOG)\n$USERDATA(THIS IS FOR TESTING ON SYSTEM A)\n';
    expect(both(text, { keepModes: true }).commands).toContain(
      "ADDSD 'TESTA.**' GENERIC UACC(ALTER) OWNER(TESTA) AUDIT(ALL) DATA('THIS IS FOR TESTING ON SYSTEM A')",
    );
    expect(both(text).profile('TESTA.**')).toMatchObject({ uacc: 'NONE' });
    expect(both('INSERT U\n$KEY(A) $MODE(WARN)', { keepModes: true }).profile('A.**')).toMatchObject({
      uacc: 'NONE',
      warning: true,
    });
  });

  test('case 49: a shift', () => {
    const { commands } = both(
      'INSERT U SHIFT(HH2)\nSET SHIFT(SFT)\nINSERT HH2 DAYS(MO,TU,WE,TH,FR) TIME(0830-1730)',
    );
    expect(commands.find((text) => text.startsWith('ADDUSER U'))).toContain(
      'WHEN(DAYS(WEEKDAYS) TIME(0830:1730))',
    );
  });

  test('case 51: a chain of 26, and a loop, are refused with their places', () => {
    const chain = (links: number) =>
      Array.from(
        { length: links + 1 },
        (_, at) => `$KEY(K${at}) $PREFIX(K0)\n - ${at < links ? `NEXTKEY(K${at + 1})` : 'R(A)'}`,
      ).join('\n');
    expect(both(chain(25)).profile('K0.**')?.access).toEqual([{ id: '*', level: 'READ' }]);
    expect(refusal(chain(26))).toMatchObject([
      { file: 'site.acf', line: 52, message: expect.stringMatching(/^KEYEXCES/) },
    ]);
    expect(refusal('$KEY(A)\n - NEXTKEY(B)\n$KEY(B)\n - NEXTKEY(A)')).toMatchObject([
      { line: 4, message: 'NEXTKEY leads in a circle: A, B, A.' },
    ]);
  });
});

describe('access lists', () => {
  const staff =
    'INSERT A1 UID(AX1)\nINSERT A2 UID(AY2)\nINSERT A3 UID(AY3)\nINSERT B1 UID(BX1)\nINSERT B2 UID(BX2)\n';

  test('an earlier PREVENT beats a later ALLOW through an entry for the user', () => {
    const { profile, differences } = both(`${staff}$KEY(K)\n - UID(A)\n - UID(*X) R(A)`);
    expect(profile('K.**')?.access).toEqual([
      { id: 'A1', level: 'NONE' },
      { id: 'X', level: 'READ' },
    ]);
    expect(differences).toEqual([]);
  });

  test.each([
    [' D UID(AX) W(A)', 'hierarchy', ['widened DATASET K.D EXECUTE,READ A1 hierarchy']],
    [
      ' D UID(AX) SOURCE(T1) R(A)',
      'condition',
      ['widened DATASET K.D EXECUTE,READ A1 another source condition'],
    ],
    [' D.-.E UID(AX)\n D.- UID(AX) R(A)', 'inner-dash', ['widened DATASET K.D.E EXECUTE,READ A1 inner-dash']],
  ])('%j widens, and says so; strictly, it does not', (entries, code, expected) => {
    const { differences, report } = both(`${staff}$KEY(K)\n${entries}`);
    expect(differences).toEqual(expected);
    expect(report.findings).toContainEqual(expect.objectContaining({ code, file: 'site.acf', line: 7 }));
    const strict = both(`${staff}$KEY(K)\n${entries}`, { strict: true }).report.differences;
    expect(new Set(strict.map(({ direction }) => direction))).toEqual(new Set(['narrowed']));
  });

  test('what RACF gives to a user whatever the lists say is listed', () => {
    expect(both('INSERT U RULEVLD\n$KEY(U)\n - UID(U) R(A)').differences).toEqual([
      'widened DATASET U.X UPDATE,CONTROL,ALTER U own-data-sets',
    ]);
  });

  test('with logonids, a set that no NEXTKEY leads to gives nothing', () => {
    const { differences, report } = both('INSERT U\n$KEY(N) $PREFIX(K)\n - R(A)');
    expect([differences, report.findings.map(({ code }) => code)]).toEqual([[], ['unreached']]);
  });

  test('programs, volumes and dates carry over', () => {
    const { commands, differences } = both(`${staff}$KEY(TECH3)
 ABC.FILE UID(B) LIB(PGM.LIB) PROGRAM(TECHPGM) R(A) W(A) A(A)\n ON.DISK VOL(WORK01) UID(B) R(A)\n SOON UID(AY) UNTIL(06/30/26) R(A)`);
    expect(commands).toEqual(
      expect.arrayContaining([
        "RALTER PROGRAM TECHPGM ADDMEM('TECH3.PGM.LIB'//NOPADCHK)",
        "PERMIT 'TECH3.ABC.FILE' GENERIC ID(B) ACCESS(ALTER) WHEN(PROGRAM(TECHPGM))",
        "PERMIT 'TECH3.ON.DISK' VOLUME(WORK01) ID(B) ACCESS(READ)",
        'CONNECT (A2 A3) GROUP(U260630) OWNER(U260630) REVOKE(07/01/26)',
      ]),
    );
    expect(differences).toEqual([]);
  });

  test('resource types, services and masked keys', () => {
    const { names, profile, differences, report } =
      both(`${staff}$KEY(CE**) TYPE(CKC)\n UID(A) ALLOW\n$KEY(CEMT) TYPE(CKC)\n UID(B) LOG
$KEY(PAY) TYPE(ITR)\n UID(*) ALLOW\n$KEY(F) TYPE(ABC)\n G- UID(AX) SERVICE(ADD) ALLOW\n H UID(AX) SERVICE(ALL) ALLOW\n$KEY(X) TYPE(CMR)`);
    expect(names('TCICSTRN')).toEqual(expect.arrayContaining(['**', 'CE', 'CE%', 'CE%%', 'CEMT']));
    expect(names('TIMS')).toEqual(['**', 'PAY']);
    expect(profile('**', 'TIMS')).toMatchObject({ uacc: 'NONE', access: [] });
    expect(profile('F.H', '$ABC')?.access).toEqual([{ id: 'A1', level: 'ALTER' }]);
    expect(differences).toEqual([
      'widened $ABC F.G EXECUTE,READ,UPDATE A1 hierarchy',
      'narrowed $ABC F.G ALTER A1 services',
    ]);
    expect(report.findings.map(({ code }) => code)).toEqual(['type', 'hierarchy', 'type', 'allow']);
  });

  test('without logonids each mask has an empty group, and nothing is compared', () => {
    const { profile, report } = both(SYS2);
    expect(profile('SYS2.PARMLIB.PARMS')?.access).toContainEqual({ id: 'ITSO', level: 'READ' });
    expect(reportText(report)).toMatch(/Not compared:\n.*no logonids[^]*Nothing was compared\.$/);
  });
});

describe('users and groups', () => {
  const text = `INSERT C046870 BRANCH(B05) DEPT(012) FUNCTION(F!) NAME(J DOE) CICS SECURITY ACCOUNT
INSERT B05 BRANCH(B05) FUNCTION(F!) ACCOUNT SUSPEND CICS\nINSERT TASK STC NON-CNCL\nINSERT JOB RESTRICT MAINT TAPE-BLP\n$KEY(K)\n - UID(B05) R(A)`;
  const uid = ['BRANCH/3', 'DEPT/3', 'FUNCTION/2', 'LID/8'];
  const groupsOf = (it: ReturnType<typeof both>, id: string) =>
    it.after.users.get(id)!.connections.map(({ group, special }) => group + (special ? '!' : ''));

  test('names cope with blanks, digits, illegal characters and clashes', () => {
    const it = both(text, { site: { uid }, newPassword: () => 'FRESH123' });
    expect(groupsOf(it, 'C046870')).toEqual(['B05#1', '#012', 'F#', 'ALLDATA']);
    expect(groupsOf(it, 'B05')).toEqual(['B05#1', 'ACF2!', 'F#']);
    expect(it.after.users.get('C046870')).toMatchObject({
      special: true,
      operations: true,
      name: 'J DOE',
      password: { expired: true },
    });
    expect(it.after.users.get('B05')).toMatchObject({ revoked: true, clauth: ['USER'] });
    expect(it.after.users.get('TASK')).toMatchObject({ protected: true, operations: true });
    expect(['APPL', 'FACILITY', 'SURROGAT', 'STARTED'].flatMap((name) => it.names(name))).toEqual([
      'CICS',
      'ICHBLP',
      'JOB.SUBMIT',
      'TASK.*',
    ]);
    expect(it.report.findings.map(({ message }) => message).join()).toMatch(/MAINT has no equivalent/);
  });

  test("the site's rules name groups", () => {
    const site = siteRulesOf(
      { uid, top: 'USERADM', groups: ['DEPT#{DEPT}', 'BR{BRANCH}'], rename: { BRB05: 'BRANCH05' } },
      'site.yaml',
    );
    const it = both(text, { site });
    expect(groupsOf(it, 'C046870').slice(0, 2)).toEqual(['DEPT#012', 'BRANCH05']);
    expect(it.profile('K.**')?.access).toContainEqual({ id: 'BRANCH05', level: 'READ' });
    expect(() => siteRulesOf({ group: [] }, 'site.yaml')).toThrow(/group is not one of/);
    expect(() => siteRulesOf({ top: "A'B" }, 'site.yaml')).toThrow(/top takes/);
  });

  test("users' text stays text", () => {
    const name = "X') SPECIAL /* ;-";
    const { after } = both(
      `INSERT U NAME('${name.replace("'", "''")}')\n$KEY(A/B) TYPE(FAC) $USERDATA('${"''); ".repeat(90)}')\n C/- ALLOW`,
    );
    expect(after.users.get('U')).toMatchObject({ name });
    expect(after.users.get('U')?.special).toBeFalsy();
  });
});

test('a long list of users is cut short unless all are asked for', () => {
  const { report } = both(
    `${Array.from({ length: 120 }, (_, at) => `INSERT U${1000 + at}\n`).join('')}$KEY(K)\n D W(A)`,
  );
  expect(reportText(report)).toMatch(
    /for U1000 .* U1007 and 112 more .*site\.acf:122[^]*1 widened, 0 narrowed\.$/,
  );
  expect(reportData(report)).toMatchObject({
    widened: 1,
    differences: [{ count: 120, users: { length: 100 } }],
  });
  expect(reportData(report, true)).toMatchObject({ differences: [{ users: { length: 120 } }] });
});

test.each([
  ['a mistake in a rule', '$KEY(A)\n B R(A)\n C R(X)', 3, /READ takes/],
  [
    'closing stars that multiply',
    `INSERT U\n$KEY(A)\n ${Array(5).fill('B******').join('.')} R(A)`,
    2,
    /overlap/,
  ],
  [
    'masks that all overlap',
    `INSERT U\n$KEY(A)\n${Array.from({ length: 24 }, (_, at) => ` ${`${'*'.repeat(at)}B`.padEnd(24, '*').replace(/.{6}/g, '$&Z.')}- R(A)`).join('\n')}`,
    2,
    /overlap/,
  ],
])('%s: refused with the place', (_what, text, line, message) => {
  expect(refusal(text)).toMatchObject([{ file: 'site.acf', line, message: expect.stringMatching(message) }]);
});
