import { readDeck } from '#racf';
import { readOperatorCommand, readParameters, recreate } from '../src';
import { Site } from './site';

const VERIFIED = { 'C4R.*.=CKXLOG': 'READ', 'C4R.LIST*.=CKXLOG': 'NONE' };

describe('CKXLOGID', () => {
  it('sets, displays and clears a ticket', () => {
    const site = new Site();
    expect(site.run("CKXLOGID SET ID('CHANGE 12345678') DESCRIPTION('It''s due')")).toMatchObject({
      messages: [],
      code: 0,
    });
    expect(site.run('ckxlogid display').messages).toEqual([
      'CKX335I Ticket_id is "CHANGE 12345678"',
      'CKX336I Ticket_desc is "It\'s due"',
    ]);
    expect(site.run('CKXLOGID CLEAR\nCKXLOGID DISPLAY')).toMatchObject({
      messages: ['CKX333W No ticket identifier set'],
      code: 4,
    });
    expect(
      site.run(
        "CKXLOGID SET ID(Mixed)\nCKXLOGID DISPLAY\nCKXLOGID SET ID('') DESCRIPTION('')\nCKXLOGID DISPLAY",
      ).messages,
    ).toEqual(['CKX335I Ticket_id is "Mixed"', 'CKX333W No ticket identifier set']);
  });

  it.each([
    [`ID('${'A'.repeat(33)}')`, 'CKX313W', { id: 'A'.repeat(32) }],
    [`ID(${'A'.repeat(33)})`, 'CKX312W', { id: 'A'.repeat(32) }],
    [`ID(T) DESCRIPTION('${'D'.repeat(256)}')`, 'CKX318W', { id: 'T', description: 'D'.repeat(255) }],
    [`ID(T) DESC(${'D'.repeat(256)})`, 'CKX317W', { id: 'T', description: 'D'.repeat(255) }],
    ['ID(T) DESCRIPTION()', 'CKX319W', { id: 'T' }],
  ])('warns, and still sets (%#)', (operands, id, ticket) => {
    const site = new Site();
    expect(site.run(`CKXLOGID SET ${operands}`)).toMatchObject({ ids: [id], code: 4 });
    expect(site.ticket).toEqual(ticket);
  });

  it.each([
    ['', 'CKX310E'],
    ['FROB', 'CKX310E'],
    ['LOG', 'CKX301E'],
    ['LOG COMMAND()', 'CKX324E'],
    ['SET', 'CKX314E'],
    ['SET ID()', 'CKX314E'],
    ["LOG COMMAND('X') FROM(.U1)", 'CKX327E'],
    ["LOG COMMAND('X') FROM(N1.)", 'CKX329E'],
    ["LOG COMMAND('X') RETCODE(256)", 'CKX338E'],
    ["LOG COMMAND('X') RETCODE()", 'CKX342E'],
    ["LOG COMMAND('X", 'CKX338E'],
    ['SET ID(A B)', 'CKX338E'],
    ['CLEAR ID(A)', 'CKX338E'],
    ['SET ID(A) -', 'CKX338E'],
  ])('%j is refused with %s, and leaves no record', (operands, id) =>
    expect(new Site().run(`CKXLOGID ${operands}`)).toMatchObject({ ids: [id], code: 8, records: [] }),
  );

  it('logs a command without a ticket, and cuts a long one', () => {
    expect(new Site().run("CKXLOGID LOG COMMAND('LISTUSER U1') FROM(N1.U2) RETCODE(255)")).toMatchObject({
      ids: ['CKX333W'],
      records: [
        {
          component: 'CKXLOGID',
          originNode: 'N1',
          originUser: 'U2',
          verb: 'LISTUSER',
          inScope: true,
          ticket: undefined,
        },
      ],
    });
    const { ids, records } = new Site().run(`CKXLOGID LOG COMMAND('/bin/echo ${'x'.repeat(40_000)}')`);
    expect([ids[0], records[0].verb, records[0].command.length]).toEqual(['CKX322W', '!UNIX', 32_768]);
  });

  it('traces its parse under DEBUG, masked', () =>
    expect(new Site().run("CKXLOGID LOG COMMAND('alu u1 pass(Secret1)') DEBUG").messages.slice(0, 4)).toEqual(
      [
        'CKX309I LOG option used',
        'CKX321I Command keyword',
        'CKX323I Command entered = ALTUSER U1 PASSWORD(********)',
        'CKX332I End of parameter parse',
      ],
    ));

  it('does not use a ticket whose change has been closed since', () => {
    const site = Object.assign(new Site({ 'C4R.*.=CKXLOG': 'UPDATE' }), { ticket: { id: 'DSMS:9' } });
    expect(site.run('ALU U1 RESUME')).toMatchObject({ ids: ['PWL003W'], records: [{ ticket: undefined }] });
  });

  it('leaves no ticket in force after one whose change is refused', () => {
    const { ids, records } = new Site({ 'C4R.*.=CKXLOG': 'UPDATE' }).run(
      'CKXLOGID SET ID(T1)\nCKXLOGID SET ID(DSMS:9)\nALU U1 RESUME',
    );
    expect([ids, records.map(({ ticket }) => ticket)]).toEqual([['PWL002E'], [undefined]]);
  });
});

