import { authorize } from '#racf';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pciMember, RACF, readStandard, SHIPPED } from '../src';
import { resultOf, Site, type Assessed } from './site';

const { STIG, 'PCI-DSS': PCI } = SHIPPED.RACF;

/** A site that meets every rule that can be decided, with something in each rule's domain. */
function goodSite(): Site {
  const deck = `
    SETROPTS CLASSACT(FACILITY OPERCMDS CONSOLE TEMPDSN STARTED) GENERIC(STARTED) RACLIST(STARTED FACILITY)
    SETROPTS JES(BATCHALLRACF XBMALLRACF) OPERAUDIT SAUDIT REALDSN PROTECTALL(FAILURES) GRPLIST TAPEDSN
    SETROPTS WHEN(PROGRAM) NOADSP ERASE(ALL) INACTIVE(35) GLOBAL(DATASET)
    SETROPTS PASSWORD(REVOKE(2) MINCHANGE(1) INTERVAL(60) HISTORY(5) MIXEDCASE SPECIALCHARS)
    SETROPTS PASSWORD(RULE1(LENGTH(8) MIXEDALL(1:8)))
    ADDGROUP (PAY TELLERS FTPUSERS)
    ADDUSER ANN NAME('ANN') PASSWORD(TEMP1)
    ADDUSER NIGHT NAME('SCHEDULER')
    ADDUSER STORE NAME('STORAGE') OPERATIONS
    RDEFINE STARTED JES2.* STDATA(USER(NIGHT) TRUSTED(YES))
    RDEFINE GLOBAL DATASET ADDMEM('&RACUID.**'/ALTER)
    ADDSD ('PAY.**' 'PAY.CARDS.**' 'PAY.CLEAR.**' 'PAY.PINS.**') UACC(NONE)
    ALTDSD 'PAY.**' UACC(READ)
    PERMIT 'PAY.**' ID(ANN) ACCESS(ALTER)
    PERMIT 'PAY.CARDS.**' ID(TELLERS) ACCESS(READ)
    PERMIT 'PAY.CARDS.**' ID(ANN *) ACCESS(NONE)
    PERMIT 'PAY.CLEAR.**' ID(STORE) ACCESS(READ)
    PERMIT 'PAY.PINS.**' ID(STORE) ACCESS(READ)
    RDEFINE FACILITY CARD.* UACC(NONE)
    SETROPTS RACLIST(STARTED FACILITY) REFRESH`;
  const CLASSIFY = `
    SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=PCI-PAN RESOURCE=PAY.CARDS.**
    SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=PCI-PAN-clr RESOURCE=PAY.CLEAR.FILE
    SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=PCI-AUTH RESOURCE=PAY.PINS.*
    SIMULATE CLASS=FACILITY ACCESS=READ SENSITIVITY=PCI-AUTH RESOURCE=CARD.KEYS.MASTER`;
  const stig = {
    AUDITOR: 'ADM',
    SPECIAL: 'ADM',
    OPER: 'STORE',
    BATCH: 'NIGHT',
    TRUSTED: 'JES2',
    GLOBAL: 'DATASET',
  };
  const pci = { CLASSIFY, PCIPAN: 'TELLERS, STORE', PCIPANCL: 'store', PCIAUTH: 'STORE /* keys */' };
  return new Site(deck, { ...stig, ...pci }).used('ANN').used('NIGHT');
}

type Change = string | ((site: Site) => unknown);
const es = (end: string) => `RACF-ES-000${end}`;
const wrong = ({ all }: Assessed, rule: string) =>
  all.filter((each) => each.rule === rule && each.result === 'NONCOMPLIANT');
const changed = (change: Change): Site => {
  const site = goodSite();
  if (typeof change === 'string') site.must(change);
  else change(site);
  return site;
};
const sourceOf = (rule: string) => (rule.startsWith('RACF') ? STIG : PCI);
const rule1 = (rule: string) => `SETROPTS PASSWORD(RULE1(${rule}))`;

