// C2SP transparency log checkpoints.
import { fromBase64, NoteError, openNote, type Verifier } from './note';
import { HASH_BYTES } from './tree';

export interface Checkpoint {
  readonly origin: string;
  readonly size: number;
  readonly root: Buffer;
}

export function checkpointText({ origin, size, root }: Checkpoint): string {
  return `${origin}\n${size}\n${root.toString('base64')}\n`;
}

/** Checks the signature, then reads the checkpoint. Extension lines are allowed, and ignored. */
export function openCheckpoint(note: string, known: readonly Verifier[]): Checkpoint {
  const [origin = '', size = '', encoded = ''] = openNote(note, known).split('\n');
  const root = fromBase64(encoded);
  if (origin === '' || !/^(0|[1-9]\d{0,14})$/.test(size) || root?.length !== HASH_BYTES)
    throw new NoteError('It is not a checkpoint.');
  return { origin, size: Number(size), root };
}
