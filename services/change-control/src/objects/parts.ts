import { Refusal, type DsmsLine } from '#contracts';
import {
  all,
  complete,
  EMERGENCY,
  keyOf,
  keywordsIn,
  Mistake,
  OBJECTS,
  one,
  own,
  readCriterion,
  readPlaced,
  readTextSource,
  selectable,
  TEXTS,
  TITLE_LINES,
  typedFields,
  type Fields,
  type Form,
  type Selected,
} from '#dsms';
import { overlaps } from '../control/overlaps';
import { checkAction, eachLine, type Desk } from '../desk';
import { useKeywords } from '../keywords/thesaurus';
import { checkReferences } from '../tables/references';
import { databaseOf } from '../tables/tables';
import { save, tell } from './definitions';
import { signsOf } from './rules';
import { getObject, linesOf, nameOf, putLine, requireKind, stampOf, type Stored } from './stored';

const MAX_USERS = 16;
/** The change level that updates a part, where it is not 3. */
const LEVELS: Readonly<Record<string, number>> = { users: 5, modified: 4 };

/** Writes the lines of one part of an object, which the caller has locked with `objectToWrite`. */
export class PartWriter {
  readonly form: Form;
  private readonly language: string;

  constructor(
    private readonly desk: Desk,
    public object: Stored,
    private readonly part: string,
    language?: string,
  ) {
    const { parts } = OBJECTS[object.kind];
    const form = part === 'story' ? undefined : own(parts, part);
    const names = Object.keys(parts).filter((name) => name !== 'story');
    if (!form)
      throw new Mistake(
        `${part} is not a part that can be written. Those of ${nameOf(object)} are ${names.join(', ')}.`,
      );
    if (object.code === EMERGENCY && part !== 'users')
      throw new Mistake('Change 999999 has nothing but its list of users.');
    if (object.kind === 'C') desk.require('changes', LEVELS[part] ?? 3);
    this.form = form;
    this.language = language?.toUpperCase() ?? desk.language;
  }

  /** Gives the lines as they are stored. */
  async write(lines: readonly DsmsLine[], replace = false): Promise<Fields[]> {
    const { desk, part } = this;
    if (replace) await this.clearText();
    const written: Fields[] = [];
    await eachLine(lines, async (line) => {
      written.push(await this.writeLine(line));
    });
    if (part === 'users' && (await linesOf(desk.tx, this.object, part)).length > MAX_USERS)
      throw new Mistake(`A change lists at most ${MAX_USERS} users.`);
    if (part === 'elements') {
      const opened = written.filter((_, at) => lines[at]?.action !== 'delete');
      desk.warnings.push(
        ...(await overlaps(
          desk.tx,
          this.object.id,
          opened.map((line) => ({ type: one(line, 'type'), code: one(line, 'code') })),
        )),
      );
    }
    // Who may write what is the auditor's concern; the texts are not.
    const details = ['users', 'elements'].includes(part)
      ? { lines: written.map((fields, at) => ({ action: lines[at]?.action ?? 'set', ...fields })) }
      : undefined;
    await tell(desk, this.object, 'updated', { part, details });
    return written;
  }

  /** The lines that a copy from another text would write. */
  async copied(typed: string, proposing: boolean): Promise<Fields[]> {
    const { desk, object } = this;
    this.requireText();
    const source = readTextSource(typed, object.kind as Selected);
    if (proposing && source.last !== undefined)
      throw new Mistake('Only a copy that is stored takes a last line.');
    requireKind(desk, source.kind, 1);
    const from = source.id === undefined ? object : await getObject(desk, source.kind, source.id);
    return (await linesOf(desk.tx, from, source.part))
      .filter(({ language }) => language === undefined || language === (source.language ?? desk.language))
      .map((line) => ({ line: one(line, 'line'), text: one(line, 'text') }))
      .filter(({ line }) => line >= source.first && line <= (source.last ?? '999'));
  }

  private requireText(): void {
    if (!Object.values(own(TEXTS, this.object.kind) ?? {}).includes(this.part))
      throw new Mistake(`${this.part} is not a text.`);
  }

  private async clearText(): Promise<void> {
    this.requireText();
    await this.desk.tx.rows(
      `DELETE FROM parts WHERE (object, part) = ($1, $2) AND data->>'line' NOT LIKE '*%' AND coalesce(data->>'language', $3) = $3`,
      [this.object.id, this.part, this.language],
    );
  }

