export const STEPS = ['Open', 'Call', 'Close'] as const;
export type Step = (typeof STEPS)[number];

/** Its message is one of the guide's three texts. `reason` is for traces and operators. */
export class CommunicationError extends Error {
  constructor(
    readonly step: Step,
    readonly reason: string,
  ) {
    super(`${step} server error`);
  }
}

/** A mistake in a locations file or a code-page file. */
export class ConfigurationError extends Error {}

export function asFailure(step: Step, error: unknown): CommunicationError {
  if (error instanceof CommunicationError) return error;
  return new CommunicationError(step, error instanceof Error ? error.message : String(error));
}

/** Gives up on a promise after some seconds. */
export async function within<T>(seconds: number, work: Promise<T>, failure: () => Error): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>(
    (_, reject) => (timer = setTimeout(() => reject(failure()), seconds * 1000)),
  );
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
