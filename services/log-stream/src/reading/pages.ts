import { CarlaError, matches, readSelection, toSql, type Clause } from '#carla';
import { Refusal, type LogStream, type RecordPage, type RecordsRequest, type StreamState } from '#contracts';
import { SMF_TYPE, stubText, type LogRecord } from '#log-records';
import { Store, type Queries } from '#platform';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { instantOf, stateOf } from '../state';
import { numbersOf, searching } from './queries';

const PAGE = 1000;
const PAGE_CHARACTERS = 16 * 1024 * 1024;
const POLL_MS = 100;

/** By stream, CARLa's name for its records, and their own. */
export const TYPES = { events: ['SMF', SMF_TYPE], commands: ['CKXLOG', 'command'] } as const;

interface Stored {
  readonly number: number;
  readonly body: string | null;
  readonly leaf: Buffer | null;
}

@Injectable()
export class Pages {
  constructor(private readonly store: Store) {}

  async read(request: RecordsRequest): Promise<RecordPage> {
    const { stream, where, id, newest, hashes, limit = PAGE } = request;
    const clause = where === undefined ? undefined : clauseOf(where, stream);
    const [from, until] = [request.from, request.until].map((text) =>
      text === undefined ? undefined : instantOf(text),
    );
    if (from !== undefined && until !== undefined && until < from)
      throw new Refusal('invalid-request', 'The range ends before it starts.');
    const cursor = newest ? 0 : Number(request.cursor ?? 0);
    const before = newest && request.cursor !== undefined ? Number(request.cursor) - 1 : Infinity;
    const { size, expired } = await this.waitBeyond(stream, cursor, request.wait ?? 0);
    const [first, last] = await numbersOf(
      this.store,
      stream,
      { from, until },
      Math.min(size, request.through ?? size),
    );
    const after = Math.max(cursor, first, hashes ? 0 : expired);

    const parameters: unknown[] = [stream, after, Math.min(last, before), limit + 1];
    const named = id === undefined ? '' : `AND id = $${parameters.push(id)}`;
    const condition = clause ? `AND body IS NOT NULL AND ${toSql(clause, parameters)}` : '';
    const select = (queries: Queries): Promise<Stored[]> =>
      queries.rows(
        `SELECT number, body, CASE WHEN body IS NULL THEN leaf_hash END AS leaf FROM records
         WHERE stream = $1 AND number > $2 AND number <= $3 ${named} ${condition}
         ORDER BY number ${newest ? 'DESC' : ''} LIMIT $4`,
        parameters,
      );
    const rows = await (clause ? searching(this.store, select) : select(this.store));
    let room = PAGE_CHARACTERS;
    const page = rows.filter(({ body }, at) => at < limit && ((room -= body?.length ?? 0) > 0 || at === 0));
    const next = page.length < rows.length ? String(page.at(-1)?.number) : undefined;
    const records = page.flatMap(({ number, body, leaf }) => {
      if (body === null) return hashes && leaf ? stubText(number, leaf) : [];
      return !clause || meets(clause, stream, body) ? body : [];
    });
    const position = (newest ? undefined : next) ?? String(Math.max(cursor, last));
    return { records, next, position, size, expired };
  }

  private async waitBeyond(stream: LogStream, cursor: number, seconds: number): Promise<StreamState> {
    for (const deadline = performance.now() + seconds * 1000; ; await sleep(POLL_MS)) {
      const state = await stateOf(this.store, stream);
      if (state.size > cursor || performance.now() >= deadline) return state;
    }
  }
}

function meets(clause: Clause, stream: LogStream, text: string): boolean {
  const record = JSON.parse(text) as LogRecord;
  return record.type === TYPES[stream][1] && matches(clause, { record, text, recno: record.number });
}

function clauseOf(where: string, stream: LogStream): Clause {
  try {
    const { clause, looksUp } = readSelection(where, TYPES[stream][0]);
    if (looksUp)
      throw new CarlaError(1, 'A field that reads the security database needs a whole CARLa program');
    return clause;
  } catch (error) {
    throw error instanceof CarlaError
      ? new Refusal('invalid-request', `The selection is wrong: ${error.message}.`)
      : error;
  }
}
