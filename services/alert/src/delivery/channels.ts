import { groupLabels, type Settings } from '#alerts';
import type { DestinationSettings, RaisedAlert, Receiver } from '#contracts';
import { Log, Store, Telemetry } from '#platform';
import {
  alertEvent,
  alertLetter,
  cutTo,
  framed,
  isListedHost,
  readTarget,
  snmpTrap,
  syslogLine,
  type SiemEvent,
} from '#siem';
import { Injectable } from '@nestjs/common';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AlertServiceSettings } from '../settings';
import { say } from '../task/console';
import { taskOf } from '../task/task';
import type { Link } from './link';
import { recipientsOf } from './mail-lists';
import type { Mailer } from './mail';
import { sendDatagrams, sendStream } from './sockets';
import { postWebhook } from './webhook';

const DATAGRAM_BYTES = 65_000;

const { version } = JSON.parse(readFileSync(join(__dirname, '../../../../../package.json'), 'utf8')) as {
  version: string;
};

/** An open way to one destination. */
export interface Channel {
  /** It sends each alert apart, however many it is given. Any other makes one message of them. */
  readonly batches: boolean;
  readonly send: (id: string, alerts: readonly RaisedAlert[]) => Promise<void>;
  readonly close?: () => void;
}

/** A link, with the settings in force when it was made. */
export type Opened = Link & Pick<Settings, 'vendor' | 'product' | 'enterprise'>;

export interface Reachable<T extends Receiver = Receiver> {
  readonly settings: T;
  readonly secret: string | null;
}

@Injectable()
export class Channels {
  constructor(
    private readonly store: Store,
    readonly settings: AlertServiceSettings,
    readonly telemetry: Telemetry,
    private readonly log: Log,
  ) {}

  /** The list of hosts may have changed since the receiver was defined. */
  async link({ settings: { url, ca }, secret }: Reachable, signal: AbortSignal): Promise<Opened> {
    const target = readTarget(url);
    if (target.kind === 'webhook' && !isListedHost(this.settings.PACWORKS_WEBHOOK_HOSTS, target))
      throw new Error(`${target.url.host} is not in PACWORKS_WEBHOOK_HOSTS`);
    const { keepaliveSeconds, vendor, product, enterprise } = (await taskOf(this.store)).running.settings;
    return {
      ...target,
      ca,
      secret: secret ?? undefined,
      signal,
      keepaliveSeconds,
      vendor,
      product,
      enterprise,
    };
  }

  sendSyslog(
    link: Opened,
    { format = 'rfc5424', framing }: Receiver,
    events: readonly SiemEvent[],
  ): Promise<void> {
    const product = { vendor: link.vendor, product: link.product, enterprise: link.enterprise, version };
    const lines = events.map((event) => syslogLine(format, event, product));
    return link.scheme === 'udp'
      ? sendDatagrams(
          link,
          lines.map((line) => cutTo(line, DATAGRAM_BYTES)),
        )
      : sendStream(link, lines.map((line) => framed(line, framing)).join(''));
  }

  /** Most systems send no mail, and need not load what does. */
  async mailer(link: Link, { from = '', login }: DestinationSettings): Promise<Mailer> {
    return new (await import('./mail.js')).Mailer(link, from, login);
  }

  async open(destination: Reachable<DestinationSettings>, signal: AbortSignal): Promise<Channel> {
    const { settings } = destination;
    const link = await this.link(destination, signal);
    switch (link.kind) {
      case 'syslog':
        return {
          batches: true,
          send: (_, alerts) => this.sendSyslog(link, settings, alerts.map(alertEvent)),
        };
      case 'snmp':
        return {
          batches: true,
          send: (_, alerts) =>
            sendDatagrams(
              link,
              alerts.map((alert) =>
                snmpTrap(alert, link.secret ?? 'public', link.enterprise, process.uptime()),
              ),
            ),
        };
      case 'console':
        return {
          batches: true,
          send: async (_, alerts) => {
            for (const { message, number } of alerts) this.log.warn(message, undefined, { alert: number });
            await say(
              this.store,
              alerts.map(({ message }) => message),
            );
          },
        };
      case 'webhook':
        return {
          batches: false,
          send: (id, alerts) =>
            postWebhook(link, id, {
              type: 'alert.raised',
              timestamp: alerts[0]?.raised,
              data: {
                destination: settings.name,
                groupLabels: groupLabels(settings, alerts[0] ?? {}),
                alerts,
              },
            }),
        };
      case 'mail': {
        const [mailer, to] = [await this.mailer(link, settings), await recipientsOf(this.store, settings)];
        return {
          batches: false,
          send: (id, alerts) => mailer.send(id, to, alertLetter(alerts, settings.brief)),
          close: () => mailer.close(),
        };
      }
    }
  }
}
