import { acknowledgeAlerts, ALERT_SEVERITIES, ALERT_STATES, listAlerts, type Alert } from '#contracts';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { oneOf, to, useAddress } from '../api/address';
import { call } from '../api/calls';
import { ALERT_TABS } from '../shell/navigation';
import { Action, Choice, Field, Filters } from '../ui/forms';
import { Badge, count, Page, Time, type Tone } from '../ui/layout';
import { Paged, Table } from '../ui/table';

const EVERY_MS = 2000;

function toneOf(severity: string): Tone {
  if (severity === 'warning') return 'warn';
  return ['notice', 'info', 'informational', 'debug'].includes(severity) ? 'info' : 'bad';
}

export function AlertsPage(): ReactNode {
  const [{ id, user, text, ...query }] = useAddress();
  const filters = {
    ...{ ids: id?.split(/[\s,]+/), user, text },
    ...{ state: oneOf(query.state, ALERT_STATES), severity: oneOf(query.severity, ALERT_SEVERITIES) },
  };
  return (
    <Page title="Alerts" tabs={ALERT_TABS}>
      <Filters>
        {() => (
          <>
            <Choice label="State" name="state" options={[['', 'Any'], ...ALERT_STATES]} />
            <Choice label="At least" name="severity" options={[['', 'Any'], ...ALERT_SEVERITIES]} />
            <Field label="Alert" name="id" size={8} placeholder="11*" />
            <Field label="User" name="user" size={10} />
            <Field label="Text holds" name="text" wide />
          </>
        )}
      </Filters>
      <Paged label="alerts" rpc={listAlerts} request={filters} every={EVERY_MS}>
        {({ alerts }) => (
          <Table
            label="Alerts"
            rows={alerts}
            keyOf={({ number }) => number}
            empty={
              Object.values(filters).some(Boolean)
                ? 'No alert matches.'
                : 'No alert has been raised. New ones appear here.'
            }
            columns={[
              ['When', ({ time }) => <Time at={time} />],
              ['Severity', ({ severity }) => <Badge tone={toneOf(severity)}>{severity}</Badge>],
              ['Alert', (alert) => <span title={alert.title}>{alert.id}</span>, 'mono'],
              ['What', (alert) => alert.text, 'fill'],
              ['Evidence', (alert) => <Evidence alert={alert} />, 'tight'],
              ['State', (alert) => <State alert={alert} />],
            ]}
          />
        )}
      </Paged>
    </Page>
  );
}

function Evidence({
  alert: { record, stream, traceId, count: counted },
}: {
  readonly alert: Alert;
}): ReactNode {
  return (
    <>
      {record !== undefined && <Link href={to.record(String(record), stream)}>Record {record}</Link>}
      {counted !== undefined && <span className="quiet"> of {count(counted, 'record')}</span>}
      {traceId !== undefined && (
        <>
          {' · '}
          <Link href={to.trace(traceId)}>Trace</Link>
        </>
      )}
    </>
  );
}

function State({ alert: { number, id, text, state, acknowledged } }: { readonly alert: Alert }): ReactNode {
  if (acknowledged)
    return (
      <>
        <Badge tone="good">acknowledged by {acknowledged.user}</Badge>
        {acknowledged.comment && <div className="quiet">{acknowledged.comment}</div>}
      </>
    );
  if (state === 'silenced') return <Badge>silenced</Badge>;
  return (
    <Action
      label="Acknowledge"
      title={`Acknowledge alert ${id}`}
      run={({ comment }) => call(acknowledgeAlerts, { numbers: [number], comment })}
    >
      <p>{text}</p>
      <Field label="Comment" name="comment" maxLength={1000} />
    </Action>
  );
}
