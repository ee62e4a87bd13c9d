import { build, CODE, idsIn, TASK, type Built, type Listing } from '#alerts';
import {
  Refusal,
  refreshAlertSet,
  testAlertSet,
  upgradeAlertSet,
  verifyAlertSet,
  type AlertBuildRequest,
  type AlertListing,
  type AlertSetName,
  type AlertTestRequest,
  type AlertTestResult,
  type AlertTrial,
} from '#contracts';
import { Handles, Store, type Call, type Transaction } from '#platform';
import { Controller } from '@nestjs/common';
import { checked } from '../requests';
import { Rights, type Act } from '../rights';
import { say } from '../task/console';
import { lockSets, setNamed, siteAlertsOf } from './sets';
import { Trials } from './trials';

/** Verify, test and refresh. Refreshing has a right of its own, since it may belong to another team. */
@Controller()
export class LifeCycleController {
  constructor(
    private readonly store: Store,
    private readonly rights: Rights,
    private readonly trials: Trials,
  ) {}

  @Handles(verifyAlertSet)
  async verify({ set, alerts }: AlertBuildRequest, call: Call): Promise<AlertListing> {
    const act = await this.rights.toChange(call, 'configuration', 'verify-alert-set');
    return this.store.write(call, async (tx) => {
      const { code, messages } = await verify(tx, act, set, alerts);
      return { code, messages };
    });
  }

  @Handles(testAlertSet)
  async test(request: AlertTestRequest, call: Call): Promise<AlertTestResult> {
    await this.rights.toRead(call, 'configuration', 'test-alert-set');
    const { name, verified, production } = await setNamed(this.store, request.set);
    const built = request.production ? production : verified;
    if (!built)
      throw new Refusal(
        'conflict',
        `Configuration ${name} has no ${request.production ? 'production' : 'verify'} set.`,
      );
    // Such an alert may show any field of any user.
    if (request.records && built.siteAlerts.length > 0)
      await this.rights.toReadLogs(call, ['events'], 'test-alert-set');
    return this.trials.run(built, request, call);
  }

  @Handles(refreshAlertSet)
  async refresh({ set }: AlertSetName, call: Call): Promise<AlertListing> {
    const act = await this.rights.toChange(call, 'production', 'refresh-alert-set');
    return this.store.write(call, async (tx) => {
      await lockSets(tx);
      const { name, verified } = await setNamed(tx, set);
      if (!verified)
        throw new Refusal('conflict', `Configuration ${name} has no verify set. Verify it first.`);
      return { code: 0, messages: [await promote(tx, act, verified)] };
    });
  }

  @Handles(upgradeAlertSet)
  async upgrade(request: AlertTrial, call: Call): Promise<AlertListing> {
    const building = await this.rights.toChange(call, 'configuration', 'upgrade-alert-set');
    const act = await this.rights.toChange(call, 'production', 'upgrade-alert-set');
    const { built, ...verified } = await this.store.transaction((tx) => verify(tx, building, request.set));
    const tested = built && (await this.trials.run(built, request, call));
    const code = Math.max(verified.code, tested?.code ?? 0);
    return this.store.write(call, async (tx) => {
      const messages = [...verified.messages, ...(tested?.messages ?? [])];
      // What was tested goes into production, even if someone has verified again since.
      if (built && code < CODE.failed)
        return { code, messages: [...messages, await promote(tx, act, built)] };
      const failure = `Batch upgrade of alert configuration ${request.set.toUpperCase()} failed`;
      await say(tx, [failure]);
      await tx.audit({ ...act(failure, { code }), outcome: 'failure' });
      return { code, messages: [...messages, failure] };
    });
  }
}

/** A build that fails leaves no verify set, so that a refresh cannot take an older one for it. */
async function verify(
  tx: Transaction,
  act: Act,
  set: string,
  patterns?: readonly string[],
): Promise<Listing & { built?: Built }> {
  await lockSets(tx);
  const [{ name, draft }, siteAlerts] = [await setNamed(tx, set), await siteAlertsOf(tx)];
  const result = build(draft, siteAlerts, patterns && checked(() => idsIn(patterns, siteAlerts)));
  const { code, built } = result;
  await tx.rows('UPDATE sets SET verified = $2 WHERE name = $1', [name, built && JSON.stringify(built)]);
  await tx.audit({
    ...act(`Verified alert configuration ${name}, with code ${code}`, { set: name, code }),
    outcome: built ? 'success' : 'failure',
  });
  return result;
}

async function promote(tx: Transaction, act: Act, built: Built): Promise<string> {
  const { name } = await setNamed(tx, built.set);
  await tx.rows('UPDATE sets SET production = $2 WHERE name = $1', [name, JSON.stringify(built)]);
  await tx.audit(act(`Refreshed the production set of ${name}`, { set: name, alerts: built.alerts }));
  return `PWA0120I The production set of ${name} is refreshed. It takes effect at F ${TASK},REFRESH, or at the next environment refresh.`;
}
