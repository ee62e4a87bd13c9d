import { compileCobol, pacworks, PUBLIC, ROOT, succeed } from '#testing';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixed, folderWith } from './support';

const hex = (text: string) => Buffer.from(text.replace(/\s/g, ''), 'hex');

async function show(copybook: string, data: string | Uint8Array, ...words: string[]) {
  return pacworks(['data', 'show', 'f.dat', '--copybook', 'r.cpy', ...words], {
    cwd: folderWith({ 'r.cpy': fixed(copybook), 'f.dat': data }),
  });
}

async function write(copybook: string, csv: string, ...words: string[]) {
  const cwd = folderWith({ 'r.cpy': fixed(copybook), 'f.csv': csv });
  const finished = await pacworks(
    ['data', 'write', 'f.csv', '--copybook', 'r.cpy', '--out', 'f.dat', ...words],
    { cwd },
  );
  return {
    ...finished,
    bytes: existsSync(join(cwd, 'f.dat')) ? readFileSync(join(cwd, 'f.dat')) : undefined,
  };
}

const MAINFRAME = `01 R.
  05 NAME PIC X(4).
  05 ZONED PIC S9V99.
  05 APART PIC S99 LEADING SEPARATE.
  05 PACKED PIC S9(3)V99 COMP-3.
  05 HALF PIC S9(4) COMP.
  05 SCALED PIC 99PPP.
  05 TINY PIC SVPP9 COMP-3.
  05 BIG PIC S9(18) COMP-5.
  05 RATIO COMP-1.
  05 WIDE PIC NN.`;
// Worked out from the Principles of Operation, whose example of floating point is -118.625.
const MAINFRAME_BYTES = hex('E996C040 F1F2D3 60F0F7 12345D FFFE F4F2 5C 0DE0B6B3A763FFFF C276A000 00E90020');
const MAINFRAME_CSV =
  'NAME,ZONED,APART,PACKED,HALF,SCALED,TINY,BIG,RATIO,WIDE\nZoé,-1.23,-7,-123.45,-2,42000,0.005,999999999999999999,-118.625,é\n';

it("reads and writes a mainframe's record", async () => {
  expect(await show(MAINFRAME, MAINFRAME_BYTES, '--csv', '--encoding', 'cp297')).toEqual({
    status: 0,
    stdout: MAINFRAME_CSV,
    stderr: '',
  });
  expect((await write(MAINFRAME, MAINFRAME_CSV, '--encoding', 'ibm-297')).bytes).toEqual(MAINFRAME_BYTES);
  expect((await show(MAINFRAME, MAINFRAME_BYTES, '--json', '--encoding', '297')).stdout).toContain(
    '"BIG": 999999999999999999,',
  );
  expect(await show(MAINFRAME, MAINFRAME_BYTES)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/record 1, field NAME.*--encoding/),
  });
});

it('writes the bytes that GnuCOBOL writes, and reads them', async () => {
  const pictures = [
    'S9(3)V9',
    'S9(3)V9 LEADING',
    'S9(3)V9 TRAILING SEPARATE',
    'S9(3)V9 COMP-3',
    'S9(5)V9 COMP',
    'S9(5)V9 COMP-5',
    '-(4)9.9',
    '$$,$$9.99CR',
    '+ZZZ.ZZ',
    '**,**9.9-',
  ];
  const values = ['-123.5', '0', '7', '-0.5'];
  const copybook = `01 R.\n${pictures.map((picture, n) => `05 F${n} PIC ${picture}.`).join('\n')}\n05 D COMP-2.`;
  const names = [...pictures.map((_, n) => `F${n}`), 'D'];
  const program = await compileCobol(
    fixed(`IDENTIFICATION DIVISION. PROGRAM-ID. T.
ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
SELECT F ASSIGN TO UT-S-OUT.
DATA DIVISION. FILE SECTION. FD F.
${copybook}
PROCEDURE DIVISION. OPEN OUTPUT F.
${values.map((value) => `MOVE ${value} TO ${names.join(' ')} WRITE R.`).join('\n')}
CLOSE F.`),
  );
  const theirs = Buffer.from(program.run().files.OUT, 'latin1');
  const csv = [names, ...values.map((value) => names.map(() => value))]
    .map((row) => `${row.join(',')}\n`)
    .join('');
  expect((await write(copybook, csv, '--sign', 'ascii')).bytes?.toString('latin1')).toBe(
    theirs.toString('latin1'),
  );
  const rows = JSON.parse((await show(copybook, theirs, '--json')).stdout);
  expect(rows.map((row) => Object.values(row).map(Number))).toEqual(
    values.map((value) => names.map(() => Number(value))),
  );
});

describe('a record with a varying table', () => {
  const copybook = '01 R.\n05 N PIC 9.\n05 T PIC XX OCCURS 0 TO 2 DEPENDING ON N.\n05 P PIC S9(3) COMP-3.';
  const csv = 'N,T(1),T(2),P\n1,AB,,-12\n2,CD,EF,345\n0,,,6\n';
  it.each([
    ['variable', '00090000 F1C1C2012D 000B0000 F2C3C4C5C6345C 00070000 F0006C'],
    ['blocked', '001F0000 00090000 F1C1C2012D 000B0000 F2C3C4C5C6345C 00070000 F0006C'],
    ['gnucobol', '00050000 F1C1C2012D 00070000 F2C3C4C5C6345C 00030000 F0006C'],
    ['fixed', 'F1C1C2012D4040 F2C3C4C5C6345C F0006C40404040'],
  ])('has its packed field right after it, in %s records', async (format, bytes) => {
    expect((await write(copybook, csv, '--encoding', 'ibm-037', '--records', format)).bytes).toEqual(
      hex(bytes),
    );
    expect(await show(copybook, hex(bytes), '--csv')).toEqual({ status: 0, stdout: csv, stderr: '' });
  });
});

