import type { LineChange, LineName, Table, WriteReply } from '#contracts';
import { tabulate, type Cell } from '#tables';
import { stringify } from 'csv-stringify/sync';
import { print, printDiagnostics } from '../outcome';

export interface InLibrary {
  readonly library: string;
  readonly session?: string;
  readonly json?: boolean;
}

/** A request as a command's options give it. */
export type Given<Request, Without extends keyof Request = never> = Omit<Request, Without> & {
  readonly json?: boolean;
};

export function idOf({ type, code }: { readonly type: string; readonly code: string }): string {
  return `${type}:${code}`;
}

export function nameOfLine({ type, entity, kind, key }: LineName): string {
  return `${type}:${entity} ${kind} ${key}`.trim();
}

export function printRows(
  json: boolean | undefined,
  data: unknown,
  rows: readonly (readonly Cell[])[],
  none: string,
): void {
  print(json, data, rows.length > 0 ? tabulate(rows) : none);
}

/** Text that ends with its own line end, or the whole reply as JSON. */
export function printText(json: boolean | undefined, reply: object, text: string): void {
  if (json) print(true, reply, '');
  else process.stdout.write(text);
}

export function printTable(
  { json, csv }: { readonly json?: boolean; readonly csv?: boolean },
  { columns, rows }: Table,
): void {
  const cells = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  if (csv) process.stdout.write(stringify(cells, { escape_formulas: true }));
  else print(json, rows, tabulate(cells));
}

export function difference(change: LineChange, library = change.library): string[] {
  const name = nameOfLine(change) + (change.library === library ? '' : ` (${change.library})`);
  return [
    ...(change.before ? [`- ${name} ${JSON.stringify(change.before)}`] : []),
    ...(change.after ? [`+ ${name} ${JSON.stringify(change.after)}`] : []),
  ];
}

export async function printWrite(
  { json, library, dryRun }: InLibrary & { readonly dryRun?: boolean },
  reply: WriteReply,
): Promise<void> {
  await printDiagnostics(reply.diagnostics);
  const code = library.toUpperCase();
  const counts = `${reply.created} line(s) created, ${reply.updated} updated, ${reply.deleted} deleted, ${reply.unchanged} unchanged`;
  const last = dryRun
    ? `Nothing was stored. It would be: ${counts}.`
    : `${code} is at revision ${reply.revision}: ${counts}.`;
  print(
    json,
    reply,
    [...(reply.changes ?? []).flatMap((change) => difference(change, code)), last].join('\n'),
  );
}

/** The items of every page. */
export async function gathered<Page, Item>(
  pages: AsyncIterable<Page>,
  itemsOf: (page: Page) => readonly Item[],
): Promise<Item[]> {
  const items: Item[] = [];
  for await (const page of pages) items.push(...itemsOf(page));
  return items;
}
