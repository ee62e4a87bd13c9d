# The edit that the demo makes to ../cards/cards.yaml under a change: three more digits in the printed amounts.
elements:
  AMOUNT: { name: Amount, format: S9(9)V99, output: -(12)9.99 }
