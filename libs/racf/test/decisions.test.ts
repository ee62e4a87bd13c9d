import { explain } from '../src';
import { formatCodes } from '#saf';
import { Site } from './site';

describe('the acceptance cases', () => {
  it('1, 2: only the most specific profile counts', () => {
    const site = new Site(`AU (LONNIE SUZIE)
      RDEF FACILITY IMSP.LIST.DB.* UACC(NONE)
      PE IMSP.LIST.DB.* CLASS(FACILITY) ID(LONNIE) ACCESS(READ)`);
    const both = (user: string) =>
      ['ACCTDB', 'ALL'].map((name) => site.saf(user, 'FACILITY', `IMSP.LIST.DB.${name}`));
    expect(both('LONNIE')).toEqual([0, 0]);
    site.must(`RDEF FACILITY IMSP.LIST.DB.ACCTDB UACC(NONE)
      PE IMSP.LIST.DB.ACCTDB CLASS(FACILITY) ID(SUZIE) ACCESS(READ)`);
    expect([both('LONNIE'), both('SUZIE')]).toEqual([
      [8, 0],
      [0, 8],
    ]);
  });

  it.each([
    ['EGN', 'AB.CD*', 'AB.CD AB.CDEF', 'AB.CD.EF'],
    ['EGN', 'AB.CD.*', 'AB.CD.EF', 'AB.CD AB.CD.EF.GH'],
    ['EGN', 'AB.CD.**', 'AB.CD AB.CD.EF.GH', 'AB.CDEF'],
    ['EGN', 'AB.CD*.**', 'AB.CD AB.CDEF.GH', 'AB.C'],
    ['EGN', 'AB.CD.*.**', 'AB.CD.EF AB.CD.EF.GH', 'AB.CD'],
    ['EGN', 'AB.**.CD', 'AB.CD AB.X.Y.CD', 'AB.CD.EF'],
    ['EGN', 'AB.CD.%', 'AB.CD.E', 'AB.CD.EF'],
    ['NOEGN', 'AB.CD*', 'AB.CD AB.CDEF.GH', 'AB.C'],
    ['general', 'AB.CD.*', 'AB.CD.EF AB.CD.EF.GH', 'AB.CD'],
    ['general', 'AB.CD*', 'AB.CD AB.CDEF.GH', 'AB.C'],
    ['general', '*.AB', 'X.AB', 'AB X.Y.AB'],
    ['general', '**.AB', 'AB X.Y.AB', 'XAB'],
    ['general', 'F%A*', 'FLA FLA32', 'FA32'],
  ])('3: %s %s matches %s and not %s', (kind, profile, matches, others) => {
    const general = kind === 'general';
    const site = new Site(general ? `RDEF FACILITY ${profile}` : `SETR ${kind}\nAG AB\nAD '${profile}'`);
    const selected = (name: string) => site.decide('U', general ? 'FACILITY' : 'DATASET', name).profile;
    for (const name of matches.split(' ')) expect(selected(name)).toBe(profile);
    for (const name of others.split(' ')) expect(selected(name)).toBeUndefined();
  });

  it('4: CEDA, CE*, C*, ** is the order of search', () => {
    const site = new Site(`SETR CLASSACT(TCICSTRN) GENERIC(TCICSTRN)
      RDEF TCICSTRN (** C* CE* CEDA)
      SETR RACLIST(TCICSTRN)`);
    for (const name of ['CEDA', 'CE*', 'C*', '**']) {
      expect(site.decide('U', 'TCICSTRN', 'CEDA').profile).toBe(name);
      site.must(`RDEL TCICSTRN ${name}`);
      expect(site.decide('U', 'TCICSTRN', 'CEDA').profile).toBe(name);
      site.must('SETR RACLIST(TCICSTRN) REFRESH');
    }
  });

  it('5: wrong generic names are refused', () => {
    const site = new Site('AG (ABC A)');
    for (const name of ['ABC.DE**', 'A.**.B.**', 'A%C.EFG', 'ABC.D*E'])
      expect(site.answer(`ADDSD '${name}'`)).toMatch(/^8 IKJ56702I INVALID DATASET NAME/);
    expect(site.answer('RDEFINE FACILITY AB%*')).toMatch(/^8 ICH10313I/);
    expect(site.answer('SETR NOEGN') && site.answer("ADDSD 'ABC.**'")).toMatch(/^8 .*needs SETROPTS EGN/);
  });

  it('6: a variable stands for its members, and ends at its eighth character', () => {
    const site = new Site(`RDEF RACFVARS &ABCDEFG ADDMEM(A B)
      SETR CLASSACT(RACFVARS) RACLIST(RACFVARS)
      RDEF FACILITY X.&ABCDEFGY.Z UACC(READ)`);
    expect(['X.AY.Z', 'X.BY.Z', 'X.CY.Z'].map((name) => site.saf('U', 'FACILITY', name))).toEqual([0, 0, 4]);
  });

  it("7: a user's own entry overrules a higher UACC", () => {
    const site = new Site("AU (U V)\nAG PAY\nAD 'PAY.**' UACC(UPDATE)\nPE 'PAY.**' ID(U) ACC(READ)");
    expect(site.decide('U', 'DATASET', 'PAY.X', 'UPDATE')).toMatchObject({
      saf: 8,
      step: 'user',
      allowed: 'READ',
    });
    expect(site.decide('V', 'DATASET', 'PAY.X', 'UPDATE')).toMatchObject({ saf: 0, step: 'uacc' });
  });

  it('8: another group counts only under GRPLIST', () => {
    const site = new Site(
      'AG (A B)\nAU U DFLTGRP(B)\nCO U GROUP(A)\nRDEF FACILITY X\nPE X CL(FACILITY) ID(A)',
    );
    expect(site.decide('U', 'FACILITY', 'X')).toMatchObject({ saf: 0, step: 'group', via: 'A' });
    site.must('SETR NOGRPLIST');
    expect(site.saf('U', 'FACILITY', 'X')).toBe(8);
    expect(site.saf('U', 'FACILITY', 'X', 'READ', { group: 'A' })).toBe(0);
    expect(formatCodes(site.decide('U', 'FACILITY', 'X', 'READ', { group: 'SYS1' }))).toBe('8/10/14');
  });

  it('9: OPERATIONS is capped by the access list, and only some classes honour it', () => {
    const site = new Site("AG PAY\nAU OP OPERATIONS\nAD 'PAY.**' UACC(NONE)\nRDEF FACILITY X");
    expect(site.decide('OP', 'DATASET', 'PAY.X', 'ALTER')).toMatchObject({ saf: 0, step: 'operations' });
    site.must("PE 'PAY.**' ID(*) ACC(NONE)");
    expect(site.saf('OP', 'DATASET', 'PAY.X', 'ALTER')).toBe(0);
    site.must("PE 'PAY.**' ID(SYS1) ACC(READ)");
    expect([site.saf('OP', 'DATASET', 'PAY.X', 'ALTER'), site.saf('OP', 'FACILITY', 'X')]).toEqual([8, 8]);
  });

  it('10: the global table grants, never denies, and gives RESTRICTED users nothing', () => {
    const site = new Site(`AU U\nAU R RESTRICTED
      RDEF GLOBAL DATASET ADDMEM('SYS1.**'/READ 'SYS1.CLOSED.**'/NONE 'TEMP.&RACUID.**'/ALTER)
      AD 'SYS1.SECRET' UACC(NONE)
      SETR GLOBAL(DATASET) LOGOPTIONS(ALWAYS(DATASET))`);
    expect(site.decide('U', 'DATASET', 'SYS1.SECRET')).toMatchObject({
      saf: 0,
      step: 'global',
      log: undefined,
    });
    expect(site.saf('U', 'DATASET', 'SYS1.SECRET', 'UPDATE')).toBe(8);
    expect(site.saf('R', 'DATASET', 'SYS1.SECRET')).toBe(8);
    expect(site.saf('U', 'DATASET', 'SYS1.SECRET', 'READ', { fast: true })).toBe(8);
    expect(['SYS1.CLOSED.X', 'TEMP.U.X', 'TEMP.R.X'].map((name) => site.saf('U', 'DATASET', name))).toEqual([
      4, 0, 4,
    ]);
  });

  it('11: PROTECTALL', () => {
    const site = new Site('AU U');
    expect(formatCodes(site.decide('U', 'DATASET', 'NO.PROFILE'))).toBe('4/04/00');
    site.must('SETR PROTECTALL(FAILURES)');
    expect(site.decide('U', 'DATASET', 'NO.PROFILE')).toMatchObject({ saf: 8, step: 'protectall', log: 4 });
    expect(site.decide('ADM', 'DATASET', 'NO.PROFILE')).toMatchObject({ saf: 0, warning: true, log: 5 });
    site.must('SETR PROTECTALL(WARNING)');
    expect(site.decide('U', 'DATASET', 'NO.PROFILE')).toMatchObject({ saf: 0, warning: true, log: 5 });
  });

  it('12: an inactive, unlisted or unknown class gives no decision', () => {
    const site = new Site('RDEF APPL X UACC(NONE)\nRDEF OPERCMDS X\nSETR CLASSACT(OPERCMDS)');
    const answers = ['APPL', 'OPERCMDS', 'NOSUCH'].map((name) => site.decide('U', name, 'X'));
    expect(answers.map((each) => `${formatCodes(each)} ${each.step}`)).toEqual([
      '4/04/00 class-inactive',
      '4/04/00 class-not-listed',
      '4/00/00 class-unknown',
    ]);
  });

  it('13: a grouping profile protects its members, and not its name', () => {
    const site = new Site(`AG IMSGRP1\nAU IN DFLTGRP(IMSGRP1)\nAU OUT\nSETR CLASSACT(TIMS)
      RDEF GIMS PAYTRANS ADDMEM(RAISE AWARD BONUS) UACC(NONE)
      PE PAYTRANS CLASS(GIMS) ID(IMSGRP1) ACCESS(READ)`);
    expect([
      site.saf('OUT', 'TIMS', 'AWARD'),
      site.saf('OUT', 'TIMS', 'AWARD', 'READ', { fast: true }),
    ]).toEqual([4, 8]);
    site.must('SETR RACLIST(TIMS)');
    expect(site.decide('IN', 'TIMS', 'AWARD')).toMatchObject({ saf: 0, profile: 'PAYTRANS' });
    expect([site.saf('OUT', 'TIMS', 'AWARD'), site.saf('IN', 'TIMS', 'PAYTRANS')]).toEqual([8, 4]);
  });

  it("14: a member of two profiles takes the lowest UACC and each id's highest entry", () => {
    const site = new Site(`AU (U V)\nSETR CLASSACT(TIMS) GENERIC(TIMS)
      RDEF GIMS A ADDMEM(T1 P*) UACC(NONE)\nRDEF GIMS B ADDMEM(T1) UACC(UPDATE)\nRDEF TIMS PA* UACC(READ)
      PE A CL(GIMS) ID(V) ACC(CONTROL)\nPE B CL(GIMS) ID(V) ACC(NONE)\nSETR RACLIST(TIMS)`);
    expect([site.saf('U', 'TIMS', 'T1'), site.saf('V', 'TIMS', 'T1', 'CONTROL')]).toEqual([8, 0]);
    expect(['PAY', 'PUT'].map((name) => site.decide('U', 'TIMS', name).profile)).toEqual(['PA*', 'A']);
  });

  it('15: a RACLISTed class changes at its REFRESH', () => {
    const site = new Site('AU U\nRDEF FACILITY X\nSETR RACLIST(FACILITY)');
    expect(site.answer('PE X CL(FACILITY) ID(U)')).toMatch(/^0 ICH06011I/);
    expect(site.answer('RDEF FACILITY Y')).toMatch(/^0 ICH10006I/);
    expect([site.saf('U', 'FACILITY', 'X'), site.saf('U', 'FACILITY', 'Y')]).toEqual([8, 4]);
    site.must('SETR RACLIST(FACILITY) REFRESH');
    expect([site.saf('U', 'FACILITY', 'X'), site.saf('U', 'FACILITY', 'Y')]).toEqual([0, 8]);
    expect(site.db.options.raclist).toEqual({ FACILITY: 2 });
  });

  it('16: a conditional entry holds only through its program, under program control', () => {
    const site = new Site(`AG (TECH3 TECHGRP)\nAU U DFLTGRP(TECHGRP)\nAD 'TECH3.ABC.FILE' UACC(NONE)
      PERMIT 'TECH3.ABC.FILE' ID(TECHGRP) ACCESS(ALTER) WHEN(PROGRAM(TECHPGM))`);
    const running = (PROGRAM: string) =>
      site.saf('U', 'DATASET', 'TECH3.ABC.FILE', 'ALTER', { when: { PROGRAM } });
    expect(running('TECHPGM')).toBe(8);
    site.must('SETR WHEN(PROGRAM)');
    expect([running('TECHPGM'), running('OTHER')]).toEqual([0, 8]);
  });
});

