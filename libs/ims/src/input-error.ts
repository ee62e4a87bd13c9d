import type { Finding, Place } from '#saf';

/** The input cannot be used. Each problem has its place, and none repeats what may be a password. */
export class InputError extends Error {
  constructor(readonly problems: readonly Finding[]) {
    super(problems[0]?.message);
  }
}

export function refuse(code: string, message: string, place: Place = {}): never {
  throw new InputError([{ ...place, code, message }]);
}
