/** Our own columns for entity lines. No source gives Pacbase's. */
export const DEFAULT_LAYOUT = `# The columns of entity lines, for UPDT and the extractions. They are Pacworks's own, not Pacbase's.
# Correct a copy from your manual, and give it with --layout.
#
#   code      the line code, from column 2          table    the same line's table code for UPDP
#   type      a type letter, or columns             kind     a kind of line, or columns
#   entity    the columns of the entity's code      key      the columns of each part of the line's key
#   fields    columns, by key of the source format  partial  the line changes only the keys that it gives
#
# A row of UPDP has the line's columns nine further right, unless its own are given under row.
lines:
  - { code: C, table: ELEMENT, type: E, kind: definition, entity: 3-8,
      fields: { name: 9-44, format: 45-54, usage: 55, input: 56-64, output: 65-74, parent: 75-80 } }
  - { code: A, table: STRUCTURE, type: D, kind: definition, entity: 3-4, fields: { name: 9-44, type: 45-46 } }
  - { code: 2, table: SEGMENT, type: S, kind: definition, entity: 3-6,
      fields: { name: 9-44, recordType: 45-54, tableSize: 55-62 } }
  - { code: 3, table: SEGLINE, type: S, kind: element, entity: 3-6, key: [7-9],
      fields: { element: 10-15, format: 16-25, usage: 26, occurs: 27-30, group: 31-33, key: 34, presence: 35,
                class: 36, include: 37-40, redefines: 41-46, name: 47-80 } }
  - { code: 0, table: PROGRAM, type: P, kind: definition, entity: 3-8,
      fields: { name: 9-44, nature: 45, type: 46, variant: 47, programId: 48-55 } }
  - { code: 1, table: FILE, type: P, kind: file, entity: 3-8, key: [9-10],
      fields: { structure: 11-12, external: 13-20, usage: 21, organization: 22, access: 23, open: 24, unit: 25-28,
                break: 29, match: 30, result: 31-32, master: 33-34, segments: 35-60, reports: 61-80 } }
  - { code: M, table: MACRO, type: P, kind: macro, entity: 3-8, key: [9-20], fields: { macro: 21-26 } }
  - { code: D, table: BEGINNING, type: P, kind: beginning, entity: 3-8, key: [9-28, 29-31], fields: { text: 32-80 } }
  - { code: 7, table: WORK, type: P, kind: work, entity: 3-8, key: [9-10, 11-13],
      fields: { picture: 14, structure: 15-16, text: 17-80 } }
  - { code: N, table: BLOCK, type: P, kind: block, entity: 3-8, key: [9-12],
      fields: { level: 13-14, type: 15-16, title: 17-48, condition: 49-80 } }
  - { code: P, table: STATEMENT, type: P, kind: statement, entity: 3-8, key: [9-12, 13-15],
      fields: { do: 16-54, type: 55-56, condition: 57-80 } }
  - { code: 9, table: COBOL, type: P, kind: cobol, entity: 3-8, key: [9-14], fields: { text: 15-80 } }
  - { code: B, table: REPORT, type: R, kind: definition, entity: 3-5,
      fields: { name: 9-44, width: 45-47, pageLines: 48-50 } }
  - { code: 4, table: LABEL, type: R, kind: label, entity: 3-5, key: [6-7], fields: { text: 8-80 } }
  - { code: 5, table: CATEGORY, type: R, kind: category, entity: 3-5, key: [6-7],
      fields: { name: 8-37, condition: 38-80 } }
  - { code: 8, table: PRINTLINE, type: R, kind: print, entity: 3-5, key: [6-7, 8-10],
      fields: { label: 11-12, structure: 13-14, type: 15, total: 16-20, skip: 21-22, absolute: 23-27 } }
  - { code: 6, table: FIELD, type: R, kind: field, entity: 3-5, key: [6-7, 8-13],
      fields: { column: 14-16, operation: 17, source: 18-47, condition: 48-80 } }
  - { code: H, table: SCREEN, type: O, kind: definition, entity: 3-8,
      fields: { name: 9-44, programId: 45-52, map: 53-60, transaction: 61-68 } }
  - { code: I, table: SCRFIELD, type: O, kind: field, entity: 3-8, key: [9-11],
      fields: { element: 12-17, line: 18-20, column: 21-23, label: 24-80 } }
  - { code: S, table: TEXT, type: T, kind: definition, entity: 3-8, fields: { name: 9-44, type: 45-46 } }
  - { code: T, table: TEXTLINE, type: T, kind: text, entity: 3-8, key: [9-11],
      fields: { element: 12-17, text: 18-80 } }
  - { code: G, table: KEYWORDS, type: 3, kind: definition, entity: 4-11, partial: true, fields: { keywords: 26-80 } }
  - { code: V, table: COMMENT, type: 3, kind: comment, entity: 4-11, key: [12-14], fields: { text: 15-80 } }
  - { code: R, table: LOCK, type: 3, kind: lock, entity: 4-16, fields: { user: 17-24, comment: 25-80 } }
  # Any other line. Its values all follow on continuation lines.
  - { code: Y, table: LINE, type: 3, kind: 17-28, entity: 4-16, key: [29-80] }
  # The values that have no columns, or do not fit them: one JSON object, cut anywhere.
  - { code: +, table: MORE, kind: continuation, fields: { text: 3-80 }, row: { fields: { text: 12-310 } } }
`;
