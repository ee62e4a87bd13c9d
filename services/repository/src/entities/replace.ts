import { Refusal } from '#contracts';
import { Diagnostics, entityId, readSource } from '#model';
import { unitOf } from '#repository-rules';
import type { Draft } from '../lines/draft';
import { applyLines } from '../source/apply';
import type { Prepared } from '../writes/writer';

/** Makes a text the whole of one entity, in a draft. */
export async function replaceEntity(draft: Draft, id: string, text: string): Promise<Prepared> {
  const diagnostics = new Diagnostics();
  const source = readSource([{ name: id, text }], diagnostics);
  const own = (line: { type: string; entity: string }): boolean =>
    [entityId(line), unitOf(entityId(line))].includes(id);
  const stranger = source.lines.find(
    (line) => !own(line) && !(line.implied && entityId(line) === unitOf(id)),
  );
  if (stranger) diagnostics.error({ origin: stranger }, 'wrong-key', `Only ${id} may be given here.`);
  else if (source.complete && !source.lines.some(own))
    throw new Refusal('invalid-request', `The source does not define ${id}.`);
  const applied = await applyLines(draft, source.lines, new Set([id]));
  return { ...applied, diagnostics, unchecked: !source.complete };
}
