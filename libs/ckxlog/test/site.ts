import { authorize, Database, readDeck, runDeck, type Hasher } from '#racf';
import { DeckLog, type Logging, type Ticket } from '../src';

const HASHER: Hasher = { hash: () => 'hashed', matches: () => true };

/** ADM1, with READ on every switch profile unless the set-up says otherwise, and a ticket that lasts between decks. */
export class Site {
  readonly db = new Database(() => new Date(2026, 2, 5)).initialize();
  state: Logging['state'] = 'active';
  ticket: Ticket | undefined;

  constructor(profiles: Record<string, string> = {}) {
    const defined = Object.entries({ 'CKX.CKXLOG.LOG.*': 'READ', ...profiles }).filter(
      ([, uacc]) => uacc !== '',
    );
    const deck = `ADDUSER ADM1 SPECIAL AUDITOR\nADDUSER U1\nADDGROUP G1\nSETROPTS EGN NOADDCREATOR CLASSACT(XFACILIT) GENERIC(XFACILIT)
      ${defined.map(([name, uacc]) => `RDEFINE XFACILIT ${name} UACC(${uacc})`).join('\n')}`;
    expect(
      runDeck(this.db, HASHER, { id: 'STEWARD', steward: true }, readDeck(deck)).filter(
        ({ code }) => code > 0,
      ),
    ).toEqual([]);
  }

  run(deck: string, component?: string) {
    const { db, state, ticket } = this;
    const log = new DeckLog(
      {
        state,
        ticket,
        logstream: 'PLEX1.CKXLOG',
        refusal: (id) => (id === 'DSMS:9' ? 'it is closed' : undefined),
      },
      {
        defines: (name) => db.profilesOf('XFACILIT').current.has(name),
        granting(resource, access) {
          const { saf, profile } = authorize(db, { user: 'ADM1', class: 'XFACILIT', resource, access });
          return saf === 0 ? profile : undefined;
        },
      },
      { component },
    );
    const outcomes = runDeck(db, HASHER, { id: 'ADM1' }, readDeck(deck), undefined, log);
    if (log.touchedTicket) this.ticket = log.ticket;
    return {
      outcomes,
      messages: outcomes.flatMap(({ messages }) => messages),
      ids: outcomes.flatMap(({ messages }) => messages.map((message) => message.split(' ')[0])),
      code: Math.max(...outcomes.map(({ code }) => code)),
      records: log.offers.filter(({ switchedOn }) => switchedOn),
    };
  }
}
