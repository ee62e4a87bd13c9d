import fc from 'fast-check';
import { createHash } from 'node:crypto';
import {
  checkpointText,
  consistencySpans,
  Frontier,
  inclusionSpans,
  leafHash,
  NoteError,
  openCheckpoint,
  openNote,
  Signer,
  Verifier,
  verifyConsistency,
  verifyInclusion,
} from '../src';

/** RFC 6962's definition, written out. */
function definedRoot(leaves: Buffer[]): Buffer {
  const sha = (...parts: Buffer[]) => createHash('sha256').update(Buffer.concat(parts)).digest();
  if (leaves.length < 2) return leaves.length === 0 ? sha() : sha(Buffer.of(0), leaves[0]);
  const left = 2 ** Math.ceil(Math.log2(leaves.length) - 1);
  return sha(Buffer.of(1), definedRoot(leaves.slice(0, left)), definedRoot(leaves.slice(left)));
}

function rootOf(leaves: Buffer[]): Buffer {
  let tree = new Frontier();
  for (const leaf of leaves) (tree = new Frontier(tree.size, tree.bytes)).add(leafHash(leaf));
  return tree.root;
}

test("the roots of Certificate Transparency's eight leaves", () => {
  const leaves = [
    '',
    '00',
    '10',
    '2021',
    '3031',
    '40414243',
    '5051525354555657',
    '606162636465666768696a6b6c6d6e6f',
  ].map((hex) => Buffer.from(hex, 'hex'));
  expect(rootOf(leaves).toString('hex')).toBe(
    '5dc9da79a70659a9ad559cb701ded9a2ab9d823aad2f4960cfe370eff4604328',
  );
  expect(rootOf(leaves.slice(0, 3)).toString('hex')).toBe(
    'aeb6bcfe274b70a14fb067a5e5578264db0fa9b51af5e0ba159158f329e06e77',
  );
  expect(rootOf([])).toEqual(definedRoot([]));
  expect(leafHash('é')).toEqual(definedRoot([Buffer.from('é')]));
});

test('every proof holds for its own leaf and sizes, and for no other', () =>
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 150 }), fc.nat(), (size, seed) => {
      const leaves = Array.from({ length: size }, (_, at) => Buffer.from(`leaf ${at}`));
      const head = (count: number) => ({ size: count, root: definedRoot(leaves.slice(0, count)) });
      const hashes = (spans: (readonly [number, number])[]) =>
        spans.map((span) => definedRoot(leaves.slice(...span)));
      const index = seed % size;
      expect(rootOf(leaves)).toEqual(head(size).root);
      const path = hashes(inclusionSpans(index, size));
      expect(verifyInclusion(index, leafHash(leaves[index]), head(size), path)).toBe(true);
      expect(verifyInclusion((index + 1) % size, leafHash(leaves[index]), head(size), path)).toBe(false);
      const proof = hashes(consistencySpans(index + 1, size));
      expect(verifyConsistency(head(index + 1), head(size), proof)).toBe(true);
      expect(verifyConsistency({ size: index + 1, root: leafHash('other') }, head(size), proof)).toBe(false);
    }),
  ));

describe('signed notes', () => {
  const signer = Signer.generate('log.example');
  const checkpoint = { origin: 'log.example/events', size: 7, root: leafHash('x') };
  const note = signer.sign(checkpointText(checkpoint));
  const known = [new Verifier(signer.verifier.text)];

  it('open under their key, also after the key was stored', () => {
    expect(openCheckpoint(note, known)).toEqual(checkpoint);
    expect(Signer.read(signer.secret()).sign(checkpointText(checkpoint))).toBe(note);
  });

  it('may carry the signatures of 16 unknown keys', () => {
    const others = Array.from(
      { length: 16 },
      (_, at) => Signer.generate(`w${at}`).sign(checkpointText(checkpoint)).split('\n\n')[1],
    );
    expect(openNote(note + others.join(''), known)).toBe(checkpointText(checkpoint));
  });

  it.each([
    ['another size', note.replace('\n7\n', '\n8\n')],
    ['another key of the same name', Signer.generate('log.example').sign(checkpointText(checkpoint))],
    ['no signature', `${checkpointText(checkpoint)}\n`],
    ['a leading zero', signer.sign(checkpointText(checkpoint).replace('\n7', '\n07'))],
    ['a short root', signer.sign('log.example/events\n7\nAAAA\n')],
    ['a control character', signer.sign(`\t${checkpointText(checkpoint)}`)],
  ])('are refused with %s', (_, text) => expect(() => openCheckpoint(text, known)).toThrow(NoteError));
});
