import { Judge, Tally, type Counts, type Finding } from '#alerts';
import { LOG_STREAMS, Refusal, type LogStream, type RecordPage } from '#contracts';
import { arrivalOf, readLine } from '#log-records';
import { Store } from '#platform';
import { Injectable } from '@nestjs/common';
import { Raiser } from '../alerts/raiser';
import { AlertServiceSettings } from '../settings';
import { say } from '../task/console';
import { ownAlerts, taskOf, type Task } from '../task/task';
import { loadCounts, storeCounts } from './counts';
import { Sources } from './sources';

/** The records of a stream that one transaction judges, at most. */
const BATCH = 5000;
/** How far back the service's first start looks, in a log that is older than it. */
const FIRST_LOOK_MS = 86_400_000;
/** The time that a record of an interval's last moment has to reach the log. */
const GRACE_MS = 1000;
/** The record of a change to the site's lists comes before those that the new lists must judge. */
const LISTS_CHANGED = /"action":"[a-z]+-site-member"/;

/** What is stored, as this replica has it in memory. */
interface Progress {
  readonly positions: Map<LogStream, number>;
  readonly counts: Counts;
  judge?: Judge;
  revision?: number;
}

interface Read {
  readonly stream: LogStream;
  readonly after: number;
  readonly page: RecordPage;
}

/** Follows the streams. Alerts, counts and positions commit together, so a crash neither loses nor repeats one. */
@Injectable()
export class Evaluator {
  private progress?: Progress;
  private readonly tally = new Tally();
  private tallied = 0;

  constructor(
    private readonly store: Store,
    private readonly sources: Sources,
    private readonly raiser: Raiser,
    private readonly settings: AlertServiceSettings,
  ) {}

  forget(): void {
    this.progress = undefined;
  }

  /** Judges a page of each stream, and the intervals that have ended. Tells whether more records wait. */
  async step(known: Task): Promise<boolean> {
    if (this.sources.sizeOf('events') === undefined) return false;
    const progress = this.progress ?? (await this.load());
    // Until the commit, memory is ahead of what is stored.
    this.forget();
    const more = await this.advance(progress, known);
    this.progress = progress;
    return more;
  }

  private async advance(progress: Progress, known: Task): Promise<boolean> {
    const { positions, counts } = progress;
    const now = Date.now();
    const reads: Read[] = [];
    for (const [stream, after] of positions)
      if (this.sources.sizeOf(stream) !== after)
        reads.push({ stream, after, page: await this.sources.read(stream, after, BATCH) });
    // Read after the records, so that those written after a REFRESH or a STOP come under it.
    const task = reads.length > 0 ? await taskOf(this.store) : known;
    if (!task.active) return false;
    const judge = await this.judgeFor(progress, task, reads);

    const findings: Finding[] = [];
    const messages = this.debugLines(task, reads);
    for (const read of reads)
      findings.push(...this.gaps(task, read, messages), ...(await this.judged(judge, read, counts)));
    const waiting = reads.filter(({ page }) => page.next !== undefined);
    findings.push(...judge.close(counts, Math.min(now, ...waiting.map(lastArrival)) - GRACE_MS, now));
    const changes = counts.takeChanges();
    const moves = reads.filter((read) => positionAfter(read) !== read.after);
    if ([moves, findings, messages, changes.changed, changes.dropped].every(({ length }) => length === 0))
      return false;

    const { environment } = judge;
    const names = await environment.settled(() =>
      findings.map(({ user }) => (user ? environment.idNamed(user)?.name : undefined)),
    );
    await this.store.transaction(async (tx) => {
      for (const read of moves) {
        const { stream, after, page } = read;
        const moved = await tx.rows(
          'UPDATE positions SET position = $3, lost = lost + $4 WHERE stream = $1 AND position = $2 RETURNING stream',
          [stream, after, positionAfter(read), Math.max(0, page.expired - after)],
        );
        if (moved.length === 0) throw new Error('Another replica has judged these records');
      }
      await storeCounts(tx, changes);
      await say(tx, messages);
      await this.raiser.raise(tx, findings, names);
    });
    for (const read of moves) positions.set(read.stream, positionAfter(read));
    return waiting.length > 0;
  }

