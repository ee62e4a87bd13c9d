import { checkCommand, checkOperatorCall, checkRegion, convertSmu, readSite } from '../src';
import { authorize } from '#racf';
import { ims, racf } from './support';

async function converted(smu: string, site = {}, options = {}, first = '') {
  const conversion = await convertSmu(smu, { file: 'in', site: readSite(site), ...options });
  const db = racf(`${first}\n${conversion.deck}`);
  const { differences, findings } = conversion.report;
  return {
    ...conversion,
    db,
    saf: (user, className, resource) =>
      authorize(db, { user, class: className, resource, access: 'READ' }).saf,
    profiles: (className) => [...db.profilesOf(className).current.values()],
    codes: findings.map(({ code }) => code),
    widened: differences
      .filter(({ direction }) => direction === 'widened')
      .map((each) =>
        [each.class, each.resource, ...each.access, ...each.users, each.when, each.cause]
          .filter(Boolean)
          .join(' '),
      ),
  };
}

const AGN =
  ')(AGN IMSDGRP\n AGPSB DEBS\n AGPSB APOL1\n AGTRAN TRANA\n AGTRAN TRANB\n AGLTERM IMSUS02\n AGLTERM T3270LD';
const regions = { IMSDGRP: ['BMPUSER1'] };

test('case 53: an AGN becomes a group and three grouping profiles', async () => {
  const { db, saf, profiles, parameters } = await converted(AGN, { regions }, {}, 'ADDUSER OTHER');
  expect(db.groups.has('IMSDGRP')).toBe(true);
  expect(
    ['JIMS', 'GIMS', 'MIMS'].map((name) =>
      profiles(name).map(({ members }) => members?.map((each) => each.name).sort()),
    ),
  ).toEqual([[['APOL1', 'DEBS']], [['TRANA', 'TRANB']], [['IMSUS02', 'T3270LD']]]);
  for (const [className, resource] of [
    ['IIMS', 'DEBS'],
    ['TIMS', 'TRANB'],
    ['LIMS', 'T3270LD'],
  ])
    expect([saf('BMPUSER1', className, resource), saf('OTHER', className, resource)]).toEqual([0, 8]);
  expect(parameters).toContain('ISIS=R');
});

test('what no AGN lists is open to regions, until the rest is protected', async () => {
  expect((await converted(AGN, { regions })).widened).toEqual(
    ['TIMS', 'IIMS', 'LIMS'].map((name) => `${name} (other) REGION BMPUSER1 (others) unprotected`),
  );
  expect((await converted(AGN, { regions }, { protectRest: true })).widened).toEqual([]);
});

test('ALL is not hidden by the other profiles of its class', async () => {
  const smu = `${AGN}\n)(AGN ALLGRP AGPSB ALL\n)(PROGRAM DEBS PASSWORD PW`;
  const { saf, profiles } = await converted(smu, { regions: { ...regions, ALLGRP: 'BMPUSER2' } });
  expect(
    ['DEBS', 'APOL1', 'NEW'].map((psb) => [saf('BMPUSER2', 'IIMS', psb), saf('BMPUSER1', 'IIMS', psb)]),
  ).toEqual([
    [0, 0],
    [0, 0],
    [0, 8],
  ]);
  expect(profiles('JIMS')[0].members).toEqual([{ name: 'APOL1' }]);
});

test('case 54: timed scripts get a user', async () => {
  const { saf, parameters, widened } = await converted(
    ')(TERMINAL DFSTCFI\n COMMAND START\n COMMAND STOP\n TRANSACT STATTRN',
  );
  for (const [className, resource] of [
    ['CIMS', 'STA'],
    ['CIMS', 'STO'],
    ['TIMS', 'STATTRN'],
  ])
    expect([saf('TCOUSID', className, resource), saf('OTHER', className, resource)]).toEqual([0, 8]);
  expect(parameters).toContain('TCORACF=Y');
  expect(widened).toEqual([]);
});

const OPERATORS =
  ')(CTRANS AUTOCTL TCOMMAND START TCOMMAND STOP\n)(TCOMMAND STOP CTRANS AUTOCTL CTRANS ADDINV';

