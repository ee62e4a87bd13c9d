import type { EntryLine } from '#decks';
import type { Artefact } from '#generator';
import { entityId, type LineKey } from '#model';
import {
  codeOf,
  copyTargets,
  fitsPattern,
  groupBy,
  hasKeywords,
  keywordQuery,
  ProgramFlow,
  referencesOf,
  textAt,
  typeOf,
  type OwnedLine,
} from '#repository-rules';
import { inScope } from '../changes/refactor';
import { Finder } from '../entities/search';
import type { Draft } from '../lines/draft';
import { generateFrom } from '../lines/generate';
import { allDependentsOf } from '../uses/dependents';
import { addCriteria, addHits, type Analysis, type Criterion, type Hit } from './analysis';

/** The dictionary is always examined; the scope chooses among these types. */
const SCOPED = 'BFOPTV$';
const NAME = 'name:';
const USAGES: Readonly<Record<string, string>> = { D: 'display', '3': 'packed', C: 'binary' };

/** Runs the rounds of one analysis on one snapshot. */
export class Propagation {
  /** The libraries whose own lines are examined, and those above them. */
  private readonly libraries: readonly string[];
  private readonly view: 'C' | 'I';

  constructor(
    private readonly draft: Draft,
    private readonly analysis: Analysis,
  ) {
    const { lowest, descendants } = analysis.context ?? {};
    this.view = descendants ? 'I' : 'C';
    this.libraries = draft.network.librariesIn(
      lowest ?? draft.library,
      lowest === undefined ? this.view : 'C',
    );
  }

  /** The entry points that a line of ISEP selects. With descendants, elements are sought in view Z. */
  async entryPoints(line: EntryLine): Promise<Criterion[]> {
    const { draft } = this;
    const start = { round: 0, how: 'entry point', library: draft.library };
    if (line.sort === 'name') {
      const field = NAME + line.code;
      return [
        { ...start, field, entry: field, format: line.format, usage: USAGES[line.usage] ?? line.usage },
      ];
    }
    const view = this.view === 'I' ? 'Z' : 'C';
    const found = await (await Finder.of(draft, { type: 'E', code: line.code, view })).all();
    const query = keywordQuery(line.keyword ?? '', []);
    const fits = (element: OwnedLine): boolean =>
      (['input', 'format', 'output'] as const).every(
        (key) => line[key] === undefined || line[key] === (textAt(element, key) ?? textAt(element, 'format')),
      ) &&
      (line.format === undefined || (textAt(element, 'usage') ?? 'display') === USAGES[line.usage]) &&
      hasKeywords(element, query, line.keywordKind);
    return found
      .map(({ definition }) => definition)
      .filter((element) => this.libraries.includes(element.library) && fits(element))
      .map((element) => ({
        ...start,
        field: entityId(element),
        entry: entityId(element),
        library: element.library,
        childless: !line.children,
      }));
  }

  /** Whether a line is one that the analysis examines. */
  covers(line: OwnedLine): boolean {
    return (
      this.libraries.includes(line.library) &&
      (!SCOPED.includes(line.type) || inScope(entityId(line), this.analysis.scope))
    );
  }

  /** Follows the waiting criteria one step, and leaves the new ones waiting. */
  async round(): Promise<void> {
    const { analysis, draft } = this;
    const criteria = analysis.pending.filter(({ discarded }) => !discarded);
    analysis.processed = analysis.processed.concat(analysis.pending);
    analysis.pending = [];
    const round = (analysis.round += 1);
    const hits: Hit[] = [];
    const found: Criterion[] = [];
    const hit = (
      { type, entity, kind, key, library }: OwnedLine,
      { field, entry }: Criterion,
      direct: boolean,
    ): void => {
      hits.push({ type, entity, kind, key, library, field, direct, round, entry });
    };
    const affect = (field: string, how: string, library: string, from: Criterion): void => {
      found.push({ field, library, round, how, from: from.field, entry: from.entry });
    };

    const elements = new Map(
      criteria.filter(({ field }) => typeOf(field) === 'E').map((each) => [each.field, each]),
    );
    for (const line of draft.network.view(
      await draft.users([...elements.keys()]),
      draft.library,
      this.view,
    )) {
      for (const { target } of this.covers(line) ? referencesOf(line) : []) {
        const criterion = elements.get(target);
        if (!criterion) continue;
        hit(line, criterion, true);
        if (`E:${textAt(line, 'parent') ?? ''}` === target && !criterion.childless)
          affect(entityId(line), 'child', line.library, criterion);
        if (line.type === 'O')
          this.note(`${entityId(line)} is a screen: its lines are listed, and not followed.`);
      }
    }
    await this.inPrograms(criteria, (flow, criterion, lineAt, library) => {
      for (const field of this.fieldsFor(flow, criterion)) {
        const { lines, fields } = flow.follow(field);
        for (const { key, direct } of lines)
          for (const line of [lineAt(key) ?? []].flat()) hit(line, criterion, direct);
        for (const each of fields) affect(each.field, each.how, library, criterion);
      }
    });
    addHits(analysis, hits);
    addCriteria(analysis, found);
  }

