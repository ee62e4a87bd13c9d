import { EVERY_SYSTEM } from './commands/infostorage';
import { refresh } from './commands/operator';
import type { Acf2Database } from './database';
import type { Fields } from './model';
import { USUAL_TYPES } from './options';

/** Gives an empty database the options with which SAF's callers get answers: mode ABORT, SAF, and the usual types. */
export function initialize(db: Acf2Database): Acf2Database {
  const maps = [...Object.entries(USUAL_TYPES).map(([className, type]) => `${type}/${className}`), 'SAF/-'];
  const records: Record<string, Fields> = {
    OPTS: { MODE: 'ABORT', SAF: true },
    SAFMAPS: { MAPS: maps.join(' ') },
  };
  for (const [id, fields] of Object.entries(records))
    db.set('gso', `${EVERY_SYSTEM} ${id}`, { id, sysid: EVERY_SYSTEM, fields, supplied: true });
  refresh(db, 'ALL');
  return db;
}
