import { Page, PageRequest } from '../common';
import { rpc } from '../contract';
import { INSTANT } from '../log-stream/streams';
import { Nested, Text, Whole } from '../message';
import { ALERT_LABELS, ONE_LINE, type AlertLabel } from './common';

export const MATCH_OPERATORS = ['=', '!=', '=~', '!~'] as const;

export class AlertMatcher {
  @Text({ oneOf: ALERT_LABELS }) name!: AlertLabel;
  @Text({
    oneOf: MATCH_OPERATORS,
    description: 'The last two take an RE2 expression, which must match whole.',
  })
  operator!: (typeof MATCH_OPERATORS)[number];
  @Text({ maxLength: 500, description: 'A label that an alert lacks is empty.' }) value!: string;
}

export class SilenceRequest {
  @Nested(AlertMatcher, { list: true, maxItems: 20, description: 'All must match.' })
  matchers!: AlertMatcher[];
  @Text({ ...ONE_LINE, maxLength: 1000 }) comment!: string;
  @Text({ ...INSTANT, optional: true, description: 'Now by default.' }) startsAt?: string;
  @Text({ ...INSTANT, optional: true }) endsAt?: string;
  @Whole({
    optional: true,
    minimum: 1,
    maximum: 366 * 86_400,
    description: 'How long it lasts, in place of endsAt; an hour by default.',
  })
  seconds?: number;
}

export const SILENCE_STATES = ['pending', 'active', 'expired'] as const;
export type SilenceState = (typeof SILENCE_STATES)[number];

export class Silence {
  @Whole() number!: number;
  @Nested(AlertMatcher, { list: true }) matchers!: AlertMatcher[];
  @Text() comment!: string;
  @Text() startsAt!: string;
  @Text() endsAt!: string;
  @Text() createdBy!: string;
  @Text({ oneOf: SILENCE_STATES }) state!: SilenceState;
}

export const createSilence = rpc('alert', 'create-silence', {
  summary: 'Mutes matching alerts for a time. They are still stored and published, but not delivered.',
  http: { method: 'POST', path: '/v1/alerting/silences', status: 201 },
  request: SilenceRequest,
  reply: Silence,
});

export class SilencesRequest extends PageRequest {
  @Text({ optional: true, list: true, oneOf: SILENCE_STATES }) states?: SilenceState[];
}

export class SilencePage extends Page {
  @Nested(Silence, { list: true }) silences!: Silence[];
}

export const listSilences = rpc('alert', 'list-silences', {
  summary: 'Silences, newest first.',
  http: { method: 'GET', path: '/v1/alerting/silences' },
  request: SilencesRequest,
  reply: SilencePage,
});

export class SilenceNumber {
  @Whole({ minimum: 1 }) number!: number;
}

export const expireSilence = rpc('alert', 'expire-silence', {
  summary: 'Ends a silence now.',
  http: { method: 'DELETE', path: '/v1/alerting/silences/{number}' },
  request: SilenceNumber,
  reply: Silence,
});
