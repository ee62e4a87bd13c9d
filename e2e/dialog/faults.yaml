# Screen FA0010 adds 1 to two counters, in the order typed, with a misdeed in between.
elements:
  NAME: { format: X }
  OTHER: { format: X }
  COUNT: { format: 9(4) }
  DEED: { format: X(8) }
  PATH: { format: X(76) }
  RESULT: { format: X(70) }
  AMOUNT: { format: S9(3)V99 }
  SEG1: { format: 9(4) }
  SEG2: { format: 9(4) }
  SEG3: { format: 9(4) }
  SEQ: { format: 9(4) }
  TEXT: { format: X }
structures:
  CT: { segments: { 00: { lines: { 1: { element: NAME }, 2: { element: COUNT } } } } }
  AA:
    segments:
      00:
        lines: { 1: { element: AAKEY, group: 2 }, 2: { element: SEG1 }, 3: { element: SEG2 }, 4: { element: TEXT } }
  AB:
    segments:
      00:
        lines:
          1: { element: ABKEY, group: 3 }
          2: { element: SEG1 }
          3: { element: SEG2 }
          4: { element: SEQ }
          5: { element: SEG3 }
          6: { element: TEXT }
dialogs:
  FA: { first: FA0010, keys: { 00: update } }
screens:
  FA0010:
    fields:
      1: { element: DEED, line: 1, column: 2 }
      2: { element: NAME, skip: 1 }
      3: { element: OTHER, skip: 1 }
      4: { element: AMOUNT, skip: 1, numeric: signed, source: W-AMOUNT }
      5: { element: PATH, down: 1, column: 2 }
      6: { element: RESULT, nature: output, down: 1, column: 2, source: W-RESULT }
      9: { element: ERMSG, line: 24, column: 2 }
    segments: { 1: CT00, 2: AA00, 3: AB00 }
    windows:
      W1:
        perform: 95RT
        maintain: true
        indexes: [{ name: aaidx1, elements: SEG1/SEG2 }, { name: aaidx2, elements: SEG2 }]
        definition: |
          WINDOW W1 USING aa
          SEQUENCE EXIT, EXIT
          REPEAT UNTIL CURRENT RECORD
          BASE AT 2 2
          SCROLL 3 BY 1 SPLIT 1 OFFSET 1
          04 02 aaseg1 9(4) C NOE
          04 07 aaseg2 9(4) C NOE CHK
          04 12 aatext X
          ENDWINDOW
      W2:
        indexes: [{ name: ab$sq, elements: SEG1/SEG2/SEQ }, { name: abidx2, elements: SEG1/SEG2/SEG3 }]
        definition: |
          WINDOW W2 USING ab$SQ DEPENDENT ON aa
          SEQUENCE W1, EXIT
          BASE AT 12 16
          SCROLL 3 BY 1
          03 13 aaseg1 9(4) C NSC DIS
          05 02 abseg3 9(4) C NUL
          ENDWINDOW
    work:
      WK:
        1: 01 W-RESULT PIC X(70) VALUE SPACE.
        2: 01 W-AMOUNT PIC S9(3)V99 VALUE ZERO.
        3: 01 W-POINTER USAGE POINTER.
        4: 01 W-DETAILS PIC X(16).
        5: 01 W-SHOWN PIC -(9)9.
        6: 01 W-COUNT PIC 9(9) VALUE ZERO.
        7: 01 W-NOWHERE PIC X(8) BASED.
    procedure:
      07AA: { condition: I-0010-NAME NOT = SPACE, lines: { 1: M I-0010-NAME CT00-NAME, 2: P 95AD } }
      07BA: { type: DW, condition: I-0010-DEED = 'LOOP', lines: { 1: A 1 W-COUNT } }
      07BB: { type: DW, condition: I-0010-DEED = 'READLOOP', lines: { 1: XR CT00 } }
      07BC: { condition: I-0010-DEED = 'CRASH', lines: { 1: M 'CRASH' W-NOWHERE } }
      07BD: { condition: I-0010-DEED = 'STOP', lines: { 1: COB STOP RUN } }
      07BE: { condition: I-0010-DEED = 'PAUSE', lines: { 1: CAL 'C$SLEEP' 1 } }
      07BF:
        condition: I-0010-DEED = 'MEMORY'
        lines:
          1: COB ALLOCATE 200000000 CHARACTERS RETURNING W-POINTER
          2: { condition: W-POINTER = NULL, do: M 'REFUSED' W-RESULT }
      07BG:
        condition: I-0010-DEED = 'FILE'
        lines: { 1: CAL 'CBL_CHECK_FILE_EXIST' I-0010-PATH W-DETAILS, 2: M RETURN-CODE W-SHOWN, 3: M W-SHOWN W-RESULT }
      07BH: { condition: I-0010-DEED = 'DOUBLE', lines: { 1: C W-AMOUNT = I-0010-AMOUNT * 2 } }
      07CA: { condition: I-0010-OTHER NOT = SPACE, lines: { 1: M I-0010-OTHER CT00-NAME, 2: P 95AD } }
      07WA:
        condition: I-0010-DEED (1:1) = 'W'
        lines:
          10: M I-0010-PATH AA00-AAKEY
          20: { condition: I-0010-DEED = 'W1', do: ENTER WINDOW W1 (5:10) }
          30: { condition: I-0010-DEED = 'W1OWN', do: ENTER WINDOW W1 (0:10) }
          40: { condition: I-0010-DEED = 'W1X', do: ENTERX WINDOW W1 INDEX aaidx2 }
          50: { condition: I-0010-DEED = 'W1MNT', do: ENTERX WINDOW W1 MAINTAIN aaidx1 }
          60: { condition: I-0010-DEED = 'W2', do: ENTER WINDOW W2 }
          70: { type: BL, do: M WN-COND W-RESULT }
          80: M AA00 W-RESULT (6:)
      95AD: { lines: { 1: XRU CT00, 2: A 1 CT00-COUNT, 3: XRW CT00 } }
      95RT:
        lines:
          1: { condition: AA00-TEXT = '7', do: M 7 WN-COND }
          2: { condition: AA00-TEXT = '?', do: M 'NO QUESTIONS.' WN-MESSAGE }
