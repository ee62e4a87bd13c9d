import { Client } from '#client';
import {
  appendCommands,
  checkAccess,
  createUser,
  listQueue,
  loggerState,
  operateLogger,
  queueCommands,
  recreateCommands,
  reviewCommands,
  runCarla,
  runCommands,
  saveScript,
  signOn,
  stepQueued,
  summarizeCommands,
  ticketFields,
  type CommandFilter,
} from '#contracts';
import type { CommandRecord } from '#log-records';
import { eventually, TestSystem } from '#testing';
import fc from 'fast-check';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { secretDecks, SECRET_MARK } from './secret-decks';
import { ALLOW_APPENDS, commandsOf, unload } from './support';

let system: TestSystem;
const { run, must } = commandsOf(() => system);

const logged = async (more = {}): Promise<CommandRecord[]> =>
  (await unload(system, 'commands', more)).map((text) => JSON.parse(text));
const operate = async (command: string) => (await system.admin.call(operateLogger, { command })).messages;
const idsOf = (messages: readonly string[]) => messages.map((message) => message.split(' ')[0]);
const review = async (filter: CommandFilter) =>
  (await system.admin.call(reviewCommands, filter)).commands as CommandRecord[];

/** A deck's messages, and the records that it left. */
async function deck(text: string, more = {}, client = system.admin) {
  const cursor = String((await logged()).length);
  const { commands, code } = await client.call(runCommands, { deck: text, ...more });
  return {
    code,
    commands,
    messages: commands.flatMap(({ messages }) => messages),
    records: await logged({ cursor }),
  };
}

beforeAll(async () => {
  system = await TestSystem.start({ env: { PACWORKS_LOG_LEVEL: 'debug' } });
  await system.racf(`ADDUSER U1\n${ALLOW_APPENDS}`);
});
afterAll(() => system?.stop());

