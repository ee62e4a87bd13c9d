import { listDsmsObjects, runDsmsQuery, type DsmsQueryRun } from '#contracts';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { oneOf, useAddress, withQuery } from '../api/address';
import { useRead } from '../api/calls';
import { CHANGE_TABS } from '../shell/navigation';
import { Area, Choice, Field, valuesOf } from '../ui/forms';
import { count, Download, Page, Section } from '../ui/layout';
import { Loaded } from '../ui/states';
import { Paged, Table } from '../ui/table';
import { RowsTable, textOf } from './fields';

const SORTS = { E: 'Events', C: 'Changes', S: 'Sites' };
const MAX_ROWS = 2000;

export function QueriesPage(): ReactNode {
  const [address, setQuery] = useAddress();
  const { query, criteria = '', columns, values } = address;
  const type = oneOf(address.type, ['E', 'C', 'S']);
  const request: DsmsQueryRun | undefined = type && {
    ...{ type, values, limit: MAX_ROWS, columns: columns?.split(/[\s,]+/).filter(Boolean) },
    ...(query === undefined ? { criteria: { name: 'criteria', text: criteria } } : { query }),
  };
  const result = useRead(runDsmsQuery, request);
  return (
    <Page title="Change control" tabs={CHANGE_TABS}>
      <form key={JSON.stringify(request)} className="stack" onSubmit={(event) => setQuery(valuesOf(event))}>
        <div className="row">
          <Choice label="Select" name="type" options={Object.entries(SORTS)} defaultValue={type ?? 'E'} />
          <Field label="Stored query" name="query" size={8} defaultValue={query} />
          <Field label="Its values" name="values" size={10} placeholder="/PP/" defaultValue={values} />
          <Field
            label="Columns"
            name="columns"
            wide
            placeholder="number, title, status"
            defaultValue={columns}
          />
        </div>
        <Area
          label="Or criteria"
          name="criteria"
          rows={3}
          defaultValue={criteria}
          hint="A field and its terms on each line, such as status =(PP GG)"
        />
        <div className="row">
          <button className="primary">Run</button>
        </div>
      </form>
      {request && (
        <Loaded query={result}>
          {({ count: found, rows, columns: names, text }) => (
            <Section
              title={found >= MAX_ROWS ? `The first ${count(MAX_ROWS, 'result')}` : count(found, 'result')}
              actions={<Download name="query.txt" text={() => text} children="Download the report" />}
            >
              <RowsTable label="Results" rows={rows} columns={names} />
            </Section>
          )}
        </Loaded>
      )}
      <Section title="Your stored queries">
        <Paged label="stored queries" rpc={listDsmsObjects} request={{ collection: 'queries' }}>
          {({ rows }) => (
            <Table
              label="Stored queries"
              rows={rows}
              empty={
                <>
                  You have none. <code>pacworks dsms query create</code> stores one.
                </>
              }
              columns={[
                [
                  'Query',
                  (row) => (
                    <Link href={withQuery('/queries', { type: textOf(row.type), query: textOf(row.code) })}>
                      {textOf(row.type)}:{textOf(row.code)}
                    </Link>
                  ),
                ],
                ['Name', (row) => textOf(row.label ?? row.name), 'fill'],
              ]}
            />
          )}
        </Paged>
      </Section>
    </Page>
  );
}
