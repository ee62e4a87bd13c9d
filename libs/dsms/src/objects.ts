import { code, date, digits, kept, moment, required, text, type Field, type Form } from './forms';
import { library, user, word } from './tables';

/** A site, an event, a change, a query or a report: a definition, and lists of lines under it. */
export interface ObjectForm extends Form {
  readonly noun: string;
  readonly parts: Readonly<Record<string, Form>>;
}

export const NO_CHANGE = '000000';
export const EMERGENCY = '999999';
export const TITLE_LINES = { '*01': 'title', '*02': 'title2' } as const;

const lines = (key: Form['fields'], more: Form['fields']): Form => ({
  key: Object.keys(key),
  fields: { ...key, ...more },
});
const line = digits(3, { required });
const language = code(1, { required, table: 'TLA' });
const plainText = lines({ line }, { text: text(60) });
const titledLine = code(3, { required, shape: [/^(\d+|\*0[12])$/, 'a number, *01 or *02'] });
const description = lines({ line: titledLine }, { text: text(60) });
const keywords = { keywords: text(55, { times: 4 }) };
const stamp = { user: user({ kept }), date: date({ kept }), time: digits(6, { kept }) };

function version(more?: Partial<Field>): Form['fields'] {
  return {
    package: code(2, { table: 'TVE', ...more }),
    release: code(3, more),
    hardware: code(3, more),
    version: code(3, more),
    versionLanguage: code(1, more),
  };
}

const stamps = {
  createdDate: date({ kept }),
  createdTime: digits(6, { kept }),
  updatedDate: date({ kept }),
  updatedTime: digits(6, { kept }),
};

function common(kind: 'C' | 'E'): Form['fields'] {
  return {
    number: digits(6),
    type: code(2, { required, table: `TTY/${kind}` }),
    status: code(2, { required, table: `TST/${kind}` }),
    gravity: code(1, { required, table: `TGR/${kind}` }),
    title: text(50, { required }),
    title2: text(50),
    entered: date({ required }),
    closed: date(),
    phase: code(8, { times: 5, table: 'TPH' }),
    option: code(8, { times: 5, table: 'TOP' }),
    listings: digits(2, { preset: '00' }),
    externalDatabase: code(4),
    externalProduct: code(3),
    externalNumber: digits(6),
    ...stamps,
  };
}

const SITE: ObjectForm = {
  noun: 'site',
  key: ['code', 'subCode'],
  fields: {
    code: word(9),
    subCode: word(3),
    subsidiary: code(2, { kept }),
    status: code(2, { required, table: 'TST/S' }),
    region: code(3, { required, table: 'TRE' }),
    language,
    shortCode: code(3, { shape: [/^[A-Z][A-Z0-9]*$/, 'letters and digits, with a letter first'] }),
    name: text(40, { required }),
    address: text(40, { times: 4 }),
    telephone: text(20, { required }),
    telex: text(20),
    fax: text(20),
    ...stamps,
  },
  parts: {
    versions: {
      key: ['product', 'package', 'release', 'line'],
      fields: {
        product: code(3, { required, table: 'TPR' }),
        line,
        ...version({ required }),
        volume: text(11, { required }),
        sent: date({ required }),
        remark: text(20),
      },
    },
    contacts: lines(
      { number: digits(3, { required, preset: '001' }) },
      {
        title: text(2, { required }),
        lastName: text(30, { required }),
        firstName: text(15),
        middleName: text(15),
        nickname: text(15),
        function: code(3, { required }),
        functionLabel: text(50),
        product: code(3, { table: 'TPR' }),
        package: code(2, { table: 'TVE' }),
        responsibility: code(3, { table: 'TAT/R' }),
        comment: text(50),
      },
    ),
    suppliers: lines(
      { line },
      { user: user({ required, table: 'TUD' }), function: code(3, { table: 'TAT/F' }) },
    ),
    comments: plainText,
  },
};

const eventFields = {
  ...common('E'),
  subsidiary: code(2, { kept }),
  relativeNumber: digits(6, { kept }),
  communicated: date({ required }),
  contact: user({ required, table: 'TUD' }),
  site: code(9, { required }),
  subCode: code(3, { required }),
  reference: text(15, { required }),
  externalSubsidiary: code(2),
  ...version(),
  change: digits(6),
};

