# yaml-language-server: $schema=../../schema/source.schema.json
#
# Customers, their orders and their deliveries. PJJPS1 has the files, levels and reports of the program
# of that name in the manual "Applications Batch"; its checks, texts and user code are our own.
# MOLOAD builds the indexed file that PJJPS1 reads as a table. run.sh runs the two.

elements:
  NOCL:   { name: Customer number, format: X(5) }
  NOCL11: { name: Customer group, format: X }
  NOCL12: { name: Customer subgroup, format: XX }
  NOCL2:  { name: Customer rank, format: XX }
  NOMCL:  { name: Customer name, format: X(20) }
  ADRES:  { name: Address, format: X(24) }
  NUDEP:  { name: Department number, format: XXX }
  LIDEP:  { name: Department name, format: X(12) }
  NUREG:  { name: Region number, format: XXX }
  LIREG:  { name: Region name, format: X(12) }
  QUCO:   { name: Quantity ordered, format: 9(5)V99, output: "Z(4)9,99" }
  QTLI:   { name: Quantity delivered so far, parent: QUCO }
  QULI:   { name: Quantity of one delivery, parent: QUCO }
  MREEL9: { name: Quantity, parent: QUCO }
  SOLDE:  { name: Quantity still due, format: S9(5)V99, output: "-(5)9,99" }
  NBLIV:  { name: Number of deliveries, format: 9 }
  DALI:   { name: Delivery date, format: I }
  NUORD:  { name: Movement number, format: X }
  CODMV:  { name: Action, format: X }
  NUCAR:  { name: Record type, format: X }
  MOIS:   { name: Month number, format: 99 }
  LMOIS:  { name: Month name, format: X(9) }
  ACCEP:  { name: Records accepted, format: S9(5), usage: packed, output: ZZ9 }
  REFUS:  { name: Records refused, parent: ACCEP }
  NOFICH: { name: File code, format: XX }
  CPTENR: { name: Records counted, format: S9(7), usage: packed, output: Z(3)9 }

structures:
  KY:
    name: Shared parts
    segments:
      00:
        name: Customer key
        lines:
          100: { element: NOCL, group: 3 }
          110: { element: NOCL11, key: A }
          120: { element: NOCL12, key: B }
          130: { element: NOCL2, key: C }
  CD:
    name: Orders
    segments:
      00:
        lines:
          100: { include: KY00 }
          110: { element: QUCO }
  CL:
    name: Customers
    segments:
      00:
        lines:
          100: { include: KY00 }
          110: { element: NOMCL }
          120: { element: ADRES }
          130: { element: NUDEP }
          140: { element: LIDEP }
          150: { element: NUREG }
          160: { element: LIREG }
  LV:
    name: Deliveries
    segments:
      00:
        lines:
          100: { include: KY00 }
          110: { element: NBLIV }
          120: { element: QTLI }
          130: { element: GROUPE, group: 2, occurs: 9, dependingOn: NBLIV }
          140: { element: QULI }
          150: { element: DALI }
  GR:
    name: Subgroups to be listed
    segments:
      00:
        lines:
          100: { element: NOCL11, key: A }
          110: { element: NOCL12, key: B }
  MO:
    name: Months
    segments:
      00:
        tableSize: 12
        lines:
          100: { element: MOIS }
          110: { element: LMOIS }
  TD:
    name: Departments and regions
    segments:
      00:
        recordType: NOTAB
        lines:
          100: { element: NOTAB, format: X }
      01:
        recordType: D
        tableSize: 103
        lines:
          100: { element: NUDEP }
          110: { element: LIDEP }
          120: { element: NUREG }
      02:
        recordType: R
        tableSize: 16
        lines:
          100: { element: NUREG }
          110: { element: LIREG }
  MV:
    name: Movements
    messagePrograms: PJJPS1
    segments:
      00:
        recordType: NUCAR
        # D records a delivery, E orders more and F orders less.
        action: { element: CODMV, create: C, modify: M, delete: S, action4: D, action5: E, action6: F }
        lines:
          050: { element: ERUT, format: XX }
          100: { element: NOCL, group: 3, update: [{ file: CD, mode: always }, { file: CL, mode: always }, { file: LV, mode: always }] }
          110: { element: NOCL11, key: A, presence: required }
          120: { element: NOCL12, key: B, presence: required }
          130: { element: NOCL2, key: C, presence: required, class: numeric }
          140: { element: NUORD, key: D, presence: required, class: numeric, checks: { not: true, value: 0 } }
          150: { element: CODMV, key: E }
          160: { element: NUCAR, key: F }
      01:
        name: Customer details
        recordType: A
        action: { create: required, action4: forbidden, action5: forbidden, action6: forbidden }
        lines:
          100: { element: NOMCL, presence: { create: required }, class: alphabetic, update: { file: CL } }
          110: { element: ADRES, presence: { create: required }, update: { file: CL } }
          120: { element: NUDEP, presence: { create: required }, checks: { test: table, file: TD }, update: { file: CL } }
      02:
        name: Quantity
        recordType: B
        action: { create: required, delete: forbidden, action4: required, action5: required, action6: required }
        lines:
          100: { element: MREEL9, presence: required, class: leading-blanks }
          110: { element: DALI, presence: { action4: required }, class: numeric, checks: { test: perform, routine: 92BA, field: WR02-DALI } }
  WG:
    name: Work areas
    segments:
      01:
        name: The files counted
        lines:
          100: { element: CODES, format: X(16), value: CDCLLVMVDCLCVLSE }
          110: { element: COUNTS, format: X(32) }
      02:
        tableSize: 8
        lines:
          100: { element: NOFICH }
      03:
        tableSize: 8
        lines:
          100: { element: CPTENR }
      04:
        lines:
          100: { element: ACCEP }
          110: { element: REFUS }
          120: { element: NULIG, format: 999 }
          130: { element: LEVEL, format: 9 }
  WR:
    name: A date being checked
    segments:
      02:
        lines:
          100: { element: DALI, group: 3 }
          110: { element: YEAR, format: 99 }
          120: { element: MOIS }
          130: { element: DAY, format: 99 }

