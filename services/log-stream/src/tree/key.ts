import { LOG_STREAMS, SMF_EVENT } from '#contracts';
import { NoteError, Signer } from '#merkle';
import { messageOf, StartError, type Transaction } from '#platform';
import { randomBytes, randomUUID } from 'node:crypto';
import { closeSync, existsSync, fsyncSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { LogSettings } from '../settings';

/** Replaces a file whole, and returns once that would outlast a loss of power. */
export function writeDurably(file: string, text: string): void {
  const next = `${file}.${randomUUID()}`;
  writeFileSync(next, text, { mode: 0o600, flush: true });
  renameSync(next, file);
  const folder = openSync(dirname(file), 'r');
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}

/** Reads the signing key, or makes the first. The database holds only its public half, so that every replica has the same. */
export async function loadSigner(tx: Transaction, settings: LogSettings): Promise<Signer> {
  const {
    PACWORKS_LOG_KEY_FILE: file,
    PACWORKS_LOG_ORIGIN: origin,
    PACWORKS_LOG_REPLACE_KEY: replaced,
  } = settings;
  const rows = await tx.rows<{ key: string | null }>(
    'SELECT key FROM checkpoints ORDER BY stream FOR UPDATE',
  );
  const known = rows[0]?.key ?? undefined;
  const knownId = known?.split('+')[1];
  const mayDiffer = known === undefined || replaced === knownId;
  const signer = readOrMake(
    file,
    mayDiffer ? (origin ?? `pacworks-${randomBytes(4).toString('hex')}`) : undefined,
  );
  if (signer && signer.verifier.text === known) return signer;
  if (!signer || !mayDiffer)
    throw new StartError(
      `${file} is not the key that has signed this log (${known ?? ''}). Restore it; or, if it is lost, start once with PACWORKS_LOG_REPLACE_KEY=${knownId ?? ''}.`,
    );
  await tx.rows('UPDATE checkpoints SET key = $1, note = NULL', [signer.verifier.text]);
  if (known !== undefined)
    await tx.audit({
      action: 'replace-log-key',
      outcome: 'warning',
      event: SMF_EVENT.access,
      qualifier: 3,
      user: '',
      description: `The ${LOG_STREAMS.join(' and ')} logs have a new signing key`,
      details: { before: known, after: signer.verifier.text },
    });
  return signer;
}

function readOrMake(file: string, name: string | undefined): Signer | undefined {
  try {
    if (!existsSync(file) && name !== undefined) writeDurably(file, `${Signer.generate(name).secret()}\n`);
    return existsSync(file) ? Signer.read(readFileSync(file, 'utf8').trim()) : undefined;
  } catch (error) {
    const why = error instanceof NoteError ? 'it holds no signing key' : messageOf(error);
    throw new StartError(`Cannot use PACWORKS_LOG_KEY_FILE, ${file}: ${why}.`);
  }
}
