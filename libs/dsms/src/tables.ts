import { code, date, digits, moment, required, text, type Field, type Form } from './forms';

export interface TableForm extends Form {
  readonly title: string;
  /** Its `label` and `short` exist once a language. */
  readonly labelled?: boolean;
  readonly perProduct?: boolean;
  /** Only table level 4 updates it. */
  readonly aboutUsers?: boolean;
}

const ALPHANUMERIC = [/^[A-Z0-9]+$/, 'letters and digits'] as const;
export const user = (more?: Partial<Field>): Field =>
  code(8, { shape: [/^[A-Z0-9@#$]+$/, 'letters, digits, @, # or $'], ...more });
export const library = (more?: Partial<Field>): Field => code(3, { shape: ALPHANUMERIC, ...more });
export const word = (length: number, more?: Partial<Field>): Field =>
  code(length, { required, shape: ALPHANUMERIC, ...more });

const flag = code(1, { oneOf: ['D', 'W'] });
const level = (oneOf: string, more?: Partial<Field>): Field => code(1, { oneOf: oneOf.split(''), ...more });
const kindOf = (oneOf: string): Field => level(oneOf, { required });

function labelled(title: string, key: Form['fields'], long: number, more?: Form['fields']): TableForm {
  const fields = { ...key, language: code(1, { table: 'TLA' }), label: text(long), ...more, flag };
  return { title, labelled: true, key: Object.keys(key), fields };
}

function keyed(title: string, key: Form['fields'], more: Form['fields']): TableForm {
  return { title, key: Object.keys(key), fields: { ...key, ...more } };
}

const short = text(8);
const known = { user: user({ required, table: 'TUD' }) };
const product = code(3, { required, table: 'TPR' });
const subsidiary = code(2, { required, table: 'TSU' });
const eventLevels = { events: level('0134'), sites: level('0134') };

/** DSMS's twelve tables, its four user tables and its library locks, then the four that are ours. */
export const TABLES = {
  TAT: labelled('Attributes', { type: kindOf('FR'), code: code(3, { required }) }, 50),
  TGR: labelled('Gravities', { type: kindOf('CE'), code: code(1, { required }) }, 30),
  TLA: labelled('Languages', { code: word(1) }, 15, { short }),
  TOP: { ...labelled('Options', { code: code(8, { required }) }, 30, { short }), perProduct: true },
  TPH: { ...labelled('Phases', { code: code(8, { required }) }, 25, { short }), perProduct: true },
  TPR: labelled('Products', { code: word(3) }, 20, { short }),
  TRA: keyed(
    'Number ranges',
    { product, subsidiary: code(2, { table: 'TSU' }) },
    {
      first: digits(6, { required, preset: '000001' }),
      last: digits(6, { required, preset: '999998' }),
      alarm: digits(6, { required, preset: '999980' }),
      next: digits(6, { kept: true, preset: '000001' }),
    },
  ),
  TRE: labelled('Regions', { code: code(3, { required }) }, 30),
  TST: labelled('Statuses', { type: kindOf('CES'), code: code(2, { required }) }, 30),
  TSU: labelled('Subsidiaries', { code: word(2) }, 25, {
    short: text(11),
    defaultLanguage: code(1, { required, table: 'TLA', preset: 'E' }),
  }),
  TTY: labelled('Types', { type: kindOf('CE'), code: code(2, { required }) }, 30),
  TVE: labelled(
    'Versions',
    {
      package: code(2, { required }),
      release: code(3),
      hardware: code(3),
      version: code(3),
      versionLanguage: code(1),
    },
    18,
    { date: date() },
  ),
  TUD: {
    ...keyed(
      'Users',
      { user: user({ required }) },
      {
        title: text(2, { required }),
        name: text(30, { required }),
        initial: text(1, { required }),
        language: code(1, { required, table: 'TLA' }),
        function: code(3, { table: 'TAT/F' }),
        type: code(1),
        flag,
      },
    ),
    aboutUsers: true,
  },
  TUG: {
    ...keyed('General authorizations', known, {
      general: kindOf('0134'),
      tables: level('0134'),
      product,
      changes: level('01345'),
      subsidiary,
      ...eventLevels,
      site: code(9),
      subCode: code(3),
    }),
    aboutUsers: true,
  },
  TUP: { ...keyed('Other products', { ...known, product }, { changes: level('01345') }), aboutUsers: true },
  TUS: { ...keyed('Other subsidiaries', { ...known, subsidiary }, eventLevels), aboutUsers: true },
  PL: keyed(
    'Library locks',
    { database: word(4), library: library({ required }) },
    {
      sessions: level('ZT*', { required, preset: '*' }),
      types: code(1, { times: 17, oneOf: 'BDEFIJKMOPQRSTUV*'.split('') }),
      userTypes: code(3, { times: 10, shape: [/^\$(\w\w|\*\*)$/, '$ and a call code'] }),
    },
  ),
  TTR: keyed(
    'Status transitions',
    { type: kindOf('CES'), from: code(2, { required }), to: code(2, { required }) },
    {},
  ),
  TAG: {
    ...keyed(
      'Approver groups',
      { group: word(8) },
      {
        members: user({ required, times: 100 }),
        quorum: digits(2, { required, preset: '01' }),
        libraries: library({ times: 100 }),
      },
    ),
    perProduct: true,
    aboutUsers: true,
  },
  TFW: keyed(
    'Freeze windows',
    { name: word(8) },
    {
      from: moment({ required }),
      to: moment({ required }),
      product: code(3, { table: 'TPR' }),
      libraries: library({ times: 100 }),
      reason: text(60),
    },
  ),
  SYS: {
    ...keyed(
      'Installation',
      {},
      {
        database: word(4),
        package: code(2, { table: 'TVE' }),
        release: code(3),
        site: code(9),
        subCode: code(3),
      },
    ),
    aboutUsers: true,
  },
} satisfies Record<string, TableForm>;

export type TableName = keyof typeof TABLES;
export const TABLE_NAMES = Object.keys(TABLES) as TableName[];

export function tableForm(name: TableName): TableForm {
  return TABLES[name];
}
