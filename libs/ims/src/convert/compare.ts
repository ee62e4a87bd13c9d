import type { RacfDecision } from '#racf';
import type { Difference } from '#saf';
import { checkOperatorCall } from '../checks/operators';
import { checkRegion } from '../checks/regions';
import { askSaf, type ImsSystem, type Verdict } from '../checks/system';
import {
  checkCommand,
  checkLock,
  checkTransaction,
  type Input,
  type Lock,
  type Terminal,
} from '../checks/terminals';
import { CLASS_LETTERS, classOf, SCRIPT_LTERMS, type ResourceType } from '../names';
import { addTo, EVERY, keyOf, type PasswordType } from '../smu/matrix';
import { split, type Plan } from './plan';
import type { Sides } from './sides';
import { everyone } from './site';

export const CAUSES = {
  terminal:
    'SMU gave the right to terminals, whoever sat there. RACF gives it to users, wherever they are unless terminals are kept.',
  password:
    'SMU asked for a password, whoever knew it. RACF asks for a permit, and for a PTERM asks nothing.',
  'shared-class':
    'One profile answers for terminals, /LOCK, regions and programs alike, where SMU had a table for each.',
  unprotected: 'An AGN allowed only what it listed. IMS allows any region what no profile covers.',
  operator: 'The transaction or the command has no user to stand for it, or shares its name with one.',
} as const;
type Cause = keyof typeof CAUSES;

/** Each of these stands for all that neither side tells apart. No real name has parentheses. */
const OTHER = '(other)';
const OTHERS = '(others)';
/** Whoever knows a password of which the site names no holder. */
const HOLDERS = '(holders)';
/** A command is cut to three characters. */
const OTHER_COMMAND = '(-)';

const LOCKS: Partial<Record<PasswordType, Lock['type']>> = {
  TERMINAL: 'LTERM',
  DATABASE: 'DATABASE',
  PROGRAM: 'PROGRAM',
  TRANSACT: 'TRANSACTION',
  PTERM: 'PTERM',
};

/** A resource, with what its profile tells apart. */
interface Target {
  readonly type: PasswordType;
  readonly name: string;
  readonly key: string;
  readonly profile?: string;
  readonly permitted: ReadonlySet<string>;
  readonly nodes: ReadonlySet<string>;
}

/** Terminals that both sides treat alike. */
interface Seat {
  readonly terminal: Terminal;
  readonly lterms: string[];
}

type Ask = (side: ImsSystem, user: string) => Promise<Verdict | undefined>;

/** Puts the same requests to both sides, through the checks that the service runs. */
export class Comparison {
  readonly differences: Difference[] = [];
  requests = 0;
  private readonly members = new Map<string, Set<string>>();
  private readonly ltermsAt = new Map<string, Set<string>>();
  private readonly agnsOf = new Map<string, Set<string>>();
  /** Those who can sign on at a terminal. */
  private readonly people: ReadonlySet<string>;

  constructor(
    private readonly plan: Plan,
    private readonly sides: Sides,
  ) {
    const { site, matrix } = plan;
    for (const { id, connections } of sides.db.users.values())
      for (const { group } of connections) addTo(this.members, group, [id]);
    const listed = [...matrix.terminals.values()].flatMap((lterms) => [...lterms]);
    for (const lterm of [...site.nodes.keys(), ...site.terminals.keys(), ...listed])
      addTo(this.ltermsAt, plan.nodeOf(lterm), [lterm]);
    for (const [agn, ids] of site.regions) for (const id of ids) addTo(this.agnsOf, id, [agn]);
    const holders = everyone(site.passwords).filter((id) => id !== site.scriptUser);
    this.people = new Set([...everyone(site.terminals), ...holders, ...site.existingUsers, OTHERS, HOLDERS]);
  }

