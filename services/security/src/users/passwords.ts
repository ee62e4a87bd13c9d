import { hash, verify } from '@node-rs/argon2';
import { randomUUID } from 'node:crypto';

export const MIN_PASSWORD_LENGTH = 8;

let decoy: Promise<string> | undefined;

/** Argon2id, with the library's defaults, which are OWASP's. */
export function hashPassword(password: string): Promise<string> {
  return hash(password);
}

/** Takes as long when there is no hash, so that timing does not tell which users exist. */
export async function passwordMatches(stored: string | null | undefined, password: string): Promise<boolean> {
  decoy ??= hash(randomUUID());
  return (await verify(stored ?? (await decoy), password)) && Boolean(stored);
}
