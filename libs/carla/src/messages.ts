export interface Message {
  readonly id: string;
  /** A run's return code is the highest of these. */
  readonly severity: number;
  readonly text: string;
  readonly line?: number;
}

export type Say = (id: string, severity: number, text: string) => void;

const SEVERE = 12;

/** A mistake in a program, which stops the run before any output. Ids that start with PWC are our own. */
export class CarlaError extends Error {
  constructor(
    readonly line: number,
    text: string,
    readonly id = 'PWC0001',
  ) {
    super(text);
  }

  asMessage(): Message {
    return { id: this.id, severity: SEVERE, text: this.message, line: this.line };
  }
}
