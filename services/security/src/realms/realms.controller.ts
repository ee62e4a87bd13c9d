import { exportDeck as exportAcfDeck } from '#acf2';
import {
  deleteRealm,
  exportRealm,
  importUnload,
  listRealms,
  LOCAL_REALM,
  Refusal,
  SMF_EVENT,
  type AuditEntry,
  type Empty,
  type RealmDeck,
  type RealmList,
  type RealmName,
  type RealmSummary,
  type UnloadReply,
  type UnloadRequest,
} from '#contracts';
import { cleanText } from '#model';
import { Handles, Store, type Call } from '#platform';
import { countsOf, exportDeck, readUnload } from '#racf';
import { Controller } from '@nestjs/common';
import { Logger } from '../commands/logger';
import { Guard, whoAsked } from '../decisions/guard';
import { RIGHTS } from '../decisions/rights';
import { deckText } from '../products';
import { load } from './importing';
import { realmName, Realms } from './realms';

function realmRecord(call: Call, action: string, realm: string, description: string): AuditEntry {
  const about = { realm: realm === LOCAL_REALM ? undefined : realm, event: SMF_EVENT.access, qualifier: 0 };
  return { ...whoAsked(call), ...about, action, outcome: 'success', description };
}

@Controller()
export class RealmsController {
  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
    private readonly logger: Logger,
  ) {}

  @Handles(listRealms)
  async list(_request: Empty, call: Call): Promise<RealmList> {
    const local = await this.guard.admit(call);
    const rows = await this.store.rows<Omit<RealmSummary, 'created'> & { created: Date }>(
      `SELECT name AS realm, product, creator, created,
              count(*) FILTER (WHERE kind = 'user') AS users,
              count(*) FILTER (WHERE kind IN ('group', 'role')) AS groups,
              count(*) FILTER (WHERE kind IN ('profile', 'rule', 'owner')) AS profiles
       FROM realms LEFT JOIN records ON records.realm = realms.id AND value IS NOT NULL
       GROUP BY id ORDER BY name`,
    );
    const allowed = rows.filter(({ realm }) =>
      this.guard.holds(local, call.caller.user, RIGHTS.realm(realm, 'READ')),
    );
    if (allowed.length === 0)
      await this.guard.require(call, RIGHTS.realm(LOCAL_REALM, 'READ'), 'list-realms');
    return { realms: allowed.map((row) => ({ ...row, created: row.created.toISOString() })) };
  }

  @Handles(exportRealm)
  async export(request: RealmName, call: Call): Promise<RealmDeck> {
    const realm = realmName(request.realm);
    await this.guard.require(call, RIGHTS.realm(realm, 'READ'), 'export-realm');
    const found = await this.realms.read(realm);
    const { engine } = found;
    const deck = engine.name === 'acf2' ? exportAcfDeck(engine.records) : exportDeck(found.racf('An export'));
    await this.store.audit(realmRecord(call, 'export-realm', realm, `Exported realm ${realm}`));
    return { realm, deck };
  }

  @Handles(deleteRealm)
  async delete(request: RealmName, call: Call): Promise<RealmName> {
    const realm = realmName(request.realm);
    await this.guard.require(call, RIGHTS.realm(realm, 'ALTER'), 'delete-realm');
    if (realm === LOCAL_REALM)
      throw new Refusal('conflict', 'The realm local guards Pacworks, and cannot be deleted.');
    await this.store.write(call, async (tx) => {
      if ((await tx.rows('DELETE FROM realms WHERE name = $1 RETURNING id', [realm])).length === 0)
        throw new Refusal('not-found', `There is no realm ${realm}.`);
      return { record: await tx.audit(realmRecord(call, 'delete-realm', realm, `Deleted realm ${realm}`)) };
    });
    this.realms.forget(realm);
    return { realm };
  }

  @Handles(importUnload)
  async import(request: UnloadRequest, call: Call): Promise<UnloadReply> {
    const { replace, dryRun, name: file } = request;
    const { user, tokenId } = call.caller;
    const name = realmName(request.realm);
    const local = await this.guard.require(call, RIGHTS.realm(name, 'ALTER'), 'import-unload');
    // An unload can make anyone SPECIAL, so no permit is enough.
    if (name === LOCAL_REALM && !local.product.standing(user)?.administrator)
      await this.guard.refuse(call, `${user} needs SPECIAL to import into the realm local.`, {
        action: 'import-unload',
      });

    const ticket = name === LOCAL_REALM && !dryRun ? await this.logger.ticketFor(call, local) : undefined;

    const unload = readUnload(cleanText(request.unload));
    const diagnostics = unload.problems.map((problem) => ({ ...problem, code: 'unload', file }));
    if (diagnostics.some(({ severity }) => severity === 'error'))
      throw new Refusal('invalid-source', 'Nothing was imported, because the unload cannot be read.', {
        diagnostics,
      });
    const counts = countsOf(unload);
    const unread = Object.fromEntries([...unload.unread].map(([type, lines]) => [type, lines.length]));
    const issuer = { id: user, steward: name !== LOCAL_REALM };
    const options = deckText(request.options ?? '');

    return this.realms.write(name, { creator: user, tokenId }, async ({ realm, tx, created, save }) => {
      const { result, changes } = realm
        .racf('The import of an IRRDBU00 unload')
        .trial(() => load(realm, { unload, issuer, created, replace, options }));
      if (!dryRun) await save(changes, created ? { ...realm.settings, imported: true } : realm.settings);
      const privileged = changes.flatMap((change) =>
        change.kind === 'user' && change.value?.special ? change.key : [],
      );
      const entry = realmRecord(
        call,
        dryRun ? 'dry-run' : 'import-unload',
        name,
        `${dryRun ? 'Tried' : 'Imported'} an unload into realm ${name}`,
      );
      await tx.audit({
        ...entry,
        ticket: ticket?.id,
        details: { counts, clashes: result.clashes.length, replace, special: privileged },
      });
      return { realm: name, created, counts, unread, diagnostics, ...result };
    });
  }
}
