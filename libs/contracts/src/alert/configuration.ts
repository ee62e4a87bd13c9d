import { rpc } from '../contract';
import { Empty, Flag, Nested, Text, Whole } from '../message';
import {
  ALERT_ID,
  ALERT_PATTERN,
  ALERT_SET,
  ALERT_SEVERITIES,
  NAME_PATTERN,
  ONE_LINE,
  type AlertSeverity,
} from './common';

const SOME = { optional: true } as const;
const between = (minimum: number, maximum: number) => ({ optional: true, minimum, maximum }) as const;
const MASKS = {
  optional: true,
  list: true,
  maxItems: 1000,
  pattern: /^[^\s,]{1,246}$/,
  expected: 'names or masks, without blanks or commas',
} as const;
const PRODUCT_NAME = { optional: true, pattern: /^[!-~][ -~]{0,62}$/, expected: '1 to 63 ASCII characters' };

/** A setting that is absent has its default. */
export class AlertSettings {
  @Whole({ ...between(1, 3600), description: 'How often counts are judged; 60.' }) intervalSeconds?: number;
  @Whole({ ...between(1, 86_400), description: 'The window of a count; 300.' }) averageSeconds?: number;
  @Whole({ ...between(1, 1440), description: 'The environment refresh; 60.' }) refreshMinutes?: number;
  @Flag({ ...SOME, description: 'Counts outlive an environment refresh; true.' }) internalRefresh?: boolean;
  @Whole({ ...between(1, 1_048_576), description: 'Accepted, and without effect.' }) bufferKilobytes?: number;
  @Whole({ ...between(1, 1000), description: 'Accepted, and without effect.' }) buffers?: number;
  @Whole({ ...between(0, 32_767), description: 'TCP keepalive of syslog, 0 for none; 60.' })
  keepaliveSeconds?: number;
  @Text({
    ...SOME,
    pattern: /^([01]\d|2[0-3])[0-5]\d$/,
    expected: 'a time as hhmm',
    description: 'In UTC; 0100.',
  })
  collectTime?: string;
  @Flag({ ...SOME, description: 'Snapshots are taken and compared; true.' }) extendedMonitoring?: boolean;
  @Whole({ ...between(2, 99), description: 'How long snapshots are kept; 12.' }) snapshotHours?: number;
  @Text({ ...PRODUCT_NAME, description: 'In CEF and LEEF; Pacworks.' }) vendor?: string;
  @Text({ ...PRODUCT_NAME, description: 'In CEF and LEEF; Pacworks.' }) product?: string;
  @Whole({ ...between(1, 4_294_967_295), description: 'In syslog and SNMP; 32473, the number for examples.' })
  enterprise?: number;
}

export class AlertParameters {
  @Text(ALERT_ID) id!: string;
  @Text({ ...SOME, oneOf: ALERT_SEVERITIES }) severity?: AlertSeverity;
  @Whole({ ...between(1, 1_000_000_000), description: 'The count at which it fires.' }) limit?: number;
  @Text({ ...MASKS, description: 'What it watches: users, groups, data sets, libraries or members.' })
  names?: string[];
  @Text({ ...MASKS, description: 'The users for whom it does not fire.' }) exempt?: string[];
}

export class AlertSetName {
  @Text(ALERT_SET) set!: string;
}

export class AlertSetDraft extends AlertSetName {
  @Text({ ...SOME, maxLength: 200 }) description?: string;
  @Nested(AlertSettings) settings!: AlertSettings;
  @Text({ ...ALERT_ID, list: true, maxItems: 10_000 }) selected!: string[];
  @Nested(AlertParameters, { list: true, maxItems: 10_000 }) parameters!: AlertParameters[];
}

export const ALERT_SET_STAGES = ['edited', 'verified', 'refreshed', 'in-force'] as const;

export class AlertSet extends AlertSetDraft {
  @Whole({ description: 'Rises with each edit.' }) version!: number;
  @Text({ oneOf: ALERT_SET_STAGES, description: 'How far the set, as it is now, has come.' })
  stage!: (typeof ALERT_SET_STAGES)[number];
  @Flag({ description: 'It is the set that the service runs.' }) active!: boolean;
}

export class AlertSetList {
  @Nested(AlertSet, { list: true }) sets!: AlertSet[];
}

export const listAlertSets = rpc('alert', 'list-sets', {
  summary: 'The alert configurations.',
  http: { method: 'GET', path: '/v1/alerting/sets' },
  request: Empty,
  reply: AlertSetList,
});

