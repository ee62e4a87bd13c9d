import { Site } from './site';

describe('the acceptance cases', () => {
  it('21: aliases, abbreviations and lower case mean the same', () => {
    const [short, long] = [
      'pe x cl(facility) id(a,b) acc(u)',
      'PERMIT X CLASS(FACILITY) ID(A B) ACCESS(UPDATE)',
    ].map((command) =>
      new Site(`AU (A B)\nRDEF FACILITY X\n${command}`).db.profilesOf('FACILITY').named.get('X'),
    );
    expect(short).toEqual(long);
    expect(long?.[0].access).toEqual([
      { id: 'A', level: 'UPDATE' },
      { id: 'B', level: 'UPDATE' },
    ]);
  });

  it('22: a fully qualified generic profile is found only with GENERIC', () => {
    const site = new Site("AG (PARTS PRODSYS)\nADDSD 'PARTS.DBDS' UACC(NONE) GENERIC");
    expect(site.answer("PERMIT 'PARTS.DBDS' ID(PRODSYS)")).toMatch(/^8 ICH06004I/);
    expect(site.answer("PERMIT 'PARTS.DBDS' ID(PRODSYS) GENERIC")).toBe('0 ');
  });

  it('23: a first qualifier must exist, and users and groups share their names', () => {
    const site = new Site('AU U');
    expect(site.answer("ADDSD 'NOSUCH.**'")).toMatch(/^8 ICH09006I/);
    expect(site.answer('ADDGROUP U')).toMatch(/^8 IKJ56702I/);
  });

  it('24: ALTER lets a user administer a discrete profile only, and never give it away', () => {
    const site = new Site('AU (U V)\nRDEF FACILITY (X X*)\nPE (X X*) CL(FACILITY) ID(U) ACC(ALTER)');
    expect(site.answer('PE X CL(FACILITY) ID(V)', 'U')).toBe('0 ');
    expect(site.answer('PE X* CL(FACILITY) ID(V)', 'U')).toMatch(/^8 ICH06006I/);
    expect(site.answer('RALT FACILITY X OWNER(U)', 'U')).toMatch(/^8 /);
  });
});

