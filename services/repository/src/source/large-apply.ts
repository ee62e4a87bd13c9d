import type { ApplyReply, ApplyRequest, LineChange } from '#contracts';
import {
  Diagnostics,
  entityId,
  lineId,
  readSource,
  type Diagnostic,
  type Line,
  type SourceFile,
} from '#model';
import type { Caller, Transaction } from '#platform';
import { batchesOf, compareLines, lineName, unitOf } from '#repository-rules';
import { Draft, type Edit } from '../lines/draft';
import { Snapshot } from '../lines/snapshot';
import { lockTimeline } from '../network/sessions';
import { checkDeclarations, checkGenerated, isDeclaration } from '../writes/check';
import { changeOf, countsOf, refuseIfChanged, refuseIfWrong, reportable } from '../writes/outcome';
import type { Writer } from '../writes/writer';
import { applyLines } from './apply';

type Part = () => SourceFile[];

const UNITS_A_PRUNING = 500;

/**
 * An apply too large to hold in memory. It stores one part after another, each as a revision, and checks
 * the whole at the end. All of it is one transaction, so it is still all or nothing.
 */
export class LargeApply {
  private readonly found = new Diagnostics();
  private readonly counts = { created: 0, updated: 0, deleted: 0, unchanged: 0 };
  private readonly given = new Set<string>();
  private readonly changed = new Set<string>();
  /** The lines given so far, and whether each was only implied. */
  private readonly listed = new Map<string, boolean>();
  private readonly declarations: Edit[] = [];
  private readonly changes: LineChange[] = [];
  private record?: string;

  constructor(
    private readonly writer: Writer,
    private readonly tx: Transaction,
    private readonly caller: Caller,
    private readonly request: ApplyRequest,
  ) {}

  async run(parts: readonly Part[]): Promise<ApplyReply> {
    const { request, found } = this;
    await lockTimeline(this.tx);
    const before = await this.open();
    let complete = true;
    for (const part of parts) {
      const source = readSource(part(), found);
      complete &&= source.complete;
      const draft = await this.open();
      const { given, unchanged } = await applyLines(
        draft,
        source.lines.filter((line) => this.isNew(line)),
        new Set(),
      );
      for (const id of given) this.given.add(id);
      this.counts.unchanged += unchanged;
      await this.commit(draft);
    }
    if (request.prune && complete) await this.prune();
    const concerned = [...new Set([...this.given, ...this.changed])];
    if (request.baseRevision !== undefined) await refuseIfChanged(before, concerned, request.baseRevision);

    const after = await this.open();
    await checkDeclarations(after, this.declarations, found);
    if (complete && !request.unchecked) {
      const place = (all: readonly Diagnostic[]): Diagnostic[] => this.placed(all, parts);
      await checkGenerated({ before, after, changed: [...this.changed], concerned, place }, found);
    }
    const diagnostics = reportable(found);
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

  private isNew(line: Line): boolean {
    const implied = this.listed.get(lineId(line));
    if (implied === undefined || (implied && !line.implied)) {
      this.listed.set(lineId(line), line.implied ?? false);
      return true;
    }
    if (!line.implied)
      this.found.error(
        { origin: line },
        'repeated-key',
        `${lineName(line)} is already defined earlier. Keep one of the two.`,
      );
    return false;
  }

  /** One deletion may free another, so they are all committed together. */
  private async prune(): Promise<void> {
    const draft = await this.open();
    for (const units of batchesOf([...new Set([...this.given].map(unitOf))], UNITS_A_PRUNING)) {
      const lines = await draft.snapshot.lines(units);
      const dropped = lines.filter(
        (line) => line.library === draft.library && !this.listed.has(lineId(line)),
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
    const { record } = await this.writer.commit(this.tx, draft, {
      caller,
      procedure: 'apply',
      product,
      change,
    });
    this.record ??= record;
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
  private placed(diagnostics: readonly Diagnostic[], parts: readonly Part[]): Diagnostic[] {
    const nameOf = ({ entity = '', key = '' }: Diagnostic): string => `${entity} ${key}`;
    const places = new Map<string, Line['place']>(diagnostics.map((each) => [nameOf(each), undefined]));
    for (const part of places.size > 0 ? parts : [])
      for (const line of readSource(part(), new Diagnostics()).lines)
        if (places.has(lineName(line)) && !(line.implied && places.get(lineName(line))))
          places.set(lineName(line), line.place);
    return diagnostics.map((each) => ({ ...each, ...places.get(nameOf(each)) }));
  }
}
