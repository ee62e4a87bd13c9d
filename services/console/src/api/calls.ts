import { Client } from '#client';
import { Refusal, type Rpc } from '#contracts';
import { bytesToHex, randomBytes } from '@noble/hashes/utils.js';
import {
  QueryClient,
  skipToken,
  useMutation,
  useQuery,
  type UseMutationResult,
  type UseQueryResult,
} from '@tanstack/react-query';
import { currentSession, onSession, setSession } from './session';

/** A refusal is an audit record, and most readings are too, so nothing is asked again unless someone wants it. */
export const queries = new QueryClient({
  defaultOptions: {
    queries: { retry: false, refetchOnWindowFocus: false, networkMode: 'always', gcTime: 60_000 },
    mutations: { networkMode: 'always' },
  },
});
onSession(() => queries.clear());

/** `untraced` keeps a request that repeats by itself out of the traces. */
export async function call<Request extends object, Reply extends object>(
  rpc: Rpc<Request, Reply>,
  request: Request,
  untraced = false,
  signal?: AbortSignal,
): Promise<Reply> {
  const token = currentSession()?.token;
  const traceparent = untraced
    ? `00-${bytesToHex(randomBytes(16))}-${bytesToHex(randomBytes(8))}-00`
    : undefined;
  try {
    return await new Client(location.origin, token).call(rpc, request, { traceparent, signal });
  } catch (error) {
    if (refusedAs(error, 'unauthenticated') && currentSession()?.token === token) setSession(undefined);
    throw error;
  }
}

export function refusedAs(error: unknown, code: Refusal['code']): error is Refusal {
  return error instanceof Refusal && error.code === code;
}

export interface Reading<Reply> {
  /** Milliseconds between readings. It stops at a refusal, but waits out an outage. */
  readonly every?: number | ((reply: Reply | undefined, readings: number) => number | false);
  /** The answer is used again for this long, and a refusal is not brought about again by each page. */
  readonly keepMs?: number;
}

/** Reads, unless the request is undefined. */
export function useRead<Request extends object, Reply extends object>(
  rpc: Rpc<Request, Reply>,
  request: NoInfer<Request> | undefined,
  { every, keepMs }: Reading<NoInfer<Reply>> = {},
): UseQueryResult<Reply> {
  return useQuery({
    queryKey: [rpc.subject, request],
    queryFn: request ? () => call(rpc, request, every !== undefined) : skipToken,
    ...(keepMs !== undefined && { staleTime: keepMs, gcTime: 10 * keepMs, retryOnMount: false }),
    refetchInterval: ({ state }) => {
      if (state.error && !refusedAs(state.error, 'unavailable')) return false;
      return typeof every === 'function' ? every(state.data, state.dataUpdateCount) : (every ?? false);
    },
  });
}

/** Everything on the page that was read without a refusal is read again. */
export function readAgain(): Promise<void> {
  return queries.invalidateQueries({ predicate: ({ state }) => !refusedAs(state.error, 'forbidden') });
}

export function useWrite<Request extends object, Reply extends object>(
  rpc: Rpc<Request, Reply>,
): UseMutationResult<Reply, Error, Request> {
  return useMutation({ mutationFn: (request) => call(rpc, request), onSuccess: () => void readAgain() });
}
