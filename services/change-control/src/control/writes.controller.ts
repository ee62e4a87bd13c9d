import {
  approvalVoided,
  changeBackedOut,
  changePromoted,
  emergencyUsed,
  entitiesChanged,
  type CloudEvent,
  type EntitiesChanged,
} from '#contracts';
import { dayOf, elementOf, EMERGENCY } from '#dsms';
import { Consumes, type Transaction } from '#platform';
import { Controller } from '@nestjs/common';

/** Follows what the repository writes under changes. */
@Controller()
export class WritesController {
  @Consumes('modified-elements', [entitiesChanged])
  async follow(events: readonly CloudEvent<EntitiesChanged>[], tx: Transaction): Promise<void> {
    for (const { data, time } of events) {
      const { product, change, procedure, revision, user, library, session } = data;
      if (product === undefined || change === undefined) continue;
      const [found] = await tx.rows<{ id: number }>(
        "SELECT id FROM objects WHERE kind IN ('C', 'X') AND (scope, code) = ($1, $2)",
        [product, change],
      );
      if (!found) continue;
      const notice = { user, product, id: change, library, session, revision };
      if (data.amends !== false) {
        for (const approver of await voidApprovals(tx, found.id, data))
          await tx.publish(approvalVoided, { ...notice, user: approver });
      }
      await noteModified(tx, found.id, data, new Date(time));
      const moved = procedure === 'promote' ? changePromoted : procedure === 'backout' && changeBackedOut;
      if (data.continued) continue;
      if (change === EMERGENCY) await tx.publish(emergencyUsed, notice);
      if (!moved) continue;
      await tx.publish(moved, notice);
      await tx.rows(
        `INSERT INTO journal (time, user_id, product, subsidiary, action, screen, key, part) VALUES ($1, $2, $3, '', 'M', 'C', $4, $5)`,
        [time, user, product, change, `${procedure} ${library}`],
      );
    }
  }
}

/** This only tells of it. An approval is void as soon as the write commits, since a promotion compares revisions. */
async function voidApprovals(
  tx: Transaction,
  change: number,
  { revision }: EntitiesChanged,
): Promise<string[]> {
  const rows = await tx.rows<{ user_id: string }>(
    'UPDATE approvals SET voided = true WHERE object = $1 AND revision < $2 AND NOT voided RETURNING user_id',
    [change, revision],
  );
  return rows.map((row) => row.user_id);
}

/** One line a library, session and entity. What a change created stays created when it modifies it again. */
async function noteModified(
  tx: Transaction,
  change: number,
  data: EntitiesChanged,
  time: Date,
): Promise<void> {
  const { library, session = '9999', user, currentSession } = data;
  const shared = {
    library,
    session,
    corrector: user,
    date: dayOf(time),
    daySession: String(currentSession ?? '').padStart(4, '0'),
    source: 'G',
  };
  const lines = data.entities.map(({ type, code }, at) => ({
    ...shared,
    ...elementOf(`${type}:${code}`),
    update: data.updates?.[at] ?? '',
  }));
  await tx.rows(
    `INSERT INTO parts SELECT $1, 'modified', concat_ws('/', s.data->>'database', l->>'library', l->>'session', l->>'type', l->>'code'),
       l || jsonb_build_object('database', s.data->>'database') FROM jsonb_array_elements($2) l, table_rows s WHERE s.name = 'SYS'
     ON CONFLICT (object, part, key) DO UPDATE SET data = excluded.data ||
       CASE WHEN (parts.data->>'update', excluded.data->>'update') = ('C', 'M') THEN '{"update": "C"}' ELSE '{}' END::jsonb`,
    [change, JSON.stringify(lines)],
  );
}
