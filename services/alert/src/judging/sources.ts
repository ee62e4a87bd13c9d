import { Environment, type IdRecord } from '#alerts';
import { readProgram } from '#carla';
import {
  followRecords,
  lookUpIds,
  readClassification,
  Refusal,
  streamHeads,
  type FeedPosition,
  type LogStream,
  type RecordPage,
  type RecordsRequest,
  type Rpc,
  type StreamState,
} from '#contracts';
import { Access, Bus, untraced } from '#platform';
import { Injectable } from '@nestjs/common';

const PAGE = 1000;

/** What this service reads from the log and from security, in its own name. */
@Injectable()
export class Sources {
  private token?: string;
  private heads?: readonly StreamState[];

  constructor(
    private readonly bus: Bus,
    private readonly access: Access,
  ) {}

  /** As of the last poll. Undefined while the log does not answer. */
  sizeOf(stream: LogStream): number | undefined {
    return this.heads?.find((each) => each.stream === stream)?.size;
  }

  async poll(): Promise<readonly StreamState[] | undefined> {
    return (this.heads = await this.streams().catch(() => undefined));
  }

  async streams(): Promise<StreamState[]> {
    return (await this.ask(streamHeads, {})).streams;
  }

  async withLag(positions: readonly FeedPosition[]): Promise<FeedPosition[]> {
    const heads = await this.streams().catch(() => []);
    return positions.map((each) => {
      const head = heads.find(({ stream }) => stream === each.source);
      return head ? { ...each, behind: Math.max(0, head.size - each.position) } : each;
    });
  }

  page(request: RecordsRequest): Promise<RecordPage> {
    return this.ask(followRecords, request);
  }

  /** Up to `count` records after a position. Numbers have no gaps, so the pages can be asked for all at once. */
  async read(stream: LogStream, after: number, count: number): Promise<RecordPage> {
    const pageAfter = (cursor: number): Promise<RecordPage> =>
      this.page({ stream, cursor: String(cursor), through: Math.min(after + count, cursor + PAGE) });
    const waiting = Math.min(count, (this.sizeOf(stream) ?? 0) - after);
    const cursors = Array.from({ length: Math.ceil(waiting / PAGE) - 1 }, (_, at) => after + (at + 1) * PAGE);
    const [first, ...others] = await Promise.all([pageAfter(after), ...cursors.map(pageAfter)]);
    let [{ records }, position] = [first, Math.max(Number(first.position), first.expired)];
    // A page ends early at its limit of bytes, and records may expire between two pages.
    for (const [at, page] of others.entries()) {
      if (position !== cursors[at] || page.expired > position) break;
      [records, position] = [records.concat(page.records), Number(page.position)];
    }
    position = Math.min(position, first.size);
    return {
      ...first,
      records,
      position: String(position),
      next: position < first.size ? String(position) : undefined,
    };
  }

  async ids(ids: string[]): Promise<IdRecord[]> {
    return (await this.ask(lookUpIds, { ids })).records as IdRecord[];
  }

  async environment(fetch = (ids: string[]) => this.ids(ids)): Promise<Environment> {
    const { classify, ...populations } = await this.ask(readClassification, {});
    return new Environment(
      { ...populations, labels: classify?.trim() ? readProgram(classify).labels : [] },
      fetch,
    );
  }

  /** The token is kept until it is refused, as it is when it expires or its key is retired. */
  private ask<Request extends object, Reply extends object>(
    rpc: Rpc<Request, Reply>,
    request: Request,
  ): Promise<Reply> {
    return untraced(async () => {
      const call = (): Promise<Reply> => this.bus.call(rpc, request, { token: this.token });
      const first = await (this.token === undefined ? undefined : call().catch(unlessUnauthenticated));
      if (first) return first;
      this.token = await this.access.serviceToken();
      return call();
    });
  }
}

function unlessUnauthenticated(error: unknown): undefined {
  if (error instanceof Refusal && error.code === 'unauthenticated') return undefined;
  throw error;
}
