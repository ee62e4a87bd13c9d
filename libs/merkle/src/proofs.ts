import { HASH_BYTES, nodeHash, type Span } from './tree';

/** Where a node splits: after the largest power of two below its size. */
function middleOf([start, end]: Span): number {
  let left = 1;
  while (left * 2 < end - start) left *= 2;
  return start + left;
}

/** Walks down towards a leaf until `arrived`, and gives the nodes passed by, the lowest first. */
function descend(
  leaf: number,
  size: number,
  arrived: (node: Span) => boolean,
): { node: Span; beside: Span[] } {
  const beside: Span[] = [];
  let node: Span = [0, size];
  while (!arrived(node)) {
    const middle = middleOf(node);
    const [left, right]: [Span, Span] = [
      [node[0], middle],
      [middle, node[1]],
    ];
    beside.unshift(leaf < middle ? right : left);
    node = leaf < middle ? left : right;
  }
  return { node, beside };
}

/** The nodes whose hashes prove that a leaf is in the tree of that size. */
export function inclusionSpans(index: number, size: number): Span[] {
  if (index < 0 || index >= size) throw new RangeError(`A tree of ${size} has no leaf ${index}`);
  return descend(index, size, ([start, end]) => end - start === 1).beside;
}

/** The nodes whose hashes prove that the tree of `size` extends that of `older`. */
export function consistencySpans(older: number, size: number): Span[] {
  if (older < 1 || older > size) throw new RangeError(`No proof leads from ${older} leaves to ${size}`);
  const { node, beside } = descend(older - 1, size, ([, end]) => end === older);
  return node[0] === 0 ? beside : [node, ...beside];
}

/** Follows a proof up from node `from` of a level whose last node is `to`. False if it is too long or too short. */
function climb(
  from: bigint,
  to: bigint,
  proof: readonly Buffer[],
  step: (sibling: Buffer, isLeft: boolean) => void,
): boolean {
  let [at, last] = [from, to];
  for (const sibling of proof) {
    if (last === 0n || sibling.length !== HASH_BYTES) return false;
    const isLeft = at % 2n === 1n || at === last;
    step(sibling, isLeft);
    while (isLeft && at % 2n === 0n && at !== 0n) [at, last] = [at / 2n, last / 2n];
    [at, last] = [at / 2n, last / 2n];
  }
  return last === 0n;
}

interface Head {
  readonly size: number | bigint;
  readonly root: Buffer;
}

/** RFC 9162, section 2.1.3.2. */
export function verifyInclusion(
  index: number | bigint,
  leaf: Buffer,
  tree: Head,
  proof: readonly Buffer[],
): boolean {
  if (index < 0 || index >= tree.size || leaf.length !== HASH_BYTES) return false;
  let root = leaf;
  const whole = climb(BigInt(index), BigInt(tree.size) - 1n, proof, (sibling, isLeft) => {
    root = isLeft ? nodeHash(sibling, root) : nodeHash(root, sibling);
  });
  return whole && root.equals(tree.root);
}

/** RFC 9162, section 2.1.4.2. Nothing can be proved of an empty tree. */
export function verifyConsistency(older: Head, newer: Head, proof: readonly Buffer[]): boolean {
  if (older.size < 1 || older.size > newer.size) return false;
  let [at, last] = [BigInt(older.size) - 1n, BigInt(newer.size) - 1n];
  if (at === last) return proof.length === 0 && older.root.equals(newer.root);
  while (at % 2n === 1n) [at, last] = [at / 2n, last / 2n];
  const [seed, ...rest] = at === 0n ? [older.root, ...proof] : proof;
  if (!seed) return false;
  let [first, second] = [seed, seed];
  const whole = climb(at, last, rest, (sibling, isLeft) => {
    if (isLeft) first = nodeHash(sibling, first);
    second = isLeft ? nodeHash(sibling, second) : nodeHash(second, sibling);
  });
  return whole && first.equals(older.root) && second.equals(newer.root);
}