describe('profiles', () => {
  const components = (profiles: Record<string, string>, deck = 'ALU U1 RESUME') =>
    new Site(profiles).run(deck, 'CKXI').records.map(({ component, rc }) => `${component} ${rc}`);

  it('switch each component', () => {
    expect(components(VERIFIED)).toEqual(['CKXI undefined', 'C4RMAIN 0']);
    expect(components({ ...VERIFIED, 'CKX.CKXLOG.LOG.*': '' })).toEqual([]);
    expect(components({ ...VERIFIED, 'CKX.CKXLOG.LOG.CKXI': 'NONE' })).toEqual(['C4RMAIN 0']);
    expect(components({ 'C4R.**': 'READ' })).toEqual(['CKXI undefined']);
  });

  it('give a command that does not parse no C4RMAIN record', () =>
    expect(components(VERIFIED, 'PERMIT A.B FROB')).toEqual(['CKXI undefined']));

  it('are asked before the command, so that turning logging off is logged', () =>
    expect(
      new Site(VERIFIED)
        .run('RDELETE XFACILIT CKX.CKXLOG.LOG.*\nALU U1 RESUME')
        .records.map(({ verb }) => verb),
    ).toEqual(['RDELETE']));

  it('warn at READ, and are silent at UPDATE', () => {
    expect(new Site(VERIFIED).run('ALU U1 RESUME')).toMatchObject({
      messages: ['C4R400W No ticket identifier set'],
      records: [{ verb: 'ALTUSER', rc: 0 }],
    });
    expect(new Site(VERIFIED).run('LU U1').records).toEqual([]);
    expect(new Site({ 'C4R.*.=CKXLOG': 'UPDATE' }).run('ALU U1 RESUME')).toMatchObject({
      messages: [],
      records: [{ verb: 'ALTUSER' }],
    });
  });

  it.each([
    [{ 'CKR.**': 'READ' }, 0],
    [{ 'CKR.CKXLOG.**': 'READ' }, 8],
    [{ 'CKR.CKXLOG.**': 'READ', 'CKR.CKXLOG.ID.PROMPT': 'NONE' }, 0],
  ])('%j give a command without a ticket code %i', (profiles, code) => {
    const site = new Site({ ...VERIFIED, ...profiles });
    const { outcomes, records } = site.run('ALU U1 SPECIAL\nLU U1\nSETROPTS LIST');
    expect(outcomes.map((each) => each.code)).toEqual([code, 0, 0]);
    expect([
      site.db.users.get('U1').special ?? false,
      records.some(({ verb }) => verb === 'ALTUSER'),
    ]).toEqual([code === 0, code === 0]);
    expect(site.run('CKXLOGID SET ID(T1)\nALU U1 SPECIAL').code).toBe(0);
  });

  it('that require a ticket do not lock out whoever must mend a stopped logger', () => {
    const site = Object.assign(new Site({ 'CKR.CKXLOG.**': 'READ' }), { state: 'stopped' });
    expect(
      site.run('CKXLOGID SET ID(T1)\nALU U1 RESUME').outcomes.map(({ code, ticket }) => [code, ticket]),
    ).toEqual([
      [8, 'T1'],
      [0, 'T1'],
    ]);
  });
});

