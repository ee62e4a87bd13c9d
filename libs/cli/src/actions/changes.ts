import {
  getDifference,
  readActivity,
  readHistory,
  readJournal,
  refactorEntity,
  Refusal,
  restoreEntity,
  transferChanges,
  type ActivityRequest,
  type Conflict,
  type DifferenceRequest,
  type JournalEntry,
  type JournalFilter,
  type Refactoring,
  type Restoration,
  type TransferRequest,
} from '#contracts';
import { connect } from '../connect';
import { EXIT, note, print, wrongUsage } from '../outcome';
import {
  difference,
  gathered,
  nameOfLine,
  printTable,
  printWrite,
  type Given,
  type InLibrary,
} from './showing';

function printEntries(json: boolean | undefined, entries: readonly JournalEntry[]): void {
  const lines = entries.flatMap((entry, at) => {
    const { revision, time, user, library, version, procedure, product = '', change } = entry;
    const heading = `Revision ${revision}  ${time}  ${user}  ${library} ${version}  ${procedure}${change === undefined ? '' : `  change ${product}${change}`}`;
    return [
      ...(entries[at - 1]?.revision === revision ? [] : [heading]),
      ...difference(entry).map((line) => `  ${line}`),
    ];
  });
  print(json, entries, lines.join('\n') || 'No change was found.');
}

export async function history(entity: string, { json, ...context }: InLibrary): Promise<void> {
  printEntries(
    json,
    await gathered(connect().pages(readHistory, { ...context, entity, limit: 1000 }), (page) => page.entries),
  );
}

/** `--version` is taken by the command itself. */
type Filter<T extends JournalFilter> = Given<T> & { readonly in?: string; readonly csv?: boolean };

export async function journal({ json, in: version, ...filter }: Filter<JournalFilter>): Promise<void> {
  printEntries(
    json,
    await gathered(connect().pages(readJournal, { ...filter, version, limit: 1000 }), (page) => page.entries),
  );
}

export async function activity({
  json,
  csv,
  in: version,
  ...filter
}: Filter<ActivityRequest>): Promise<void> {
  printTable({ json, csv }, await connect().call(readActivity, { ...filter, version }));
}

export async function restore(
  entity: string,
  { json, data, ...request }: Given<Restoration, 'entity'> & { readonly data?: string },
): Promise<void> {
  if (data !== undefined) throw wrongUsage('--data is for a backup, and --library for an entity.');
  await printWrite({ ...request, json }, await connect().call(restoreEntity, { ...request, entity }));
}

export async function diff(
  entities: string[],
  { json, ...request }: Given<DifferenceRequest>,
): Promise<void> {
  if ([request.fromLibrary, request.fromSession, request.fromRevision].every((each) => each === undefined))
    throw wrongUsage('Name the other side with --from-library, --from-session or --from-revision.');
  const { changes } = await connect().call(getDifference, { ...request, entities });
  print(
    json,
    changes,
    changes.flatMap((change) => difference(change)).join('\n') || 'There is no difference.',
  );
}

function noteConflicts(conflicts: readonly Conflict[]): void {
  for (const conflict of conflicts) {
    const sides = (['base', 'source', 'target'] as const).map(
      (side) => `  ${side.padEnd(6)} ${conflict[side] ? JSON.stringify(conflict[side]) : '(no line)'}`,
    );
    note([`Conflict on ${nameOfLine(conflict)}. ${conflict.reason}`, ...sides].join('\n'));
  }
}

export async function transfer(
  entities: string[],
  { json, ...request }: Given<TransferRequest>,
): Promise<void> {
  const reply = await connect()
    .call(transferChanges, { ...request, entities })
    .catch((error: unknown) => {
      if (error instanceof Refusal) noteConflicts((error.details.conflicts ?? []) as Conflict[]);
      throw error;
    });
  noteConflicts(reply.conflicts);
  await printWrite({ ...request, json }, reply);
  if (reply.conflicts.length > 0 && (request.onConflict ?? 'refuse') === 'refuse')
    process.exitCode = EXIT.refused;
}

type RefactorOptions = Given<Refactoring, 'entity'> & { readonly yes?: boolean };

/** Shows the difference, and with --yes stores it unless one of its entities has changed meanwhile. */
async function refactor(entity: string, { json, yes, ...options }: RefactorOptions): Promise<void> {
  const client = connect();
  const request = { ...options, entity };
  const preview = await client.call(refactorEntity, { ...request, dryRun: true });
  const stored = yes && (await client.call(refactorEntity, { baseRevision: preview.revision, ...request }));
  await printWrite(
    { ...request, json, dryRun: !stored },
    { ...(stored || preview), changes: preview.changes },
  );
  if (!stored && !json) note('Add --yes to store it.');
}

export function rename(entity: string, to: string, options: RefactorOptions): Promise<void> {
  return refactor(entity, { ...options, to });
}

export function replace(entity: string, to: string, options: RefactorOptions): Promise<void> {
  return refactor(entity, { ...options, to, replace: true });
}

export function move(entity: string, options: RefactorOptions): Promise<void> {
  return refactor(entity, options);
}
