import { LOCAL_REALM, Refusal, SMF_EVENT, type AuditEntry } from '#contracts';
import { actor, Store, type Call } from '#platform';
import { foldName, type AuthRequest, type Decision } from '#saf';
import { Injectable } from '@nestjs/common';
import type { Realm } from '../realms/realm';
import { Realms } from '../realms/realms';
import { Tokens } from '../tokens/tokens';
import { DecisionCounts } from './counts';
import type { OwnRight, Right } from './rights';

const INSUFFICIENT_AUTHORITY = 1;
/** By the step that granted an access. */
const AUTHORITIES: Readonly<Record<string, string>> = {
  operations: 'OPERATIONS',
  trusted: 'TRUSTED',
  privileged: 'BYPASS',
};

export function whoAsked({ caller, source }: Call): Pick<AuditEntry, 'user' | 'issuer' | 'source'> {
  return { ...actor(caller), source };
}

/** The record of an access decision. */
export function accessRecord(
  realm: Realm,
  request: AuthRequest,
  decision: Decision,
  action: string,
): AuditEntry {
  const { resource, why, message } = realm.product.explain(request, decision);
  return {
    action,
    outcome: decision.saf === 8 ? 'violation' : decision.warning ? 'warning' : 'success',
    event: SMF_EVENT.access,
    qualifier: decision.log ?? INSUFFICIENT_AUTHORITY,
    user: decision.user,
    group: decision.group,
    class: foldName(request.class),
    resource,
    intent: request.access,
    allowed: decision.allowed,
    profile: decision.profile,
    authority: decision.saf === 0 ? (AUTHORITIES[decision.step] ?? 'NORMAL') : undefined,
    realm: realm.name === LOCAL_REALM ? undefined : realm.name,
    description: why,
    details: { saf: decision.saf, step: decision.step, message: message?.join('\n') },
  };
}

/** Decides what callers may do, in the realm that guards Pacworks. Only SAF code 0 is a grant. */
@Injectable()
export class Guard {
  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly tokens: Tokens,
    readonly decisions: DecisionCounts,
  ) {}

  /** Gives the local realm, unless the caller's user or token has been revoked. */
  async admit({ caller }: Call): Promise<Realm> {
    const live = await this.tokens.isLive(caller.tokenId);
    const local = this.realms.fresh(LOCAL_REALM) ?? (await this.realms.read(LOCAL_REALM));
    if (live && local.product.standing(caller.user)?.revoked === false) return local;
    throw new Refusal('unauthenticated', 'The token is no longer valid. Sign on again.');
  }

  holds(local: Realm, user: string, right: OwnRight): boolean {
    return byAttribute(local, user, right) || local.product.authorize({ user, ...right }).saf === 0;
  }

  async require(call: Call, right: Right | OwnRight, action: string): Promise<Realm> {
    const local = await this.admit(call);
    const { user } = call.caller;
    if ('looks' in right && byAttribute(local, user, right)) {
      this.decisions.count('resource', 0);
      return local;
    }
    const request = { user, class: right.class, resource: right.resource, access: right.access };
    const decision = local.product.authorize(request);
    this.decisions.count('resource', decision.saf);
    if (decision.saf === 0 && decision.log === undefined) return local;
    const entry = { ...accessRecord(local, request, decision, action), ...whoAsked(call) };
    if (decision.saf === 0) return this.store.audit(entry).then(() => local);
    const description = `${user} needs ${right.access} on ${right.resource} in class ${right.class}.`;
    return this.refuse(call, `${description} ${entry.description}`, entry);
  }

  /** The refusal is on record before the caller hears of it. */
  async refuse(
    call: Call,
    description: string,
    entry: Pick<AuditEntry, 'action'> & Partial<AuditEntry>,
    details: object = {},
  ): Promise<never> {
    const record = await this.store.audit({
      event: SMF_EVENT.access,
      qualifier: INSUFFICIENT_AUTHORITY,
      ...entry,
      ...whoAsked(call),
      outcome: 'violation',
      description,
    });
    const { resource, intent: access } = entry;
    const needed = entry.class && resource && access ? { class: entry.class, resource, access } : undefined;
    throw new Refusal('forbidden', description, { ...details, record, needed });
  }
}

function byAttribute(local: Realm, user: string, { looks }: OwnRight): boolean {
  const standing = local.product.standing(user);
  return standing !== undefined && (standing.administrator || (looks && standing.auditor));
}
