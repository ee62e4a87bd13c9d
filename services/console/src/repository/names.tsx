import { TYPES } from '#repository-rules';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { to, type Place } from '../api/address';
import { Badge } from '../ui/layout';

export function typeName(letter: string): string {
  return TYPES[letter]?.name ?? letter;
}

export function lineName({ kind, key }: { readonly kind: string; readonly key: string }): string {
  return `${kind} ${key}`.trim();
}

export function EntityLink(props: {
  readonly place: Place;
  readonly id: string;
  readonly tab?: string;
}): ReactNode {
  // S:ST* stands for every segment of ST.
  const target = props.id.replace(/^S:(\w+)\*$/, 'D:$1');
  return (
    <Link className="mono" href={to.entity(props.place, target, props.tab)}>
      {props.id}
    </Link>
  );
}

/** The library that owns a line, marked when the library in hand only inherits it. */
export function Owner({
  library,
  seenFrom = library,
}: {
  readonly library: string;
  readonly seenFrom?: string;
}): ReactNode {
  return library === seenFrom ? library : <Badge tone="info">inherited from {library}</Badge>;
}

export function ChangeLink({
  change,
  product,
}: {
  readonly change?: string;
  readonly product?: string;
}): ReactNode {
  return change === undefined ? null : <Link href={to.change(change, product)}>{change}</Link>;
}
