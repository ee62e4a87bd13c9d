import { maskSecrets } from '#ckxlog';
import {
  followRecords,
  readRecords,
  streamHeads,
  streamState,
  type RecordPage,
  type RecordsRequest,
  type StreamName,
  type StreamState,
  type StreamStates,
} from '#contracts';
import { Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Rights, streamRecord } from '../rights';
import { stateOf, statesOf } from '../state';
import { Pages } from './pages';

const ONE_READING_MS = 10 * 60_000;
const MAX_READINGS = 10_000;

@Controller()
export class RecordsController {
  /** By token, selection and the position reached: when that reading was last recorded. */
  private readonly readings = new Map<string, number>();

  constructor(
    private readonly store: Store,
    private readonly rights: Rights,
    private readonly pages: Pages,
  ) {}

  @Handles(streamState)
  async state({ stream }: StreamName, { caller }: Call): Promise<StreamState> {
    await this.rights.toRead(caller, stream);
    return stateOf(this.store, stream);
  }

  /** The reading is on record before the caller gets it. A page that goes on from the caller's last is the same reading. */
  @Handles(readRecords)
  async read(request: RecordsRequest, call: Call): Promise<RecordPage> {
    const { stream, cursor, from, until, through, id, newest } = request;
    await this.rights.toRead(call.caller, stream);
    const page = await this.pages.read(request);
    const keyAt = (position?: string): string =>
      JSON.stringify([call.caller.tokenId, stream, position, from, until, request.where, id, newest]);
    let recorded = this.readings.get(keyAt(cursor)) ?? -Infinity;
    this.readings.delete(keyAt(cursor));
    if (performance.now() - recorded > ONE_READING_MS) {
      const after = Number(cursor ?? 0);
      const where = request.where && maskSecrets(request.where);
      const details = { after, through, from, until, where, id, newest };
      const start = newest ? 'backwards' : `from record ${after + 1}`;
      await this.store.audit(
        streamRecord(call, stream, {
          action: 'read-log',
          description:
            id === undefined ? `Read the ${stream} log ${start}` : `Read a record of the ${stream} log`,
          details,
        }),
      );
      recorded = performance.now();
    }
    if (this.readings.size >= MAX_READINGS) this.readings.clear();
    this.readings.set(keyAt(newest ? page.next : page.position), recorded);
    return page;
  }

  @Handles(streamHeads)
  async heads(): Promise<StreamStates> {
    return { streams: await statesOf(this.store) };
  }

  @Handles(followRecords)
  follow(request: RecordsRequest): Promise<RecordPage> {
    return this.pages.read(request);
  }
}