test.each([
  [
    'pe a.b cl(xfacilit) id(g1) acc(read)',
    'PERMIT A.B CLASS(XFACILIT) ID(G1) ACCESS(READ)',
    'XFACILIT',
    'A.B',
  ],
  ['SETROPTS RACLIST(XFACILIT) REFRESH', 'SETROPTS RACLIST(XFACILIT) REFRESH', 'XFACILIT', 'setropts'],
  ['SETROPTS SAUDIT', 'SETROPTS SAUDIT', 'setropts', 'setropts'],
  ['setr classact(appl facility)', 'SETROPTS CLASSACT(APPL FACILITY)', 'setropts', 'setropts'],
  ['SETROPTS PASSWORD(HISTORY(5))', 'SETROPTS PASSWORD(HISTORY(5))', 'setropts', 'setropts'],
  ['alu u1 password(Secret1)', 'ALTUSER U1 PASSWORD(********)', 'USER', 'U1'],
  ["alu  u1,name('Bo  b') omvs(home(/u/bob))", "ALTUSER U1 NAME('Bo  b') OMVS(HOME(/u/bob))", 'USER', 'U1'],
  ["ad 'U1.DATA'", "ADDSD 'U1.DATA'", 'DATASET', 'U1.DATA'],
  ['rdef zmfapla Mixed.Case', 'RDEFINE ZMFAPLA Mixed.Case', 'ZMFAPLA', 'Mixed.Case'],
])('the record of %s', (text, command, className, profile) =>
  expect(new Site(VERIFIED).run(text).records).toMatchObject([{ command, class: className, profile }]),
);

describe('a recreated deck', () => {
  const logged = (command: string, second: number, ticket?: string) => ({
    time: `2026-03-05T10:00:0${second}.000Z`,
    verb: command.split(' ')[0],
    command,
    ticket,
    ticketDescription: ticket && 'D',
  });
  const commandsOf = (records: ReturnType<typeof logged>[], setTicket = false) =>
    readDeck(recreate(records, { complex: 'PLEX1', now: new Date(), setTicket }).deck).map((item) =>
      'text' in item ? item.text.trim() : item.message,
    );

  it('is in the order of time, and sets a ticket only when it changes', () =>
    expect(commandsOf([logged('B', 2, 'T1'), logged('A', 1), logged('C', 3, 'T1')], true)).toEqual([
      "CKXLOGID SET ID('') DESCRIPTION('')",
      'A',
      "CKXLOGID SET ID('T1') DESCRIPTION('D')",
      'B',
      'C',
    ]));

  it('runs no masked command, and lets no logged text become another command', () => {
    const texts = [
      "ALTUSER U1 PASSWORD(********) DATA('*/ DELUSER U1')",
      'X\nDELUSER U1',
      'LU A; DELUSER U1',
      'RDEFINE FACILITY A-',
      'LU B',
    ];
    expect(commandsOf(texts.map((text) => logged(text, 1)))).toEqual(['RDEFINE FACILITY A-', 'LU B']);
  });
});

describe('CKXPARM', () => {
  const read = (text: string) => readParameters(text, { SYSNAME: 'SYS1', SYSPLEX: 'PLEX1' });

  it('has defaults, symbols and comments, and ends at column 72', () => {
    expect(read('').parameters).toEqual({
      logstream: 'PLEX1.CKXLOG',
      model: 'MODEL.CKXLOG',
      expiryMinutes: 60,
    });
    expect(
      read(`/* note\n${'setup lsname(&sysname.A.&SYSPLEX) TICKETEXPIRE(0230)'.padEnd(72)}00000010`),
    ).toEqual({
      parameters: { logstream: 'SYS1A.PLEX1', model: 'MODEL.CKXLOG', expiryMinutes: 150 },
      messages: [],
    });
  });

  it('falls back to an hour', () =>
    expect(read('SETUP TICKETEXPIRE(0175)')).toMatchObject({
      parameters: { expiryMinutes: 60 },
      messages: ['CKX215E Ticket expiration time invalid 0175'],
    }));

  it.each([
    ['START X', 'CKX202E Command not recognized, START'],
    ['SETUP COLOUR(RED)', 'CKX203E'],
    ['SETUP LSNAME(&NOPE..X)', 'CKX203E'],
  ])('%s stops the start', (text, message) =>
    expect(read(text)).toEqual({ messages: [expect.stringContaining(message)] }),
  );
});

test('operator commands', () =>
  expect(['s ckxlog,,debug-force', 'P CKXLOG', 'F CKXLOG,foo', 'S OTHER'].map(readOperatorCommand)).toEqual([
    { verb: 'start', debug: true, force: true },
    { verb: 'stop' },
    { verb: 'modify', text: 'FOO' },
    undefined,
  ]));
