import { getTrace, listTraces, type RecentSpan } from '#contracts';
import { useState, type ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import { to, useAddress, withQuery } from '../api/address';
import { useRead } from '../api/calls';
import { OPERATIONS_TABS } from '../shell/navigation';
import { Check, Modal } from '../ui/forms';
import { Badge, count, Facts, Page, plain, Time } from '../ui/layout';
import { Loaded } from '../ui/states';
import { Table } from '../ui/table';

const SERVICE_COLOURS = 6;
/** What a request sets off goes on after its answer, so a trace is read a few times. */
const READINGS = 4;

function milliseconds(microseconds: number): string {
  return `${(microseconds / 1000).toFixed(microseconds < 10_000 ? 1 : 0)} ms`;
}

export function TracesPage(): ReactNode {
  const [{ reads }, setQuery] = useAddress();
  const query = useRead(listTraces, { reads: reads !== undefined }, { every: 3000 });
  return (
    <Page title="Operations" tabs={OPERATIONS_TABS}>
      <div className="row">
        <Check
          label="Also the reads that succeeded"
          checked={reads !== undefined}
          onChange={() => setQuery({ reads: reads ? undefined : 'yes' })}
        />
      </div>
      <Loaded query={query}>
        {({ spans }) => (
          <Table
            label="Recent requests"
            rows={spans}
            keyOf={({ spanId }) => spanId}
            empty="There has been no such request since the gateway started."
            columns={[
              ['When', ({ start }) => <Time at={start / 1000} />],
              ['Request', ({ name, traceId }) => <Link href={to.trace(traceId)}>{name}</Link>, 'mono fill'],
              [
                'Status',
                ({ attributes }) => {
                  const status = Number(attributes['http.response.status_code']);
                  return <Badge tone={status < 400 ? 'good' : status < 500 ? 'warn' : 'bad'}>{status}</Badge>;
                },
              ],
              ['Took', ({ duration }) => milliseconds(duration), 'number'],
            ]}
          />
        )}
      </Loaded>
    </Page>
  );
}

export function TracePage(): ReactNode {
  const { trace } = useParams<{ trace: string }>();
  const query = useRead(getTrace, { trace }, { every: (_, readings) => readings < READINGS && 1500 });
  return (
    <Page
      title={query.data?.spans[0]?.name ?? 'Trace'}
      above={<Link href="/operations/traces">traces</Link>}
      subtitle={<code>{trace}</code>}
      actions={
        <Link href={withQuery('/audit/search', { where: `TRACE_ID='${trace}'` })}>Its audit records</Link>
      }
    >
      <Loaded query={query}>{({ spans }) => <Waterfall spans={spans} />}</Loaded>
    </Page>
  );
}

/** Each span after its parent. One whose parent is no longer held stands at the top. */
function inOrder(spans: readonly RecentSpan[]): (RecentSpan & { readonly depth: number })[] {
  const ids = new Set(spans.map(({ spanId }) => spanId));
  const under = (parent: string | undefined, depth: number): ReturnType<typeof inOrder> =>
    spans
      .filter(({ parentId = '' }) => (ids.has(parentId) ? parentId : undefined) === parent)
      .flatMap((span) => [{ ...span, depth }, ...under(span.spanId, depth + 1)]);
  return under(undefined, 0);
}

function Waterfall({ spans }: { readonly spans: readonly RecentSpan[] }): ReactNode {
  const [{ sql }, setQuery] = useAddress();
  const [chosen, setChosen] = useState<RecentSpan>();
  const first = Math.min(...spans.map(({ start }) => start));
  const whole = Math.max(1, ...spans.map(({ start, duration }) => start + duration - first));
  const services = [...new Set(spans.map(({ service }) => service))];
  const share = (microseconds: number): string => `${(100 * microseconds) / whole}%`;
  return (
    <>
      <div className="row">
        <span className="quiet">
          {count(spans.length, 'span')} in {count(services.length, 'service')}, over {milliseconds(whole)}
        </span>
        <Check
          label="Show SQL"
          checked={sql !== undefined}
          onChange={() => setQuery({ sql: sql ? undefined : 'yes' })}
        />
      </div>
      <Table
        label="Spans"
        rows={inOrder(spans).filter(
          ({ attributes }) => sql !== undefined || !('db.query.text' in attributes),
        )}
        empty=""
        columns={[
          ['Service', ({ service }) => service, 'tight'],
          [
            'Span',
            (span) => (
              <button
                className="plain"
                style={{ marginLeft: span.depth * 10 }}
                onClick={() => setChosen(span)}
              >
                {span.name.replace(/pacworks\.\w+\.v1\./, '')}{' '}
                {span.failed && <Badge tone="bad">failed</Badge>}
              </button>
            ),
            'tight',
          ],
          ['Took', ({ duration }) => milliseconds(duration), 'number'],
          [
            'Timeline',
            ({ start, duration, service }) => (
              <div
                className={`bar series-${services.indexOf(service) % SERVICE_COLOURS}`}
                style={{ marginLeft: share(start - first), width: share(duration) }}
              />
            ),
            'fill timeline',
          ],
        ]}
      />
      {chosen && (
        <Modal title={chosen.name} onClose={() => setChosen(undefined)}>
          <Facts
            facts={[
              ['Service', chosen.service],
              ['Starts after', milliseconds(chosen.start - first)],
              ['Took', milliseconds(chosen.duration)],
              ...Object.entries(chosen.attributes).map(
                ([name, value]) => [name, <code>{plain(value)}</code>] as const,
              ),
            ]}
          />
          <form method="dialog" className="buttons">
            <button>Close</button>
          </form>
        </Modal>
      )}
    </>
  );
}
