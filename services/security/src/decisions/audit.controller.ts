import { interfaceOf } from '#ckxlog';
import {
  listProfiles,
  LOCAL_REALM,
  probeAccess,
  Refusal,
  SMF_EVENT,
  ticketFields,
  type Probed,
  type ProbeRequest,
  type ProfilePage,
  type ProfilesRequest,
  type TicketFields,
  type TicketRequest,
} from '#contracts';
import { Handles, Store, type Call } from '#platform';
import { profileRecords } from '#racf';
import { Controller } from '@nestjs/common';
import { Logger } from '../commands/logger';
import { realmName, Realms } from '../realms/realms';
import { Guard, whoAsked } from './guard';
import { RIGHTS } from './rights';

const PAGE = 20_000;

/** What the log and the command logger ask of security. */
@Controller()
export class AuditController {
  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
    private readonly logger: Logger,
  ) {}

  @Handles(probeAccess)
  async probe(request: ProbeRequest): Promise<Probed> {
    const { product, engine } = await this.realms.read(LOCAL_REALM);
    const { saf, profile } = product.authorize(request);
    const covered = profile !== undefined;
    // Probes are about controls that a site may add. The other products deny what has no rule, which would switch them all on.
    return { saf: engine.name !== 'racf' && saf === 8 && !covered ? 4 : saf, covered };
  }

  @Handles(listProfiles)
  async profiles({ realm: given, classes, cursor }: ProfilesRequest, call: Call): Promise<ProfilePage> {
    const name = realmName(given);
    const right = RIGHTS.realm(name, 'READ');
    await this.guard.require(call, right, 'list-profiles');
    const db = (await this.realms.read(name)).racf("CARLa's TYPE=RACF");
    // A sign-on changes a realm's version too, so the pages agree on how many records there are.
    const count = [db.users, db.groups, ...[...db.populated.values()].map(({ current }) => current)].reduce(
      (sum, { size }) => sum + size,
      0,
    );
    const [counted = count, from = 0] = cursor?.split('.').map(Number) ?? [];
    if (counted !== count)
      throw new Refusal(
        'conflict',
        `Profiles were added to realm ${name}, or deleted, while it was read. Try again.`,
      );
    const profiles = profileRecords(db, classes, from, PAGE);
    await this.store.audit({
      ...whoAsked(call),
      ...{ action: 'list-profiles', outcome: 'success', event: SMF_EVENT.access, qualifier: 0 },
      ...{ class: right.class, resource: right.resource, intent: right.access },
      realm: name === LOCAL_REALM ? undefined : name,
      description: `Read ${profiles.length} profile(s) of realm ${name} for a report`,
    });
    return { profiles, next: profiles.length === PAGE ? `${count}.${from + PAGE}` : undefined };
  }

  @Handles(ticketFields)
  async ticket({ job }: TicketRequest, call: Call): Promise<TicketFields> {
    const local = await this.guard.admit(call);
    const { user } = call.caller;
    const { shown, required } = interfaceOf(this.logger.profilesOf(local, user));
    if (!shown)
      await this.guard.refuse(
        call,
        `${user} has no ticket fields: that needs the profile CKR.CKXLOG.**, and READ on CKR.CKXLOG.ID.SHOW or CKR.CKXLOG.ID.PROMPT.`,
        { action: 'ticket-fields' },
      );
    return { required, ticket: this.logger.logFor(await this.logger.open(call, { job }, []), local).ticket };
  }
}
