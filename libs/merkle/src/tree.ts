// The Merkle tree of RFC 6962, section 2.1, with SHA-256. Leaves are counted from 0.
import { hash } from 'node:crypto';

export const HASH_BYTES = 32;

/** The leaves from `start` up to, and without, `end`. */
export type Span = readonly [start: number, end: number];

/** The complete subtree of 2^level leaves that is number `index` at its level. */
export interface Subtree {
  readonly level: number;
  readonly index: number;
}

/** A digest as text, copied to the shared pool, costs half of one with a buffer of its own. */
function sha256(data: string | Uint8Array): Buffer {
  return Buffer.from(hash('sha256', data, 'binary'), 'binary');
}

export function leafHash(record: string | Uint8Array): Buffer {
  return sha256(typeof record === 'string' ? `\0${record}` : Buffer.concat([Buffer.of(0), record]));
}

export function nodeHash(left: Uint8Array, right: Uint8Array): Buffer {
  const joined = Buffer.allocUnsafe(1 + left.length + right.length);
  joined[0] = 1;
  joined.set(left, 1);
  joined.set(right, 1 + left.length);
  return sha256(joined);
}

/** The root over complete subtrees that stand side by side, the largest first. */
export function rootOf(subtrees: readonly Buffer[]): Buffer {
  return subtrees.length === 0 ? sha256('') : subtrees.reduceRight((right, left) => nodeHash(left, right));
}

/** The complete subtrees that make up a node of the tree, the largest first. */
export function subtreesOf([start, end]: Span): Subtree[] {
  const subtrees: Subtree[] = [];
  for (let at = start; at < end;) {
    let level = 0;
    while (at + 2 ** (level + 1) <= end) level += 1;
    subtrees.push({ level, index: at / 2 ** level });
    at += 2 ** level;
  }
  return subtrees;
}

/** A tree's right edge: all that is needed to add leaves and to know the root. */
export class Frontier {
  private readonly hashes: Buffer[] = [];

  /** `bytes` are those of an earlier frontier of that size. */
  constructor(
    public size = 0,
    bytes: Buffer = Buffer.alloc(0),
  ) {
    if (bytes.length !== subtreesOf([0, size]).length * HASH_BYTES)
      throw new RangeError(`These hashes are not the edge of a tree of ${size} leaves`);
    for (let at = 0; at < bytes.length; at += HASH_BYTES)
      this.hashes.push(bytes.subarray(at, at + HASH_BYTES));
  }

  get root(): Buffer {
    return rootOf(this.hashes);
  }

  get bytes(): Buffer {
    return Buffer.concat(this.hashes);
  }

  /** Tells `completed` of each subtree above the leaves that this leaf fills. */
  add(leaf: Buffer, completed?: (level: number, index: number, hash: Buffer) => void): void {
    let top = leaf;
    for (let level = 1, index = this.size; index % 2 === 1; level += 1) {
      top = nodeHash(this.hashes.pop() as Buffer, top);
      index = (index - 1) / 2;
      completed?.(level, index, top);
    }
    this.hashes.push(top);
    this.size += 1;
  }
}