  private async writeLine({ action = 'set', fields }: DsmsLine): Promise<Fields> {
    const { desk, form, part } = this;
    const typed = this.spelled(typedFields(form, fields));
    const presets = await this.presets();
    const keyed = {
      key: form.key,
      fields: Object.fromEntries(Object.entries(form.fields).filter(([name]) => form.key.includes(name))),
    };
    const key = keyOf(form, complete(keyed, presets, typed));
    const [found] = await desk.tx.rows<{ data: Fields }>(
      'SELECT data FROM parts WHERE (object, part, key) = ($1, $2, $3)',
      [this.object.id, part, key],
    );
    const before = found?.data;
    checkAction(action, before !== undefined, `line ${key} of ${part}`);
    if (part === 'elements' && before) desk.require('changes', 5);
    const after =
      action === 'delete' ? undefined : await this.checked(complete(form, presets, before, typed));
    if (after) await checkReferences(desk, form, after, before);
    const line = after ?? before ?? {};
    await putLine(desk.tx, this.object, part, key, after);
    if (/keywords$/i.test(part)) {
      const thesaurus =
        { keywords: `C/${one(line, 'language')}`, nativeKeywords: `E/${desk.subsidiary}` }[part] ?? 'T';
      await useKeywords(desk.tx, this.object, thesaurus, keywordsIn(all(after, 'keywords')));
    }
    if (one(line, 'line').startsWith('*')) await this.retitle(line, after !== undefined);
    return line;
  }

  /** One line has one key, however it was typed. */
  private spelled(typed: Fields): Fields {
    const type = one(this.object.fields, 'type') as Selected;
    if (this.part === 'criteria') return { ...typed, field: selectable(type, one(typed, 'field')).name };
    if (this.part === 'contents')
      return { ...typed, field: readPlaced(type, { field: one(typed, 'field') }).field.name };
    return /^\d+$/.test(one(typed, 'line')) ? { ...typed, line: one(typed, 'line').padStart(3, '0') } : typed;
  }

  private async presets(): Promise<Fields> {
    const { desk, part } = this;
    if (part === 'elements') return { database: await databaseOf(desk), state: 'A' };
    if (part === 'modified')
      return { database: await databaseOf(desk), corrector: desk.user, date: stampOf(desk.user).date };
    if (part === 'quality') return { validator: desk.user };
    if (part === 'versions') return { product: desk.product };
    return this.form.fields.language?.required ? { language: this.language } : {};
  }

  private async checked(line: Fields): Promise<Fields> {
    const { desk, object } = this;
    const type = one(object.fields, 'type') as Selected;
    switch (this.part) {
      case 'elements':
        if (!one(line, 'type') && one(line, 'code')) throw new Mistake('A code needs its type.');
        if (desk.levels.changes === 5) return { ...line, ...stampOf(desk.user) };
        desk.warnings.push('The line is a request, in state N, until a user of level 5 sets it to A.');
        return { ...line, state: 'N', ...stampOf(desk.user) };
      case 'modified':
        return { ...line, source: 'U' };
      case 'contacts':
        if (!one(line, 'functionLabel') && !(await desk.row('TAT', `F/${one(line, 'function')}`)))
          throw new Mistake(
            `Function ${one(line, 'function')} is not in table TAT, so it needs its functionLabel.`,
          );
        return line;
      case 'suppliers':
        return {
          ...line,
          function: one(line, 'function') || one(await desk.row('TUD', one(line, 'user')), 'function'),
        };
      case 'criteria': {
        const found = selectable(type, one(line, 'field'));
        if (one(line, 'language') && !found.translated) throw new Mistake(`${found.name} has no languages.`);
        readCriterion(one(line, 'criteria'), found.field, signsOf(object.fields));
        return line;
      }
      case 'contents':
        readPlaced(type, line);
        return line;
      default:
        return line;
    }
  }

  /** Lines *01 and *02 of a description are the definition's title. */
  private async retitle(line: Fields, kept: boolean): Promise<void> {
    const { desk, object, part } = this;
    const name = TITLE_LINES[one(line, 'line') as keyof typeof TITLE_LINES];
    if (!kept) throw new Mistake('A title line can be changed, but not removed.');
    const typed = typedFields(OBJECTS[object.kind], { [name]: line.text });
    const isOwn =
      part === 'nativeDescription' || (part === 'description' && line.language === object.fields.language);
    if (isOwn && typed[name] !== object.fields[name])
      this.object = await save(desk, object, complete(OBJECTS[object.kind], object.fields, typed));
  }
}

/** Writes the `parts` of a request: for each part, a list of the fields of its lines. */
export async function writeParts(
  desk: Desk,
  given: Stored,
  parts: Readonly<Record<string, unknown>> = {},
): Promise<Stored> {
  let object = given;
  for (const [part, lines] of Object.entries(parts)) {
    if (
      !Array.isArray(lines) ||
      !lines.every((line): line is Fields => typeof line === 'object' && line !== null)
    )
      throw new Refusal('invalid-request', `parts.${part} must be a list of objects.`);
    const writer = new PartWriter(desk, object, part);
    await writer.write(lines.map((fields) => ({ fields })));
    ({ object } = writer);
  }
  return object;
}
