// The browser's own checks of the log: RFC 9162's proofs, and C2SP's signed checkpoints. It shares no code with the
// service that it checks, and does without WebCrypto, which a page served over plain HTTP does not have.
import { ed25519 } from '@noble/curves/ed25519.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';

export interface Head {
  readonly size: number;
  readonly root: Uint8Array;
}

/** The log is not what it claims to be, or cannot be shown to be. */
export class NotProved extends Error {}

export function fromBase64(text: string): Uint8Array {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    throw new NotProved('A hash, a key or a signature is not base64.');
  }
}

export function same(a: Uint8Array, b: Uint8Array): boolean {
  return bytesToHex(a) === bytesToHex(b);
}

export function leafHash(record: string): Uint8Array {
  return sha256(concatBytes(Uint8Array.of(0), utf8ToBytes(record)));
}

function nodeHash(left: Uint8Array, right: Uint8Array): Uint8Array {
  return sha256(concatBytes(Uint8Array.of(1), left, right));
}

/** The root of a tree whose leaves come one at a time. */
export class GrowingTree {
  size = 0;
  private readonly edge: Uint8Array[] = [];

  add(leaf: Uint8Array): void {
    let node = leaf;
    for (let below = this.size; below % 2 === 1; below = (below - 1) / 2)
      node = nodeHash(this.edge.pop() ?? node, node);
    this.edge.push(node);
    this.size += 1;
  }

  root(): Uint8Array {
    return this.size === 0
      ? sha256(new Uint8Array())
      : this.edge.reduceRight((right, left) => nodeHash(left, right));
  }
}

/** The largest power of two below a size. */
function split(size: number): number {
  let left = 1;
  while (left * 2 < size) left *= 2;
  return left;
}

function wellFormed(proof: readonly Uint8Array[]): boolean {
  return proof.every((hash) => hash.length === 32);
}

export function provesInclusion(
  index: number,
  leaf: Uint8Array,
  head: Head,
  proof: readonly Uint8Array[],
): boolean {
  const rootOf = (at: number, size: number, rest: readonly Uint8Array[]): Uint8Array | undefined => {
    const beside = rest.at(-1);
    if (size === 1 || !beside) return size === 1 && !beside ? leaf : undefined;
    const left = split(size);
    const own =
      at < left ? rootOf(at, left, rest.slice(0, -1)) : rootOf(at - left, size - left, rest.slice(0, -1));
    return own && (at < left ? nodeHash(own, beside) : nodeHash(beside, own));
  };
  const root =
    index >= 0 && index < head.size && wellFormed([leaf, ...proof]) && rootOf(index, head.size, proof);
  return root ? same(root, head.root) : false;
}

export function provesConsistency(older: Head, newer: Head, proof: readonly Uint8Array[]): boolean {
  type Roots = readonly [older: Uint8Array, newer: Uint8Array] | undefined;
  const rootsOf = (first: number, size: number, whole: boolean, rest: readonly Uint8Array[]): Roots => {
    const beside = rest.at(-1);
    if (first === size) {
      if (whole) return beside ? undefined : [older.root, older.root];
      return beside && rest.length === 1 ? [beside, beside] : undefined;
    }
    if (!beside) return undefined;
    const left = split(size);
    if (first <= left) {
      const roots = rootsOf(first, left, whole, rest.slice(0, -1));
      return roots && [roots[0], nodeHash(roots[1], beside)];
    }
    const roots = rootsOf(first - left, size - left, false, rest.slice(0, -1));
    return roots && [nodeHash(beside, roots[0]), nodeHash(beside, roots[1])];
  };
  const roots =
    older.size > 0 &&
    older.size <= newer.size &&
    wellFormed(proof) &&
    rootsOf(older.size, newer.size, true, proof);
  return roots ? same(roots[0], older.root) && same(roots[1], newer.root) : false;
}

/** The name and id of a verifier key, and its Ed25519 bytes. */
export function readKey(text: string): { name: string; id: string; bytes: Uint8Array } {
  const [, name = '', id = '', encoded = ''] = /^([^\s+]+)\+([0-9a-f]{8})\+(\S+)$/.exec(text.trim()) ?? [];
  const typed = fromBase64(encoded);
  const hash = bytesToHex(sha256(concatBytes(utf8ToBytes(`${name}\n`), typed)));
  if (typed.length !== 33 || typed[0] !== 1 || hash.slice(0, 8) !== id)
    throw new NotProved('That is not a key as pacworks log key prints it.');
  return { name, id, bytes: typed.slice(1) };
}

/** The tree that a note vouches for, if that key signed it for that stream. */
export function openCheckpoint(note: string, key: string, stream: string): Head {
  const { name, id, bytes } = readKey(key);
  const end = note.lastIndexOf('\n\n') + 1;
  const text = note.slice(0, end);
  const signed = note
    .slice(end + 1)
    .split('\n')
    .some((line) => {
      const [dash, signer, encoded = ''] = line.split(' ');
      const signature = dash === '—' && signer === name ? fromBase64(encoded) : new Uint8Array();
      const ours = signature.length === 68 && bytesToHex(signature.slice(0, 4)) === id;
      return ours && ed25519.verify(signature.slice(4), utf8ToBytes(text), bytes, { zip215: false });
    });
  if (!signed)
    throw new NotProved(`The checkpoint is not signed by ${name}+${id}, the key that this browser trusts.`);
  const [origin, size = '', root = ''] = text.split('\n');
  if (origin !== `${name}/${stream}` || !/^(0|[1-9]\d{0,14})$/.test(size))
    throw new NotProved(`The note is not a checkpoint of the ${stream} stream.`);
  return { size: Number(size), root: fromBase64(root) };
}
