import {
  changeClosed,
  changeCreated,
  changeUpdated,
  eventClosed,
  eventCreated,
  eventUpdated,
  Refusal,
  siteCreated,
  siteDeleted,
  siteUpdated,
} from '#contracts';
import {
  complete,
  EMERGENCY,
  Mistake,
  OBJECTS,
  one,
  TITLE_LINES,
  typedFields,
  type Fields,
  type Kind,
} from '#dsms';
import { isDeepStrictEqual } from 'node:util';
import { checkAction, type Desk, type Update } from '../desk';
import { member } from '../sql';
import { checkReferences } from '../tables/references';
import { takeNumber } from '../tables/tables';
import { checkNumber, checkTransition, presetsOf, RULES } from './rules';
import { findObject, nameOf, putLine, requireKind, scopeOf, stampOf, type Stored } from './stored';

type Typed = Readonly<Record<string, unknown>>;
type Happening = 'created' | 'updated' | 'closed' | 'deleted';

const NOTICES = {
  S: { created: siteCreated, updated: siteUpdated, closed: undefined, deleted: siteDeleted },
  E: { created: eventCreated, updated: eventUpdated, closed: eventClosed, deleted: undefined },
  C: { created: changeCreated, updated: changeUpdated, closed: changeClosed, deleted: undefined },
  Q: undefined,
  R: undefined,
};

export function codeOf(kind: Kind, fields: Fields): string {
  return OBJECTS[kind].key.map((name) => one(fields, name)).join(kind === 'S' ? '*' : ':');
}

/** Journals what happened to an object, and tells other systems. */
export async function tell(
  desk: Desk,
  object: Stored,
  happening: Happening,
  more: Pick<Update, 'part' | 'details'> = {},
): Promise<void> {
  const { kind, code, fields } = object;
  const action = ({ created: 'C', updated: 'M', closed: 'M', deleted: 'D' } as const)[happening];
  const verb = happening.charAt(0).toUpperCase() + happening.slice(1);
  const description = `${verb} ${more.part ? `${more.part} of ` : ''}${nameOf(object)}`;
  await desk.record({
    action,
    screen: kind,
    key: code,
    audited: happening === 'closed' ? `close-${OBJECTS[kind].noun}` : undefined,
    description,
    ...more,
  });
  const type = NOTICES[kind]?.[happening];
  const [status, subsidiary] = ['status', 'subsidiary'].map((name) => one(fields, name) || undefined);
  if (type) await desk.announce(type, { id: code, status, subsidiary, part: more.part });
}

export async function createObject(desk: Desk, kind: Kind, given: Typed): Promise<Stored> {
  requireKind(desk, kind, 3);
  const form = OBJECTS[kind];
  const typed = typedFields(form, given);
  const scope = scopeOf(desk, kind);
  let fields = complete(form, await presetsOf(desk, kind, typed), typed);
  if (kind === 'C' || kind === 'E')
    fields = { ...fields, number: one(fields, 'number') || (await takeNumber(desk, kind, scope)) };
  const code = codeOf(kind, fields);
  checkNumber(code);
  checkAction('create', (await findObject(desk, kind, code)) !== undefined, nameOf({ kind, code }));
  fields = await RULES[kind](desk, fields, undefined);
  await checkReferences(desk, form, fields);
  const { date, time } = stampOf(desk.user);
  const { id } = await desk.tx.one<{ id: number }>(
    "INSERT INTO objects (kind, scope, code, data) VALUES ($1, $2, $3, '{}') RETURNING id",
    [kind, scope, code],
  );
  const object = await save(
    desk,
    { id, kind, scope, code, edition: 0, fields: {} },
    { ...fields, createdDate: date, createdTime: time },
  );
  await tell(desk, object, 'created');
  return object;
}

/** The caller has locked the object with `objectToWrite`. */
export async function updateObject(desk: Desk, before: Stored, given: Typed): Promise<Stored> {
  const { kind } = before;
  const form = OBJECTS[kind];
  const typed = typedFields(form, given);
  const changed = Object.keys(typed).filter((name) => !isDeepStrictEqual(typed[name], before.fields[name]));
  if (changed.length === 0) return before;
  if (before.code === EMERGENCY) throw new Mistake('Change 999999 has nothing but its list of users.');
  const retitled = kind === 'C' && changed.some((name) => name.startsWith('title'));
  const asked = complete(form, before.fields, typed, retitled ? { language: desk.language } : {});
  if (codeOf(kind, asked) !== before.code) throw new Mistake(`${form.key.join(' and ')} cannot be changed.`);
  await checkTransition(desk, before, one(asked, 'status'));
  const fields = await RULES[kind](desk, asked, before);
  await checkReferences(desk, form, fields, before.fields);
  const object = await save(desk, before, fields);
  const closes = one(fields, 'closed') && !one(before.fields, 'closed');
  await tell(desk, object, closes ? 'closed' : 'updated', { details: { fields: changed } });
  return object;
}

/** Stores a definition, with its snapshot in the story and its title lines in the description. */
export async function save(desk: Desk, before: Stored, given: Fields): Promise<Stored> {
  const stamp = stampOf(desk.user);
  const fields: Fields = { ...given, updatedDate: stamp.date, updatedTime: stamp.time };
  const object = { ...before, edition: before.edition + 1, fields };
  const filled = Object.fromEntries(Object.entries(fields).filter(([, value]) => value.length > 0));
  await desk.tx.rows('UPDATE objects SET data = $2, edition = $3 WHERE id = $1', [
    object.id,
    JSON.stringify(filled),
    object.edition,
  ]);
  if (object.kind !== 'C' && object.kind !== 'E') return object;
  await putLine(desk.tx, object, 'story', String(object.edition).padStart(9, '0'), { ...filled, ...stamp });
  for (const [line, name] of Object.entries(TITLE_LINES)) {
    const [text, language] = [one(fields, name), one(fields, 'language')];
    if (text === one(before.fields, name) && language === one(before.fields, 'language')) continue;
    if (object.kind === 'E')
      await putLine(desk.tx, object, 'nativeDescription', line, text ? { line, text } : undefined);
    else
      await putLine(
        desk.tx,
        object,
        'description',
        `${language}/${line}`,
        text ? { language, line, text } : undefined,
      );
  }
  return object;
}

export async function deleteObject(desk: Desk, object: Stored): Promise<void> {
  const { kind, id, fields } = object;
  if (kind === 'C' || kind === 'E')
    throw new Refusal('unsupported', 'Events and changes are never deleted. Close them.');
  if (kind === 'S') {
    const names = (row: string): string => `(${member('site', row)}, ${member('subCode', row)}) = ($2, $3)`;
    const [use] = await desk.tx.rows<{ what: string }>(
      `SELECT 'its ' || part AS what FROM parts WHERE object = $1
       UNION ALL SELECT 'event ' || code FROM objects o WHERE kind = 'E' AND ${names('o')}
       UNION ALL SELECT 'table ' || name FROM table_rows t WHERE name IN ('TUG', 'SYS') AND ${names('t')} LIMIT 1`,
      [id, fields.code, fields.subCode],
    );
    if (use) throw new Refusal('in-use', `Site ${object.code} cannot be deleted, because of ${use.what}.`);
  }
  await desk.tx.rows('DELETE FROM objects WHERE id = $1', [id]);
  await tell(desk, object, 'deleted');
}
