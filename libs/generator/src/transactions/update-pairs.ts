import { namesIn } from '#cobol';
import type { SegmentLine } from '#model';
import { FILLER, findItem, flatten, isNumeric, type Item } from '../layout/item';
import { partsOf, type Part } from '../layout/records';
import type { DataFile } from '../program/file';
import { presenceOf } from './presence';
import { ownItems, tablesAround, type Transaction } from './transaction';

type Written = NonNullable<SegmentLine['update']>[number];

export interface Update {
  readonly line: SegmentLine;
  readonly source: Item;
  readonly target: Item;
  readonly mode: NonNullable<Written['mode']>;
}

/** What one segment of the transaction does to one segment of a master. */
export interface Pair {
  readonly from: Part;
  readonly master: DataFile;
  readonly to: Part;
  readonly updates: Update[];
}

/** The pairs in the order in which they first appear. */
export function updatePairs(transaction: Transaction): Pair[] {
  const pairs: Pair[] = [];
  for (const from of transaction.parts) {
    for (const source of flatten(ownItems(from))) {
      for (const line of source.lines) {
        for (const written of line.update ?? []) {
          const found = resolve(written, line, source, from, transaction);
          if (!found) continue;
          const { master, to, target } = found;
          const update = { line, source, target, mode: written.mode ?? 'replace' };
          const pair = pairs.find((each) => each.from === from && each.master === master && each.to === to);
          if (pair) pair.updates.push(update);
          else pairs.push({ from, master, to, updates: [update] });
        }
      }
    }
  }
  return pairs;
}

function resolve(
  written: Written,
  line: SegmentLine,
  source: Item,
  from: Part,
  { context, file }: Transaction,
): { master: DataFile; to: Part; target: Item } | undefined {
  const refuse = (message: string): undefined =>
    context.diagnostics.error(line, 'wrong-update', message, 'update');
  const masters = context.inputs.filter((each) => each.usage === 'master');
  // A program that only validates shares its transactions with one that updates.
  if (masters.length === 0) return undefined;
  const master = masters.find(({ code }) => code === (written.file ?? (masters.length === 1 ? code : '')));
  if (!master && written.file === undefined)
    return refuse('The program has several masters. Name one with file.');
  if (!master) {
    const message = `${context.program.code} has no master ${written.file ?? ''}, so it does not make this update.`;
    return context.diagnostics.warn(line, 'update-not-made', message, 'update');
  }
  if (master.matches === 0 || file.matches < master.matches || file.breaks < master.matches) {
    const message = `To update ${master.code}, that file needs a match level, and ${file.code} needs match and break levels at least as deep.`;
    return context.diagnostics.error(file, 'wrong-update', message, 'match');
  }
  const code = written.element ?? source.code;
  const holders = partsOf(master.records).filter((part) => findItem(part.items, code));
  const to =
    holders.find((part) => part.code === (written.segment ?? from.code)) ??
    (written.segment === undefined && holders.length === 1 ? holders[0] : undefined);
  const target = findItem(to?.items ?? [], code);
  if (!to || !target || code === FILLER)
    return refuse(`The master has no ${master.code}${written.segment ?? from.code}-${code}.`);
  if (
    to !== master.records.common &&
    master.records.specifics.length > 1 &&
    (!master.recordType || to.segment.recordType === undefined)
  )
    return refuse(
      `Segment ${to.segment.origin.entity} needs a recordType, so that it can be told from the others.`,
    );
  if (!source.formats && written.mode !== 'always')
    return refuse('A group updates a master only with mode always.');
  const arithmetic = written.mode === 'add' || written.mode === 'subtract';
  if (arithmetic && !(isNumeric(source, file.records.format) && isNumeric(target, master.records.format)))
    return refuse(`Mode ${written.mode ?? ''} needs a number on both sides.`);
  const [given, taken] = [tablesAround(from, source), tablesAround(to, target)];
  const fits =
    given.length === taken.length &&
    given.every(({ occurs = 1 }, depth) => occurs <= (taken[depth]?.occurs ?? 0));
  if (!fits && !(arithmetic && taken.length === 0))
    return refuse(`${source.code} and ${code} of ${master.code} are not repeated in the same way.`);
  return { master, to, target };
}

/** A created master starts as spaces, which are not a number. */
export function warnOfUnsetNumbers(pairs: readonly Pair[], { context, file, masters }: Transaction): void {
  const { common } = file.records;
  if (common?.segment.action?.create === undefined) return;
  for (const master of masters) {
    const own = pairs.filter((pair) => pair.master === master);
    const part = master.records.common;
    if (!part || !own.some((pair) => pair.from === common && pair.to === part)) continue;
    const set = own
      .filter(({ from }) => from === common || /^(O|REQUIRED)$/i.test(from.segment.action?.create ?? ''))
      .flatMap((pair) => pair.updates)
      .filter(
        ({ mode, source }) =>
          mode === 'always' ||
          (mode === 'replace' && /required|expected/.test(presenceOf(source.line, 'create'))),
      )
      .flatMap(({ target }) => flatten([target]));
    const unset = flatten(part.items).filter(
      (item) =>
        isNumeric(item, master.records.format) &&
        item.code !== FILLER &&
        !item.redefines &&
        !set.includes(item) &&
        !flatten(part.items).some((other) => other.dependingOn === item.code),
    );
    if (unset.length === 0) continue;
    const area = `2-${master.code}00`;
    const typed = context.program.procedure.flatMap(({ lines }) =>
      lines.filter((line) => line.do?.toUpperCase().includes(area)),
    );
    const names = new Set(typed.flatMap((line) => namesIn(line.do ?? '')));
    const left = unset.filter(({ code }) => !names.has(`${area}-${code}`) && !names.has(area));
    if (left.length === 0) continue;
    const message = `A created ${master.code} starts as spaces, and nothing is sure to put a number in ${left.map(({ code }) => code).join(', ')}. Require it on create, or set it in a function before 73.`;
    context.diagnostics.warn(master, 'unset-numeric', message);
  }
}
