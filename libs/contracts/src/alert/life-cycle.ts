import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { INSTANT } from '../log-stream/streams';
import { Flag, Nested, Text, Whole } from '../message';
import { AlertFacts } from './alerts';
import { ALERT_PATTERN, NAME_PATTERN } from './common';
import { AlertRange, AlertSetDraft, AlertSetName, SiteAlert } from './configuration';
import { DestinationSettings, ReceiverName } from './destinations';

const SOME = { optional: true } as const;

export class AlertListing {
  @Whole({ description: '0, 4 after a warning, 8 if an alert was left out, 12 if the step failed.' })
  code!: number;
  @Text({ list: true }) messages!: string[];
}

export class AlertBuildRequest extends AlertSetName {
  @Text({ ...ALERT_PATTERN, ...SOME, list: true, maxItems: 200, description: 'Those selected by default.' })
  alerts?: string[];
}

export const verifyAlertSet = rpc('alert', 'verify-set', {
  summary: 'Checks a configuration and builds its verify set, unless the code is 12.',
  http: { method: 'POST', path: '/v1/alerting/sets/{set}/verifications' },
  request: AlertBuildRequest,
  reply: AlertListing,
});

export class AlertTrial extends AlertSetName {
  @Text({ ...INSTANT, ...SOME, description: 'Records that arrived then or later; the last day by default.' })
  from?: string;
  @Text({ ...INSTANT, ...SOME }) until?: string;
  @Text({ ...SOME, list: true, raw: true, description: 'The lines of unloads, in place of the logs.' })
  records?: string[];
  @Text({ ...SOME, maxLength: 32, description: 'The realm whose users and groups are looked up.' })
  realm?: string;
}

export class AlertTestRequest extends AlertTrial {
  @Flag({ ...SOME, description: 'Tests the production set, and not the verify set.' }) production?: boolean;
}

export class AlertTestResult extends AlertListing {
  @Whole({ description: 'How many records were judged.' }) records!: number;
  @Whole({ description: 'How many alerts they gave.' }) count!: number;
  @Nested(AlertFacts, { list: true, description: 'The first 1,000.' }) alerts!: AlertFacts[];
}

export const testAlertSet = rpc('alert', 'test-set', {
  summary: 'Runs a built set over past records. Nothing is stored or sent.',
  http: { method: 'POST', path: '/v1/alerting/sets/{set}/tests', upload: true },
  timeoutMs: LONG_TIMEOUT_MS,
  request: AlertTestRequest,
  reply: AlertTestResult,
});

export const refreshAlertSet = rpc('alert', 'refresh-set', {
  summary: 'Copies the verify set to the production set, which the service reads at its next REFRESH.',
  http: { method: 'POST', path: '/v1/alerting/sets/{set}/refreshes' },
  request: AlertSetName,
  reply: AlertListing,
});

export const upgradeAlertSet = rpc('alert', 'upgrade-set', {
  summary: 'Builds, tests and refreshes, going on while codes are 8 or less.',
  http: { method: 'POST', path: '/v1/alerting/sets/{set}/upgrades', upload: true },
  timeoutMs: LONG_TIMEOUT_MS,
  request: AlertTrial,
  reply: AlertListing,
});

export class TransportList extends ReceiverName {
  @Text({ ...SOME, maxLength: 200 }) description?: string;
}

export class TransportMember {
  @Text({ maxLength: 8 }) name!: string;
  @Text() text!: string;
}

/** What EXPORT writes. It holds no secret, and no address of a mail list. */
export class AlertTransport {
  @Text({ oneOf: ['pacworks-alerts/1'] }) format!: 'pacworks-alerts/1';
  @Nested(AlertSetDraft, { list: true }) sets!: AlertSetDraft[];
  @Nested(SiteAlert, { list: true }) siteAlerts!: SiteAlert[];
  @Nested(DestinationSettings, { list: true }) destinations!: DestinationSettings[];
  @Nested(TransportList, { list: true }) lists!: TransportList[];
  @Nested(TransportMember, { list: true }) members!: TransportMember[];
}

export class TransportRange extends AlertRange {
  @Text({ ...NAME_PATTERN, ...SOME, list: true, maxItems: 200 }) members?: string[];
}

export class AlertExportRequest extends TransportRange {
  @Flag({ ...SOME, description: 'Adds the PCI members.' }) pci?: boolean;
  @Flag({ ...SOME, description: 'Adds the SENS members.' }) sens?: boolean;
  @Flag({ ...SOME, description: 'Adds the mail lists, without their addresses.' }) lists?: boolean;
  @Flag({ ...SOME, description: 'Adds the settings that have their default.' }) empty?: boolean;
}

export const exportAlerts = rpc('alert', 'export', {
  summary: 'Configurations, site alerts and destinations, to import elsewhere.',
  http: { method: 'GET', path: '/v1/alerting/export' },
  request: AlertExportRequest,
  reply: AlertTransport,
});

export const TRANSPORT_KINDS = ['SET', 'ALERT', 'DEST', 'LIST', 'MEMBER'] as const;
export type TransportKind = (typeof TRANSPORT_KINDS)[number];

const KINDS = { optional: true, list: true, oneOf: TRANSPORT_KINDS } as const;

export class AlertImportRequest extends TransportRange {
  @Nested(AlertTransport) transport!: AlertTransport;
  @Text({ ...KINDS, description: 'The kinds of which new entries are added.' }) add?: TransportKind[];
  @Text({ ...KINDS, description: 'The kinds of which entries are replaced.' }) replace?: TransportKind[];
  @Text({ ...KINDS, description: 'The kinds whose differing fields are listed.' }) compare?: TransportKind[];
}

export const importAlerts = rpc('alert', 'import', {
  summary: 'Compares an export with this system, and adds or replaces the kinds of entry named.',
  http: { method: 'POST', path: '/v1/alerting/imports', upload: true },
  request: AlertImportRequest,
  reply: AlertListing,
});