describe('the logger', () => {
  it('defines its stream at the first start', async () =>
    expect(idsOf((await system.admin.call(loggerState, {})).messages.map(({ text }) => text))).toEqual([
      'CKX161I',
      'CKX119I',
      'CKX178I',
    ]));

  it('stamps the ticket on a command and on its event, in one trace', async () => {
    expect(JSON.parse(await must("ticket set T1 It's --json"))).toMatchObject({
      id: 'T1',
      description: "It's",
    });
    const { records, commands } = await deck('alu u1 resume');
    expect(records).toMatchObject([
      {
        user: 'ADMIN',
        job: 'ADMIN',
        system: 'SYS1',
        component: 'C4RMAIN',
        command: 'ALTUSER U1 RESUME',
        rc: 0,
        ticket: 'T1',
        ticketDescription: "It's",
        record: commands[0].record,
      },
    ]);
    expect(await system.record(records[0].record)).toMatchObject({
      event: 13,
      ticket: 'T1',
      authority: 'SPECIAL',
      traceId: records[0].traceId,
    });
    expect((await deck('ALU U1 RESUME', { job: 'OTHER' })).records[0].ticket).toBeUndefined();
    expect((await deck('CKXLOGID CLEAR\nALU U1 RESUME', { dryRun: true })).records).toEqual([]);
    expect(await must('ticket show')).toContain('"T1"');
  });

  it('drops a ticket that is not used for an hour', async () => {
    const after = async (minutes: number) => {
      await system.sql(
        "UPDATE command_logger.tickets SET referenced = referenced - $1 * interval '1 minute'",
        [minutes],
      );
      return (await deck('ALU U1 RESUME')).records[0].ticket;
    };
    expect([await after(59), await after(59), await after(62)]).toEqual(['T1', 'T1', undefined]);
  });

  it('refuses a ticket that names no change', async () =>
    expect(await deck('CKXLOGID SET ID(DSMS:424242)\nCKXLOGID SET ID(DSMS:X)')).toMatchObject({
      code: 8,
      messages: [
        expect.stringMatching(/^PWL002E .*no change 424242/),
        expect.stringMatching(/^PWL002E .*DSMS:number/),
      ],
    }));

  it('takes an open change as a ticket, drops it once the change is closed, and logs the steps', async () => {
    const { number } = JSON.parse(await must('change create --title Audited --json'));
    const under = await deck(`CKXLOGID SET ID(DSMS:${number})\nALU U1 RESUME`);
    expect(under.code).toBe(0);
    expect(JSON.stringify(under.records.at(-1))).toContain(`DSMS:${number}`);

    await must(`change close ${number}`);
    const after = await deck('ALU U1 RESUME');
    expect(idsOf(after.messages)).toContain('PWL003W');
    expect(JSON.stringify(after.records)).not.toContain('DSMS:');
    await deck('CKXLOGID CLEAR');
    await eventually(async () => {
      const steps = await unload(system, 'events', { where: `CHANGE=${Number(number)}` });
      expect(steps.map((text) => JSON.parse(text).action)).toContain('close-change');
    });
  });

  it('keeps what CKXLOGID LOG gives it, and what a route runs for its caller', async () => {
    expect(
      await deck("CKXLOGID LOG COMMAND('LISTUSER U1') FROM(N1.U2) RETCODE(255)\nCKXLOGID LSNAME"),
    ).toMatchObject({
      messages: ['CKX333W No ticket identifier set', 'CKX337I Logstream name is "PLEX1.CKXLOG"'],
      records: [{ component: 'CKXLOGID', originNode: 'N1', originUser: 'U2', rc: 254 }],
    });
    await system.admin.call(createUser, { user: 'U2', password: 'SECRET12' });
    await expect(system.admin.call(createUser, { user: 'U2' })).rejects.toMatchObject({ code: 'conflict' });
    expect((await logged()).slice(-2)).toMatchObject([
      { command: 'ADDUSER U2 PASSWORD(********) NOEXPIRED', rc: 0 },
      { command: 'ADDUSER U2', rc: 8 },
    ]);
  });

  it("stores only what a component's switch profile allows", async () => {
    expect(
      (await deck('ALU U1 RESUME', { component: 'CKXI' })).records.map(({ component }) => component),
    ).toEqual(['CKXI', 'C4RMAIN']);
    await system.racf('RDEFINE XFACILIT CKX.CKXLOG.LOG.CKXI UACC(NONE)');
    expect(
      (await deck('ALU U1 RESUME', { component: 'CKXI' })).records.map(({ component }) => component),
    ).toEqual(['C4RMAIN']);
    await system.racf('RDELETE XFACILIT CKX.CKXLOG.LOG.CKXI\nRDEFINE XFACILIT C4R.*.=CKXLOG UACC(READ)');
  });

  it('obeys its operator; stopped, it holds no command up, and the event is still recorded', async () => {
    await deck('CKXLOGID SET ID(T2)');
    expect(await operate('F CKXLOG,FOO')).toEqual([
      'CKX105I Received command FOO',
      'CKX120W Unknown command',
    ]);
    expect(idsOf(await operate('S CKXLOG'))).toEqual(['CKX128E']);
    expect(idsOf((await must('logger P CKXLOG')).trim().split('\n'))).toEqual(['CKX104I', 'CKX100A']);
    const stopped = await deck('ALTUSER U1 AUDITOR\nCKXLOGID LSNAME');
    expect(stopped).toMatchObject({
      messages: ['C4R402W CKXLOG started task not active', 'CKX302E Command Logger not available'],
      records: [],
    });
    expect(await system.record(stopped.commands[0].record)).toMatchObject({
      command: 'ALTUSER U1 AUDITOR',
      outcome: 'success',
    });
    expect(
      await system.admin.call(runCarla, { program: 'ALLOC TYPE=CKXLOG ACTIVE; N TYPE=CKXLOG; LIST USER' }),
    ).toMatchObject({ code: 4, output: [], messages: [{ id: 'CKR2067' }] });

    expect(idsOf(await operate('S CKXLOG'))).toEqual(['CKX139I', 'CKX178I']);
    expect((await deck('CKXLOGID DISPLAY')).messages).toEqual(['CKX335I Ticket_id is "T2"']);
    expect(idsOf(await operate('F CKXLOG,SIPL'))).toEqual(['CKX105I', 'CKX107I', 'CKX177I', 'CKX100A']);
    await operate('S CKXLOG');
    expect((await deck('ALU U1 NOAUDITOR')).messages).toEqual(['C4R400W No ticket identifier set']);
    await eventually(async () =>
      expect(await system.records()).toContainEqual(
        expect.objectContaining({ service: 'command-logger', user: 'ADMIN', description: 'P CKXLOG' }),
      ),
    );
  });

  it('reads CKXPARM at each start, and needs its rights', async () => {
    const file = join(system.folder, 'ckxparm');
    const restart = async (text: string) => {
      writeFileSync(file, text);
      return (await operate('S CKXLOG,,FORCE')).filter((message) => /^\w+[EA] |178I/.test(message));
    };
    expect(await restart('SETUP LSNAME(NEW.CKXLOG) LSMODEL(NO.MODEL)')).toEqual([
      'CKX166E Define NEW.CKXLOG failed, MODEL logstream not defined',
      'CKX100A Command Logger inactive',
    ]);
    await system.racf('ADDUSER CKXLOG\nRDEFINE LOGSTRM NEW.**');
    expect(idsOf(await restart('SETUP LSNAME(NEW.CKXLOG)'))).toEqual(['CKX226E', 'CKX100A']);
    await system.racf('PERMIT NEW.** CLASS(LOGSTRM) ID(CKXLOG) ACCESS(UPDATE)');
    expect(idsOf(await restart('SETUP LSNAME(NEW.CKXLOG)'))).toEqual(['CKX227E', 'CKX100A']);
    renameSync(file, `${file}.away`);
    expect(idsOf(await operate('S CKXLOG'))).toContain('CKX194E');
    expect(idsOf(await restart('SETUP TICKETEXPIRE(0175)'))).toEqual(['CKX215E', 'CKX178I']);
    expect(await system.admin.call(loggerState, {})).toMatchObject({ active: true, ticketExpiryMinutes: 60 });
  });

  it('holds no command up while it cannot answer, and gets the command afterwards', async () => {
    await system.sql('ALTER TABLE command_logger.task RENAME TO away');
    const { code, messages, records } = await deck("ALU U1 NAME('AWAY')");
    await system.sql('ALTER TABLE command_logger.away RENAME TO task');
    expect([code, idsOf(messages), records]).toEqual([0, ['C4R402W'], []]);
    await eventually(async () => expect(await logged({ where: 'COMMAND=:AWAY' })).toHaveLength(1));
  });

  it('says when the log refuses a write, and writes the command once the log takes it', async () => {
    await system.sql(
      `CREATE TRIGGER refusing BEFORE INSERT ON log_stream.records FOR EACH ROW WHEN (NEW.stream = 'commands') EXECUTE FUNCTION log_stream.refuse_change()`,
    );
    const { messages, records } = await deck("ALU U1 NAME('LATE')\nCKXLOGID LOG COMMAND('LATE')");
    expect([idsOf(messages), records]).toEqual([['C4R400W', 'C4R401E', 'CKX333W', 'CKX334E'], []]);
    await system.sql('DROP TRIGGER refusing ON log_stream.records');
    await eventually(async () => expect(await system.sql('SELECT FROM security.offers')).toEqual([]));
    expect((await logged({ where: 'COMMAND=:LATE' })).map(({ component }) => component)).toEqual([
      'C4RMAIN',
      'CKXLOGID',
    ]);
    await system.racf('RDELETE XFACILIT C4R.*.=CKXLOG');
  });

  it('requires a ticket where the CKR profiles say so, of routes too', async () => {
    await system.racf('RDEFINE XFACILIT CKR.** UACC(READ)');
    await expect(system.admin.call(ticketFields, {})).rejects.toMatchObject({ code: 'forbidden' });
    await system.racf('RDEFINE XFACILIT CKR.CKXLOG.** UACC(READ)');
    expect(await system.admin.call(ticketFields, {})).toEqual({ required: true });
    expect(await deck('ADDUSER U3')).toMatchObject({
      code: 8,
      messages: [expect.stringContaining('PWL001E')],
      records: [],
    });
    await expect(system.admin.call(createUser, { user: 'U3' })).rejects.toMatchObject({
      code: 'ticket-required',
    });
    await system.racf('CKXLOGID SET ID(T3)\nADDUSER U3\nRDEFINE XFACILIT CKR.CKXLOG.ID.PROMPT UACC(NONE)');
    expect(await system.admin.call(ticketFields, {})).toEqual({ required: false, ticket: { id: 'T3' } });
    await system.racf('CKXLOGID CLEAR\nRDELETE XFACILIT (CKR.** CKR.CKXLOG.** CKR.CKXLOG.ID.PROMPT)');
  });
});

