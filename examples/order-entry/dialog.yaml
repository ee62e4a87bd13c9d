# Dialog DO: choose an order on DO0060, enter it on DO0030, and list the orders on DO0000.
dialogs:
  DO:
    name: DOCUMENTATION ORDERS
    first: DO0060
    commonArea: CA
    complement: 700
    messageFile: DODOLE
    decimalPoint: comma
    initial: _
    screenHelp: 10
    fieldHelp: 11
    attributes:
      label: { colour: turquoise }
      input: { presentation: underline }
      message: { intensity: bright, colour: yellow }
      error: { presentation: reverse, colour: red }
    keys:
      12: end
      94: end

programs:
  DOTIME:
    name: Fills the date and the time of the heading
    nature: macro
    procedure:
      64DA:
        condition: CATX = SPACE
        lines:
          100: ADC
          110: AD SM DATCE O-$1-DATEM
          120: TIM
          130: TIF TIMCOG O-$1-HEURE

screens:
  DOHELP: { name: HELP }

  DOHEAD:
    name: The heading of every screen
    fields:
      100: { element: PROGE, nature: output, line: 1, column: 2, source: PROGE }
      110: { element: SESSI, nature: output, skip: 1, source: SESSI }
      120: { nature: title, column: 25, intensity: bright }
      130: { element: DATEM, nature: output, column: 60 }
      140: { element: HEURE, nature: output, skip: 1 }

  DO0060:
    name: '*** CHOOSE AN ORDER ***'
    help: [Type an order number and press Enter., F7 creates the order first.]
    keys:
      00: { screen: DO0030, validate: true }
      01: { screen: DO0000 }
      07: { screen: DO0030, validate: true, operation: update }
    macros: { DOTIME: ['0060'] }
    fields:
      050: { screen: DOHEAD }
      100: { element: NUCOM, line: 6, column: 6, labelType: colon, presence: required, update: CA00 }
      110:
        { element: RAISOC, down: 2, column: 5, labelType: colon, on: create, presence: required, update: CD05 }
      200: { label: 'ENTER: OPEN   F7: CREATE   F1: LIST   F10: HELP   F12: END', line: 22, column: 2 }
      900: { element: ERMSG, line: 24, column: 2 }
    segments:
      100:
        segment: CD05
        external: DOCD00
        reception: all
        key: [{ element: COCARA, source: "'B'" }, { element: NUCOM, source: 0060-NUCOM }]
        messages:
          - { code: F8, text: THIS ORDER ALREADY EXISTS. }
          - { code: F9, text: THERE IS NO SUCH ORDER. F7 CREATES IT. }
    procedure:
      15AA:
        title: F7 creates the order, and Enter needs it to exist
        lines:
          100: { condition: OPER = 'M', do: M 'C' CATM }
          110: { type: EL, do: M 'M' CATM }
      30BA:
        title: What the order screen needs
        anchor: after
        at: A
        lines:
          100: M CD05-RAISOC CA00-RAISOC
          110: M 'E' CA00-LANGU
          120: M 'WELCOME' CA00-CLEME

  DO0000:
    name: '*** LIST OF ORDERS ***'
    transaction: DOLIST
    keys:
      01: { screen: DO0060 }
      08: next
    macros: { DOTIME: ['0000'] }
    fields:
      050: { screen: DOHEAD }
      100: { label: ORDER  CUSTOMER, line: 4, column: 3 }
      200: { nature: rows, line: 5, repeat: 15 }
      210: { element: NUCOM, nature: output, column: 3, source: CD05 }
      220: { element: RAISOC, nature: output, skip: 2, source: CD05 }
      300: { nature: bottom }
      310: { label: 'F1: CHOOSE AN ORDER   F8: NEXT PAGE   F12: END', line: 22, column: 2 }
      900: { element: ERMSG, line: 24, column: 2 }
    segments:
      100:
        segment: CD05
        external: DOCD00
        category: rows
        display: true
        key: { element: COCARA, source: "'B'", break: true }

  DO0030:
    name: '*** ORDER INPUT SCREEN ***'
    help:
      - This screen enters a customer's order for manuals.
      - Give each row an action code, then press F7.
    keys:
      01: { screen: DO0000 }
      02: { screen: DO0060 }
      04: previous
      07: update
      08: next
    macros: { DOTIME: ['0030'] }
    fields:
      050: { screen: DOHEAD }
      110: { element: NUCOM, nature: output, line: 3, column: 4, labelType: colon, source: CA00 }
      120:
        element: MATE
        skip: 3
        labelType: colon
        presence: required
        accept: SPECIAL
        update: CD05
        source: CD05
        messages: { code: 5, text: THIS TYPE OF HARDWARE IS NOT SUPPORTED. }
      125: { element: RELEA, skip: 12, labelType: colon, presence: required, update: CD05, source: CD05 }
      130: { label: CUST., down: 1, column: 4 }
      140: { element: RAISOC, nature: output, skip: 3, source: CA00 }
      145: { element: RUE, down: 1, column: 9, update: CD05, source: CD05 }
      150:
        element: COPOS
        skip: 3
        presence: required
        perform: 93CP
        performWith: WP30
        update: CD05
        source: CD05
      160: { element: VILLE, nature: protected, skip: 3, source: CD05 }
      200: { element: REFCLI, down: 1, column: 4, labelType: colon, update: CD05, source: CD05 }
      210: { element: DATE, skip: 3, labelType: colon, presence: required, update: CD05, source: CD05 }
      220:
        { element: CORRES, down: 1, column: 5, labelType: colon, presence: expected, update: CD05, source: CD05 }
      230: { element: REMIS, skip: 3, labelType: colon, update: CD05, source: CD05 }
      240: { label: 'A   ITEM   ORDERED  DELIV.  OUTST.     REMARKS', down: 2, column: 3 }
      300: { nature: rows, down: 1, repeat: 9 }
      310:
        element: CODMVT
        column: 3
        cursor: true
        transactions:
          - { value: C, action: create }
          - { value: M, action: modify }
          - { value: A, action: delete }
          - { value: X, action: either }
        help: Only the rows that have an action code are processed.
      320:
        element: FOURNI
        column: 7
        presence: required
        source: CD10
        help: The code of a manual. F4 lists the stock.
        messages: { code: A, text: THIS PROCEDURE DOES NOT PERMIT TO ORDER BINDERS. }
      330:
        element: QTMAC
        column: 16
        presence: required
        on: create modify
        update: CD10
        source: CD10
        help: [The number of copies wanted., What the stock cannot deliver stays outstanding.]
      340: { element: QTMAL, nature: protected, column: 25, source: CD10 }
      350: { element: QTMAR, nature: protected, column: 33 }
      360: { element: INFOR, column: 42, update: CD10, source: CD10 }
      400: { nature: bottom }
      410: { element: EDIT, line: 20, column: 3, label: 'PRINTING OF FORM :', labelType: trimmed, update: CD20 }
      420: { label: 'F7: UPDATE   F8: NEXT PAGE   F4: STOCK', column: 30 }
      430: { label: 'F1: LIST   F2: OTHER ORDER   F10: HELP   F11: FIELD HELP   F12: END', down: 1, column: 3 }
      440: { element: MESSA, nature: output, line: 23, column: 2, source: ME00 }
      900: { element: ERMSG, line: 24, column: 2 }
    segments:
      100:
        segment: CD05
        external: DOCD00
        reception: modify
        display: true
        key: [{ element: COCARA, source: "'B'" }, { element: NUCOM, source: CA00-NUCOM }]
      200:
        segment: CD10
        external: DOCD00
        category: rows
        reception: all
        display: true
        key:
          - { element: COCARA, source: "'C'", break: true }
          - { element: NUCOM, source: CA00-NUCOM, break: true }
          - { element: FOURNI, source: 0030-FOURNI, only: reception }
        messages:
          - { code: F8, text: INCORRECT UPDATE REQUEST. }
          - { code: F9, text: THE ORDER HAS NO LINE FOR THIS ITEM. }
          - { code: G9, text: END OF DISPLAY FOR THIS ORDER. }
      300:
        segment: FO10
        external: DOFO00
        category: rows
        reception: modify
        preceding: CD10
        key:
          - { element: FOURNI, source: 0030-FOURNI }
          - { element: MATE, source: 0030-MATE }
          - { element: RELEA, source: 0030-RELEA }
          - { element: LANGU, source: CA00-LANGU }
        messages: { code: F9, text: MANUAL DOES NOT BELONG TO DOCUMENTATION. }
      400:
        segment: ME00
        external: DOME00
        organization: sql
        category: bottom
        display: true
        key: { element: CLEME, source: CA00-CLEME }
      500:
        segment: CD20
        external: DOCD00
        category: bottom
        reception: either
        key: [{ element: COCARA, source: "'E'" }, { element: NUCOM, source: CA00-NUCOM }]
    windows:
      STOCK:
        maintain: true
        perform: 94ST
        indexes:
          - { name: BYITEM, elements: FOURNI MATE RELEA LANGU }
          - { name: BYTITLE, elements: LIBFO }
        definition: |
          WINDOW STOCK USING fo
          SEQUENCE EXIT, EXIT
          BASE AT 6 14
          SCROLL 8 BY 1
          02 02 "Manuals in stock"
          03 02 "Item System   Rel L Stock Title"
          04 02 fofourni X(3)
          04 07 fomate   X(8)
          04 16 forelea  X(3)
          04 20 folangu  X
          04 22 foqtmas  9(4)
          04 28 folibfo  X(20)
          ENDWINDOW
    work:
      WP:
        100: 01 WP30-COPOS PIC X(5).
        110: 01 WP00 VALUE '48016CINCINNATI55300ST-MIHIEL 75002PARIS     '.
        120: { text: 05 WP20, occurs: 3 }
        130: 10 WP20-COPOS PIC X(5).
        140: 10 WP20-VILLE PIC X(10).
    procedure:
      02CP:
        title: The table of zip codes is full
        lines: { 100: M IWP20M IWP20L }
      40WI:
        title: F4 lists the stock, and puts the item chosen on the cursor's row
        condition: I-PFKEY = '04'
        lines:
          100: ENTER WINDOW STOCK
          110: C ICATR = CPOSL - 9
          120: { condition: WN-COND = 0 AND ICATR > 0 AND ICATR NOT > IRR, do: M P-0030-LINE (ICATR) O-0030-LINE }
          130: M FO10-FOURNI O-0030-FOURNI
          140: M O-0030-LINE P-0030-LINE (ICATR)
          150: C IDER = INA + 4 * ICATR - 1
          160: M 'Z' DE-AT (4 IDER)
          170: { type: BL, do: COB GO TO F70 }
      08BB:
        title: Only an update is validated
        condition: OPER NOT = 'M'
        lines: { 100: GFT }
      15AA:
        title: The header is modified, and the print request is made when it is typed
        lines:
          100: { condition: CATX = SPACE, do: M 'M' CATM }
          110: { condition: CATX = 'Z' AND I-0030-EDIT NOT = SPACE, do: M 'X' CATM }
      20BB:
        title: Binders are not sold
        anchor: before
        at: FOURNI
        lines:
          100: { condition: I-0030-FOURNI = 'CLA', do: ERR A FOURNI }
      25BB:
        title: The stock is read even for a new line
        anchor: after
        at: CD10
        lines: { 100: M '1' CD10-CF }
      28BH:
        title: What was delivered goes back to the stock
        condition: CATX = 'R' AND (CATM = 'A' OR 'M') AND CAT-ER = SPACE
        lines: { 100: A CD10-QTMAL FO10-QTMAS }
      30BA:
        title: The town follows the zip code
        anchor: after
        at: COPOS
        lines: { 100: M WP20-VILLE (IWP20R) CD05-VILLE }
      30BD:
        title: Deliver what the stock allows
        anchor: after
        at: R
        condition: CATM = 'C' OR 'M'
        lines:
          100: { condition: FO10-QTMAS NOT < I-0030-QTMAC, do: M I-0030-QTMAC CD10-QTMAL }
          110: { type: EL, do: M FO10-QTMAS CD10-QTMAL }
          120: { type: BL, do: S CD10-QTMAL FO10-QTMAS }
          130: M CD10-QTMAL O-0030-QTMAL
      65BB:
        title: What remains to be delivered
        anchor: after
        at: R
        lines: { 100: C O-0030-QTMAR = CD10-QTMAC - CD10-QTMAL }
      93CP:
        title: The zip code is one of the table
        lines:
          100: SCH WP20-COPOS WP30-COPOS
          110: { condition: IWP20R > IWP20L, do: M '5' DEL-ER }
      94ST:
        title: A manual in stock has a title
        condition: (WN-ACTION = 'C' OR 'M') AND FO10-LIBFO = SPACE
        lines: { 100: M 'A MANUAL NEEDS A TITLE.' WN-MESSAGE }
