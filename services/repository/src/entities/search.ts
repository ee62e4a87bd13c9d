import type { Search } from '#contracts';
import { DEFINITION, entityId } from '#model';
import {
  compareLines,
  fitsPattern,
  groupBy,
  hasKeywords,
  isOfType,
  keywordQuery,
  textAt,
  textsIn,
  TYPES,
  type KeywordQuery,
  type OwnedLine,
} from '#repository-rules';
import type { Draft } from '../lines/draft';
import { typeLetter } from '../lines/reader';

export interface Found {
  readonly definition: OwnedLine;
  /** The lines that hold the text sought. */
  readonly lines?: readonly OwnedLine[];
}

export type Criteria = Omit<Search, 'library' | 'session'>;

/** The entities that a search finds, in order. SQL only narrows the candidates; the view and the rules decide. */
export class Finder {
  private constructor(
    private readonly draft: Draft,
    private readonly criteria: Criteria,
    private readonly keywords: KeywordQuery,
  ) {}

  static async of(draft: Draft, criteria: Criteria): Promise<Finder> {
    const thesaurus = criteria.keywords === undefined ? [] : await draft.definitions(['K']);
    return new Finder(draft, criteria, keywordQuery(criteria.keywords ?? '', thesaurus));
  }

  async all(): Promise<Found[]> {
    const found: Found[][] = [];
    const candidates = await this.candidates(0, null);
    for (let from = 0; from < candidates.length; from += 2000)
      found.push(await this.sift(candidates.slice(from, from + 2000)));
    return found.flat();
  }

  /** Looks at `limit` candidates at a time, until some are found. */
  async page(offset: number, limit: number): Promise<{ found: Found[]; next?: number }> {
    for (let from = offset; ; from += limit) {
      const candidates = await this.candidates(from, limit + 1);
      const found = await this.sift(candidates.slice(0, limit));
      const next = candidates.length > limit ? from + limit : undefined;
      if (found.length > 0 || next === undefined) return { found, next };
    }
  }

  private async candidates(offset: number, limit: number | null): Promise<string[]> {
    const { snapshot, network, library } = this.draft;
    const { type, code = '*', name, text, view = 'C' } = this.criteria;
    const types = type === undefined ? Object.keys(TYPES) : [typeLetter(type)];
    const words = this.keywords.find((any) => any.every(isPlain))?.map(containing) ?? ['%'];
    const rows = await snapshot.queries.rows<{ id: string }>(
      `SELECT type || ':' || entity AS id FROM line_versions v
       WHERE type = ANY($1) AND library = ANY($2) AND entity LIKE $3 AND ${snapshot.holds()}
         AND ${text === undefined ? "kind = 'definition'" : 'true'} AND ($4 = '{%}'::text[] OR content::text ILIKE ANY($4))
       GROUP BY type, entity ORDER BY array_position($1, type), translate(entity, '0123456789', 'abcdefghij')
       OFFSET $5 LIMIT $6`,
      [
        types,
        network.librariesIn(library, view),
        escaped(code.toUpperCase()).replaceAll('*', '%'),
        (text ?? name) === undefined
          ? words
          : [isPlain(text ?? name ?? '') ? containing(text ?? name ?? '') : '%'],
        offset,
        limit,
      ],
    );
    return rows.map((row) => row.id);
  }

  private async sift(ids: readonly string[]): Promise<Found[]> {
    const { snapshot, network, library } = this.draft;
    const { type, code = '*', name, text, view, keywordKind } = this.criteria;
    const wanted = new Set(ids);
    const read = await (text === undefined ? snapshot.definitionsOf(ids) : snapshot.lines(ids));
    // A segment comes both for itself and with its structure.
    const once = new Map(
      read.map((line) => [JSON.stringify([line.library, entityId(line), line.kind, line.key]), line]),
    );
    const lines = network.view(once.values(), library, view).filter((line) => wanted.has(entityId(line)));
    const holding = groupBy(
      text === undefined
        ? []
        : lines.filter((line) => textsIn(line.content).some((each) => contains(each, text))),
      entityId,
    );
    return lines
      .filter(
        (line) =>
          line.kind === DEFINITION &&
          (type === undefined || isOfType(entityId(line), type.toUpperCase())) &&
          fitsPattern(line.entity, code) &&
          (name === undefined || contains(textAt(line, 'name') ?? '', name)) &&
          (text === undefined || holding.has(entityId(line))) &&
          hasKeywords(line, this.keywords, keywordKind),
      )
      .sort(compareLines)
      .map((definition) => ({ definition, lines: holding.get(entityId(definition))?.sort(compareLines) }));
  }
}

function contains(text: string, part: string): boolean {
  return text.toUpperCase().includes(part.toUpperCase());
}

/** Text that JSON writes as it is, and whose case PostgreSQL folds in any locale. */
function isPlain(text: string): boolean {
  return /^[ !#-[\]-~]*$/.test(text);
}

function escaped(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&');
}

function containing(text: string): string {
  return `%${escaped(text)}%`;
}
