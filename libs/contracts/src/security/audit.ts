import type { AccessLevel } from '#saf';
import { TicketMessage } from '../command-logger/logging';
import { Page } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Opaque, Text, Whole } from '../message';
import { JOB, NAME, RESOURCE, SOME_REALM, WANTED } from './common';

export class ProbeRequest {
  @Text() user!: string;
  @Text(NAME) class!: string;
  @Text(RESOURCE) resource!: string;
  @Text(WANTED) access!: Exclude<AccessLevel, 'NONE'>;
}

export class Probed {
  @Whole() saf!: number;
  @Flag({ description: 'A profile covers the resource.' }) covered!: boolean;
}

export const probeAccess = rpc('security', 'probe', {
  summary: 'A decision that is no attempt, and leaves no record.',
  callers: ['log-stream', 'command-logger'],
  request: ProbeRequest,
  reply: Probed,
});

export class ProfilesRequest {
  @Text(SOME_REALM) realm?: string;
  @Text({
    optional: true,
    list: true,
    maxItems: 500,
    description: 'Only these; USER and GROUP count as classes.',
  })
  classes?: string[];
  @Text({ optional: true, pattern: /^\d{1,15}\.\d{1,15}$/, expected: 'the next of an earlier page' })
  cursor?: string;
}

export class ProfilePage extends Page {
  @Opaque({ list: true }) profiles!: object[];
}

export const listProfiles = rpc('security', 'list-profiles', {
  summary:
    "A realm's users, groups and profiles, as CARLa's TYPE=RACF reads them. They hold no secret and no hash.",
  timeoutMs: LONG_TIMEOUT_MS,
  request: ProfilesRequest,
  reply: ProfilePage,
});

export class TicketRequest {
  @Text(JOB) job?: string;
}

export class TicketFields {
  @Flag({ description: 'Commands that change something are refused without a ticket.' }) required!: boolean;
  @Nested(TicketMessage, { optional: true }) ticket?: TicketMessage;
}

export const ticketFields = rpc('security', 'ticket-fields', {
  summary:
    "The caller's ticket, for an interface that shows one. Refused unless the CKR.CKXLOG profiles ask for that.",
  http: { method: 'GET', path: '/v1/security/ticket' },
  request: TicketRequest,
  reply: TicketFields,
});
