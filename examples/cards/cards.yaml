# yaml-language-server: $schema=../../schema/source.schema.json
#
# Totals a day's card transactions: sorts them by card, matches them with the card file, and writes
# one line a card.

elements:
  TRANID: { name: Transaction id, format: X(16) }
  TYPE:   { name: Transaction type, format: XX }
  CATEG:  { name: Category, format: 9(4) }
  SOURCE: { name: Source, format: X(10) }
  DESCR:  { name: Description, format: X(100) }
  AMOUNT: { name: Amount, format: S9(9)V99, output: -(9)9.99 }
  CARD:   { name: Card number, format: X(16) }
  CUSTID: { name: Customer id, format: 9(9) }
  ACCT:   { name: Account id, format: 9(11) }

structures:
  TR:
    name: Daily transactions
    segments:
      00:
        name: Transaction
        lines:
          100: { element: TRANID }
          110: { element: TYPE }
          120: { element: CATEG }
          130: { element: SOURCE }
          140: { element: DESCR }
          150: { element: AMOUNT }
          160: { element: FILLER, name: Merchant, format: X(119) }
          170: { element: CARD, key: 1 }
          180: { element: FILLER, name: Times, format: X(72) }
  XR:
    name: Cards
    segments:
      00:
        name: Card with its customer and account
        lines:
          100: { element: CARD, key: 1 }
          110: { element: CUSTID }
          120: { element: ACCT }
          130: { element: FILLER, format: X(14) }
  TO:
    name: Totals by card
    segments:
      00:
        name: Line of comma-separated values
        lines:
          100: { element: TEXT, name: Text, format: X(60) }

programs:
  CARDTO:
    name: Total the transactions by card
    files:
      EN: { usage: input, structure: TR, external: DAILY, unit: LS }
      TR: { usage: input, sortFrom: EN, break: 1, match: 1 }
      XR: { usage: input, external: CARDS, unit: LS, match: 1 }
      TO: { usage: output, external: TOTALS, unit: LS }
    work:
      WK:
        100: 01 WK-CARDS PIC 9(5) VALUE ZERO.
        110: 01 WK-GRAND PIC S9(11)V99 VALUE ZERO.
        120: 01 WK-COUNT PIC 9(5).
        130: 01 WK-TOTAL PIC S9(11)V99.
        140: 01 WK-SHOWN PIC Z(4)9.
        150: { text: 01 WK-AMOUNT, picture: output }
    procedure:
      03:
        title: Write the column names
        lines:
          100: M 'card,account,transactions,amount' TO00
          110: W TO
      20AA:
        title: Show the grand total
        lines:
          100: M WK-CARDS WK-SHOWN
          110: M WK-GRAND WK-AMOUNT
          120: MES FUNCTION TRIM (WK-SHOWN) ' CARDS, TOTAL ' FUNCTION TRIM (WK-AMOUNT)
      50:
        title: Add up one card
        condition: TR-CF1 = '1'
        lines:
          100: { condition: TR-PE1 = '1', do: M ZERO WK-COUNT WK-TOTAL }
          110: { type: BL, do: A 1 WK-COUNT }
          120: A 1-TR00-AMOUNT WK-TOTAL
      50BA:
        title: Report a card that is not on file
        condition: XR-CF1 = '0'
        lines:
          100: MES 'UNKNOWN CARD ' 1-TR00-CARD ' IN ' 1-TR00-TRANID
      90TO:
        title: Write a known card after its last transaction
        automatic: restrict
        condition: TR-CF1 = '1' AND XR-CF1 = '1' AND RTD1 = '1'
        lines:
          100: A 1 WK-CARDS
          110: A WK-TOTAL WK-GRAND
          120: M WK-COUNT WK-SHOWN
          130: M WK-TOTAL WK-AMOUNT
          140: M SPACE TO00
          150: COB STRING XR00-CARD ',' XR00-ACCT ',' FUNCTION TRIM (WK-SHOWN) ','
          160: COB FUNCTION TRIM (WK-AMOUNT) DELIMITED BY SIZE INTO TO00
