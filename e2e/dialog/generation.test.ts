import { Generator } from '#generator';
import { assemble, Diagnostics, readSource } from '#model';
import { parseMap } from '#terminal';
import { temporaryFolder } from '#testing';
import { compile, findCompiler } from '#toolchain';
import { enquiryIndexes, initialIndex, parseStatement, parseWindow, type IndexChoice } from '#windows';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SOURCES } from './support';

const FAULTS = readFileSync(join(__dirname, 'faults.yaml'), 'utf8');

function generate(...texts: string[]) {
  const diagnostics = new Diagnostics();
  const { lines } = readSource(
    texts.map((text, at) => ({ name: `${at}.yaml`, text })),
    diagnostics,
  );
  const generator = new Generator(assemble(lines), diagnostics);
  const artefacts = generator.targets().flatMap((target) => generator.generate(target) ?? []);
  const files = Object.fromEntries(artefacts.map(({ path, text }) => [path.replace('online/', ''), text]));
  return {
    files,
    said: diagnostics
      .list()
      .map(({ message }) => message)
      .join('\n'),
  };
}

const [dictionary, dialog] = SOURCES.map(({ text }) => text) as [string, string];
const example = generate(dictionary, dialog);
const program = example.files['DO0030.cbl']!;
const labelsOf = (text: string) => text.match(/^.{7}F\d[\w-]+(?=\.)/gm)!.map((line) => line.slice(7));

async function printed(source: string): Promise<string> {
  const [compiler, folder] = [await findCompiler(() => undefined), temporaryFolder()];
  writeFileSync(join(folder, 'main.cbl'), source);
  expect(await compile(compiler, ['-x', '-w', 'main.cbl'], folder)).toMatchObject({ output: '' });
  return execFileSync(join(folder, 'main'), { env: compiler.environment, encoding: 'utf8' });
}

describe('the example', () => {
  it('gives a monitor, its messages, and a program and a map for each screen', () => {
    expect(example.said).toBe('');
    expect(Object.keys(example.files)).toEqual(
      expect.arrayContaining(['DO.cbl', 'DO.msg', 'DO0030.cbl', 'DO0030.dds', 'DOHELP.cbl', 'DOHELP.dds']),
    );
    expect(new Set(example.files['DO.msg']!.split('\n').map((record) => record.length))).toEqual(
      new Set([90, 0]),
    );
  });

  it("1: has the manual's counts and lengths, as GnuCOBOL measures them", async () => {
    const shown = [
      'INA',
      'INR',
      'INZ',
      'IRR',
      'INT',
      'IER',
      '5-0030-LENGTH',
      ...['I-0030', 'O-0030', 'I-0030-LINE', 'COMMON-AREA', 'COMMUNICATION-MONITOR'].map(
        (name) => `LENGTH OF ${name}`,
      ),
    ];
    const data = program
      .slice(0, program.search(/^.{7}PROCEDURE DIVISION/m))
      .replace(/^.{7}LINKAGE SECTION.*\n/m, '');
    const main = [
      data,
      '       PROCEDURE DIVISION.',
      ...shown.map((name) => `           DISPLAY ${name}`),
      '           GOBACK.\n',
    ].join('\n');
    expect(
      (await printed(main))
        .trim()
        .split('\n')
        .map((line) => parseInt(line, 10)),
    ).toEqual([8, 12, 13, 9, 45, 1, 853, 557, 790, 45, 892, 27]);
  });

  it('2: places the input fields of the top as the manual does, in the program and in the map', () => {
    const places = [
      [3, 34],
      [3, 63],
      [5, 9],
      [5, 52],
      [6, 16],
      [6, 61],
      [7, 18],
      [7, 61],
    ];
    const table = [...program.matchAll(/X\(9\) VALUE '(\d\d)(\d{3})\d{4}'/g)].map(([, line, column]) => [
      Number(line),
      Number(column),
    ]);
    expect([table.slice(0, 8), table.length, table.at(-1)]).toEqual([places, 45, [20, 22]]);
    // By DDS's own columns: usage in 38, line in 39-41, column in 42-44.
    const entries = example.files['DO0030.dds']!.split('\n').filter(
      (line) => line[37] === 'B' && !line.includes('VILLE'),
    );
    expect(
      entries.slice(0, 8).map((line) => [Number(line.slice(38, 41)), Number(line.slice(41, 44))]),
    ).toEqual(places);
  });

  it('has the same labels in the AS/400 variant, which reads and writes files itself', () => {
    const native = dialog
      .replace(/^ +organization: sql\n/m, '')
      .replace(/^ {4}windows:[^]*?(?=^ {4}work:)/m, '')
      .replace(/^ {6}(40WI|94ST):\n( {8}.*\n)+/gm, '');
    const linux = generate(dictionary, native).files;
    const as400 = generate(dictionary, native.replace('first:', 'variant: O\n    first:'));
    expect(as400.said).toBe('');
    for (const name of ['DO.cbl', 'DO0030.cbl', 'DOHELP.cbl']) {
      expect(labelsOf(as400.files[name]!)).toEqual(labelsOf(linux[name]!));
      expect(as400.files[name]).not.toContain('PWHOST');
    }
    expect(as400.files['DO0030.cbl']).toMatch(/ORGANIZATION TRANSACTION[^]*WRITE SCREEN-RECORD/);
    const functions =
      'F0101 F0110 F05 F0510 F0512 F0520 F10 F15 F20 F25 F30 F35 F3999-ITER-FT F4010 F4040 F50 F55 F60 F65 F7010 F7020 F8Z10 F80-CD10-RU F81ER F8110 F8120-D';
    expect(labelsOf(program)).toEqual(expect.arrayContaining(functions.split(' ')));
  });
});

