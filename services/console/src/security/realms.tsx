import { listRealms, LOCAL_REALM } from '#contracts';
import type { ReactNode } from 'react';
import { useAddress, withQuery } from '../api/address';
import { useRead } from '../api/calls';
import { SECURITY_TABS } from '../shell/navigation';
import { Choice } from '../ui/forms';
import { Page } from '../ui/layout';

export function RealmPicker(): ReactNode {
  const [{ realm = LOCAL_REALM }, setQuery] = useAddress();
  const realms = useRead(listRealms, {}, { keepMs: 60_000 }).data?.realms ?? [];
  return (
    <Choice
      label="Realm"
      options={realms.map((each) => each.realm)}
      value={realm}
      onChange={({ target }) => setQuery({ realm: target.value === LOCAL_REALM ? undefined : target.value })}
    />
  );
}

export function SecurityPage({ children }: { readonly children: ReactNode }): ReactNode {
  const [{ realm }] = useAddress();
  const tabs = SECURITY_TABS.map(([label, href]) => [label, withQuery(href, { realm })] as const);
  return (
    <Page title="Security" tabs={tabs} actions={<RealmPicker />}>
      {children}
    </Page>
  );
}