  async run(): Promise<this> {
    const { lines, matrix } = this.plan;
    const types: string[] = [...Object.keys(CLASS_LETTERS), 'PTERM'];
    const named = [...lines.keys()]
      .map(split)
      .filter(([type, name]) => types.includes(type) && name !== EVERY);
    // Under AOI=CMD, any user with three letters speaks for a command.
    const lookAlikes = [...this.sides.db.users.keys()].filter(
      (id) => /^[A-Z]{3}$/.test(id) && !lines.has(keyOf('COMMAND', id)),
    );
    const others = (Object.keys(CLASS_LETTERS) as ResourceType[]).map(
      (type) => [type, type === 'COMMAND' ? OTHER_COMMAND : OTHER] as const,
    );
    const asCommands = this.plan.site.aoi === 'CMD' ? lookAlikes.map((id) => ['COMMAND', id] as const) : [];
    for (const [type, name] of [...named, ...asCommands, ...others]) {
      const target = this.targetOf(type, name);
      await this.compareInput(target);
      if (type === 'COMMAND') await this.compareOperators(target);
      else if (matrix.agns.size > 0) await this.compareRegions(target);
    }
    return this;
  }

  private targetOf(type: PasswordType, name: string): Target {
    const decision =
      type === 'PTERM' ? undefined : (askSaf(this.sides.after, OTHERS, type, name).decision as RacfDecision);
    const { access = [], conditional = [] } = decision?.selected ?? {};
    return {
      ...{ type, name, key: keyOf(type, name), profile: decision?.profile },
      permitted: new Set(
        [...access, ...conditional].flatMap(({ id }) => [...(this.members.get(id) ?? [id])]),
      ),
      nodes: new Set(conditional.map(({ value }) => value)),
    };
  }

  private seatsOf({ key, nodes }: Target): Seat[] {
    const listed = this.plan.matrix.terminals.get(key) ?? new Set<string>();
    const wired = [...nodes].flatMap((node) => [...(this.ltermsAt.get(node) ?? [])]);
    const seats = new Map<string, Seat>();
    for (const lterm of new Set([...listed, ...wired, OTHER])) {
      if (SCRIPT_LTERMS.includes(lterm)) continue;
      const node = this.plan.nodeOf(lterm);
      const kind = keyOf(String(listed.has(lterm)), nodes.has(node) ? node : '');
      const seat = seats.get(kind) ?? { terminal: { lterm, node }, lterms: [] };
      seats.set(kind, seat);
      seat.lterms.push(lterm);
    }
    const scripts = [...this.plan.scripts].map((lterm): Seat => ({
      terminal: { lterm, kind: 'script' },
      lterms: [lterm],
    }));
    return [...seats.values(), ...scripts];
  }

  private async compareInput(target: Target): Promise<void> {
    const { matrix, site } = this.plan;
    const { type, name, key } = target;
    const listed = matrix.terminals.get(key);
    const holders = site.passwords.get(key)?.size
      ? site.passwords.get(key)
      : matrix.passwords.has(key)
        ? new Set([HOLDERS])
        : undefined;
    const seated = [...(listed ?? [])].flatMap((lterm) => [...(site.terminals.get(lterm) ?? [])]);
    const people = [...new Set([...target.permitted, ...seated, ...(holders ?? []), OTHERS])].filter((id) =>
      this.people.has(id),
    );
    const lock = LOCKS[type];
    const byPassword = (): Cause => (matrix.passwords.has(key) ? 'password' : 'shared-class');

    for (const { terminal, lterms } of this.seatsOf(target)) {
      const users = terminal.kind === 'script' ? [site.scriptUser] : people;
      const inputOf = (side: ImsSystem, user: string): Input => {
        const knows = side === this.sides.after || holders?.has(user) === true;
        return { terminal, user, password: knows ? 'KNOWN' : undefined };
      };
      const when = `at ${lterms.join(' ')}`;
      if (type === 'COMMAND' || type === 'TRANSACT') {
        // An object that nothing guards leaves /LOCK to be judged as a command.
        const object = ['LOC', 'UNL'].includes(name) ? ({ type: 'PTERM', name: OTHER } as const) : undefined;
        const ask: Ask = (side, user) =>
          type === 'COMMAND'
            ? checkCommand(side, { ...inputOf(side, user), command: name, lock: object })
            : checkTransaction(side, { ...inputOf(side, user), transaction: name });
        await this.weigh(target, 'ENTER', users, ask, when, (before, user) => {
          if (!before?.allowed) return before?.code === 'DFS066' ? 'password' : 'terminal';
          return listed && user !== HOLDERS ? 'terminal' : byPassword();
        });
      }
      if (lock) {
        const ask: Ask = (side, user) => {
          const input = inputOf(side, user);
          return checkLock(side, input, { type: lock, name, password: input.password });
        };
        await this.weigh(target, 'LOCK', users, ask, when, byPassword);
      }
    }
  }