describe('review', () => {
  beforeAll(() =>
    system.admin.call(appendCommands, {
      records: [
        { id: '1', time: '2026-03-06T22:30:00Z', component: 'CKXI', command: 'pe a.b cl(facility) id(u1)' },
        {
          id: '2',
          time: '2026-03-06T23:30:00Z',
          component: 'C4RMAIN',
          command: 'pe a.b cl(facility) id(u1)',
          rc: 8,
          ticket: 'Chg=7',
          ticketDescription: 'Year end',
        },
        {
          id: '3',
          time: '2026-03-09T09:00:00Z',
          component: 'CKXI',
          command: 'ls /u',
          unix: true,
          ticket: 'Chg=7',
          ticketDescription: 'Year end',
        },
      ].map((each) => ({ ...each, user: 'REMOTE' }) as never),
    }),
  );

  it.each<[CommandFilter, string]>([
    [{ suppress: true }, '23'],
    [{ verb: '!UNIX' }, '3'],
    [{ class: 'facil*', profile: 'A.%' }, '12'],
    [{ rc: '>=8' }, '2'],
    [{ ticket: 'g=', description: 'R E' }, '23'],
    [{ from: '2026-03-06', to: '2026-03-06' }, '12'],
    [{ to: '2026-03-06', zone: 'Europe/Paris' }, '1'],
    [{ hours: '23:00-09:00' }, '23'],
    [{ weekdays: 'sat-mon', zone: 'Europe/Paris' }, '23'],
    [{ profile: "A'B=*" }, ''],
  ])('filters by %j', async (filter, ids) =>
    expect((await review({ user: 'REM*', ...filter })).map(({ id }) => id.slice(-1)).join('')).toBe(ids),
  );

  it('sums up, and recreates', async () => {
    expect(
      (await system.admin.call(summarizeCommands, { user: 'REMOTE', by: 'ticket' })).groups,
    ).toMatchObject([
      { key: '', count: 1 },
      { key: 'Chg=7', count: 2 },
    ]);
    const { deck: text } = await system.admin.call(recreateCommands, {
      user: 'REMOTE',
      verb: 'PERMIT',
      setTicket: true,
    });
    const permit = 'PERMIT A.B CLASS(FACILITY) ID(U1)';
    expect(text.split('\n').slice(3, -1)).toEqual([
      "CKXLOGID SET ID('') DESCRIPTION('')",
      permit,
      "CKXLOGID SET ID('Chg=7') DESCRIPTION('Year end')",
      permit,
    ]);
  });

  it('obeys CKR.OPTION.CR and CKR.CONTROL.MASK once they are defined', async () => {
    await system.racf('RDEFINE XFACILIT CKR.CONTROL.MASK');
    await expect(review({ profile: 'A.*' })).rejects.toMatchObject({ code: 'forbidden' });
    expect(await review({ profile: 'A.B*' })).toHaveLength(2);
    await system.racf('RDEFINE XFACILIT CKR.OPTION.CR');
    await expect(review({})).rejects.toMatchObject({ code: 'forbidden' });
    await system.racf('RDELETE XFACILIT (CKR.CONTROL.MASK CKR.OPTION.CR)');
  });

  it('re-runs a masked command only with its secret, as a new command under the ticket of now', async () => {
    const [{ number }] = (await deck('ALU U2 PASSWORD(FIRST123) NOEXPIRED\nCKXLOGID SET ID(AGAIN)')).records;
    const signsOn = (password: string) =>
      new Client(system.url).call(signOn, { user: 'U2', password }).then(
        () => true,
        () => false,
      );
    expect(await run(`commands rerun ${number}`, 'n\n')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Nothing was run'),
    });
    expect(await run(`commands rerun ${number} --yes`, '********\n')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('asterisks'),
    });
    expect((await run(`commands rerun ${number} --yes`)).status).toBe(2);
    expect([(await logged()).length, await signsOn('FIRST123')]).toEqual([number, true]);
    await must(`commands rerun ${number}`, 'y\nSECOND12\n');
    expect(await signsOn('SECOND12')).toBe(true);
    expect(await logged({ cursor: String(number) })).toMatchObject(
      ['CKXI', 'C4RMAIN'].map((component) => ({
        component,
        ticket: 'AGAIN',
        command: 'ALTUSER U2 PASSWORD(********) NOEXPIRED',
      })),
    );
  });

  it('keeps scripts without their secrets', async () => {
    await expect(
      system.admin.call(saveScript, { name: 'bad', deck: 'AU U4 PASS(A1)' }),
    ).rejects.toMatchObject({ code: 'invalid-source' });
    await must('commands script save starter', 'ADDUSER U4 -\n PASSWORD(********) NOEXPIRED\n');
    await must('commands script run starter --yes', 'THIRD123\n');
    expect(await new Client(system.url).call(signOn, { user: 'U4', password: 'THIRD123' })).toHaveProperty(
      'token',
    );
  });
});