  private async load(): Promise<Progress> {
    const rows = await this.store.rows<{ stream: LogStream; position: number }>(
      'SELECT stream, position FROM positions',
    );
    const positions = new Map<LogStream, number>();
    for (const stream of LOG_STREAMS)
      positions.set(
        stream,
        rows.find((row) => row.stream === stream)?.position ?? (await this.firstPosition(stream)),
      );
    return { positions, counts: await loadCounts(this.store) };
  }

  private async firstPosition(stream: LogStream): Promise<number> {
    const from = new Date(Date.now() - FIRST_LOOK_MS).toISOString();
    const { position, records } = await this.sources.page({ stream, from, limit: 1 });
    const first = Number(position) - records.length;
    await this.store.rows('INSERT INTO positions (stream, position) VALUES ($1, $2)', [stream, first]);
    return first;
  }

  private async judgeFor(
    progress: Progress,
    { running, revision }: Task,
    reads: readonly Read[],
  ): Promise<Judge> {
    const refreshed = progress.revision !== undefined && revision > progress.revision;
    const relisted = reads.some(({ page }) => page.records.some((text) => LISTS_CHANGED.test(text)));
    if (progress.judge && !refreshed && !relisted) return progress.judge;
    if (refreshed && !running.settings.internalRefresh) progress.counts.clear();
    progress.revision = revision;
    return (progress.judge = new Judge(running, await this.sources.environment()));
  }

  /** A record that was tampered with may not be readable, and must not stop the alerts for those after it. */
  private async judged(judge: Judge, read: Read, counts: Counts): Promise<Finding[]> {
    const { stream, after, page } = read;
    const attempt = (texts: readonly string[]): Promise<Finding[] | undefined> =>
      judge.judge(texts, counts, Date.now()).catch((error: unknown) => {
        if (error instanceof Refusal) throw error;
        return undefined;
      });
    const whole = await attempt(page.records);
    if (whole) return whole;
    const findings: Finding[] = [];
    for (const [at, text] of page.records.entries()) {
      const reason = `Record ${Math.max(after, page.expired) + at + 1} cannot be read.`;
      const alerts = ownAlerts(judge.built, this.settings.PACWORKS_SYSTEM, `${stream} ${reason}`);
      findings.push(...((await attempt([text])) ?? alerts.verificationFailed(stream, reason)));
    }
    return findings;
  }

  /** Records that expired unread, and a log that has become shorter. */
  private gaps(
    { running }: Task,
    { stream, after, page: { expired, size } }: Read,
    messages: string[],
  ): Finding[] {
    const alerts = ownAlerts(running, this.settings.PACWORKS_SYSTEM, `${stream} ${after} ${expired} ${size}`);
    if (size < after) return alerts.verificationFailed(stream, `It has ${size} records, and had ${after}.`);
    if (expired <= after) return [];
    messages.push(
      'CKQ0565W Cannot locate resume point',
      `CKR3037 Continue input from ${stream} after record ${expired}`,
    );
    return alerts.lost(expired - after);
  }

  private debugLines({ debug, running }: Task, reads: readonly Read[]): string[] {
    if (!debug) return [];
    for (const { page } of reads) this.tally.add(page.records);
    const interval = Math.floor(Date.now() / 1000 / running.settings.intervalSeconds);
    if (interval === this.tallied) return [];
    this.tallied = interval;
    return this.tally.take();
  }
}

function positionAfter({ page }: Read): number {
  return Number(page.position);
}

function lastArrival({ page }: Read): number {
  const last = readLine(page.records.at(-1) ?? '');
  return (last && 'etod' in last && arrivalOf(last.etod)) || 0;
}
