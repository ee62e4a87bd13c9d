import type { Line } from '#model';
import { listAt, textAt } from './entities';

export type KeywordKind = 'implicit' | 'explicit';

const SIGNIFICANT = 13;

/** Case, `=` and `*` do not count; accents do. */
export function normalKeyword(word: string): string {
  return word.normalize().toUpperCase().replace(/[=*]/g, '').slice(0, SIGNIFICANT);
}

/** Implicit keywords are the words of the entity's name. */
export function keywordsOf(definition: Line, kind?: KeywordKind): string[] {
  const words =
    textAt(definition, 'name')
      ?.normalize()
      .match(/[\p{L}\d]+/gu) ?? [];
  return [
    ...(kind === 'explicit' ? [] : words),
    ...(kind === 'implicit' ? [] : listAt(definition, 'keywords')),
  ].map(normalKeyword);
}

/** An entity must have one word of each inner list. */
export type KeywordQuery = readonly (readonly string[])[];

/** Blanks mean all of these, and `=` any of these. A word also stands for its synonyms in the thesaurus. */
export function keywordQuery(text: string, thesaurus: readonly Line[]): KeywordQuery {
  const families = thesaurus.map((entry) => [entry.entity, ...listAt(entry, 'synonyms').map(normalKeyword)]);
  const terms = text
    .replace(/\s*=\s*/g, '=')
    .split(/\s+/)
    .filter(Boolean);
  return terms.map((term) => {
    const words = term.split('=').map(normalKeyword).filter(Boolean);
    const synonyms = families.filter((family) => words.some((word) => family.includes(word))).flat();
    return [...new Set([...words, ...synonyms])];
  });
}

export function hasKeywords(definition: Line, query: KeywordQuery, kind?: KeywordKind): boolean {
  const own = keywordsOf(definition, kind);
  return query.every((any) => any.some((word) => own.includes(word)));
}