describe('a queued deck', () => {
  const stateOf = async (number: number) =>
    (await system.admin.call(listQueue, {})).queue.find((each) => each.number === number).state;
  const ends = (number: number, state: string) =>
    eventually(async () => expect(await stateOf(number)).toBe(state));

  it("runs once another user has approved it, as its submitter and under the submitter's ticket", async () => {
    await system.racf(
      'CKXLOGID SET ID(QUEUED)\nRDEFINE PACWORKS SECURITY.QUEUE\nPERMIT SECURITY.QUEUE CLASS(PACWORKS) ID(U2) ACCESS(UPDATE)',
    );
    const { number } = JSON.parse(
      await must('commands queue add --approval --json', 'RDEFINE FACILITY Q.ONE UACC(READ)'),
    );
    await system.racf('CKXLOGID CLEAR');
    const lent = new Client(system.url, JSON.parse(await must('token create U2 --json')).token);
    for (const client of [system.admin, lent])
      await expect(client.call(stepQueued, { number, step: 'approve' })).rejects.toMatchObject({
        code: 'forbidden',
      });
    await expect(system.admin.call(stepQueued, { number, step: 'release' })).rejects.toMatchObject({
      code: 'conflict',
    });
    const { token } = await new Client(system.url).call(signOn, { user: 'U2', password: 'SECOND12' });
    await new Client(system.url, token).call(stepQueued, { number, step: 'approve' });
    await ends(number, 'done');
    await eventually(async () =>
      expect(await review({ profile: 'Q.ONE' })).toMatchObject(
        ['CKGRACF', 'C4RMAIN'].map((component) => ({
          component,
          user: 'ADMIN',
          originUser: 'ADMIN',
          ticket: 'QUEUED',
        })),
      ),
    );
  });

  it('waits for its start or its release, lapses at its end, can be withdrawn, and holds no secret', async () => {
    const add = async (more = {}) =>
      (await system.admin.call(queueCommands, { deck: 'RDELETE FACILITY Q.ONE', ...more })).number;
    const [timed, lapsing, held] = [
      await add({ start: '2099-01-01' }),
      await add({ end: '2099-01-01' }),
      await add(),
    ];
    await system.sql('UPDATE security.queued_decks SET ends = now() WHERE number = $1', [lapsing]);
    await system.admin.call(stepQueued, { number: await add(), step: 'withdraw' });
    await ends(lapsing, 'lapsed');
    expect([await stateOf(timed), await stateOf(held), (await review({ profile: 'Q.ONE' })).length]).toEqual([
      'scheduled',
      'held',
      2,
    ]);
    await system.sql('UPDATE security.queued_decks SET starts = now() WHERE number = $1', [timed]);
    await system.admin.call(stepQueued, { number: held, step: 'release' });
    await ends(timed, 'done');
    await ends(held, 'failed');
    await expect(add({ deck: 'ALU U1 PASSWORD(A1)' })).rejects.toMatchObject({ code: 'invalid-source' });
  });
});

