import { messageOf } from '#host';

export interface Finding {
  readonly check: string;
  /** Only what is wrong fails the command. */
  readonly status: 'ok' | 'warning' | 'wrong';
  readonly message: string;
  readonly remedy?: string;
}

export function ok(check: string, message: string): Finding {
  return { check, status: 'ok', message };
}

export function warning(check: string, message: string, remedy: string): Finding {
  return { check, status: 'warning', message, remedy };
}

export function wrong(check: string, message: string, remedy: string): Finding {
  return { check, status: 'wrong', message, remedy };
}

/** A check that throws has found something wrong, and stops no other. */
export async function attempt(
  check: string,
  remedy: string,
  look: () => Finding[] | Promise<Finding[]>,
): Promise<Finding[]> {
  try {
    return await look();
  } catch (error) {
    return [wrong(check, messageOf(error), remedy)];
  }
}

/** What was found, or else that all is well. */
export function orWell(found: Finding[], check: string, message: string): Finding[] {
  return found.length > 0 ? found : [ok(check, message)];
}