describe('who may issue what', () => {
  const SETUP = `AG DEPT\nAG TEAM SUPGROUP(DEPT) OWNER(DEPT)\nAG ELSE
    AU (PLAIN BOSS OWNER JOINER LINKER MAKER DESK CLASSY)\nAU SPEC SPECIAL\nAU AUD AUDITOR
    AU CLERK OWNER(TEAM) DFLTGRP(TEAM) PASSWORD(TEMP)\nAU OWNED OWNER(OWNER)\nAU CHIEF SPECIAL PASSWORD(TEMP)
    CO BOSS GROUP(DEPT) SPECIAL\nCO JOINER GROUP(TEAM) AUTH(JOIN)\nCO LINKER GROUP(TEAM) AUTH(CONNECT)
    CO MAKER GROUP(TEAM) AUTH(CREATE)\nALG ELSE OWNER(OWNER)\nALU JOINER CLAUTH(USER)\nALU CLASSY CLAUTH(FACILITY TIMS)
    RDEF FACILITY (IN.SCOPE) OWNER(TEAM)\nRDEF FACILITY OWNED.* OWNER(OWNER)\nRDEF TIMS TAKEN
    RDEF FACILITY IRR.PASSWORD.RESET\nPE IRR.PASSWORD.RESET CL(FACILITY) ID(DESK)`;
  const EVERYONE = 'PLAIN BOSS OWNER JOINER LINKER MAKER DESK CLASSY SPEC AUD'.split(' ');

  it.each([
    ['AU NEW DFLTGRP(TEAM)', 'JOINER SPEC'],
    ['ALU CLERK REVOKE', 'BOSS SPEC'],
    ["ALU OWNED NAME('X') DATA('Y')", 'OWNER SPEC'],
    ['ALU CLERK PASSWORD(NEW1) RESUME', 'BOSS DESK SPEC'],
    ['ALU CLERK PASSWORD(NEW1) NOEXPIRED', 'SPEC'],
    ['ALU CHIEF PASSWORD(NEW1)', 'SPEC'],
    ['ALU CLERK SPECIAL', 'SPEC'],
    ['ALU PLAIN OPERATIONS', 'SPEC'],
    ['ALU CLERK UAUDIT', 'AUD'],
    ['ALU SPEC AUDITOR', 'SPEC'],
    ['ALU CLERK OMVS(UID(0))', 'SPEC'],
    ['ALU CLERK CLAUTH(FACILITY)', 'SPEC'],
    ["ALU PLAIN NAME('ME')", 'PLAIN SPEC'],
    ['PW USER(CLERK) NOINTERVAL', 'BOSS SPEC'],
    ['DU OWNED', 'OWNER SPEC'],
    ['LU CLERK', 'BOSS SPEC AUD'],
    ['LU PLAIN', 'PLAIN SPEC AUD'],
    ['AG NEW SUPGROUP(TEAM)', 'BOSS JOINER SPEC'],
    ['AG NEW SUPGROUP(ELSE)', 'OWNER SPEC'],
    ["ALG TEAM DATA('X')", 'BOSS SPEC'],
    ['DG ELSE', 'OWNER SPEC'],
    ['LG TEAM', 'BOSS JOINER LINKER SPEC AUD'],
    ['CO PLAIN GROUP(TEAM)', 'BOSS JOINER LINKER SPEC'],
    ['CO PLAIN GROUP(TEAM) AUTH(JOIN)', 'BOSS JOINER SPEC'],
    ['CO PLAIN GROUP(ELSE) SPECIAL', 'SPEC'],
    ['RE MAKER GROUP(TEAM)', 'BOSS JOINER LINKER SPEC'],
    ["AD 'TEAM.**'", 'BOSS JOINER LINKER MAKER SPEC'],
    ["AD 'PLAIN.**'", 'PLAIN SPEC'],
    ['RDEF FACILITY NEW', 'CLASSY SPEC'],
    ['RDEF GIMS NEW ADDMEM(FREE)', 'CLASSY SPEC'],
    ['RDEF GIMS NEW ADDMEM(TAKEN)', 'SPEC'],
    ['PE IN.SCOPE CL(FACILITY) ID(PLAIN)', 'BOSS SPEC'],
    ['RDEL FACILITY OWNED.*', 'OWNER SPEC'],
    ['RALT FACILITY OWNED.* GLOBALAUDIT(ALL)', 'AUD'],
    ['RL FACILITY OWNED.* ALL', 'OWNER SPEC AUD'],
    ['SETR NOEGN', 'SPEC'],
    ['SETR NOSAUDIT', 'AUD'],
    ['SETR LIST', 'BOSS SPEC AUD'],
    ['SETR GENERIC(DATASET) REFRESH', 'BOSS SPEC AUD'],
  ])('%s: only %s', (command, expected) => {
    const site = new Site(SETUP);
    const allowed = EVERYONE.filter((id) => {
      const { result, changes } = site.db.trial(() => site.run(command, id)[0]);
      if (result.code >= 8) expect([result.violation, changes]).toEqual([true, []]);
      return result.code === 0;
    });
    expect(allowed.join(' ')).toBe(expected);
  });

  it('adds a user without the attribute that the issuer may not give', () => {
    const site = new Site(SETUP);
    expect(site.run('AU NEW DFLTGRP(TEAM) SPECIAL', 'JOINER')).toMatchObject([
      {
        code: 4,
        log: { event: 10, qualifier: 2 },
        messages: [expect.stringMatching(/^ICH01001I/), expect.stringMatching(/^ICH01024I/)],
      },
    ]);
    expect(site.db.users.get('NEW')?.special).toBeUndefined();
  });

  it('logs commands as SAUDIT, AUDIT and CMDVIOL ask', () => {
    const site = new Site(SETUP);
    const logs = () =>
      ['SPEC', 'OWNER', 'PLAIN'].map((id) => site.run('RALT FACILITY OWNED.* WARNING', id)[0].log?.qualifier);
    expect(logs()).toEqual([0, undefined, 1]);
    site.must('SETR NOSAUDIT NOCMDVIOL');
    expect(logs()).toEqual([undefined, undefined, undefined]);
    site.must('SETR AUDIT(FACILITY)');
    expect(logs()).toEqual([0, 0, undefined]);
  });
});

