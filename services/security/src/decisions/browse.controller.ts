import {
  browseDefinitions,
  LOCAL_REALM,
  SMF_EVENT,
  type BrowseRequest,
  type DefinitionPage,
} from '#contracts';
import { Handles, Store, type Call } from '#platform';
import { browse } from '#racf';
import { Controller } from '@nestjs/common';
import { realmName, Realms } from '../realms/realms';
import { Guard, whoAsked } from './guard';
import { RIGHTS } from './rights';

const PAGE = 200;

@Controller()
export class BrowseController {
  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
  ) {}

  @Handles(browseDefinitions)
  async list(request: BrowseRequest, call: Call): Promise<DefinitionPage> {
    const name = realmName(request.realm);
    const right = RIGHTS.realm(name, 'READ');
    await this.guard.require(call, right, 'list-profiles');
    const from = Number(request.cursor ?? 0);
    const found = browse(
      (await this.realms.read(name)).racf('Browsing users and profiles'),
      request,
      from,
      request.limit ?? PAGE,
    );
    await this.store.audit({
      ...whoAsked(call),
      ...{ action: 'list-profiles', outcome: 'success', event: SMF_EVENT.access, qualifier: 0 },
      ...{ class: right.class, resource: right.resource, intent: right.access },
      realm: name === LOCAL_REALM ? undefined : name,
      description: `Read ${found.definitions.length} profile(s) of realm ${name}`,
    });
    const reached = from + found.definitions.length;
    return { ...found, next: reached < found.total ? String(reached) : undefined };
  }
}
