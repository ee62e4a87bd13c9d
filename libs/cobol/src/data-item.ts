import type { Node } from './origin';
import type { Usage } from './picture';

export interface DataItem extends Node {
  readonly kind: 'item';
  readonly level: number;
  readonly name: string;
  readonly picture?: string;
  readonly usage?: Usage;
  readonly redefines?: string;
  readonly occurs?: number;
  readonly dependingOn?: string;
  readonly value?: string;
  readonly clauses?: string;
  readonly children?: readonly DataItem[];
  /** The members are unrelated variables: none depends on the position of another. */
  readonly loose?: boolean;
}
