import {
  COLLECTIONS,
  readDsmsForms,
  readDsmsJournal,
  readDsmsTable,
  updateDsmsTable,
  type DsmsForms,
  type DsmsJournalRequest,
  type DsmsPage,
  type DsmsRows,
  type DsmsScope,
  type DsmsTableRequest,
  type DsmsTableUpdate,
  type DsmsWarnings,
} from '#contracts';
import { moment, normalize, OBJECTS, one, SELECTABLE, TABLES, type Fields, type Form } from '#dsms';
import { Handles, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Desks, eachLine } from '../desk';
import { paged, Where } from '../sql';
import { readTable, requireTable, writeRow } from './tables';

const FORMS: readonly (readonly [string, Form])[] = [
  ...Object.entries(COLLECTIONS).flatMap(([name, kind]) => [
    [name, OBJECTS[kind]] as const,
    ...Object.entries(OBJECTS[kind].parts).map(([part, form]) => [`${name}.${part}`, form] as const),
  ]),
  ...Object.entries(TABLES),
  ...Object.entries(SELECTABLE).map(
    ([kind, all]) =>
      [
        `query.${kind}`,
        { key: [], fields: Object.fromEntries(all.map(({ name, field }) => [name, field])) },
      ] as const,
  ),
];

const FIELDS: Fields[] = FORMS.flatMap(([form, { key, fields }]) =>
  Object.entries(fields).map(([name, field]) => ({
    form,
    name,
    kind: field.kind,
    length: String(field.length),
    times: String(field.times ?? 1),
    use: [key.includes(name) && 'key', field.required && 'required', field.kept && 'kept'].filter(
      (each) => typeof each === 'string',
    ),
    values: field.table ?? field.oneOf?.join(' ') ?? field.shape?.[1] ?? '',
  })),
);

@Controller()
export class TablesController {
  constructor(private readonly desks: Desks) {}

  @Handles(readDsmsTable)
  read(request: DsmsTableRequest, call: Call): Promise<DsmsRows> {
    return this.desks.read(call, request, async (desk) => ({
      rows: await readTable(desk, request.table, request.language, request.unflagged),
      warnings: [],
    }));
  }

  @Handles(updateDsmsTable)
  update(request: DsmsTableUpdate, call: Call): Promise<DsmsWarnings> {
    return this.desks.write(call, request, async (desk) => {
      requireTable(desk, request.table, 'write');
      await eachLine(request.lines, (line) => writeRow(desk, request.table, line));
      return { warnings: desk.warnings };
    });
  }

  @Handles(readDsmsForms)
  forms(request: DsmsScope, call: Call): Promise<DsmsForms> {
    return this.desks.read(call, request, ({ product, subsidiary, language, levels }) =>
      Promise.resolve({ product, subsidiary, language, levels, fields: FIELDS }),
    );
  }

  @Handles(readDsmsJournal)
  journal(request: DsmsJournalRequest, call: Call): Promise<DsmsPage> {
    const { limit = 100 } = request;
    return this.desks.read(call, request, async (desk) => {
      desk.require('general', 1);
      const time = (name: 'from' | 'to'): string | undefined =>
        normalize(name, moment(), request[name] ?? '') || undefined;
      const where = new Where()
        .compare('rank', '<=', request.cursor)
        .compare('time', '>=', time('from'))
        .compare('time', '<=', time('to'))
        .is('user_id', request.user?.toUpperCase())
        .is('user_id', desk.confined && desk.user);
      for (const name of ['product', 'subsidiary', 'action', 'screen', 'key'] as const)
        where.is(name, request[name]?.toUpperCase());
      const found = await desk.tx.rows<Fields>(
        `SELECT rank::text, to_char(time AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"') AS time, user_id AS user,
           product, subsidiary, action, screen, key, part, coalesce(record::text, '') AS record
         FROM journal WHERE ${where.sql} ORDER BY journal.rank DESC LIMIT ${limit + 1}`,
        where.values,
      );
      const [rows, next] = paged(found, limit, (row) => one(row, 'rank'));
      return { rows, next };
    });
  }
}