/** The rule, what breaks it, and the object that it must then name. */
const MENDED: [string, Change, string?][] = [
  [es('090'), 'SETROPTS NOCLASSACT(FACILITY)'],
  [es('100'), 'SETROPTS NOCLASSACT(OPERCMDS)'],
  [es('110'), 'SETROPTS NOCLASSACT(CONSOLE)'],
  [es('120'), 'SETROPTS NOCLASSACT(TEMPDSN)'],
  [es('130'), 'RDEFINE STARTED GAME.* STDATA(USER(NIGHT) TRUSTED(YES))', 'STARTED GAME.*'],
  [es('130'), 'RALTER STARTED JES2.* STDATA(PRIVILEGED(YES))', 'STARTED JES2.*'],
  [es('170'), 'SETROPTS GLOBAL(*)'],
  [es('170'), "RALTER GLOBAL DATASET ADDMEM('SYS1.**'/READ)", 'DATASET SYS1.**'],
  [es('170'), 'RDEFINE GLOBAL FACILITY ADDMEM(BPX.*/READ)', 'FACILITY BPX.*'],
  [es('440'), 'SETROPTS JES(NOBATCHALLRACF)'],
  [es('460'), 'SETROPTS JES(NOXBMALLRACF)'],
  [es('470'), 'SETROPTS NOOPERAUDIT'],
  [es('480'), 'SETROPTS PASSWORD(REVOKE(3))'],
  [es('480'), 'SETROPTS PASSWORD(NOREVOKE)'],
  [es('520'), 'SETROPTS NOSAUDIT'],
  [es('530'), 'SETROPTS NOREALDSN'],
  [es('560'), "ALTDSD 'PAY.**' WARNING", 'DATASET PAY.**'],
  [es('560'), "ADDSD 'PAY.ONE' GENERIC WARNING\nADDSD 'PAY.ONE' VOLUME(V1)", 'DATASET PAY.ONE (generic)'],
  [es('560'), "ADDSD 'PAY.ONE' VOLUME(V1)\nADDSD 'PAY.ONE' VOLUME(V2) WARNING", 'DATASET PAY.ONE on V2'],
  [es('560'), "SETROPTS NOEGN\nADDSD 'PAY.OLD*' WARNING", 'DATASET PAY.OLD*.**'],
  [es('560'), 'RALTER FACILITY CARD.* WARNING', 'FACILITY CARD.*'],
  [es('560'), "RDEFINE FACILITY 'A/B-' WARNING", 'FACILITY A/B-'],
  [es('570'), 'SETROPTS PROTECTALL(WARNING)'],
  [es('570'), 'SETROPTS NOPROTECTALL'],
  [es('580'), 'SETROPTS NOGRPLIST'],
  [es('600'), 'SETROPTS NOTAPEDSN'],
  [es('610'), 'SETROPTS NOWHEN(PROGRAM)'],
  [es('620'), 'ALTUSER ANN AUDITOR', 'USER ANN'],
  [es('620'), 'CONNECT ANN GROUP(SYS1) AUDITOR', 'ANN in SYS1'],
  [es('650'), 'ALTUSER NIGHT PASSWORD(TEMP1)', 'USER NIGHT'],
  [es('660'), 'ALTUSER ANN SPECIAL', 'USER ANN'],
  [es('660'), 'CONNECT ANN GROUP(SYS1) SPECIAL', 'ANN in SYS1'],
  [es('670'), 'ALTUSER ANN OPERATIONS', 'USER ANN'],
  [es('670'), 'CONNECT ANN GROUP(SYS1) OPERATIONS', 'ANN in SYS1'],
  [es('710'), 'PASSWORD USER(ANN) NOINTERVAL', 'USER ANN'],
  [es('710'), 'SETROPTS PASSWORD(INTERVAL(30))\nPASSWORD USER(ANN) INTERVAL(30)', 'USER ANN'],
  [es('740'), 'SETROPTS ADSP'],
  [es('760'), 'SETROPTS INACTIVE(36)'],
  [es('760'), 'SETROPTS NOINACTIVE'],
  [es('770'), 'SETROPTS PASSWORD(NORULES)'],
  [es('770'), 'SETROPTS PASSWORD(RULE2(LENGTH(8) ALPHANUM(1:8)))'],
  [es('770'), rule1('LENGTH(7:8) MIXEDALL(1:8)')],
  [es('770'), 'SETROPTS PASSWORD(NOMIXEDCASE)'],
  [es('770'), 'SETROPTS PASSWORD(NOSPECIALCHARS)'],
  [es('790'), 'SETROPTS PASSWORD(MINCHANGE(0))'],
  [es('800'), 'SETROPTS PASSWORD(INTERVAL(61))'],
  [es('810'), 'SETROPTS PASSWORD(HISTORY(4))'],
  [es('840'), 'SETROPTS ERASE(NOSECLEVEL)'],
  ['7.2.2-PCIPAN', "PERMIT 'PAY.CARDS.**' ID(ANN) ACCESS(READ)", 'DATASET PAY.CARDS.** ID(ANN)'],
  [
    '7.2.2-PCIPAN',
    "PERMIT 'PAY.CARDS.**' ID(NIGHT) WHEN(PROGRAM(PAYRUN))",
    'DATASET PAY.CARDS.** ID(NIGHT) WHEN(PROGRAM(PAYRUN))',
  ],
  ['7.2.2-PCIPAN', "DELDSD 'PAY.CARDS.**'", 'DATASET PAY.** ID(ANN)'],
  ['7.2.2-PCIPANCL', "PERMIT 'PAY.CLEAR.**' ID(TELLERS)", 'DATASET PAY.CLEAR.** ID(TELLERS)'],
  [
    '7.2.2-PCIAUTH',
    "ADDSD 'PAY.*.OLD'\nDELDSD 'PAY.PINS.**'\nPERMIT 'PAY.**' RESET\nPERMIT 'PAY.*.OLD' ID(ANN)",
    'DATASET PAY.*.OLD ID(ANN)',
  ],
  ['7.2.2-PCIAUTH', 'PERMIT CARD.* CLASS(FACILITY) ID(ANN)', 'FACILITY CARD.* ID(ANN)'],
  ['7.2.3-PROTECTALL', 'SETROPTS PROTECTALL(WARNING)'],
  [
    '7.2.3-COVERED',
    "DELDSD ('PAY.**' 'PAY.CARDS.**')\nADDSD 'PAY.CARDS.*'",
    'DATASET PAY.CARDS.** as PCI-PAN',
  ],
  [
    '7.2.3-COVERED',
    'RDELETE FACILITY CARD.*\nSETROPTS RACLIST(FACILITY) REFRESH',
    'FACILITY CARD.KEYS.MASTER as PCI-AUTH',
  ],
  ['7.2.3-DEFAULT', "ALTDSD 'PAY.CARDS.**' UACC(READ)", 'DATASET PAY.CARDS.**'],
  ['7.2.3-DEFAULT', "ALTDSD 'PAY.PINS.**' WARNING", 'DATASET PAY.PINS.**'],
  ['7.2.3-DEFAULT', "PERMIT 'PAY.CARDS.**' ID(*) ACCESS(READ)", 'DATASET PAY.CARDS.** ID(*)'],
  ['7.2.3-DEFAULT', "RALTER GLOBAL DATASET ADDMEM('PAY.*.TODAY'/READ)", 'DATASET PAY.*.TODAY'],
  ['8.5.5', 'SETROPTS INACTIVE(91)'],
  ['8.5.5', 'SETROPTS NOINITSTATS'],
  ['8.5.9', 'SETROPTS PASSWORD(INTERVAL(91))'],
  ['8.5.9-USERS', 'PASSWORD USER(ANN) NOINTERVAL', 'USER ANN'],
  ['8.5.9-USERS', 'SETROPTS PASSWORD(INTERVAL(91))\nPASSWORD USER(ANN) INTERVAL(91)', 'USER ANN'],
  ['8.5.10', 'SETROPTS PASSWORD(RULE2(LENGTH(6:8)))'],
  ['8.5.10', 'SETROPTS PASSWORD(NORULES)'],
  ['8.5.11', rule1('LENGTH(8) ALPHA(1:8)')],
  ['8.5.11', rule1('LENGTH(7:8) ALPHA(1) NUMERIC(8)')],
  ['8.5.12', 'SETROPTS PASSWORD(HISTORY(3))'],
  ['8.5.13', 'SETROPTS PASSWORD(REVOKE(6))'],
  ['8.5.13', 'SETROPTS PASSWORD(NOREVOKE)'],
];

