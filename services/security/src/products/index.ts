import { readDeck as readAcfDeck } from '#acf2';
import { readDeck, type DeckItem } from '#racf';
import type { ProductName } from '#saf';
import { Acf2Engine } from './acf2';
import { RacfEngine } from './racf';
import { TopSecretEngine } from './top-secret';

const ENGINES = { racf: RacfEngine, acf2: Acf2Engine, tss: TopSecretEngine };

/** `name` tells them apart. */
export type AnyEngine = RacfEngine | Acf2Engine | TopSecretEngine;

export function newEngine(product: ProductName): AnyEngine {
  return new ENGINES[product]();
}

/** Top Secret's commands are TSO commands, as RACF's are. */
export function readDeckOf(
  product: ProductName,
  text: string,
  symbols?: ReadonlyMap<string, string>,
): DeckItem[] {
  return product === 'acf2' ? readAcfDeck(text, symbols) : readDeck(text, symbols);
}