it('25: leaves a NUM*S field to the map, and has no indicator 100', () => {
  const { files } = generate(FAULTS);
  expect(
    files['FA0010.dds']!.split('\n')
      .find((line) => line.includes('AMOUNT'))!
      .slice(29, 37),
  ).toBe('    5S 2');
  expect(files['FA0010.cbl']).not.toContain('PERFORM F8110');
  expect(generate(FAULTS.replace('numeric: signed', 'indicator: 100')).said).toBe(
    'This needs indicator 100, and a map has only 99.',
  );
});

it('keeps quotes and long texts whole through the map, and conditions attributes', () => {
  const label = `it's a text - longer than one DDS line, with 'quotes' and a hyphen -`;
  const more = `7: { label: "${label}", line: 9, column: 2 }\n      8: { element: TEXT, down: 1, when: { indicator: 40, off: true, protect: true } }\n      9:`;
  const { items } = parseMap(generate(FAULTS.replace('9:', more)).files['FA0010.dds']!);
  expect(items.find(({ line }) => line === 9)?.constant).toBe(label);
  expect(items.find(({ name }) => name === 'TEXT')?.keywords).toContainEqual({
    text: 'DSPATR(PR)',
    conditions: [-40],
  });
});

it.each([
  ['element: NAME, skip: 1', 'element: NAME, column: 10', 'overlaps or touches'],
  ['element: PATH, down: 1, column: 2', 'element: PATH, down: 1, column: 9', 'outside 24 lines of 80'],
  ['element: OTHER, skip', 'element: OTHRE, skip', 'There is no element OTHRE'],
  ['element: OTHER, skip', 'element: NAME, skip', 'on the screen twice'],
  ['numeric: signed', 'numeric: edited', 'NUM*Y'],
  ['first: FA0010', 'first: FA0010, options: DYNPRT', 'does not generate the option DYNPRT'],
  ['first: FA0010', 'first: FA0011', 'There is no screen FA0011'],
  ['first: FA0010', 'first: FA0010, fieldHelp: 1', 'need a screen FAHELP'],
  ['07BA: {', '20BA: { anchor: after, at: NOPE,', 'no generated code for NOPE'],
  ['REPEAT UNTIL CURRENT RECORD', 'LOCK', 'does not know this window line: LOCK'],
  // Case 39.
  ['        maintain: true\n', '', 'W1 does not allow maintenance mode'],
  ['ENTER WINDOW W2', 'ENTER WINDOW W2 INDEX ab$sq', 'AB$SQ is not an enquiry index of W2'],
])('reports %s made %s', (from, to, message) => {
  expect(generate(FAULTS.replace(from!, () => to!)).said).toContain(message!);
});

describe('the index rules of windows', () => {
  const index = (name: string, segments: string) => ({ name, segments: segments.split('/') });
  const w1 = (...shown: string[]): IndexChoice => ({
    indexes: [index('AAIDX1', 'SEG1/SEG2'), index('AAIDX2', 'SEG2')],
    dependent: [],
    shown,
  });
  const w2 = (...shown: string[]): IndexChoice => ({
    indexes: [index('AB$SQ', 'SEG1/SEG2/$SEQ'), index('ABIDX2', 'SEG1/SEG2/SEG3')],
    using: 'AB$SQ',
    dependent: ['SEG1', 'SEG2'],
    shown,
  });

  it('35: W1', () => {
    expect([w1('SEG1', 'SEG2'), w1('SEG2'), w1()].map((choice) => initialIndex(choice).name)).toEqual([
      'AAIDX1',
      'AAIDX2',
      'AAIDX1',
    ]);
  });

  it('36: W2', () => {
    expect([enquiryIndexes(w2('SEG3')).map(({ name }) => name), initialIndex(w2()).name]).toEqual([
      ['ABIDX2'],
      'AB$SQ',
    ]);
  });

  it('an index with no next segment is for enquiry, and is not chosen', () => {
    const choice: IndexChoice = {
      ...w2('SEG3'),
      indexes: [w2().indexes[0], index('SHORT', 'SEG1/SEG2'), w2().indexes[1]!],
    };
    expect(enquiryIndexes(choice).map(({ name }) => name)).toEqual(['ABIDX2', 'SHORT']);
  });

  it('statements and definitions', () => {
    expect(parseStatement('enterx window w1 enquire ix (W-LINE:4)')).toEqual({
      window: 'W1',
      clause: 'ENQUIRE',
      index: 'IX',
      fromCurrent: false,
      line: 'W-LINE',
      column: '4',
    });
    expect(() => parseStatement('ENTERX WINDOW W1')).toThrow('ENTERX needs');
    expect(parseWindow('WINDOW W USING aa\nAUTOPGE\n02 02 "Some of;"  A12\nENDWINDOW').texts).toEqual([
      { line: 2, column: 2, text: 'Some of;' },
    ]);
  });
});
