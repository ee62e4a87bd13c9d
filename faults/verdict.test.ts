import { violations } from './verdict';
import { History, SHARED } from './workload';

/** A small run in which all went well. */
function sound() {
  const history = new History();
  for (const [kind, name] of [
    ['element', 'E1'],
    ['change', 'C1'],
    ['user', 'U1'],
    ['record', 'R1'],
  ] as const)
    history.writes.push({ kind, name, outcome: 'acknowledged', forbidden: false });
  history.writes.push(
    { kind: 'element', name: 'E2', outcome: 'refused', forbidden: true },
    { kind: 'user', name: 'U2', outcome: 'unknown', forbidden: false },
  );
  history.checkpoints.push({ stream: 'events', note: '' }, { stream: 'commands', note: '' });
  const page = (width: number, checked: number) => ({
    ...{ checked, revision: checked, automatic: true },
    artefacts: Array.from({ length: SHARED.programs + 1 }, () => ({
      ...{ type: 'P', code: 'PG', state: 'current' as const, causes: [], path: 'PG.cbl', revision: 1 },
      text: `SH00-SHARED  PICTURE X(${width}).`,
    })),
  });
  history.artefacts.push(page(1, 2));
  const record = (id: string, action: string, resource = '') => ({
    id,
    action,
    resource,
    outcome: 'success',
    description: id,
  });
  const evidence = {
    journal: [
      { entity: 'SHARED', revision: 1, record: 'other', after: { format: 'X(1)' } },
      { entity: 'E1', revision: 2, record: 'a' },
      { entity: 'SHARED', revision: 3, record: 'other', after: { format: 'X(9)' } },
    ],
    changes: [{ number: '000001', title: 'C1' }],
    users: ['U1'],
    alerts: ['U1'],
    records: [
      record('a', 'apply'),
      record('b', 'dsms-create', 'C.000001'),
      record('c', 'adduser', 'U1'),
      record('R1', 'load'),
    ],
    kept: page(9, 3),
    built: { 'PG.cbl': 'SH00-SHARED  PICTURE X(9).' },
    unverified: [] as string[],
  };
  return { history, evidence, page };
}

test('a sound run has no violation', () => {
  const { history, evidence } = sound();
  expect(violations(history, evidence)).toEqual([]);
});

test.each<[string, (run: ReturnType<typeof sound>) => unknown, RegExp]>([
  ['a lost write', ({ evidence }) => evidence.changes.pop(), /C1 was acknowledged, and is stored 0/],
  ['a write stored twice', ({ evidence }) => evidence.records.push(evidence.records[3]), /R1 .* stored 2/],
  ['a lost record', ({ evidence }) => evidence.records.shift(), /E1 .* with 0 record/],
  ['an alert raised twice', ({ evidence }) => evidence.alerts.push('U1'), /U1 .* with 1 and 2/],
  [
    'a refused write',
    ({ evidence }) => evidence.journal.push({ entity: 'E2', revision: 2, record: 'a' }),
    /E2 was refused/,
  ],
  ['half of an unanswered write', ({ evidence }) => evidence.users.push('U2'), /U2 was unknown/],
  [
    'a stale artefact shown as current',
    ({ history, page }) => history.artefacts.push(page(1, 3)),
    /with X\(1\), not X\(9\)/,
  ],
  [
    'COBOL unlike a fresh build',
    ({ evidence }) => (evidence.built['PG.cbl'] = ''),
    /not what pacworks build makes/,
  ],
  ['a log that does not verify', ({ evidence }) => evidence.unverified.push('Record 3 differs'), /Record 3/],
  [
    'a load that got nothing through',
    ({ history }) => history.writes.splice(0),
    /No element was acknowledged/,
  ],
])('%s is found', (_, spoil, message) => {
  const run = sound();
  spoil(run);
  expect(violations(run.history, run.evidence)[0]).toMatch(message);
});
