import { Refusal, type BlamedLine } from '#contracts';
import type { MappedOrigin, Style } from '#generator';
import { entityId, type Content, type LineKey } from '#model';
import {
  changedKeys,
  codeOf,
  definitionKey,
  referencesOf,
  textAt,
  typeOf,
  type OwnedLine,
} from '#repository-rules';
import type { Draft } from '../lines/draft';
import { generateFrom } from '../lines/generate';

type Written = Pick<BlamedLine, 'user' | 'product' | 'change' | 'record'> & { number: number; time: Date };

/** The keys of an element that shape its picture. */
const PICTURE_KEYS = ['format', 'usage', 'input', 'output', 'parent', 'blankWhenZero', 'type'];

export async function blame(draft: Draft, id: string, style: Style | undefined): Promise<BlamedLine[]> {
  const [{ artefact, diagnostics } = { diagnostics: [] }] = await generateFrom(draft, [id], style);
  if (!artefact)
    throw new Refusal('invalid-source', `${id} gives no COBOL, so there is nothing to blame.`, {
      diagnostics,
    });
  await draft.load([id, ...artefact.map.origins.map(entityId)]);
  const origins = artefact.map.origins.map((origin) => ({ origin, line: lineBehind(draft, origin, id) }));
  const pictures = await picturesOf(
    draft,
    origins.map(({ line }) => line),
  );
  const texts = artefact.text.split('\n');
  const behind = artefact.map.lines.flatMap((index, at) => {
    const text = texts[at] ?? '';
    const { origin, line } = origins[index] ?? {};
    if (!line) return [];
    // A picture is as much the element's as the calling line's: the later of the two made it what it is.
    const element = /\sPIC(TURE)?\s/.test(text) ? pictures.get(line) : undefined;
    const cause = element && element.revision > line.revision ? element : line;
    return [{ at, text, cause, automatic: origin?.automatic }];
  });
  const rows = await draft.snapshot.queries.rows<Written>(
    'SELECT number, time, user_id AS user, product, change, record FROM revisions WHERE number = ANY($1)',
    [[...new Set(behind.map(({ cause }) => cause.revision))]],
  );
  const revisions = new Map(rows.map((row) => [row.number, row]));
  return behind.flatMap(({ at, text, cause, automatic }) => {
    const { kind, key, library, revision } = cause;
    const by = revisions.get(revision);
    if (!by) throw new Error(`Revision ${revision} is not in the journal`);
    const { user, product, change, record } = by;
    const time = by.time.toISOString();
    return {
      line: at + 1,
      text,
      entity: entityId(cause),
      kind,
      key,
      automatic,
      library,
      revision,
      time,
      user,
      product,
      change,
      record,
    };
  });
}

/** A macro's line has another key once its parameters are filled in, and a block may be only implied. */
function lineBehind(draft: Draft, origin: MappedOrigin, target: string): OwnedLine {
  const line = draft.find(origin) ?? draft.lines(entityId(origin))[0] ?? draft.lines(target)[0];
  if (!line) throw new Error(`${target} has no line`);
  return line;
}

/** For each line that calls an element, the version of that element or of its parent which last changed its picture. */
async function picturesOf(draft: Draft, lines: readonly OwnedLine[]): Promise<Map<OwnedLine, OwnedLine>> {
  const elementOf = (line: OwnedLine): string | undefined =>
    referencesOf(line).find(({ target, free }) => !free && typeOf(target) === 'E')?.target;
  const calls = lines.filter((line) => ['element', 'work', 'field'].includes(line.kind));
  const ids = calls.flatMap((line) => elementOf(line) ?? []);
  const parentOf = (id: string): string[] => {
    const parent = textAt(draft.definition(id), 'parent');
    return parent === undefined ? [] : [`E:${parent}`];
  };
  await draft.load(ids);
  const all = [...ids, ...ids.flatMap(parentOf)];
  const { snapshot } = draft;
  const versions = await snapshot.queries.rows<OwnedLine & { previous: Content | null }>(
    `SELECT type, entity, kind, key, library, revision, content, previous FROM line_versions v
     WHERE entity = ANY($1) AND type = 'E' AND kind = 'definition' AND library = ANY($2) AND content IS NOT NULL
       AND ${snapshot.leadsHere()} ORDER BY revision DESC`,
    [all.map(codeOf), snapshot.chain],
  );
  await draft.load(all);
  const same = (a: Content, b: Content): boolean =>
    !changedKeys(a, b).some((key) => PICTURE_KEYS.includes(key));
  const shaping = (key: LineKey): OwnedLine[] =>
    versions.filter(
      ({ entity, content, previous }) =>
        entity === key.entity &&
        same(content, draft.find(key)?.content ?? {}) &&
        !(previous && same(previous, content)),
    );
  const pictures = new Map<OwnedLine, OwnedLine>();
  for (const line of calls) {
    const id = elementOf(line);
    const candidates =
      id === undefined ? [] : [id, ...parentOf(id)].flatMap((each) => shaping(definitionKey(each)));
    const [latest] = candidates.sort((a, b) => b.revision - a.revision);
    if (latest) pictures.set(line, latest);
  }
  return pictures;
}
