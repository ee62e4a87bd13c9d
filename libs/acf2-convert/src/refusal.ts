import type { Finding, Place } from '#saf';

/** The input cannot be converted. Each problem has its place. */
export class ConversionError extends Error {
  constructor(readonly problems: readonly Finding[]) {
    super(problems[0]?.message);
  }
}

export function refuse(place: Place | undefined, code: string, message: string): never {
  throw new ConversionError([{ ...place, code, message }]);
}
