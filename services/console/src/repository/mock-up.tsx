import { getMockUp, type MockUp, type MockUpLine } from '#contracts';
import { Fragment, type ReactNode } from 'react';
import { useRead } from '../api/calls';
import { Empty, Loaded } from '../ui/states';
import { Table } from '../ui/table';
import type { EntityProps } from './entity';

export function MockUpView({ place, id }: EntityProps): ReactNode {
  return (
    <Loaded query={useRead(getMockUp, { ...place, entity: id })}>
      {(report) =>
        report.lines.length === 0 ? (
          <Empty>This report has no category, and so prints nothing.</Empty>
        ) : (
          <>
            <Paper report={report} />
            <Table
              label="Categories"
              rows={report.lines.filter(({ category }, at) => report.lines[at - 1]?.category !== category)}
              empty=""
              columns={[
                ['Category', ({ category }) => category, 'mono'],
                ['Printed when', ({ condition }) => condition ?? 'always', 'mono fill'],
              ]}
            />
          </>
        )
      }
    </Loaded>
  );
}

function Paper({ report: { width, lines } }: { readonly report: MockUp }): ReactNode {
  const rule = Array.from({ length: Math.ceil(width / 10) }, (_, ten) => `····+····${(ten + 1) % 10}`).join(
    '',
  );
  return (
    <pre className="listing paper" role="group" aria-label="The printed page" tabIndex={0}>
      <span className="quiet">{`    ${rule.slice(0, width)}\n`}</span>
      {lines.map((line, index) => (
        <Fragment key={index}>
          {'\n'.repeat(line.absolute ? 0 : Math.max(0, line.skip - 1))}
          <span className="quiet">{line.category.padEnd(4)}</span>
          <Printed line={line} />
          {'\n'}
        </Fragment>
      ))}
    </pre>
  );
}

/** The label, with the fields over it. */
function Printed({ line: { label, fields } }: { readonly line: MockUpLine }): ReactNode {
  const parts: ReactNode[] = [];
  let reached = 0;
  for (const { code, column, text, source } of fields) {
    const start = Math.max(reached, column - 1);
    parts.push(
      label.padEnd(start).slice(reached, start),
      <mark key={code} title={`${code}, column ${column}${source ? `, from ${source}` : ''}`}>
        {text.slice(start - column + 1)}
      </mark>,
    );
    reached = Math.max(start, column - 1 + text.length);
  }
  return [...parts, label.slice(reached)];
}