  /** Adds to the results the elementary fields of the groups among the waiting criteria, and gives them. */
  async splitGroups(): Promise<Hit[]> {
    const hits: Hit[] = [];
    await this.inPrograms(this.analysis.pending, (flow, criterion, lineAt) => {
      for (const { field, key } of this.fieldsFor(flow, criterion).flatMap((id) => flow.members(id))) {
        const line = lineAt(key);
        if (!line) continue;
        const { type, entity, kind, library } = line;
        hits.push({
          type,
          entity,
          kind,
          key: line.key,
          library,
          field,
          direct: false,
          round: criterion.round,
          entry: criterion.entry,
        });
      }
    });
    addHits(this.analysis, hits);
    return hits;
  }

  private fieldsFor(flow: ProgramFlow, { field, format, usage }: Criterion): string[] {
    if (!field.startsWith(NAME)) return [field];
    return flow.fieldsWhere(
      (name, picture, stored) =>
        fitsPattern(name, field.slice(NAME.length)) &&
        (format === undefined || (picture === format && stored === usage)),
    );
  }

  private async programsFor({ field }: Criterion): Promise<string[]> {
    const { draft } = this;
    if (typeOf(field) === 'P') return field.split('/', 1);
    const longest = field
      .slice(NAME.length)
      .split('*')
      .sort((a, b) => b.length - a.length)[0];
    // A date field is also filled by operators that do not name it.
    const text = /^(DAT|CENTUR)/.test(longest ?? '') ? '' : longest;
    const named = field.startsWith(NAME)
      ? await (await Finder.of(draft, { text, view: this.view })).all()
      : undefined;
    const ids = named?.map(({ definition }) => entityId(definition)) ?? [field];
    const reached = await allDependentsOf(draft, ids, this.view);
    return [...new Set([...ids, ...reached.map(({ id }) => id)])].filter((id) => typeOf(id) === 'P');
  }

  /** Visits each program that a criterion may occur in, once for each library that has lines of it. */
  private async inPrograms(
    criteria: readonly Criterion[],
    visit: (
      flow: ProgramFlow,
      criterion: Criterion,
      lineAt: (key: LineKey) => OwnedLine | undefined,
      library: string,
    ) => void,
  ): Promise<void> {
    const pairs: { id: string; criterion: Criterion }[] = [];
    for (const criterion of criteria)
      for (const id of await this.programsFor(criterion)) pairs.push({ id, criterion });
    for (const [id, own] of groupBy(pairs, (pair) => pair.id)) {
      if (!inScope(id, this.analysis.scope)) continue;
      const draft = await this.draft.fresh().load([id]);
      const owners = draft
        .lines(id, draft.library, this.view)
        .map(({ library }) => library)
        .filter((library) => this.libraries.includes(library));
      for (const library of new Set(
        owners.map((owner) => (draft.snapshot.chain.includes(owner) ? draft.library : owner)),
      )) {
        const lineAt = (key: LineKey): OwnedLine | undefined => draft.find(key, library);
        const flow = await this.flowOf(draft, id, library, lineAt);
        for (const { criterion } of flow ? own : []) if (flow) visit(flow, criterion, lineAt, library);
      }
    }
  }

  private async flowOf(
    draft: Draft,
    id: string,
    library: string,
    lineAt: (key: LineKey) => OwnedLine | undefined,
  ): Promise<ProgramFlow | undefined> {
    const [generated] = await generateFrom(draft, [id], 'classic', library);
    const program = generated?.artefact;
    if (!program) {
      const error = generated?.diagnostics.find(({ severity }) => severity === 'error');
      if (error) this.note(`${id} does not generate in ${library}, so it is not followed. ${error.message}`);
      return undefined;
    }
    const copybooks = new Map<string, Artefact>();
    for (let texts = [program]; texts.some(({ text }) => /COPY|INCLUDE/i.test(text));) {
      const words = new Set(texts.flatMap(({ text }) => text.toUpperCase().match(/[\w#@$-]+/g) ?? []));
      const named = (structure: OwnedLine): string[] =>
        copyTargets(structure)
          .map(codeOf)
          .filter((name) => words.has(name) && !copybooks.has(name));
      const wanted = (await draft.definitions(['D'], library)).filter(
        (structure) => named(structure).length > 0,
      );
      const made = await generateFrom(draft, wanted.map(entityId), 'classic', library);
      for (const [at, structure] of wanted.entries())
        for (const name of named(structure))
          for (const artefact of [made[at]?.artefact ?? []].flat()) copybooks.set(name, artefact);
      texts = made.flatMap(({ artefact }) => artefact ?? []);
    }
    await draft.load([program, ...copybooks.values()].flatMap(({ map }) => map.origins.map(entityId)));
    const flow = new ProgramFlow(program, copybooks, lineAt);
    for (const note of flow.notes) this.note(note);
    return flow;
  }

  private note(text: string): void {
    if (!this.analysis.notes.includes(text)) this.analysis.notes.push(text);
  }
}
