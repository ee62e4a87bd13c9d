import { Page, PageRequest } from '../common';
import { rpc } from '../contract';
import { Empty, Flag, Nested, Text, Whole } from '../message';
import { AlertDelivery, DELIVERY_STATES, type DeliveryState } from './alerts';
import {
  ALERT_LABELS,
  ALERT_PATTERN,
  ALERT_SEVERITIES,
  RECEIVER_NAME,
  type AlertLabel,
  type AlertSeverity,
} from './common';
import { AlertMatcher } from './silences';

const SOME = { optional: true } as const;
const SECONDS = { optional: true, maximum: 7 * 86_400 } as const;

export const SIEM_FORMATS = ['rfc5424', 'rfc3164', 'cef', 'leef', 'leef2', 'json'] as const;
export type SiemFormat = (typeof SIEM_FORMATS)[number];

export class ReceiverName {
  @Text(RECEIVER_NAME) name!: string;
}

/** Where messages go, and in what form. */
export class Receiver extends ReceiverName {
  @Text({
    maxLength: 2000,
    description:
      'udp://, tcp:// or tls:// for syslog; smtp://, smtp+starttls:// or smtps://; snmp://; http:// or https:// for a webhook; console:',
  })
  url!: string;
  @Text({ ...SOME, oneOf: SIEM_FORMATS, description: 'For syslog; rfc5424 by default.' }) format?: SiemFormat;
  @Text({ ...SOME, oneOf: ['octets', 'newline'], description: 'Over TCP and TLS; octets by default.' })
  framing?: 'octets' | 'newline';
  @Text({
    ...SOME,
    maxLength: 65_536,
    description: "In PEM: the authorities to trust, in place of the system's.",
  })
  ca?: string;
}

export class DestinationSettings extends Receiver {
  @Text({ ...SOME, maxLength: 254, description: 'For mail.' }) from?: string;
  @Text({
    ...SOME,
    list: true,
    maxItems: 100,
    maxLength: 254,
    description: 'Addresses, and lists as list:NAME.',
  })
  to?: string[];
  @Text({ ...SOME, maxLength: 254, description: 'The user of the mail server.' }) login?: string;
  @Flag({ ...SOME, description: 'Mail holds only the text, as a text-message gateway wants.' })
  brief?: boolean;
  @Text({ ...ALERT_PATTERN, ...SOME, list: true, maxItems: 200, description: 'All alerts by default.' })
  alerts?: string[];
  @Text({ ...SOME, oneOf: ALERT_SEVERITIES, description: 'That grave, or graver.' }) severity?: AlertSeverity;
  @Nested(AlertMatcher, { ...SOME, list: true, maxItems: 20 }) matchers?: AlertMatcher[];
  @Text({
    ...SOME,
    list: true,
    oneOf: ALERT_LABELS,
    description:
      'Alerts that agree on these go in one mail or webhook. Without it, each goes alone and at once.',
  })
  groupBy?: AlertLabel[];
  @Whole({ ...SECONDS, description: 'Before a new group is sent; 30 by default.' }) groupWaitSeconds?: number;
  @Whole({ ...SECONDS, description: 'Between two messages of a group; 300 by default.' })
  groupIntervalSeconds?: number;
  @Whole({
    ...SECONDS,
    minimum: 1,
    description: 'Sends an alert again until it is acknowledged; never by default.',
  })
  repeatSeconds?: number;
}

export class DestinationRequest extends DestinationSettings {
  @Text({
    ...SOME,
    maxLength: 500,
    description:
      "A webhook's whsec_ key, a mail password or an SNMP community. Kept if absent and the URL is the same.",
  })
  secret?: string;
}

export const RECEIVER_STATES = ['ok', 'retrying', 'failed'] as const;
export type ReceiverState = (typeof RECEIVER_STATES)[number];

export class Destination extends DestinationSettings {
  @Text({ oneOf: ['syslog', 'mail', 'snmp', 'webhook', 'console'] }) kind!: string;
  @Text({
    oneOf: RECEIVER_STATES,
    description: 'It is failed after five failures in a row, and is still tried.',
  })
  state!: ReceiverState;
  @Whole({ description: 'Deliveries that wait.' }) pending!: number;
  @Whole({ description: 'Deliveries that the receiver refused for good.' }) failed!: number;
  @Text(SOME) lastDelivered?: string;
  @Text(SOME) failingSince?: string;
  @Text(SOME) error?: string;
}

