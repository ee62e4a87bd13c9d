import type { ReactNode } from 'react';
import { Link, Redirect, Route, Switch } from 'wouter';
import { to } from '../api/address';
import { AlertsPage } from '../alerts/alerts';
import { CompliancePage, ComplianceRunPage } from '../alerts/compliance';
import { DeliveryPage } from '../alerts/delivery';
import { SilencesPage } from '../alerts/silences';
import { CarlaPage } from '../audit/carla';
import { LivePage, SearchPage } from '../audit/records';
import { RecordPage } from '../audit/record';
import { VerificationPage } from '../audit/verification';
import { ChangePage } from '../changes/change';
import { ListPage, ObjectPage } from '../changes/objects';
import { LocksPage } from '../changes/locks';
import { QueriesPage } from '../changes/queries';
import { ArtefactsPage } from '../cobol/artefacts';
import { ExplorerPage } from '../explorer/explorer';
import { JobsPage } from '../operations/jobs';
import { ServicesPage } from '../operations/services';
import { TracePage, TracesPage } from '../operations/traces';
import { EntitiesPage } from '../repository/entities';
import { EntityPage } from '../repository/entity';
import { useLastPlace } from '../repository/place';
import { CommandsPage } from '../security/commands';
import { DefinitionPage, DefinitionsPage } from '../security/definitions';
import { WhyPage } from '../security/why';
import { Page } from '../ui/layout';
import { Empty } from '../ui/states';

export function Pages(): ReactNode {
  const home = to.library(useLastPlace());
  return (
    <Switch>
      <Route path="/">
        <Redirect to={home} replace />
      </Route>
      <Route path="/libraries/:library" component={EntitiesPage} />
      <Route path="/libraries/:library/entities/:entity/:tab?" component={EntityPage} />
      <Route path="/libraries/:library/cobol" component={ArtefactsPage} />
      <Route path={/^\/(?<collection>changes|events|sites)$/} component={ListPage} />
      <Route path="/changes/:id" component={ChangePage} />
      <Route path={/^\/(?<collection>events|sites)\/(?<id>[^/]+)$/} component={ObjectPage} />
      <Route path="/queries" component={QueriesPage} />
      <Route path="/locks" component={LocksPage} />
      <Route path={/^\/security\/(?<sort>users|groups|profiles)$/} component={DefinitionsPage} />
      <Route path={/^\/security\/(?<sort>users|groups|profiles)\/one$/} component={DefinitionPage} />
      <Route path="/security/commands" component={CommandsPage} />
      <Route path="/security/why" component={WhyPage} />
      <Route path="/audit/live" component={LivePage} />
      <Route path="/audit/search" component={SearchPage} />
      <Route path="/audit/records/:stream/:id" component={RecordPage} />
      <Route path="/audit/carla" component={CarlaPage} />
      <Route path="/audit/verification" component={VerificationPage} />
      <Route path="/alerts" component={AlertsPage} />
      <Route path="/alerts/silences" component={SilencesPage} />
      <Route path="/alerts/delivery" component={DeliveryPage} />
      <Route path="/compliance" component={CompliancePage} />
      <Route path="/compliance/:run" component={ComplianceRunPage} />
      <Route path="/operations/services" component={ServicesPage} />
      <Route path="/operations/jobs" component={JobsPage} />
      <Route path="/operations/traces" component={TracesPage} />
      <Route path="/operations/traces/:trace" component={TracePage} />
      <Route path="/api" component={ExplorerPage} />
      <Route>
        <Page title="No such page">
          <Empty>
            The console has nothing at this address. <Link href={home}>Go to the repository</Link>.
          </Empty>
        </Page>
      </Route>
    </Switch>
  );
}
