import { DEFAULT_SETTINGS, definitionOf, inRange, planImport, within, type Tables } from '#alerts';
import {
  exportAlerts,
  importAlerts,
  listSiteMembers,
  LOCAL_REALM,
  setSiteMember,
  type AlertExportRequest,
  type AlertImportRequest,
  type AlertListing,
  type AlertTransport,
  type DestinationSettings,
  type TransportList,
  type TransportMember,
} from '#contracts';
import { Bus, Handles, Store, type Call, type Queries } from '#platform';
import { Controller } from '@nestjs/common';
import { storeDestination, type DestinationRow } from '../delivery/destinations';
import { mailLists } from '../delivery/mail-lists';
import { placeOf } from '../delivery/receivers';
import { Rights } from '../rights';
import { AlertServiceSettings } from '../settings';
import {
  allSets,
  checkParameters,
  lockSets,
  siteAlertsOf,
  storeDraft,
  storeSiteAlert,
  streamOf,
} from './sets';

const PCI_MEMBERS = ['CLASSIFY', 'PCIPAN', 'PCIPANCL', 'PCIAUTH'];
const SENS_MEMBERS = ['CLASSIFY'];

/** EXPORT and IMPORT. The members are the security service's, which decides who may read and change them. */
@Controller()
export class TransportController {
  constructor(
    private readonly store: Store,
    private readonly bus: Bus,
    private readonly rights: Rights,
    private readonly settings: AlertServiceSettings,
  ) {}

  @Handles(exportAlerts)
  async export(request: AlertExportRequest, call: Call): Promise<AlertTransport> {
    const act = await this.rights.toRead(call, 'configuration', 'export-alerts');
    await this.rights.toRead(call, 'destinations', 'export-alerts');
    const { pci, sens, lists, empty, members = [] } = request;
    const wanted = [...members, ...(pci ? PCI_MEMBERS : []), ...(sens ? SENS_MEMBERS : [])];
    const held = wanted.length > 0 ? await this.members(call) : [];
    const tables = within(
      await tablesOf(
        this.store,
        held.filter(({ name }) => inRange(wanted, name)),
      ),
      request,
    );
    await this.store.audit(act(`Exported ${tables.sets.length} alert configuration(s)`, { ...request }));
    return {
      format: 'pacworks-alerts/1',
      ...tables,
      sets: tables.sets.map((draft) =>
        empty ? { ...draft, settings: { ...DEFAULT_SETTINGS, ...draft.settings } } : draft,
      ),
      lists: lists ? tables.lists : [],
    };
  }

  @Handles(importAlerts)
  async import({ transport, ...options }: AlertImportRequest, call: Call): Promise<AlertListing> {
    const action = 'import-alerts';
    const kinds = [...(options.add ?? []), ...(options.replace ?? [])];
    const act = await this.rights[kinds.length > 0 ? 'toChange' : 'toRead'](call, 'configuration', action);
    await this.rights[kinds.includes('DEST') || kinds.includes('LIST') ? 'toChange' : 'toRead'](
      call,
      'destinations',
      action,
    );
    if (kinds.includes('ALERT'))
      await this.rights.toReadLogs(call, transport.siteAlerts.map(streamOf), action);
    const members = transport.members.length > 0 ? await this.members(call) : [];
    const brought = {
      ...transport,
      sets: transport.sets.map((draft) => ({ ...draft, set: draft.set.toUpperCase() })),
      members: transport.members.map(({ name, text }) => ({ name: name.toUpperCase(), text })),
    };
    return this.store.write(call, async (tx) => {
      await lockSets(tx);
      const { messages, store } = planImport(await tablesOf(tx, members), brought, options);
      for (const alert of store.siteAlerts) await storeSiteAlert(tx, alert);
      const siteAlerts = await siteAlertsOf(tx);
      for (const draft of store.sets) {
        checkParameters(
          draft.parameters.filter(({ id }) => definitionOf(id, siteAlerts)),
          siteAlerts,
        );
        await storeDraft(tx, draft);
      }
      for (const { name, description } of store.lists)
        await tx.rows(
          'INSERT INTO mail_lists VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET description = $2',
          [name, description],
        );
      const [notes, places]: [string[], string[]] = [[], []];
      for (const destination of store.destinations) {
        const { target, secret, made } = await storeDestination(
          tx,
          destination,
          undefined,
          this.settings.PACWORKS_WEBHOOK_HOSTS,
        );
        places.push(`${destination.name} ${placeOf(target)}`);
        if (made || (secret === undefined && (destination.login !== undefined || target.kind === 'snmp')))
          notes.push(`PWA0130I Destination ${destination.name} came without its secret. Set that.`);
      }
      // Last, since another service keeps them, and they cannot be undone with the rest.
      for (const { name: member, text } of store.members)
        await this.bus.call(
          setSiteMember,
          { realm: LOCAL_REALM, member, text },
          { token: call.caller.token },
        );
      if (kinds.length > 0) {
        const changed = messages.filter((line) => /^(Add|Replace) |, (added|replaced)$/.test(line));
        await tx.audit(
          act(`Imported ${changed.length} alert entries and members`, { changed, destinations: places }),
        );
      }
      return { code: 0, messages: [...notes, ...messages] };
    });
  }

  private async members({ caller }: Call): Promise<TransportMember[]> {
    const { members } = await this.bus.call(listSiteMembers, { realm: LOCAL_REALM }, { token: caller.token });
    return members.map(({ member: name, text }) => ({ name, text }));
  }
}

async function tablesOf(
  queries: Queries,
  members: TransportMember[],
): Promise<Tables<DestinationSettings, TransportList>> {
  return {
    sets: (await allSets(queries)).map(({ draft }) => draft),
    siteAlerts: await siteAlertsOf(queries),
    destinations: (await queries.rows<DestinationRow>('SELECT settings FROM destinations ORDER BY name')).map(
      ({ settings }) => settings,
    ),
    lists: (await mailLists(queries)).map(({ name, description }) => ({ name, description })),
    members,
  };
}
