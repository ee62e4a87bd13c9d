      * The job of update.yaml, written directly as a balance line.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. PLAIN.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT OLD-FILE ASSIGN TO UT-S-OLD LINE SEQUENTIAL.
           SELECT MOVE-FILE ASSIGN TO UT-S-MOVES LINE SEQUENTIAL.
           SELECT NEW-FILE ASSIGN TO UT-S-NEW LINE SEQUENTIAL.
       DATA DIVISION.
       FILE SECTION.
       FD  OLD-FILE.
       01  OLD-ACCOUNT.
           05  OLD-KEY             PIC X(10).
           05  FILLER              PIC X(39).
       FD  MOVE-FILE.
       01  MOVEMENT.
           05  MOVE-KEY.
               10  MOVE-BRANCH     PIC XXX.
               10  MOVE-NUMBER     PIC X(7).
           05  MOVE-SEQ            PIC X.
           05  MOVE-ACTION         PIC X.
           05  MOVE-HOLDER         PIC X(30).
           05  MOVE-LIMIT          PIC X(9).
       FD  NEW-FILE.
       01  NEW-ACCOUNT             PIC X(49).
       WORKING-STORAGE SECTION.
       01  CURRENT-KEY             PIC X(10).
       01  ACCOUNT.
           05  ACCOUNT-KEY         PIC X(10).
           05  ACCOUNT-HOLDER      PIC X(30).
           05  ACCOUNT-LIMIT       PIC X(9).
       01  LAST-SEQ                PIC X.
       01  WAS-THERE               PIC X.
       01  IS-THERE                PIC X.
       01  FAILED                  PIC X.
       01  COUNTS COMP-3.
           05  OLD-COUNT           PIC S9(9) VALUE ZERO.
           05  MOVE-COUNT          PIC S9(9) VALUE ZERO.
           05  NEW-COUNT           PIC S9(9) VALUE ZERO.
       PROCEDURE DIVISION.
       MAIN-PROGRAM.
           OPEN INPUT OLD-FILE MOVE-FILE OUTPUT NEW-FILE
           PERFORM READ-OLD
           PERFORM READ-MOVE
           PERFORM ONE-KEY
               UNTIL OLD-KEY = HIGH-VALUE AND MOVE-KEY = HIGH-VALUE
           CLOSE OLD-FILE MOVE-FILE NEW-FILE
           STOP RUN.
       ONE-KEY.
           IF OLD-KEY > MOVE-KEY
               MOVE MOVE-KEY TO CURRENT-KEY
               MOVE SPACE TO ACCOUNT
               MOVE 'N' TO WAS-THERE
           ELSE
               MOVE OLD-KEY TO CURRENT-KEY
               MOVE OLD-ACCOUNT TO ACCOUNT
               MOVE 'Y' TO WAS-THERE
           END-IF
           MOVE WAS-THERE TO IS-THERE
           MOVE 'N' TO FAILED
           MOVE SPACE TO LAST-SEQ
           PERFORM UNTIL MOVE-KEY NOT = CURRENT-KEY
               PERFORM CHECK-MOVE
               IF FAILED = 'N'
                   PERFORM APPLY-MOVE
               END-IF
               PERFORM READ-MOVE
           END-PERFORM
           IF FAILED = 'Y'
               MOVE WAS-THERE TO IS-THERE
               MOVE OLD-ACCOUNT TO ACCOUNT
           END-IF
           IF IS-THERE = 'Y'
               WRITE NEW-ACCOUNT FROM ACCOUNT
               ADD 1 TO NEW-COUNT
           END-IF
           IF WAS-THERE = 'Y'
               PERFORM READ-OLD
           END-IF.
       CHECK-MOVE.
           IF MOVE-BRANCH = SPACE OR MOVE-NUMBER = SPACE
               OR MOVE-SEQ = SPACE OR MOVE-SEQ = LAST-SEQ
               OR (MOVE-LIMIT NOT = SPACE AND MOVE-LIMIT NOT NUMERIC)
               MOVE 'Y' TO FAILED
           END-IF
           MOVE MOVE-SEQ TO LAST-SEQ
           EVALUATE MOVE-ACTION
             WHEN 'C'
               IF IS-THERE = 'Y' OR MOVE-HOLDER = SPACE
                   OR MOVE-LIMIT = SPACE
                   MOVE 'Y' TO FAILED
               END-IF
             WHEN 'M'
               IF IS-THERE = 'N'
                   MOVE 'Y' TO FAILED
               END-IF
             WHEN 'D'
               IF IS-THERE = 'N' OR MOVE-HOLDER NOT = SPACE
                   MOVE 'Y' TO FAILED
               END-IF
             WHEN OTHER
               MOVE 'Y' TO FAILED
           END-EVALUATE.
       APPLY-MOVE.
           IF MOVE-ACTION = 'D'
               MOVE 'N' TO IS-THERE
           ELSE
               MOVE 'Y' TO IS-THERE
               MOVE MOVE-KEY TO ACCOUNT-KEY
               IF MOVE-HOLDER NOT = SPACE
                   MOVE MOVE-HOLDER TO ACCOUNT-HOLDER
               END-IF
               IF MOVE-LIMIT NOT = SPACE
                   MOVE MOVE-LIMIT TO ACCOUNT-LIMIT
               END-IF
           END-IF.
       READ-OLD.
           READ OLD-FILE AT END MOVE HIGH-VALUE TO OLD-KEY
               NOT AT END ADD 1 TO OLD-COUNT
           END-READ.
       READ-MOVE.
           READ MOVE-FILE AT END MOVE HIGH-VALUE TO MOVE-KEY
               NOT AT END ADD 1 TO MOVE-COUNT
           END-READ.
