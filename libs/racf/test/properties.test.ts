import {
  authorize,
  Database,
  DATA_SET_NAMES,
  exportDeck,
  GENERAL_NAMES,
  holding,
  impactOf,
  Matcher,
  readDeck,
  runDeck,
  type Change,
} from '../src';
import { formatCodes, type AuthRequest } from '#saf';
import fc from 'fast-check';
import { PLAIN, Site, STEWARD } from './site';

const VARIABLES: Record<string, string[]> = { '&V': ['A', 'AB', '1'], '&W': ['B.A', 'B'] };

/** The table of generic characters, as a regular expression. */
function expression(pattern: string, general: boolean): RegExp {
  let groups = 0;
  const source = pattern.replace(/^\*\*$|^\*\*\.|\.\*\*$|\.\*\*\.|\*$|&[VW]|[.*%$]/g, (token, at) => {
    // A look-ahead is never tried again, and neither is a variable.
    if (token.startsWith('&'))
      return `(?=(${VARIABLES[token].join('|').replaceAll('.', '\\.')}))(?:\\${(groups += 1)})`;
    if (token === '*') return general && at === pattern.length - 1 ? '.*' : '[^.]*';
    const table = {
      '**': '.*',
      '**.': '(?:[^.]+\\.)*',
      '.**': '(?:\\..*)?',
      '.**.': '\\.(?:[^.]+\\.)*',
      '%': general ? '.' : '[^.]',
    };
    return table[token] ?? `\\${token}`;
  });
  return new RegExp(`^${source}$`);
}

/** In EBCDIC, $ comes before the letters and they before the digits. */
const ORDER = ['end', '.', '$', 'A', 'B', '1', '&V', '&W', '%', '*', '**', 'last *', 'last **'];

function rank(pattern: string, general: boolean): string {
  const tokens = pattern.match(/\*\*|&[VW]|./g)!;
  const last = tokens.at(-1);
  if (last === '**' || (general && last === '*')) tokens[tokens.length - 1] = `last ${last}`;
  return [...tokens, 'end'].map((token) => ORDER.indexOf(token).toString(16)).join('');
}

describe.each([
  ['general resources', true],
  ['data sets', false],
])('the index of %s', (_, general) => {
  const word = fc.constantFrom('A', 'B', 'AB', 'A1', '1', '$', 'BA', 'ABA');
  const qualifier = fc.oneof(
    word,
    fc.constantFrom(
      '*',
      '**',
      'A*',
      'AB*',
      '%',
      'A%',
      '%B',
      '%%',
      '%B*',
      ...(general ? ['&V', '&W', 'A&V', '&V*'] : []),
    ),
  );
  const pattern = fc
    .array(qualifier, { minLength: 1, maxLength: 4 })
    .filter((all) => all.filter((each) => each === '**').length < 2)
    .map((all) => all.join('.'));
  const name = fc.array(word, { minLength: 1, maxLength: 5 }).map((all) => all.join('.'));

  it('finds what a scan and a ranking find, through additions and deletions', () => {
    let contested = 0;
    fc.assert(
      fc.property(
        fc.array(fc.tuple(pattern, fc.boolean()), { maxLength: 150, size: 'max' }),
        fc.array(name, { minLength: 40, maxLength: 40 }),
        (steps, names) => {
          const matcher = new Matcher<string>(general ? GENERAL_NAMES : DATA_SET_NAMES);
          const present = new Map<string, RegExp>();
          for (const [each] of steps) {
            matcher.set(each, each);
            present.set(each, expression(each, general));
          }
          for (const pass of ['all', 'some']) {
            for (const resource of names) {
              const matching = [...present].filter(([, test]) => test.test(resource)).map(([each]) => each);
              matching.sort((left, right) => (rank(left, general) < rank(right, general) ? -1 : 1));
              if (matching.length > 1) contested += 1;
              const found = matcher.best(resource, (variable) => VARIABLES[variable]);
              if (found !== matching[0])
                throw new Error(`${pass}: ${resource} found ${found}, not ${matching[0]}`);
            }
            for (const [each] of steps.filter(([, deleted]) => deleted)) {
              matcher.delete(each);
              present.delete(each);
            }
          }
        },
      ),
      { seed: 3, numRuns: 400 },
    );
    expect(contested).toBeGreaterThan(10_000);
  });
});

