# The job that plain-update.cbl also does: accounts, and movements that open, change or close them.
elements:
  BRANCH: { format: XXX }
  NUMBER: { format: X(7) }
  SEQ:    { format: X }
  ACTION: { format: X }
  HOLDER: { format: X(30) }
  LIMIT:  { format: 9(9) }
structures:
  AC:
    segments:
      00:
        lines:
          100: { element: BRANCH, key: 1 }
          110: { element: NUMBER, key: 2 }
          120: { element: HOLDER }
          130: { element: LIMIT }
  MV:
    segments:
      00:
        action: { element: ACTION, create: C, modify: M, delete: D }
        lines:
          100: { element: BRANCH, key: 1, presence: required, update: { file: AC } }
          110: { element: NUMBER, key: 2, presence: required, update: { file: AC } }
          120: { element: SEQ, key: 3, presence: required }
          130: { element: ACTION }
          140: { element: HOLDER, presence: { create: required, delete: forbidden }, update: { file: AC } }
          150: { element: LIMIT, presence: { create: required }, class: numeric, update: { file: AC } }
programs:
  UPDATE:
    files:
      AC: { usage: master, external: OLD, unit: LS, break: 1, match: 2, result: RE }
      MV: { usage: transaction, external: MOVES, unit: LS, break: 3, match: 2 }
      RE: { usage: result, external: NEW, unit: LS }
