import { Generator, messageRecord } from '#generator';
import { assemble, Diagnostics, readSource } from '#model';
import { cobolOf, codeOf, compileCobol, labelsOf, linesOf } from '#testing';
import { block, flat, numbered, problems, program, run, structure, textFile } from './support';

const AR = { structures: { AR: structure('CODE XX 1') } };

describe('natures', () => {
  test('procedure has the data of its files and only the code of the user', async () => {
    const definitions = program(
      {
        nature: 'P',
        files: { AR: textFile('input') },
        procedure: { 50: block('OPE AR', 'R AR', 'MES AR00', 'CLO AR', 'COB STOP RUN') },
      },
      AR,
    );
    expect(labelsOf(cobolOf(definitions))).toEqual(['F50', 'F50-FN']);
    expect((await run(definitions, { AR: ['A1'] })).out).toEqual(['A1']);
  });

  test('cobol-procedure has three generated divisions and plain COBOL after them', async () => {
    const cobol = numbered(
      'MAIN.\n    OPEN INPUT AR-FICHIER\n* A comment\n    READ AR-FICHIER',
      'DISPLAY AR00 CLOSE AR-FICHIER',
      'STOP RUN.',
    );
    expect(
      (await run(program({ nature: 'D', files: { AR: textFile('input') }, cobol }, AR), { AR: ['A1'] })).out,
    ).toEqual(['A1']);
  });

  test('cobol is plain COBOL with generated records in it', async () => {
    const cobol = numbered(
      'IDENTIFICATION DIVISION.\nPROGRAM-ID. OWN.\nDATA DIVISION.\nWORKING-STORAGE SECTION.',
      { file: 'AR' },
      'PROCEDURE DIVISION.',
      'DISPLAY LENGTH OF AR00-CODE.',
    );
    expect(
      (await run(program({ nature: 'F', files: { AR: { organization: 'working' } }, cobol }, AR))).out,
    ).toEqual(['2']);
  });

  test('fragment has no divisions', () => {
    const own = {
      nature: 'S',
      beginning: { schema: numbered('SCHEMA NAME IS STOCK.') },
      files: { AR: {} },
      work: { 10: numbered('01 W PIC X') },
    };
    expect(flat(cobolOf(program(own, AR)))).toEqual([
      'SCHEMA NAME IS STOCK.',
      '01 AR00.',
      '10 AR00-CODE PICTURE XX.',
      '01 W PIC X.',
    ]);
  });

  test('cics has its entry and return, no loop and no numbers, and says what it needs', () => {
    const definitions = program({ nature: 'C', procedure: { 50: block("MES 'X'") } });
    const statements = codeOf(cobolOf(definitions))
      .map((line) => line.trim())
      .filter((line) => /^(MOVE|DISPLAY|DFHPC|GO|STOP)/.test(line));
    expect(statements).toEqual(['MOVE CSACDTA TO TCACBAR.', "DISPLAY 'X'.", 'DFHPC TYPE=RETURN.']);
    expect(cobolOf(definitions)).not.toMatch(/^\d/m);
    expect(problems(definitions)).toEqual([expect.stringMatching(/^warning macro-level-cics/)]);
  });

  test.each([
    [{ nature: 'Y' }, 'error unsupported'],
    [{ variant: 'C' }, 'error unsupported'],
    [{ cobol: numbered('STOP RUN.') }, 'error wrong-nature'],
    [{ nature: 'S', procedure: { 50: block('GFT') } }, 'error wrong-nature'],
    [{ beginning: { 'special-name': numbered('X') } }, 'error unknown-paragraph'],
    [{ before: 'Q' }, 'error unknown-entity'],
  ])('%j is refused', (own, start) => {
    expect(problems(program(own)).map((each) => each.split(':')[0])).toEqual([start]);
  });
});

test.each(['large', 'unicode'])('an element of type %s is refused where it is used', (type) => {
  const definitions = {
    elements: { CODE: { type, format: 'X(4)' } },
    structures: { AR: structure({ element: 'CODE' }) },
  };
  expect(problems(definitions)).toEqual([expect.stringMatching(`^error unsupported: .*${type}`)]);
});

test('beginning lines add to or replace paragraphs of the first two divisions', async () => {
  const beginning = {
    'program-id': numbered('OTHER-NAME'),
    'date-written': numbered('In spring.'),
    'special-names': numbered("CLASS VOWEL IS 'A' 'E'"),
    'select-ar': numbered('SELECT OPTIONAL AR-FICHIER ASSIGN TO UT-S-ABSENT'),
  };
  const procedure = {
    '20AA': block("M 'AE' W", 'M 1,5 E', { condition: 'W VOWEL', do: 'MES FUNCTION MODULE-ID E' }),
  };
  const own = {
    beginning,
    decimalPoint: 'comma',
    files: { AR: textFile('input') },
    work: { WK: numbered('01 W PIC XX', '01 E PIC 9,9') },
    procedure,
  };
  expect((await run(program(own, AR))).out).toEqual(['OTHER-NAME1,5']);
});

test("control cards stand before and after the program, and a program's options override the library's", () => {
  const controlCards = { J: block('//{programId} JOB', '//SYSIN DD *'), E: block('/* {program}') };
  const lines = linesOf(
    cobolOf(
      program(
        { programId: 'LOADNAME', numbering: 'none' },
        { controlCards, defaults: { before: 'J', after: 'E', numbering: 'full' } },
      ),
    ),
  );
  expect([...lines.slice(0, 3), lines.at(-1)]).toEqual([
    '//LOADNAME JOB',
    '//SYSIN DD *',
    '       IDENTIFICATION DIVISION.',
    '/* TEST',
  ]);
});