/** No command alone mends these: someone must supply a name, or sign on. */
const ADVISED: [string, Change, string][] = [
  [es('650'), (site) => (site.members.BATCH = 'NIGHT STORE'), 'USER STORE'],
  [es('650'), "ALTUSER NIGHT NAME('UNKNOWN')", 'USER NIGHT'],
  [es('700'), 'ADDUSER NONAME', 'USER NONAME'],
  [es('700'), ({ db }) => db.setUser({ ...db.users.get('ANN')!, defaultGroup: undefined }), 'USER ANN'],
  [es('710'), "ADDUSER NEW NAME('NEW') PASSWORD(TEMP1)", 'USER NEW'],
];

/** Changes that come close, and break nothing. */
const SPARED: [string, Change][] = [
  [
    es('170'),
    (site) => (site.must('RDEFINE GLOBAL FACILITY ADDMEM(BPX.*/READ)').members.GLOBAL += ' FACILITY'),
  ],
  [es('170'), "RALTER GLOBAL DATASET ADDMEM('SYS1.**'/NONE)"],
  [es('480'), 'SETROPTS PASSWORD(REVOKE(1))'],
  [es('660'), 'CONNECT ANN GROUP(PAY) SPECIAL'],
  [es('710'), 'PASSWORD USER(ANN) NOINTERVAL\nCONNECT ANN GROUP(FTPUSERS)'],
  ...[es('700'), es('710'), '8.5.9-USERS'].map((rule): [string, Change] => [
    rule,
    ({ db }) => db.setUser({ id: 'irrcerta', owner: 'irrcerta', created: '2020-01-01', connections: [] }),
  ]),
  [es('810'), 'SETROPTS PASSWORD(HISTORY(32))'],
  ['7.2.3-DEFAULT', "RALTER GLOBAL DATASET ADDMEM('PAY.HELP.**'/READ)"],
  ['8.5.5', 'SETROPTS INACTIVE(90)'],
  ['8.5.9', 'SETROPTS PASSWORD(INTERVAL(90))'],
  [
    '8.5.9-USERS',
    'SETROPTS PASSWORD(INTERVAL(200))\nPASSWORD USER(ANN) INTERVAL(200)\nSETROPTS PASSWORD(INTERVAL(90))',
  ],
  ['8.5.10', rule1('LENGTH(7:8)')],
  ['8.5.11', rule1('LENGTH(7:8) ALPHA(1) NUMERIC(7)')],
  ['8.5.12', 'SETROPTS PASSWORD(HISTORY(4))'],
  ['8.5.13', 'SETROPTS PASSWORD(REVOKE(5))'],
];

