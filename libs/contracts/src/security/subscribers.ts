import { Page, PageRequest } from '../common';
import { rpc } from '../contract';
import { Flag, Nested, Text, Whole } from '../message';

/** In class PACWORKS. READ holds NATS credentials, which reach every public event. UPDATE manages those of others. */
export const EVENTS_SUBSCRIBE = 'EVENTS.SUBSCRIBE';

export class SubscriberName {
  @Text({
    pattern: /^[A-Za-z0-9][A-Za-z0-9-]{0,39}$/,
    expected: '1 to 40 letters, digits or dashes',
  })
  name!: string;
}

export class NewSubscriber extends SubscriberName {
  @Whole({ optional: true, minimum: 1, maximum: 366, description: 'Days until they expire; 90 by default.' })
  days?: number;
}

export class Subscriber extends SubscriberName {
  @Text({ description: 'Whose right the credentials rest on.' }) user!: string;
  @Text({ optional: true, description: "Who issued that user's token, if another did." }) issuer?: string;
  @Text({ description: 'The public NKey.' }) key!: string;
  @Text() created!: string;
  @Text() expires!: string;
  @Flag({ description: 'False once expired, and while the user is revoked or lacks the right.' })
  active!: boolean;
}

export class SubscriberCredentials extends Subscriber {
  @Text({ description: 'The NKey seed. It is shown only now, and is kept nowhere.' }) seed!: string;
  @Text({ optional: true, description: "The subscribers' NATS server, if this system knows its address." })
  url?: string;
  @Text({ description: 'The prefix of the reply subjects that it may listen on.' }) inboxPrefix!: string;
}

export const createSubscriber = rpc('security', 'create-subscriber', {
  summary: `Issues read-only NATS credentials for the public events. Needs READ on ${EVENTS_SUBSCRIBE}.`,
  http: { method: 'POST', path: '/v1/subscribers', status: 201 },
  secret: true,
  request: NewSubscriber,
  reply: SubscriberCredentials,
});

export class SubscriberPage extends Page {
  @Nested(Subscriber, { list: true }) subscribers!: Subscriber[];
}

export const listSubscribers = rpc('security', 'list-subscribers', {
  summary: `One's own NATS credentials; everyone's for an auditor, or with UPDATE on ${EVENTS_SUBSCRIBE}.`,
  http: { method: 'GET', path: '/v1/subscribers' },
  request: PageRequest,
  reply: SubscriberPage,
});

export const revokeSubscriber = rpc('security', 'revoke-subscriber', {
  summary: 'Ends NATS credentials, and their connections within 2 seconds.',
  http: { method: 'DELETE', path: '/v1/subscribers/{name}' },
  request: SubscriberName,
  reply: Subscriber,
});

/** Who may be connected to the subscribers' server now. */
export interface Roster {
  readonly subscribers: readonly Pick<Subscriber, 'name' | 'key'>[];
}

export function subscriberInbox(name: string): string {
  return `_INBOX_subscriber.${name}`;
}
