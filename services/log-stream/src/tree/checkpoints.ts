import {
  checkpointSigned,
  LOG_STREAMS,
  Refusal,
  verificationFailed,
  type LogStream,
  type SignedCheckpoint,
} from '#contracts';
import {
  checkpointText,
  consistencySpans,
  Frontier,
  NoteError,
  openCheckpoint,
  verifyConsistency,
  type Checkpoint,
  Signer,
} from '#merkle';
import { Log, Store, Worker, type Transaction } from '#platform';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { LogSettings } from '../settings';
import { writeDurably } from './key';
import { hashesOf } from './nodes';

const EVERY_MS = 60_000;

/**
 * Signs a tree only if it extends the last one signed. That checkpoint is kept in the database, which replicas share, and
 * in a file, which whoever rewrites the database does not reach.
 */
@Injectable()
export class Checkpoints implements OnModuleInit, OnModuleDestroy {
  private readonly worker: Worker;
  /** By stream, the damage that was last announced. */
  private readonly announced = new Map<LogStream, string>();

  constructor(
    private readonly store: Store,
    private readonly settings: LogSettings,
    private readonly signer: Signer,
    log: Log,
  ) {
    this.worker = new Worker('Signing checkpoints', EVERY_MS, () => this.signAll(), log);
  }

  onModuleInit(): void {
    this.worker.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.worker.stop();
  }

  get key(): string {
    return this.signer.verifier.text;
  }

  async current(stream: LogStream): Promise<SignedCheckpoint> {
    try {
      const signed = await this.sign(stream);
      this.announced.delete(stream);
      return signed;
    } catch (error) {
      if (
        error instanceof Refusal &&
        error.code === 'conflict' &&
        this.announced.get(stream) !== error.message
      ) {
        await this.store.transaction((tx) =>
          tx.publish(verificationFailed, { stream, reason: error.message }),
        );
        this.announced.set(stream, error.message);
      }
      throw error;
    }
  }

  private sign(stream: LogStream): Promise<SignedCheckpoint> {
    return this.store.transaction(async (tx) => {
      const stored = await tx.one<{ note: string | null }>(
        'SELECT note FROM checkpoints WHERE stream = $1 FOR UPDATE',
        [stream],
      );
      const { size, edge } = await tx.one<{ size: number; edge: Buffer }>(
        'SELECT size, edge FROM streams WHERE name = $1',
        [stream],
      );
      const { name, id } = this.signer.verifier;
      const file = join(
        this.settings.PACWORKS_LOG_STATE_DIR ?? dirname(this.settings.PACWORKS_LOG_KEY_FILE),
        `log-${stream}-${id}.checkpoint`,
      );
      const filed = existsSync(file) ? readFileSync(file, 'utf8') : null;
      const tree = await this.extending(tx, stream, { size, edge }, new Set([stored.note, filed]));
      const note = this.signer.sign(checkpointText({ ...tree, origin: `${name}/${stream}` }));
      const signed = { stream, size, root: tree.root.toString('base64'), note };
      if (note !== filed) writeDurably(file, note);
      if (note === stored.note) return signed;
      await tx.rows('UPDATE checkpoints SET note = $2 WHERE stream = $1', [stream, note]);
      if (size > 0) await tx.publish(checkpointSigned, signed);
      return signed;
    });
  }

  private async signAll(): Promise<void> {
    const outcomes = await Promise.allSettled(LOG_STREAMS.map((stream) => this.current(stream)));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  private async extending(
    tx: Transaction,
    stream: LogStream,
    { size, edge }: { size: number; edge: Buffer },
    notes: ReadonlySet<string | null>,
  ): Promise<Omit<Checkpoint, 'origin'>> {
    const refusal = (why: string): Refusal =>
      new Refusal('conflict', `The ${stream} log is not signed any more, because ${why}.`);
    try {
      const tree = { size, root: new Frontier(size, edge).root };
      for (const note of notes) {
        const last = note === null ? undefined : openCheckpoint(note, [this.signer.verifier]);
        if (!last || last.size === 0) continue;
        const proof = last.size < size ? await hashesOf(tx, stream, consistencySpans(last.size, size)) : [];
        if (!verifyConsistency(last, tree, proof))
          throw refusal(`it does not extend its checkpoint of ${last.size} records`);
      }
      return tree;
    } catch (error) {
      if (error instanceof NoteError) throw refusal('its last checkpoint is damaged');
      throw error instanceof RangeError ? refusal('its stored tree is damaged') : error;
    }
  }
}