describe('the other steps', () => {
  it('gives ID(*) only to defined users who are not RESTRICTED, and lets it cap the UACC', () => {
    const site = new Site(
      'AU U\nAU R RESTRICTED\nRDEF FACILITY X UACC(UPDATE)\nPE X CL(FACILITY) ID(*) ACC(READ)',
    );
    expect(['U', 'R', 'NOBODY'].map((user) => site.decide(user, 'FACILITY', 'X', 'UPDATE'))).toMatchObject([
      { saf: 8, step: 'everyone' },
      { saf: 8, step: 'restricted' },
      { saf: 0, step: 'uacc' },
    ]);
  });

  it('gives users their own data sets, and owners and SPECIAL nothing', () => {
    const site = new Site("AU (U OWN)\nAD 'U.**' OWNER(OWN)\nPE 'U.**' ID(U) ACC(NONE)");
    expect(['U', 'OWN', 'ADM'].map((user) => site.saf(user, 'DATASET', 'U.X', 'ALTER'))).toEqual([0, 8, 8]);
  });

  it('follows ownership for group-OPERATIONS, and stops at an owner who is a user', () => {
    const site = new Site(`AG TOP\nAG SUB SUPGROUP(TOP) OWNER(TOP)\nAG CUT SUPGROUP(TOP) OWNER(ADM)\nAG DATA
      AU OP\nCO OP GROUP(TOP) OPERATIONS\nAU CLERK OWNER(SUB)
      AD 'DATA.A.**' OWNER(SUB)\nAD 'DATA.B.**' OWNER(CLERK)\nAD 'DATA.C.**' OWNER(CUT)`);
    const all = () => ['A', 'B', 'C'].map((name) => site.saf('OP', 'DATASET', `DATA.${name}`, 'ALTER'));
    expect(all()).toEqual([0, 0, 8]);
    site.must('CO OP GROUP(TOP) REVOKE');
    expect(all()).toEqual([8, 8, 8]);
  });

  it('tells discrete data sets apart by volume, and prefers them to generics', () => {
    const site = new Site(
      "AD 'SYS1.A' VOLUME(V1) UACC(READ)\nAD 'SYS1.A' VOLUME(V2) UACC(UPDATE)\nAD 'SYS1.A' GENERIC\nAD 'SYS1.A.**' UACC(ALTER)",
    );
    const allowed = ['V1', 'V2', 'V3'].map(
      (volume) => site.decide('U', 'DATASET', 'SYS1.A', 'READ', { volume }).allowed,
    );
    expect(allowed).toEqual(['READ', 'UPDATE', 'NONE']);
  });

  it('keeps the meaning of a NOEGN name once EGN is on', () => {
    const site = new Site("SETR NOEGN\nAD 'SYS1.*'\nSETR EGN");
    expect(site.decide('U', 'DATASET', 'SYS1.A.B').profile).toBe('SYS1.*.**');
  });

  it('uses generics only under GENERIC, and leaves a name defined without them discrete', () => {
    const site = new Site('SETR CLASSACT(APPL)');
    expect(site.answer('RDEF APPL A*')).toMatch(/^4 ICH10321I/);
    site.must('SETR GENCMD(APPL)\nRDEF APPL B*');
    expect(site.saf('U', 'APPL', 'BX')).toBe(4);
    site.must('SETR GENERIC(APPL)');
    expect(['AX', 'BX'].map((name) => site.saf('U', 'APPL', name))).toEqual([4, 8]);
  });

  it('runs started tasks as STARTED says', () => {
    const site = new Site(`AG STC\nAU (WEB JES) DFLTGRP(STC)\nAU STRAY\nSETR GENERIC(STARTED)
      RDEF STARTED ** STDATA(USER(=MEMBER) GROUP(STC))\nRDEF STARTED JES2.* STDATA(USER(JES) TRUSTED(YES))
      SETR CLASSACT(STARTED) RACLIST(STARTED)\nRDEF FACILITY X\nPE X CL(FACILITY) ID(WEB STRAY)`);
    expect(
      ['WEB', 'JES2', 'STRAY'].map((started) => site.decide('', 'FACILITY', 'X', 'READ', { started })),
    ).toMatchObject([
      { saf: 0, user: 'WEB', step: 'user' },
      { saf: 0, user: 'JES', step: 'trusted' },
      { saf: 8, user: '*' },
    ]);
  });

  it('knows a class of CDT once CDT is RACLISTed, and switches classes of one POSIT together', () => {
    const site = new Site('RDEF CDT $ONE CDTINFO(POSIT(20) MAXLENGTH(3) FIRST(ALPHA) DEFAULTRC(8))');
    expect(site.answer('RDEF CDT TWO CDTINFO(POSIT(20))')).toMatch(/^4 IRR52199I/);
    expect(site.answer('RDEF $ONE ABC')).toMatch(/^8 IKJ56702I INVALID CLASS/);
    site.must('SETR CLASSACT(CDT) RACLIST(CDT)\nSETR CLASSACT(TWO)\nRDEF $ONE ABC UACC(READ)');
    expect(['ABCD', '1BC'].map((name) => site.answer(`RDEF $ONE ${name}`)[0])).toEqual(['8', '8']);
    expect(['ABC', 'ZZ'].map((name) => site.saf('U', '$ONE', name))).toEqual([0, 8]);
  });

  it('denies a revoked user, from the revoke date to the resume date', () => {
    const site = new Site('AU U\nRDEF FACILITY X UACC(READ)\nALU U REVOKE(03/06/26) RESUME(03/08/26)');
    const days = [0, 2, 2].map((wait) => (site.wait(wait), formatCodes(site.decide('U', 'FACILITY', 'X'))));
    expect(days).toEqual(['0/00/00', '8/10/1C', '0/00/00']);
    site.must('ALU U REVOKE');
    expect(site.saf('U', 'FACILITY', 'X')).toBe(8);
  });

  it('logs as the audit options ask', () => {
    const site = new Site("AU U\nAU OP OPERATIONS\nAD 'SYS1.**' UACC(UPDATE)");
    const logs = (user = 'U') =>
      (['READ', 'UPDATE', 'ALTER'] as const).map(
        (level) => site.decide(user, 'DATASET', 'SYS1.X', level).log,
      );
    const none = undefined;
    expect(logs()).toEqual([none, none, 1]);
    site.must("ALD 'SYS1.**' AUDIT(SUCCESS(UPDATE))");
    expect(logs()).toEqual([none, 0, none]);
    site.must("ALD 'SYS1.**' AUDIT(NONE) GLOBALAUDIT(FAILURES)\nSETR OPERAUDIT");
    expect([logs(), logs('OP')]).toEqual([
      [none, none, 1],
      [none, none, 0],
    ]);
    site.must('SETR LOGOPTIONS(NEVER(DATASET))');
    expect(logs()).toEqual([none, none, none]);
    site.must('ALU U UAUDIT');
    expect(logs()).toEqual([0, 0, 1]);
    site.must("ALD 'SYS1.**' WARNING");
    expect(site.decide('U', 'DATASET', 'SYS1.X', 'ALTER')).toMatchObject({ saf: 0, step: 'warning', log: 3 });
  });

  it('words a denial as ICH408I, with FROM only for a generic profile', () => {
    const site = new Site("AU U NAME('A Clerk')\nRDEF FACILITY (PAY.* PAY.X) UACC(READ)");
    const message = (resource: string) =>
      explain(
        site.db,
        { user: 'U', class: 'FACILITY', resource, access: 'UPDATE' },
        site.decide('U', 'FACILITY', resource, 'UPDATE'),
      ).message;
    expect(message('PAY.Y')).toEqual([
      'ICH408I USER(U       ) GROUP(SYS1    ) NAME(A CLERK             )',
      'ICH408I   PAY.Y CL(FACILITY)',
      'ICH408I   INSUFFICIENT ACCESS AUTHORITY',
      'ICH408I   FROM PAY.* (G)',
      'ICH408I   ACCESS INTENT(UPDATE )  ACCESS ALLOWED(READ   )',
    ]);
    expect(message('PAY.X')).toHaveLength(4);
  });
});
