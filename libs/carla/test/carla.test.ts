import { etodClock, etodOf, linesOf } from '#log-records';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import {
  CarlaError,
  matches,
  readProgram,
  readSelection,
  readUnload,
  runProgram,
  sortInMemory,
  type Format,
} from '../src';

const NOW = Date.parse('2026-03-05T12:00:00Z');

function record(number: number, fields: object, time = '2026-03-05T10:00:00.000Z'): string {
  return JSON.stringify({
    stream: 's',
    number,
    etod: etodOf(etodClock(Date.parse(time) * 1000), number),
    time,
    system: 'SYS1',
    ...fields,
  });
}
const command = (number: number, fields: object = {}, time?: string) =>
  record(
    number,
    { type: 'command', user: 'ADM1', job: 'JOB1', verb: 'PERMIT', command: `PERMIT P${number}`, ...fields },
    time,
  );
const event = (number: number, fields: object, time?: string) =>
  record(number, { type: 80, event: 2, qualifier: 0, outcome: 'success', ...fields }, time);

const RACF = [
  { class: 'USER', key: 'ADM1', name: 'ANN ADMIN', connectGroups: ['SYS1', 'AUDIT'] },
  { class: 'DATASET', key: 'A.X', uacc: 'UPDATE' },
  { class: 'DATASET', key: 'B.X', uacc: 'READ' },
  { class: 'DATASET', key: 'C.X', uacc: 'ALTER' },
];

async function run(text: string, files: Record<string, string[]>, format: Format = 'text') {
  const chunks = runProgram(
    readProgram(text, NOW),
    {
      sort: sortInMemory,
      async *open(allocation, _, say) {
        if (allocation.type === 'RACF') yield RACF.map((each) => ({ record: each }));
        else
          yield* readUnload(
            linesOf([Buffer.from(files[allocation.name ?? 'ACTIVE'].join('\n'))]),
            allocation,
            say,
          );
      },
    },
    format,
  );
  const output: Record<string, string> = { '': '' };
  for (;;) {
    const next = await chunks.next();
    if (next.done)
      return {
        ...next.value,
        output,
        text: output[''],
        ids: next.value.messages.filter(({ severity }) => severity > 0).map(({ id }) => id),
      };
    output[next.value.dd ?? ''] = (output[next.value.dd ?? ''] ?? '') + next.value.text;
  }
}

describe('inputs', () => {
  it('are cut to a range whose ends are inclusive, and copied byte for byte', async () => {
    const times = [
      '2018-08-31T23:59:59Z',
      '2018-09-01T00:00:00Z',
      '2018-10-01T00:00:00Z',
      '2018-10-01T00:00:01Z',
    ];
    const lines = times.map((time, at) => command(at + 1, { command: 'X é\u2028 ' }, time));
    const program = `  print dd=ckxunld
      suppress ckfreeze
      suppress racf
      alloc type=ckxlog dsn=adcdpl.ckxlog,
      subsys=(LOGR,IXGSEXIT,'FROM=(2018/244,00:00),TO=(2018/274,00:00)')
      n type=ckxlog nopage
      /* a comment */
      list record(0,asis)`;
    expect((await run(program, { 'ADCDPL.CKXLOG': lines })).output).toEqual({
      '': '',
      CKXUNLD: `${lines[1]}\n${lines[2]}\n`,
    });
  });

  it('merge by ETOD without duplicates, unless their versions differ', async () => {
    const files = {
      A: [3, 4, 5].map((number) => command(number)),
      B: [1, 2, 3].map((number) => command(number)),
    };
    const merged = (version: string) =>
      run(`ALLOC TYPE=CKXLOG DD=A ${version}; ALLOC TYPE=CKXLOG DD=B; N TYPE=CKXLOG; LIST NUMBER(0)`, files);
    expect(await merged('')).toMatchObject({ text: '1\n2\n3\n4\n5\n', code: 0 });
    expect((await merged('VERSION=OLD')).text).toBe('1\n2\n3\n3\n4\n5\n');
  });

  it.each([
    ['out of order', [command(2), command(1)], ['CKR2076'], 4, '2\n1\n'],
    ['with a short record', [command(1), command(2).slice(0, 50), command(3)], ['CKR2064'], 16, '1\n3\n'],
    [
      'with six of them',
      [...Array(6).fill('{'), command(1)],
      [...Array(6).fill('CKR2064'), 'CKR2061'],
      16,
      '',
    ],
    ['of another kind', ['IDENTIFICATION DIVISION.', command(1)], ['CKR2065'], 16, ''],
    ['of the other stream', [event(1, {})], ['CKR2065'], 16, ''],
  ])('say so of a file %s', async (_, lines, ids, code, text) =>
    expect(await run('ALLOC TYPE=CKXLOG DD=A; N TYPE=CKXLOG; LIST NUMBER(0)', { A: lines })).toMatchObject({
      ids,
      code,
      text,
    }),
  );

  it('of a defined type are plain lines', async () =>
    expect(
      (
        await run(
          "DEFTYPE TYPE=NOTES; ALLOC TYPE=NOTES DD=A; N TYPE=NOTES; S RECORD=:'b'; LIST RECNO(0) RECORD",
          { A: ['a', 'B'] },
        )
      ).text,
    ).toBe('2 B\n'));
});

