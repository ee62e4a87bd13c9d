import type { ApplyReply, ApplyRequest, LineChange } from '#contracts';
import { Diagnostics, entityId, readSource, type Diagnostic, type Line } from '#model';
import type { Caller, Transaction } from '#platform';
import { batchesOf, compareLines, groupBy, lineName, unitOf, type SourcePart } from '#repository-rules';
import { Draft, type Edit } from '../lines/draft';
import { Snapshot } from '../lines/snapshot';
import { lockTimeline } from '../network/sessions';
import { checkDeclarations, checkGenerated, isDeclaration } from '../writes/check';
import { changeOf, countsOf, refuseIfChanged, refuseIfWrong, reportable } from '../writes/outcome';
import type { Writer } from '../writes/writer';
import { applyLines } from './apply';

const UNITS_A_PRUNING = 500;

/**
 * An apply too large to hold in memory. It stores one part after another, each as a revision, and checks
 * the whole at the end. All of it is one transaction, so it is still all or nothing.
 */
export class LargeApply {
  private readonly found = new Diagnostics();
  private readonly counts = { created: 0, updated: 0, deleted: 0, unchanged: 0 };
  private readonly changed = new Set<string>();
  /** For each entity given, its lines so far, as one text: a million keys of their own would take too much memory. */
  private readonly given = new Map<string, string>();
  /** Mistakes whose lines were read without their true places. */
  private readonly unplaced = new Diagnostics();
  private readonly declarations: Edit[] = [];
  private readonly changes: LineChange[] = [];
  private readonly overlaps: Diagnostic[] = [];
  private record?: string;

  constructor(
    private readonly writer: Writer,
    private readonly tx: Transaction,
    private readonly caller: Caller,
    private readonly request: ApplyRequest,
  ) {}

  async run(parts: readonly SourcePart[]): Promise<ApplyReply> {
    const { request, found } = this;
    await lockTimeline(this.tx);
    const before = await this.open();
    let complete = true;
    for (const part of parts) {
      const mistakes = new Diagnostics();
      const source = readSource(part(false), mistakes);
      if (mistakes.list().length > 0) readSource(part(true), found);
      complete &&= source.complete;
      const draft = await this.open();
      const lines = [...groupBy(source.lines, entityId)].flatMap(([id, own]) => this.notYetGiven(id, own));
      const { unchanged } = await applyLines(draft, lines, new Set());
      this.counts.unchanged += unchanged;
      await this.commit(draft);
    }
    if (request.prune && complete) await this.prune();
    const concerned = [...new Set([...this.given.keys(), ...this.changed])];
    if (request.baseRevision !== undefined) await refuseIfChanged(before, concerned, request.baseRevision);

    const after = await this.open();
    await checkDeclarations(after, this.declarations, this.unplaced);
    for (const each of this.placed(this.unplaced.list(), parts)) found.add(each);
    if (complete && !request.unchecked) {
      const place = (all: readonly Diagnostic[]): Diagnostic[] => this.placed(all, parts);
      await checkGenerated({ before, after, changed: [...this.changed], concerned, place }, found);
    }
    const diagnostics = [...reportable(found), ...this.overlaps];
    refuseIfWrong(diagnostics);
    return request.dryRun
      ? {
          revision: before.snapshot.revision,
          ...this.counts,
          diagnostics,
          changes: this.changes.sort(compareLines),
        }
      : { revision: after.snapshot.revision, ...this.counts, diagnostics, record: this.record };
  }

  private async open(): Promise<Draft> {
    return new Draft(await Snapshot.open(this.tx, this.request));
  }

  /** Notes an entity's lines, and gives those that an earlier part did not. */
  private notYetGiven(id: string, lines: readonly Line[]): Line[] {
    const earlier = this.given.get(id) ?? '';
    this.given.set(
      id,
      [earlier, ...lines.map((line) => `${markOf(line)}${line.implied ? '?' : '!'}`)].join(''),
    );
    return lines.filter((line) => {
      if (line.implied) return earlier === '' || !earlier.includes(markOf(line));
      if (earlier === '' || !earlier.includes(`${markOf(line)}!`)) return true;
      this.unplaced.error(
        { origin: line },
        'repeated-key',
        `${lineName(line)} is already defined earlier. Keep one of the two.`,
      );
      return false;
    });
  }

  /** One deletion may free another, so they are all committed together. */
  private async prune(): Promise<void> {
    const draft = await this.open();
    for (const units of batchesOf([...new Set([...this.given.keys()].map(unitOf))], UNITS_A_PRUNING)) {
      const lines = await draft.snapshot.lines(units);
      const dropped = lines.filter(
        (line) => line.library === draft.library && !this.given.get(entityId(line))?.includes(markOf(line)),
      );
      await draft.load(dropped.map(entityId));
      for (const line of dropped) draft.remove(line);
    }
    await this.commit(draft);
  }

  private async commit(draft: Draft): Promise<void> {
    const { caller, request, counts } = this;
    const edits = draft.edits();
    const { product, change } = request;
    const { record, warnings } = await this.writer.commit(this.tx, draft, {
      caller,
      procedure: 'apply',
      product,
      change,
    });
    this.record ??= record;
    this.overlaps.push(...warnings);
    const { created, updated, deleted } = countsOf(edits);
    Object.assign(counts, {
      created: counts.created + created,
      updated: counts.updated + updated,
      deleted: counts.deleted + deleted,
    });
    for (const edit of edits) {
      this.changed.add(entityId(edit.key));
      if (isDeclaration(edit.key)) this.declarations.push(edit);
      if (request.dryRun) this.changes.push(changeOf(edit));
    }
  }

  /** Stored lines have no place in a file, so the parts are read again for those that have a diagnostic. */
  private placed(diagnostics: readonly Diagnostic[], parts: readonly SourcePart[]): Diagnostic[] {
    const nameOf = ({ entity = '', key = '' }: Diagnostic): string => `${entity} ${key}`;
    const places = new Map<string, Line['place']>(diagnostics.map((each) => [nameOf(each), undefined]));
    for (const part of places.size > 0 ? parts : [])
      for (const line of readSource(part(true), new Diagnostics()).lines)
        if (places.has(lineName(line)) && !(line.implied && places.get(lineName(line))))
          places.set(lineName(line), line.place);
    return diagnostics.map((each) => ({ ...each, ...places.get(nameOf(each)) }));
  }
}

function markOf({ kind, key }: Line): string {
  return `<${kind} ${key}>`;
}
