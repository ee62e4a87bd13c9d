import { describeCommand, fillSecrets, holdsSecret } from '../src';
import { maskSecrets } from '../src/masking';
import { Site } from './site';

test.each([
  [
    "RACDCERT ADD('A.B') PASSWORD('it''s mine') WITHLABEL('L')",
    "RACDCERT ADD('A.B') PASSWORD(********) WITHLABEL('L')",
  ],
  ["racdcert export pass('no end", 'RACDCERT ********'],
  ['RACLINK DEFINE(NODE1.U1/Secret1) PEER', 'RACLINK DEFINE(NODE1.U1/********) PEER'],
  ['SETROPTS RVARYPW(SWITCH(Secret1) STATUS(Secret2))', 'SETROPTS ********'],
  ['RDEFINE APPCLU A SESSION(SESSKEY(Secret1))', 'RDEFINE APPCLU A SESSION(********)'],
  ["ALU U1 NAME('Bob) PHRASE('my secret')", 'ALTUSER ********'],
  ['/bin/login --password Secret1', '/bin/login --password ********'],
  ['LISTCAT ENTRIES(A.B)', 'LISTCAT ENTRIES(A.B)'],
])('%s is kept as %s', (text, kept) => expect(describeCommand(text).command).toBe(kept));

test('where a secret has no sure end, all that follows its keyword goes', () => {
  expect(maskSecrets("U1 NAME('Bob) PHRASE('my secret')")).toBe("U1 NAME('Bob) PHRASE(********");
});

test('asterisks from a log never become a password', () => {
  const site = new Site();
  site.run('SETROPTS PASSWORD(SPECIALCHARS)');
  for (const command of ['ALU U1 PASSWORD(********)', "ALU U1 PASSWORD('********')", 'ALU U1 KERB(********)'])
    expect(site.run(command)).toMatchObject({ ids: ['PWS024I'], code: 8 });
  expect(site.db.users.get('U1').password).toBeUndefined();
});

test('a masked command is filled by asking, unless more than a secret is missing', async () => {
  const ask = async (what: string) => `${what}'s`;
  expect(await fillSecrets('ALTUSER U1 PHRASE(********) RESUME', ask)).toBe(
    "ALTUSER U1 PHRASE('New phrase''s') RESUME",
  );
  expect(await fillSecrets('PASSWORD PASSWORD(********)', ask)).toBe(
    "PASSWORD PASSWORD('Current password''s' 'New password''s')",
  );
  expect(await fillSecrets('ALTUSER ********', ask)).toBeUndefined();
});

test('a deck that is to be stored may hold masks and policy, and no secret', () =>
  expect(
    [
      'LU U1\nAU U2 PASSWORD(********)\nSETR PASSWORD(HISTORY(5))',
      'LU U1\nAU U2 PASS-\nWORD(A1)',
      'LU U1 /* PASSWORD(A1) */',
      '//J JOB PASSWORD=A1',
    ].map(holdsSecret),
  ).toEqual([undefined, 2, 1, 1]));
