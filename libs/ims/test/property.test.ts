import { checkCommand, checkOperatorCall, checkRegion, checkTransaction, convertSmu, readSite } from '../src';
import type { Difference } from '#saf';
import fc from 'fast-check';
import { ims, racf } from './support';

// The names collide on purpose: ANN and STO are users too, and G1 is both an AGN and a transaction.
const USERS = ['ANN', 'BOB', 'STO', 'REG'];
const LTERMS = ['L1', 'L2', 'L3'];
const NAMES = {
  COMMAND: ['STA', 'STO', 'DIS'],
  TRANSACT: ['PAY', 'ANN', 'G1'],
  PROGRAM: ['P1', 'P2'],
  DATABASE: ['D1'],
  TERMINAL: LTERMS,
};
const AGNS = ['G1', 'G2'];
const AGN_WORDS = { PROGRAM: 'AGPSB', TRANSACT: 'AGTRAN', TERMINAL: 'AGLTERM' };
const LOCK_WORDS = { PROGRAM: 'PROGRAM', TRANSACT: 'TRANSACTION', TERMINAL: 'LTERM', DATABASE: 'DATABASE' };
const CLASSES = { COMMAND: 'CIMS', TRANSACT: 'TIMS', PROGRAM: 'IIMS', DATABASE: 'PIMS', TERMINAL: 'LIMS' };

const one = <T>(values: readonly T[]) => fc.constantFrom(...values);
const keys = (types: string[]) => types.flatMap((type) => NAMES[type].map((name) => `${type} ${name}`));
const few = <T>(each: fc.Arbitrary<T>, maxLength = 4) => fc.array(each, { maxLength });
const usersBy = (names: string[]) =>
  fc.record(Object.fromEntries(names.map((name) => [name, fc.subarray(USERS, { maxLength: 2 })])));

const sites = fc.record({
  passwords: few(one(keys(Object.keys(NAMES)))),
  limits: few(fc.tuple(one(keys(['COMMAND', 'TRANSACT'])), one([...LTERMS, 'DFSTCFI'])), 6),
  operators: few(fc.tuple(one(NAMES.TRANSACT), one([...NAMES.COMMAND, '*']))),
  members: few(fc.tuple(one(AGNS), one([...keys(Object.keys(AGN_WORDS)), 'PROGRAM ALL', 'TRANSACT ALL']))),
  site: fc.record({
    terminals: usersBy(LTERMS),
    passwords: usersBy(keys(Object.keys(NAMES))),
    regions: usersBy(AGNS),
    nodes: fc.dictionary(one(LTERMS), one(['N1', 'L1'])),
    aoi: one(['TRAN', 'CMD']),
    existingUsers: fc.constant(USERS),
  }),
  choices: fc.record({ keepTerminals: fc.boolean(), protectRest: fc.boolean() }),
});

function smuOf({ passwords, limits, operators, members }): string {
  return [
    ')( SIGN STERM NODE9',
    ...passwords.map((key) => `)( ${key}\n PASSWORD SESAME`),
    ...limits.map(([key, lterm], at) =>
      at % 2 ? `)( ${key} TERMINAL ${lterm}` : `)( TERMINAL ${lterm}\n ${key}`,
    ),
    ...operators.map(([transaction, command]) => `)( CTRANS ${transaction} TCOMMAND ${command}`),
    ...members.map(([agn, key]) => `)( AGN ${agn} ${key.replace(/^\w+/, (type) => AGN_WORDS[type])}`),
  ].join('\n');
}

/** Reads the report as a person would: an entry for a name comes before one for (other). */
function lists(
  differences: readonly Difference[],
  named: boolean,
  asked,
  lterm?: string,
  ownSeat?: boolean,
): boolean {
  return differences.some(({ direction, class: className, resource, access, users, when = '' }) => {
    const [, seats = '', excepted = ''] =
      /^(?:at ([^,]*))?(?:, )?(?:the user is not (.*))?$/.exec(when) ?? [];
    const ids = [...users];
    return (
      direction === asked.direction &&
      className === CLASSES[asked.type] &&
      resource === (named ? asked.name : '(other)') &&
      access[0] === asked.access &&
      (lterm === undefined ||
        seats.split(' ').includes(lterm) ||
        (!ownSeat && seats.split(' ').includes('(other)'))) &&
      (ids.includes(asked.user) || (ids.includes('(others)') && !excepted.split(' ').includes(asked.user)))
    );
  });
}

