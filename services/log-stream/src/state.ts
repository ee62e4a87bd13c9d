import { Refusal, type LogStream, type StreamState } from '#contracts';
import { readInstant } from '#log-records';
import type { Queries } from '#platform';

export async function stateOf(queries: Queries, stream: LogStream): Promise<StreamState> {
  const { size, expired, days } = await queries.one<{ size: number; expired: number; days: number | null }>(
    'SELECT size, expired, retention_days AS days FROM streams WHERE name = $1',
    [stream],
  );
  return { stream, size, expired, retentionDays: days ?? undefined };
}

export function statesOf(queries: Queries): Promise<StreamState[]> {
  return queries.rows('SELECT name AS stream, size, expired FROM streams');
}

export function instantOf(text: string): number {
  const time = readInstant(text);
  if (time === undefined) throw new Refusal('invalid-request', `There is no such time as ${text}.`);
  return time;
}