test('case 55: transactions become users', async () => {
  const { db, profiles, parameters, widened } = await converted(OPERATORS);
  const listed = (code) =>
    profiles('CIMS')
      .find(({ name }) => name === code)
      ?.access.map(({ id }) => id);
  expect([listed('STO'), listed('STA')]).toEqual([['AUTOCTL', 'ADDINV'], ['AUTOCTL']]);
  const issue = async (call, command) =>
    (
      await checkOperatorCall(ims(`${parameters},AOIS=R`, db), {
        call,
        command,
        transaction: 'ADDINV',
        aoi: 'TRAN',
      })
    ).code;
  expect([await issue('CMD', 'START'), await issue('ICMD', 'START'), await issue('CMD', 'STOP')]).toEqual([
    'CD',
    '0110/0048',
    undefined,
  ]);
  expect(await issue('CMD', 'CHECKPOINT')).toBe('CD');
  expect(widened).toEqual([]);
});

test('under AOI=CMD commands become users, and a clash is reported and gives nothing', async () => {
  const { saf, report } = await converted(
    OPERATORS,
    { aoi: 'CMD', existingUsers: ['STA'] },
    {},
    'ADDUSER STA',
  );
  expect([saf('STO', 'TIMS', 'ADDINV'), saf('STA', 'TIMS', 'AUTOCTL')]).toEqual([0, 8]);
  expect(report.findings).toContainEqual(expect.objectContaining({ code: 'clash', file: 'in', line: 1 }));
  expect(report.differences).toContainEqual(
    expect.objectContaining({ direction: 'narrowed', resource: 'STA', users: ['AUTOCTL'] }),
  );
});

test('a password becomes REVERIFY, and is written nowhere', async () => {
  const site = { passwords: { 'COMMAND DISPLAY': ['ANN'] } };
  const { db, deck, report, parameters, widened } = await converted(
    ')(COMMAND DIS PASSWORD SHOWME\n)(PTERM 12 PASSWORD XM2Y3C',
    site,
  );
  expect(deck + JSON.stringify(report)).not.toMatch(/SHOWME|XM2Y3C/);
  expect(
    (await checkCommand(ims(parameters, db), { terminal: { lterm: 'L' }, user: 'ANN', command: 'DIS' })).by,
  ).toBe('reverify');
  expect(widened).toEqual(['PTERM 12 LOCK (others) at (other) password']);
});

test('a right follows its user to other terminals, unless terminals are kept', async () => {
  const smu = ')(TRANSACT PAY TERMINAL L1';
  const terminals = { L1: ['ANN'] };
  expect((await converted(smu, { terminals })).widened).toEqual(['TIMS PAY ENTER ANN at (other) terminal']);
  expect((await converted(smu, { terminals }, { keepTerminals: true })).widened).toEqual([]);
  const shared = await converted(smu, { terminals, nodes: { L1: 'N', L2: 'N' } }, { keepTerminals: true });
  expect(shared.widened).toEqual(['TIMS PAY ENTER ANN at L2 terminal']);
});

test('sign-on terminals become parameters, and another RCLASS gets its classes', async () => {
  expect((await converted(')(SIGN STERM ALL')).parameters).toContain('SIGNON=ALL');
  const { deck, parameters, db } = await converted(`${AGN}\n)(SIGN STERM N1`, {
    regions,
    rclass: 'PRD',
    posit: '200',
  });
  expect(deck).toMatch(/SIGNON=SPECIFIC[^]*TERMINAL N1: OPTIONS=SIGNON/);
  const system = ims(parameters, db);
  const allowed = async (user) => (await checkRegion(system, { user, psb: 'DEBS' })).allowed;
  expect([await allowed('BMPUSER1'), await allowed('OTHER'), system.host.calls[0]]).toEqual([
    true,
    false,
    'BMPUSER1 IPRD DEBS',
  ]);
});

const many = (prefix) => Array.from({ length: 4500 }, (_, at) => `${prefix}${at}`);

test.each([
  ['regions', { regions: { G: many('U') } }],
  ['terminals', { terminals: { L: many('U') } }],
])('4,500 transactions with 4,500 users of %s are too many to compare', async (_, site) => {
  const smu = `)( AGN G\n AGTRAN ALL\n)( TERMINAL L\n TRANSACT ${many('T').join('\n TRANSACT ')}`;
  await expect(converted(smu, site)).rejects.toThrow(
    /At TRANSACT T\d+ the comparison passes 20000000 requests/,
  );
});

test('a user who works at many terminals counts once', async () => {
  const [lterms, users] = [many('L').slice(0, 1000), many('U').slice(0, 200)];
  const smu = many('T')
    .slice(0, 30)
    .map((name) => `)( TRANSACT ${name}\n TERMINAL ${lterms.join('\n TERMINAL ')}`);
  const { report } = await converted(smu.join('\n'), {
    terminals: Object.fromEntries(lterms.map((name) => [name, users])),
  });
  expect(report.counts.requests).toBeGreaterThanOrEqual(30 * 200 * 2 * 2);
});
