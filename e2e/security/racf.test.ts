import { Client } from '#client';
import {
  checkAccess,
  createToken,
  exportSource,
  getLevel,
  importUnload,
  listRealms,
  runCommands,
  setInterface,
  setLevel,
  userReach,
} from '#contracts';
import { SITE_UNLOAD, unload } from '#samples';
import { pacworks, succeed, temporaryFolder, TestSystem } from '#testing';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

let system: TestSystem;

beforeAll(async () => {
  system = await TestSystem.start();
  await system.racf('SETROPTS CLASSACT(FACILITY) GENERIC(FACILITY)\nADDUSER (ANN BEN)');
});

afterAll(() => system?.stop());

const run = (words: string[], input?: string) => pacworks(words, { env: system.env(), input });
const json = async (...words: string[]) =>
  JSON.parse(await succeed([...words, '--json'], { env: system.env() }));
const saf = async (user: string, resource: string, realm?: string, className = 'FACILITY') =>
  (
    await system.admin.call(checkAccess, {
      realm,
      log: false,
      checks: [{ user, class: className, resource, access: 'READ' }],
    })
  ).results[0].saf;

function fileOf(name: string, content: string | Buffer): string {
  const file = join(temporaryFolder(), name);
  writeFileSync(file, content);
  return file;
}

describe('a deck', () => {
  it.each(
    [
      ['ADDGROUP MANY\n'.repeat(200_001), 'A deck may hold 200000 commands.'],
      [`ADDGROUP MANY${'\n'.repeat(2_000_001)}`, 'A deck may have 2000000 lines.'],
    ].map(([deck, message]) => ({ deck, message })),
  )('is refused whole: $message', async ({ deck, message }) => {
    await expect(system.admin.call(runCommands, { deck })).rejects.toMatchObject({
      code: 'too-large',
      message,
    });
    expect((await system.admin.call(runCommands, { deck: 'LISTGRP MANY' })).code).toBeGreaterThan(0);
  });

  it('reports each code and the highest, fails the command, and records what it changed', async () => {
    const deck =
      'PERMIT NOSUCH CLASS(FACILITY) ID(ANN)\nRDEFINE FACILITY &APP..*\nPERMIT &APP..* CLASS(FACILITY) ID(ANN)';
    const { status, stdout } = await run(['racf', '-', '--set', 'app=PAY', '--json'], deck);
    const { code, commands } = JSON.parse(stdout);
    expect([status, code, commands.map((each: { code: number }) => each.code)]).toEqual([1, 8, [8, 0, 0]]);
    expect(await system.record(commands[2].record)).toMatchObject({
      user: 'ADMIN',
      event: 19,
      class: 'FACILITY',
      resource: 'PAY.*',
      command: 'PERMIT PAY.* CLASS(FACILITY) ID(ANN)',
    });
    expect(await run(['racf'], 'PROFILE')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Highest return code 4.'),
    });
  });

  it('in a dry run shows whose access would change, and changes nothing', async () => {
    const file = fileOf(
      'deck.racf',
      'RDEFINE FACILITY PAY.RUN\nPERMIT PAY.RUN CLASS(FACILITY) ID(BEN) ACCESS(UPDATE)',
    );
    expect((await json('racf', file, '--dry-run')).changes).toMatchObject([
      { user: 'ANN', resource: 'PAY.RUN', before: 'READ', after: 'NONE' },
      { user: 'BEN', resource: 'PAY.RUN', before: 'NONE', after: 'UPDATE' },
    ]);
    expect([await saf('ANN', 'PAY.RUN'), await saf('BEN', 'PAY.RUN')]).toEqual([0, 8]);
    expect((await run(['racf', '--dry-run', '--realm', 'never'], 'ADDUSER ANY')).status).toBe(0);
    expect((await system.admin.call(listRealms, {})).realms.map(({ realm }) => realm)).toEqual(['local']);
  });

  it("runs with its issuer's authority, and records a violation", async () => {
    const { commands } = await new Client(system.url, await system.user('EVE')).call(runCommands, {
      deck: 'ALTUSER EVE SPECIAL',
    });
    expect(await system.record(commands[0].record)).toMatchObject({
      user: 'EVE',
      outcome: 'violation',
      event: 13,
      qualifier: 1,
    });
  });

  it('in a dry run shows someone who may not review the realm only the profiles that it touches', async () => {
    await system.racf('ADDGROUP PAYERS OWNER(EVE)\nPERMIT PAY.* CLASS(FACILITY) ID(PAYERS)');
    const request = { deck: "CONNECT BEN GROUP(PAYERS)\nADDSD 'EVE.**'", dryRun: true };
    const eve = new Client(system.url, (await system.admin.call(createToken, { user: 'EVE' })).token);
    const [own, all] = [await eve.call(runCommands, request), await system.admin.call(runCommands, request)];
    const resources = ({ changes, complete }: typeof own) => [
      [...new Set(changes!.map(({ resource }) => resource))].sort(),
      complete,
    ];
    expect([resources(own), resources(all)]).toEqual([
      [['EVE.**'], false],
      [['EVE.**', 'PAY.*'], true],
    ]);
  });

  it('is not lost among others that run at the same time', async () => {
    const ids = Array.from({ length: 25 }, (_, number) => `C${number}`);
    await Promise.all(ids.map((id) => system.racf(`ADDUSER ${id}\nPERMIT PAY.* CLASS(FACILITY) ID(${id})`)));
    expect(await Promise.all(ids.map((id) => saf(id, 'PAY.X')))).toEqual(ids.map(() => 0));
  });
});

