import { Acf2Database, initialize, readDeck, runDeck } from '#acf2';
import { ACF2, acf2Target, assess, readSite, readStandard, SHIPPED, type Finding } from '../src';

const HASHER = { hash: () => 'hash', matches: () => false };
const MEMBERS = {
  CLASSIFY: 'SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=PCI-PAN RESOURCE=CARD.PAN.**',
  PCIPAN: 'CLERK',
  PCIPANCL: '',
  PCIAUTH: '',
};
const GOOD = `INSERT CLERK\nINSERT OTHER\nINSERT TASK STC LIDZMAX
$KEY(CARD)\n PAN.- UID(CLERK) R(A)\n PAN.- UID(*)\n - UID(*) R(A)
SET CONTROL(GSO)\nINSERT OPTS MODE(ABORT)
INSERT PSWD PSWDMAX(90) MINPSWD(7) PSWDALPH PSWDNMIC PSWDHST PASSLMT(6)`;

function site(deck: string) {
  const db = initialize(new Acf2Database(() => new Date(2026, 2, 4, 12)));
  const run = (text: string) =>
    expect(
      runDeck(db, HASHER, { id: 'S', steward: true }, readDeck(text)).filter(({ code }) => code >= 8),
    ).toEqual([]);
  run(`${deck}\nF ACF2,REFRESH(ALL)`);
  const findings = (result: string, members: Record<string, string> = MEMBERS) =>
    [
      ...assess(
        readStandard(SHIPPED.ACF2['PCI-DSS'], ACF2),
        acf2Target(db, true),
        readSite(new Map(Object.entries(members))),
      ),
    ].filter((each): each is Finding => each?.result === result);
  return { run, findings };
}

test('a site that complies has no finding against it', () => {
  const { findings } = site(GOOD);
  expect([...findings('NONCOMPLIANT'), ...findings('UNDECIDED')]).toEqual([]);
});

test.each([
  [
    'SET RULE\nRECKEY CARD ADD(PAN.X**.OLD UID(OTHER) W(A))',
    ['7.2.2-PCIPAN OTHER on DATASET CARD.PAN.** as PCI-PAN'],
  ],
  [
    'SET SHIFT\nINSERT NIGHT TIME(0100-0200)\nSET RULE\nRECKEY CARD ADD(PAN.- UID(OTHER) SHIFT(NIGHT) R(A))',
    ['7.2.2-PCIPAN OTHER on DATASET CARD.PAN.** as PCI-PAN'],
  ],
  ['SET LID\nCHANGE TASK READALL', ['7.2.2-PCIPAN TASK on DATASET CARD.PAN.** as PCI-PAN']],
  ['CHANGE OPTS MODE(RULE,LOG,ABORT)', ['7.2.3-MODE GSO']],
  [
    'SET LID\nDELETE LIKE(-)\nSET RULE\nRECKEY CARD ADD(PAN.OPEN R(A))',
    ['7.2.3-DEFAULT DATASET CARD.PAN.** as PCI-PAN'],
  ],
  ['SET LID\nCHANGE OTHER ACC-DATE(12/03/25)\nCHANGE CLERK ACC-DATE(12/04/25)', ['8.5.5 LID OTHER']],
  ['CHANGE PSWD PSWDMAX(0)\nSET LID\nCHANGE CLERK MAXDAYS(90)', ['8.5.9 GSO', '8.5.9-USERS LID OTHER']],
  [
    'CHANGE PSWD MINPSWD(6) NOPSWDNMIC NOPSWDHST PASSLMT(7)',
    ['8.5.10 GSO', '8.5.11 GSO', '8.5.12 GSO', '8.5.13 GSO'],
  ],
])('%j is found, and mended if it can be', (change, expected) => {
  const { run, findings } = site(`${GOOD}\n${change}`);
  const found = findings('NONCOMPLIANT');
  expect(found.map(({ rule, object }) => `${rule} ${object}`)).toEqual(expected);
  const commands = found.flatMap((each) => each.mend);
  run(commands.join('\n'));
  expect(findings('NONCOMPLIANT')).toHaveLength(commands.length > 0 ? 0 : expected.length);
  expect(commands.length > 0).toBe(!/^7\.2\.(2|3-DEFAULT)/.test(expected[0]));
});

test('what the realm was not given is undecided', () => {
  const rules = new Set(
    site('INSERT U')
      .findings('UNDECIDED', {})
      .map(({ rule }) => rule),
  );
  expect([...rules]).toEqual(
    expect.arrayContaining(['7.2.2-PCIPAN', '7.2.3-MODE', '7.2.3-DEFAULT', '8.5.9-USERS', '8.5.13']),
  );
});
