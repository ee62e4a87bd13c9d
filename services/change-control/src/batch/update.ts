import { Refusal } from '#contracts';
import {
  Mistake,
  OBJECTS,
  one,
  own,
  TABLE_NAMES,
  TITLE_LINES,
  typedFields,
  type Fields,
  type Selected,
  type UpdateRecord,
} from '#dsms';
import { checkAction, type Desk } from '../desk';
import { thesaurusOf, writeKeyword } from '../keywords/thesaurus';
import { codeOf, createObject, deleteObject, updateObject } from '../objects/definitions';
import { PartWriter } from '../objects/parts';
import { findObject, nameOf, objectToWrite, requireKind, type Stored } from '../objects/stored';
import { writeRow } from '../tables/tables';

const PARTS: Readonly<Record<string, string>> = {
  ...{
    CDT: 'description',
    CF: 'followUp',
    CDK: 'keywords',
    CU: 'users',
    CC: 'elements',
    CM: 'modified',
    CQ: 'quality',
  },
  ...{ EDT: 'Description', EDK: 'Keywords', EFN: 'nativeFollowUp', EFT: 'technicalFollowUp' },
  ...{ SV: 'versions', SC: 'contacts', SU: 'suppliers' },
};

export const isDefinition = ({ type }: UpdateRecord): boolean => /^[CES]1$/.test(type);

/** Applies the records of DUPD that follow one identification record. */
export class Updater {
  /** The latest definition, to which dependent records apply. */
  private current?: Stored;

  constructor(
    private readonly desk: Desk,
    /** The language of native event descriptions. One in another language is the technical description. */
    private readonly language: string,
  ) {}

  /** `following` are the records up to the next definition, some of which complete this one. */
  async apply(record: UpdateRecord, following: readonly UpdateRecord[]): Promise<string | undefined> {
    const { desk } = this;
    const { type, rows } = record;
    if (isDefinition(record)) return this.define(record, following);
    const { action } = record;
    if (action === 'clear') throw new Mistake('Action B is for a definition.', 1);
    const table = TABLE_NAMES.find((name) => name === type);
    if (table) for (const fields of rows) await writeRow(desk, table, { action, fields });
    else if (type === 'LGK') {
      const { language, ...fields } = rows[0] ?? {};
      const thesaurus = thesaurusOf(
        desk,
        language ? { thesaurus: 'C', language: String(language) } : { thesaurus: 'T' },
        3,
      );
      await writeKeyword(desk, thesaurus, { action, fields });
    } else await this.depend({ ...record, action });
    return undefined;
  }

  private isNative(fields: Fields): boolean {
    return ['', this.language].includes(one(fields, 'language').toUpperCase());
  }

  private async define(
    { action, type, rows }: UpdateRecord,
    following: readonly UpdateRecord[],
  ): Promise<string> {
    const { desk } = this;
    const kind = type.charAt(0) as Selected;
    this.current = undefined;
    requireKind(desk, kind, 3);
    const second = following.filter((each) => each.type === `${kind}2`).flatMap((each) => each.rows);
    const fields = [...rows, ...second].reduce((all, more) => ({ ...all, ...more }));
    const code = codeOf(kind, typedFields(OBJECTS[kind], fields));
    const exists = code !== '' && (await findObject(desk, kind, code)) !== undefined;
    checkAction(action === 'clear' ? 'delete' : action, exists, nameOf({ kind, code }));
    if (!exists) {
      const titles = following
        .filter((each) => each.type === `${kind}DT`)
        .flatMap((each) => each.rows)
        .filter((line) =>
          kind === 'E' ? this.isNative(line) : ['', desk.language].includes(one(line, 'language')),
        )
        .flatMap((line) =>
          [own(TITLE_LINES, one(line, 'line')) ?? []]
            .flat()
            .map((name) => [name, one(line, 'text')] as const),
        );
      this.current = await createObject(desk, kind, { ...fields, ...Object.fromEntries(titles) });
      return `${nameOf(this.current).toUpperCase()} CREATED`;
    }
    const object = await objectToWrite(desk, kind, code);
    if (action === 'clear' && kind !== 'S')
      throw new Refusal(
        'unsupported',
        'Action B would erase the history of an event or a change, and is not supported on them.',
      );
    if (action === 'clear') await desk.tx.rows('DELETE FROM parts WHERE object = $1', [object.id]);
    if (action === 'clear' || action === 'delete') await deleteObject(desk, object);
    else this.current = await updateObject(desk, object, fields);
    return `${nameOf(object).toUpperCase()} ${this.current ? 'MODIFIED' : 'DELETED'}`;
  }

  private async depend({
    action,
    type,
    rows,
  }: UpdateRecord & { action: 'create' | 'modify' | 'delete' | 'set' }): Promise<void> {
    const { desk, current } = this;
    const kind = type.charAt(0);
    if (current?.kind !== kind)
      throw new Mistake(`A ${type} record must follow a ${kind}1 record that was accepted.`, 2);
    const name = PARTS[type];
    if (name === undefined) {
      if (action === 'delete') throw new Mistake(`A ${type} record cannot be deleted.`, 1);
      return;
    }
    const [first = {}] = rows;
    const sided = /^ED/.test(type);
    const writer = new PartWriter(
      desk,
      current,
      sided ? `${this.isNative(first) ? 'native' : 'technical'}${name}` : name,
    );
    // A title line exists as soon as its definition does.
    const effect = action === 'create' && one(first, 'line').startsWith('*') ? 'set' : action;
    await writer.write(
      rows.map((fields) => ({ action: effect, fields: sided ? { ...fields, language: undefined } : fields })),
    );
    this.current = writer.object;
  }
}