export const showAlertSet = rpc('alert', 'show-set', {
  summary: 'One alert configuration.',
  http: { method: 'GET', path: '/v1/alerting/sets/{set}', etag: 'version' },
  request: AlertSetName,
  reply: AlertSet,
});

export class AlertSetEdit extends AlertSetName {
  @Text({ ...ALERT_SET, ...SOME, description: 'Makes the set, as a copy of that one.' }) copyOf?: string;
  @Text({ ...SOME, maxLength: 200 }) description?: string;
  @Nested(AlertSettings, { ...SOME, description: 'Those given change.' }) settings?: AlertSettings;
  @Nested(AlertParameters, { ...SOME, list: true, maxItems: 1000, description: 'Those given change.' })
  parameters?: AlertParameters[];
  @Whole({ ...SOME, description: 'The version that was read.' }) version?: number;
}

export const editAlertSet = rpc('alert', 'edit-set', {
  summary: 'Changes or copies a configuration. That takes effect after verify, refresh and REFRESH.',
  http: { method: 'PUT', path: '/v1/alerting/sets/{set}', etag: 'version', ifMatch: 'version' },
  request: AlertSetEdit,
  reply: AlertSet,
});

export const removeAlertSet = rpc('alert', 'remove-set', {
  summary: 'Removes a configuration that the service does not run.',
  http: { method: 'DELETE', path: '/v1/alerting/sets/{set}' },
  request: AlertSetName,
  reply: Empty,
});

export class AlertRange {
  @Text({ ...NAME_PATTERN, ...SOME, list: true, maxItems: 200, description: 'All by default.' })
  sets?: string[];
  @Text({ ...ALERT_PATTERN, ...SOME, list: true, maxItems: 200, description: 'All by default.' })
  alerts?: string[];
}

export class AlertSelection extends AlertRange {
  @Flag({ description: 'True selects, and false unselects.' }) select!: boolean;
}

export const selectAlerts = rpc('alert', 'select', {
  summary: 'Selects or unselects ranges of alerts in one or more configurations.',
  http: { method: 'POST', path: '/v1/alerting/selections' },
  request: AlertSelection,
  reply: AlertSetList,
});

export class SiteAlertId {
  @Text(ALERT_ID) id!: string;
}

export class SiteAlert extends SiteAlertId {
  @Text({ ...ONE_LINE, maxLength: 100 }) title!: string;
  @Text({ oneOf: ['SMF', 'CKXLOG'] }) type!: 'SMF' | 'CKXLOG';
  @Text({ maxLength: 8000, description: 'A CARLa selection.' }) where!: string;
  @Text({ ...ONE_LINE, maxLength: 500, description: 'With fields in braces, such as {USER}, and {COUNT}.' })
  text!: string;
  @Text({ ...SOME, maxLength: 200, description: 'What is counted apart, such as {USER}.' }) key?: string;
  @Whole({ ...between(1, 1_000_000_000), description: 'With it, the alert counts.' }) limit?: number;
  @Text({ ...SOME, oneOf: ALERT_SEVERITIES }) severity?: AlertSeverity;
}

export const defineAlert = rpc('alert', 'define', {
  summary: 'Defines or replaces a site alert, with an id from 4000 to 4999. A new one is not selected.',
  http: { method: 'PUT', path: '/v1/alerting/definitions/{id}' },
  request: SiteAlert,
  reply: SiteAlert,
});

export const removeAlertDefinition = rpc('alert', 'undefine', {
  summary: 'Removes a site alert that no configuration selects.',
  http: { method: 'DELETE', path: '/v1/alerting/definitions/{id}' },
  request: SiteAlertId,
  reply: Empty,
});

export class AlertDefinition {
  @Text() id!: string;
  @Text() title!: string;
  @Text() category!: string;
  @Text({ oneOf: ALERT_SEVERITIES }) severity!: AlertSeverity;
  @Text({ list: true, description: 'The parameters that it takes, besides severity.' }) takes!: string[];
  @Text({ ...SOME, description: 'Why it cannot fire here.' }) neverFires?: string;
  @Nested(SiteAlert, SOME) site?: SiteAlert;
}

export class AlertDefinitions {
  @Nested(AlertDefinition, { list: true }) definitions!: AlertDefinition[];
}

export const listAlertDefinitions = rpc('alert', 'list-definitions', {
  summary: "Every alert that can be selected: those predefined, and the site's.",
  http: { method: 'GET', path: '/v1/alerting/definitions' },
  request: Empty,
  reply: AlertDefinitions,
});
