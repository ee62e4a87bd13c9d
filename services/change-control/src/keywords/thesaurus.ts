import { Refusal, type DsmsLine, type ThesaurusName, type ThesaurusRequest } from '#contracts';
import {
  code,
  complete,
  keyword,
  Mistake,
  one,
  required,
  text,
  typedFields,
  type Fields,
  type Form,
} from '#dsms';
import type { Queries } from '#platform';
import { checkAction, letterOf, type Desk } from '../desk';
import type { Stored } from '../objects/stored';
import { Where } from '../sql';

const ENTRY: Form = {
  key: ['word'],
  fields: {
    word: text(13, { required }),
    kind: code(1, { oneOf: ['P', 'S'] }),
    principal: text(13),
    comment: text(40),
  },
};
const COLUMNS = "k.word, k.kind, coalesce(k.principal, '') AS principal, k.comment";

/** The name under which a thesaurus is stored, once the user is known to have that level on it. */
export function thesaurusOf(
  desk: Desk,
  { thesaurus, language = desk.language }: ThesaurusName,
  level: number,
): string {
  desk.require(thesaurus === 'C' ? 'changes' : 'events', level);
  return { C: `C/${language.toUpperCase()}`, E: `E/${desk.subsidiary}`, T: 'T' }[thesaurus];
}

/** Makes those the keywords of an object. An unknown word joins the thesaurus. */
export async function useKeywords(
  tx: Queries,
  { id, scope, code }: Stored,
  thesaurus: string,
  words: readonly string[],
): Promise<void> {
  await tx.rows('INSERT INTO keywords SELECT $1, unnest($2::text[]) ON CONFLICT DO NOTHING', [
    thesaurus,
    words.toSorted(),
  ]);
  await tx.rows('DELETE FROM keyword_uses WHERE (object, thesaurus) = ($1, $2)', [id, thesaurus]);
  await tx.rows('INSERT INTO keyword_uses SELECT $1, unnest($2::text[]), $3, $4, $5', [
    thesaurus,
    words,
    scope,
    code,
    id,
  ]);
}

export function listKeywords(desk: Desk, request: ThesaurusRequest): Promise<Fields[]> {
  const { list = 'all', from } = request;
  const where = new Where()
    .is('k.thesaurus', thesaurusOf(desk, request, 1))
    .add({ all: undefined, alone: "k.kind = ''", families: "k.kind <> ''" }[list]);
  const first = list === 'families' ? 'coalesce(k.principal, k.word)' : 'k.word';
  where.compare(first, '>=', from?.toUpperCase());
  return desk.tx.rows(
    `SELECT ${COLUMNS}, (SELECT count(*)::text FROM keywords f JOIN keyword_uses u USING (thesaurus, word)
       WHERE f.thesaurus = k.thesaurus AND (f.word = k.word OR f.principal = k.word)) AS total
     FROM keywords k WHERE ${where.sql} ORDER BY ${first}, k.kind, k.word`,
    where.values,
  );
}

export async function writeKeyword(
  desk: Desk,
  thesaurus: string,
  { action = 'set', fields }: DsmsLine,
): Promise<void> {
  const { tx } = desk;
  const typed = typedFields(ENTRY, fields);
  const word = keyword(one(typed, 'word'));
  const find = async (wanted: string): Promise<Fields | undefined> =>
    (
      await tx.rows<Fields>(
        `SELECT ${COLUMNS} FROM keywords k WHERE (thesaurus, word) = ($1, $2) FOR UPDATE`,
        [thesaurus, wanted],
      )
    )[0];
  const any = async (table: string, column: string): Promise<boolean> =>
    (await tx.rows(`SELECT FROM ${table} WHERE (thesaurus, ${column}) = ($1, $2) LIMIT 1`, [thesaurus, word]))
      .length > 0;
  const before = await find(word);
  checkAction(action, before !== undefined, `keyword ${word}`);
  const implied: Fields = one(typed, 'principal') ? { kind: 'S' } : {};
  const entry = action === 'delete' ? undefined : complete(ENTRY, before, implied, typed);
  if (entry?.kind !== 'P' && (await any('keywords', 'principal')))
    throw new Refusal('in-use', `${word} is a principal that still has synonyms.`);
  if (entry) {
    if (entry.kind !== 'S' && one(typed, 'principal')) throw new Mistake('Only a synonym has a principal.');
    const principal = entry.kind === 'S' ? one(entry, 'principal').toUpperCase() : undefined;
    if (principal !== undefined && (principal === word || (await find(principal))?.kind !== 'P'))
      throw new Mistake(`A synonym needs another keyword, of kind P, as its principal.`);
    await tx.rows(
      'INSERT INTO keywords VALUES ($1, $2, $3, $4, $5) ON CONFLICT (thesaurus, word) DO UPDATE SET kind = $3, principal = $4, comment = $5',
      [thesaurus, word, entry.kind, principal, entry.comment],
    );
  } else {
    if (await any('keyword_uses', 'word'))
      throw new Refusal('in-use', `An event or a change still has the keyword ${word}.`);
    await tx.rows('DELETE FROM keywords WHERE (thesaurus, word) = ($1, $2)', [thesaurus, word]);
  }
  const description = `${entry ? 'Wrote' : 'Deleted'} keyword ${word} in thesaurus ${thesaurus}`;
  await desk.record({
    action: letterOf(action, before !== undefined),
    screen: 'LGK',
    key: word,
    part: thesaurus,
    description,
  });
}
