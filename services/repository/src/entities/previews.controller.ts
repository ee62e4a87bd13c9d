import {
  checkEntity,
  getLayout,
  getMockUp,
  LEVEL,
  Refusal,
  type EntityCheck,
  type EntityDiagnostics,
  type MockUp,
  type PreviewRequest,
  type SegmentLayout,
} from '#contracts';
import { Generator } from '#generator';
import { Diagnostics } from '#model';
import { Handles, type Call } from '#platform';
import { codeOf, TrackedDictionary, typeOf, unitOf } from '#repository-rules';
import { Controller } from '@nestjs/common';
import type { Draft } from '../lines/draft';
import { entityOf, existing, Reader } from '../lines/reader';
import { diagnose } from '../writes/writer';
import { replaceEntity } from './replace';

/** What an editor shows beside an entity. Nothing here writes. */
@Controller()
export class PreviewsController {
  constructor(private readonly reader: Reader) {}

  @Handles(checkEntity)
  async check({ entity, source, ...context }: EntityCheck, { caller }: Call): Promise<EntityDiagnostics> {
    const draft = await this.reader.open(caller, context, 'check-entity', LEVEL.update);
    return { diagnostics: await diagnose(draft, await replaceEntity(draft, entityOf(entity), source)) };
  }

  @Handles(getLayout)
  async layout({ entity, ...context }: PreviewRequest, { caller }: Call): Promise<SegmentLayout> {
    const draft = await this.reader.open(caller, context, 'layout');
    const id = ofType(entity, 'S', 'a segment');
    return preview(draft, id, (generator) => generator.layout(codeOf(id)));
  }

  @Handles(getMockUp)
  async mockUp({ entity, ...context }: PreviewRequest, { caller }: Call): Promise<MockUp> {
    const draft = await this.reader.open(caller, context, 'mock-up');
    const id = ofType(entity, 'R', 'a report');
    return preview(draft, id, (generator) => generator.mockUp(codeOf(id)));
  }
}

function ofType(entity: string, type: string, what: string): string {
  const id = entityOf(entity);
  if (typeOf(id) !== type) throw new Refusal('invalid-request', `${id} is not ${what}.`);
  return id;
}

async function preview<T>(
  draft: Draft,
  id: string,
  make: (generator: Generator) => T | undefined,
): Promise<T> {
  await existing(draft, id);
  const dictionary = new TrackedDictionary(draft.source());
  await dictionary.load([unitOf(id)]);
  const [done] = await dictionary.run([id], (_, entities) => {
    const found = new Diagnostics();
    return { made: make(new Generator(entities, found)), diagnostics: found.list() };
  });
  if (done?.result.made !== undefined) return done.result.made;
  throw new Refusal('invalid-source', `${id} has mistakes.`, { diagnostics: done?.result.diagnostics });
}
