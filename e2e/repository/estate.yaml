# One entity of every type, with values that are hard to keep.

defaults: { quote: double }

elements:
  AMOUNT: { name: Net pay, format: S9(7)V99, usage: packed, input: 9(9), keywords: [PAY, MONEY] }
  BONUS: { name: "Prime d'été € 😀", parent: AMOUNT, comments: { 100: '  indented & "quoted"  ' } }
  EMP: { name: Employee, format: X(6), relations: { OWNER: { 1: '$:APHR' } } }
  GRADE: { name: '&', format: X, values: { A: Junior, B: "Senior\n\tstaff \\N" } }
  UNUSED: { name: A name that is far too long for the thirty-six columns of its line, format: X }

structures:
  PA:
    name: Pay
    segments:
      00:
        name: Pay record
        lines:
          100: { element: EMP, key: 1 }
          110: { element: PAY, group: 2 }
          120: { element: AMOUNT }
          130: { element: BONUS, occurs: 2 }
          1400: { element: FILLER, format: X(4) }
  GR:
    segments:
      00: { recordType: GRADE, lines: { 100: { element: GRADE } } }
      01: { recordType: A, lines: { 100: { element: EMP } } }
      02: { recordType: B, lines: { 100: { element: AMOUNT } } }

programs:
  PAYSUM:
    name: Sum the pay
    before: C
    files:
      PA: { usage: input, external: PAY }
    work:
      WK:
        100: { text: 01 WK-AMOUNT, picture: internal }
        110: 01 WK-COPY.
        120: 05 WK-WHO PIC X(6).
        130: 05 WK-HOWMUCH PIC X(5).
        140: 05 WK-REST PIC X(14).
        150: 01 WK-SHOWN PIC -(7)9.99.
        160: 01 WK-DIGITS REDEFINES WK-SHOWN PIC X(11).
        170: 01 WK-ROW PIC 9 VALUE 1.
        180: 01 WK00-AMOUNT PIC 9.
    procedure:
      50:
        condition: PA00-AMOUNT > ZERO
        lines:
          100: M pa00-amount WK-AMOUNT
          110: M PA00 WK-COPY
          120: M WK-AMOUNT WK-SHOWN
          130: MES 'PA00-AMOUNT ' WK-SHOWN PA00-BONUS (WK-ROW) WK00-AMOUNT
          140: '* PA00-AMOUNT is net'
  JUNIOR:
    files:
      GR: { usage: input, segments: [01] }
    procedure: { 50: { lines: { 100: MES GR01-EMP } } }
  SENIOR:
    files:
      GR: { usage: input }
    procedure: { 50: { lines: { 100: MES GR01-EMP } } }
  KEYED:
    files:
      PA: { usage: input, format: input }

controlCards:
  C: { lines: { 1: //COMPILE EXEC IGYWCL } }

dialogs:
  HR: { name: Human resources }
screens:
  HR0010: { map: HRM010, fields: { 1: { element: EMP, line: 3, column: 10 } }, segments: { 1: PA00 } }
databaseBlocks:
  HRDB: { type: DB2, lines: { 1: { segment: PA00, external: 'PAY "ROLL"' } } }
models:
  PERSON: { type: object, lines: { 1: { element: EMP } } }
texts:
  INTRO: { name: Introduction, lines: { 1: { title: Why, text: Pay <b>on time</b>. } } }
volumes:
  GUIDE: { name: Pay guide, lines: { 1: { chapter: Start, entity: 'T:INTRO' }, 2: { entity: 'E:EMP' } } }
manuals:
  HOWTO: { lines: { 1: { text: Read the guide. } } }
inputAids:
  ASK: { type: comment, lines: { 1: Who asked } }
userEntities:
  APPLI: { call: AP, attributes: { TEAM: { required: true }, LEVEL: { element: GRADE } } }
relationships:
  OWNER: { from: E, to: $AP }
occurrences:
  AP:
    HR: { name: Human resources, values: { TEAM: '=Blue, "one"', LEVEL: A } }
thesaurus:
  SALARY: { synonyms: [PAY, WAGE] }
