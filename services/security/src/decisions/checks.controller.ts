import {
  checkAccess,
  LOCAL_REALM,
  requireAccess,
  type AccessCheck,
  type AccessNeeded,
  type AccessResult,
  type AuditEntry,
  type ChecksReply,
  type ChecksRequest,
  type Circumstances,
  type Empty,
} from '#contracts';
import { Handles, Store, type Call } from '#platform';
import { foldName, formatCodes, type AccessLevel, type AuthRequest } from '#saf';
import { Controller } from '@nestjs/common';
import { realmName, Realms } from '../realms/realms';
import { accessRecord, Guard } from './guard';
import { RIGHTS } from './rights';

@Controller()
export class ChecksController {
  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
  ) {}

  @Handles(requireAccess)
  async requireAccess({ action, byAttribute, ...right }: AccessNeeded, call: Call): Promise<Empty> {
    await this.guard.require(
      call,
      byAttribute ? { ...right, looks: right.access === 'READ' } : right,
      action,
    );
    return {};
  }

  @Handles(checkAccess)
  async check({ realm: given, checks, log = true }: ChecksRequest, call: Call): Promise<ChecksReply> {
    const { caller, source } = call;
    const name = realmName(given);
    const own =
      name === LOCAL_REALM && checks.every(({ user, started }) => foldName(user) === caller.user && !started);
    const local = await this.guard.require(call, own ? RIGHTS.ownChecks : RIGHTS.checks(name), 'check');
    const realm = name === LOCAL_REALM ? local : await this.realms.read(name);

    const records: [AccessResult, AuditEntry][] = [];
    const results = checks.map((check) => {
      const request = requestOf(check);
      const decision = realm.product.authorize(request);
      this.guard.decisions.count('check', decision.saf);
      const { why, message } = realm.product.explain(request, decision);
      const { saf, profile = null, step, via, allowed, warning } = decision;
      const result = {
        saf,
        codes: formatCodes(decision),
        profile,
        step,
        via,
        allowed,
        warning,
        why,
        message: message?.join('\n'),
      };
      if (log && decision.log !== undefined) {
        const entry = accessRecord(realm, request, decision, 'check');
        const details = { ...entry.details, askedBy: caller.user };
        records.push([result, { ...entry, issuer: caller.issuer, source, details }]);
      }
      return result;
    });
    if (records.length > 0) {
      await this.store.transaction(async (tx) => {
        for (const [result, entry] of records) result.record = await tx.audit(entry);
      });
    }
    return { results };
  }
}

function requestOf({
  user,
  group,
  class: className,
  resource,
  access,
  volume,
  when,
  started,
  fast,
}: AccessCheck): AuthRequest {
  const level = foldName(access) as AccessLevel;
  return {
    user,
    group,
    class: className,
    resource,
    access: level,
    volume,
    when: when && conditionsOf(when),
    library: when?.library,
    ddname: when?.ddname,
    started,
    fast,
  };
}

/** The value of a criterion keeps its case. */
function conditionsOf(when: Circumstances): AuthRequest['when'] {
  const given = Object.entries(when as Record<string, string>);
  return Object.fromEntries(
    given.map(([kind, value]) => [kind.toUpperCase(), value.replace(/^[^=]*/, foldName)]),
  );
}
