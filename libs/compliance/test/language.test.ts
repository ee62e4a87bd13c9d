import { CarlaError, matchesMask, readMask } from '#carla';
import { readDeck } from '#racf';
import fc from 'fast-check';
import {
  assess,
  RACF,
  racfTarget,
  readClassify,
  readPopulation,
  readStandard,
  REPORTS,
  samplesOf,
} from '../src';
import { byObject, resultOf, Site, standard } from './site';

const THREE = "ADDGROUP (A B TST)\nADDSD 'A.X' GENERIC UACC(NONE)\nADDSD ('B.X' 'TST.X') GENERIC UACC(READ)";
const [A, B, TST] = ['A', 'B', 'TST'].map((name) => `DATASET ${name}.X (generic)`);
const rule = (tests: string, operands = '', select = 'RACF(CLASS=DATASET)') =>
  standard(`DOMAIN P SELECT(${select}); RULE R DOMAIN(P) ${operands}; ${tests}; ENDRULE`);

function mistake(read: () => unknown) {
  try {
    read();
  } catch (error) {
    if (error instanceof CarlaError) return error.asMessage();
    throw error;
  }
  return undefined;
}

describe('case 31', () => {
  const long = `SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=X RESOURCE=${'A'.repeat(45)}`;
  it.each<[string, (text: string) => unknown]>([
    ['CLASSIFY', readClassify],
    ['a standard', (text) => readStandard(`${text}\n${rule('TEST T ASSERT')}`, RACF)],
  ])('holds in %s', (_, read) => {
    expect(mistake(() => read('SIMULATE SENSITIVE READ AB*.**'))).toMatchObject({
      id: 'CKR3089',
      severity: 12,
    });
    expect(mistake(() => read(long))).toMatchObject({ id: 'CKR3088', severity: 12 });
    expect(mistake(() => read('SIMULATE SENSITIVE READ ABC.**'))).toBeUndefined();
  });
});

describe('a rule', () => {
  const run = (...given: Parameters<typeof rule>) => new Site(THREE).assess(rule(...given));

  it('case 32: tests each object, spares the exempt, and takes the worst result', () => {
    const strict = run('TEST T RACF(UACC=NONE)', 'EXEMPT(RACF(KEY=TST.**))');
    expect(byObject(strict)).toEqual({ [A]: 'COMPLIANT', [B]: 'NONCOMPLIANT', [TST]: 'EXEMPT' });
    expect(resultOf(strict, 'R')).toBe('NONCOMPLIANT');
    const open = run('TEST T RACF(UACC=NONE) OTHERWISE(UNDECIDED)', 'EXEMPT(RACF(KEY=TST.**))');
    expect(byObject(open)).toEqual({ [A]: 'COMPLIANT', [B]: 'UNDECIDED', [TST]: 'EXEMPT' });
    expect(resultOf(open, 'R')).toBe('UNDECIDED');
  });

  it.each([
    ['TEST T RACF(UACC>NONE) NONCOMPLIANT', ['COMPLIANT', 'NONCOMPLIANT', 'NONCOMPLIANT']],
    ['GOAL T RACF(KEY=TST.*) N/A', ['COMPLIANT', 'COMPLIANT', 'N/A']],
    ['TEST T RACF(KEY=TST.*) N/A OTHERWISE(\nTEST U RACF(UACC=NONE))', ['COMPLIANT', 'NONCOMPLIANT', 'N/A']],
    ['TEST T RACF(UACC=NONE) OTHERWISE(TEST U ASSERT)', ['COMPLIANT', 'UNDECIDED', 'UNDECIDED']],
    ['TEST T RACF(OWNER:SPECIAL=YES)', ['COMPLIANT', 'COMPLIANT', 'COMPLIANT']],
    ['TEST T RACF(UACC=NONE OR EXISTS(OWNER:POPULATE_SITE_X.ID))', ['COMPLIANT', 'UNDECIDED', 'UNDECIDED']],
    [
      'TEST T RACF(UACC=NONE NOT EXISTS(OWNER:POPULATE_SITE_X.ID))',
      ['UNDECIDED', 'NONCOMPLIANT', 'NONCOMPLIANT'],
    ],
    ['TEST T RACF=3', ['COMPLIANT']],
    ['TEST T RACF<3', ['NONCOMPLIANT']],
    ['TEST T RACF<>3 OTHERWISE(TEST U RACF>2 TEST V RACF>3)', ['COMPLIANT', 'NONCOMPLIANT']],
    ['TEST T ASSERT', ['UNDECIDED']],
  ])('%j gives %j', (test, results) => {
    expect(run(test).all.map(({ result }) => result)).toEqual(results);
  });

  it('is N/A with nothing to count', () => {
    expect(resultOf(run('TEST T RACF(UACC=NONE)', 'EXEMPT(RACF)'), 'R')).toBe('N/A');
    expect(resultOf(run('TEST T RACF(UACC=NONE)', '', 'RACF(CLASS=APPL)'), 'R')).toBe('N/A');
  });

  it('blames no object that may be exempt', () => {
    const { all } = run('TEST T RACF(UACC=NONE)', 'EXEMPT(RACF(EXISTS(OWNER:POPULATE_SITE_X.ID)))');
    expect(all.map(({ result }) => result)).toEqual(['COMPLIANT', 'UNDECIDED', 'UNDECIDED']);
  });

  it.each([
    ['=0', 'UNDECIDED'],
    ['<>2', 'UNDECIDED'],
    ['<=3', 'COMPLIANT'],
    ['>3', 'NONCOMPLIANT'],
  ])('finds a count %s of 0 to 3 objects %s', (count, result) => {
    const { all } = run(`TEST T RACF${count}`, '', 'RACF(CLASS=DATASET SENSTYPE=X)');
    expect(all).toMatchObject([{ result, evidence: [{ value: '0 to 3' }] }]);
  });

  it("has its control's heading, and the labels of its own standard", () => {
    const source = standard(`SIMULATE SENSITIVE UPDATE TST.**
      DOMAIN P SELECT(RACF(SENSTYPE=Site-Dsn-U)); RULE_SET C SEVERITY(1) CAPTION('c'); ENDCONTROL C
      RULE R DOMAIN(P) SET(C); TEST T RACF(UACC<UPDATE); END_RULE R`);
    const found = new Site(THREE).assess(source);
    expect(found.rules).toMatchObject([{ control: 'C', severity: 'HIGH', caption: 'c' }]);
    expect(byObject(found)).toEqual({ [TST]: 'COMPLIANT' });
  });

  it('keeps a value as one operand of its command', () => {
    const site = new Site("ADDUSER U NAME('A'') SPECIAL; /*')");
    const [{ mend }] = site.assess(
      rule("TEST T RACF(SPECIAL) MEND('{ALTER} DATA({NAME})')", '', 'RACF(KEY=U)'),
    ).all;
    expect(readDeck(mend.join('\n'))).toHaveLength(1);
    site.must(mend[0]);
    expect(site.db.users.get('U')).toMatchObject({ data: "A') SPECIAL; /*" });
    expect(site.db.users.get('U')?.special).toBeFalsy();
    site.db.setUser({ ...site.db.users.get('U')!, name: 'A\nDELUSER ADM' });
    const [broken] = site.assess(
      rule("TEST T RACF(SPECIAL) MEND('{ALTER} DATA({NAME})')", '', 'RACF(KEY=U)'),
    ).all;
    expect(broken).toMatchObject({ mend: [], advice: expect.stringContaining('No command') });
  });
});

