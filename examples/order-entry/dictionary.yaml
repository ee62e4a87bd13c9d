# The data of an order-entry dialog: orders for manuals, and the stock that they are delivered from.
elements:
  COCARA: { name: RECORD TYPE, format: X }
  NUCOM: { name: ORDER NUMBER, format: 9(5) }
  NUCLIE: { name: CUSTOMER NUMBER, format: 9(8) }
  RAISOC: { name: CUSTOMER NAME, format: X(50) }
  MATE: { name: SYSTEM, format: X(8), values: { AS400: Midrange, ZOS: Mainframe, LINUX: Open systems } }
  RELEA: { name: RELEASE, format: X(3), values: ['7.2', '7.3', '8.0'] }
  LANGU: { name: LANGUAGE, format: X }
  RUE: { name: STREET, format: X(40) }
  COPOS: { name: ZIP CODE, format: X(5) }
  VILLE: { name: TOWN, format: X(20) }
  REFCLI: { name: CUST. REF., format: X(30) }
  DATE: { name: ORDER DATE, format: D }
  CORRES: { name: COORDINATOR, format: X(25) }
  REMIS: { name: DISCOUNT RATE, format: S9(4)V99 }
  CODMVT: { name: ACTION CODE, format: X }
  FOURNI: { name: ITEM, format: X(3) }
  QTMAC: { name: QUANTITY ORDERED, format: '99', output: Z9, values: [{ from: 1, to: 50 }] }
  QTMAL: { name: QUANTITY DELIVERED, format: '99' }
  QTMAR: { name: QUANTITY OUTSTANDING, format: '99' }
  QTMAS: { name: QUANTITY IN STOCK, format: 9(4) }
  LIBFO: { name: TITLE, format: X(20) }
  INFOR: { name: REMARKS, format: X(35) }
  EDIT: { name: PRINTING OF FORM, format: X, values: { Y: Print it, N: Do not } }
  CLEME: { name: NOTICE KEY, format: X(7) }
  MESSA: { name: NOTICE, format: X(75) }
  PROGE: { name: PROGRAM, format: X(8) }
  SESSI: { name: SESSION, format: X(5) }
  DATEM: { name: TODAY, format: M }
  HEURE: { name: TIME, format: X(8) }

structures:
  CA:
    name: What the screens share
    segments:
      00:
        lines:
          100: { element: NUCOM }
          200: { element: RAISOC }
          300: { element: LANGU }
          400: { element: CLEME }
          900: { element: FILLER, format: X(84) }
  CD:
    name: Orders
    segments:
      00:
        lines:
          100: { element: KEYCD, group: 3 }
          110: { element: COCARA }
          120: { element: NUCOM }
          130: { element: FOURNI }
      05:
        name: Order header
        lines:
          100: { element: NUCLIE }
          110: { element: DATE }
          120: { element: RELEA }
          130: { element: REFCLI }
          140: { element: RUE }
          150: { element: COPOS }
          160: { element: VILLE }
          170: { element: CORRES }
          180: { element: REMIS }
          190: { element: MATE }
          200: { element: RAISOC }
      10:
        name: Order line
        lines:
          100: { element: QTMAC }
          110: { element: QTMAL }
          120: { element: INFOR }
      20:
        name: Print request
        lines:
          100: { element: EDIT }
  FO:
    name: Stock
    segments:
      10:
        lines:
          100: { element: CLEFO, group: 4 }
          110: { element: FOURNI }
          120: { element: MATE }
          130: { element: RELEA }
          140: { element: LANGU }
          200: { element: QTMAS }
          300: { element: LIBFO }
  ME:
    name: Notices
    segments:
      00:
        lines:
          100: { element: CLEME }
          200: { element: MESSA }
