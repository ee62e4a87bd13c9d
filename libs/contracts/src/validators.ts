import type * as ClassValidator from 'class-validator';

export type Validators = typeof ClassValidator;

let loaded: Validators | undefined;

/** Loading class-validator takes as long as all the rest of a command, and a client never validates. */
export function validators(): Validators {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- `check` is synchronous.
  return (loaded ??= require('class-validator') as Validators);
}
