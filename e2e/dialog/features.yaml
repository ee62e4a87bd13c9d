# What the order-entry example does not use.
elements:
  CHOICE: { format: XX }
  PART: { name: PART, format: X(3) }
  QTY: { name: QUANTITY, format: S9(3)V9, usage: packed }
  DUE: { name: DUE, format: G }
  NOTE: { name: NOTE, format: X(5) }
  MAKER: { format: X(8) }
structures:
  PT: { segments: { 00: { lines: { 1: { element: PART }, 2: { element: QTY }, 3: { element: DUE } } } } }
  MK: { segments: { 00: { lines: { 1: { element: PART }, 2: { element: MAKER } } } } }
dialogs:
  FB: { first: FB0010, labelType: short, tabs: 2 }
screens:
  FB0010:
    programId: FBP010
    map: FBM010
    fields:
      1:
        element: CHOICE
        labelType: none
        operations: [{ value: UP, operation: update }, { value: EN, operation: end }]
      2: { element: PART, presence: required }
      3: { element: QTY, update: PT00, add: true }
      4: { element: DUE, update: PT00, presence: expected }
      5: { element: NOTE, initial: NONE, when: { indicator: 1, protect: true, colour: pink } }
      6: { nature: rows, down: 1, repeat: 2 }
      7: { element: MAKER, nature: output, labelType: none, source: MK00 }
      8: { nature: bottom }
      9: { element: ERMSG, down: 1, column: 2, repeat: 2 }
    segments:
      1: { segment: MK00, reception: exist, key: { element: PART, source: 0010-PART } }
      2: { segment: PT00, reception: either, preceding: MK00, key: { element: PART, source: 0010-PART } }
      3: { segment: PT00, category: rows, display: true }
      4: { segment: MK00, category: rows, display: true, preceding: PT00, key: { element: PART, source: PT00-PART } }
    procedure:
      15AA: { condition: OPER = 'M', lines: { 1: M 'X' CATM } }
      20NA: { anchor: instead, at: NOTE, condition: I-0010-NOTE = 'WRONG', lines: { 1: ERR 5 NOTE } }
      65NA: { lines: { 1: M '1' IND (1) }, condition: OPER = 'M' }
