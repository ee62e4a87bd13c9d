import { Frontier, HASH_BYTES, leafHash, type Checkpoint } from '#merkle';
import { readLine, type LogRecord, type Stub } from './record';

/** The stream is not what was signed. */
export class Tampered extends Error {
  constructor(
    message: string,
    /** The first bad record, where that can be known. */
    readonly record?: number,
    /** The checkpoint whose root the records do not give. */
    readonly checkpoint?: Checkpoint,
  ) {
    super(message);
  }
}

export interface Verified {
  readonly size: number;
  /** The tree's root, in base64. */
  readonly root: string;
  /** How many records the latest checkpoint covers. */
  readonly signed: number;
  /** How many of the first records were given only as hashes. */
  readonly expired: number;
  /** The retention, in days, under which the last of those expired. */
  readonly retention?: number;
}

/** Checks a stream from its first record on, against checkpoints whose signatures are known to be good. It keeps no record. */
export class StreamCheck {
  private readonly tree = new Frontier();
  private readonly waiting: Checkpoint[];
  private last: string | undefined;
  private signed = 0;
  /** The sizes of the kept checkpoints that have held. */
  private readonly cleared: number[] = [];
  private expired = 0;
  /** How many records an earlier, smaller expiry accounts for. */
  private excused = 0;
  private excuse: { readonly number: number; readonly days: number } | undefined;

  constructor(
    private readonly stream: string,
    kept: readonly Checkpoint[],
    /** The service's own, which may be of a rewritten stream, and so clears no record. */
    private readonly latest?: Checkpoint,
  ) {
    this.waiting = [...kept, ...(latest ? [latest] : [])].sort((left, right) => right.size - left.size);
    this.compare();
  }

  get size(): number {
    return this.tree.size;
  }

  add(line: string | Buffer): void {
    const number = this.tree.size + 1;
    const read = readLine(line.toString());
    if (!read) throw new Tampered(`Record ${number} cannot be read.`, number);
    if (read.number !== number)
      throw new Tampered(
        `Record ${number} is missing or out of place: record ${read.number} stands there.`,
        number,
      );
    const leaf = 'expired' in read ? this.expiredLeaf(read) : this.heldLeaf(read, line);
    this.tree.add(leaf);
    this.last = leaf.toString('base64');
    this.compare();
  }

  finish(): Verified {
    const { size, root } = this.tree;
    const [longest] = this.waiting;
    if (longest)
      throw new Tampered(
        `Record ${size + 1} is missing: the stream ends at ${size}, and ${longest.size} records were signed.`,
        size + 1,
      );
    if (this.expired > 0 && !(this.excuse && this.excuse.number <= this.signed))
      throw new Tampered(
        `Records ${this.excused + 1} to ${this.expired} are gone, and no signed record of retention accounts for them.`,
        this.excused + 1,
      );
    return {
      size,
      root: root.toString('base64'),
      signed: this.signed,
      expired: this.expired,
      retention: this.excuse?.days,
    };
  }

  private expiredLeaf({ expired, number }: Stub): Buffer {
    const leaf = Buffer.from(expired, 'base64');
    if (this.expired !== number - 1 || leaf.length !== HASH_BYTES)
      throw new Tampered(`Record ${number} is gone, although retention has not reached it.`, number);
    this.expired = number;
    return leaf;
  }

  private heldLeaf(record: LogRecord, line: string | Buffer): Buffer {
    const { number, stream, previous } = record;
    if (stream !== this.stream)
      throw new Tampered(`Record ${number} is not of the ${this.stream} stream.`, number);
    if (previous !== this.last) {
      const changed = Math.max(1, number - 1);
      throw new Tampered(
        `Record ${changed} has been changed: record ${number} was written after another.`,
        changed,
      );
    }
    if (record.type === 'expiry') {
      if (record.through >= this.expired) this.excuse ??= record;
      else this.excused = record.through;
    }
    return leafHash(line);
  }

  private compare(): void {
    for (let next = this.waiting.at(-1); next?.size === this.tree.size; next = this.waiting.at(-1)) {
      this.waiting.pop();
      if (!next.root.equals(this.tree.root)) {
        const { size: end } = next;
        const first = (this.cleared.findLast((size) => size < end) ?? 0) + 1;
        throw first === next.size
          ? new Tampered(`Record ${first} is not the one that was signed.`, first, next)
          : new Tampered(
              `Records ${first} to ${next.size} are not those that were signed: one or more were replaced.`,
              undefined,
              next,
            );
      }
      this.signed = next.size;
      if (next !== this.latest) this.cleared.push(next.size);
    }
  }
}
