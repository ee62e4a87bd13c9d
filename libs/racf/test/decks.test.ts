import { exportDeck, highestCode, readDeck } from '../src';
import fc from 'fast-check';
import { Site } from './site';

const numbered = (text: string) =>
  text
    .split('\n')
    .map((line, index) => line.padEnd(72) + String((index + 1) * 100).padStart(8, '0'))
    .join('\n');

const texts = (deck: string, symbols: Record<string, string> = {}) =>
  readDeck(deck, new Map(Object.entries(symbols))).map((item) =>
    'text' in item ? item.text.trim().replace(/ +/g, ' ') : `! ${item.message}`,
  );

const INSTALL_JOB = `//PAYSEC   JOB (ACCT),'PAYROLL',
//             CLASS=A
//         EXPORT SYMLIST=*
//         SET  PRODUCT=RACF       * which stream runs
//         SET ADMINS=PAYADMIN,SERVER=PAYSRV
//         SET   TASKS=&ADMINS.    * the same group here
//         SET  HELPER=PAYHLP
//         SET     HLQ=PAY
//RUN      EXEC PGM=IKJEFT01,REGION=0M
//SYSTSPRT DD SYSOUT=*
//SYSTSIN  DD DDNAME=&PRODUCT
//RACF     DD DATA,DLM=$$,SYMBOLS=JCLONLY
/* classes, in a comment that is never closed
  SETROPTS CLASSACT(FACILITY) RACLIST(FACILITY)
  ADDGROUP &ADMINS. OMVS(AUTOGID) -
    DATA('Payroll /* all */ staff')
  ADDGROUP &TASKS. OMVS(AUTOGID)
  ADDUSER (&SERVER. &HELPER.) NOPASS DFLTGRP(&TASKS.) -
    OMVS(HOME(/tmp) AUTOUID)
  RDEFINE FACILITY BPX.SERVER UACC(NONE) /* nobody else */
  PERMIT BPX.SERVER CLASS(FACILITY) ACCESS(UPDATE) ID(&SERVER.)
  SETROPTS RACLIST(FACILITY) REFRESH
  ADDGROUP &HLQ.
  ADDSD '&HLQ..*.**' UACC(READ)
PROFILE
$$
//ACF2     DD DATA,DLM=$$
ACF
$$`;

describe('the acceptance cases, on decks of our own', () => {
  it('25: a product installation job goes on after a failure', () => {
    const site = new Site();
    const outcomes = site.run(INSTALL_JOB);
    expect(outcomes.filter(({ code }) => code > 0).map(({ line, verb, code }) => [line, verb, code])).toEqual(
      [
        [17, 'ADDGROUP', 8],
        [25, 'PROFILE', 4],
      ],
    );
    expect(site.db.groups.get('PAYADMIN')?.data).toBe('PAYROLL /* ALL */ STAFF');
    expect(['PAYSRV', 'PAYHLP'].map((id) => site.db.users.get(id)?.protected)).toEqual([true, true]);
    expect(['PAYSRV', 'PAYHLP'].map((id) => site.saf(id, 'FACILITY', 'BPX.SERVER', 'UPDATE'))).toEqual([
      0, 8,
    ]);
    expect(site.decide('PAYSRV', 'DATASET', 'PAY.X').profile).toBe('PAY.*.**');
  });

  it('26: a 0 where a hyphen was meant fails two commands, and permits nobody', () => {
    const site = new Site('AU SRV\nRDEF FACILITY BPX.DAEMON');
    expect(site.run('  PERMIT BPX.DAEMON CLASS(FACILITY) ACCESS(UPDATE) 0\n    ID(SRV)')).toMatchObject([
      { line: 1, code: 8, messages: ['IKJ56712I INVALID KEYWORD, 0'] },
      { line: 2, code: 12, messages: ['IKJ56500I COMMAND ID NOT FOUND'] },
    ]);
    expect(site.db.profilesOf('FACILITY').named.get('BPX.DAEMON')?.[0].access).toEqual([]);
  });

  it('27: sequence numbers may follow continuations, among plain lines', () => {
    const site = new Site();
    const job = numbered(`//NEW JOB\n//USERS EXEC PGM=IKJEFT01\n//SYSTSIN DD *
  ADDUSER  TESS -
           DFLTGRP(SYS1) -
           NAME('Tester') OWNER(ADM) -
           OMVS(AUTOUID PROGRAM('/bin/sh') HOME('/u/tess')) -
           PASSWORD(TEMP) UACC(NONE) -
           TSO(ACCTNUM(ACCT#) JOBCLASS(A) -
           MSGCLASS(X) SIZE(0))
//MORE EXEC PGM=IKJEFT01\n//SYSTSIN DD *`);
    site.must(`${job}\n ADDSD 'TESS.*' OWNER(TESS)`);
    expect(site.db.users.get('TESS')).toMatchObject({
      defaultGroup: 'SYS1',
      segments: { OMVS: { HOME: '/u/tess' }, TSO: { MSGCLASS: 'X' } },
    });
    expect(site.db.profilesOf('DATASET').current.has('TESS.*')).toBe(true);
  });
});

describe('faults that other tools have had', () => {
  it('keeps what a symbol pushes past column 72', () => {
    const line = `  PERMIT &P. CLASS(FACILITY) ID(U) ${' '.repeat(22)}ACCESS(UPDATE)`;
    const name = 'A.RATHER.LONG.PROFILE.NAME.INDEED';
    const site = new Site(`AU U\nRDEF FACILITY ${name}`);
    site.must(numbered(`// SET P=${name}\n//S EXEC PGM=IKJEFT01\n//SYSTSIN DD *,SYMBOLS=JCLONLY\n${line}`));
    expect(site.saf('U', 'FACILITY', name, 'UPDATE')).toBe(0);
  });

  it('does not let a last good command hide earlier failures', () => {
    const outcomes = new Site().run('PE NOSUCH CL(FACILITY) ID(ADM)\nLU NOBODY\nAU U');
    expect([outcomes.map(({ code }) => code), highestCode(outcomes)]).toEqual([[8, 4, 0], 8]);
  });
});

