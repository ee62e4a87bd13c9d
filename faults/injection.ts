import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster, Member } from './cluster';
import type { Random } from './random';

export interface Fault {
  readonly kind: string;
  readonly members: readonly Member[];
  /** How long they stay dead or paused. */
  readonly forMs: number;
  /** The time until the next, which may begin before this one is over. */
  readonly thenMs: number;
  readonly whileDead?: () => void;
}

/** The same seed gives the same faults. Any seven in a row from the start have one of each kind. */
export function planFaults(cluster: Cluster, count: number, random: Random): Fault[] {
  const dealer = <T>(items: readonly T[]): (() => T) => {
    let hand: T[] = [];
    return () => {
      if (hand.length === 0) hand = random.shuffled(items);
      return hand.pop() as T;
    };
  };
  const [victim, sleeper, node] = [dealer(cluster.replicas), dealer(cluster.replicas), dealer(cluster.nodes)];
  const wipe = (nodes: Cluster['nodes']): Omit<Fault, 'forMs' | 'thenMs'> => ({
    kind: 'wipe',
    members: nodes.map(({ member }) => member),
    whileDead: () => nodes.forEach((each) => each.wipe()),
  });
  const kind = dealer<() => Omit<Fault, 'forMs' | 'thenMs'>>([
    () => ({ kind: 'kill', members: [victim(), victim(), victim()] }),
    () => ({ kind: 'pause', members: [sleeper(), sleeper(), sleeper()] }),
    () => ({ kind: 'kill', members: [node().member] }),
    () => ({ kind: 'pause', members: [node().member] }),
    () => ({ kind: 'kill', members: [cluster.postgres] }),
    () => ({ kind: 'pause', members: [cluster.postgres] }),
    () => wipe(random.next() < 0.5 ? cluster.nodes : [node()]),
  ]);
  return Array.from({ length: count }, () => {
    const fault = kind()();
    const times = { forMs: random.between(500, 5000), thenMs: random.between(2000, 7000) };
    return { ...fault, ...times, members: [...new Set(fault.members)] };
  });
}

/** Carries the faults out. One waits for any earlier fault on its members to be over. */
export async function inject(faults: readonly Fault[], say: (line: string) => void): Promise<void> {
  const busy = new Map<Member, Promise<void>>();
  for (const [at, fault] of faults.entries()) {
    await Promise.all(fault.members.flatMap((member) => busy.get(member) ?? []));
    say(`${at + 1}. ${fault.kind} ${fault.members.map(({ name }) => name).join(', ')} for ${fault.forMs} ms`);
    const over = suffer(fault);
    // A member that cannot start again fails the run where it is next waited for.
    over.catch(() => undefined);
    for (const member of fault.members) busy.set(member, over);
    await sleep(fault.thenMs);
  }
  await Promise.all(busy.values());
}

async function suffer({ kind, members, forMs, whileDead }: Fault): Promise<void> {
  if (kind === 'pause') {
    for (const member of members) member.signal('SIGSTOP');
    await sleep(forMs);
    for (const member of members) member.signal('SIGCONT');
    return;
  }
  await Promise.all(members.map((member) => member.kill()));
  whileDead?.();
  await sleep(forMs);
  await Promise.all(members.map((member) => member.start()));
}
