import { matcherOf } from '#alerts';
import {
  createSilence,
  expireSilence,
  listSilences,
  Refusal,
  type AlertMatcher,
  type Silence,
  type SilenceNumber,
  type SilencePage,
  type SilenceRequest,
  type SilencesRequest,
  type SilenceState,
} from '#contracts';
import { Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { checked, dateOf, pageOf } from '../requests';
import { Rights } from '../rights';

const HOUR_SECONDS = 3600;
const MAX_LIVE = 1000;
const STATE =
  "CASE WHEN ends <= clock_timestamp() THEN 'expired' WHEN starts > clock_timestamp() THEN 'pending' ELSE 'active' END";

interface SilenceRow {
  readonly number: number;
  readonly matchers: AlertMatcher[];
  readonly comment: string;
  readonly starts: Date;
  readonly ends: Date;
  readonly created_by: string;
  readonly state: SilenceState;
}

function silenceOf({ starts, ends, created_by: createdBy, ...row }: SilenceRow): Silence {
  return { ...row, startsAt: starts.toISOString(), endsAt: ends.toISOString(), createdBy };
}

@Controller()
export class SilencesController {
  constructor(
    private readonly store: Store,
    private readonly rights: Rights,
  ) {}

  @Handles(createSilence)
  async create(
    { matchers, comment, startsAt, endsAt, seconds }: SilenceRequest,
    call: Call,
  ): Promise<Silence> {
    const act = await this.rights.toChange(call, 'silences', 'create-silence');
    if (checked(() => matcherOf(matchers))({}))
      throw new Refusal(
        'invalid-request',
        'At least one matcher must not match an empty label. To mute everything, give id=~.+',
      );
    if (endsAt !== undefined && seconds !== undefined)
      throw new Refusal('invalid-request', 'Give an end or a duration, and not both.');
    return this.store.write(call, async (tx) => {
      const { now, live } = await tx.one<{ now: Date; live: number }>(
        'SELECT now(), count(*) AS live FROM silences WHERE ends > now()',
      );
      if (live >= MAX_LIVE)
        throw new Refusal('too-large', `At most ${MAX_LIVE} silences can be pending or active.`);
      const starts = new Date(Math.max(now.getTime(), dateOf(startsAt)?.getTime() ?? 0));
      const ends = dateOf(endsAt) ?? new Date(starts.getTime() + (seconds ?? HOUR_SECONDS) * 1000);
      if (ends <= starts)
        throw new Refusal('invalid-request', 'A silence must end after it starts, and in the future.');
      const silence = silenceOf(
        await tx.one(
          `INSERT INTO silences (matchers, comment, starts, ends, created_by) VALUES ($1, $2, $3, $4, $5) RETURNING *, ${STATE} AS state`,
          [JSON.stringify(matchers), comment, starts, ends, call.caller.user],
        ),
      );
      await tx.audit(act(`Made silence ${silence.number}, until ${silence.endsAt}`, { ...silence }));
      return silence;
    });
  }

  @Handles(listSilences)
  async list(request: SilencesRequest, call: Call): Promise<SilencePage> {
    await this.rights.toRead(call, 'alerts', 'list-silences');
    const { rows, next } = await pageOf(request, (before, count) =>
      this.store.rows<SilenceRow>(
        `SELECT *, ${STATE} AS state FROM silences WHERE number < $1 AND ($3::text[] IS NULL OR ${STATE} = ANY($3))
         ORDER BY number DESC LIMIT $2`,
        [before, count, request.states],
      ),
    );
    return { silences: rows.map(silenceOf), next };
  }

  @Handles(expireSilence)
  async expire({ number }: SilenceNumber, call: Call): Promise<Silence> {
    const act = await this.rights.toChange(call, 'silences', 'expire-silence');
    return this.store.write(call, async (tx) => {
      const [row] = await tx.rows<SilenceRow>(
        `UPDATE silences SET starts = least(starts, now()), ends = least(ends, now()) WHERE number = $1 RETURNING *, ${STATE} AS state`,
        [number],
      );
      if (!row) throw new Refusal('not-found', `There is no silence ${number}.`);
      await tx.audit(act(`Ended silence ${number}`, { number }));
      return silenceOf(row);
    });
  }
}
