# An update from transactions, and a report with a macro.

elements:
  DEPOT: { format: XX }
  QTY: { format: 9(5), output: Z(4)9 }
  ACTION: { format: X }

structures:
  ST:
    segments:
      00: { lines: { 1: { element: DEPOT, key: 1 }, 2: { element: QTY } } }
  MV:
    segments:
      00:
        action: { element: ACTION, create: C, modify: M, delete: D }
        lines:
          1: { element: DEPOT, key: 1, presence: required, update: { file: ST } }
          2: { element: ACTION }
          3: { element: QTY, class: numeric, update: { file: ST, element: QTY, mode: add } }

reports:
  EDA:
    width: 40
    labels: { 01: TOTAL }
    structures:
      01:
        DEPOT: { column: 10, source: 1-ST00-DEPOT, condition: WK-QTY > 0 }
        QTY: { column: 20, source: 1-ST00-QTY, operation: total }
    categories:
      DA: { lines: { 100: { structure: 01, type: detail } } }
      FA: { condition: RTD1 = '1', lines: { 100: { label: 01, structure: 01, total: 1 } } }

programs:
  STUPD:
    files:
      MV: { usage: transaction, break: 1, match: 1 }
      ST: { usage: master, match: 1, result: SU }
      SU: { usage: result, structure: ST, master: ST }
    procedure:
      45: { condition: PR-00-QTY = '4', lines: { 100: MES 1-MV00-ACTION, 110: MES 1-MV00-QTYX } }
  STLIST:
    files:
      ED: { usage: print }
      ST: { usage: input, break: 1 }
    macros: { COUNTS: ST/DEPOT }
    work:
      WK: { 100: { text: 01 WK-QTY, picture: internal } }
  COUNTS:
    nature: macro
    procedure:
      60: { lines: { 100: A 1-$100-QTY WK-QTY, 200: MES 1-$100-$2 } }