test('the report lists a request exactly when the converted deck answers it otherwise than SMU did', async () => {
  const seen = { widened: 0, narrowed: 0 };
  const property = fc.asyncProperty(sites, async (input) => {
    const { passwords, limits, operators, members, site, choices } = input;
    const conversion = await convertSmu(smuOf(input), { site: readSite(site), ...choices });
    const { differences } = conversion.report;
    const after = ims(
      conversion.parameters,
      racf(`ADDUSER (${USERS.join(' ')} STRANGER)\n${conversion.deck}`),
    );
    after.host.verify = async () => true;
    const mentioned = new Set([
      ...passwords,
      ...limits.map(([key]) => key),
      ...operators.flatMap(([transaction, command]) => [`TRANSACT ${transaction}`, `COMMAND ${command}`]),
      ...members.map(([, key]) => key),
      ...(site.aoi === 'CMD' ? USERS.map((id) => `COMMAND ${id}`) : []),
    ]);
    const faults: string[] = [];

    // What SMU allowed is worked out here from the generated relations, without the library.
    for (const key of [
      ...keys(Object.keys(NAMES)),
      'COMMAND BOB',
      'COMMAND CHE',
      'TRANSACT NEW',
      'PROGRAM NEW',
    ]) {
      const [type, name] = key.split(' ');
      const only = limits.filter(([own]) => own === key).map(([, lterm]) => lterm);
      const judge = (access, user, before: boolean, now: { allowed: boolean }, lterm?: string) => {
        const direction = before ? 'narrowed' : 'widened';
        const ownSeat = lterm === 'DFSTCFI' || only.includes(lterm ?? '');
        const listed = lists(
          differences,
          mentioned.has(key),
          { direction, type, name, access, user },
          lterm,
          ownSeat,
        );
        if (before !== now.allowed) seen[direction] += 1;
        // A terminal on a permitted node has an entry of its own only where something changed, so (other) may claim too much.
        const exact = !choices.keepTerminals || ownSeat || lterm === undefined || lterm === 'L9';
        if (before !== now.allowed ? !listed : listed && exact)
          faults.push(`${access} ${key} by ${user} at ${lterm}: ${before} to ${now.allowed}`);
      };

      const seats = [...USERS, 'STRANGER'].flatMap((user) => [...LTERMS, 'L9'].map((lterm) => [user, lterm]));
      for (const [user, lterm] of [
        ...seats,
        ...(limits.some(([, own]) => own === 'DFSTCFI') ? [['TCOUSID', 'DFSTCFI']] : []),
      ]) {
        const knows = !passwords.includes(key) || site.passwords[key].includes(user);
        const terminal = {
          lterm,
          node: site.nodes[lterm],
          kind: lterm === 'DFSTCFI' ? ('script' as const) : undefined,
        };
        const at = { terminal, user, password: 'OWN' };
        const mayEnter = knows && (only.length === 0 || only.includes(lterm));
        if (type === 'COMMAND')
          judge('ENTER', user, mayEnter, await checkCommand(after, { ...at, command: name }), lterm);
        if (type === 'TRANSACT')
          judge('ENTER', user, mayEnter, await checkTransaction(after, { ...at, transaction: name }), lterm);
        if (type === 'COMMAND') continue;
        const unguarded = {
          ...after,
          parameters: { ...after.parameters, staticCommands: false, scriptCommands: false },
        };
        const lock = { type: LOCK_WORDS[type], name };
        judge('LOCK', user, knows, await checkCommand(unguarded, { ...at, command: 'LOCK', lock }), lterm);
      }

      for (const user of members.length > 0 && type in AGN_WORDS ? [...USERS, 'STRANGER'] : []) {
        const before = members.some(
          ([agn, own]) => site.regions[agn].includes(user) && [key, `${type} ALL`].includes(own),
        );
        const wanted = { [{ PROGRAM: 'psb', TRANSACT: 'transaction', TERMINAL: 'lterm' }[type]]: name };
        judge('REGION', user, before, await checkRegion(after, { user, ...wanted }));
      }

      for (const transaction of operators.length > 0 && type === 'COMMAND'
        ? [...NAMES.TRANSACT, 'NEW']
        : []) {
        const before = operators.some(
          ([own, command]) => own === transaction && [name, '*'].includes(command),
        );
        const aoi = conversion.operators.includes(transaction) ? site.aoi : 'NO';
        judge(
          'ISSUE',
          transaction,
          before,
          await checkOperatorCall(after, { call: 'CMD', transaction, command: name, aoi }),
        );
      }
    }
    expect(faults).toEqual([]);
  });
  await fc.assert(property, { seed: 10, numRuns: 100 });
  expect(Math.min(seen.widened, seen.narrowed)).toBeGreaterThan(100);
});
