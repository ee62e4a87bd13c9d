import { entityId } from '#model';
import {
  callTargets,
  copyTargets,
  groupBy,
  isOfType,
  targetsFor,
  textAt,
  TYPES,
  unitOf,
  type OwnedLine,
} from '#repository-rules';
import type { Draft } from '../lines/draft';
import { typeLetter } from '../lines/reader';
import { Snapshot, USES } from '../lines/snapshot';

export interface UnusedChoice {
  readonly type?: string;
  readonly descendants?: boolean;
  /** A frozen session, or `ever`; now by default. */
  readonly since?: string;
  /** A use above the defining library also counts. */
  readonly above: boolean;
}

/** The definitions that no line has used since then. A use in a test session counts, and so does a free one. */
export async function unused(
  draft: Draft,
  { type, descendants, since, above }: UnusedChoice,
): Promise<OwnedLine[]> {
  const { snapshot, network, library } = draft;
  const usable = Object.keys(TYPES).filter((letter) => !TYPES[letter]?.final && !'*K'.includes(letter));
  const all = await draft.definitions(
    type === undefined ? usable : [typeLetter(type)],
    library,
    descendants ? 'Z' : 'U',
  );
  const definitions = all.filter(
    (line) => type === undefined || isOfType(entityId(line), type.toUpperCase()),
  );
  const from =
    since === undefined
      ? snapshot.base
      : since === 'ever'
        ? 0
        : (await Snapshot.open(snapshot.queries, { library, session: since })).base;
  const parts = groupBy(
    await draft.definitions(['S', 'R', '$'], library, 'I'),
    (line) => (line.type === '$' ? '$' : 'D') + line.entity.slice(0, 2),
  );
  const targetsOf = (line: OwnedLine): string[] => [
    ...targetsFor(entityId(line)),
    ...(line.type === 'D'
      ? [...copyTargets(line), ...(parts.get(`D${line.entity}`) ?? []).map(entityId)]
      : []),
    ...(line.type === 'S'
      ? [draft.definition(unitOf(entityId(line)), line.library) ?? []].flat().flatMap(copyTargets)
      : []),
    ...(line.type === 'P' ? callTargets(line) : []),
  ];
  await draft.load(definitions.filter((line) => line.type === 'S').map(entityId));
  const rows = await snapshot.queries.rows<{ target: string; library: string }>(
    `SELECT t.target, l.library FROM ${USES}
     WHERE (l.superseded IS NULL OR l.superseded > $2) AND l.type || ':' || l.entity <> t.target GROUP BY 1, 2`,
    [[...new Set(definitions.flatMap(targetsOf))], from],
  );
  const uses = groupBy(rows, (row) => row.target);
  return definitions.filter((line) => {
    const counted = network.librariesIn(line.library, above ? 'I' : 'Z');
    const occurrences = line.type === 'F' ? (parts.get(`$${textAt(line, 'call') ?? ''}`) ?? []) : [];
    return ![...targetsOf(line).flatMap((target) => uses.get(target) ?? []), ...occurrences].some((use) =>
      counted.includes(use.library),
    );
  });
}
