import { kindOf, KINDS, writeSource } from '#model';
import { batchesOf, codeOf, groupBy, typeOf, unitOf, type View } from '#repository-rules';
import type { Snapshot } from '../lines/snapshot';

const UNITS_A_BATCH: Readonly<Record<string, number>> = { elements: 5000, occurrences: Infinity };

/** A view as one source file, written a few entities at a time so that a large library fits in memory. */
export async function exportView(snapshot: Snapshot, view: View): Promise<string> {
  const { network, library } = snapshot;
  const units = new Set((await snapshot.ids(network.librariesIn(library, view))).map(unitOf));
  const kinds = groupBy(units, (id) => kindOf({ type: typeOf(id), entity: codeOf(id) }) ?? '');
  const sections: string[] = [];
  for (const name of Object.keys(KINDS)) {
    const parts: string[] = [];
    for (const batch of batchesOf(kinds.get(name) ?? [], UNITS_A_BATCH[name] ?? 200)) {
      const text = writeSource(network.view(await snapshot.lines(batch), library, view));
      parts.push(parts.length === 0 ? text : text.slice(text.indexOf('\n') + 1));
    }
    if (parts.length > 0) sections.push(parts.join(''));
  }
  return sections.join('\n');
}
