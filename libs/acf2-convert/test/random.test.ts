import { ACCESS_LEVELS, type AuthRequest } from '#saf';
import fc from 'fast-check';
import { both, NOW } from './both';

const RUNS = Number(process.env.RANDOM_SITES ?? 30);
const SEED = Number(process.env.RANDOM_SEED ?? 46);
const REQUESTS = 1000;
const RULE_4 = ['hierarchy', 'inner-dash', 'condition'];

const one = <T>(...values: T[]) => fc.constantFrom(...values);
const rarely = (...values: string[]) =>
  fc.oneof({ arbitrary: one(''), weight: 7 }, { arbitrary: one(...values), weight: 1 });
const words = (...parts: fc.Arbitrary<string>[]) =>
  fc.tuple(...parts).map((all) => all.filter(Boolean).join(' '));
const dotted = (part: fc.Arbitrary<string>, minLength: number, maxLength: number) =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join('.'));

/** With `exact`, only what RACF can express: nothing that rule 4 of the conversion has it report. */
function sites(exact: boolean) {
  const part = one('A', 'B', 'AB', 'A*', '*B', 'A**', '*', 'A-', '*B-', 'A*A', ...(exact ? [] : ['-']));
  const mask = fc
    .tuple(dotted(part, 0, 2), fc.boolean())
    .map(([start, open]) => (start === '' ? '-' : open ? `${start}.-` : start));
  const who = one(
    'UID(*)',
    'UID(X)',
    'UID(Y)',
    'UID(*1)',
    'UID(X2)',
    'UID(* )',
    'UID(**U1)',
    'ROLE(R)',
    'USER(U2)',
  );
  const dated = rarely('UNTIL(03/10/26)', 'UNTIL(04/01/26)', 'UNTIL(01/01/26)');
  const dropped = exact ? one('') : rarely('SOURCE(T1)', 'SOURCE(T*)', 'SHIFT(DAY)');
  const rights = exact
    ? one('', 'E(A)', 'R(A)', 'R(L) W(A)', 'R(A) W(A) A(L)')
    : words(one('', 'R(A)'), one('', 'W(A)'), rarely('A(A)'), rarely('E(L)'));
  const pathed = exact
    ? rarely('PGM(P1)', "PGM(P2) LIB('L.ONE')")
    : rarely(
        'PGM(P1)',
        'PGM(P-)',
        "PGM(P2) LIB('L.ONE')",
        "PGM(P2) LIB('L.TWO')",
        'VOL(V1)',
        'VOL(V*)',
        'DDN(D)',
      );
  const dataSet = (...next: string[]) =>
    words(
      fc.oneof({ arbitrary: mask, weight: 9 }, one('********', 'A*******.-')),
      who,
      rights,
      dated,
      dropped,
      pathed,
      rarely('', ...next),
    );
  const services = exact
    ? one('', 'SERVICE(READ)', 'SERVICE(READ,UPDATE)', 'SERVICE(ALL)')
    : one('', 'SERVICE(READ)', 'SERVICE(ADD)', 'SERVICE(UPDATE,DELETE)');
  // A PREVENT on the lower services alone would leave the higher ones without them.
  const verdict = exact
    ? fc.oneof(one('PREVENT'), words(services, one('ALLOW', 'LOG')))
    : words(services, one('ALLOW', 'PREVENT'));
  const resource = (...next: string[]) =>
    words(fc.oneof(one(''), mask), who, verdict, dated, dropped, rarely('', ...next));
  const set = (head: string, entry: fc.Arbitrary<string>, maxLength: number) =>
    fc
      .tuple(rarely('$NOSORT'), fc.array(entry, { maxLength, size: 'max' }))
      .map(([sort, entries]) => [`${head} ${sort}`, ...entries].join('\n '));
  const privilege = rarely(
    'NON-CNCL',
    'SECURITY',
    'READALL',
    'ACCOUNT',
    'SUSPEND',
    'SECURITY SCPLIST(S)',
    'SECURITY RSRCVLD',
    'EXPIRE(03/20/26)',
  );
  const logonid = (id: string) =>
    words(
      one(`INSERT ${id}`),
      one('F(X)', 'F(Y)', ''),
      one('G(1)', 'G(2)', ''),
      privilege,
      rarely('PREFIX(K)', 'PREFIX(*)').map((text) => (id === 'J' ? '' : text)),
    );
  const keys = fc.uniqueArray(one('A', 'AB', 'A*', '*B*', 'A.B', 'B**', '***'), { maxLength: 3 });
  return fc
    .tuple(
      one(
        'SET CONTROL(GSO)\nINSERT FDR UID(F/1 G/1 LID/8)\nSET SHIFT\nINSERT DAY DAYS(MO,WE) TIME(0800-1700)',
      ),
      one('SET SCOPE\nINSERT S DSN(K-) INF(RFACA-)\nSET X(ROL)\nINSERT R INCLUDE(U*) EXCLUDE(U3)\nSET LID'),
      ...['U1', 'U2', 'U3', 'U4', 'U11', 'V', 'J'].map(logonid),
      set('$KEY(K)', dataSet('NEXTKEY(N1)', 'NEXTKEY(N2)'), 7),
      set('$KEY(J)', dataSet('NEXTKEY(N2)'), 3),
      set('$KEY(N1) $PREFIX(K)', dataSet('NEXTKEY(N2)'), 3),
      set('$KEY(N2) $PREFIX(*)', dataSet(), 3),
      keys
        .chain((all) =>
          fc.tuple(
            ...all.map((key) => set(`$KEY(${key}) TYPE(FAC)`, resource('NEXTKEY(N)', 'NEXTKEY(M)'), 4)),
          ),
        )
        .map((sets) => sets.join('\n')),
      set('$KEY(N) TYPE(FAC)', resource(), 2),
      set('$KEY(M) TYPE(FAC) $PREFIX(A)', resource(), 2),
    )
    .map((parts) => parts.join('\n'));
}