describe('variants', () => {
  const reading = (variant: string, file: object = {}) =>
    program(
      {
        variant,
        files: {
          AR: { usage: 'input', external: 'IN1', ...file },
          OU: { usage: 'selected', source: 'AR', external: 'OUT' },
        },
      },
      AR,
    );

  test.each(['zos', 'vse'])('%s compiles as IBM COBOL and runs', async (variant) => {
    const cobol = cobolOf(reading(variant));
    expect((await compileCobol(cobol)).run({ IN1: 'A1B2' }).files.OUT).toBe('A1B2');
  });

  test.each([
    [
      'zos',
      { organization: 'vsam', recordKey: 'CODE', optional: true },
      'OPTIONAL AR-FICHIER ASSIGN TO IN1 ORGANIZATION INDEXED RECORD KEY IS AR00-CODE FILE STATUS IS 1-AR00-STATUS',
    ],
    ['vse', {}, 'AR-FICHIER ASSIGN TO SYS010-UT-S-IN1'],
    ['vse', { external: 'TAP021', unitType: 'D' }, 'AR-FICHIER ASSIGN TO SYS021-DA-S-TAP021'],
    ['3', { unit: 'EXLS' }, 'AR-FICHIER ASSIGN TO EXTERNAL IN1 ORGANIZATION LINE SEQUENTIAL'],
    ['Q', { unit: 'LS' }, "AR-FICHIER ASSIGN TO 'IN1' ORGANIZATION LINE SEQUENTIAL"],
    ['4', { unit: 'OUT' }, 'OPTIONAL AR-FICHIER ASSIGN TO IN1-SYSOUT WITH SSF'],
    ['5', { unit: 'IBM', optional: false }, 'AR-FICHIER ASSIGN TO IN1 ORGANIZATION IS IBM-OS SEQUENTIAL'],
    ['8', { unit: 'TP' }, 'AR-FICHIER ASSIGN TO TAPE'],
    ['U', { unit: 'UN' }, 'AR-FICHIER ASSIGN TO UNISERVO IN1'],
    ['O', {}, 'AR-FICHIER ASSIGN TO DISK-IN1'],
  ])('variant %s with %j', (variant, file, select) => {
    expect(flat(cobolOf(reading(variant, file)))).toContain(`SELECT ${select}.`);
  });

  test('a unit that the variant lacks is never dropped in silence', () => {
    expect(problems(reading('zos', { unit: 'LS' }))).toEqual([
      expect.stringMatching(/^warning ignored-unit/),
    ]);
    expect(problems(reading('gnucobol', { unit: 'SL' }))).toEqual([
      expect.stringMatching(/^error unsupported: .*unit SL/),
    ]);
    expect(problems(reading('vse', { organization: 'line-sequential' }))).toEqual([
      expect.stringMatching(/^error unsupported/),
    ]);
  });
});

describe('error messages', () => {
  const definitions = {
    elements: {
      ORDER: { name: 'NUMERO DE COMMANDE', format: '9(5)' },
      KIND: { name: 'Kind', format: 'X', values: { A: 'Urgent' } },
    },
    structures: {
      MV: {
        messagePrograms: 'TEST',
        ...structure({ element: 'ORDER', presence: 'required', class: 'numeric' }, 'FILLER X', {
          element: 'KIND',
          presence: { create: 'P', delete: 'I' },
          checks: { test: 'values' },
          messages: { error: 'value', severity: 'W', text: 'No such kind', help: 'Ask sales' },
        }),
      },
    },
    programs: { TEST: { procedure: { 50: block("E 7 The order's date is past") } } },
  };
  const messages = (options: object) => {
    const diagnostics = new Diagnostics();
    const { lines } = readSource([{ name: 'test.json', text: JSON.stringify(definitions) }], diagnostics);
    const records = new Generator(assemble(lines), diagnostics)
      .errorMessages('MV', options)
      .map((message) => messageRecord('DEV', message));
    expect({
      diagnostics: diagnostics.list(),
      lengths: [...new Set(records.map(({ length }) => length))],
    }).toEqual({ diagnostics: [], lengths: [90] });
    return records.map((record) => record.trimEnd());
  };

  test('case 34: each check has a message of its type and severity, in French', () => {
    expect(messages({ language: 'french' })).toEqual([
      'DEVAMV00  0012000EABSENCE A TORT DE LA RUBRIQUE NUMERO DE COMMANDE',
      'DEVAMV00  0014000ECLASSE NON NUMERIQUE RUBRIQUE NUMERO DE COMMANDE',
      'DEVAMV00  0022000CABSENCE A TORT DE LA RUBRIQUE Kind',
      'DEVAMV00  0023000EPRESENCE A TORT DE LA RUBRIQUEKind',
      'DEVAMV00  0025000WNo such kind',
      "DEVAMV    007U000EThe order's date is past",
    ]);
  });

  test('in English, with help', () => {
    expect(messages({ help: true })).toEqual(
      expect.arrayContaining([
        'DEVAMV00  0012000EA REQUIRED FIELD IS MISSING : NUMERO DE COMMANDE',
        'DEVAMV00  0020002 A : Urgent',
        'DEVAMV00  0025001 Ask sales',
      ]),
    );
  });
});
