import { Fault, type Cell, type PrintLine } from '#decks';
import { DEFINITION, entityId, writeSource } from '#model';
import {
  compareLines,
  groupBy,
  isOfType,
  keywordsOf,
  lineName,
  listAt,
  referencesOf,
  targetsFor,
  textAt,
  TYPES,
  type OwnedLine,
  type View,
} from '#repository-rules';
import { Finder } from '../entities/search';
import type { Draft } from '../lines/draft';
import { unused } from '../procedures/unused';
import type { Run } from './run';

/** The lists that are ordered by a key of the definition, and that key. */
const ORDERED_BY: Readonly<Record<string, string>> = {
  LNE: 'name',
  LACE: 'cobolName',
  LPD: 'member',
  LTD: 'type',
  LTR: 'nature',
  LEB: 'external',
  LTB: 'type',
  LEP: 'programId',
  LTP: 'type',
  LNO: 'type',
  LPO: 'programId',
  LSO: 'map',
  LTO: 'transaction',
  LTT: 'type',
};

/** The lists of description lines: their type, kind, and the key that a listed line has. */
const OF_LINES: Readonly<Record<string, readonly [type: string, kind: string, key: string]>> = {
  'L*T': ['T', 'text', 'title'],
  LXI: ['I', 'prompt', 'reference'],
  LTS: ['B', 'segment', 'segment'],
  LES: ['B', 'segment', 'external'],
};

const DESCRIBED_AS: Readonly<Record<string, string>> = { DTB: 'B', DSP: 'P', DGC: 'O', DGS: 'O', DTT: 'T' };
const MODELS: Readonly<Record<string, string>> = {
  P: 'property',
  O: 'object',
  R: 'relationship',
  C: 'constraint',
};

/** Prints one of GPRT's lists or descriptions. Tells whether the command is one. */
export async function printListing(run: Run, draft: Draft, request: PrintLine): Promise<boolean> {
  const { command, code, parameters } = request;
  const view = request.option.charAt(0) as View;
  const [, verb, letter = '', sort] = /^(LC|LK|DC)(.)([PORC])?$/.exec(command) ?? [];
  const type = verb ? letter : (OF_LINES[command]?.[0] ?? DESCRIBED_AS[command] ?? command.slice(-1));
  const listed =
    command in ORDERED_BY ||
    command in OF_LINES ||
    command in DESCRIBED_AS ||
    ['LXE', 'DFE'].includes(command);
  if (!listed && !(verb && Object.hasOwn(TYPES, type) && (sort === undefined || type === 'M'))) return false;
  if (command === 'DCK' && view === 'U') throw new Fault('The thesaurus is not described in view U.');
  if (verb === 'LK' && parameters === '')
    throw new Fault('A list by keyword needs keywords, from column 31.');
  const title = `${command} ${code ?? ''} ${parameters}`.trim().replace(/ +/g, ' ');
  if (command === 'DFE') return printUndefined(run, draft, view);

  const keywordKind =
    request.keywordKind === undefined ? undefined : request.keywordKind === 'L' ? 'implicit' : 'explicit';
  // For segments, reports and occurrences, the code is that of their structure or user entity.
  const pattern = code !== undefined && 'SR$'.includes(type) && code.length === 2 ? `${code}*` : code;
  const found = await (
    await Finder.of(draft, {
      type,
      view,
      code: pattern,
      keywordKind,
      keywords: verb === 'LK' ? parameters : undefined,
    })
  ).all();
  const suffixes = verb === 'DC' && 'SR'.includes(type) ? parameters.split(/[\s,]+/).filter(Boolean) : [];
  const key = ORDERED_BY[command];
  const definitions = found
    .map(({ definition }) => definition)
    .filter((line) => sort === undefined || textAt(line, 'type') === MODELS[sort])
    .filter((line) => suffixes.length === 0 || suffixes.includes(line.entity.slice(2)))
    .filter(
      (line) =>
        !/^(type|nature)$/.test(key ?? '') ||
        (textAt(line, key ?? '') ?? '').toUpperCase().startsWith(request.selection ?? ''),
    );

  if (command.startsWith('D')) await describe(run, draft, [...new Set(definitions.map(entityId))], view);
  else if (command in OF_LINES) run.table(title, await lineRows(draft, definitions, command, view));
  else {
    const dead =
      command === 'LXE' ? await unused(draft, { type, above: true, descendants: view === 'Z' }) : undefined;
    const rows = (dead ?? definitions).map((line) => [
      ...(key === undefined ? [] : [textAt(line, key) ?? '']),
      ...rowOf(line),
    ]);
    run.table(
      title,
      key === undefined ? rows : rows.sort((a, b) => String(a[0]).localeCompare(String(b[0]))),
    );
  }
  return true;
}

function rowOf(line: OwnedLine): Cell[] {
  const details = line.type === 'E' ? [textAt(line, 'format'), textAt(line, 'usage')] : [];
  return [
    line.entity,
    line.library,
    textAt(line, 'name'),
    ...details,
    [...keywordsOf(line, 'explicit'), ...listAt(line, 'synonyms')].join(' '),
  ];
}

async function lineRows(
  draft: Draft,
  definitions: readonly OwnedLine[],
  command: string,
  view: View,
): Promise<Cell[][]> {
  const [, kind, key = ''] = OF_LINES[command] ?? [];
  const ids = [...new Set(definitions.map(entityId))];
  await draft.load(ids);
  const lines = ids
    .flatMap((id) => draft.lines(id, draft.library, view))
    .filter((line) => line.kind === kind && key in line.content);
  return lines.map((line) => [line.entity, line.key, line.library, textAt(line, key)]);
}

/** An entity in the source format, once for each library in a view that keeps them apart, and then its users. */
async function describe(run: Run, whole: Draft, ids: readonly string[], view: View): Promise<void> {
  if (ids.length === 0) throw new Fault('No entity fits this request.');
  for (const id of ids) {
    const draft = await whole.fresh().load([id]);
    const lines = draft.lines(id, draft.library, view);
    for (const own of groupBy(lines, (line) => (view === 'C' ? '' : line.library)).values()) {
      const libraries = [...new Set(own.map(({ library }) => library))].join(', ');
      run.print('', `${id} (${libraries})`, writeSource(own).trimEnd().replace(/^/gm, '  '));
    }
    const targets = targetsFor(id);
    const users = draft.network
      .view(await draft.users(targets), draft.library, view)
      .filter((line) => referencesOf(line).some(({ target }) => targets.includes(target)));
    if (users.length > 0)
      run.table(
        `USES OF ${id}`,
        users.sort(compareLines).map((line) => [lineName(line), line.library]),
      );
  }
}

/** The elements that segments define for themselves. */
async function printUndefined(run: Run, draft: Draft, view: View): Promise<true> {
  const defined = new Set((await draft.definitions(['E'], draft.library, 'I')).map(({ entity }) => entity));
  const ids = (await draft.definitions(['D'], draft.library, 'I')).map(entityId);
  const lines = draft.network.view(
    await draft.snapshot.lines(ids, `v.kind <> '${DEFINITION}'`),
    draft.library,
    view,
  );
  const local = lines.filter(
    (line) =>
      isOfType(entityId(line), 'S') &&
      line.content.group !== '**' &&
      !defined.has(textAt(line, 'element') ?? 'FILLER') &&
      (textAt(line, 'element') ?? 'FILLER') !== 'FILLER',
  );
  run.table(
    'DFE',
    local
      .sort(compareLines)
      .map((line) => [textAt(line, 'element'), lineName(line), line.library, textAt(line, 'format')]),
  );
  return true;
}
