import { verify } from '../src';
import { PLAIN, Site } from './site';

const OK = '0/00/00';
const withUser = (options = '') =>
  new Site(`${options && `SETR ${options}`}\nAU U\nALU U PASSWORD(FIRST1) NOEXPIRED`);
const changed = (site: Site, newPassword: string, from = 'FIRST1') => site.signOn('U', from, { newPassword });

describe('new passwords', () => {
  const tried = (rule: string, password: string) => {
    const site = withUser();
    site.must(`SETR PASSWORD(${rule})`);
    return changed(site, password);
  };

  it('17: vowels and digits by position', () => {
    const rule = 'RULE1(LENGTH(8) VOWEL(1,3,5:8) NUMERIC(2,4))';
    expect([tried(rule, 'A2E2EAEE'), tried(rule, 'C3DMIER5')]).toEqual([OK, '8/10/00']);
  });

  it('18: letters, consonants and digits by position', () => {
    const rule = 'RULE1(LENGTH(8) ALPHA(1:3) CONSONANT(4,8) NUMERIC(5:7))';
    expect(['ABCD123F', 'ABCE123F', 'ABCD123'].map((each) => tried(rule, each))).toEqual([
      OK,
      '8/10/00',
      '8/10/00',
    ]);
  });

  it('needs a letter and a digit for ALPHANUM, and any one rule', () => {
    const rules = 'RULE1(LENGTH(6:8) ALPHANUM(1:8)) RULE2(LENGTH(4) NUMERIC(1:4))';
    expect(['ABCDEF1', 'ABCDEFG', '1234'].map((each) => tried(rules, each))).toEqual([OK, '8/10/00', OK]);
  });

  it("spares an administrator's temporary password the rules, unless it is NOEXPIRED", () => {
    const site = withUser();
    site.must('SETR PASSWORD(RULE1(LENGTH(8)))\nALU U PASSWORD(TEMP)');
    expect(site.signOn('U', 'TEMP')).toBe('8/0C/00');
    expect(site.answer('ALU U PASSWORD(TEMP) NOEXPIRED')).toMatch(/^8 .*REJECTED/);
  });

  it('refuses the current one, those of the history, and a change too soon', () => {
    const site = withUser('PASSWORD(HISTORY(1) MINCHANGE(1))');
    expect(changed(site, 'SECOND2')).toBe('8/10/00');
    const answers = [
      ['FIRST1', 'FIRST1'],
      ['SECOND2', 'FIRST1'],
      ['FIRST1', 'SECOND2'],
      ['THIRD3', 'SECOND2'],
      ['FIRST1', 'THIRD3'],
    ].map(([next, from]) => (site.wait(1), changed(site, next, from)));
    expect(answers).toEqual(['8/10/00', OK, '8/10/00', OK, OK]);
  });

  it('folds case unless MIXEDCASE, and takes symbols only under SPECIALCHARS', () => {
    const site = withUser();
    expect([site.signOn('u', 'first1'), changed(site, 'Ab!1')]).toEqual([OK, '8/10/00']);
    site.must('SETR PASSWORD(MIXEDCASE SPECIALCHARS)');
    expect([changed(site, 'Ab!1', 'first1'), site.signOn('U', 'AB!1'), site.signOn('U', 'Ab!1')]).toEqual([
      OK,
      '8/08/00',
      OK,
    ]);
  });

  it('keeps the rules of phrases, and their case', () => {
    const site = new Site("AU BOB\nALU BOB PHRASE('It''s 9 o''clock') NOEXPIRED");
    const next = (newPassword: string) => site.signOn('BOB', "It's 9 o'clock", { newPassword });
    expect(site.signOn('BOB', "IT'S 9 O'CLOCK")).toBe('8/08/00');
    for (const wrong of ['onlyletters here', '1234567890 a', 'good 1 moooo 2', 'hello bob 12', 'SHORT1'])
      expect(next(wrong)).toBe('8/10/00');
    expect(next('Hello Bob, 12')).toBe(OK);
  });

  it('changes through the PASSWORD command, given the current one', () => {
    const site = withUser();
    expect(site.answer('PW PASSWORD(WRONG NEXT1)', 'U')).toMatch(/^8 ICH08008I/);
    expect(site.answer('PW INTERVAL(31)', 'U')).toMatch(/^8 IKJ56702I/);
    site.must('PW PASSWORD(FIRST1 NEXT1) INTERVAL(10)', 'U');
    expect(site.signOn('U', 'NEXT1')).toBe(OK);
  });
});