const NOT_HELD = [es('550'), es('590'), es('820')];
const namesOf = (source: string) => readStandard(source, RACF).rules.map(({ name }) => name);
const MANUAL = namesOf(STIG).filter((name) => name.endsWith('-MANUAL'));
const DECIDED = [STIG, PCI].flatMap(namesOf).filter((name) => ![...NOT_HELD, ...MANUAL].includes(name));

describe('the shipped rules', () => {
  let good: Record<string, Assessed>;
  beforeAll(() => (good = { [STIG]: goodSite().assess(STIG), [PCI]: goodSite().assess(PCI) }));

  it('each have a case that fires them', () => {
    const fired = [...MENDED, ...ADVISED].map(([rule]) => rule);
    expect(DECIDED.filter((rule) => !fired.includes(rule))).toEqual(['7.2.2-OPERATIONS']);
  });

  it.each(DECIDED)('%s is compliant on a good site', (rule) => {
    expect(resultOf(good[sourceOf(rule)], rule)).toBe('COMPLIANT');
  });

  it.each([...NOT_HELD, ...MANUAL])('%s is undecided even on a good site', (rule) => {
    expect(resultOf(good[STIG], rule)).toBe('UNDECIDED');
  });

  it.each(MENDED.map(([rule, change, object = 'SETROPTS']) => [rule, change, object] as const))(
    '%s fires on %j, and its commands mend it',
    (rule, change, object) => {
      const site = changed(change);
      const found = wrong(site.assess(sourceOf(rule)), rule);
      expect(found.map((each) => each.object)).toEqual([object]);
      expect(found[0].evidence).not.toEqual([]);
      site.must(found[0].mend.join('\n'));
      expect(resultOf(site.assess(sourceOf(rule)), rule)).toMatch(/^(COMPLIANT|N\/A)$/);
    },
  );

  it.each(ADVISED)('%s fires on %j, with advice', (rule, change, object) => {
    const found = wrong(changed(change).assess(STIG), rule);
    expect(found).toEqual([expect.objectContaining({ object, mend: [], advice: expect.any(String) })]);
  });

  it.each(SPARED)('%s does not fire on %j', (rule, change) => {
    expect(resultOf(changed(change).assess(sourceOf(rule)), rule)).toBe('COMPLIANT');
  });

  it('leave an unapproved holder of OPERATIONS to a reviewer', () => {
    const { all } = changed('ALTUSER ANN OPERATIONS').assess(PCI);
    expect(all.filter(({ result }) => result === 'UNDECIDED')).toMatchObject([
      { rule: '7.2.2-OPERATIONS', object: 'USER ANN' },
    ]);
  });

  it('mend a RACLISTed class so that checks see it', () => {
    const site = changed('PERMIT CARD.* CLASS(FACILITY) ID(ANN)\nSETROPTS RACLIST(FACILITY) REFRESH');
    const saf = () =>
      authorize(site.db, { user: 'ANN', class: 'FACILITY', resource: 'CARD.KEYS.MASTER', access: 'READ' })
        .saf;
    expect(saf()).toBe(0);
    site.must(wrong(site.assess(PCI), '7.2.2-PCIAUTH')[0].mend.join('\n'));
    expect(saf()).toBe(8);
  });

  it.each([
    ['AUDITOR', [es('620')]],
    ['SPECIAL', [es('660')]],
    ['OPER', [es('670')]],
    ['BATCH', [es('650')]],
    ['TRUSTED', [es('130')]],
    ['GLOBAL', [es('170')]],
    ['PCIPAN', ['7.2.2-PCIPAN', '7.2.2-OPERATIONS']],
    ['CLASSIFY', ['7.2.2-PCIPAN', '7.2.2-PCIPANCL', '7.2.2-PCIAUTH', '7.2.3-COVERED', '7.2.3-DEFAULT']],
  ])('are undecided without the member %s', (member, rules) => {
    const run = changed((site) => (site.members[member] = undefined)).assess(sourceOf(rules[0]));
    const open = run.rules.filter(({ rule, result }) => DECIDED.includes(rule) && result !== 'COMPLIANT');
    expect(open.map(({ rule, result }) => [rule, result])).toEqual(rules.map((rule) => [rule, 'UNDECIDED']));
    expect(run.notes.join()).toContain(member);
  });

  it('take an empty member to approve nobody', () => {
    expect(resultOf(changed((site) => (site.members.SPECIAL = '')).assess(STIG), es('660'))).toBe(
      'NONCOMPLIANT',
    );
  });

  it.each([STIG, PCI].map((source, at) => [at, source] as const))(
    'decide no option that was assumed (%i)',
    (_, source) => {
      const { all } = changed((site) => (site.optionsAssumed = true)).assess(source);
      const results = all.filter(({ type }) => type === 'SYSTEM').map(({ result }) => result);
      expect(new Set(results)).toEqual(new Set(['UNDECIDED']));
    },
  );

  it('do not call a resource protected if its class was only assumed to be active', () => {
    const { all } = changed((site) => (site.optionsAssumed = true)).assess(PCI);
    expect(
      all.filter(({ rule, result }) => rule === '7.2.3-COVERED' && result !== 'COMPLIANT'),
    ).toMatchObject([{ object: 'FACILITY CARD.KEYS.MASTER as PCI-AUTH', result: 'UNDECIDED' }]);
  });

  it('label the grouping profile that protects a resource', () => {
    const site = changed(`SETROPTS CLASSACT(TCICSTRN) GENERIC(TCICSTRN)
      RDEFINE GCICSTRN (TILL OTHER)\nRALTER GCICSTRN TILL ADDMEM(CRD*)\nRALTER GCICSTRN OTHER ADDMEM(CESN)
      PERMIT TILL CLASS(GCICSTRN) ID(ANN)\nPERMIT OTHER CLASS(GCICSTRN) ID(ANN)\nSETROPTS RACLIST(TCICSTRN)`);
    site.members.CLASSIFY = 'SIMULATE CLASS=TCICSTRN ACCESS=READ SENSITIVITY=PCI-PAN RESOURCE=CRD1';
    expect(wrong(site.assess(PCI), '7.2.2-PCIPAN')).toMatchObject([
      {
        object: 'GCICSTRN TILL ID(ANN)',
        mend: ['PERMIT TILL CLASS(GCICSTRN) ID(ANN) DELETE', 'SETROPTS RACLIST(TCICSTRN) REFRESH'],
      },
    ]);
  });

  it('case 33: judges REVOKE(3), HISTORY(5) and PROTECTALL(WARNING), and names the members', () => {
    const { rules } = new Site('SETROPTS PASSWORD(REVOKE(3) HISTORY(5)) PROTECTALL(WARNING)').assess(STIG);
    expect(['480', '810', '570'].map((end) => rules.find(({ rule }) => rule === es(end)))).toMatchObject([
      { result: 'NONCOMPLIANT', severity: 'MEDIUM' },
      { result: 'COMPLIANT' },
      { result: 'NONCOMPLIANT', severity: 'HIGH' },
    ]);
    expect(good[PCI].rules.find(({ rule }) => rule === '8.5.9')?.control).toBe('CKAPB859');
    expect(pciMember('ACF2', '8.5.10')).toBe('C2APB85A');
  });
});

const XCCDF = join(__dirname, '../../../../shared/public/stig/U_IBM_zOS_RACF_STIG_V9R4_Manual-xccdf.xml');

(existsSync(XCCDF) ? it : it.skip)("account for each control of DISA's file once, with its severity", () => {
  const found = readFileSync(XCCDF, 'utf8').matchAll(
    /<Rule [^>]*severity="(\w+)"[^>]*>\s*<version>([^<]+)</g,
  );
  const theirs = new Map([...found].map(([, severity, id]) => [id, severity.toUpperCase()]));
  const { rules } = readStandard(STIG, RACF);
  const idsOf = ({ name, tests }: (typeof rules)[number]) =>
    MANUAL.includes(name) ? tests.map((each) => each.name) : [name];
  expect(theirs.size).toBe(220);
  expect(rules.flatMap(idsOf).sort()).toEqual([...theirs.keys()].sort());
  for (const rule of rules) {
    const gravest = ['HIGH', 'MEDIUM', 'LOW'].find((severity) =>
      idsOf(rule).some((id) => theirs.get(id) === severity),
    );
    expect([rule.name, rule.severity ?? 'MEDIUM']).toEqual([rule.name, gravest]);
  }
});
