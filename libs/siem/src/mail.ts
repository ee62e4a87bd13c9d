import type { Facts } from '#alerts';
import { cutTo, oneLine, present } from './text';

const SUBJECT_BYTES = 240;

export interface Letter {
  readonly subject: string;
  readonly text: string;
}

/** A bare address. Names, comments and quoted parts are refused, since they could hold a second address. */
export function isAddress(text: string): boolean {
  return /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*$/.test(text);
}

function section(alert: Facts & { readonly number?: number }): string {
  const lines = present({
    'Alert id': alert.id,
    Severity: alert.severity,
    Time: alert.time,
    User: alert.user,
    Name: alert.userName,
    Target: alert.target,
    Class: alert.class,
    Resource: alert.resource,
    Job: alert.job,
    System: alert.system,
    Source: alert.source,
    Ticket: alert.ticket,
    Record: alert.stream && alert.record && `${alert.stream} ${alert.record}`,
    Number: alert.number,
    Identity: alert.identity,
    Trace: alert.traceId,
  });
  return [
    oneLine(alert.message),
    '',
    ...lines.map(([label, value]) => `${`${label}:`.padEnd(10)}${oneLine(value)}`),
  ].join('\n');
}

/** One alert, or a group of them. A brief letter has only their texts. */
export function alertLetter(alerts: readonly Facts[], brief = false): Letter {
  const more = alerts.length > 1 ? ` (and ${alerts.length - 1} more)` : '';
  return {
    subject: `Alert: ${cutTo(oneLine(alerts[0]?.text ?? ''), SUBJECT_BYTES)}${more}`,
    text: `${brief ? alerts.map(({ message }) => oneLine(message)).join('\n') : alerts.map(section).join('\n\n\n')}\n`,
  };
}

export function overviewLetter(
  system: string,
  set: string,
  alerts: readonly { id: string; title: string }[],
): Letter {
  const lines = alerts.map(({ id, title }) => `${id}  ${oneLine(title)}`);
  return {
    subject: `Your alert subscriptions on ${system}`,
    text: [
      `You are signed up for ${alerts.length} alert(s) of configuration ${set} on ${system}.`,
      '',
      ...lines,
      '',
    ].join('\n'),
  };
}
