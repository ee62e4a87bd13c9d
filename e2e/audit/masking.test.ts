import { DeckLog, describeCommand } from '#ckxlog';
import { Database, readDeck, runDeck } from '#racf';
import fc from 'fast-check';
import { SECRET_MARK, secretDecks } from './secret-decks';

test('nothing that is offered to the logger, or that an event is made of, holds a secret', () => {
  const db = new Database(() => new Date()).initialize();
  const hasher = { hash: () => 'hashed', matches: () => true };
  runDeck(
    db,
    hasher,
    { id: 'STEWARD', steward: true },
    readDeck('ADDUSER ADM1 SPECIAL\nADDUSER U1\nRDEFINE PTKTDATA A'),
  );
  fc.assert(
    fc.property(secretDecks, (deck) => {
      const log = new DeckLog(
        { state: 'active', refusal: () => undefined },
        { granting: (resource) => resource, defines: () => false },
        { component: 'CKXI' },
      );
      const { result } = db.trial(() => runDeck(db, hasher, { id: 'ADM1' }, readDeck(deck), undefined, log));
      const kept = [log.offers, result, describeCommand(deck)];
      expect(JSON.stringify(kept)).not.toMatch(SECRET_MARK);
    }),
    { numRuns: Number(process.env.RANDOM_COMMANDS ?? 5000) },
  );
});
