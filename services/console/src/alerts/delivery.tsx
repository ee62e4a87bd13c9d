import { listDestinations, listFeeds, retryDestination, type Destination, type Feed } from '#contracts';
import type { ReactNode } from 'react';
import { call, useRead } from '../api/calls';
import { ALERT_TABS } from '../shell/navigation';
import { Action } from '../ui/forms';
import { Badge, Page, Section, Time, type Tone } from '../ui/layout';
import { Loaded } from '../ui/states';
import { Table, type Column } from '../ui/table';

const LIVE = { every: 3000 };
const TONES: Record<Feed['state'], Tone> = { ok: 'good', retrying: 'warn', failed: 'bad', stopped: 'plain' };

const RECEIVER: readonly Column<Destination | Feed>[] = [
  ['Name', ({ name }) => name],
  ['Address', ({ url }) => url, 'mono'],
  [
    'State',
    ({ state, error }) => (
      <>
        <Badge tone={TONES[state]}>{state}</Badge> {error}
      </>
    ),
  ],
  ['Last delivered', ({ lastDelivered }) => lastDelivered && <Time at={lastDelivered} />],
];

export function DeliveryPage(): ReactNode {
  return (
    <Page title="Alerts" tabs={ALERT_TABS}>
      <Section title="Destinations">
        <Loaded query={useRead(listDestinations, {}, LIVE)}>
          {({ destinations }) => (
            <Table<Destination>
              label="Destinations"
              rows={destinations}
              empty={
                <>
                  Alerts are stored, but sent nowhere. An administrator adds a destination with{' '}
                  <code>pacworks alert destination</code>.
                </>
              }
              columns={[
                ...RECEIVER,
                ['Waiting', ({ pending }) => pending, 'number'],
                ['Refused', ({ failed }) => failed, 'number'],
                [
                  'Action',
                  ({ name, pending, failed }) =>
                    pending + failed > 0 && (
                      <Action
                        label="Retry"
                        title={`Try ${name} again now`}
                        run={() => call(retryDestination, { name })}
                      />
                    ),
                ],
              ]}
            />
          )}
        </Loaded>
      </Section>
      <Section title="SIEM feeds">
        <Loaded query={useRead(listFeeds, {}, LIVE)}>
          {({ feeds }) => (
            <Table<Feed>
              label="Feeds"
              rows={feeds}
              empty={
                <>
                  No SIEM is fed. An administrator adds a feed with <code>pacworks feed</code>.
                </>
              }
              columns={[
                ...RECEIVER,
                [
                  'Behind',
                  ({ positions }) =>
                    positions.map(({ source, behind }) => `${source} ${behind ?? '?'}`).join(', '),
                ],
                ['Lost', ({ positions }) => positions.reduce((sum, { lost }) => sum + lost, 0), 'number'],
              ]}
            />
          )}
        </Loaded>
      </Section>
    </Page>
  );
}
