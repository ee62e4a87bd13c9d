import {
  assumeOptions,
  authorize,
  countsOf,
  Database,
  DATA_SET_NAMES,
  exportDeck,
  GENERAL_NAMES,
  loadUnload,
  profilesInForce,
  reachThrough,
  readDeck,
  readUnload,
  runDeck,
  sortedByName,
  verify,
  whoReaches,
} from '../src';
import type { AccessLevel } from '#saf';
import { SITE_UNLOAD, unload, unloadRecord } from '#samples';
import { PLAIN, Site, STEWARD } from './site';

const site = readUnload(SITE_UNLOAD);
const db = new Database();
loadUnload(db, site, { egn: true });
const invented = assumeOptions(db);

const ask = (
  user: string,
  className: string,
  resource: string,
  access: AccessLevel = 'READ',
  volume?: string,
) => authorize(db, { user, class: className, resource, access, volume });

describe('the acceptance cases, on an unload of our own', () => {
  it('28, 29: counts what the file holds', () => {
    expect(site.problems).toEqual([]);
    expect(countsOf(site)).toEqual({
      ...{
        groups: 3,
        users: 6,
        connections: 6,
        dataSets: 5,
        genericDataSets: 4,
        resources: 18,
        genericResources: 13,
      },
      ...{ classes: 7, dataSetEntries: 2, resourceEntries: 5, conditionalEntries: 1, orphanEntries: 2 },
      ...{ special: 1, operations: 1, protected: 2, restricted: 1, revoked: 1 },
    });
    expect([...site.unread.keys()]).toEqual(['02D0']);
  });

  it.each(['DATASET', 'SERVER', 'OPERCMDS', 'EJBROLE'])(
    '30: sorting the generics of %s gives the order of the file',
    (className) => {
      const names = site.profiles
        .filter((each) => each.class === className && each.generic)
        .map(({ name }) => name);
      expect(
        sortedByName(
          [...names].reverse(),
          (name) => name,
          className === 'DATASET' ? DATA_SET_NAMES : GENERAL_NAMES,
        ),
      ).toEqual(names);
    },
  );

  it('31: the UACC, but not for a RESTRICTED user', () => {
    expect(ask('DEVA', 'DATASET', 'SYS1.PARMLIB')).toMatchObject({
      saf: 0,
      step: 'uacc',
      profile: 'SYS1.**',
    });
    expect(ask('GUEST', 'DATASET', 'SYS1.PARMLIB')).toMatchObject({ saf: 8, step: 'restricted' });
  });

  it('32: a discrete profile on its volume, and OPERATIONS', () => {
    expect(ask('DEVA', 'DATASET', 'SYS1.RACFDS', 'READ', 'CFG001').saf).toBe(8);
    expect(ask('SYSPROG', 'DATASET', 'SYS1.RACFDS', 'ALTER', 'CFG001')).toMatchObject({
      saf: 0,
      step: 'operations',
    });
  });

  it("33: WARNING with a record, and another user's data", () => {
    expect(ask('DEVA', 'DATASET', 'LAB.TRIAL.X')).toMatchObject({ saf: 0, step: 'warning', log: 3 });
    expect(ask('DEVB', 'DATASET', 'DEVA.TEST.DATA').saf).toBe(8);
  });

  it('34: grouping profiles, and operator commands', () => {
    expect(ask('REGION', 'TCICSTRN', 'CESN')).toMatchObject({ saf: 0, profile: 'OPEN' });
    expect(ask('REGION', 'TCICSTRN', 'CEMT').saf).toBe(8);
    expect(ask('REGION', 'OPERCMDS', 'MVS.MCSOPER.ABC')).toMatchObject({ saf: 0, via: 'SYS1' });
    expect(ask('REGION', 'OPERCMDS', 'MVS.MCSOPER.WEB@1').saf).toBe(8);
  });
});

