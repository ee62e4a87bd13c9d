import * as service from '#merkle';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  GrowingTree,
  leafHash,
  NotProved,
  openCheckpoint,
  provesConsistency,
  provesInclusion,
} from '../src/audit/tree';

const VECTORS = join(__dirname, '../../../../shared/public/merkle');
const bytes = (text: string | null) => Buffer.from(text ?? '', 'base64');

(existsSync(VECTORS) ? describe : describe.skip)('the published vectors', () => {
  it.each([
    [
      'inclusion',
      (v, proof) =>
        provesInclusion(v.leafIdx, bytes(v.leafHash), { size: v.treeSize, root: bytes(v.root) }, proof),
    ],
    [
      'consistency',
      (v, proof) =>
        provesConsistency(
          { size: v.size1, root: bytes(v.root1) },
          { size: v.size2, root: bytes(v.root2) },
          proof,
        ),
    ],
  ])('of %s are accepted and refused as they say', (kind, accepts) => {
    const all = readdirSync(join(VECTORS, kind), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.json'))
      .map((name) => ({ name, ...JSON.parse(readFileSync(join(VECTORS, kind, name), 'utf8')) }));
    expect(all).toHaveLength(98);
    expect(all.filter((each) => accepts(each, (each.proof ?? []).map(bytes)) === each.wantErr)).toEqual([]);
  });
});

test("every proof of the service's own code holds, up to 20 leaves, and none for another leaf", () => {
  const records = Array.from({ length: 20 }, (_, at) => `récord ${at}`);
  const leaves = records.map((record) => service.leafHash(Buffer.from(record)));
  const hashOf = ([start, end]: service.Span) => {
    const frontier = new service.Frontier();
    for (const leaf of leaves.slice(start, end)) frontier.add(leaf);
    return frontier.root;
  };
  const tree = new GrowingTree();
  for (const record of records) {
    tree.add(leafHash(record));
    const { size } = tree;
    const head = { size, root: hashOf([0, size]) };
    expect(Buffer.from(tree.root())).toEqual(head.root);
    for (let at = 0; at < size; at += 1) {
      const proof = service.inclusionSpans(at, size).map(hashOf);
      expect(provesInclusion(at, leaves[at], head, proof)).toBe(true);
      expect(provesInclusion(at, leafHash('another'), head, proof)).toBe(false);
      const growth = service.consistencySpans(at + 1, size).map(hashOf);
      expect(provesConsistency({ size: at + 1, root: hashOf([0, at + 1]) }, head, growth)).toBe(true);
      expect(provesConsistency({ size: at + 1, root: leafHash('another') }, head, growth)).toBe(false);
    }
  }
});

test('a checkpoint opens only under its key, for its stream, as it was signed', () => {
  const [signer, other] = [service.Signer.generate('log'), service.Signer.generate('log')];
  const root = service.leafHash(Buffer.from('x'));
  const note = signer.sign(service.checkpointText({ origin: 'log/events', size: 7, root }));
  expect(openCheckpoint(note, signer.verifier.text, 'events')).toEqual({
    size: 7,
    root: new Uint8Array(root),
  });
  expect(() => openCheckpoint(note, other.verifier.text, 'events')).toThrow(NotProved);
  expect(() => openCheckpoint(note, signer.verifier.text, 'commands')).toThrow(NotProved);
  expect(() => openCheckpoint(note.replace('\n7\n', '\n8\n'), signer.verifier.text, 'events')).toThrow(
    NotProved,
  );
});
