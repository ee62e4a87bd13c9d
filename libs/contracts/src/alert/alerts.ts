import { Page, PageRequest } from '../common';
import { event, rpc } from '../contract';
import { INSTANT, LOG_STREAMS, type LogStream } from '../log-stream/streams';
import { Nested, Text, Whole } from '../message';
import { ALERT_ID, ALERT_PATTERN, ALERT_SEVERITIES, type AlertSeverity } from './common';

const SOME = { optional: true } as const;

/** What an alert says, whether it was raised or only found by a test. */
export class AlertFacts {
  @Text({ ...ALERT_ID, description: 'Which alert it is, such as 1105.' }) id!: string;
  @Text() title!: string;
  @Text() text!: string;
  @Text({ description: 'The console form: C2P, the id, I, and the text.' }) message!: string;
  @Text({ oneOf: ALERT_SEVERITIES }) severity!: AlertSeverity;
  @Text() category!: string;
  @Text({ description: 'When it happened; for a count, the end of the interval.' }) time!: string;
  @Text({ description: 'The same in every delivery of this alert, and in no other.' }) identity!: string;
  @Text() system!: string;
  @Text({ ...SOME, description: 'Who acted.' }) user?: string;
  @Text(SOME) userName?: string;
  @Text({ ...SOME, description: 'The user concerned.' }) target?: string;
  @Text(SOME) action?: string;
  @Text(SOME) class?: string;
  @Text(SOME) resource?: string;
  @Text(SOME) job?: string;
  @Text(SOME) terminal?: string;
  @Text({ ...SOME, description: "The user's address." }) source?: string;
  @Text(SOME) originNode?: string;
  @Text(SOME) originUser?: string;
  @Text(SOME) ticket?: string;
  @Whole({ ...SOME, description: 'How many records were counted.' }) count?: number;
  @Text({ ...SOME, oneOf: LOG_STREAMS }) stream?: LogStream;
  @Whole({ ...SOME, description: 'The number of the record that triggered it.' }) record?: number;
  @Text(SOME) traceId?: string;
}

export class RaisedAlert extends AlertFacts {
  @Whole({ description: 'Rises with each alert that is stored.' }) number!: number;
  @Text({ description: 'When it was stored.' }) raised!: string;
}

export const alertRaised = event('alert', 'alert.raised', RaisedAlert, 'An alert was raised.');

export const ALERT_STATES = ['open', 'acknowledged', 'silenced'] as const;
export type AlertState = (typeof ALERT_STATES)[number];

export class Acknowledgement {
  @Text() user!: string;
  @Text() time!: string;
  @Text(SOME) comment?: string;
}

export class Alert extends RaisedAlert {
  @Text({ oneOf: ALERT_STATES }) state!: AlertState;
  @Whole({ ...SOME, description: 'The silence that muted it.' }) silence?: number;
  @Nested(Acknowledgement, SOME) acknowledged?: Acknowledgement;
}

export class AlertsRequest extends PageRequest {
  @Text({ ...ALERT_PATTERN, ...SOME, list: true, maxItems: 100 }) ids?: string[];
  @Text({ ...SOME, oneOf: ALERT_STATES }) state?: AlertState;
  @Text({ ...SOME, oneOf: ALERT_SEVERITIES, description: 'That grave, or graver.' }) severity?: AlertSeverity;
  @Text({ ...SOME, maxLength: 246, description: 'Who acted, or was concerned.' }) user?: string;
  @Text({ ...SOME, maxLength: 200, description: 'A part of the text, in any case.' }) text?: string;
  @Text({ ...INSTANT, ...SOME, description: 'Alerts of that time or later.' }) from?: string;
  @Text({ ...INSTANT, ...SOME, description: 'Alerts before that time.' }) until?: string;
}

export class AlertPage extends Page {
  @Nested(Alert, { list: true }) alerts!: Alert[];
}

export const listAlerts = rpc('alert', 'list-alerts', {
  summary: 'The alerts that were raised, newest first, 100 a page by default.',
  http: { method: 'GET', path: '/v1/alerts' },
  request: AlertsRequest,
  reply: AlertPage,
});

export const DELIVERY_STATES = ['pending', 'delivered', 'failed', 'silenced'] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

export class AlertDelivery {
  @Text() destination!: string;
  @Whole({ description: "The alert's number." }) alert!: number;
  @Text({ oneOf: DELIVERY_STATES, description: 'It is failed once the receiver has refused it for good.' })
  state!: DeliveryState;
  @Whole() attempts!: number;
  @Text({ ...SOME, description: 'When it was last delivered.' }) delivered?: string;
  @Text({ ...SOME, description: 'Why the last attempt failed.' }) error?: string;
}

export class AlertNumber {
  @Whole({ minimum: 1 }) number!: number;
}

export class AlertDetail extends Alert {
  @Nested(AlertDelivery, { list: true }) deliveries!: AlertDelivery[];
}

export const showAlert = rpc('alert', 'show-alert', {
  summary: 'One alert, with the state of each of its deliveries.',
  http: { method: 'GET', path: '/v1/alerts/{number}' },
  request: AlertNumber,
  reply: AlertDetail,
});

export class AcknowledgeRequest {
  @Whole({ minimum: 1, list: true, maxItems: 1000 }) numbers!: number[];
  @Text({ ...SOME, maxLength: 1000 }) comment?: string;
}

export class AcknowledgedAlerts {
  @Nested(Alert, { list: true }) alerts!: Alert[];
}

export const acknowledgeAlerts = rpc('alert', 'acknowledge', {
  summary: 'Acknowledges alerts, all or none, which ends their repeats. A first acknowledgement stands.',
  http: { method: 'POST', path: '/v1/alerts/acknowledgements' },
  request: AcknowledgeRequest,
  reply: AcknowledgedAlerts,
});

export class AlertsAcknowledged {
  @Whole({ list: true }) numbers!: number[];
  @Text() user!: string;
}

export const alertsAcknowledged = event(
  'alert',
  'alert.acknowledged',
  AlertsAcknowledged,
  'Alerts were acknowledged.',
);