describe('a selection', () => {
  const row = {
    record: JSON.parse(
      event(
        1,
        {
          user: 'U1',
          class: 'DATASET',
          resource: 'PAY.Q1.MASTER',
          intent: 'UPDATE',
          qualifier: 3,
          outcome: 'warning',
          action: 'sign-on',
          ticket: 'Chg=1',
          description: 'Allowed. Barely',
        },
        '2026-03-05T10:00:07.250Z',
      ),
    ),
  };
  const holds = (clause: string) => matches(readSelection(clause, 'SMF', NOW).clause, row);

  it.each([
    'user=u1',
    'USER=(U2,U1)',
    'USER<>(U2 U3)',
    'USER=U2 OR USER=U1 CLASS=DATASET',
    'NOT (USER=U1 AND CLASS=X)',
    'USER>U0 USER<=U1',
    'DSNAME=PAY.**',
    'RESOURCE=PAY.Q%.*',
    'RESOURCE=**.MASTER',
    'RESOURCE=PAY.**.Q1.MASTER.**',
    'RESOURCE=P*.*1.M*',
    'EVENTDESC=ALL*LY',
    "TICKET_ID='c*=1'G",
    'ACTION=SIGN-ON',
    "TICKET_ID='Chg=1'",
    'EVENTDESC=:"BARELY"',
    'INTENT>=UPDATE INTENT<CONTROL',
    'TYPE=80',
    'EVENT=ACCESS(ALLOWED)',
    'EVENT=(RACINIT ACCESS(3))',
    'EVENT=2(WARNING)',
    'MISSING(JOBNAME) EXISTS(USER) MISSING(FTP_USER)',
    'NOT JOBNAME=X',
    'DATE=TODAY DATE=5MAR2026 DATE=2026/064 DATE>TODAY-1',
    'TIME=10:00 TIME=1000 TIME>10:00:06 TIME=10:00:07.25',
    'DATETIME<=2026-03-05T10:00',
    'WEEKDAY=THURSDAY',
  ])('holds: %s', (clause) => expect(holds(clause)).toBe(true));

  it.each([
    "USER='u1'",
    'USER<>(U1 U2)',
    'USER=U2 OR USER=U1 CLASS=X',
    'RESOURCE=PAY.*',
    'RESOURCE=PAY%Q1.MASTER',
    'RESOURCE=PA.**',
    'RESOURCE=**.ASTER',
    "RESOURCE='PAY.**'",
    'INTENT>UPDATE',
    'EVENT=ACCESS(FAILURE)',
    'EVENT=ALTUSER',
    'JOBNAME<>X',
    'JOBNAME<X',
    'ACCESS<READ',
    'CIPHER=*',
    'DATE<TODAY',
    'TIME>10:00',
  ])('fails: %s', (clause) => expect(holds(clause)).toBe(false));

  it('cannot be made slow by its mask', () => {
    const { clause } = readSelection(`COMMAND=${'*A'.repeat(100)}B`, 'CKXLOG');
    expect(matches(clause, { record: { command: 'A'.repeat(30_000) } })).toBe(false);
  });
});

