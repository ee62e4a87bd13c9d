import { readRecords, type AuditEntry, type LogStream } from '#contracts';
import { once } from 'node:events';
import { connect } from '../connect';
import { print } from '../outcome';

type LogRecord = AuditEntry & { readonly number: number; readonly time: string };

async function eachPage(stream: LogStream, toText: (records: readonly string[]) => string): Promise<void> {
  for await (const { records } of connect().pages(readRecords, { stream })) {
    if (!process.stdout.write(toText(records))) await once(process.stdout, 'drain');
  }
}

export function unload(stream: LogStream): Promise<void> {
  return eachPage(stream, (records) => records.map((record) => `${record}\n`).join(''));
}

export async function list(stream: LogStream, { json }: { readonly json?: boolean }): Promise<void> {
  const all: LogRecord[] = [];
  await eachPage(stream, (texts) => {
    const records = texts.map((text) => JSON.parse(text) as LogRecord);
    if (json) all.push(...records);
    return json ? '' : records.map(row).join('');
  });
  if (json) print(true, all, '');
}

function row({ number, time, user, action, outcome, description }: LogRecord): string {
  const text = [
    String(number).padStart(6),
    time,
    user.padEnd(8),
    action.padEnd(14),
    outcome.padEnd(9),
    description,
  ].join('  ');
  return `${text.replace(/\p{Cc}/gu, ' ')}\n`;
}
