import {
  createSubscriber,
  EVENTS_SUBSCRIBE,
  listSubscribers,
  LOCAL_REALM,
  Refusal,
  revokeSubscriber,
  SMF_EVENT,
  subjects,
  subscriberInbox,
  type AuditEntry,
  type NewSubscriber,
  type PageRequest,
  type Roster,
  type Subscriber,
  type SubscriberCredentials,
  type SubscriberName,
  type SubscriberPage,
} from '#contracts';
import { Bus, Handles, Store, type Call } from '#platform';
import { nkeys } from '@nats-io/transport-node';
import { Controller, type OnApplicationBootstrap } from '@nestjs/common';
import { Guard, whoAsked } from '../decisions/guard';
import { OWN_CLASS, type OwnRight } from '../decisions/rights';
import type { Realm } from '../realms/realm';
import { Realms } from '../realms/realms';
import { SecuritySettings } from '../settings';
import { DAY_MS, Tokens } from '../tokens/tokens';
import { TOKEN_QUALIFIER } from '../tokens/tokens.controller';

const DEFAULT_DAYS = 90;
const PAGE = 200;
const MAX_A_USER = 50;

const SUBSCRIBE: OwnRight = { class: OWN_CLASS, resource: EVENTS_SUBSCRIBE, access: 'READ', looks: false };
const MANAGE: OwnRight = { ...SUBSCRIBE, access: 'UPDATE' };

interface Row {
  readonly position: number;
  readonly name: string;
  readonly key: string;
  readonly token: string;
  readonly user: string;
  readonly issuer: string | null;
  readonly created: Date;
  readonly expires: Date;
}

const ROWS = `SELECT s.*, t.user_id AS user, t.issuer, t.created, t.expires
  FROM subscribers s JOIN tokens t ON t.id = s.token WHERE NOT t.revoked`;

/** NATS credentials for outside subscribers. They are NKeys, so only the public half is kept. */
@Controller()
export class SubscribersController implements OnApplicationBootstrap {
  constructor(
    private readonly store: Store,
    private readonly bus: Bus,
    private readonly guard: Guard,
    private readonly realms: Realms,
    private readonly tokens: Tokens,
    private readonly settings: SecuritySettings,
  ) {}

  onApplicationBootstrap(): void {
    this.bus.serve(subjects.roster, () => this.roster());
  }

  @Handles(createSubscriber)
  async create(
    { name: given, days = DEFAULT_DAYS }: NewSubscriber,
    call: Call,
  ): Promise<SubscriberCredentials> {
    const local = await this.guard.require(call, SUBSCRIBE, 'create-subscriber');
    const { user, issuer } = call.caller;
    const name = given.toLowerCase();
    const pair = nkeys.createUser();
    const row = await this.store.transaction(async (tx) => {
      await tx.rows('LOCK TABLE subscribers IN EXCLUSIVE MODE');
      await tx.rows(
        'DELETE FROM subscribers s USING tokens t WHERE t.id = s.token AND (t.revoked OR t.expires < now())',
      );
      const others = await tx.rows<Row>(`${ROWS} AND (s.name = $1 OR t.user_id = $2)`, [name, user]);
      if (others.some((other) => other.name === name))
        throw new Refusal('conflict', `There is already a subscriber ${name}.`);
      if (others.length >= MAX_A_USER)
        throw new Refusal('conflict', `A user may hold ${MAX_A_USER} subscribers. Revoke one first.`);
      // Nobody is given this token.
      const terms = { kind: 'api', lifeMs: days * DAY_MS, issuer, name: `NATS subscriber ${name}` } as const;
      const { id } = await this.tokens.issue(tx, user, terms);
      await tx.rows('INSERT INTO subscribers (name, key, token) VALUES ($1, $2, $3)', [
        name,
        pair.getPublicKey(),
        id,
      ]);
      const made = await tx.one<Row>(`${ROWS} AND s.name = $1`, [name]);
      await tx.audit(recordOf(call, 'create-subscriber', TOKEN_QUALIFIER.created, 'Issued', made));
      return made;
    });
    return {
      ...this.shown(local, row),
      seed: Buffer.from(pair.getSeed()).toString(),
      url: this.settings.PACWORKS_SUBSCRIBER_URL,
      inboxPrefix: subscriberInbox(name),
    };
  }

  @Handles(listSubscribers)
  async list({ cursor = '0', limit = PAGE }: PageRequest, call: Call): Promise<SubscriberPage> {
    const { user } = call.caller;
    const local = await this.guard.require(call, { ...SUBSCRIBE, looks: true }, 'list-subscribers');
    const all = this.guard.holds(local, user, { ...MANAGE, looks: true });
    const rows = await this.store.rows<Row>(
      `${ROWS} AND ($1 OR t.user_id = $2) AND s.position > $3 ORDER BY s.position LIMIT $4`,
      [all, user, cursor, limit + 1],
    );
    const page = rows.slice(0, limit);
    return {
      subscribers: page.map((row) => this.shown(local, row)),
      next: rows.length > limit ? String(page.at(-1)?.position) : undefined,
    };
  }

  @Handles(revokeSubscriber)
  async revoke(request: SubscriberName, call: Call): Promise<Subscriber> {
    const name = request.name.toLowerCase();
    const [row] = await this.store.rows<Row>(`${ROWS} AND s.name = $1`, [name]);
    const own = row?.user === call.caller.user;
    const local = await (own
      ? this.guard.admit(call)
      : this.guard.require(call, MANAGE, 'revoke-subscriber'));
    return this.store.write(call, async (tx) => {
      if (!row) throw new Refusal('not-found', `There is no subscriber ${name}.`);
      await this.tokens.revoke(tx, row.token);
      await tx.audit(recordOf(call, 'revoke-subscriber', TOKEN_QUALIFIER.deleted, 'Revoked', row));
      return { ...this.shown(local, row), active: false };
    });
  }

  private async roster(): Promise<Roster> {
    const rows = await this.store.rows<Row>(`${ROWS} ORDER BY s.position`);
    if (rows.length === 0) return { subscribers: [] };
    const local = await this.realms.read(LOCAL_REALM);
    const active = rows.filter((row) => this.shown(local, row).active);
    return { subscribers: active.map(({ name, key }) => ({ name, key })) };
  }

  private shown(local: Realm, { name, key, user, issuer, created, expires }: Row): Subscriber {
    const active =
      expires.getTime() > Date.now() &&
      local.product.standing(user)?.revoked === false &&
      this.guard.holds(local, user, SUBSCRIBE);
    const times = { created: created.toISOString(), expires: expires.toISOString() };
    return { name, key, user, issuer: issuer ?? undefined, ...times, active };
  }
}

function recordOf(call: Call, action: string, qualifier: number, did: string, row: Row): AuditEntry {
  return {
    ...whoAsked(call),
    ...{ action, qualifier, outcome: 'success', event: SMF_EVENT.signOn, class: 'USER', resource: row.user },
    description: `${did} the NATS credentials ${row.name} of ${row.user}`,
    details: { subscriber: row.name, key: row.key, token: row.token },
  };
}