const USERS = ['U1', 'U2', 'U3', '$4'];
const GROUPS = ['G1', 'G2', 'G3'];
const one = fc.constantFrom;
const template = (parts: TemplateStringsArray, ...values: fc.Arbitrary<string>[]) =>
  fc.tuple(...values).map((chosen) => String.raw({ raw: parts }, ...chosen));

const [user, group, id] = [one(...USERS), one(...GROUPS), one(...USERS, ...GROUPS)];
const level = one('NONE', 'EXECUTE', 'READ', 'UPDATE', 'ALTER');
const dataSet = one(
  "'G1.**'",
  "'G1.A*'",
  "'G1.*.B'",
  "'G1.A.B'",
  "'G1.A.B' GENERIC",
  "'G1.A.B' VOLUME(V1)",
  "'U1.A.**'",
);
const resource = one('A.*', 'A.B', 'A.%', '**', '&V.B', 'A+');
const transaction = one('T1', 'T2', 'T*');
const fields = template`UACC(${level}) OWNER(${id}) ${one('', '', 'WARNING', 'NOWARNING', 'AUDIT(ALL(UPDATE))', 'AUDIT(NONE)', `DATA('it''s ${'long, and - '.repeat(12)}/* text')`)}`;
const entry = template`ID(${fc.oneof(id, one('*'))}) ${fc.oneof({ arbitrary: template`ACCESS(${level})`, weight: 5 }, one('DELETE'))} ${one('', '', '', 'WHEN(PROGRAM(P1))', 'WHEN(TERMINAL(T1))')}`;
const on = one('', '', 'NO');

const command = fc.oneof(
  template`ALU ${user} ${one('RESTRICTED', 'OPERATIONS', 'SPECIAL', 'REVOKE', 'RESUME', 'UAUDIT', 'OWNER(G1)')}`,
  template`CO ${user} GROUP(${group}) ${one('', '', 'OPERATIONS', 'REVOKE')}`,
  template`${one('RE U2 GROUP(G1)', 'DU U3', 'AU U3', 'DG G3', 'ALG G2 OWNER(G1)', 'ALG G1 OWNER(U2)')}`,
  template`${one('AD', 'AD', 'ALD')} ${dataSet} ${fields}`,
  template`PE ${dataSet} ${entry}`,
  template`${one('RDEF', 'RDEF', 'RALT')} FACILITY ${resource} ${fields}`,
  template`PE ${resource} CLASS(FACILITY) ${entry}`,
  template`${one('RDEF', 'RALT')} GIMS ${one('X', 'Y')} ADDMEM(${transaction}) ${fields}`,
  template`RDEF TIMS ${transaction} ${fields}`,
  template`PE ${one('X CLASS(GIMS)', 'Y CLASS(GIMS)', 'T1 CLASS(TIMS)')} ${entry}`,
  template`${one('RDEL FACILITY A.*', 'RDEL GIMS X', "DD 'G1.**'", 'RALT RACFVARS &V ADDMEM(C)', "RALT GLOBAL DATASET ADDMEM('G1.A.*'/READ)")}`,
  template`SETR ${on}${one('GRPLIST', 'EGN', 'PROTECTALL', 'WHEN(PROGRAM)', 'GLOBAL(DATASET)', 'CLASSACT(TERMINAL)', 'CLASSACT(FACILITY)', 'GENERIC(TIMS)', 'OPERAUDIT')}`,
  template`SETR ${one('RACLIST(FACILITY)', 'NORACLIST(TIMS)', 'RACLIST(TIMS RACFVARS) REFRESH', 'RACLIST(FACILITY) REFRESH', 'LOGOPTIONS(ALWAYS(TIMS))')}`,
);
const deck = (maxLength: number) =>
  fc.array(command, { maxLength, size: 'max' }).map((commands) => commands.join('\n'));

const START = `AG (${GROUPS.join(' ')})\nAU (${USERS.join(' ')})\nRDEF RACFVARS &V ADDMEM(A)\nRDEF GLOBAL DATASET
  SETR CLASSACT(TIMS RACFVARS) GENERIC(TIMS) RACLIST(TIMS RACFVARS)`;

