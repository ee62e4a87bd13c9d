      * One record for each payment taken at a counter.
       01  PAYMENT-RECORD.
           05  BRANCH              PIC X(4).
           05  ACCOUNT-NUMBER      PIC 9(10).
           05  PAID-ON             PIC 9(8).
           05  AMOUNT              PIC S9(7)V99 COMP-3.
