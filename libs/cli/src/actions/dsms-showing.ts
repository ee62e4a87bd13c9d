import type { DsmsPage } from '#contracts';
import type { Fields } from '#dsms';
import { note, print, wrongUsage } from '../outcome';
import { printTable } from './showing';

export interface Output {
  readonly json?: boolean;
  readonly csv?: boolean;
}

export interface Scoped extends Output {
  readonly product?: string;
  readonly subsidiary?: string;
}

/** Reads `name=value` words. A name that is repeated makes a list. */
export function fieldsOf(words: readonly string[]): Record<string, string | string[]> {
  const fields = new Map<string, string | string[]>();
  for (const word of words) {
    const [, name, value = ''] = /^(\w+)=(.*)$/s.exec(word) ?? [];
    if (name === undefined) throw wrongUsage(`${word} must be written as field=value.`);
    const earlier = fields.get(name);
    fields.set(name, earlier === undefined ? value : [earlier, value].flat());
  }
  return Object.fromEntries(fields);
}

export function cellOf(value: Fields[string] | undefined): string {
  return [value ?? []].flat().join(', ');
}

/** Without `columns`, those that any row fills. */
export function printFields(output: Output, rows: readonly Fields[], columns?: readonly string[]): void {
  if (output.json) return print(true, rows, '');
  if (rows.length === 0 && !output.csv) return print(false, rows, 'Nothing was found.');
  const names =
    columns ??
    [...new Set(rows.flatMap((row) => Object.keys(row)))].filter((name) =>
      rows.some((row) => cellOf(row[name])),
    );
  const cells = rows.map((row) => Object.fromEntries(names.map((name) => [name, cellOf(row[name])])));
  printTable(output, { columns: [...names], rows: cells });
}

export function printDone(
  { json }: Output,
  reply: { readonly warnings: readonly string[] },
  text: string,
): void {
  for (const warning of reply.warnings) note(warning.startsWith('WARNING') ? warning : `warning: ${warning}`);
  print(json, reply, text);
}

/** The rows of every page, or the first of them. */
export async function rowsOf(pages: AsyncIterable<DsmsPage>, limit = Infinity): Promise<Fields[]> {
  const rows: Fields[] = [];
  for await (const page of pages) if (rows.push(...page.rows) >= limit) break;
  return rows.slice(0, limit);
}
