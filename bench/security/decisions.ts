import { authorize, type Database } from '#racf';
import type { AuthRequest } from '#saf';
import { newEnforcer, newModelFromString, StringAdapter } from 'casbin';
import { median } from '../support/timing';
import {
  CLASS,
  databaseOf,
  groupOf,
  namesOf,
  requestsOf,
  run,
  userName,
  USERS,
  type Shape,
} from './policies';

const SMALL = 10_000;
const LARGE = 1_000_000;
const REQUESTS = 200_000;
const ROUNDS = 7;

const CASBIN_MODEL = `
[request_definition]
r = sub, obj, act
[policy_definition]
p = sub, obj, act
[role_definition]
g = _, _
[policy_effect]
e = some(where (p.eft == allow))
[matchers]
m = keyMatch(r.obj, p.obj) && r.act == p.act && g(r.sub, p.sub)`;

/** Decisions a second. A wrong answer stops the benchmark. */
function rate(requests: readonly AuthRequest[], allows: (request: AuthRequest) => boolean): number {
  const started = performance.now();
  requests.forEach((request, index) => {
    if (allows(request) !== (index % 2 === 0)) throw new Error(`Wrong answer for ${JSON.stringify(request)}`);
  });
  return (requests.length / (performance.now() - started)) * 1000;
}

const ours =
  (db: Database) =>
  (request: AuthRequest): boolean =>
    authorize(db, request).saf === 0;

export async function againstCasbin(): Promise<Record<string, number>> {
  const policy = [
    ...Array.from(
      { length: SMALL },
      (_, number) => `p, ${groupOf(number)}, ${namesOf('prefix', number)[0]}, READ`,
    ),
    ...Array.from({ length: USERS }, (_, user) => `g, ${userName(user)}, ${groupOf(user)}`),
  ];
  const enforcer = await newEnforcer(newModelFromString(CASBIN_MODEL), new StringAdapter(policy.join('\n')));
  const db = databaseOf('prefix', SMALL);
  const requests = requestsOf('prefix', SMALL, REQUESTS);
  const rounds = Array.from({ length: ROUNDS }, () => ({
    casbin: rate(requests.slice(0, 100), ({ user, resource, access }) =>
      enforcer.enforceSync(user, resource, access),
    ),
    pacworks: rate(requests, ours(db)),
  }));
  const [casbin, pacworks] = [
    median(rounds.map((each) => each.casbin)),
    median(rounds.map((each) => each.pacworks)),
  ];
  return {
    'casbin, a second': casbin,
    'Pacworks, a second': pacworks,
    'ratio (target: 500 or more)': pacworks / casbin,
  };
}

/** Milliseconds for a PERMIT, its REFRESH and the check that sees it. */
function permitTime(db: Database, shape: Shape): number {
  const times = Array.from({ length: 101 }, (_, number) => {
    const [profile, resource] = namesOf(shape, number);
    const request = { user: userName(number + 1), class: CLASS, resource, access: 'UPDATE' } as const;
    const started = performance.now();
    const before = ours(db)(request);
    run(
      db,
      `PERMIT ${profile} CLASS(${CLASS}) ID(${request.user}) ACCESS(UPDATE)\nSETROPTS RACLIST(${CLASS}) REFRESH`,
    );
    if (before || !ours(db)(request)) throw new Error(`The PERMIT on ${profile} had no effect`);
    return performance.now() - started;
  });
  return median(times);
}

export function scaling(shape: Shape): Record<string, number> {
  const [small, large] = [databaseOf(shape, SMALL), databaseOf(shape, LARGE)];
  const [few, many] = [requestsOf(shape, SMALL, REQUESTS), requestsOf(shape, LARGE, REQUESTS)];
  const rounds = Array.from(
    { length: ROUNDS },
    () => [rate(few, ours(small)), rate(many, ours(large))] as const,
  );
  return {
    'at 10,000, a second': median(rounds.map(([first]) => first)),
    'at 1,000,000, a second': median(rounds.map(([, second]) => second)),
    'times slower (target: 3 or less)': median(rounds.map(([first, second]) => first / second)),
    'PERMIT and REFRESH at 10,000, ms': permitTime(small, shape),
    'PERMIT and REFRESH at 1,000,000, ms': permitTime(large, shape),
    'peak resident MB (target: under 1,500)': process.resourceUsage().maxRSS / 1024,
  };
}
