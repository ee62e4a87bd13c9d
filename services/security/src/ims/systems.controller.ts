import {
  defineImsSystem,
  deleteImsSystem,
  getImsSystem,
  getRecon,
  LOCAL_REALM,
  setRecon,
  SMF_EVENT,
  type AuditEntry,
  type ImsDefinition,
  type ImsSystemName,
  type ImsSystemState,
  type ReconChange,
  type ReconName,
  type ReconState,
} from '#contracts';
import { readCommandAuth, readParameters, readSmu, reconListing, type CommandAuth } from '#ims';
import { Handles, Store, type Call } from '#platform';
import { foldName, placeText } from '#saf';
import { Controller } from '@nestjs/common';
import { Guard, whoAsked } from '../decisions/guard';
import { RIGHTS } from '../decisions/rights';
import { deckText } from '../products';
import type { Realm } from '../realms/realm';
import { realmName, Realms } from '../realms/realms';
import { Hashing } from '../sign-on/hashing';
import { Exits } from './exits';
import { ImsSystems, refusingInput } from './systems';

@Controller()
export class ImsSystemsController {
  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
    private readonly systems: ImsSystems,
    private readonly exits: Exits,
  ) {}

  @Handles(defineImsSystem)
  async define(request: ImsDefinition, call: Call): Promise<ImsSystemState> {
    const action = 'define-ims-system';
    const realm = await this.open(request, call, 'UPDATE', action);
    const [system, parameters] = [foldName(request.system), foldName(request.parameters).trim()];
    const { reverify } = await refusingInput(() => readParameters(parameters));
    if (reverify) realm.racf('RVFY=Y');
    const { smu } = request;
    const read = await refusingInput(() =>
      smu === undefined ? { rules: [], findings: [] } : readSmu(deckText(smu), 'smu'),
    );
    const hashing = new Hashing();
    const rules = await hashing.until(() =>
      read.rules.map((rule) =>
        rule.kind === 'password' ? { ...rule, secret: hashing.hash('', rule.secret) } : rule,
      ),
    );
    await this.store.transaction(async (tx) => {
      await tx.rows(
        `INSERT INTO ims_systems (realm, name, parameters, rules) VALUES ($1, $2, $3, $4) ON CONFLICT (realm, name)
         DO UPDATE SET revision = excluded.revision, parameters = excluded.parameters, rules = excluded.rules`,
        [realm.id, system, parameters, JSON.stringify(rules)],
      );
      const details = { system, parameters, smuRules: rules.length };
      await tx.audit(changed(call, realm, action, `Defined IMS system ${system}`, details));
    });
    const notes = read.findings.map((finding) => `${placeText(finding)}: ${finding.message}`);
    return { ...this.stateOf(realm, system, parameters, rules.length), notes };
  }

  @Handles(getImsSystem)
  async get(request: ImsSystemName, call: Call): Promise<ImsSystemState> {
    return this.describe(await this.open(request, call, 'READ', 'get-ims-system'), foldName(request.system));
  }

  @Handles(deleteImsSystem)
  async delete(request: ImsSystemName, call: Call): Promise<ImsSystemState> {
    const action = 'delete-ims-system';
    const realm = await this.open(request, call, 'UPDATE', action);
    const system = foldName(request.system);
    const state = await this.describe(realm, system);
    await this.store.transaction(async (tx) => {
      await tx.rows('DELETE FROM ims_systems WHERE realm = $1 AND name = $2', [realm.id, system]);
      await tx.audit(changed(call, realm, action, `Deleted IMS system ${system}`, { system }));
    });
    return state;
  }

  @Handles(setRecon)
  async setRecon(request: ReconChange, call: Call): Promise<ReconState> {
    const realm = await this.open(request, call, 'UPDATE', 'set-recon');
    const recon = foldName(request.recon);
    const auth = await refusingInput(() => readCommandAuth(request.command));
    await this.store.transaction(async (tx) => {
      await tx.rows(
        `INSERT INTO recons (realm, name, mode, hlq) VALUES ($1, $2, $3, $4)
         ON CONFLICT (realm, name) DO UPDATE SET mode = excluded.mode, hlq = excluded.hlq`,
        [realm.id, recon, auth.mode, auth.hlq ?? null],
      );
      await tx.audit(
        changed(call, realm, 'set-recon', `Set the command authorisation of RECON ${recon}`, {
          recon,
          ...auth,
        }),
      );
    });
    return reconState(realm, recon, auth);
  }

  @Handles(getRecon)
  async getRecon(request: ReconName, call: Call): Promise<ReconState> {
    const realm = await this.open(request, call, 'READ', 'get-recon');
    const recon = foldName(request.recon);
    return reconState(realm, recon, await this.systems.recon(realm, recon));
  }

  private async open(
    { realm }: { realm?: string },
    call: Call,
    access: 'READ' | 'UPDATE',
    action: string,
  ): Promise<Realm> {
    const name = realmName(realm);
    await this.guard.require(call, RIGHTS.ims(name, access), action);
    return this.realms.read(name);
  }

  private async describe(realm: Realm, system: string): Promise<ImsSystemState> {
    const { text, matrix } = await this.systems.read(realm, system);
    return this.stateOf(realm, system, text, matrix.rules.length);
  }

  private stateOf({ name }: Realm, system: string, parameters: string, smuRules: number): ImsSystemState {
    return { system, realm: name, parameters, smuRules, exits: [...this.exits.installed] };
  }
}

function reconState({ name }: Realm, recon: string, auth: CommandAuth): ReconState {
  return { recon, realm: name, ...auth, listing: reconListing(auth) };
}

function changed(
  call: Call,
  { name }: Realm,
  action: string,
  description: string,
  details: AuditEntry['details'],
): AuditEntry {
  return {
    ...whoAsked(call),
    ...{ action, description, details },
    outcome: 'success',
    event: SMF_EVENT.setOptions,
    qualifier: 0,
    realm: name === LOCAL_REALM ? undefined : name,
  };
}
