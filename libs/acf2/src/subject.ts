import type { Acf2Database } from './database';
import { fits, fitsUid } from './masks';
import { listOf, textOf, type Entry, type Fields, type Logonid } from './model';
import { uidLayout } from './options';

/** A logonid as rules see it. */
export interface Subject {
  readonly id: string;
  readonly uid: string;
  readonly fields: Fields;
  readonly inRole: (role: string) => boolean;
}

/** The layout's fields, each at its width, unless the record holds a UID string of its own. */
export function uidOf(db: Acf2Database, { id, fields }: Pick<Logonid, 'id' | 'fields'>): string {
  return (
    textOf(fields, 'UID') ??
    uidLayout(db)
      .map(({ name, width }) =>
        (name === 'LID' ? id : (textOf(fields, name) ?? '')).padEnd(width).slice(0, width),
      )
      .join('')
      .trimEnd()
  );
}

export function isInRole(db: Acf2Database, id: string, role: string): boolean {
  const [included = [], excluded = []] = db.index('role', role, () =>
    ['INCLUDE', 'EXCLUDE'].map((list) => listOf(db.get('role', role)?.fields, list)),
  );
  return included.some((mask) => fits(mask, id)) && !excluded.some((mask) => fits(mask, id));
}

export function subjectOf(db: Acf2Database, logonid: Logonid): Subject {
  const { id, fields } = logonid;
  return { id, fields, uid: uidOf(db, logonid), inRole: (role) => isInRole(db, id, role) };
}

export function isFor({ uid, role, user }: Entry, subject: Subject): boolean {
  if (uid !== undefined) return fitsUid(uid, subject.uid);
  if (role !== undefined) return subject.inRole(role);
  return user === undefined || fits(user, subject.id);
}

/** Why a logonid may not be used at all on a day, if it may not. */
export function barOf(fields: Fields, today: string): string | undefined {
  if (fields.CANCEL === true) return 'it is cancelled';
  if (fields.SUSPEND === true) return 'it is suspended';
  const [active, expire] = [textOf(fields, 'ACTIVE'), textOf(fields, 'EXPIRE')];
  if (active !== undefined && today < active) return `it is not active until ${active}`;
  return expire !== undefined && today >= expire ? `it expired on ${expire}` : undefined;
}

/** RULEVLD takes away what PREFIX gives. */
export function ownsPrefix(fields: Fields, qualifier: string): boolean {
  const prefix = textOf(fields, 'PREFIX');
  return prefix !== undefined && fields.RULEVLD !== true && fits(prefix, qualifier);
}

export type ScopeList = 'DSN' | 'LID' | 'UID' | 'INF';

/** Without SCPLIST a privilege has no bounds. A list that the scope record lacks holds nothing. */
export function isInScope(db: Acf2Database, fields: Fields, list: ScopeList, name: string): boolean {
  const scope = textOf(fields, 'SCPLIST');
  if (scope === undefined) return true;
  const masks = listOf(db.get('scope', scope)?.fields, list);
  return masks.some((mask) => (list === 'UID' ? fitsUid(mask, name) : fits(mask, name)));
}

export function holdsUnscoped(fields: Fields, privilege: string): boolean {
  return fields[privilege] === true && textOf(fields, 'SCPLIST') === undefined;
}
