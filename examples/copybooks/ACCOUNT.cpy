      * One record for each account.
       01  ACCOUNT-RECORD.
           05  ACCOUNT-NUMBER      PIC 9(10).
           05  BRANCH              PIC X(4).
           05  HOLDER              PIC X(30).
           05  BALANCE             PIC S9(9)V99 COMP-3.
           05  ACCOUNT-STATE       PIC X.
               88  ACCOUNT-OPEN    VALUE 'O'.
               88  ACCOUNT-CLOSED  VALUE 'C'.
