import { LOG_STREAMS, MAX_WAIT_SECONDS, readRecords, type LogStream } from '#contracts';
import { useEffect, useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import { oneOf, to, useAddress } from '../api/address';
import { call, refusedAs } from '../api/calls';
import { AUDIT_TABS } from '../shell/navigation';
import { Choice, Field, Filters } from '../ui/forms';
import { Badge, Page, Time } from '../ui/layout';
import { Loading, Problem } from '../ui/states';
import { PAGE_ROWS, Paged, Table } from '../ui/table';
import { Outcome, type Shown } from './record';

const RETRY_MS = 2000;
/** A busy log is shown this often, and no faster. */
const PAUSE_MS = 250;

function Records(props: {
  readonly stream: LogStream;
  readonly records: readonly string[];
  readonly empty: string;
}): ReactNode {
  return (
    <Table
      label="Records"
      rows={props.records.map((text) => JSON.parse(text) as Shown)}
      empty={props.empty}
      keyOf={({ number }) => number}
      columns={[
        [
          'Record',
          ({ number }) => <Link href={to.record(String(number), props.stream)}>{number}</Link>,
          'number',
        ],
        ['When', ({ time }) => <Time at={time} />],
        ['User', ({ user }) => user],
        ['Action', ({ action, verb }) => action ?? verb, 'tight'],
        ['Outcome', (record) => <Outcome record={record} />],
        [
          'What',
          ({ command, description }) => (command === undefined ? description : <code>{command}</code>),
          'fill',
        ],
      ]}
    />
  );
}

function Selection(): ReactNode {
  return (
    <>
      <Choice label="Log" name="stream" options={LOG_STREAMS} />
      <Field label="Selection, in CARLa" name="where" wide placeholder="USER=ALICE DESC=VIOLATION" />
    </>
  );
}

export function SearchPage(): ReactNode {
  const [{ stream: named, where, from, until }] = useAddress();
  const stream = oneOf(named, LOG_STREAMS) ?? 'events';
  return (
    <Page title="Audit trail" tabs={AUDIT_TABS}>
      <Filters>
        {() => (
          <>
            <Selection />
            <Field label="From (UTC)" name="from" type="datetime-local" />
            <Field label="Until (UTC)" name="until" type="datetime-local" />
          </>
        )}
      </Filters>
      <Paged label="records" rpc={readRecords} request={{ stream, where, from, until, newest: true }}>
        {({ records }) => <Records stream={stream} records={records} empty="No record matches." />}
      </Paged>
    </Page>
  );
}

export function LivePage(): ReactNode {
  const [{ stream: named, where }] = useAddress();
  const stream = oneOf(named, LOG_STREAMS) ?? 'events';
  return (
    <Page title="Audit trail" tabs={AUDIT_TABS}>
      <Filters submit="Follow">{() => <Selection />}</Filters>
      <Tail key={`${stream} ${where ?? ''}`} stream={stream} where={where} />
    </Page>
  );
}

/** The latest records, newest first. */
function Tail({ stream, where }: { readonly stream: LogStream; readonly where?: string }): ReactNode {
  const [records, setRecords] = useState<readonly string[]>();
  const [error, setError] = useState<Error>();
  const [paused, setPaused] = useState(false);

  useEffect(() => {
    const leaving = new AbortController();
    const { signal } = leaving;
    const follow = async (): Promise<void> => {
      for (let cursor: string | undefined; ;) {
        const from = cursor === undefined ? { newest: true } : { cursor, wait: MAX_WAIT_SECONDS };
        const page = await call(
          readRecords,
          { stream, where, limit: PAGE_ROWS, ...from },
          true,
          signal,
        ).catch((failure: unknown) => failure as Error);
        if (signal.aborted) return;
        setError(page instanceof Error ? page : undefined);
        if (page instanceof Error) {
          if (!refusedAs(page, 'unavailable')) return;
        } else if (cursor === undefined) {
          setRecords(page.records);
          cursor = page.position;
        } else {
          setRecords((earlier = []) => [...page.records.toReversed(), ...earlier].slice(0, PAGE_ROWS));
          // When more has come than a page holds, the newest are what is wanted.
          cursor = page.next === undefined ? page.position : undefined;
        }
        await new Promise((resolve) => setTimeout(resolve, page instanceof Error ? RETRY_MS : PAUSE_MS));
      }
    };
    if (!paused) void follow();
    return () => leaving.abort();
  }, [stream, where, paused]);

  return (
    <>
      {error && <Problem error={error} />}
      {records ? (
        <>
          <p className="links">
            <Badge tone={paused || error ? 'plain' : 'good'}>
              {paused ? 'paused' : error ? 'interrupted' : 'live'}
            </Badge>
            <span className="quiet">The latest {PAGE_ROWS}, newest first.</span>
            <button onClick={() => setPaused(!paused)}>{paused ? 'Resume' : 'Pause'}</button>
          </p>
          <Records stream={stream} records={records} empty="No record matches yet. New ones appear here." />
        </>
      ) : (
        !error && <Loading />
      )}
    </>
  );
}
