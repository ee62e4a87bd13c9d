import {
  getSystemState,
  isRecord,
  listSetAside,
  PRODUCERS,
  retrySetAside,
  type ServiceName,
  type ServiceState,
} from '#contracts';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { to } from '../api/address';
import { useRead, useWrite } from '../api/calls';
import { OPERATIONS_TABS } from '../shell/navigation';
import { Badge, Page, Section, Time } from '../ui/layout';
import { Loaded, Notice, Problem } from '../ui/states';
import { Paged, Table } from '../ui/table';

const EVERY_MS = 3000;

/** `/readyz` needs no token, and so still answers when security is what is down. */
async function readiness(): Promise<[string, boolean][]> {
  const answer: unknown = await (await fetch('/readyz')).json();
  const services = isRecord(answer) && isRecord(answer.services) ? answer.services : {};
  return Object.entries(services).map(([name, health]) => [name, isRecord(health) && health.ready === true]);
}

export function ServicesPage(): ReactNode {
  const health = useQuery({ queryKey: ['readyz'], queryFn: readiness, refetchInterval: EVERY_MS });
  return (
    <Page title="Operations" tabs={OPERATIONS_TABS}>
      <Section title="Health">
        <Loaded query={health}>
          {(services) => (
            <ul className="tiles" aria-label="Health">
              {services.map(([name, ready]) => (
                <li key={name}>
                  {name} <Badge tone={ready ? 'good' : 'bad'}>{ready ? 'ready' : 'down'}</Badge>
                </li>
              ))}
            </ul>
          )}
        </Loaded>
      </Section>
      <Loaded query={useRead(getSystemState, {}, { every: EVERY_MS })}>
        {({ services }) => <Queues services={services} />}
      </Loaded>
    </Page>
  );
}

function Backlog({ size }: { readonly size: number | undefined }): ReactNode {
  return size === 0 ? 0 : <Badge tone="warn">{size?.toLocaleString('en') ?? 'unknown'}</Badge>;
}

function Queues({ services }: { readonly services: readonly ServiceState[] }): ReactNode {
  const consumers = services.flatMap(({ service, consumers: own }) =>
    own.map((each) => ({ service, ...each })),
  );
  const sum = ({ outbox }: ServiceState, of: 'numbered' | 'waiting'): number =>
    outbox.reduce((total, each) => total + each[of], 0);
  const troubled = PRODUCERS.filter((name) =>
    services.some(({ service, setAside }) => service === name && setAside > 0),
  );
  return (
    <>
      <Section title="Set aside">
        {troubled.length === 0 && <p className="quiet">No message has been set aside.</p>}
        {troubled.map((service) => (
          <SetAside key={service} service={service} />
        ))}
      </Section>
      <div className="columns">
        <Section title="Outboxes">
          <Table
            label="Outboxes"
            rows={services.filter(({ answers }) => answers)}
            empty="No service answers."
            columns={[
              ['Service', ({ service }) => service],
              ['Messages', (each) => sum(each, 'numbered').toLocaleString('en'), 'number'],
              ['Waiting', (each) => <Backlog size={sum(each, 'waiting')} />, 'number'],
            ]}
          />
        </Section>
        <Section title="Consumers">
          <Table
            label="Consumers"
            rows={consumers.toSorted((a, b) => (b.lag ?? 1) - (a.lag ?? 1))}
            empty="No service answers."
            columns={[
              ['Service', ({ service }) => service, 'tight'],
              ['Consumer', ({ consumer }) => consumer, 'tight'],
              ['Follows', ({ producer }) => producer, 'tight'],
              ['Position', ({ position }) => position.toLocaleString('en'), 'number'],
              ['Lag', ({ lag }) => <Backlog size={lag} />, 'number'],
            ]}
          />
        </Section>
      </div>
    </>
  );
}

function SetAside({ service }: { readonly service: ServiceName }): ReactNode {
  const retrying = useWrite(retrySetAside);
  return (
    <>
      <h3>{service}</h3>
      {retrying.error && <Problem error={retrying.error} />}
      {retrying.data?.handled === false && (
        <Notice tone="warn">It failed again: {retrying.data.error}</Notice>
      )}
      <Paged label={`what ${service} set aside`} rpc={listSetAside} request={{ service }} every={EVERY_MS}>
        {({ messages }) => (
          <Table
            label={`Set aside by ${service}`}
            rows={messages}
            empty="Nothing is left."
            columns={[
              ['When', ({ time }) => <Time at={time} />],
              ['Consumer', ({ consumer }) => consumer, 'tight'],
              [
                'Message',
                ({ subject, traceId }) =>
                  traceId === undefined ? subject : <Link href={to.trace(traceId)}>{subject}</Link>,
                'mono',
              ],
              ['Error', ({ error }) => error],
              [
                'Action',
                ({ consumer, producer, sequence }) => (
                  <button
                    disabled={retrying.isPending}
                    onClick={() => retrying.mutate({ service, consumer, producer, sequence })}
                  >
                    Retry
                  </button>
                ),
              ],
            ]}
          />
        )}
      </Paged>
    </>
  );
}