it('a run sees the database as it was at its first step', () => {
  const site = new Site(THREE);
  const source = rule('TEST FIRST ASSERT; TEST T RACF(UACC=NONE)');
  const steps = assess(readStandard(source, RACF), racfTarget(site.db), { populations: new Map() });
  steps.next();
  site.must("ALTDSD 'B.X' GENERIC UACC(NONE)\nDELDSD 'TST.X' GENERIC");
  expect([...steps].map((step) => step?.result)).toEqual(['COMPLIANT', 'NONCOMPLIANT', 'NONCOMPLIANT']);
});

describe('a later run', () => {
  it('tells what is new, what is mended and what is gone', () => {
    const [site, source] = [
      new Site(`${THREE}\nADDSD 'B.Y' GENERIC UACC(READ)`),
      rule('TEST T RACF(UACC=NONE)'),
    ];
    const first = site.assess(source);
    expect(first.all.filter(({ change }) => change)).toEqual([]);
    site.must("ALTDSD 'A.X' GENERIC UACC(READ)\nALTDSD 'B.X' GENERIC UACC(NONE)\nDELDSD 'TST.X' GENERIC");
    const second = site.assess(source, first);
    expect(second.all.map(({ object, result, change }) => [object, result, change])).toEqual([
      [A, 'NONCOMPLIANT', 'new'],
      [B, 'COMPLIANT', 'resolved'],
      ['DATASET B.Y (generic)', 'NONCOMPLIANT', undefined],
      [TST, 'GONE', 'resolved'],
    ]);
    expect(second).toMatchObject({ added: 1, resolved: 2, findings: { noncompliant: 2, compliant: 1 } });
    expect(site.assess(source, second)).toMatchObject({ added: 0, resolved: 0 });
  });
});

