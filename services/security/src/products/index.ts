import { readDeck as readAcfDeck } from '#acf2';
import { checkDeckLines, MAX_DECK_COMMANDS, Refusal } from '#contracts';
import { cleanText } from '#model';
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

/** A deck, or SMU's input, as its reader takes it. */
export function deckText(given: string): string {
  checkDeckLines(given);
  return cleanText(given);
}

/** Top Secret's commands are TSO commands, as RACF's are. */
export function readDeckOf(
  product: ProductName,
  text: string,
  symbols?: ReadonlyMap<string, string>,
): DeckItem[] {
  const deck = (product === 'acf2' ? readAcfDeck : readDeck)(text, symbols, MAX_DECK_COMMANDS);
  if (deck.length > MAX_DECK_COMMANDS)
    throw new Refusal('too-large', `A deck may hold ${MAX_DECK_COMMANDS} commands.`);
  return deck;
}