programs:
  MOLOAD:
    name: Load the months
    files:
      MO: { usage: selected, source: TX, external: MONTHS, organization: indexed, recordKey: MOIS }
      TX: { usage: input, structure: MO, external: TEXT, unit: LS }

  COUNT:
    name: Note how many records a file has had
    nature: macro
    procedure:
      20AA:
        lines:
          $10: M 5-$200-CPTENR WC03-CPTENR ($1)

  PJJPS1:
    name: Update orders and deliveries
    decimalPoint: comma
    files:
      CD: { usage: master, external: OLDCD, unit: LS, break: 2, match: 3, keys: ABC, result: DC }
      CL: { usage: master, external: OLDCL, unit: LS, break: 2, match: 3, keys: ABC, result: LC, selected: SE }
      DC: { usage: result, external: NEWCD, unit: LS }
      ED: { usage: print, external: LISTING, reports: [3, 4] }
      EN: { usage: input, structure: MV, external: MOVES, unit: LS }
      GL: { usage: input, structure: GR, external: GROUPS, unit: LS, match: 2, keys: AB }
      LC: { usage: result, external: NEWCL, unit: LS }
      LI: { usage: spool, structure: ED, external: SUMMARY, unit: LS, reports: [1] }
      LV: { usage: master, external: OLDLV, unit: LS, break: 2, match: 3, keys: ABC, result: VL }
      MO: { usage: table, external: MONTHS, organization: indexed, recordKey: MOIS }
      MV: { usage: transaction, open: sort, break: 6, match: 3, transactionLevel: 5, keys: ABCDEF }
      SE: { usage: selected, external: SETTLED, unit: LS }
      TD: { usage: partial-table, external: PLACES, unit: LS }
      VL: { usage: output, external: NEWLV, unit: LS }
      VM: { usage: checked-output, external: CHECKED, unit: LS, vectors: reduced }
      WA: { structure: WG, organization: working, segments: 04, description: initialized, levels: 2 }
      WB: { structure: WG, organization: placed, placement: 90, segments: 01, description: initialized, levels: 2 }
      WC: { structure: WG, organization: placed, placement: 91, segments: [02, 03], description: tables, levels: 3 }
      WR: { organization: working, description: initialized, levels: 2 }
    work:
      91:
        010: 01 WB00-R REDEFINES WB00.
    macros:
      COUNT-1: 01/CD
      COUNT-2: 02/CL
      COUNT-3: 03/LV
      COUNT-4: 04/MV
      COUNT-5: 05/DC
      COUNT-6: 06/LC
      COUNT-7: 07/VL
      COUNT-8: 08/SE
    procedure:
      0DCA:
        title: Sort the movements
        lines:
          010: COB SORT MV-FICHIER ON ASCENDING KEY MV00-NOCL MV00-NUORD MV00-CODMV MV00-NUCAR
          020: COB WITH DUPLICATES IN ORDER INPUT PROCEDURE ENTREE OUTPUT PROCEDURE SORTIE
          900: COB STOP RUN
      0F:
        title: Feed the sort
        lines:
          010: COA ENTREE SECTION
          020: OPE EN
      0FCA:
        title: Read the movements
        type: DW
        condition: EN-FT = '0'
        lines:
          010: R EN
          020: { condition: IK = '1', do: M '1' EN-FT }
          030: GT 10
          040: A 1 5-EN00-CPTENR
      0FFF:
        title: Leave out comments
        level: 15
        condition: EN00-NOCL11 NOT = '*'
        lines:
          010: M EN00 MV00
          020: W MV
      0FZZ:
        lines:
          010: CLO EN
      0G:
        lines:
          010: COA SORTIE SECTION
      # The sort has read EN, so the loop leaves it alone.
      01EN: { automatic: suppress }
      05EN: { automatic: suppress }
      20EN: { automatic: suppress }
      20AA:
        title: Finish the reports
        lines:
          100: P F81
          110: M 4 WA04-LEVEL
          120: P F83JA THRU F83-FN
      2099:
        title: Return to the sort
        lines:
          010: COB GO TO F9999-FN
      55:
        title: Check the quantity
        condition: MV-CF3 = '1' AND EN-EI = '0' AND PR-02-MREEL9 = '1' AND LV-OC3 = '1'
        lines:
          100: { condition: I02 = 4 AND 2-LV00-NBLIV = 9, do: E 1 A customer has nine deliveries at most }
          110: { condition: I02 = 6 AND 1-MV02-MREEL9 > 2-CD00-QUCO, do: E 2 An order cannot go below zero }
      72:
        title: Start a new customer
        condition: MV-CF3 = '1' AND EN-EI = '0' AND I02 = 1 AND LV-OC3 = '0'
        lines:
          100: M ZERO 2-CD00-QUCO 2-LV00-NBLIV 2-LV00-QTLI
      74:
        title: Apply the quantity
        condition: MV-CF3 = '1' AND EN-EI = '0' AND GR-PR (I01) = '1' AND PR-02-MREEL9 = '1' AND UT-ERUT = ZERO
      74BA: { title: By action, type: CO, condition: I02 }
      74CA:
        title: Deliver
        level: 15
        condition: 4
        lines:
          100: A 1 2-LV00-NBLIV
          110: M 1-MV02-MREEL9 2-LV00-QULI (2-LV00-NBLIV)
          120: M 1-MV02-DALI 2-LV00-DALI (2-LV00-NBLIV)
          130: A 1-MV02-MREEL9 2-LV00-QTLI
      74DA: { title: Order more, level: 15, condition: 5, lines: { 100: A 1-MV02-MREEL9 2-CD00-QUCO } }
      74EA: { title: Order less, level: 15, condition: 6, lines: { 100: S 1-MV02-MREEL9 2-CD00-QUCO } }
      74FA: { title: Set the order, level: 15, type: EL, lines: { 100: M 1-MV02-MREEL9 2-CD00-QUCO } }
      75:
        title: Name the department and region
        condition: MV-CF3 = '1' AND PR-01-NUDEP = '1'
        lines:
          100: M 1-TD01-LIDEP (ITD01R) 2-CL00-LIDEP
          110: M 1-TD01-NUREG (ITD01R) 2-CL00-NUREG
          120: SCH 1-TD02-NUREG 2-CL00-NUREG
          130: { condition: ITD02R NOT > ITD02L, do: M 1-TD02-LIREG (ITD02R) 2-CL00-LIREG }
      77:
        title: Count the movements
        condition: MV-CF3 = '1'
        lines:
          100: { condition: GR-EG = '1', do: A 1 WA04-ACCEP }
          110: { type: EL, do: A 1 WA04-REFUS }
      90SE: { automatic: restrict, condition: 2-LV00-QTLI NOT < 2-CD00-QUCO }
      91BC:
        title: Number the summary's lines
        lines:
          100: A 1 WA04-NULIG
      91CA:
        title: Find the level being printed
        type: CO
        condition: CATX
      91CB: { level: 15, condition: "'GA'", lines: { 100: M 3 WA04-LEVEL } }
      91CC: { level: 15, condition: "'HA'", lines: { 100: M 2 WA04-LEVEL } }
      91CD: { level: 15, condition: "'IA'", lines: { 100: M 1 WA04-LEVEL } }
      91DA:
        title: Take a delivery's date apart
        lines:
          100: M 2-LV00-DALI (JED3FA + 1) WR02-DALI
      92BA:
        title: Check a date
        condition: WR02-MOIS < 1 OR WR02-MOIS > 12 OR WR02-DAY < 1 OR WR02-DAY > 31
        lines:
          100: M '5' EN-PRE
      9999:
        title: End of the sort's output

