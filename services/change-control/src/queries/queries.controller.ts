import {
  runDsmsQuery,
  runMarkedQueries,
  type DsmsListing,
  type DsmsQueryResult,
  type DsmsQueryRun,
  type DsmsScope,
} from '#contracts';
import { one, type Selected } from '#dsms';
import { Handles, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Desks } from '../desk';
import { updateObject } from '../objects/definitions';
import { COLUMNS, storedOf, type ObjectRow } from '../objects/stored';
import { member } from '../sql';
import { runQuery } from './run';

@Controller()
export class QueriesController {
  constructor(private readonly desks: Desks) {}

  @Handles(runDsmsQuery)
  run(request: DsmsQueryRun, call: Call): Promise<DsmsQueryResult> {
    return this.desks.read(call, request, (desk) => runQuery(desk, request));
  }

  @Handles(runMarkedQueries)
  runMarked(request: DsmsScope, call: Call): Promise<DsmsListing> {
    return this.desks.write(call, request, async (desk) => {
      desk.require('general', 1);
      const marked = await desk.tx.rows<ObjectRow>(
        `SELECT ${COLUMNS} FROM objects o WHERE (kind, scope) = ('Q', $1) AND ${member('mark')} <> ''
         ORDER BY ${member('order')}, code FOR NO KEY UPDATE`,
        [desk.user],
      );
      const texts: string[] = [];
      for (const query of marked.map((row) => storedOf('Q', row))) {
        const { fields } = query;
        texts.push(
          (await runQuery(desk, { type: one(fields, 'type') as Selected, query: one(fields, 'code') })).text,
        );
        if (fields.mark === 'W') await updateObject(desk, query, { mark: '' });
      }
      return { returnCode: 0, listing: texts.join('\f'), diagnostics: [] };
    });
  }
}
