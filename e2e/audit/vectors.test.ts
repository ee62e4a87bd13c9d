import {
  Frontier,
  leafHash,
  NoteError,
  openNote,
  Verifier,
  verifyConsistency,
  verifyInclusion,
} from '#merkle';
import { PUBLIC } from '#testing';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const read = (...path: string[]) => readFileSync(join(PUBLIC, ...path), 'utf8');
const bytes = (text: string | null) => Buffer.from(text ?? '', 'base64');

/** Two have indexes beyond 2^53, so numbers are read as text. */
function vectors(kind: string) {
  return readdirSync(join(PUBLIC, 'merkle', kind), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.json'))
    .map((name) => ({ name, ...JSON.parse(read('merkle', kind, name).replace(/": (\d+)/g, '": "$1"')) }));
}

(existsSync(join(PUBLIC, 'merkle')) ? describe : describe.skip)('published vectors', () => {
  it.each([
    [
      'inclusion',
      (v, proof) =>
        verifyInclusion(
          BigInt(v.leafIdx),
          bytes(v.leafHash),
          { size: BigInt(v.treeSize), root: bytes(v.root) },
          proof,
        ),
    ],
    [
      'consistency',
      (v, proof) =>
        verifyConsistency(
          { size: BigInt(v.size1), root: bytes(v.root1) },
          { size: BigInt(v.size2), root: bytes(v.root2) },
          proof,
        ),
    ],
  ])('of %s are accepted and refused as they say', (kind, accepts) => {
    const all = vectors(kind);
    expect(
      all
        .filter((each) => accepts(each, (each.proof ?? []).map(bytes)) === each.wantErr)
        .map(({ name }) => name),
    ).toEqual([]);
    expect([all.length, all.filter(({ wantErr }) => !wantErr).length]).toEqual([98, 6]);
  });

  it('give the root of each size', () => {
    const { leaves, rootsBySize } = JSON.parse(read('merkle/roots.json'));
    const tree = new Frontier();
    const roots = [
      tree.root,
      ...leaves.map((leaf: string) => (tree.add(leafHash(Buffer.from(leaf, 'hex'))), tree.root)),
    ];
    expect(roots.map((root) => root.toString('hex'))).toEqual(rootsBySize);
  });

  it("open C2SP's note, until a letter changes", () => {
    const [note, known] = [read('c2sp/example.note'), [new Verifier(read('c2sp/example.vkey').trim())]];
    expect(openNote(note, known)).toBe('This is an example message.\n');
    expect(() => openNote(note.replace('example m', 'exemple m'), known)).toThrow(NoteError);
  });
});