describe('a mistake', () => {
  it.each([
    ['', 1, 'no STANDARD'],
    ['STANDARD S', 1, 'VERSION'],
    ['STANDARD S VERSION(1) ESM(ACF2)', 1, 'for ACF2'],
    ['DOMAIN P SELECT(RACF)', 1, 'STANDARD must come before'],
    [standard(''), 3, 'no RULE'],
    [standard('DOMAIN P SELECT(RACF RACF)'), 2, 'twice'],
    [standard('DOMAIN P SELECT(SMF)'), 2, 'no type SMF'],
    [standard('DOMAIN P SELECT(RACF(UACC=NONE)'), 2, 'not closed'],
    [standard('DOMAIN P SELECT(RACF) ALLOWLIST(X)'), 2, 'ALLOWLIST is not supported'],
    [standard('DEF_STD X'), 2, 'not supported'],
    [standard('RULE R DOMAIN(Q)'), 2, 'No earlier DOMAIN'],
    [standard('TEST T ASSERT'), 2, 'needs a RULE'],
    [standard('DOMAIN P SELECT(RACF)\nRULE R DOMAIN(P)\nTEST T ASSERT'), 5, 'ENDRULE is expected'],
    [rule(''), 2, 'no TEST'],
    [rule('TEST T ASSERT', 'EXEMPT(SYSTEM(EGN))'), 2, 'no type SYSTEM'],
    [rule('TEST T ASSERT', 'SEVERITY(4)'), 2, 'severity'],
    [rule('TEST T ASSERT', 'CONSTRUCTOR(4)'), 2, 'no operand'],
    [rule('TEST T SYSTEM(EGN)'), 2, 'no type SYSTEM'],
    [rule('\nTEST T RACF(\nWARNIN=NO)'), 4, 'is it WARNING?'],
    [rule('TEST T RACF(UACC=SOME)'), 2, 'cannot be compared'],
    [rule('TEST T RACF(EXISTS(KEY:POPULATE_X))'), 2, 'A population is'],
    [rule('TEST T RACF=1 COMPLIANT N/A'), 2, 'one result'],
    [rule('TEST T RACF=1; TEST T RACF=2'), 2, 'one name'],
    [rule('TEST T RACF=1 OTHERWISE(TEST U RACF(WARNING))'), 2, 'OTHERWISE'],
    [rule("TEST T RACF(WARNING) MEND('{NOPE}')"), 2, 'no field NOPE'],
    [`${rule('TEST T ASSERT')}\nSTANDARD T`, 4, 'one standard'],
  ])('in %j is on line %i: %s', (text, line, words) => {
    expect(mistake(() => readStandard(text, RACF))).toMatchObject({
      line,
      text: expect.stringContaining(words),
    });
  });

  it('in a site member has its line', () => {
    expect(mistake(() => readPopulation('ANN\nSYS*'))).toMatchObject({ line: 2 });
    expect(mistake(() => readClassify('\nNEWLIST TYPE=SMF'))).toMatchObject({ line: 2 });
  });
});

describe('samples of two masks', () => {
  const qualifier = fc.constantFrom('A', 'B', 'AB', 'A*', '%', '%B', '*', '*B', '**');
  const mask = fc
    .array(qualifier, { minLength: 1, maxLength: 3 })
    .filter((all) => all.filter((each) => each === '**').length < 2);
  const longer = (names: string[]) =>
    names.flatMap((name) => ['A', 'B', 'AB'].map((each) => `${name}.${each}`));
  const names = [['A', 'B', 'AB']];
  while (names.length < 4) names.push(longer(names[names.length - 1]));

  it('exist exactly when a search of all short names finds one under both', () => {
    fc.assert(
      fc.property(mask, mask, (...both) => {
        const [left, right] = both.map((each) => readMask(each.join('.'), 'EGN'));
        const overlap = names.flat().some((name) => matchesMask(left, name) && matchesMask(right, name));
        expect(samplesOf(left, right).length > 0).toBe(overlap);
      }),
      { numRuns: 1000 },
    );
  });
});

describe('a report', () => {
  const site = new Site('ADDUSER U');
  site.db.setUser({ ...site.db.users.get('U')!, name: '<img src=x>\nCOMPLIANT é' });
  const { all, ...outcome } = site.assess(
    rule("TEST T RACF(SPECIAL) MEND('{ALTER} SPECIAL')", "CAPTION('</b>')", 'RACF(KEY=U)'),
  );
  const run = { ...outcome, run: 1, realm: 'local', user: 'ADM', time: '2026-03-04T10:00:00.000Z' };
  const report = { run, findings: all, showing: 'all' };

  it('keeps text as text', () => {
    expect(REPORTS.html(report)).toContain('&#60;img src=x&#62; COMPLIANT é');
    expect(REPORTS.html(report)).toContain('&#60;/b&#62;');
    expect(REPORTS.text(report)).toMatch(
      /Found +SPECIAL=NO; NAME=<img src=x> COMPLIANT é.*\n +Mend +ALTUSER U SPECIAL\n/,
    );
    expect(JSON.parse(REPORTS.json(report)).rules[0].listed[0].evidence[1].value).toBe(
      '<img src=x>\nCOMPLIANT é',
    );
  });
});