  private async compareOperators(target: Target): Promise<void> {
    const { matrix, site, operators } = this.plan;
    const ask: Ask = (side, transaction) =>
      checkOperatorCall(side, {
        call: 'CMD',
        transaction,
        command: target.name,
        aoi: operators.has(transaction) ? site.aoi : 'NO',
      });
    await this.weigh(target, 'ISSUE', [...matrix.operators.keys()], ask, undefined, () => 'operator');
  }

  private async compareRegions(target: Target): Promise<void> {
    const { type, name } = target;
    if (type === 'DATABASE' || type === 'PTERM') return;
    const wanted =
      type === 'PROGRAM' ? { psb: name } : type === 'TRANSACT' ? { transaction: name } : { lterm: name };
    const ask: Ask = async (side, user) => {
      // Under SMU, any AGN of the user's will do.
      for (const agn of side === this.sides.before ? (this.agnsOf.get(user) ?? []) : []) {
        const verdict = await checkRegion(side, { user, agn, ...wanted });
        if (verdict.allowed) return verdict;
      }
      return checkRegion(side, { user, ...wanted });
    };
    const permitted = [...target.permitted].filter((id) => !this.plan.standIns.has(id));
    const users = [...new Set([...this.agnsOf.keys(), ...permitted, OTHERS])];
    await this.weigh(target, 'REGION', users, ask, undefined, () =>
      target.profile === undefined ? 'unprotected' : 'shared-class',
    );
  }

  private async weigh(
    { type, name, key, profile }: Target,
    access: string,
    users: readonly string[],
    ask: Ask,
    when: string | undefined,
    causeOf: (before: Verdict | undefined, user: string) => Cause,
  ): Promise<void> {
    const line = this.plan.lines.get(key);
    this.requests += users.length;
    const changed = new Map<string, Set<string>>();
    for (const user of users) {
      const before = await ask(this.sides.before, user);
      const now = (await ask(this.sides.after, user))?.allowed ?? true;
      if (now !== (before?.allowed ?? true))
        addTo(changed, keyOf(now ? 'widened' : 'narrowed', causeOf(before, user)), [user]);
    }
    for (const [kind, ids] of changed) {
      const [direction, cause] = kind.split(' ') as [Difference['direction'], Cause];
      // Where (others) stands, it must not be taken to include those who were asked about and did not change.
      const unchanged = ids.has(OTHERS) ? users.filter((id) => !ids.has(id) && id !== HOLDERS) : [];
      this.differences.push({
        ...{ direction, cause, line, profile, access: [access], users: [...ids], count: ids.size },
        class: type === 'PTERM' ? type : classOf(type, this.plan.site.rclass),
        resource: name === OTHER_COMMAND ? OTHER : name,
        when:
          [when, unchanged.length > 0 && `the user is not ${unchanged.join(' ')}`]
            .filter(Boolean)
            .join(', ') || undefined,
      });
    }
  }
}