export class SavedDestination extends Destination {
  @Text({ ...SOME, description: 'The key that was made for a webhook. It is shown only now.' })
  secret?: string;
}

export const setDestination = rpc('alert', 'set-destination', {
  summary: 'Defines or replaces a destination. It gets the alerts raised from now on.',
  http: { method: 'PUT', path: '/v1/alerting/destinations/{name}' },
  secret: true,
  request: DestinationRequest,
  reply: SavedDestination,
});

export class DestinationList {
  @Nested(Destination, { list: true, description: 'At most 200.' }) destinations!: Destination[];
}

export const listDestinations = rpc('alert', 'list-destinations', {
  summary: 'The destinations, with the state of their deliveries.',
  http: { method: 'GET', path: '/v1/alerting/destinations' },
  request: Empty,
  reply: DestinationList,
});

export const removeDestination = rpc('alert', 'remove-destination', {
  summary: 'Removes a destination, with the deliveries that wait for it.',
  http: { method: 'DELETE', path: '/v1/alerting/destinations/{name}' },
  request: ReceiverName,
  reply: Empty,
});

export const retryDestination = rpc('alert', 'retry-destination', {
  summary: 'Tries a destination again now, with the deliveries that it had refused.',
  http: { method: 'POST', path: '/v1/alerting/destinations/{name}/retries' },
  request: ReceiverName,
  reply: Destination,
});

export class DestinationTest {
  @Flag() delivered!: boolean;
  @Text(SOME) error?: string;
}

export const testDestination = rpc('alert', 'test-destination', {
  summary: 'Sends a test alert, with id 0000, which is not stored.',
  http: { method: 'POST', path: '/v1/alerting/destinations/{name}/tests' },
  timeoutMs: 60_000,
  request: ReceiverName,
  reply: DestinationTest,
});

export class DeliveriesRequest extends PageRequest {
  @Text(RECEIVER_NAME) name!: string;
  @Text({ ...SOME, oneOf: DELIVERY_STATES }) state?: DeliveryState;
}

export class DeliveryPage extends Page {
  @Nested(AlertDelivery, { list: true }) deliveries!: AlertDelivery[];
}

export const listDeliveries = rpc('alert', 'list-deliveries', {
  summary: "A destination's deliveries, newest first.",
  http: { method: 'GET', path: '/v1/alerting/destinations/{name}/deliveries' },
  request: DeliveriesRequest,
  reply: DeliveryPage,
});

export class MailList extends ReceiverName {
  @Text({ ...SOME, maxLength: 200 }) description?: string;
  @Text({ list: true, maxItems: 500, maxLength: 254 }) addresses!: string[];
}

export const setMailList = rpc('alert', 'set-mail-list', {
  summary: 'Defines or replaces a list of mail addresses.',
  http: { method: 'PUT', path: '/v1/alerting/mail-lists/{name}' },
  request: MailList,
  reply: MailList,
});

export class MailLists {
  @Nested(MailList, { list: true }) lists!: MailList[];
}

export const listMailLists = rpc('alert', 'list-mail-lists', {
  summary: 'The lists of mail addresses.',
  http: { method: 'GET', path: '/v1/alerting/mail-lists' },
  request: Empty,
  reply: MailLists,
});

export const removeMailList = rpc('alert', 'remove-mail-list', {
  summary: 'Removes a list that no destination names.',
  http: { method: 'DELETE', path: '/v1/alerting/mail-lists/{name}' },
  request: ReceiverName,
  reply: Empty,
});

export class OverviewRequest {
  @Flag({ ...SOME, description: 'Shows the overview, and mails nobody.' }) dryRun?: boolean;
}

export class AlertSubscription {
  @Text() recipient!: string;
  @Text({ list: true, description: 'The ids of the alerts in force that it can get.' }) alerts!: string[];
  @Flag() sent!: boolean;
  @Text(SOME) error?: string;
}

export class SubscriptionOverview {
  @Nested(AlertSubscription, { list: true }) subscriptions!: AlertSubscription[];
}

export const sendOverview = rpc('alert', 'send-overview', {
  summary: 'Mails each recipient the alerts that they are signed up for.',
  http: { method: 'POST', path: '/v1/alerting/overviews' },
  timeoutMs: 280_000,
  request: OverviewRequest,
  reply: SubscriptionOverview,
});