test('a refused access is an event whose export line has its columns', async () => {
  await system.racf("SETROPTS GENERIC(DATASET)\nADDGROUP PAY\nADDSD 'PAY.**' UACC(READ)");
  const { results } = await system.admin.call(checkAccess, {
    checks: [{ user: 'U1', class: 'DATASET', resource: 'PAY.MASTER', access: 'UPDATE' }],
  });
  await system.record(results[0].record);
  expect(await must('log export events --where DSNAME=PAY.MASTER')).toMatch(
    /^ACCESS {3}INSAUTH .{26}YES .{11}U1 .{220}PAY\.MASTER +UPDATE {3}READ +DATASET\n$/,
  );
});

test('no secret of an abbreviated, continued, quoted or malformed command is in any table, file or log line', async () => {
  const decks = ['alu u1 password(Qx7sec1)', "ALU U1 PHRASE('Qx7sec no end", ...fc.sample(secretDecks, 150)];
  const before = (await logged()).length;
  // The user lacks the authority, which spares hashing each secret, and gives each command a record of its violation.
  const user = new Client(system.url, await system.user('TYPIST'));
  for (const [at, text] of decks.entries())
    await (at < 10 ? system.admin : user).call(runCommands, { deck: text, component: 'CKXI' });
  await system.admin.call(appendCommands, {
    records: decks.map((command, at) => ({ id: `s${at}`, user: 'U1', component: 'CKXI', command })),
  });
  await system.record((await deck('ALU U1 RESUME')).commands[0].record);
  expect((await logged()).length - before).toBeGreaterThan(2 * decks.length);

  await system.sql('CHECKPOINT');
  const { stdout, stderr } = await system.stop();
  const files = readdirSync(system.folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const holding = (mark: RegExp) =>
    files
      .map((entry) => join(entry.parentPath, entry.name))
      .filter((path) => mark.test(readFileSync(path, 'latin1')));
  expect(holding(/ALTUSER U1 PASSWORD/).length).toBeGreaterThan(1);
  expect(holding(SECRET_MARK)).toEqual([]);
  expect(stdout + stderr).not.toMatch(SECRET_MARK);
  expect(stdout + stderr).not.toContain('connection was lost');
});