describe('an unload', () => {
  it('keeps case, group authority, unflagged PROGRAM generics and classes of its own', () => {
    expect(['users', 'Users'].map((role) => ask('DEVA', 'EJBROLE', `APP.X.${role}`).saf)).toEqual([0, 8]);
    expect(ask('irrcerta', 'PROGRAM', 'ANY').step).toBe('revoked');
    expect(ask('DEVA', 'PROGRAM', 'ANY').profile).toBe('**');
    expect([invented, ask('DEVA', '$SITE', 'OWN.CLASS').saf]).toEqual([['$SITE'], 0]);
    expect(db.users.get('DEVB')?.connections.map(({ authority }) => authority)).toEqual([
      'CONNECT',
      'CONNECT',
    ]);
  });

  it('gives nobody a password', () => {
    expect(verify(db, PLAIN, { user: 'DEVA', password: '' }).saf).toBe(8);
  });

  it('reads accented names whether columns are characters or bytes', () => {
    const line = unload.user('DEVA', ['DEVS'], '', 'RENÉE MÜLLER').at(-1)!;
    for (const text of [line, line.replace('MÜLLER  ', 'MÜLLER')])
      expect(readUnload(text).users).toMatchObject([{ name: 'RENÉE MÜLLER', defaultGroup: 'DEVS' }]);
  });

  it('reads a class of its CDT', () => {
    const definition = unloadRecord('05C0', {
      6: '$MINE',
      253: 'CDT',
      262: '0000000025',
      273: '020',
      277: '0000000000',
      288: '008',
      321: 'YES',
      341: 'YES',
    });
    const own = new Database();
    loadUnload(
      own,
      readUnload(
        [
          definition,
          ...unload.resource('CDT', '$MINE', 'NONE'),
          ...unload.resource('$MINE', 'X', 'READ'),
        ].join('\n'),
      ),
      { egn: true },
    );
    expect(assumeOptions(own)).toEqual([]);
    expect(own.classes.get('$MINE')).toMatchObject({
      active: true,
      descriptor: { maxLength: 20, defaultCode: 8, posit: '25' },
    });
  });

  it.each([
    ['ADDUSER X', 'error', 1, /record type/],
    [`${unload.group('A')}\n${unload.user('B', ['A']).at(-1)!.replace(/ +/g, ' ')}`, 'error', 2, /column/],
    [
      `${unload.group('A')}\n${unload.dataSet('A.**', 'READ', ['A READ'])[0]}`,
      'warning',
      2,
      /does not define/,
    ],
    ['', 'error', 1, /holds no/],
  ])('names the line that is wrong (%#)', (text, severity, line, message) => {
    expect(readUnload(text).problems).toEqual([{ severity, line, message: expect.stringMatching(message) }]);
  });

  it('reports every clash, and replaces only when told to', () => {
    const target = new Site("AU (DEVA LAB)\nAD 'SYS1.**' UACC(ALTER)");
    const clashes = (replace: boolean) =>
      target.db.trial(() => [
        ...loadUnload(target.db, site, { egn: true, replace, spare: ['SYS1'] }).map(
          (each) => `${each.name} ${each.resolution}`,
        ),
        target.decide('DEVA', 'DATASET', 'SYS1.X').allowed,
      ]).result;
    expect(clashes(false)).toEqual(['SYS1 kept', 'LAB kept', 'DEVA kept', 'SYS1.** kept', 'ALTER']);
    expect(clashes(true)).toEqual(['SYS1 kept', 'LAB kept', 'DEVA replaced', 'SYS1.** replaced', 'READ']);
  });

  it('exports as a deck that runs, and names what it leaves out', () => {
    const deck = exportDeck(db);
    const copy = new Database().initialize();
    expect(runDeck(copy, PLAIN, STEWARD, readDeck(deck)).filter(({ code }) => code > 0)).toEqual([]);
    const reach = (from: Database) =>
      profilesInForce(db)
        .filter((each) => each.class !== 'DIGTCERT')
        .flatMap((each) => reachThrough(from, 'DEVB', each, 'READ'));
    expect(reach(copy)).toEqual(reach(db));
    for (const left of ['User irrcerta', 'LEFT, on the list', 'DIGTCERT 01.CN'])
      expect(deck).toContain(`/* ${left}`);
  });
});

describe('reviews', () => {
  it('list who reaches a resource, with reasons', () => {
    const rows = whoReaches(db, { class: 'DATASET', resource: 'SYS1.PARMLIB' }, 'UPDATE');
    expect(rows.map(({ user, access, why }) => [user, access, why])).toEqual([
      ['DEVB', 'UPDATE', 'The access list of profile SYS1.** gives group LAB UPDATE.'],
      ['SYSPROG', 'ALTER', 'SYSPROG has OPERATIONS, and is not on the access list of profile SYS1.**.'],
    ]);
    expect(whoReaches(db, { class: 'DATASET', resource: 'NO.PROFILE' }, 'READ')).toMatchObject([
      { user: '*', access: 'UNPROTECTED' },
    ]);
  });

  it('list conditional access and revoked users as such', () => {
    const own = new Site(
      "AU (U V)\nALU V REVOKE\nSETR WHEN(PROGRAM)\nAD 'SYS1.**'\nPE 'SYS1.**' ID(V)\nPE 'SYS1.**' ID(U) WHEN(PROGRAM(P))",
    );
    expect(whoReaches(own.db, { class: 'DATASET', resource: 'SYS1.X' }, 'READ')).toMatchObject([
      { user: 'U', when: 'PROGRAM(P)' },
      { user: 'V', revoked: true },
    ]);
  });

  it('list what a user reaches', () => {
    const rows = profilesInForce(db).flatMap((profile) => reachThrough(db, 'GUEST', profile, 'READ'));
    expect(rows.map(({ resource, step }) => [resource, step])).toEqual([['LAB.TRIAL.**', 'warning']]);
  });
});

it.each([
  ['000', undefined],
  ['255', undefined],
  ['180', 180],
])('reads the password interval %s as %s', (written, days) => {
  const text = unload.user('ANN', []).join('\n').replace(' 030 ', ` ${written} `);
  expect(readUnload(text).users.map(({ interval }) => interval)).toEqual([days]);
});