reports:
  ED1:
    name: Summary of the run
    width: 45
    queueSize: 0
    condition: FT = ALL '1'
    labels:
      01: SUMMARY OF THE UPDATE
      02: "Records accepted"
      03: "Records refused"
      04: "Records in all"
      05: "Percentage refused"
      06: "Records of file"
    structures:
      00:
        ETAT: { column: 1, format: X, source: "'B'" }
        SAUT: { column: 2 }
        PAGE: { column: 4, format: ZZ9, source: 5-LI00-1CP }
        NULIG: { column: 7, format: 999, source: WA04-NULIG }
        LIGNE: { column: 11 }
      01: { ACCEP: { column: 27, source: WA04-ACCEP } }
      02: { REFUS: { column: 27, source: WA04-REFUS } }
      03:
        TOTAL: { column: 27, format: ZZ9, operation: add, source: WA04-ACCEP, then: { operation: add, source: WA04-REFUS } }
      04:
        POURC:
          column: 27
          format: "ZZ9,99"
          source: ZERO
          then:
            - { operation: round, source: WA04-REFUS, condition: WA04-ACCEP + WA04-REFUS > 0 }
            - { operation: divide, source: (WA04-ACCEP + WA04-REFUS) }
            - { operation: multiply, source: 100 }
      05:
        NOFICH: { column: 17, source: WC02-NOFICH (JLI1DD) }
        CPTENR: { column: 26, source: WC03-CPTENR (JLI1DD) }
    categories:
      BC:
        lines:
          100: { label: 01, absolute: true, routine: 91BC }
          110: { label: 02, structure: 01, skip: 2 }
          120: { label: 03, structure: 02 }
          130: { label: 04, structure: 03 }
          140: { label: 05, structure: 04 }
      DD:
        repeat: IWC02M
        lines:
          100: { label: 06, structure: 05 }

  ED3:
    name: Orders and deliveries
    width: 72
    pageLines: 16
    integerDigits: 7
    decimalDigits: 2
    labels:
      01: "ORDERS AND DELIVERIES                                           PAGE"
      02: "CUSTOMER                                    ORDERED DELIVERED        DUE"
      03: "      Delivery"
      04: "      (continued)"
    structures:
      01:
        PAGE: { column: 70, format: ZZ9, source: 5-ED00-3CP }
      02:
        NOCL: { column: 1, source: 2-CL00-NOCL }
        NOMCL: { column: 7, source: 2-CL00-NOMCL }
        LIREG: { column: 28, source: 2-CL00-LIREG }
      03:
        RANK: { column: 16, format: 9, source: JED3FA }
        DATE: { column: 19, format: X(8), operation: inverted-date, source: 2-LV00-DALI (JED3FA) }
        LMOIS: { column: 28, operation: lookup, source: 1-MO00-MOIS, sought: WR02-MOIS }
        QULI: { column: 54, source: 2-LV00-QULI (JED3FA) }
      04:
        TITLE: { column: 7, format: X(20), source: 1-LI00-4 (WA04-LEVEL) }
        QUCO: { column: 44, operation: total, source: 2-CD00-QUCO }
        QTLI: { column: 54, operation: total, source: 2-LV00-QTLI }
        SOLDE: { column: 64, operation: total, source: 2-CD00-QUCO, then: { operation: subtract, source: 2-LV00-QTLI } }
    categories:
      DA:
        name: Page header
        condition: 5-ED00-3CL NOT < 5-ED00-3CLM
        lines:
          100: { label: 01, structure: 01, absolute: true, type: header }
          110: { label: 02, skip: 2 }
      EA:
        name: Customer
        condition: &listed RTD3 = '1' AND CL-OC3 = '1' AND GL-CF2 = '1'
        lines:
          100: { structure: 02, skip: 2 }
      FA:
        name: Deliveries
        condition: *listed
        repeat: 2-LV00-NBLIV
        lines:
          100: { label: 03, structure: 03, routine: 91DA }
      GA:
        name: Customer total
        condition: *listed
        lines:
          100: { structure: 04, type: detail, routine: 91CA }
      HA:
        name: Subgroup total
        condition: RTD2 = '1' AND GL-CF2 = '1'
        lines:
          100: { structure: 04, total: 2 }
      IA:
        name: Group total
        condition: RTD1 = '1'
        lines:
          100: { structure: 04, total: 1 }
      IL:
        name: Page footer
        condition: 1 = 0
        lines:
          100: { label: 04, type: footer }
      JA:
        name: Grand total
        condition: FT = ALL '1'
        lines:
          100: { structure: 04, total: grand, skip: 2 }

  ED4:
    name: Names of the totals
    labelWidth: 20
    labels:
      01: "*** Group total"
      02: " ** Subgroup total"
      03: "  * Customer total"
      04: "GRAND TOTAL"
