import { Refusal, type DiagnosticMessage } from '#contracts';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { to, withQuery } from '../api/address';
import { currentSession } from '../api/session';

const SHOWN_DIAGNOSTICS = 50;

export function Loading({ what = 'Loading' }: { readonly what?: string }): ReactNode {
  return (
    <p className="loading" role="status">
      {what}…
    </p>
  );
}

export function Empty({ children }: { readonly children: ReactNode }): ReactNode {
  return <div className="empty">{children}</div>;
}

export function Notice(props: {
  readonly tone: 'good' | 'warn' | 'info';
  readonly children: ReactNode;
}): ReactNode {
  return (
    <div className={`notice ${props.tone}`} role="status">
      {props.children}
    </div>
  );
}

export function DiagnosticList({ list }: { readonly list: readonly DiagnosticMessage[] }): ReactNode {
  if (list.length === 0) return null;
  return (
    <ul className="diagnostics">
      {list.slice(0, SHOWN_DIAGNOSTICS).map(({ severity, message, line, entity, key }, index) => (
        <li key={index}>
          <span className={`badge ${severity === 'error' ? 'bad' : 'warn'}`}>{severity}</span>{' '}
          <span className="quiet">{line === undefined ? [entity, key].join(' ') : `Line ${line}`}</span>{' '}
          {message}
        </li>
      ))}
      {list.length > SHOWN_DIAGNOSTICS && <li>And {list.length - SHOWN_DIAGNOSTICS} more.</li>}
    </ul>
  );
}

/** A refusal or a failure, with the ways to find out more. */
export function Problem({ error, retry }: { readonly error: Error; readonly retry?: () => void }): ReactNode {
  const refusal = error instanceof Refusal ? error : undefined;
  const { diagnostics, record, traceId, needed } = refusal?.details ?? {};
  return (
    <div className="notice bad" role="alert">
      <p>{error.message}</p>
      {Array.isArray(diagnostics) && <DiagnosticList list={diagnostics as DiagnosticMessage[]} />}
      <p className="links">
        {refusal && <code>{refusal.code}</code>}
        {typeof needed === 'object' && (
          <Link href={withQuery('/security/why', { user: currentSession()?.user, ...needed })}>
            Why was this refused?
          </Link>
        )}
        {typeof record === 'string' && <Link href={to.record(record)}>Audit record</Link>}
        {typeof traceId === 'string' && <Link href={to.trace(traceId)}>Trace</Link>}
        {retry && <button onClick={retry}>Try again</button>}
      </p>
    </div>
  );
}

interface LoadedProps<Data> {
  readonly query: UseQueryResult<Data>;
  readonly children: (data: Data) => ReactNode;
}

/** Shows what was read, or that it is on its way, or why it is not. An outage leaves the last answer in view. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  const { data, error } = query;
  const stale = !error || (error instanceof Refusal && error.code === 'unavailable');
  return (
    <>
      {error && <Problem error={error} retry={() => void query.refetch()} />}
      {data === undefined ? !error && <Loading /> : stale && children(data)}
    </>
  );
}
