import type { Node } from './origin';
import type { AnyUsage } from './usage';

export interface DataItem extends Node {
  readonly kind: 'item';
  readonly level: number;
  readonly name: string;
  readonly picture?: string;
  readonly usage?: AnyUsage;
  readonly redefines?: string;
  readonly occurs?: number;
  readonly dependingOn?: string;
  readonly value?: string;
  readonly clauses?: string;
  readonly children?: readonly DataItem[];
  /** The members are unrelated variables: none depends on the position of another. */
  readonly loose?: boolean;
}