describe('reading', () => {
  it.each([
    ["A 'ONE +\n   TWO'", ["A 'ONE TWO'"]],
    ['A B+\n  , C', ['A BC']],
    ['A B-\n  C', ['A B C']],
    ['A /* note */ B /* open -\n C', ['A B C']],
    ['/* ------\nA', ['A']],
    ['A -\n\nB', ['A', 'B']],
    ["A 'X;Y'; B", ["A 'X;Y'", '! What follows the semicolon is not run.']],
    ['RDEF RACFVARS &V ADDMEM(&X.Y)', ['RDEF RACFVARS &V ADDMEM(1Y)']],
    ["//S EXEC PGM=IKJEFT01,PARM='LU A'\n//SYSTSIN DD DUMMY", ['LU A']],
    ['// SET X=2\n//SYSTSIN DD *\n A &X\n//  DD *\n B\n/*\n//', ['A 1', 'B']],
  ])('%j', (deck, expected) => {
    expect(texts(deck, { X: '1' })).toEqual(expected);
  });

  it.each([
    ['//S EXEC PGM=IKJEFT01\n//SYSTSIN DD DSN=MY.DECK,DISP=SHR', /cannot be read/],
    ['//S EXEC PGM=IKJEFT01\n//SYSTSIN DD *\n/* a comment */\n AU LOST', /ends the commands/],
    ['//S EXEC PGM=IDCAMS\n//SYSIN DD *\n DELETE X', /IDCAMS is not run/],
    ['//S EXEC PGM=IKJEFT01\n//SYSTSIN DD DDNAME=TSS', /no DD TSS/],
    ['// IF RC = 0 THEN', /IF is not supported/],
  ])('says what it passes over in %j', (deck, message) => {
    expect(texts(deck).join()).toMatch(message);
  });

  it('refuses a command past the limit, and exports many members within it', () => {
    const members = (from: number, count: number) =>
      Array.from({ length: count }, (_, at) => `T${from + at}`).join(' ');
    const site = new Site(
      `RDEF GIMS G ADDMEM(${members(0, 3000)})\nRALT GIMS G ADDMEM(${members(3000, 3000)})`,
    );
    expect(site.answer(`RDEF GIMS H ADDMEM(${members(0, 6000)})`)).toMatch(/^8 PWS005I/);
    const copy = new Site();
    copy.run(exportDeck(site.db));
    expect(copy.db.profilesOf('GIMS').named.get('G')?.[0].members).toHaveLength(6000);
  });

  it('does not run a command that the end of the file cut short', () => {
    const site = new Site();
    expect([site.answer('AU U -').slice(0, 9), site.db.users.has('U')]).toEqual(['8 PWS004I', false]);
  });
});

describe('secrets', () => {
  it('are masked, and policy is not', () => {
    const outcomes = new Site().run(
      "au u pass(abc1) phr('a long 1 phrase') name(x)\nsetr password(history(4))",
    );
    expect(outcomes.map(({ command }) => command)).toEqual([
      'ADDUSER U PASSWORD(********) PHRASE(********) NAME(X)',
      'SETROPTS PASSWORD(HISTORY(4))',
    ]);
  });

  it('are masked where a misplaced parenthesis puts them', () => {
    const site = new Site('AU U');
    const outcomes = site.run(
      'ALU U OMVS(UID(1) PASSWORD(ZQ7XK9))\nALU U CICS(PASS(ZQ7XK9))\nALU U KERB(PASWORD(ZQ7XK9))',
    );
    expect(JSON.stringify([outcomes, site.db.users.get('U')])).not.toContain('ZQ7XK9');
  });

  it('are not taken into a string that has lost its closing apostrophe', () => {
    const site = new Site('AU U');
    const outcomes = site.run("ALU U NAME('A B) PA('ZQ7XK9')");
    expect(outcomes.map(({ code }) => code)).toEqual([8]);
    expect(JSON.stringify([outcomes, site.db.users.get('U')])).not.toContain('ZQ7XK9');
  });

  it('never come back, however the command is abbreviated, continued or mistyped', () => {
    const secret = 'ZQ7XK9';
    const verb = fc.constantFrom(
      'ADDUSER V',
      'ALU U',
      'ALTUSR U',
      'ALU',
      'PW',
      'RACDCERT',
      'RVARY',
      'ALU U KERB(',
      'ALU U PROXY(',
    );
    const keyword = fc.constantFrom('PASSWORD', 'pass', 'PA', 'PHRASE', 'phr', 'PASWORD');
    const join = fc.constantFrom(' ', ' -\n', ' +\n', '\n', ' 0\n', ',', ' /* x */ ');
    const value = fc.constantFrom(
      '(@)',
      "('@')",
      '(OLD @)',
      "('a long @ phrase')",
      '(a long @ phrase)',
      '(@',
      "('@)",
      ' @',
      '=@',
      ' (@)',
      '(-\n@)',
      '(\n@)',
      '\n@',
      '(@))',
      "('a long\n@ phrase')",
    );
    const rest = fc.constantFrom('', ' NOEXPIRED', ' BOGUS', ')', "'");
    fc.assert(
      fc.property(verb, join, keyword, value, rest, (...parts) => {
        const deck = parts.join('').replace('@', secret);
        expect(JSON.stringify(new Site('AU U').run(deck))).not.toContain(secret);
      }),
      { seed: 6, numRuns: 1500 },
    );
  });
});
