import { LOG_STREAMS, readRecords, type LogStream } from '#contracts';
import type { CommandContent, EventContent } from '#log-records';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import { oneOf, to, unescaped, withQuery } from '../api/address';
import { useRead } from '../api/calls';
import { ChangeLink } from '../repository/names';
import { Badge, count, Facts, Listing, Page, plain, Section, Time, type Tone } from '../ui/layout';
import { Empty, Loaded, Loading, Problem } from '../ui/states';
import { NotProved } from './tree';
import { proveRecord } from './witness';

/** A record of either stream. */
export type Shown = Pick<EventContent, 'id' | 'time' | 'user' | 'service'> &
  Partial<Omit<EventContent & Omit<CommandContent, 'type'>, 'type'>> & { readonly number: number };

const OUTCOMES: Readonly<Record<string, Tone>> = {
  success: 'good',
  warning: 'warn',
  violation: 'bad',
  failure: 'bad',
};
const WAITS = 10;

export function Outcome({ record: { outcome, rc } }: { readonly record: Shown }): ReactNode {
  if (outcome !== undefined) return <Badge tone={OUTCOMES[outcome]}>{outcome}</Badge>;
  return rc === undefined ? null : <Badge tone={rc === 0 ? 'good' : rc < 8 ? 'warn' : 'bad'}>RC {rc}</Badge>;
}

interface RecordProps {
  readonly stream: LogStream;
  /** Its id, or its number. */
  readonly id: string;
}

/** A record reaches the log a moment after its write is answered, so one that is missing is waited for. */
function WithRecord(
  props: RecordProps & { readonly children: (record: Shown, text: string) => ReactNode },
): ReactNode {
  const { stream, id, children } = props;
  const which = /^[1-9]\d*$/.test(id) ? { cursor: String(Number(id) - 1), through: Number(id) } : { id };
  const query = useRead(
    readRecords,
    { stream, ...which },
    { keepMs: Infinity, every: (page, readings) => page?.records.length === 0 && readings < WAITS && 500 },
  );
  return (
    <Loaded query={query}>
      {({ records: [text] }) =>
        text === undefined ? (
          <Empty>The log has no such record: it has not arrived yet, or it has expired.</Empty>
        ) : (
          children(JSON.parse(text) as Shown, text)
        )
      }
    </Loaded>
  );
}

export function Unproved({ error }: { readonly error: Error }): ReactNode {
  if (!(error instanceof NotProved)) return <Problem error={error} />;
  return (
    <p className="notice bad" role="alert">
      <strong>Not proved.</strong> {error.message}
    </p>
  );
}

function Proof({
  stream,
  record,
  text,
}: {
  readonly stream: LogStream;
  readonly record: Shown;
  readonly text: string;
}): ReactNode {
  const { data, error } = useQuery({
    queryKey: ['proof', stream, text],
    queryFn: () => proveRecord(stream, record.number, text),
    staleTime: 60_000,
  });
  if (error) return <Unproved error={error} />;
  if (!data) return <Loading what="Checking the proof" />;
  return (
    <p className="notice good" role="status">
      <strong>Proved in this browser.</strong> Record {record.number} is in the signed log of{' '}
      {count(data.size, 'record')}, by {count(data.hashes, 'hash', 'hashes')} and{' '}
      <Link href="/audit/verification">the key that it trusts</Link>.
    </p>
  );
}

interface Expected {
  readonly user: string;
  readonly change?: string;
  readonly revision: number;
}

/** The record of a write, which must also say what the repository says of that write. */
export function ProvedRecord({
  stream,
  id,
  expected,
}: RecordProps & { readonly expected: Expected }): ReactNode {
  return (
    <WithRecord stream={stream} id={id}>
      {(record, text) => {
        const { user, details = {} } = record;
        const agrees =
          record.id === id &&
          user === expected.user &&
          details.change === expected.change &&
          details.revision === expected.revision;
        return (
          <>
            <p>
              <Link href={to.record(id, stream)}>{record.description}</Link>
            </p>
            {agrees ? (
              <Proof {...{ stream, record, text }} />
            ) : (
              <Unproved
                error={
                  new NotProved(
                    'The record and the repository disagree about the author, the change or the revision.',
                  )
                }
              />
            )}
          </>
        );
      }}
    </WithRecord>
  );
}

export function RecordPage(): ReactNode {
  const parameters = useParams<{ stream: string; id: string }>();
  const stream = oneOf(parameters.stream, LOG_STREAMS) ?? 'events';
  return (
    <Page
      title="Audit record"
      above={<Link href={withQuery('/audit/search', { stream })}>{stream} log</Link>}
    >
      <WithRecord stream={stream} id={unescaped(parameters.id)}>
        {(record, text) => (
          <>
            <Proof {...{ stream, record, text }} />
            <Members record={record} />
            <Section title="The bytes that were hashed">
              <Listing label="Record">
                <span className="wrapped">{text}</span>
              </Listing>
            </Section>
          </>
        )}
      </WithRecord>
    </Page>
  );
}

function Members({ record }: { readonly record: Shown }): ReactNode {
  const { user, resource, intent, realm, traceId, change, details } = record;
  const decided = record.service === 'security' && record.outcome === 'violation' && record.event === 2;
  const why = withQuery('/security/why', { realm, user, class: record.class, resource, access: intent });
  return (
    <Facts
      facts={[
        ['What', record.description],
        ['Command', record.command && <code>{record.command}</code>],
        [
          'Outcome',
          <span className="links">
            <Outcome record={record} />
            {decided && <Link href={why}>Why was this refused?</Link>}
          </span>,
        ],
        ['When', <Time at={record.time} />],
        ['User', user],
        ['Token issued by', record.issuer],
        ['From', record.source],
        ['Action', record.action ?? record.verb],
        ['Resource', [record.class, resource].filter(Boolean).join(' ')],
        ['Profile', record.profile],
        ['Access asked', intent],
        ['Access held', record.allowed],
        ['Realm', realm],
        ['Ticket', record.ticket],
        ['Change', change && <ChangeLink change={change} product={plain(details?.product)} />],
        ['Service', record.service],
        ['Trace', traceId && <Link href={to.trace(traceId)}>{traceId}</Link>],
      ]}
    />
  );
}
