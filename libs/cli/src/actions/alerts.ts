import {
  acknowledgeAlerts,
  alertingState,
  createSilence,
  expireSilence,
  listAlerts,
  listSilences,
  operateAlerting,
  showAlert,
  type Alert,
  type AlertsRequest,
  type Silence,
} from '#contracts';
import { matcherText, readMatcher } from '../alert-input';
import { columns } from '../columns';
import { connect } from '../connect';
import { EXIT, note, print } from '../outcome';
import { printable } from '../streaming';
import type { Printing } from './security';

const SHOWN = 50;
const PAGE = 1000;
const SHOWN_LINES = 20;
const FAILED = 8;

const toSecond = (time: string): string => time.replace(/\.\d+Z$/, 'Z');

export async function list({
  json,
  id: ids,
  limit = json ? 0 : SHOWN,
  ...filters
}: Printing & AlertsRequest & { readonly id?: string[] }): Promise<void> {
  const alerts: Alert[] = [];
  const wanted = limit || Infinity;
  for await (const page of connect().pages(listAlerts, {
    ...filters,
    ids,
    limit: Math.min(PAGE, wanted + 1),
  })) {
    alerts.push(...page.alerts);
    if (alerts.length > wanted) break;
  }
  const shown = alerts.slice(0, wanted);
  const rows = shown.map(({ number, time, severity, state, message }) => [
    number,
    toSecond(time),
    severity,
    state,
    printable(message),
  ]);
  print(
    json,
    shown,
    rows.length > 0
      ? columns(['NUMBER', 'TIME', 'SEVERITY', 'STATE', 'ALERT'], rows)
      : 'There is no such alert.',
  );
  if (alerts.length > wanted && !json) note('There are older ones. --limit 0 lists them all.');
}

export async function show(number: number, { json }: Printing): Promise<void> {
  const alert = await connect().call(showAlert, { number });
  const { message, deliveries, acknowledged, ...facts } = alert;
  const lines = [
    message,
    ...Object.entries(facts).flatMap(([name, value]) =>
      name === 'text' ? [] : `  ${name.padEnd(12)}${String(value)}`,
    ),
    ...(acknowledged
      ? [
          `Acknowledged by ${acknowledged.user} at ${toSecond(acknowledged.time)}. ${acknowledged.comment ?? ''}`.trimEnd(),
        ]
      : []),
    ...deliveries.map(({ destination, state, attempts, error }) =>
      `To ${destination}: ${state}, after ${attempts} attempt(s). ${error ?? ''}`.trimEnd(),
    ),
  ];
  print(json, alert, lines.map(printable).join('\n'));
}

export async function acknowledge(
  numbers: number[],
  { json, comment }: Printing & { readonly comment?: string },
): Promise<void> {
  const { alerts } = await connect().call(acknowledgeAlerts, { numbers, comment });
  print(
    json,
    alerts,
    alerts
      .map(({ number, acknowledged }) => `Alert ${number} is acknowledged by ${acknowledged?.user ?? ''}.`)
      .join('\n'),
  );
}

export async function operate(words: readonly string[], { json }: Printing): Promise<void> {
  if (words.length > 0) {
    const reply = await connect().call(operateAlerting, { command: words.join(' ') });
    print(json, reply, reply.messages.join('\n'));
    if (reply.code >= FAILED) process.exitCode = EXIT.refused;
    return;
  }
  const state = await connect().call(alertingState, {});
  const { active, set, alerts, open, extendedMonitoring, messages } = state;
  const lines = [
    ...messages.slice(-SHOWN_LINES).map(({ time, text }) => `${toSecond(time)}  ${printable(text)}`),
    `C2POLICE is ${active ? 'active' : 'not active'}, with ${alerts.length} alert(s) of configuration ${set}. ${open} raised alert(s) are open. Extended monitoring is ${extendedMonitoring}.`,
  ];
  print(json, state, lines.join('\n'));
}

interface SilenceOptions extends Printing {
  readonly comment: string;
  readonly start?: string;
  readonly end?: string;
  readonly duration?: number;
}

export async function addSilence(
  matchers: readonly string[],
  { json, comment, start, end, duration }: SilenceOptions,
): Promise<void> {
  const silence = await connect().call(createSilence, {
    matchers: matchers.map(readMatcher),
    comment,
    startsAt: start,
    endsAt: end,
    seconds: duration,
  });
  print(json, silence, `Silence ${silence.number} is ${silence.state}, until ${toSecond(silence.endsAt)}.`);
}

export async function showSilences({
  json,
  expired,
}: Printing & { readonly expired?: boolean }): Promise<void> {
  const silences: Silence[] = [];
  for await (const page of connect().pages(listSilences, {
    states: expired ? ['expired'] : ['active', 'pending'],
  }))
    silences.push(...page.silences);
  const rows = silences.map(({ number, state, matchers, endsAt, createdBy, comment }) => [
    number,
    state,
    matchers.map(matcherText).join(' '),
    toSecond(endsAt),
    createdBy,
    printable(comment),
  ]);
  print(
    json,
    silences,
    rows.length > 0
      ? columns(['NUMBER', 'STATE', 'MATCHERS', 'ENDS', 'BY', 'COMMENT'], rows)
      : 'There is no such silence.',
  );
}

export async function endSilence(number: number, { json }: Printing): Promise<void> {
  print(json, await connect().call(expireSilence, { number }), `Silence ${number} has expired.`);
}
