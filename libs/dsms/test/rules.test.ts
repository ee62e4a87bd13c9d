import {
  checkUpdate,
  code,
  elementOf,
  freezeInForce,
  Mistake,
  readCriterion,
  readUpdateRecord,
  USUAL_SIGNS,
  withoutUserPasswords,
} from '../src';
import fc from 'fast-check';

describe('the update check', () => {
  const verdict = (lines: string[], entity: string, session = '9999', sessions = '*') => {
    const elements = lines
      .map((line) => line.split('/'))
      .map(([type, pattern, state, where = '9999']) => ({ type, code: pattern, state, session: where }));
    const change = { number: '000001', state: 'open', users: ['U'], elements } as const;
    const { step, refusal } = checkUpdate({ sessions, types: ['P'], userTypes: ['$EU'] }, change, {
      ...elementOf(entity),
      user: 'U',
      session,
    });
    return `${step} ${refusal ? 'refuse' : 'allow'}`;
  };

  it.each([
    [['P/PG*/C', 'P/PGM1/A'], 'P:PGM1', '7 allow'],
    [['P/PG*/C', 'P/******/A'], 'P:PGM1', '7 refuse'],
    [['P/PG*/C', 'P/PGM*/A'], 'P:PGM1', '7 allow'],
    [['P/PGM1/N', 'P/PG*/A'], 'P:PGM1', '7 allow'],
    [['P//A', 'P/PGM1/A'], 'P:PGM1', '6 refuse'],
    [['**/*/A'], 'P:PGM1', '8 refuse'],
    [['**/AM*/C', '//A'], 'E:AMOUNT', '9 refuse'],
    [['$**/*/A'], '$:APHR', '9 allow'],
    [['$**/*/A'], '$:EUHR', '8 refuse'],
    [['$EU/HR/A'], '$:EUHR', '7 allow'],
    [['$**/*/A'], 'E:AMOUNT', '10 refuse'],
    [['*/*/A'], 'E:AMOUNT', '10 refuse'],
    [['*//A'], '*:', '7 allow'],
  ])('with %j decides %s by step %s', (lines, entity, expected) => {
    expect(verdict(lines, entity)).toBe(expected);
  });

  it('keeps sessions apart', () => {
    expect(verdict([], 'E:A', '0001T', 'Z')).toBe('1 allow');
    expect(verdict([], 'E:A', '9999', 'T')).toBe('1 allow');
    expect(verdict(['E/A/A'], 'E:A', '0001T')).toBe('10 refuse');
    expect(verdict(['E/A/A/*****'], 'E:A', '0001T')).toBe('7 allow');
  });
});

it('reads any line of criteria, or says at which column it cannot', () => {
  const line = fc.string({ unit: fc.constantFrom(..."=!<>()_;' $1A".split('')), maxLength: 12 });
  fc.assert(
    fc.property(line, (typed) => {
      try {
        return readCriterion(typed, code(2), USUAL_SIGNS, ['A']).terms.length > 0;
      } catch (error) {
        return error instanceof Mistake && error.column! >= 1 && error.column! <= typed.length + 1;
      }
    }),
    { numRuns: 5000 },
  );
});

it('holds a freeze from its start up to its end, for its product alone', () => {
  const windows = [
    { from: '2026-01-01T00:00:00.000Z', to: '2026-01-02T00:00:00.000Z', product: 'APP', libraries: [] },
  ];
  const frozen = (time: string, product = 'APP') =>
    freezeInForce(windows, new Date(time), product, 'DEV') !== undefined;
  expect(['2025-12-31T23:59:59Z', '2026-01-01', '2026-01-02'].map((time) => frozen(time))).toEqual([
    false,
    true,
    false,
  ]);
  expect(frozen('2026-01-01', 'OTH')).toBe(false);
});

describe('update records', () => {
  it("takes the password off a user's record, and keeps its columns", () => {
    const record = withoutUserPasswords('CTUDALICE     SECRET12MSSmith');
    expect(record).toBe('CTUDALICE             MSSmith');
    expect(readUpdateRecord(record).rows).toEqual([{ user: 'ALICE', title: 'MS', name: 'Smith' }]);
  });

  it('gives a row for each group of a TUS record', () => {
    expect(readUpdateRecord('CTUSALICE   01US31FR 0').rows).toEqual([
      { user: 'ALICE', subsidiary: 'US', events: '3', sites: '1' },
      { user: 'ALICE', subsidiary: 'FR', events: ' ', sites: '0' },
    ]);
  });

  it('refuses text beyond the last field', () => {
    expect(() => readUpdateRecord(`CSU 010ALICE   DEV more`)).toThrow('ends at column 18');
  });
});
