import { fromProblem, Refusal, toProblem, type CarlaPage, type LogStream, type Problem } from '#contracts';
import { isOutage, Log, Store, Worker } from '#platform';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

/** Each run holds one of the pool's connections. */
const MAX_RUNS = 4;
const PAGES_AHEAD = 4;
const ANSWER_WITHIN_MS = 5000;
const POLL_MS = 20;
const HEARTBEAT_MS = 10_000;
const MAX_RUN_MINUTES = 60;
const UNREAD_SECONDS = 120;

export type Piece = Omit<CarlaPage, 'run' | 'next'>;
type Spooled = Piece | { readonly problem: Problem };

/** Makes a run's pages. All but the last go to `emit`, which holds it back while its reader is behind. */
export type Producer = (emit: (piece: Piece) => Promise<void>, signal: AbortSignal) => Promise<Piece>;

export interface Owner {
  readonly user: string;
  readonly streams: readonly LogStream[];
}

/** Streams output to a reader that asks any replica for it. A run that ends within its first page stores nothing. */
@Injectable()
export class Runs implements OnModuleInit, OnModuleDestroy {
  private readonly running = new Map<
    string,
    { readonly stop: AbortController; readonly ended: Promise<unknown> }
  >();
  private readonly worker: Worker;

  constructor(
    private readonly store: Store,
    private readonly log: Log,
  ) {
    this.worker = new Worker('Keeping CARLa runs', HEARTBEAT_MS, () => this.keep(), log);
  }

  onModuleInit(): void {
    this.worker.start();
  }

  async onModuleDestroy(): Promise<void> {
    await this.worker.stop();
    for (const { stop } of this.running.values())
      stop.abort(new Refusal('unavailable', 'The log-stream service stopped during the run.'));
    await Promise.all([...this.running.values()].map(({ ended }) => ended));
  }

  async start({ user, streams }: Owner, produce: Producer): Promise<CarlaPage> {
    for (
      const deadline = performance.now() + ANSWER_WITHIN_MS;
      this.running.size >= MAX_RUNS;
      await sleep(POLL_MS)
    )
      if (performance.now() > deadline)
        throw new Refusal(
          'rate-limited',
          `${MAX_RUNS} CARLa programs are running. Try again when one has ended.`,
        );
    const id = randomUUID();
    const stop = new AbortController();
    let answer: (piece: Spooled) => void = () => undefined;
    const first = new Promise<Spooled>((resolve) => (answer = resolve));
    let [pages, opened]: [number, Promise<unknown> | undefined] = [0, undefined];
    const send = async (piece: Spooled): Promise<void> => {
      const number = (pages += 1) - 1;
      if (!isLast(piece))
        opened ??= this.store.rows('INSERT INTO carla_runs (id, user_id, streams) VALUES ($1, $2, $3)', [
          id,
          user,
          streams,
        ]);
      if (number === 0)
        answer(
          await Promise.resolve(opened).then(
            () => piece,
            (error: unknown) => this.failure(error),
          ),
        );
      await opened;
      if (number > 0)
        await this.store.rows('INSERT INTO carla_pages (run, number, page) VALUES ($1, $2, $3)', [
          id,
          number,
          JSON.stringify(piece),
        ]);
      if (!isLast(piece) && number >= PAGES_AHEAD)
        await this.untilWanted(id, number - PAGES_AHEAD, stop.signal);
    };
    const timers = [
      setTimeout(
        () => pages === 0 && void send({ output: [] }).catch((error: unknown) => stop.abort(error)),
        ANSWER_WITHIN_MS,
      ),
      setTimeout(
        () => stop.abort(new Refusal('too-slow', `A run may take ${MAX_RUN_MINUTES} minutes.`)),
        MAX_RUN_MINUTES * 60_000,
      ),
    ];
    const ended = produce(send, stop.signal)
      .catch((error: unknown) => this.failure(error))
      .then(send)
      .catch((error: unknown) => this.log.warn("A CARLa run's last page was lost", error))
      .finally(() => {
        timers.forEach(clearTimeout);
        this.running.delete(id);
      });
    this.running.set(id, { stop, ended });
    return pageOf(id, 0, await first);
  }

  async ownerOf(id: string): Promise<Owner | undefined> {
    return (
      await this.store.rows<Owner>('SELECT user_id AS "user", streams FROM carla_runs WHERE id = $1', [id])
    )[0];
  }

  /** A page that is not there in time is empty, and has the same cursor. */
  async page(id: string, number: number): Promise<CarlaPage> {
    const asked = await this.store.rows(
      `WITH given_up AS (DELETE FROM carla_pages WHERE run = $1 AND number < $2)
       UPDATE carla_runs SET wanted = $2, asked = now() WHERE id = $1 AND wanted <= $2 RETURNING id`,
      [id, number],
    );
    if (asked.length === 0)
      throw new Refusal('expired', 'That page has been given up. Run the program again.');
    for (
      const deadline = performance.now() + ANSWER_WITHIN_MS;
      performance.now() < deadline;
      await sleep(POLL_MS)
    ) {
      const [found] = await this.store.rows<{ page: string | null; dead: boolean }>(
        `SELECT (SELECT page FROM carla_pages WHERE run = $1 AND number = $2), alive < now() - interval '1 minute' AS dead FROM carla_runs WHERE id = $1`,
        [id, number],
      );
      if (found?.page) return pageOf(id, number, JSON.parse(found.page) as Spooled);
      if (found?.dead ?? true)
        throw new Refusal('unavailable', 'The run has ended without that page. Run the program again.');
    }
    return { run: id, output: [], next: String(number) };
  }

  private async untilWanted(id: string, number: number, signal: AbortSignal): Promise<void> {
    for (; ; await sleep(POLL_MS)) {
      signal.throwIfAborted();
      if (
        (await this.store.rows('SELECT FROM carla_runs WHERE id = $1 AND wanted > $2', [id, number])).length >
        0
      )
        return;
    }
  }

  private async keep(): Promise<void> {
    const runs = await this.store.rows<{ id: string; unread: boolean }>(
      `WITH old AS (DELETE FROM carla_runs WHERE id <> ALL($1) AND greatest(asked, alive) < now() - interval '10 minutes')
       UPDATE carla_runs SET alive = now() WHERE id = ANY($1) RETURNING id, asked < now() - interval '${UNREAD_SECONDS} seconds' AS unread`,
      [[...this.running.keys()]],
    );
    for (const { id } of runs.filter(({ unread }) => unread))
      this.running
        .get(id)
        ?.stop.abort(
          new Refusal('expired', `The run was ended, since nobody read it for ${UNREAD_SECONDS} seconds.`),
        );
  }

  private failure(error: unknown): Spooled {
    if (error instanceof Refusal) return { problem: toProblem(error) };
    this.log.error('A CARLa run failed', error);
    return {
      problem: toProblem(
        new Refusal(
          isOutage(error) ? 'unavailable' : 'internal',
          "The run failed. The log-stream service's log has the cause.",
        ),
      ),
    };
  }
}

function isLast(piece: Spooled): boolean {
  return 'problem' in piece || piece.code !== undefined;
}

function pageOf(run: string, number: number, piece: Spooled): CarlaPage {
  if ('problem' in piece) throw fromProblem(piece.problem);
  return { ...piece, run, next: isLast(piece) ? undefined : String(number + 1) };
}
