import { cobolOf, codeOf, labelsOf, ROOT } from '#testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { block, hasGoTo, numbered, problems, program, run } from './support';

const STRUCTURED = { style: 'structured' } as const;
const counting = (procedure: object) =>
  program({ work: { WK: numbered('01 W-N PIC 9 VALUE 0') }, procedure: { ...procedure, 89: block('GFT') } });

describe('the automatic code', () => {
  const source = readFileSync(join(ROOT, 'examples/orders/orders.yaml'), 'utf8');
  const code = codeOf(cobolOf(source, { ...STRUCTURED, path: 'PJJPS1.cbl' }));
  const start = code.findIndex((line) => line.startsWith('PROCEDURE DIVISION'));
  const words = (lines: string[]) => lines.join(' ').match(/[\w-]+/g) ?? [];

  test('has no GO TO, NEXT SENTENCE or PERFORM THRU', () => {
    expect(code.filter((line) => /\bGO\b|NEXT SENTENCE|\bTHRU\b/.test(line))).toEqual([]);
  });

  test('performs every paragraph, so that none is reached by falling through', () => {
    const main = code.indexOf('MAIN-PROGRAM.');
    const paragraphs = code.slice(main + 1).flatMap((line) => /^([\w-]+)\.$/.exec(line)?.[1] ?? []);
    const text = code.slice(start).join(' ').replace(/\s+/g, ' ');
    expect(paragraphs.length).toBeGreaterThan(60);
    expect(
      paragraphs.filter((name) => !new RegExp(`(PERFORM|PROCEDURE) ${name}(?![\\w-])`).test(text)),
    ).toEqual([]);
    expect(code[code.indexOf('', main) - 1]).toMatch(/STOP RUN\.|GOBACK\./);
  });

  test('declares no generated record that nothing uses', () => {
    const storage = code.slice(code.indexOf('WORKING-STORAGE SECTION.') + 1, start);
    const used = new Set(words(code.slice(start)));
    const records = storage.join('\n').split(/^(?=01 )/m);
    const idle = records.filter(
      (record) =>
        !words([record]).some(
          (word) =>
            /[A-Z]/.test(word) && used.has(word) && record.match(new RegExp(`\\d\\d +${word}(?![\\w-])`)),
        ),
    );
    // A record that only another redefines is used through that one.
    expect(
      idle
        .map((record) => record.split(/[ .]+/)[1])
        .filter((name) => !storage.join(' ').includes(`REDEFINES ${name}`)),
    ).toEqual([]);
    expect(storage.join(' ')).not.toMatch(/CONSTANTES-PAC|DAT-CTY|\bI51\b.*\bI51\b/);
  });
});

test('paragraphs are named by label and title, and stamps are kept only when asked for', () => {
  const definitions = counting({
    50: { title: "Compter l'écart, puis tout recommencer", ...block('A 1 W-N') },
  });
  expect(labelsOf(cobolOf(definitions, STRUCTURED))).toContain('F50-COMPTER-L-ECART-PUIS-TOUT');
  expect(cobolOf(definitions, STRUCTURED)).not.toContain('CONSTANTES-PAC');
  expect(
    cobolOf(definitions, { ...STRUCTURED, stamp: { at: new Date('2026-03-04T05:06:07Z'), user: 'ANN' } }),
  ).toContain('04/03/26TEST  ANN');
});

describe("the user's own jumps", () => {
  test('a backward jump becomes a loop, with a warning', async () => {
    const definitions = counting({
      50: block('COA AGAIN', 'A 1 W-N', 'MES W-N', 'COB IF W-N < 3 GO TO AGAIN.'),
    });
    expect((await run(definitions)).out).toEqual(['1', '2', '3']);
    expect(hasGoTo(cobolOf(definitions, STRUCTURED))).toBe(false);
    expect(problems(definitions, STRUCTURED)).toEqual([
      expect.stringMatching(/^warning unstructured-jump: This jump to AGAIN goes backwards/),
    ]);
    expect(problems(definitions)).toEqual([]);
  });

  test('a jump from the middle of COBOL text stays a GO TO, with a warning', async () => {
    const definitions = counting({
      50: block('COB IF W-N = 0 GO TO F50-FN END-IF', "MES 'SKIPPED'"),
      60: block("MES 'RUN'"),
    });
    expect((await run(definitions)).out).toEqual(['RUN']);
    expect(hasGoTo(cobolOf(definitions, STRUCTURED))).toBe(true);
    expect(problems(definitions, STRUCTURED)).toEqual([
      expect.stringMatching(/^warning unstructured-jump: .*keeps a GO TO/),
    ]);
  });

  test('GO TO DEPENDING ON, and a PERFORM of paragraphs in plain COBOL', async () => {
    const definitions = counting({
      50: block(
        'COB PERFORM F95 THRU F95-FN 2 TIMES',
        'COB PERFORM SHOW',
        'COB GO TO F51 F52 DEPENDING ON W-N',
      ),
      51: block("MES 'ONE'"),
      52: block("MES 'TWO'"),
      95: block('A 1 W-N', 'COA SHOW', 'MES W-N', 'COA LAST-ONE', "MES '.'"),
    });
    expect((await run(definitions)).out.join(' ')).toBe('1 . 2 . 2 TWO');
    expect(problems(definitions, STRUCTURED)).toEqual([]);
  });

  test('a name that the user has taken is not used for the flow', async () => {
    const work = { WK: numbered('01 END-OF-RUN PIC X VALUE "x"', '01 MAIN-LOOP PIC X VALUE "y"') };
    expect(
      (await run(program({ work, procedure: { 50: block('MES END-OF-RUN MAIN-LOOP', 'GFT') } }))).out,
    ).toEqual(['xy']);
  });

  test.each([
    [
      { 50: block('COB ALTER HERE TO PROCEED TO F60', 'COA HERE', 'COB GO TO F60'), 60: block('A 1 W-N') },
      'this use of HERE',
    ],
    [
      {
        50: block('P F95BA THRU F96'),
        95: { type: 'DW', condition: 'W-N < 2' },
        '95BA': block('A 1 W-N'),
        96: block('A 1 W-N'),
      },
      'not a run of whole blocks',
    ],
  ])('what has no structured form at all is refused by name', (procedure, message) => {
    expect(problems(counting(procedure))).toEqual([]);
    expect(problems(counting(procedure), STRUCTURED)).toEqual([
      expect.stringMatching(new RegExp(`^error unstructured: .*${message}`)),
    ]);
  });
});
