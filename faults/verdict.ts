import { LOG_STREAMS } from '#contracts';
import type { Evidence } from './evidence';
import { SHARED, WRITE_KINDS, type History, type Write } from './workload';

function tally(keys: readonly (string | undefined)[]): (key: string | undefined) => number {
  const counts = new Map<string | undefined, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return (key) => counts.get(key) ?? 0;
}

/** Every promise that the run shows to be broken. */
export function violations(history: History, evidence: Evidence): string[] {
  return [
    ...history.wrong,
    ...unexercised(history),
    ...wrongWrites(history.writes, evidence),
    ...wrongArtefacts(history, evidence),
    ...evidence.unverified,
  ];
}

/** A run in which nothing got through would keep every promise. */
function unexercised({ writes, checkpoints, artefacts }: History): string[] {
  const seen = (kind: string, outcome: string): boolean =>
    writes.some((each) => each.kind === kind && each.outcome === outcome);
  return [
    ...WRITE_KINDS.filter((kind) => !seen(kind, 'acknowledged')).map(
      (kind) => `No ${kind} was acknowledged.`,
    ),
    ...(writes.some(({ outcome }) => outcome === 'refused') ? [] : ['Nothing was refused.']),
    ...LOG_STREAMS.filter((stream) => !checkpoints.some((each) => each.stream === stream)).map(
      (stream) => `No checkpoint of ${stream} was taken.`,
    ),
    ...(artefacts.length > 0 ? [] : ['No artefact was read.']),
  ];
}

function wrongWrites(
  writes: readonly Write[],
  { journal, changes, users, records, alerts }: Evidence,
): string[] {
  const succeeded = records.filter(({ outcome }) => outcome === 'success');
  const recordsOf = (action: string): ReturnType<typeof tally> =>
    tally(succeeded.filter((each) => each.action === action).map(({ resource }) => resource));
  const [ids, additions, creations] = [
    tally(succeeded.map(({ id }) => id)),
    recordsOf('adduser'),
    recordsOf('dsms-create'),
  ];
  const [defined, alerted] = [tally(users), tally(alerts)];
  const appended = tally(
    succeeded.filter(({ action }) => action === 'load').map(({ description }) => description),
  );
  const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);
  /** How many times it is stored, then how many of each thing that must come with it. */
  const countsOf = ({ kind, name }: Write): number[] => {
    if (kind === 'user') return [defined(name), additions(name), alerted(name)];
    if (kind === 'record') return [appended(name)];
    const recorded =
      kind === 'element'
        ? journal.filter(({ entity }) => entity === name).map(({ record }) => ids(record))
        : changes.filter(({ title }) => title === name).map(({ number }) => creations(`C.${number}`));
    return [recorded.length, sum(recorded)];
  };
  return writes.flatMap((write) => {
    const [stored = 0, ...others] = countsOf(write);
    const allowed =
      write.outcome === 'acknowledged' ? [1] : write.outcome === 'refused' || write.forbidden ? [0] : [0, 1];
    return allowed.includes(stored) && others.every((count) => count === stored)
      ? []
      : `${write.kind} ${write.name} was ${write.outcome}, and is stored ${stored} time(s), with ${others.join(' and ') || 'no'} record(s).`;
  });
}

/** An artefact that was shown as current must have had the width that the element had at that revision. */
function wrongArtefacts({ artefacts: seen }: History, { journal, kept, built }: Evidence): string[] {
  const edits = journal.filter(({ entity }) => entity === SHARED.element);
  const stale = [...seen, kept].flatMap(({ checked, artefacts }) =>
    artefacts.flatMap(({ state, path, text = '', revision = 0 }) => {
      const at = Math.max(checked, revision);
      const format = String(edits.findLast((edit) => edit.revision <= at)?.after?.format);
      const shown = /SHARED\s+PICTURE (X\(\d+\))/.exec(text)?.[1];
      return state !== 'current' || shown === format
        ? []
        : `${String(path)} was current at revision ${at} with ${String(shown)}, not ${format}.`;
    }),
  );
  const unlike = kept.artefacts.filter(({ path = '', text }) => built[path] !== text);
  return [
    ...stale,
    ...unlike.map(({ code }) => `${code} is not what pacworks build makes of the library's export.`),
    ...(kept.artefacts.length === SHARED.programs + 1
      ? []
      : [`${kept.artefacts.length} artefacts are kept.`]),
  ];
}
