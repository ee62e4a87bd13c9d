import { listRealms, LOCAL_REALM } from '#contracts';
import type { ReactNode } from 'react';
import { useAddress, withQuery } from '../api/address';
import { useRead } from '../api/calls';
import { SECURITY_TABS } from '../shell/navigation';
import { Choice } from '../ui/forms';
import { Page } from '../ui/layout';

/** On a page that any user may use, the realms are not asked for, since most users would be refused. */
export function RealmPicker({ forAnyone = false }: { readonly forAnyone?: boolean }): ReactNode {
  const [{ realm = LOCAL_REALM }, setQuery] = useAddress();
  const realms =
    useRead(listRealms, forAnyone && realm === LOCAL_REALM ? undefined : {}, { keepMs: 60_000 }).data
      ?.realms ?? [];
  return (
    <Choice
      label="Realm"
      options={realms.map((each) => each.realm)}
      value={realm}
      onChange={({ target }) => setQuery({ realm: target.value === LOCAL_REALM ? undefined : target.value })}
    />
  );
}

export function SecurityPage({
  forAnyone,
  children,
}: {
  readonly forAnyone?: boolean;
  readonly children: ReactNode;
}): ReactNode {
  const [{ realm }] = useAddress();
  const tabs = SECURITY_TABS.map(([label, href]) => [label, withQuery(href, { realm })] as const);
  return (
    <Page title="Security" tabs={tabs} actions={<RealmPicker forAnyone={forAnyone} />}>
      {children}
    </Page>
  );
}
