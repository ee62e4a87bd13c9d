import { getLayout, type LayoutItem, type SegmentLayout } from '#contracts';
import type { ReactNode } from 'react';
import { useRead } from '../api/calls';
import { count } from '../ui/layout';
import { Loaded } from '../ui/states';
import { Table } from '../ui/table';
import { runsOf } from './byte-rows';
import type { EntityProps } from './entity';
import { EntityLink } from './names';

const WIDTH = 32;
const MAX_BYTES = 32 * WIDTH;
const [CELL, ROW, LEFT, TOP] = [28, 34, 44, 20];
const CHARACTER = 7.3;

export function Bytes({ place, id }: EntityProps): ReactNode {
  const code = (item: LayoutItem): ReactNode => (
    <>
      {'\u00a0\u00a0\u00a0'.repeat(item.depth)}
      {item.name === undefined ? item.code : <EntityLink place={place} id={`E:${item.code}`} />}
    </>
  );
  return (
    <Loaded query={useRead(getLayout, { ...place, entity: id })}>
      {(layout) => (
        <>
          <Picture layout={layout} />
          <Table
            label="Items"
            rows={layout.items}
            empty="The segment has no element."
            columns={[
              ['Position', ({ offset }) => offset + 1, 'number'],
              [
                'Bytes',
                ({ length, occurs }) => (occurs === undefined ? length : `${occurs} × ${length}`),
                'number',
              ],
              ['Element', code, 'mono'],
              ['Name', ({ name }) => name],
              ['Described as', describe, 'mono'],
              ['Segment', ({ segment }) => segment],
            ]}
          />
        </>
      )}
    </Loaded>
  );
}

function describe({ clauses = 'group', redefines, dependingOn }: LayoutItem): string {
  return [clauses, redefines && `REDEFINES ${redefines}`, dependingOn && `DEPENDING ON ${dependingOn}`]
    .filter(Boolean)
    .join(' ');
}

function Picture({ layout: { items, length } }: { readonly layout: SegmentLayout }): ReactNode {
  const shown = Math.min(length, MAX_BYTES);
  const rows = Array.from({ length: Math.ceil(shown / WIDTH) }, (_, row) => row);
  return (
    <figure className="bytes">
      <svg
        viewBox={`0 0 ${LEFT + WIDTH * CELL} ${TOP + rows.length * ROW}`}
        role="img"
        aria-label="The bytes of the record"
      >
        {Array.from({ length: WIDTH }, (_, column) => (
          <text
            key={column}
            className="rule"
            x={LEFT + (column + 0.5) * CELL}
            y={TOP - 7}
            textAnchor="middle"
          >
            {column + 1}
          </text>
        ))}
        {rows.map((row) => (
          <text key={row} className="rule" x={LEFT - 8} y={TOP + row * ROW + 20} textAnchor="end">
            +{row * WIDTH}
          </text>
        ))}
        {runsOf(items, WIDTH, shown).map(({ item: index, row, column, length: bytes, repeated }) => {
          const { code = '', usage = '', clauses = '' } = items[index] ?? {};
          const [x, y] = [LEFT + column * CELL, TOP + row * ROW];
          const room = Math.floor((bytes * CELL - 5) / CHARACTER);
          return (
            <g
              key={`${row}.${column}`}
              className={`${code === 'FILLER' ? 'filler' : usage} ${repeated ? 'again' : ''}`}
            >
              <title>{`${code} ${clauses}`}</title>
              <rect x={x + 1} y={y + 1} width={bytes * CELL - 2} height={ROW - 4} rx={4} />
              <text x={x + (bytes * CELL) / 2} y={y + 20} textAnchor="middle">
                {code.length > room ? `${code.slice(0, room - 1)}…` : code}
              </text>
            </g>
          );
        })}
      </svg>
      <figcaption>
        {count(length, 'byte')} in the internal format
        {shown < length && `, of which the first ${shown} are drawn`}.{' '}
        {['display', 'packed', 'binary', 'filler'].map((usage) => (
          <span key={usage} className={`swatch ${usage}`}>
            {usage}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