describe('access', () => {
  it('answers with status 0, its codes, profile and step, and records a denial', async () => {
    expect(await json('access', 'ann', 'facility', 'pay.x', 'read')).toMatchObject({
      saf: 0,
      profile: 'PAY.*',
      step: 'user',
    });
    expect(await json('access', 'ANN', 'FACILITY', 'OTHER', 'READ')).toMatchObject({
      saf: 4,
      codes: '4/04/00',
      profile: null,
      step: 'no-profile',
    });
    const denied = await json('access', 'ANN', 'FACILITY', 'PAY.X', 'UPDATE');
    expect(denied).toMatchObject({ saf: 8, message: expect.stringContaining('ICH408I   FROM PAY.* (G)') });
    expect(await system.record(denied.record)).toMatchObject({
      user: 'ANN',
      event: 2,
      qualifier: 1,
      intent: 'UPDATE',
      allowed: 'READ',
      details: { askedBy: 'ADMIN' },
    });
  });

  it('lets users ask about themselves, and about others under a permit', async () => {
    const client = new Client(system.url, await system.user('CICS'));
    const ask = (user: string) =>
      client.call(checkAccess, { checks: [{ user, class: 'FACILITY', resource: 'PAY.X', access: 'READ' }] });
    expect((await ask('cics')).results).toMatchObject([{ saf: 8 }]);
    const refusal = await ask('ANN').catch((error) => error);
    expect(await system.record(refusal.details.record)).toMatchObject({
      user: 'CICS',
      class: 'PACWORKS',
      resource: 'SECURITY.CHECKS.LOCAL',
    });
    await system.racf('RDEF PACWORKS SECURITY.CHECKS.*\nPE SECURITY.CHECKS.* CL(PACWORKS) ID(CICS)');
    expect((await ask('ANN')).results).toMatchObject([{ saf: 0 }]);
  });
});

