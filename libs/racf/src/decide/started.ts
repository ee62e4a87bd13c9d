import { foldName } from '#saf';
import { isRevoked } from '../calendar';
import type { Database } from '../database';
import { connectionOf } from '../model';
import { select } from './select';

export const UNDEFINED_USER = '*';

export interface StartedIdentity {
  readonly user: string;
  readonly group?: string;
  readonly bypass?: 'trusted' | 'privileged';
}

/** Who a started procedure runs as. One whose user is unknown, or not in the group, runs as an undefined user. */
export function startedIdentity(db: Database, name: string): StartedIdentity {
  const [member = '', job = member] = foldName(name).split('.');
  const state = db.classes.get('STARTED');
  const profile = state?.active && state.listed ? select(db, state, `${member}.${job}`) : undefined;
  const data = profile?.segments?.STDATA ?? {};
  const named = (id: string | undefined): string | undefined => (id === '=MEMBER' ? member : id);
  const user = db.users.get(named(data.USER) ?? '');
  const connection = user && connectionOf(user, named(data.GROUP) ?? user.defaultGroup);
  if (!user || !connection || isRevoked(connection, db.now)) return { user: UNDEFINED_USER };
  const bypass = data.PRIVILEGED === 'YES' ? 'privileged' : data.TRUSTED === 'YES' ? 'trusted' : undefined;
  return { user: user.id, group: connection.group, bypass };
}