describe('commands', () => {
  it.each([
    ['RE U GROUP(G)', /DEFAULT GROUP/],
    ['DG G', /U IS CONNECTED/],
    ['DG TOP', /SUBGROUP G/],
    ['DG HLQ', /DATA SET PROFILES/],
    ['DU U', /DATA SET PROFILES/],
    ['ALG TOP SUPGROUP(G)', /above itself/],
    ['AG 1ST', /IKJ56702I/],
    ['AU NINECHARS', /IKJ56702I/],
    ['AU V NAME(TWO WORDS)', /apostrophes/],
    ['AU V OWNER(NOBODY)', /IKJ56702I INVALID OWNER/],
    ['AU V O(U)', /IKJ56704I/],
    ['AU', /IKJ56701I/],
    ['SETR NOMLS', /NOMLS IS NOT SUPPORTED/],
    ["PE 'U.**' ID(NOBODY)", /ICH06007I/],
    ["PE 'U.**' ID(U) ADDMEM(X)", /IKJ56712I/],
    ["PE 'U.**' ID(U) ACCESS=(READ)", /IKJ56712I/],
    ["PE 'U.**' ID(U", /PARENTHESIS/],
    ['PE X CLASS(GIM) ID(U)', /INVALID CLASS/],
    ['SETR RACLIST(GIMS)', /member class, TIMS/],
    ['SETR GRPLIST NOEGN PASSWORD(HISTORY(33))', /1 to 32/],
    ['ALU U REVOKE(02/30/27)', /mm\/dd\/yy/],
    [`RDEF FACILITY ${'A'.repeat(40)}`, /39/],
  ])('refuses %s, and changes nothing', (command, message) => {
    const site = new Site("AG (TOP HLQ)\nAG G SUPGROUP(TOP)\nAU U DFLTGRP(G)\nAD ('U.**' 'HLQ.**')");
    const { result, changes } = site.db.trial(() => site.answer(command));
    expect([result[0], changes]).toEqual(['8', []]);
    expect(result).toMatch(message);
  });

  it("puts the issuer's id before an unquoted data set name, and the creator on the list", () => {
    const site = new Site('AU U\nSETR ADDCREATOR');
    site.must('AD WORK.**', 'U');
    expect(site.db.profilesOf('DATASET').current.get('U.WORK.**')).toMatchObject({
      owner: 'U',
      access: [{ id: 'U', level: 'ALTER' }],
    });
  });

  it('copies, deletes and resets entries, and leaves those of a deleted id', () => {
    const site =
      new Site(`AU (A B)\nRDEF FACILITY (X Y)\nPE X CL(FACILITY) ID(A B) ACC(UPDATE)\nPE Y CL(FACILITY) ID(A)
      PE Y CL(FACILITY) FROM(X)\nDU B`);
    const entries = () =>
      site.db
        .profilesOf('FACILITY')
        .named.get('Y')?.[0]
        .access.map(({ id, level }) => `${id} ${level}`);
    expect(entries()).toEqual(['A READ', 'B UPDATE']);
    site.must('PE Y CL(FACILITY) ID(B) DELETE');
    expect(entries()).toEqual(['A READ']);
    site.must('PE Y CL(FACILITY) RESET');
    expect(entries()).toEqual([]);
  });

  it('keeps a segment that it does not understand, but not its secrets', () => {
    const site = new Site('AU U CICS(OPIDENT(AB1) OPCLASS(1 2))');
    expect(site.must('LU U CICS NORACF')).toContain('OPCLASS= 1 2');
    const [outcome] = site.run('RDEF PTKTDATA APP SSIGNON(KEYM(0123456789ABCDEF))');
    expect(outcome).toMatchObject({ code: 4, command: 'RDEFINE PTKTDATA APP SSIGNON(********)' });
    expect(JSON.stringify([outcome, site.db.profilesOf('PTKTDATA').named.get('APP')])).not.toContain('0123');
  });

  it('lists profiles, groups and options', () => {
    const site =
      new Site(`AU U\nRDEF FACILITY PAY.* UACC(READ) DATA('Pay')\nPE PAY.* CL(FACILITY) ID(U) ACC(ALTER)
      AD 'SYS1.**'\nSETR CLASSACT(TIMS) RACLIST(TIMS)\nRDEF GIMS G ADDMEM(T1)`);
    expect(site.must('RL FACILITY PAY.X AUTHUSER')).toMatch(/FACILITY +PAY\.\* \(G\)[^]*\nU +ALTER\n/);
    expect(site.must("LD DATASET   ('SYS1.X') GENERIC")).toContain('INFORMATION FOR DATASET SYS1.** (G)');
    expect(site.answer("LD DA('SYS1.X')")).toMatch(/^4 ICH35003I/);
    expect(site.must('RL TIMS T1 RESGROUP')).toMatch(/RESOURCE GROUPS\n-+\nG$/);
    expect(site.must('LG SYS1')).toMatch(/\n +U +USE +NONE\n/);
    expect(site.must('SETR LIST')).toContain('SETR RACLIST CLASSES = TIMS');
    expect([site.answer('LU NOBODY'), site.answer('RL FACILITY NO')].join()).toMatch(
      /^4 ICH30001I.*,4 ICH13003I/,
    );
  });
});