describe('reports', () => {
  const ACTIVE = [
    event(1, { user: 'ADM1', event: 13, class: 'USER', resource: 'U1', description: 'ALTUSER U1 RESUME' }),
    event(2, { user: 'U1', event: 13, class: 'USER', resource: 'ADM1', description: 'ALTUSER ADM1 REVOKE' }),
    event(3, { user: 'U1', class: 'DATASET', resource: 'PAY.CARDS', description: '=1+1,"a"\r\nb' }),
  ];
  const text = async (program: string) => (await run(program, { ACTIVE })).text;

  it('take USERID for who acted, never the target', async () => {
    expect(
      await text(
        'ALLOC TYPE=SMF ACTIVE; NEWLIST TYPE=SMF; SELECT TYPE=80,USERID=ADM1; SORTLIST DATE TIME(8) USERID RESOURCE(8) EVENTDESC',
      ),
    ).toBe(
      'DATE      TIME     USERID   RESOURCE EVENTDESC\n 5Mar2026 10:00:00 ADM1     U1       ALTUSER U1 RESUME\n',
    );
    expect(await text('N TYPE=SMF; S RACFCMD_USER=ADM1; LIST USER')).toBe('U1\n');
  });

  it.each([
    ['', 'ADM1     SYS1\n'],
    ['SYMBOLIC NUM W=1;', 'ADM1     JOB1\n'],
    ['SYMBOLIC W=2;', 'ADM1     SYS1\n'],
  ])('include items by a symbolic: %j', async (symbolic, expected) =>
    expect(
      (
        await run(`${symbolic} N TYPE=CKXLOG; LIST USER (W=1 ? JOBNAME) (W<>1 ? SYSTEM)`, {
          ACTIVE: [command(1)],
        })
      ).text,
    ).toBe(expected),
  );

  it.each([
    [
      "N TYPE=SMF NOPAGE OUTLIM=2; SORTLIST NUMBER(ND,DESCENDING) 'by' USER(0) | ':' / RESOURCE(4,WRAP)",
      'by U1:\nPAY.\nCARD\nS\nby U1:\nADM1\n',
    ],
    ["N TYPE=SMF TITLE='Busy'; SUMMARY USER('Who') COUNT(3,'N',>1)", 'Busy\nWho        N\nU1         2\n'],
    ['N TYPE=SMF NOPAGE; SUMMARY USER(0) COUNT(0,DESCENDING)', 'U1 2\nADM1 1\n'],
    ['N TYPE=SMF; S USER=ADM1; S USER=U1; X CLASS=USER; LIST EVENT EVENTDESC', 'ACCESS   =1+1,"a"  b\n'],
    [
      'N TYPE=SMF NAME=BASE OUTLIM=0; S USER=U1; LIST USER\nN TYPE=SMF; S LIKELIST=BASE CLASS=USER; LIST NUMBER(0)',
      '2\n',
    ],
    [
      'SIM PRIV_USER_GROUPS=SYS*; N TYPE=SMF; S USER_GROUPS=AUDIT; LIST USER:NAME(0) USER_GROUPS(0) PRIV_USER_GROUPS',
      'ANN ADMIN AUDIT SYS1 SYS1\n',
    ],
    [
      "SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY='PCI-PAN' RESOURCE=(PAY.**); N TYPE=SMF; S EXISTS(SENSTYPE); LIST DSNAME(0) SENSTYPE",
      'PAY.CARDS PCI-PAN\n',
    ],
    ['OPTION MASKTYPE=ACF2; N TYPE=SMF; S DSNAME=P*Y.-; LIST DSNAME', 'PAY.CARDS\n'],
    ['SIM TODAY=2026-03-06; N TYPE=SMF; S DATE=TODAY; LIST USER', ''],
    ['N TYPE=RACF NOPAGE; S C=DATASET; SORTLIST UACC(0) KEY', 'READ B.X\nUPDATE A.X\nALTER C.X\n'],
  ])('%s', async (program, expected) => expect(await text(program)).toBe(expected));

  it('keep text as text in CSV and JSON', async () => {
    const program = 'N TYPE=SMF; S NUMBER=3; LIST DATETIME EVENTDESC(5) JOBNAME NUMBER';
    expect(parse((await run(program, { ACTIVE }, 'csv')).text)).toEqual([
      ['DATETIME', 'EVENTDESC', 'JOBNAME', 'NUMBER'],
      ['2026-03-05T10:00:00.000Z', '\'=1+1,"a"\r\nb', '', '3'],
    ]);
    expect(
      JSON.parse(
        (await run(`${program}; N TYPE=SMF NAME=NONE; S USER=X; LIST USER`, { ACTIVE }, 'json')).text,
      ),
    ).toMatchObject({
      reports: [
        {
          type: 'SMF',
          rows: [
            { DATETIME: '2026-03-05T10:00:00.000Z', EVENTDESC: '=1+1,"a"\r\nb', JOBNAME: null, NUMBER: 3 },
          ],
        },
        { name: 'NONE', rows: [] },
      ],
      code: 0,
    });
  });

  it('sort by code point', async () => {
    const lines = ['😀', 'b', '\uff21', 'B', 'Ba'].map((user, at) => event(at + 1, { user }));
    expect((await run('N TYPE=SMF NOPAGE; SORTLIST USER', { ACTIVE: lines })).text).toBe(
      'B\nBa\nb\n\uff21\n😀\n',
    );
  });
});