const qualifier = one('A', 'B', 'AB', 'AA', 'BB', 'ABA', 'ABAB', 'C', 'BBBBBBBB');
const requests = fc.sample(
  fc.record({
    user: one('U1', 'U2', 'U3', 'U4', 'U11', 'V', 'J'),
    name: fc.oneof(
      fc
        .tuple(one('K', 'K', 'K', 'J', 'KK', 'V', 'N2', 'Z'), dotted(qualifier, 1, 4))
        .map((parts) => ['DATASET', parts.join('.')]),
      dotted(qualifier, 1, 4).map((name) => ['FACILITY', name]),
    ),
    access: one(...ACCESS_LEVELS.slice(1)),
    volume: one('V1', 'V2', 'W'),
    ddname: one('D', undefined),
    library: one('L.ONE', 'L.TWO', 'L.X'),
    when: fc.record({ PROGRAM: one('P1', 'P2', 'P3', undefined), TERMINAL: one('T1', 'T2', undefined) }),
    hours: one(0, 0, 10, 24, 24 * 7, 24 * 35),
  }),
  { seed: SEED, numRuns: REQUESTS },
);

/** Gives the causes of what the report calls widened. */
function check(text: string, strict: boolean, met: Record<string, number>): string[] {
  const { report, ask } = both(text, { strict });
  for (const {
    name: [className, resource],
    hours,
    ...rest
  } of requests) {
    const request: AuthRequest = { ...rest, class: className, resource };
    const { acf2, racf } = ask(request, new Date(NOW.getTime() + hours * 3_600_000));
    const outcome =
      (acf2.saf === 0) === (racf.saf !== 8) ? `both ${acf2.saf}` : acf2.saf === 0 ? 'narrowed' : 'widened';
    met[outcome] = (met[outcome] ?? 0) + 1;
    if (outcome.startsWith('both')) continue;
    const listed =
      className === 'DATASET' &&
      outcome === 'narrowed' &&
      request.access === 'CONTROL' &&
      racf.allowed === 'UPDATE'
        ? report.findings.some(({ code }) => code === 'write')
        : report.differences.some(
            (each) =>
              each.direction === outcome &&
              each.class === className &&
              each.profile === racf.profile &&
              each.access.includes(request.access) &&
              [...each.users].includes(request.user),
          );
    if (!listed)
      throw new Error(
        `Not listed as ${outcome} under ${racf.profile}, after ${hours} hours: ${JSON.stringify(request)}`,
      );
  }
  const widened = report.differences
    .filter(({ direction }) => direction === 'widened')
    .map(({ cause }) => cause);
  // Each has a finding that warns of it.
  for (const cause of new Set(widened))
    if (cause !== 'hierarchy') expect(report.findings.map(({ code }) => code)).toContain(cause);
  return widened;
}

test.each([
  ['any rules: every difference is listed, and widening has a cause of rule 4', false, false, RULE_4],
  ['rules that RACF can express: nothing widens', true, false, []],
  ['any rules, strictly: nothing widens', false, true, []],
])(
  '%s',
  (_title, exact, strict, causes) => {
    const met: Record<string, number> = {};
    const seen = new Set<string>();
    fc.assert(
      fc.property(sites(exact), (text) => {
        for (const cause of check(text, strict, met)) {
          expect(causes).toContain(cause);
          seen.add(cause);
        }
      }),
      { seed: SEED, numRuns: RUNS, endOnFailure: true },
    );
    expect([...seen].sort()).toEqual([...causes].sort());
    expect(Math.min(met['both 0'], met['both 8'], met.narrowed)).toBeGreaterThan(RUNS);
    expect((met.widened ?? 0) > RUNS).toBe(causes.length > 0);
  },
  600_000,
);
