export { checkpointText, openCheckpoint, type Checkpoint } from './checkpoint';
export { NoteError, openNote, Signer, Verifier } from './note';
export { consistencySpans, inclusionSpans, verifyConsistency, verifyInclusion } from './proofs';
export {
  Frontier,
  HASH_BYTES,
  leafHash,
  nodeHash,
  rootOf,
  subtreesOf,
  type Span,
  type Subtree,
} from './tree';
