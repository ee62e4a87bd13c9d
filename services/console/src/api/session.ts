// Who is signed in. The token lives in the tab's own storage, so it goes when the last tab closes.
import { useSyncExternalStore } from 'react';

export interface Session {
  readonly user: string;
  readonly token: string;
  /** Until the password expires, when that is soon. */
  readonly daysLeft?: number;
}

type Gossip = { readonly asks: true } | { readonly asks?: false; readonly session?: Session };

const KEY = 'pacworks.session';
const ANSWER_MS = 150;
const tabs = new BroadcastChannel(KEY);
const listeners = new Set<() => void>();

let current = (JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as Session | null) ?? undefined;

function keep(session: Session | undefined): void {
  if (session?.token === current?.token) return;
  current = session;
  if (session) sessionStorage.setItem(KEY, JSON.stringify(session));
  else sessionStorage.removeItem(KEY);
  for (const listener of listeners) listener();
}

tabs.onmessage = ({ data }: MessageEvent<Gossip>): void => {
  if (!data.asks) keep(data.session);
  else if (current) tabs.postMessage({ session: current } satisfies Gossip);
};

/** A link opened in a new tab takes the session of the tabs that are open. */
export async function askOtherTabs(): Promise<void> {
  if (current) return;
  tabs.postMessage({ asks: true } satisfies Gossip);
  await new Promise((resolve) => setTimeout(resolve, ANSWER_MS));
}

export function currentSession(): Session | undefined {
  return current;
}

export function setSession(session: Session | undefined): void {
  keep(session);
  tabs.postMessage({ session } satisfies Gossip);
}

export function onSession(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useSession(): Session | undefined {
  return useSyncExternalStore(onSession, currentSession);
}
