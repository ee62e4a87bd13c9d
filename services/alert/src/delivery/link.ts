import type { Target } from '#siem';

/** How long a receiver may keep silent. */
export const PATIENCE_MS = 10_000;

/** What is needed to reach a receiver. */
export interface Link extends Target {
  readonly ca?: string;
  readonly secret?: string;
  readonly keepaliveSeconds: number;
  readonly signal: AbortSignal;
}

/** The receiver will never take this message, so trying again would only hold up the next. */
export class Rejected extends Error {}

export function silent(): Error {
  return new Error(`No answer within ${PATIENCE_MS / 1000} seconds`);
}
