import {
  alertingState,
  listAlerts,
  listDestinations,
  streamState,
  type Alert,
  type AlertsRequest,
} from '#contracts';
import { eventually, type TestSystem } from '#testing';

/** The alerts that were raised, oldest first. */
export async function alertsOf(system: TestSystem, request: AlertsRequest = {}): Promise<Alert[]> {
  const alerts: Alert[] = [];
  for await (const page of system.admin.pages(listAlerts, request)) alerts.push(...page.alerts);
  return alerts.reverse();
}

export async function messagesOf(system: TestSystem, request: AlertsRequest): Promise<string[]> {
  return (await alertsOf(system, request)).map(({ message }) => message);
}

/** Waits until all that security has recorded so far is judged. Only then does a missing alert mean anything. */
export async function judged(system: TestSystem): Promise<void> {
  await eventually(async () => {
    const [{ waiting }] = await system.sql<{ waiting: boolean }>(
      `SELECT (SELECT count(*) FROM security.outbox WHERE channel = 'audit') >
         (SELECT sequence FROM log_stream.consumer_positions WHERE consumer = 'records' AND producer = 'security') AS waiting`,
    );
    expect(waiting).toBe(false);
  });
  const { size } = await system.admin.call(streamState, { stream: 'events' });
  await eventually(
    async () =>
      expect((await system.admin.call(alertingState, {})).positions[0].position).toBeGreaterThanOrEqual(size),
    100_000,
  );
}

export async function destinationNamed(system: TestSystem, name: string) {
  return (await system.admin.call(listDestinations, {})).destinations.find((each) => each.name === name);
}

export const users = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, at) => `${prefix}${at}`);

export const grants = (ids: string[]): string => ids.map((id) => `ADDUSER ${id} SPECIAL`).join('\n');
