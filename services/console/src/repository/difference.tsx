import type { LineChange } from '#contracts';
import type { ReactNode } from 'react';
import { plain } from '../ui/layout';
import type { Column } from '../ui/table';
import { lineName } from './names';

type Keys = Readonly<Record<string, unknown>>;

/** The keys of a repository line. Those that `other` has differently are marked. */
export function Content({ content, other }: { readonly content: Keys; readonly other?: Keys }): ReactNode {
  return (
    <span className="content">
      {Object.entries(content).map(([key, value]) => (
        <span key={key}>
          <span className="key">{key}:</span>{' '}
          {other && plain(other[key]) !== plain(value) ? <mark>{plain(value)}</mark> : plain(value)}{' '}
        </span>
      ))}
    </span>
  );
}

function Sides({ change: { before, after } }: { readonly change: LineChange }): ReactNode {
  return (
    <>
      {before && (
        <del className="side">
          <Content content={before} other={after} />
        </del>
      )}
      {after && (
        <ins className="side">
          <Content content={after} other={before} />
        </ins>
      )}
    </>
  );
}

export const DIFFERENCE: readonly Column<LineChange>[] = [
  ['Line', (change) => `${change.type}:${change.entity} ${lineName(change)}`, 'tight'],
  ['Difference', (change) => <Sides change={change} />, 'fill'],
];