describe('Pacbase levels', () => {
  it('35: come from any RACF permit, and a refusal has its type', async () => {
    const client = new Client(system.url, await system.user('CODER'));
    await expect(client.call(exportSource, { library: 'DEV' })).rejects.toMatchObject({
      code: 'forbidden',
      details: { errorType: 'C' },
    });
    await system.racf(
      'ADDGROUP CODERS\nCONNECT CODER GROUP(CODERS)\nRDEF PACB 1D*\nPE 1D* CL(PACB) ID(CODERS)',
    );
    await client.call(exportSource, { library: 'DEV' });
    // A new discrete profile must not take the group's level away.
    await system.admin.call(setLevel, { user: 'ANN', library: 'DEV', level: 1 });
    expect(await json('user', 'level', 'coder', '--library', 'dev')).toMatchObject({
      level: 1,
      resource: '1DEV',
    });
  });

  it("come from the product's own table when it manages them", async () => {
    const level = async (user: string) => (await system.admin.call(getLevel, { user, library: 'DEV' })).level;
    await system.admin.call(setInterface, { product: 'pacbase', productManaged: true });
    await system.admin.call(setLevel, { user: 'BEN', level: 2 });
    expect([await level('ADMIN'), await level('ANN'), await level('BEN')]).toEqual([4, 0, 2]);
    await system.admin.call(setInterface, { product: 'pacbase', productManaged: false });
    expect([await level('ANN'), await level('BEN')]).toEqual([1, 0]);
  });

  it('39: are sought for a Pactable table in its order', async () => {
    await json('user', 'level', 'ANN', '1', '--table', 'RATES', '--sub-system', '3');
    await json('user', 'level', 'ANN', '3', '--table', 'RATES', '--sub-schema', '1');
    expect(
      await json('user', 'level', 'ANN', '--table', 'RATES', '--sub-schema', '1', '--sub-system', '3'),
    ).toMatchObject({ level: 1, resource: '1$3RATES' });
  });
});

describe('a realm for study', () => {
  it('is loaded from a single-byte unload, apart from the one that guards Pacworks', async () => {
    const reply = await json(
      'racf',
      'import',
      fileOf(
        'Prod.unload',
        Buffer.from(SITE_UNLOAD.replaceAll('\n', '\r\n').replace('KERBEROS', 'KERB\0ROS'), 'latin1'),
      ),
    );
    expect(reply).toMatchObject({
      realm: 'prod',
      created: true,
      counts: { users: 6, orphanEntries: 2 },
      clashes: [],
      unread: { '02D0': 1 },
    });
    expect([
      await saf('DEVA', 'SYS1.X', 'prod', 'DATASET'),
      await saf('DEVA', 'SYS1.X', undefined, 'DATASET'),
    ]).toEqual([0, 4]);
    expect((await run(['racf', '--realm', 'prod'], 'LU DEVA')).stdout).toContain('NAME=RENÉE MÜLLER');
    expect((await run(['racf', '--realm', 'prod', '--as', 'deva'], 'ALU DEVA SPECIAL')).status).toBe(1);
    const warned = await json('access', 'DEVA', 'DATASET', 'LAB.TRIAL.X', 'READ', '--realm', 'prod');
    expect(await system.record(warned.record)).toMatchObject({
      realm: 'prod',
      outcome: 'warning',
      qualifier: 3,
    });
  });

  it('answers who and what, page by page', async () => {
    const who = await json('racf', 'who', 'DATASET', 'SYS1.PARMLIB', '--access', 'update', '--realm', 'prod');
    expect(who).toMatchObject([
      { user: 'DEVB', via: 'LAB' },
      { user: 'SYSPROG', step: 'operations' },
    ]);
    const paged = [];
    for await (const page of system.admin.pages(userReach, { realm: 'prod', user: 'REGION', limit: 1 }))
      paged.push(...page.access);
    expect(await json('racf', 'reach', 'region', '--realm', 'prod')).toEqual(paged);
    expect(paged).toContainEqual(
      expect.objectContaining({ class: 'TCICSTRN', resource: 'CESN', profile: 'OPEN' }),
    );
  });

  it('is exported as a deck that builds it again', async () => {
    const deck = await succeed(['racf', 'export', '--realm', 'prod'], { env: system.env() });
    expect((await run(['racf', '--realm', 'copy'], deck)).status).toBe(0);
    expect(await json('racf', 'reach', 'DEVB', '--realm', 'copy')).toEqual(
      await json('racf', 'reach', 'DEVB', '--realm', 'prod'),
    );
    await json('realm', 'delete', 'copy');
    await expect(saf('DEVB', 'X', 'copy')).rejects.toMatchObject({ code: 'not-found' });
  });

  it("takes the site's options", async () => {
    const text = [...unload.group('PAY'), ...unload.dataSet('PAY.*', 'NONE')].join('\n');
    await system.admin.call(importUnload, { realm: 'old', unload: text, options: 'SETROPTS NOEGN' });
    expect(await saf('ANY', 'PAY.A.B', 'old', 'DATASET')).toBe(8);
  });

  it('is not made by an unload that cannot be read', async () => {
    const { status, stderr } = await run([
      'racf',
      'import',
      fileOf('bad.txt', `${SITE_UNLOAD}\nnot a record`),
    ]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/bad\.txt:\d+.*record type/)]);
    await expect(saf('DEVB', 'X', 'bad')).rejects.toMatchObject({ code: 'not-found' });
  });
});