describe('faults that other tools have had', () => {
  it('takes user ids in lower case, all digits, or holding @ # $', () => {
    const site = new Site('au (a@#$ $x 12345)\nrdef facility x\npe x cl(facility) id(a@#$ $X 12345)');
    expect(['A@#$', 'a@#$', '$x', '12345', 'ı'].map((user) => site.saf(user, 'facility', 'x'))).toEqual([
      0, 0, 0, 0, 8,
    ]);
    expect(site.must('lu a@#$')).toContain('USER=A@#$ ');
  });

  it('counts an accented letter as one character, and keeps it', () => {
    const site = new Site("AU U NAME('Éloïse Groß-Nuñez jr') DATA('Sa\u0303o Paulo')");
    expect(site.must('LU U')).toMatch(/NAME=ÉLOÏSE GROß-NUÑEZ JR {2}OWNER[^]*DATA=SÃO PAULO/);
  });

  it('finds discrete profiles in a search, with the generic ones', () => {
    const site = new Site("RDEF FACILITY (PAY.* PAY.RUN OTHER)\nAD 'SYS1.A' VOLUME(V1)\nAD 'SYS1.**'");
    expect(site.must('SR CLASS(FACILITY) MASK(PAY)')).toBe('PAY.RUN\nPAY.* (G)');
    expect(site.must('SR CLASS(FACILITY) FILTER(P%Y.**)')).toBe('PAY.RUN\nPAY.* (G)');
    expect(site.must('SR MASK(SYS1)')).toBe('SYS1.A (V1)\nSYS1.** (G)');
    site.must('AU ROOT OMVS(UID(0))');
    expect([site.must('SR CLASS(USER)'), site.must('SR CLASS(USER) UID(0)')]).toEqual(['ADM\nROOT', 'ROOT']);
  });

  it('shows PROTECTED as an attribute, until a password is given', () => {
    const site = new Site('AU U NOPASSWORD');
    expect(site.must('LU U')).toContain(' ATTRIBUTES=PROTECTED\n');
    site.must('ALU U PASSWORD(TEMP)');
    expect(site.must('LU U')).toContain('\n ATTRIBUTES=NONE\n');
  });
});
