import { LOCAL_REALM, SMF_EVENT, type AuditEntry, type ImsSafCall, type ImsVerdict } from '#contracts';
import { NOBODY, type Host, type Verdict } from '#ims';
import { Store, type Call } from '#platform';
import { foldName, formatCodes } from '#saf';
import { Injectable } from '@nestjs/common';
import { verify } from '@node-rs/argon2';
import { accessRecord, Guard } from '../decisions/guard';
import { RIGHTS } from '../decisions/rights';
import type { Realm } from '../realms/realm';
import { realmName, Realms } from '../realms/realms';
import { Attempts } from '../sign-on/attempts';
import { Verifier } from '../sign-on/verifier';
import { Exits } from './exits';
import { refusingInput } from './systems';

export interface Inquiry {
  readonly action: string;
  readonly realm?: string;
  /** The IMS system, or the RECON. */
  readonly system: string;
  readonly user?: string;
  /** What is asked for, as its record names it. */
  readonly resource: string;
  readonly hasPassword?: boolean;
}

/** What one check did. */
interface Trail {
  readonly calls: ImsSafCall[];
  readonly entries: AuditEntry[];
  readonly records: string[];
  safRefused: boolean;
}

/** Runs a check of #ims against a realm, and records what came of it. */
@Injectable()
export class Inquiries {
  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
    private readonly verifier: Verifier,
    private readonly attempts: Attempts,
    private readonly exits: Exits,
  ) {}

  async run(
    inquiry: Inquiry,
    call: Call,
    check: (host: Host, realm: Realm) => Promise<Verdict>,
  ): Promise<ImsVerdict> {
    const { action, system, user = NOBODY } = inquiry;
    const name = realmName(inquiry.realm);
    await this.guard.require(call, RIGHTS.checks(name), action);
    if (inquiry.hasPassword) await this.guard.require(call, RIGHTS.verify(name), action);
    const realm = await this.realms.read(name);
    const trail: Trail = { calls: [], entries: [], records: [], safRefused: false };
    const verdict = await refusingInput(() => check(this.hostFor(inquiry, realm, call, trail), realm));
    const { allowed, by, why, code, messages, resource = inquiry.resource } = verdict;

    // A refusal that has no record from SAF gets one, and so does an exit's overruling of SAF.
    const recorded =
      by === 'saf' &&
      (trail.records.length > 0 || trail.entries.some(({ outcome }) => outcome === 'violation'));
    if (allowed ? trail.safRefused : !recorded)
      trail.entries.push({
        ...{ action, user, resource, description: why, details: { by, code } },
        outcome: allowed ? 'warning' : 'violation',
        event: SMF_EVENT.access,
        qualifier: allowed ? 3 : 1,
        realm: name === LOCAL_REALM ? undefined : name,
      });
    const { caller, source } = call;
    if (trail.entries.length > 0)
      await this.store.transaction(async (tx) => {
        for (const entry of trail.entries) {
          const details = { ...entry.details, system, askedBy: caller.user };
          trail.records.push(await tx.audit({ ...entry, issuer: caller.issuer, source, details }));
        }
      });
    return { allowed, by, why, code, messages, calls: trail.calls, records: trail.records };
  }

  private hostFor({ action, system }: Inquiry, realm: Realm, call: Call, trail: Trail): Host {
    return {
      standing: (user) => realm.product.standing(user),
      authorize: (request) => {
        const decision = realm.product.authorize(request);
        this.guard.decisions.count('check', decision.saf);
        const { user, class: className, resource } = request;
        trail.calls.push({
          user,
          class: className,
          resource,
          codes: formatCodes(decision),
          profile: decision.profile,
        });
        trail.safRefused ||= decision.saf === 8;
        if (decision.log !== undefined) trail.entries.push(accessRecord(realm, request, decision, action));
        return decision;
      },
      verify: async (user, password, node) => {
        const at = node === undefined ? {} : { terminal: node, application: system };
        const { saf, record } = await this.verifier.verify(realm.name, { user, password, ...at }, call);
        trail.records.push(record);
        return saf === 0;
      },
      matches: async (resource, secret, password) => {
        const succeeded = await this.attempts.begin(`${realm.name} ${system} ${resource}`, call.source);
        const right = await verify(secret, foldName(password));
        if (right) succeeded();
        return right;
      },
      hasExit: (name) => this.exits.installed.includes(name),
      runExit: (name, input) => this.exits.run(name, { realm: realm.name, system, ...input }),
    };
  }
}