describe('an import into the local realm', () => {
  const load = (...records: string[][]) =>
    system.admin.call(importUnload, { realm: 'local', replace: true, unload: records.flat().join('\n') });

  it('reports each clash, and never replaces the importer', async () => {
    const { clashes } = await load(
      unload.group('SYS1'),
      unload.user('ADMIN', ['SYS1'], 'REVOKED'),
      unload.user('BEN', ['SYS1'], 'RESTRICTED'),
    );
    expect(clashes.map(({ name, resolution }) => `${name} ${resolution}`)).toEqual([
      'SYS1 kept',
      'ADMIN kept',
      'BEN replaced',
    ]);
    await system.racf('ALTUSER BEN NORESTRICTED');
  });

  it.each([
    ['PACB', '4$$$', 'NONE'],
    ['PACB', '0DEV', 'READ'],
    ['LOGSTRM', 'PACWORKS.EVENTS', 'NONE'],
  ])('is refused whole if %s %s would take a right from the importer', async (className, name, uacc) => {
    await expect(
      load(unload.resource(className, name, uacc), unload.resource('FACILITY', 'ALSO', 'READ')),
    ).rejects.toMatchObject({ code: 'conflict', message: expect.stringContaining('ADMIN would lose') });
    expect(await saf('ANN', 'ALSO')).toBe(4);
  });
});

describe('with a second replica', () => {
  it('15: a REFRESH and a revocation reach both within 2 seconds', async () => {
    await system.racf('RDEFINE FACILITY LISTED\nSETROPTS RACLIST(FACILITY)');
    const token = await system.user('LEAVER');
    const replica = await system.replica('security');
    try {
      // NATS picks a replica at random, so 40 requests reach both.
      const everywhere = async <T>(ask: () => Promise<T>) => [
        ...new Set(await Promise.all(Array.from({ length: 40 }, ask))),
      ];
      const leaver = () =>
        new Client(system.url, token).call(getLevel, { user: 'LEAVER' }).then(
          () => 'served',
          ({ code }) => code,
        );
      expect(await everywhere(leaver)).toEqual(['served']);
      await system.racf('PERMIT LISTED CLASS(FACILITY) ID(ANN)\nALTUSER LEAVER REVOKE');
      await sleep(2000);
      expect([await everywhere(() => saf('ANN', 'LISTED')), await everywhere(leaver)]).toEqual([
        [8],
        ['unauthenticated'],
      ]);
      await system.racf('SETROPTS RACLIST(FACILITY) REFRESH');
      await sleep(2000);
      expect(await everywhere(() => saf('ANN', 'LISTED'))).toEqual([0]);
    } finally {
      replica.child.kill();
      await replica.finished;
    }
  });
});

it('keeps a snapshot, and what awaits its REFRESH, across a restart', async () => {
  await system.racf('PERMIT LISTED CLASS(FACILITY) ID(ANN) DELETE');
  await system.stop();
  system = await TestSystem.start({ folder: system.folder });
  expect([await saf('ANN', 'LISTED'), await saf('REGION', 'CESN', 'prod', 'TCICSTRN')]).toEqual([0, 0]);
  await system.racf('SETROPTS RACLIST(FACILITY) REFRESH');
  expect(await saf('ANN', 'LISTED')).toBe(8);
});
