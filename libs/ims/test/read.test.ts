import { readParameters, readSite, readSmu } from '../src';
import { problemsOf } from './support';

const relations = (text: string) => readSmu(text).rules.map((rule) => ({ ...rule, line: 0 }));

describe('the SMU reader', () => {
  test.each([
    [')( COMMAND DISPLAY\n  TERMINAL L1', ')(TERMINAL L1 COMMAND DIS'],
    [')( TRANSACT PAY\n PASSWORD SECRET', ') (password secret transact pay'],
    [')( TERMINAL L1\n PASSWORD SECRET', ')( PASSWORD SECRET\r\n TERMINAL L1\r\n'],
    [
      ')(CTRANS AO TCOMMAND STOP',
      `${')( TCOMMAND STO'.padEnd(72)}00000100\n${' CTRANS AO'.padEnd(72)}00000200`,
    ],
  ])('reads a relation from either end: %j', (one, other) => {
    expect(relations(one)).toHaveLength(1);
    expect(readSmu(other).findings).toEqual([]);
    expect(relations(other)).toEqual(relations(one));
  });

  test('says what it reads past, without repeating it', () => {
    const { rules, findings } = readSmu(
      '//SYSIN DD *\n* note\n)( SIGN   everyone\n STERM ALL\n)( PROGRAM P\n/*',
    );
    expect(rules).toEqual([{ kind: 'sign', node: '*', line: 4 }]);
    expect(findings.map(({ line, code }) => `${line} ${code}`)).toEqual(['1 jcl', '3 remark', '5 no-data']);
    expect(JSON.stringify(findings)).not.toMatch(/everyone/i);
  });

  test.each([
    [' TERMINAL L1', /^1: TERMINAL comes before any control statement/],
    [')( DATABASE D\n TERMINAL L1', /^2: The DATABASE of line 1 takes PASSWORD, and not TERMINAL/],
    [')( HUSH X\n PASSWORD HUSH', /^1: Column 4: after \)\( comes one of/],
    [')( COMMAND DIS\n HUSH', /^2: The word in column 2 starts no SMU statement/],
    [')( COMMAND DIS\n PASSWORD HUSHHUSH9', /^2: Column 2: PASSWORD needs 1 to 8/],
    [')( COMMAND DI TERMINAL L1', /^1: Column 4: COMMAND needs a command of at least 3/],
    [')( TRANSACT A*', /^1: Column 4: TRANSACT needs a name/],
    [
      ')( PROGRAM P PASSWORD HUSH\n)( PASSWORD HUSH2 PROGRAM P',
      /^2: PROGRAM P has another password at line 1/,
    ],
    [`${')( PROGRAM P PASSWORD'.padEnd(69)}HUSH`, /^1: The text runs past column 71/],
    ['* nothing', /^: There is no SMU statement/],
  ])('refuses %j with its place', (text, message) => {
    const problems = problemsOf(() => readSmu(text));
    expect(problems).toEqual([expect.stringMatching(message)]);
    expect(problems[0]).not.toContain('HUSH');
  });

  test('holds 32,767 sign-on terminals, and no more', () => {
    const text = `)( SIGN${Array.from({ length: 32_768 }, (_, at) => `\n STERM T${at}`).join('')}`;
    expect(problemsOf(() => readSmu(text))).toEqual(['32769: SMU holds at most 32767 sign-on terminals.']);
  });
});

describe('parameters', () => {
  const asked = (text: string) =>
    ['signOns', 'transactions', 'staticCommands', 'dynamicCommands']
      .map((name) => Number(readParameters(text)[name]))
      .join('');

  test('each value of RCF', () => {
    expect([...'NCSTYABR'].map((value) => asked(`RCF=${value}`))).toEqual(
      '0000 0001 0011 1100 1101 1111 1111 0011'.split(' '),
    );
  });

  test('restart keywords overrule', () => {
    const restarts = [
      'RCF=A NOUSER',
      'RCF=A NOTRANAUTH',
      'RCF=A NOCMDAUTHE',
      'CMDAUTH',
      'CMDAUTHE',
      'SECLVL=(TRANAUTH,SIGNON)',
    ];
    expect(restarts.map(asked)).toEqual(['0000', '1011', '1100', '0011', '0001', '1100']);
    expect(readParameters('PASSWD=YES,NOPASSWORD,TERMINAL,TRANCMDS')).toMatchObject({
      smuPasswords: false,
      smuTerminals: true,
      aoi1: 'S',
    });
    expect(readParameters('AOI1=R,NOTRANCMDS').aoi1).toBe('N');
  });

  test.each([
    ['RCF=X', 'RCF takes N, C, S'],
    ['RCF=A\nRCF=N', '2: RCF is given twice'],
    ['RFC=A', 'RFC is not a security parameter'],
    ['SECLVL=(TRANAUTH,NOSIGN)', 'SECLVL takes'],
    ['PASSWD=FORCE,NOPASSWORD', 'NOPASSWORD cannot turn off'],
    ['SECLVL=(NOTRAN,FORCSIGN),NOUSER', 'NOUSER cannot turn off'],
  ])('refuses %j', (text, message) => {
    expect(problemsOf(() => readParameters(text))).toEqual([expect.stringContaining(message)]);
  });
});

test('a key of a site file may be left empty', () => {
  expect(readSite({ terminals: { L1: '' }, regions: '' }).terminals).toEqual(new Map([['L1', new Set()]]));
});

test.each([
  [{ terminal: {} }, 'terminal is not known'],
  [{ terminals: { L1: ['A) SPECIAL'] } }, 'terminals.L1: "A) SPECIAL" is not a user id'],
  [{ passwords: { PAYTRAN: ['A'] } }, 'is not a resource such as'],
  [{ rclass: 'PRD' }, 'need posit'],
  [['A'], 'must be a mapping'],
])('a site file %j is refused', (data, message) => {
  expect(problemsOf(() => readSite(data))).toEqual([expect.stringContaining(message)]);
});