describe('a mistake', () => {
  const mistakeOf = (program: string) => {
    try {
      readProgram(program, NOW);
      return undefined;
    } catch (error) {
      if (!(error instanceof CarlaError)) throw error;
      return error.asMessage();
    }
  };

  it.each([
    ['/* two\nlines */\nFROB X', 3, 'PWC0002', 'FROB is not a statement'],
    ['STANDARD S', 1, 'PWC0002', 'not supported'],
    ['N TYPE=FOO', 1, 'PWC0003', 'no TYPE=FOO'],
    ['N TYPE=SMF\nLIST USER,\n RESORCE', 3, 'PWC0004', 'is it RESOURCE?'],
    ['N TYPE=SMF; S DATE=30FEB2026; LIST USER', 1, 'PWC0005', '30FEB2026'],
    ["N TYPE=SMF\nS USER='A", 2, 'PWC0001', 'not closed'],
    ['UNLOAD', 1, 'PWC0001', 'needs a NEWLIST'],
    ["ALLOC TYPE=CKXLOG DSN=A SUBSYS=(LOGR,IXGSEXIT,'FROM=(2019/366)')", 1, 'PWC0006', 'no day 366'],
    [`N TYPE=SMF; S ${'('.repeat(9999)}`, 1, 'PWC0001', 'nested'],
    ['SIMULATE SENSITIVE READ AB*.**', 1, 'CKR3089', 'AB*.**'],
    [`SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=X RESOURCE=${'A'.repeat(45)}`, 1, 'CKR3088', '44'],
    ['SIM SENSITIVE READ ABC.*\nOPTION MASKTYPE=ACF2\nSIM SENSITIVE READ ABC.*', 3, 'CKR3084', 'mask type'],
    [
      'OPTION MASKTYPE=ACF2; SIM SENSITIVE READ ABC.*; OPTION MASKTYPE=EGN; SIM CLASS=DATASET ACCESS=READ SENSITIVITY=X RESOURCE=ABC.*',
      1,
      'CKR3087',
      'mask type',
    ],
  ])('has severity 12 and its line (%#)', (program, line, id, text) =>
    expect(mistakeOf(program)).toEqual({ id, line, severity: 12, text: expect.stringContaining(text) }),
  );

  it('is not found in a good mask', () =>
    expect(mistakeOf('SIMULATE SENSITIVE READ ABC.**')).toBeUndefined());

  it('is all that any text can be', () => {
    const piece = fc.constantFrom(
      ..."N TYPE = SMF S X LIST SUMMARY USER COUNT EVENT ACCESS DATE ( ) ( ) , ; \n OR NOT <> =: ? | / 1 ' /* */ ALLOC SUBSYS SIM CONSTRUCTOR __PROTO__".split(
        ' ',
      ),
    );
    fc.assert(
      fc.property(
        fc.array(piece, { maxLength: 12 }),
        (pieces) => (mistakeOf(`N TYPE=SMF;${pieces.join(' ')}`)?.severity ?? 12) === 12,
      ),
      { numRuns: 3000 },
    );
  });
});

test('a change is found by its number as DSMS prints it', () => {
  const text = record(1, { type: 80, change: '10' });
  const finds = (where: string) =>
    matches(readSelection(where, 'SMF').clause, { record: JSON.parse(text), text, recno: 1 });
  expect(
    ['CHANGE=000010', "CHANGE='010'", 'CHANGE=10', 'CHANGE=000001', 'CHANGE<>000010'].map(finds),
  ).toEqual([true, true, true, false, false]);
});
