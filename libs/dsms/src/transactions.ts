import { Mistake, own, type Fields } from './forms';

const VERSION = 'package:2 release:3 hardware:3 version:3';
const TEXT = 'language:1 line:3 text:60';
const KEYWORDS = 'language:1 keywords:55x4';
const SECOND = 'closed:8 phase:8x5 option:8x5 listings:2';
const FIRST = 'number:6 type:2 status:2 gravity:1 entered:8';

/** The columns of each record of DUPD, from column 5 on, as `name:length` or `name:lengthxtimes`. `-` is not read. */
const LAYOUTS: Readonly<Record<string, string>> = {
  C1: `${FIRST} package:2 release:3 hardware:3x5 supervisor:8`,
  C2: `${SECOND} workload:3x3 externalDatabase:4 externalProduct:3 externalNumber:6`,
  CDT: TEXT,
  CF: '-:1 line:3 text:60',
  CDK: KEYWORDS,
  CU: 'user:8x16',
  CC: 'database:4 library:3 session:5 type:3 code:6 state:1',
  CM: 'database:4 library:3 session:5 type:3 code:8 corrector:8 date:10 -:1 daySession:4',
  CQ: `line:3 ${VERSION} validator:8 date:8 remark:20 versionLanguage:1 status:2`,
  E1: `${FIRST} contact:8 site:9 subCode:3 communicated:8 reference:15`,
  E2: `${SECOND} ${VERSION} versionLanguage:1 change:6 externalDatabase:4 externalProduct:3 externalSubsidiary:2 externalNumber:6`,
  EDT: TEXT,
  EFT: '-:1 line:3 text:60',
  EFN: '-:1 line:3 text:60',
  EDK: KEYWORDS,
  S1: 'code:9 subCode:3 region:3 language:1 shortCode:3 status:2 name:40 telephone:20 fax:20 telex:20',
  S2: 'address:40x4',
  SV: 'product:3 package:2 release:3 line:3 hardware:3 version:3 versionLanguage:1 volume:11 sent:8 remark:20',
  SC: 'number:3 title:2 lastName:30 firstName:15 middleName:15 nickname:15 function:3 functionLabel:50 product:3 package:2 responsibility:3 comment:50',
  SU: 'line:3 user:8 function:3',
  TAT: 'type:1 code:3 language:1 label:50',
  TGR: 'type:1 code:1 language:1 label:30',
  TLA: 'code:1 language:1 short:8 label:15',
  TOP: 'code:8 language:1 short:8 label:30',
  TPH: 'code:8 language:1 short:8 label:25',
  TPR: 'code:3 language:1 label:20 short:8',
  TRE: 'code:3 language:1 label:30',
  TST: 'type:1 code:2 language:1 label:30',
  TSU: 'code:2 language:1 label:25 short:11 -:18 defaultLanguage:1',
  // The manual's columns cannot hold this table's key, so it takes those of TST.
  TTY: 'type:1 code:2 language:1 label:30',
  TVE: `${VERSION} versionLanguage:1 language:1 date:8 label:18`,
  TUD: 'user:8 -:10 title:2 name:30 initial:1 function:3 language:1 type:1',
  TUG: 'user:8 -:2 general:1 tables:1 product:3 changes:1 site:9 subCode:3 subsidiary:2 events:1 sites:1',
  TUP: 'user:8 -:2 groups:4x8',
  TUS: 'user:8 -:2 groups:4x7',
  LGK: 'language:1 word:13 principal:13 kind:1 comment:40',
  PL: 'database:4 library:3 types:1x16 userTypes:3x10',
};

const ACTIONS = {
  C: 'create',
  M: 'modify',
  D: 'delete',
  A: 'delete',
  B: 'clear',
  X: 'set',
  ' ': 'set',
} as const;

export interface UpdateRecord {
  readonly action: (typeof ACTIONS)[keyof typeof ACTIONS];
  readonly type: string;
  /** One set of fields, but for CU, TUP and TUS, which hold several. Blank fields are left out. */
  readonly rows: readonly Fields[];
}

export function columns(line: string, start: number, length: number): string {
  return line.slice(start - 1, start - 1 + length).trimEnd();
}

export function readUpdateRecord(line: string): UpdateRecord {
  const action = own(ACTIONS, line.charAt(0).toUpperCase());
  const type = columns(line, 2, 3).toUpperCase();
  const layout = own(LAYOUTS, type);
  if (!action) throw new Mistake('The action must be C, M, X, D, A or B.', 1);
  if (layout === undefined)
    throw new Mistake(
      `${type} is not a supported record. Those of queries, reports and job control have no documented code.`,
      2,
    );
  const fields: Record<string, Fields[string]> = {};
  let start = 5;
  for (const [, name = '', width, times] of layout.matchAll(/(\S+):(\d+)(?:x(\d+))?/g)) {
    const length = Number(width);
    const values = Array.from({ length: Number(times ?? 1) }, (_, at) =>
      columns(line, start + at * length, length),
    );
    start += values.length * length;
    if (name !== '-' && values.some((value) => value !== '')) fields[name] = times ? values : values.join('');
  }
  // Columns 73 to 80 of a short record may number the card.
  const rest = line.slice(start - 1, start <= 73 && line.length <= 80 ? 72 : undefined);
  if (rest.trim() !== '') throw new Mistake(`A ${type} record ends at column ${start - 1}.`, start);
  return { action, type, rows: rowsOf(type, fields) };
}

function rowsOf(type: string, { groups = [], ...fields }: Fields): Fields[] {
  const filled = (values: Fields[string] = []): string[] => [values].flat().filter((each) => each !== '');
  if (type === 'CU') return filled(fields.user).map((user) => ({ user }));
  if (type === 'TUP')
    return filled(groups).map((each) => ({ ...fields, product: each.slice(0, 3), changes: each.slice(3) }));
  if (type !== 'TUS') return [fields];
  return filled(groups).map((each) => ({
    ...fields,
    subsidiary: each.slice(0, 2),
    events: each.slice(2, 3),
    sites: each.slice(3),
  }));
}

/** Blanks the password of each TUD record. Passwords are the security service's. */
export function withoutUserPasswords(deck: string): string {
  return deck.replace(
    /^(.TUD.{10})(.{1,8})/gim,
    (_, head: string, secret: string) => head + ' '.repeat(secret.length),
  );
}
