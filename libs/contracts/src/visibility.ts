import { ALERT_RIGHTS } from './alert';
import type { CloudEvent } from './contract';
import { logResource, type LogStream } from './log-stream';
import type { DsmsSubject, ReadRight } from './sight';
import { subjects } from './services';

/** What a user must be able to read in order to be shown an event. A level with no library is the general one. */
export type Need =
  | { readonly level: { readonly library?: string } }
  | { readonly right: ReadRight }
  | { readonly dsms: DsmsSubject };

export interface Visibility {
  /** Ends the sentence "The feed shows it to whoever has ...". */
  readonly words: string;
  readonly needs: (data: never) => readonly Need[];
}

const LIBRARY: Visibility = {
  words: 'level 1 on its library',
  needs: ({ library }: { library: string }) => [{ level: { library } }],
};

const GENERAL: Visibility = { words: 'general level 1', needs: () => [{ level: {} }] };

const REALM: Visibility = {
  words: 'READ on SECURITY.REALM.realm',
  needs: ({ realm }: { realm: string }) => [
    { right: { class: 'PACWORKS', resource: `SECURITY.REALM.${realm.toUpperCase()}`, byAttribute: true } },
  ],
};

const LOG: Visibility = {
  words: 'READ on that log',
  needs: ({ stream }: { stream: LogStream }) => [
    { right: { class: 'LOGSTRM', resource: logResource(stream) } },
  ],
};

const ALERTS: Visibility = {
  words: `READ on ${ALERT_RIGHTS.alerts}`,
  needs: () => [{ right: { class: 'PACWORKS', resource: ALERT_RIGHTS.alerts, byAttribute: true } }],
};

const DIALOGS: Visibility = {
  words: 'READ on DIALOG.SIGNON',
  needs: () => [{ right: { class: 'PACWORKS', resource: 'DIALOG.SIGNON' } }],
};

function dsms(kind: DsmsSubject['kind']): Visibility {
  return {
    words: `the DSMS level to read that ${kind}`,
    needs: ({ product, subsidiary, id }: DsmsSubject) => [{ dsms: { kind, product, subsidiary, id } }],
  };
}

function each(service: string, names: string, rule: Visibility): [string, Visibility][] {
  return names.split(' ').map((name) => [subjects.channel('event', `${service}.${name}`), rule]);
}

/** By event type. Each rule asks what the route that tells the same facts asks. A type that is not here is shown to nobody. */
export const VISIBILITY: ReadonlyMap<string, Visibility> = new Map([
  ...each('security', 'compliance-run.ended site-member.changed', REALM),
  ...each('repository', 'library.created library.deleted entities.changed', LIBRARY),
  ...each('repository', 'entity.locked entity.unlocked sources.printed', LIBRARY),
  ...each('repository', 'session.frozen', GENERAL),
  ...each('generation', 'job.finished artefacts.outdated', LIBRARY),
  ...each('change-control', 'site.created site.updated site.deleted', dsms('site')),
  ...each('change-control', 'event.created event.updated event.closed', dsms('event')),
  ...each('change-control', 'change.created change.updated change.closed change.approved', dsms('change')),
  ...each('change-control', 'approval.withdrawn approval.voided', dsms('change')),
  ...each('change-control', 'change.promoted change.backed-out emergency.used', dsms('change')),
  ...each('change-control', 'library.locked library.unlocked', dsms('lock')),
  ...each('log-stream', 'checkpoint.signed verification.failed', LOG),
  ...each('dialog', 'dialog.deployed', DIALOGS),
  ...each('alert', 'alert.raised alert.acknowledged', ALERTS),
]);

/** Undefined when nobody may be shown it. */
export function needsOf({ type, data }: Pick<CloudEvent, 'type' | 'data'>): readonly Need[] | undefined {
  return VISIBILITY.get(type)?.needs(data as never);
}
