import {
  pinContext,
  readChanges,
  readLines,
  type LibraryContext,
  type LinesWanted,
  type PinnedContext,
  type StampedContext,
} from '#contracts';
import { entityId, type Line } from '#model';
import { Access, Bus } from '#platform';
import { compareEntities, type LineSource } from '#repository-rules';
import { Injectable } from '@nestjs/common';

/** The repository service, asked with this service's own token. */
@Injectable()
export class Repository {
  constructor(
    private readonly bus: Bus,
    private readonly access: Access,
  ) {}

  async pin({ library, session }: LibraryContext): Promise<StampedContext> {
    return this.bus.call(pinContext, { library, session }, { token: await this.access.serviceToken() });
  }

  async lines(wanted: LinesWanted): Promise<readonly Line[]> {
    return (await this.bus.call(readLines, wanted, { token: await this.access.serviceToken() })).lines;
  }

  async changes(context: PinnedContext, since: number): Promise<string[]> {
    const token = await this.access.serviceToken();
    return (await this.bus.call(readChanges, { ...context, since }, { token })).entities;
  }

  source(context: PinnedContext): LineSource {
    return {
      lines: (entities, known = []) => this.lines({ ...context, entities: [...entities], known: [...known] }),
      ids: async (type) =>
        (await this.lines({ ...context, types: [type] })).map(entityId).sort(compareEntities),
    };
  }
}
