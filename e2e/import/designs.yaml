# Programs that use every form that design recovery knows. They are generated, not run.

elements:
  DEPOT: { format: XX }
  ITEM: { format: X(4) }
  QTY: { format: S9(5), usage: packed, output: Z(6)9 }
  KIND: { format: X }
  DAY: { format: S }
structures:
  ST:
    name: Stock
    segments:
      00:
        lines:
          100: { element: DEPOT, key: 1 }
          110: { element: ITEM, key: 2 }
          120: { element: QTY }
          130: { element: DAY }
  TB:
    segments:
      00: { recordType: KIND, lines: { 100: { element: KIND } } }
      10: { recordType: A, tableSize: 20, lines: { 100: { element: DEPOT }, 110: { element: FILLER, format: X(3) } } }
      20: { recordType: B, lines: { 100: { element: ITEM } } }
programs:
  MATCH:
    name: Copy the stock that moves, with a name that runs on for more than one line of the listing
    files:
      MV: { usage: input, structure: ST, external: MOVES, break: 2, match: 2, optional: true }
      ST: { usage: master, break: 1, match: 2, result: SU, blockSize: 10 }
      SU: { usage: result, structure: ST, master: ST, open: extend }
      SE: { usage: selected, structure: ST, source: MV }
      TB: { usage: table }
      TX: { usage: partial-table, structure: TB, unit: LS }
      IX: { usage: input, structure: ST, organization: vsam, access: random, open: update, recordKey: ITEM }
      VO: { structure: TB, recordFormat: variable }
    work:
      WK:
        100: "* Totals"
        110: 01 wk-total PIC S9(9) VALUE ZERO.
        120: 01 WK-TEXT PIC X(80)
        130: VALUE 'A literal that is long enough to be continued on the next line of the listing'
        140: { structure: ST, as: WS, description: initialized }
      50:
        100: 01 WK-TABLE.
        110: { text: 05 W-WT10 PIC X, occurs: 12 }
        120: 01 WK-DAY PIC X(10).
    procedure:
      01ST: { automatic: after, lines: { 100: MES 'OPENED' } }
      05: { title: My own heading }
      10MV: { automatic: restrict, condition: WK-TOTAL < 99 }
      20SE: { automatic: suppress }
      50:
        title: Loops
        lines:
          100: "* Start"
          110: { condition: WK-TOTAL > 5, do: GF }
          120: { condition: WK-TOTAL = 1, do: M 2 WK-TOTAL }
          130: C WK-TOTAL = (WK-TOTAL + 1) * 2
          140: { type: EL, do: P 95AA }
          150: { type: BL, do: R IX }
          160: { condition: IK = '0', do: RW IX }
          170: { condition: IK = '1', do: COB INITIALIZE IX00 }
          180: W IX
          190: { type: BL, do: ADC }
          200: AD1 SM 1-ST00-DAY WK-DAY
          210: SCH 1-TB10-DEPOT 1-ST00-DEPOT
          220: "* The end of it"
      50BA: { type: DO, condition: 1 12, lines: { 100: M SPACE W-WT10 (J50BAR) } }
      50BB: { level: 15, condition: WK-TOTAL = 3, lines: { 100: GT 10 } }
      50BC: { level: 15, type: EL, lines: { 100: GB 10 } }
      50CA: { type: DW, condition: WK-TOTAL < 3, lines: { 100: A 1 WK-TOTAL } }
      50DA: { type: DU, condition: WK-TOTAL > 9 OR IK = '1', lines: { 100: MP 2 WK-TOTAL ON SIZE ERROR GO TO F50-FN } }
      50EA: { type: CO, condition: 1-ST00-DEPOT }
      50EB: { level: 15, condition: "'01'", lines: { 100: GDI } }
      50EC: { level: 15, condition: "'02'", lines: { 100: GFT } }
      50ED: { level: 15, type: EL, lines: { 100: E 3 } }
      60:
        lines:
          100: COB IF WK-TOTAL = 1 GO TO F60-A
          110: COB ELSE
          120: "MES 'A', WK-TOTAL"
          130: COB END-IF.
          140: COA F60-A
          150: CAL 'OTHER' WK-TOTAL
          160: ADF WK-DAY
      90VO: { lines: { 100: W VO10 } }
      95AA: { title: A routine, lines: { 100: S 1 WK-TOTAL } }
  ENGLSH:
    skeleton: english
    variant: zos
    quote: double
    numbering: none
    decimalPoint: comma
    programId: ENGLISH1
    files:
      ST: { usage: input, break: 2 }
      WM: { usage: input, structure: TB, organization: working }
    work: { 10: { 100: 01 W-N PIC 9. } }
    procedure:
      50: { condition: FTB1 = "1", lines: { 100: { condition: W-N = 1, do: M 2 W-N }, 110: { type: BL, do: COB INSPECT WM00 }, 120: COB TALLYING W-N FOR ALL SPACE } }
      95WM: { lines: { 100: M "1" WM-FT } }
