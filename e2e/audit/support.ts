import { readRecords, type LogStream, type SentEvent } from '#contracts';
import { pacworks, succeed, temporaryFolder, type TestSystem } from '#testing';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const ALLOW_APPENDS = `RDEFINE LOGSTRM PACWORKS.*.APPEND\nPERMIT PACWORKS.*.APPEND CLASS(LOGSTRM) ID(ADMIN) ACCESS(UPDATE)`;

export function sent(id: string | number, more: Partial<SentEvent> = {}): SentEvent {
  return {
    id: String(id),
    user: 'U1',
    action: 'open',
    outcome: 'success',
    description: `Event ${id}`,
    ...more,
  };
}

export async function unload(system: TestSystem, stream: LogStream, more = {}): Promise<string[]> {
  const lines: string[] = [];
  for await (const { records } of system.admin.pages(readRecords, { stream, ...more }))
    lines.push(...records);
  return lines;
}

/** The built command, against a system that may be started again. */
export function commandsOf(current: () => TestSystem) {
  return {
    run: (words: string, input?: string, token?: string) =>
      pacworks(words.split(' '), { env: current().env(token), input }),
    must: (words: string, input?: string) => succeed(words.split(' '), { env: current().env(), input }),
  };
}

export function saved(text: string): string {
  const file = join(temporaryFolder(), 'file');
  writeFileSync(file, text);
  return file;
}

/** As the superuser: sets the clock by which the log stamps arrivals, or gives it back the real one. */
export function setClock(system: TestSystem, time?: string): Promise<unknown> {
  return system.sql(
    `CREATE OR REPLACE FUNCTION log_stream.log_clock() RETURNS timestamptz LANGUAGE sql AS $$ SELECT ${time ? `'${time}'::timestamptz` : 'clock_timestamp()'} $$`,
  );
}
