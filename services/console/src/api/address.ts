// Whatever a page shows is named by its address, so that any view can be linked to.
import { useSearchParams } from 'wouter';

export type Query = Readonly<Record<string, string | number | undefined>>;

export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value === undefined || value === '' ? [] : [[name, String(value)]],
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}

/** Escapes a value for a path, but for the colon of an entity's name. */
export function segment(value: string): string {
  return encodeURIComponent(value).replaceAll('%3A', ':');
}

/** A parameter of a route. The router leaves reserved characters escaped. */
export function unescaped(parameter = ''): string {
  try {
    return decodeURIComponent(parameter);
  } catch {
    return parameter;
  }
}

export type SetQuery = (changes: Query, how?: 'push' | 'replace') => void;

/** The query's values, without the empty ones, and a way to change some. Any change returns to the first page. */
export function useAddress(): [Readonly<Record<string, string | undefined>>, SetQuery] {
  const [parameters, set] = useSearchParams();
  const values = Object.fromEntries([...parameters].filter(([, value]) => value !== ''));
  const change: SetQuery = (changes, how = 'push') =>
    set(new URLSearchParams(withQuery('', { ...values, cursor: undefined, ...changes })), {
      replace: how === 'replace',
    });
  return [values, change];
}

export function oneOf<T extends string>(value: string | undefined, allowed: readonly T[]): T | undefined {
  return allowed.find((each) => each === value);
}

export interface Place {
  readonly library: string;
  readonly session?: string;
}

export const to = {
  library: ({ library, session }: Place, rest = '', query: Query = {}): string =>
    withQuery(`/libraries/${segment(library)}${rest}`, { session, ...query }),
  entity: (place: Place, entity: string, tab = '', query: Query = {}): string =>
    to.library(place, `/entities/${segment(entity)}${tab && `/${tab}`}`, query),
  change: (number: string, product?: string): string => withQuery(`/changes/${segment(number)}`, { product }),
  record: (id: string, stream = 'events'): string => `/audit/records/${stream}/${segment(id)}`,
  trace: (id: string): string => `/operations/traces/${segment(id)}`,
};
