import type { Page, PageRequest, Rpc } from '#contracts';
import { useState, type ReactNode } from 'react';
import { useAddress } from '../api/address';
import { useRead, type Reading } from '../api/calls';
import { Empty, Loaded } from './states';

/** No table holds more rows than this, whatever the size of the estate. */
export const PAGE_ROWS = 50;

export type Column<Row> = readonly [heading: string, cell: (row: Row) => ReactNode, className?: string];

interface TableProps<Row> {
  readonly label: string;
  readonly columns: readonly Column<Row>[];
  readonly rows: readonly Row[];
  readonly empty: ReactNode;
  /** For rows that move while they are looked at: an open dialog, or the focus, must stay with its row. */
  readonly keyOf?: (row: Row) => string | number;
}

/** A table of rows that are all at hand. It pages through them when they are many. */
export function Table<Row>({ label, columns, rows, empty, keyOf }: TableProps<Row>): ReactNode {
  const [wanted, setStart] = useState(0);
  if (rows.length === 0) return <Empty>{empty}</Empty>;
  const start = wanted < rows.length ? wanted : 0;
  const end = Math.min(rows.length, start + PAGE_ROWS);
  return (
    <>
      <div className="table" role="group" aria-label={label} tabIndex={0}>
        <table aria-label={label}>
          <thead>
            <tr>
              {columns.map(([heading, , className]) => (
                <th key={heading} className={className?.includes('number') ? 'number' : undefined}>
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.slice(start, end).map((row, index) => (
              <tr key={keyOf?.(row) ?? start + index}>
                {columns.map(([heading, cell, className]) => (
                  <td key={heading} className={className}>
                    {cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Pager
        label={label}
        where={`${start + 1} to ${end} of ${rows.length.toLocaleString('en')}`}
        back={start > 0 ? () => setStart(start - PAGE_ROWS) : undefined}
        on={end < rows.length ? () => setStart(end) : undefined}
      />
    </>
  );
}

interface PagerProps {
  readonly label: string;
  readonly where?: string;
  readonly backLabel?: string;
  readonly back?: () => void;
  readonly on?: () => void;
}

function Pager({ label, where, back, on, backLabel = 'Previous' }: PagerProps): ReactNode {
  if (!back && !on) return null;
  return (
    <nav className="pager" aria-label={`Pages of ${label}`}>
      <span className="quiet">{where}</span>
      <button disabled={!back} onClick={back}>
        {backLabel}
      </button>
      <button disabled={!on} onClick={on}>
        Next
      </button>
    </nav>
  );
}

interface PagedProps<Request extends object, Reply extends object> extends Reading<NoInfer<Reply>> {
  readonly label: string;
  readonly rpc: Rpc<Request, Reply>;
  readonly request: NoInfer<Request>;
  readonly children: (page: NoInfer<Reply>) => ReactNode;
}

/** One page of a listing at a time, from the server. The cursor is in the address. */
export function Paged<Request extends PageRequest, Reply extends Page>(
  props: PagedProps<Request, Reply>,
): ReactNode {
  const { label, rpc, request, every, children } = props;
  const [{ cursor }, setQuery] = useAddress();
  const [cameFrom, setCameFrom] = useState<ReadonlyMap<string, string>>(new Map());
  const query = useRead(rpc, { ...request, cursor, limit: PAGE_ROWS }, { every });
  const previous = cursor === undefined ? undefined : cameFrom.get(cursor);
  const goOn = (next: string): void => {
    setCameFrom(new Map(cameFrom).set(next, cursor ?? ''));
    setQuery({ cursor: next });
  };
  const next = query.data?.next;
  return (
    <>
      <Loaded query={query}>{children}</Loaded>
      <Pager
        label={label}
        backLabel={cursor !== undefined && previous === undefined ? 'First' : 'Previous'}
        back={cursor === undefined ? undefined : () => setQuery({ cursor: previous })}
        on={next === undefined ? undefined : () => goOn(next)}
      />
    </>
  );
}
