import { readProgram } from '#carla';
import { Database, idRecord, readDeck, runDeck } from '#racf';
import {
  build,
  Counts,
  Environment,
  factsOf,
  firstDraft,
  Judge,
  type Draft,
  type IdRecord,
  type SiteAlert,
} from '../src';

const PLAIN = {
  hash: (_user: string, secret: string) => secret,
  matches: (hash: string, secret: string) => hash === secret,
};

const CLASSIFY = `
  SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=PCI-PAN RESOURCE=PAY.**
  SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=PCI-PAN-clr RESOURCE=CLEAR.**
  SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=PCI-AUTH RESOURCE=PIN.**
  SIMULATE SENSITIVE READ SECRET.**
  SIMULATE SENSITIVE UPDATE LOAD.**`;

const SITE = `
  ADDUSER ADM1 SPECIAL AUDITOR
  SETROPTS EGN GRPLIST NOADDCREATOR GENERIC(DATASET FACILITY) CLASSACT(FACILITY) AUDIT(*) PASSWORD(HISTORY(3))
  ADDGROUP (G1 VAULT CARDS)
  ADDUSER U1 PASSWORD(FIRST1) NAME('ONE')
  ADDUSER (U2 ROBOT)
  ADDUSER OPER OPERATIONS CLAUTH(USER)
  ADDUSER OWNED OWNER(U1)
  CONNECT U2 GROUP(CARDS) SPECIAL
  ADDSD 'U1.OLD.**'
  RDEFINE FACILITY OLD`;

/** A real RACF database, whose commands become records as the security service makes them. */
export class Site {
  readonly db = new Database().initialize();
  readonly counts = new Counts();
  readonly judge: Judge;
  private number = 0;

  constructor(edit: Partial<Draft> = {}, siteAlerts: SiteAlert[] = []) {
    const failed = runDeck(this.db, PLAIN, { id: 'STEWARD', steward: true }, readDeck(SITE)).filter(
      ({ code }) => code > 0,
    );
    expect(failed).toEqual([]);
    const lists = { labels: readProgram(CLASSIFY).labels, pcipan: ['U1'], pcipancl: ['CARDS'] };
    const environment = new Environment(lists, async (ids) =>
      ids.flatMap((id) => (idRecord(this.db, id) as IdRecord) ?? []),
    );
    const { built, messages } = build({ ...firstDraft(), ...edit }, siteAlerts);
    if (!built) throw new Error(messages.join('\n'));
    this.judge = new Judge(built, environment);
  }

  record(fields: object): string {
    const number = (this.number += 1);
    return JSON.stringify({
      ...{
        stream: 'events',
        number,
        id: `r${number}`,
        time: '2026-03-05T10:00:10.000Z',
        type: 80,
        system: 'SYS1',
      },
      ...{
        service: 'security',
        user: 'U1',
        action: 'check',
        outcome: 'success',
        event: 2,
        qualifier: 0,
        description: 'A record',
      },
      ...fields,
    });
  }

  /** `U1: ALTUSER ...` is U1's command; any other is ADM1's. */
  commands(text: string): string[] {
    const [, user = 'ADM1', deck] = /^(?:(\w+): )?(.*)$/s.exec(text);
    const outcomes = runDeck(this.db, PLAIN, { id: user }, readDeck(deck));
    expect(outcomes.filter(({ log }) => !log)).toEqual([]);
    return outcomes.map(({ verb, log, violation, effects, targets, class: className }) =>
      this.record({
        ...log,
        user,
        action: verb.toLowerCase(),
        outcome: violation ? 'violation' : 'success',
        class: className,
        resource: targets[0],
        details: { effects },
      }),
    );
  }

  /** The console lines that those commands or records give, once every interval has ended. */
  async alerts(given: string | object | object[]): Promise<string[]> {
    const texts =
      typeof given === 'string' ? this.commands(given) : [given].flat().map((each) => this.record(each));
    const findings = [
      ...(await this.judge.judge(texts, this.counts, 0)),
      ...this.judge.close(this.counts, Infinity, 0),
    ];
    return findings.map((each) => factsOf(each).message);
  }
}

export const times = (count: number, record: object): object[] => Array.from({ length: count }, () => record);