const PROBES = Object.entries({
  DATASET: 'G1.A G1.A.B G1.AX G1.X.B U1.A.X G2.X',
  FACILITY: 'A.B A.C A.BC C.B A+ Z',
  TIMS: 'T1 T2 T3',
}).flatMap(([className, names]) => names.split(' ').map((name) => ({ class: className, resource: name })));
const REQUESTS: AuthRequest[] = [...USERS, 'NOBODY'].flatMap((each) =>
  PROBES.flatMap((probe) => [
    { ...probe, user: each, access: 'READ' as const },
    { ...probe, user: each, access: 'ALTER' as const, volume: 'V2' },
    { ...probe, user: each, access: 'UPDATE' as const, when: { PROGRAM: 'P1', TERMINAL: 'T1' } },
  ]),
);

const decisions = (db: Database) =>
  REQUESTS.map((request) => {
    const decision = authorize(db, request);
    return `${request.user} ${request.resource} ${formatCodes(decision)} ${decision.step} ${decision.profile} ${decision.log}`;
  }).join('\n');

function siteAfter(commands: string): Site {
  const site = new Site(START);
  site.run(commands);
  return site;
}

describe('for any deck', () => {
  it('the export, replayed, gives the same decisions, before and after a REFRESH', () => {
    const steps = new Set<string>();
    fc.assert(
      fc.property(deck(80), (commands) => {
        const { db } = siteAfter(commands);
        const exported = exportDeck(db);
        const copy = new Database(db.now).initialize();
        // A discrete name with wildcards draws the same warning as when it was first defined.
        const replayed = runDeck(copy, PLAIN, STEWARD, readDeck(exported));
        expect(
          replayed.filter(({ code, messages }) => code > (messages.join().includes('ICH10321I') ? 4 : 0)),
        ).toEqual([]);
        expect(exported.split('\n').filter((line) => line.length > 72 && !line.startsWith(' /*'))).toEqual(
          [],
        );
        const data = (from: Database) =>
          [...from.profilesOf('FACILITY').current].map(([key, each]) => `${key} ${each.data}`).sort();
        expect(data(copy)).toEqual(data(db));
        expect(decisions(copy)).toBe(decisions(db));
        for (const each of [db, copy])
          runDeck(each, PLAIN, STEWARD, readDeck('SETR RACLIST(FACILITY TIMS RACFVARS) REFRESH'));
        expect(decisions(copy)).toBe(decisions(db));
        for (const request of REQUESTS) steps.add(authorize(db, request).step);
      }),
      { seed: 11, numRuns: 200 },
    );
    expect([...steps]).toEqual(
      expect.arrayContaining(
        'user group everyone uacc restricted operations conditional warning global protectall'.split(' '),
      ),
    );
  });

  it('a trial leaves no trace, and its changes, stored and applied in any order, do what it did', () => {
    fc.assert(
      fc.property(deck(40), deck(30), (first, second) => {
        const site = siteAfter(first);
        const before = decisions(site.db);
        const { result, changes } = site.db.trial(() => (site.run(second), decisions(site.db)));
        expect(decisions(site.db)).toBe(before);
        for (const change of JSON.parse(JSON.stringify(changes)).reverse() as Change[]) site.db.apply(change);
        expect(decisions(site.db)).toBe(result);
      }),
      { seed: 12, numRuns: 100 },
    );
  });

  it('a dry run names every user whose access would change, and no change that would not happen', () => {
    fc.assert(
      fc.property(deck(50), deck(3), (first, second) => {
        const site = siteAfter(first);
        const { db } = site;
        const { changes } = db.trial(() => site.run(second));
        const listed = impactOf(db, changes).changes.filter(({ pending, when }) => !pending && !when);
        const levels = () =>
          USERS.map((each) => PROBES.map((probe) => holding(db, each, probe).level).join());
        const sampled = () =>
          listed
            .filter((each) => each.class !== 'DATASET')
            .map((each) => holding(db, each.user, { class: each.class, resource: each.sample }).level);
        const [before, was] = [levels(), sampled()];
        site.run(second);
        const after = levels();
        const affected = USERS.filter((_, at) => after[at] !== before[at]).map((each) =>
          db.users.has(each) ? each : '*',
        );
        expect(listed.map((each) => (db.users.has(each.user) ? each.user : '*'))).toEqual(
          expect.arrayContaining(affected),
        );
        expect(sampled().filter((now, at) => now === was[at])).toEqual([]);
      }),
      { seed: 13, numRuns: 300 },
    );
  });
});