it('names the record and the field of bad digits and of a short record, and shows the rest', async () => {
  const { status, stdout, stderr } = await show(
    '01 R.\n05 K PIC X.\n05 P PIC S9(3) COMP-3.',
    hex('C1123C C21A3C C31234 C412'),
    '--csv',
  );
  expect([status, stdout]).toEqual([1, 'K,P\nA,123\nB,\nC,\nD,\n']);
  expect(stderr).toMatch(
    /record 2, field P: X'1A3C'.*\n.*record 3, field P: .*sign.*\n.*record 4, field P: The record ends after 2 bytes/,
  );
});

it('pads the text of a short line, but not its numbers', async () => {
  const { stdout, stderr } = await show(
    '01 R.\n05 A PIC X.\n05 N PIC S99.\n05 B PIC XX.',
    '\uFEFFA1J\r\nB1qxy\r\nC1\r\nD12abc\r\n\x1a',
    '--csv',
  );
  expect(stdout).toBe('A,N,B\nA,-11,\nB,-11,xy\nC,,\nD,12,ab\n');
  expect(stderr).toMatch(/record 3, field N: .*\n.*record 4: It has 6 bytes/);
});

it('keeps formulas as text and numbers as numbers in CSV, and reads that back', async () => {
  const copybook = '01 R.\n05 T PIC X(6).\n05 N PIC S9.';
  const data = ['=1+1  J', '+A1   A', '-2    K', '@SUM(){', "'=x   A", ' =2   A', 'a,"b  A']
    .map((line) => `${line}\n`)
    .join('');
  const { stdout } = await show(copybook, data, '--csv');
  expect(stdout).toBe(`T,N\n'=1+1,-1\n'+A1,1\n'-2,-2\n'@SUM(),0\n''=x,1\n' =2,1\n"a,""b",1\n`);
  expect((await write(copybook, stdout, '--records', 'text')).bytes?.toString()).toBe(data);
});

it("reads a French spreadsheet's CSV, and writes nothing if a value does not fit", async () => {
  const copybook = '01 R.\n05 T PIC XX.\n05 N PIC 9V9.\n05 U PIC 9.';
  expect((await write(copybook, '\uFEFFn;t;\r\n1,5;a;\r\n;;\r\n')).bytes?.toString()).toBe('a 150');
  const { status, stderr, bytes } = await write(copybook, 'T,N\nabc,1\na,1.25\na,-1\na,x\n');
  expect([status, bytes, stderr.match(/line \d, field \w/g)]).toEqual([
    1,
    undefined,
    ['line 2, field T', 'line 3, field N', 'line 4, field N', 'line 5, field N'],
  ]);
});

it('chooses among redefinitions and record types', async () => {
  const copybook = '01 R.\n05 K PIC X.\n05 A PIC XX.\n05 B REDEFINES A PIC 9V9.';
  expect((await show(copybook, 'TxyN15', '--csv', '--redefines', 'b', '--where', 'K=N')).stdout).toBe(
    'K,B\nN,1.5\n',
  );
  const lines = (element: string, format: string) => ({ 100: { element, format } });
  const segments = {
    '00': { recordType: 'K', lines: lines('K', 'X') },
    10: { recordType: 'T', lines: lines('A', 'XX') },
    20: { recordType: 'N', lines: lines('B', '9V9') },
  };
  const cwd = folderWith({
    's.json': JSON.stringify({ structures: { MV: { segments } } }),
    'f.dat': 'TxyN15',
  });
  expect(await succeed(['data', 'f.dat', '--source', 's.json', '--segment', 'mv20'], { cwd })).toBe(
    'MV00-K  MV20-B\nN          1.5\n',
  );
});

describe.each([
  ['our own transactions', join(ROOT, 'examples/cards/data/daily.txt'), undefined, undefined],
  [
    "CardDemo's transactions",
    join(PUBLIC, 'carddemo/dailytran.txt'),
    join(PUBLIC, 'carddemo/dailytran.ebcdic'),
    [300, 10_480_154],
  ],
])('%s', (_, text, ebcdic, totals) => {
  (existsSync(text) ? it : it.skip)('are the same rows in ASCII lines and in EBCDIC records', async () => {
    const records = readFileSync(text, 'latin1')
      .split(/\r?\n/)
      .filter(Boolean)
      .map((line) => line.padEnd(350));
    const converted =
      ebcdic ??
      join(folderWith({ f: execFileSync('iconv', ['-t', 'IBM037'], { input: records.join('') }) }), 'f');
    const rowsOf = async (path: string) =>
      JSON.parse(
        await succeed([
          'data',
          'show',
          path,
          '--source',
          'examples/cards/cards.yaml',
          '--segment',
          'TR00',
          '--json',
        ]),
      );
    const rows = await rowsOf(text);
    expect(await rowsOf(converted)).toEqual(rows);
    const cents = (field: string) =>
      Number(field.slice(0, -1) + ('{ABCDEFGHI}JKLMNOPQR0123456789'.indexOf(field.at(-1)!) % 10)) *
      (/[}J-R]$/.test(field) ? -1 : 1);
    const expected = totals ?? [
      records.length,
      records.reduce((sum, record) => sum + cents(record.slice(132, 143)), 0),
    ];
    expect([rows.length, rows.reduce((sum, row) => sum + Math.round(row['TR00-AMOUNT'] * 100), 0)]).toEqual(
      expected,
    );
  });
});
