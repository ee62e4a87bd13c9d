// DSMS keeps every value as text, and most as the code of a row in one of its tables.
import { readDsmsTable } from '#contracts';
import type { Fields, TableName } from '#dsms';
import type { ReactNode } from 'react';
import { useRead } from '../api/calls';
import { Choice } from '../ui/forms';
import { Loading } from '../ui/states';
import { Table } from '../ui/table';

export function textOf(value: Fields[string] | undefined): string {
  return [value ?? []].flat().join(', ');
}

/** `subCode` as "Sub code". */
export function wordsOf(name: string): string {
  return (
    name.charAt(0).toUpperCase() + name.slice(1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
  );
}

export function dateOf(text: string): string {
  return text.replace(/^((?:19|20)\d\d)([01]\d)([0-3]\d)$/, '$1-$2-$3');
}

export function today(): string {
  return new Date().toISOString().slice(0, 10).replaceAll('-', '');
}

interface InTable {
  readonly table: TableName;
  /** The letter of sites, events or changes. */
  readonly sort: string;
}

/** Labels by code. Empty for a user who may not read the tables, and undefined until that is known. */
function useCodes({ table, sort }: InTable): Map<string, string> | undefined {
  const { data, error } = useRead(readDsmsTable, { table }, { keepMs: 300_000 });
  if (!data && !error) return undefined;
  const rows = data?.rows.filter((row) => (row.type ?? sort) === sort && !textOf(row.code).startsWith('*'));
  return new Map(rows?.map((row) => [textOf(row.code), textOf(row.label)]));
}

export function Coded({ code, ...where }: InTable & { readonly code: string }): ReactNode {
  return <span title={code}>{useCodes(where)?.get(code) || code}</span>;
}

export function CodeChoice(
  props: InTable & { readonly name: string; readonly label: string; readonly defaultValue: string },
): ReactNode {
  const { table, sort, ...field } = props;
  const codes = useCodes({ table, sort });
  if (!codes) return <Loading />;
  const options = [...codes].map(([code, label]) => [code, `${code} · ${label}`] as const);
  return (
    <Choice {...field} options={field.defaultValue === '' ? [['', 'The default'], ...options] : options} />
  );
}

/** Rows of any form, with the columns given, or else those that some row fills. */
export function RowsTable(props: {
  readonly label: string;
  readonly rows: readonly Fields[];
  readonly columns?: readonly string[];
}): ReactNode {
  const { label, rows } = props;
  const filled = rows.flatMap((row) => Object.keys(row).filter((name) => textOf(row[name]) !== ''));
  const names = props.columns ?? [...new Set(filled)];
  return (
    <Table
      label={label}
      rows={rows}
      empty="Nothing matches."
      columns={names.map((name) => [wordsOf(name), (row: Fields) => dateOf(textOf(row[name]))])}
    />
  );
}
