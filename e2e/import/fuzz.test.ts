import { DataError, readRows, viewOf } from '#data-file';
import { findDrift, Library } from '#import';
import { decodeText, Diagnostics, ENCODINGS } from '#model';
import { layoutRows, referencesOf, tokenize } from '#reader';
import fc from 'fast-check';
import { fixed, roundTrip, rowsOf } from './support';

const numRuns = Number(process.env.FUZZ_RUNS ?? 1500);
const seed = Number(process.env.FUZZ_SEED ?? 19_590_528);

const SAMPLES = [
  "* note\n01 REC.\n 05 N PIC 9 VALUE 1.\n  88 ONE VALUE 1 THRU 2.\n 05 T OCCURS 1 TO 3 DEPENDING ON N INDEXED BY I.\n  10 A PIC S9(4) COMP SYNC.\n  10 B PIC X(70) VALUE 'AB\n-  'CD'.\n 05 P PIC S9V9 COMP-3.\n 05 Q REDEFINES P PIC XX.\n 05 E PIC -ZZ9.99.\n 05 F COMP-1.\n66 R RENAMES P THRU E.",
  'EXEC SQL DECLARE T END-EXEC.\n78 K VALUE 2.\n01 ST00.\n 10 ST00-KEY PIC X(K).\n COPY INNER REPLACING ==:P:== BY ==W== LEADING ==A== BY ====.\n77 Z PIC S9 SIGN LEADING SEPARATE.',
  "IDENTIFICATION DIVISION.\nPROGRAM-ID. P.\nAUTHOR. O'X.\nDATA DIVISION.\n01 A PIC X.\nPROCEDURE DIVISION.\n CALL 'Q' USING A\n EXEC CICS LINK PROGRAM(A) END-EXEC\n COPY INNER.",
].map(fixed);
const INNER = fixed('10 :P:-X PIC X.\n10 AB PIC 9.');
const PIECES = [
  ...new Set(SAMPLES.join(' ').split(/\s+/)),
  '\n',
  '\n      -',
  '\n      *',
  '\n      D',
  '\t',
  "'",
  '"',
  '(',
  ')',
  '==',
  '*>',
  ',',
  '.',
  'é',
  '😀',
  '\x0c',
  'FILLER',
  'REPLACE',
  '01',
  '99999999',
  '>>SOURCE FREE',
  ' '.repeat(40),
  '__proto__',
  'constructor',
];

const mutated = fc
  .tuple(
    fc.constantFrom(...SAMPLES),
    fc.array(fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom('', ...PIECES), fc.boolean()), {
      minLength: 1,
      maxLength: 2,
    }),
  )
  .map(([sample, edits]) =>
    edits.reduce((text, [at, cut, piece, whole]) => {
      if (!whole)
        return (
          text.slice(0, at % text.length) +
          piece +
          text.slice((at % text.length) + cut)
        ).toWellFormed();
      const words = text.split(/(?<=\S) /);
      words.splice(at % words.length, cut % 2, piece);
      return words.join(' ');
    }, sample),
  );
const soup = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 60 })
  .map((pieces) => `       ${pieces.join(' ')}`);

it('lays out, imports and gives back whatever it does not refuse, and refuses with a place', () => {
  let described = 0;
  fc.assert(
    fc.property(fc.oneof({ arbitrary: mutated, weight: 4 }, soup), (text) => {
      referencesOf(tokenize({ name: 'T', text }, new Diagnostics()).tokens);
      const { outcome, built, diagnostics } = roundTrip({ 'T.cpy': text, 'INNER.cpy': INNER });
      const { as, type = '', code = '' } = outcome('T.cpy');
      if (as === 'refused') return diagnostics.some((each) => each.severity === 'error' && each.line! >= 1);
      const production = [
        { name: 'T.cpy', text },
        { name: 'INNER.cpy', text: INNER },
      ];
      expect(findDrift([{ type, code, path: 'T', text: built('T.cpy') }], production)[0].state).toBe('same');
      if (as !== 'segments') return true;
      described += 1;
      expect(rowsOf(built('T.cpy'))).toEqual(rowsOf(text, { 'INNER.cpy': INNER }));
      return true;
    }),
    { seed, numRuns },
  );
  expect(described).toBeGreaterThan(numRuns / 50);
});

it('decodes any bytes, or says why not', () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ maxLength: 400 }),
      fc.constantFrom(undefined, ...ENCODINGS),
      (bytes, encoding) => {
        const diagnostics = new Diagnostics();
        return (decodeText('f', bytes, diagnostics, encoding) === undefined) === diagnostics.errorsRaised > 0;
      },
    ),
    { seed, numRuns },
  );
});

it('reads any bytes as records', () => {
  const { records } = new Library([]).read(
    { name: 'T', text: SAMPLES[0].replace('(70)', '(2)').replace(/VALUE 'AB\n.*/, '.') },
    new Diagnostics(),
  )!;
  expect(layoutRows(records)).toHaveLength(10);
  const view = viewOf(records[0]);
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 1, maxLength: 120 }),
      fc.constantFrom(undefined, 'text', 'variable', 'blocked' as const),
      (bytes, format) => {
        try {
          return [...readRows([Buffer.from(bytes)], view, { records: format })].every(
            (row) => row.cells ?? row.problems.length > 0,
          );
        } catch (error) {
          return error instanceof DataError;
        }
      },
    ),
    { seed, numRuns },
  );
});

it.each([
  ['COPY that doubles at each level', 'COPY M0.', 'limit'],
  [
    'REPLACE that multiplies every word',
    `REPLACE ==A== BY ==${'B\n'.repeat(1900)}==.\n${'A\n'.repeat(5000)}`,
    'limit',
  ],
  ['an endless continued literal', `01 A PIC X VALUE 'A\n${"-    'A\n".repeat(100_000)}`, 'wrong-cobol'],
  ['a word of a million characters', `01 ${'A(\n-    '.repeat(300_000)}.`, 'wrong-cobol'],
])('ends on %s', (_, text, code) => {
  const members = Array.from({ length: 30 }, (_, n) => ({
    name: `M${n}`,
    text: fixed(n < 29 ? `COPY M${n + 1}. COPY M${n + 1}.` : '01 A PIC X.'),
  }));
  const diagnostics = new Diagnostics();
  new Library(members).read({ name: 'T', text: fixed(text) }, diagnostics);
  expect(diagnostics.list()[0].code).toBe(code);
});