describe('VERIFY', () => {
  const wrongThenRight = (site: Site, times: number) => {
    for (let each = 0; each < times; each += 1) expect(site.signOn('U', 'WRONG')).toBe('8/08/00');
    return site.signOn('U', 'FIRST1');
  };

  it('19: REVOKE(2) tolerates two wrong passwords in a row', () => {
    const site = withUser('PASSWORD(REVOKE(2))');
    expect([2, 2, 3].map((times) => wrongThenRight(site, times))).toEqual([OK, OK, '8/1C/00']);
    site.must('ALU U RESUME');
    expect(wrongThenRight(site, 2)).toBe(OK);
  });

  it('19: wrong passwords revoke neither a PROTECTED user nor a SPECIAL one', () => {
    const site = withUser('PASSWORD(REVOKE(2))');
    site.must('ALU U SPECIAL');
    expect(wrongThenRight(site, 10)).toBe(OK);
    site.must('ALU U NOSPECIAL NOPASSWORD');
    expect(wrongThenRight(site, 10)).toBe('8/08/00');
    expect(site.must('LU U')).toContain('ATTRIBUTES=PROTECTED\n');
  });

  it('20: each refusal has its code', () => {
    const site = withUser();
    site.must('AG (OTHER CLOSED)\nCO U GROUP(CLOSED) REVOKE\nAU NEW PASSWORD(TEMP)');
    expect([
      site.signOn('NOBODY', 'X'),
      site.signOn('U', 'X'),
      site.signOn('NEW', 'TEMP'),
      site.signOn('U', 'FIRST1', { group: 'OTHER' }),
      site.signOn('U', 'FIRST1', { group: 'CLOSED' }),
    ]).toEqual(['8/04/00', '8/08/00', '8/0C/00', '8/14/00', '8/24/00']);
  });

  it('warns before a password expires, then refuses it', () => {
    const site = withUser('PASSWORD(INTERVAL(20) WARNING(5))');
    const left = (days: number) => (
      site.wait(days),
      verify(site.db, PLAIN, { user: 'U', password: 'FIRST1' }).daysLeft
    );
    expect([left(14), left(1), left(4)]).toEqual([undefined, 5, 1]);
    site.wait(1);
    expect([site.signOn('U', 'FIRST1'), changed(site, 'NEXT1')]).toEqual(['8/0C/00', OK]);
  });

  it('revokes an inactive user at the next attempt, and not before', () => {
    const site = withUser('INACTIVE(10)');
    site.wait(10);
    expect(site.signOn('U', 'FIRST1')).toBe(OK);
    site.wait(11);
    expect(site.must('LU U')).toContain('ATTRIBUTES=NONE\n');
    expect(site.signOn('U', 'FIRST1')).toBe('8/1C/00');
    site.must('ALU U RESUME');
    expect(site.signOn('U', 'FIRST1')).toBe(OK);
  });

  it.each([
    ['DAYS(WEEKDAYS) TIME(0830:1730)', OK],
    ['DAYS(SAT SUN)', '8/30/04'],
    ['TIME(2200:0600)', '8/30/04'],
    ['TIME(2200:1100)', OK],
  ])('on a Wednesday at 10:30, WHEN(%s) gives %s', (when, codes) => {
    const site = withUser();
    site.must(`ALU U WHEN(${when})`);
    expect(site.signOn('U', 'FIRST1')).toBe(codes);
  });

  it('checks the terminal and the application', () => {
    const site = withUser('CLASSACT(TERMINAL APPL)');
    site.must('RDEF TERMINAL T1\nRDEF TERMINAL T2 UACC(READ) WHEN(DAYS(SUNDAY))\nRDEF APPL CICS');
    const at = (terminal: string) => site.signOn('U', 'FIRST1', { terminal });
    expect(['T1', 'T2', 'T3'].map(at)).toEqual(['8/30/00', '8/30/08', OK]);
    site.must('SETR TERMINAL(NONE)');
    expect([at('T3'), site.signOn('U', 'FIRST1', { application: 'CICS' })]).toEqual(['8/30/00', '8/34/00']);
  });
});