const EVENT: ObjectForm = {
  noun: 'event',
  key: ['number'],
  fields: eventFields,
  parts: {
    nativeDescription: description,
    technicalDescription: description,
    nativeFollowUp: plainText,
    technicalFollowUp: plainText,
    nativeKeywords: lines({}, keywords),
    technicalKeywords: lines({}, keywords),
    story: { key: [], fields: { ...eventFields, ...stamp } },
  },
};

const changeFields = {
  ...common('C'),
  language: code(1, { kept }),
  package: code(2, { required, table: 'TVE' }),
  release: code(3, { required }),
  hardware: code(3, { required, times: 5 }),
  supervisor: user({ required, table: 'TUD' }),
  reference: text(15),
  workload: code(3, { times: 3, shape: [/^\d\d.?$/, 'two digits and a unit'] }),
  closedAt: moment({ kept }),
};

function place(session: RegExp, expected: string): Form['fields'] {
  return {
    database: word(4),
    library: library({ required }),
    session: code(5, { required, preset: '9999', shape: [session, expected] }),
  };
}

const CHANGE: ObjectForm = {
  noun: 'change',
  key: ['number'],
  fields: changeFields,
  parts: {
    description: lines({ language, line: titledLine }, { text: text(60) }),
    keywords: lines({ language }, keywords),
    followUp: plainText,
    users: lines({ user: user({ required }) }, {}),
    elements: lines(
      {
        ...place(/^(9999|\d{4}T|\*{5})$/, '9999, a test session such as 0001T, or *****'),
        type: code(3, {
          shape: [/^([BDEFIJKMOPQRSTUV]|\*{1,3}|\$(\w\w|\*\*))$/, 'a type letter, **, or $ and a call code'],
        }),
        code: code(13),
      },
      { state: code(1, { required, oneOf: ['A', 'C', 'N'] }), ...stamp },
    ),
    modified: lines(
      {
        ...place(/^(9999|\d{4}T)$/, '9999, or a test session such as 0001T'),
        type: code(3, { required }),
        code: code(30, { required }),
      },
      {
        corrector: user({ required }),
        update: code(1, { oneOf: ['C', 'M', 'D', 'B'] }),
        date: date(),
        daySession: digits(4),
        source: code(1, { kept }),
      },
    ),
    quality: lines(
      { line },
      {
        ...version({ required }),
        validator: user({ required }),
        date: date(),
        remark: text(20),
        status: code(2, { table: 'TST/C' }),
      },
    ),
    story: { key: [], fields: { ...changeFields, ...stamp } },
  },
};

const owned = {
  type: code(1, { required, oneOf: ['S', 'E', 'C'] }),
  code: word(6),
  owner: user({ kept }),
  name: text(40),
  comment: text(49),
  lock: code(1, { required, oneOf: ['Y', 'N'], preset: 'N' }),
  ...stamps,
};
const aField = { field: text(40, { required }), language: code(1, { table: 'TLA' }) };

const QUERY: ObjectForm = {
  noun: 'query',
  key: ['type', 'code'],
  fields: {
    ...owned,
    report: code(6),
    delimiter: text(1, { required, preset: "'" }),
    symbol: text(1, { required, preset: '$' }),
    separator: text(1, { required, preset: '/' }),
    values: text(60),
    mark: code(1, { oneOf: ['V', 'W'] }),
    order: digits(2),
  },
  parts: { criteria: lines(aField, { criteria: text(55, { required }) }) },
};

const REPORT: ObjectForm = {
  noun: 'report',
  key: ['type', 'code'],
  fields: { ...owned, language, pageLines: digits(3, { required, preset: '060' }) },
  parts: {
    layout: lines(
      { line: code(3, { required, shape: [/^[ARZ](?!00)\d\d$/, 'A, R or Z and a number from 01'] }) },
      { text: text(132) },
    ),
    contents: lines(aField, {
      places: code(7, {
        times: 3,
        shape: [/^[ARZ](?!00)\d\d:\d{1,3}$/, 'a line and a column, such as R01:20'],
      }),
      sort: code(2, { shape: [/^[1-9][AD]?$/, '1A to 9A, or 1D to 9D'] }),
    }),
  },
};

export const OBJECTS = { S: SITE, E: EVENT, C: CHANGE, Q: QUERY, R: REPORT } as const;
export type Kind = keyof typeof OBJECTS;
/** What a query selects. */
export type Selected = 'S' | 'E' | 'C';
