import {
  categoryOf,
  definitionOf,
  idsIn,
  inRange,
  knownIds,
  parametersTaken,
  withParameters,
  withSelection,
} from '#alerts';
import {
  defineAlert,
  editAlertSet,
  listAlertDefinitions,
  listAlertSets,
  Refusal,
  removeAlertDefinition,
  removeAlertSet,
  selectAlerts,
  showAlertSet,
  type AlertDefinitions,
  type AlertSelection,
  type AlertSet,
  type AlertSetEdit,
  type AlertSetList,
  type AlertSetName,
  type Empty,
  type SiteAlert,
  type SiteAlertId,
} from '#contracts';
import { Handles, Store, type Call, type Transaction } from '#platform';
import { Controller } from '@nestjs/common';
import { checked } from '../requests';
import { Rights, type Act } from '../rights';
import { taskOf } from '../task/task';
import {
  allSets,
  checkParameters,
  lockSets,
  setNamed,
  siteAlertsOf,
  storeDraft,
  storeSiteAlert,
  streamOf,
  viewer,
  type SetRow,
} from './sets';

@Controller()
export class SetsController {
  constructor(
    private readonly store: Store,
    private readonly rights: Rights,
  ) {}

  @Handles(listAlertSets)
  async list(_: Empty, call: Call): Promise<AlertSetList> {
    await this.rights.toRead(call, 'configuration', 'list-alert-sets');
    return { sets: (await allSets(this.store)).map(await viewer(this.store)) };
  }

  @Handles(showAlertSet)
  async show({ set }: AlertSetName, call: Call): Promise<AlertSet> {
    await this.rights.toRead(call, 'configuration', 'list-alert-sets');
    return (await viewer(this.store))(await setNamed(this.store, set));
  }

  @Handles(editAlertSet)
  edit({ set: given, copyOf, version, ...edit }: AlertSetEdit, call: Call): Promise<AlertSet> {
    const set = given.toUpperCase();
    return this.change(call, 'edit-alert-set', async (tx, act) => {
      if (copyOf !== undefined && (await allSets(tx)).some(({ name }) => name === set))
        throw new Refusal('conflict', `There is already an alert configuration ${set}.`);
      const old = await setNamed(tx, copyOf ?? set);
      if (version !== undefined && version !== old.version)
        throw new Refusal('changed-since', `Configuration ${old.name} has changed since it was read.`);
      const { description = old.draft.description, settings, parameters = [] } = edit;
      checkParameters(parameters, await siteAlertsOf(tx));
      const draft = { ...old.draft, set, description, settings: { ...old.draft.settings, ...settings } };
      const row = await storeDraft(tx, parameters.reduce(withParameters, draft));
      await tx.audit(
        act(`${copyOf === undefined ? 'Edited' : 'Made'} alert configuration ${set}`, {
          set,
          copyOf,
          ...edit,
        }),
      );
      return (await viewer(tx))(row);
    });
  }

  @Handles(removeAlertSet)
  remove({ set }: AlertSetName, call: Call): Promise<Empty> {
    return this.change(call, 'remove-alert-set', async (tx, act) => {
      const { name } = await setNamed(tx, set);
      if ((await taskOf(tx, 'FOR UPDATE')).running.set === name)
        throw new Refusal('in-use', `The service runs configuration ${name}.`);
      await tx.rows('DELETE FROM sets WHERE name = $1', [name]);
      await tx.audit(act(`Removed alert configuration ${name}`, { set: name }));
      return {};
    });
  }

  @Handles(selectAlerts)
  select({ sets, alerts = ['*'], select }: AlertSelection, call: Call): Promise<AlertSetList> {
    return this.change(call, 'select-alerts', async (tx, act) => {
      const [all, siteAlerts] = [await allSets(tx), await siteAlertsOf(tx)];
      const idle = sets?.find((pattern) => !all.some(({ name }) => inRange([pattern], name)));
      if (idle !== undefined)
        throw new Refusal('not-found', `There is no alert configuration ${idle.toUpperCase()}.`);
      const chosen = all.filter(({ name }) => inRange(sets, name));
      const ids = checked(() =>
        idsIn(alerts, siteAlerts, select ? [] : chosen.flatMap(({ draft }) => draft.selected)),
      );
      const rows: SetRow[] = [];
      for (const { draft } of chosen) rows.push(await storeDraft(tx, withSelection(draft, ids, select)));
      const names = rows.map(({ name }) => name);
      await tx.audit(
        act(`${select ? 'Selected' : 'Unselected'} alerts ${alerts.join(' ')} in ${names.join(' ')}`, {
          sets: names,
          ids,
        }),
      );
      return { sets: rows.map(await viewer(tx)) };
    });
  }

  @Handles(listAlertDefinitions)
  async definitions(_: Empty, call: Call): Promise<AlertDefinitions> {
    await this.rights.toRead(call, 'configuration', 'list-alert-sets');
    const siteAlerts = await siteAlertsOf(this.store);
    const definitions = knownIds(siteAlerts).flatMap((id) => definitionOf(id, siteAlerts) ?? []);
    return {
      definitions: definitions.map((each) => {
        const { id, title, severity = 'warning', neverFires } = each;
        const site = siteAlerts.find((alert) => alert.id === id);
        return {
          id,
          title,
          severity,
          neverFires,
          site,
          category: categoryOf(id),
          takes: neverFires ? [] : parametersTaken(each),
        };
      }),
    };
  }

  @Handles(defineAlert)
  async define(alert: SiteAlert, call: Call): Promise<SiteAlert> {
    await this.rights.toReadLogs(call, [streamOf(alert)], 'define-alert');
    return this.change(call, 'define-alert', async (tx, act) => {
      await storeSiteAlert(tx, alert);
      await tx.audit(act(`Defined alert ${alert.id}`, { ...alert }));
      return alert;
    });
  }

  @Handles(removeAlertDefinition)
  undefine({ id }: SiteAlertId, call: Call): Promise<Empty> {
    return this.change(call, 'undefine-alert', async (tx, act) => {
      const removed = await tx.rows('DELETE FROM site_alerts WHERE id = $1 RETURNING id', [id]);
      if (removed.length === 0) throw new Refusal('not-found', `There is no site alert ${id}.`);
      for (const { name, draft } of await allSets(tx)) {
        if (draft.selected.includes(id))
          throw new Refusal('in-use', `Configuration ${name} selects alert ${id}.`);
        const parameters = draft.parameters.filter((each) => each.id !== id);
        if (parameters.length < draft.parameters.length) await storeDraft(tx, { ...draft, parameters });
      }
      await tx.audit(act(`Removed site alert ${id}`, { id }));
      return {};
    });
  }

  private async change<T extends object>(
    call: Call,
    action: string,
    work: (tx: Transaction, act: Act) => Promise<T>,
  ): Promise<T> {
    const act = await this.rights.toChange(call, 'configuration', action);
    return this.store.write(call, async (tx) => {
      await lockSets(tx);
      return work(tx, act);
    });
  }
}
