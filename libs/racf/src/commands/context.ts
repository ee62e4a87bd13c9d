import type { ClassState, Database } from '../database';
import { CommandError, type Word } from '../deck/words';
import type { Hasher } from '../passwords';
import type { Issuer } from './issuer';
import { invalid, type Keywords, type Operands } from './operands';

export type ReturnCode = 0 | 4 | 8 | 12;

export interface CommandDefinition {
  readonly name: string;
  readonly alias: string;
  /** The type 80 event of a command that changes something. */
  readonly event?: number;
  /** What each positional operand is, for messages; a final `?` makes it optional. Each may be a list. */
  readonly positional: readonly string[];
  readonly keywords: Keywords;
  /** The keywords whose values are secret. */
  readonly secrets?: readonly string[];
  readonly run: (context: Context, operands: Operands, ...positional: (readonly Word[])[]) => void;
}

/** What one command works with, and what it has to say. */
export class Context {
  readonly messages: string[] = [];
  readonly targets: string[] = [];
  className: string | undefined;
  code: ReturnCode = 0;
  violation = false;
  /** Some of what was asked has been done. */
  done = false;

  constructor(
    readonly db: Database,
    readonly issuer: Issuer,
    readonly hasher: Hasher,
    /** How many lines it may still list. */
    private readonly room: number,
    private readonly checkTime: () => void,
  ) {}

  print(...parts: (readonly string[])[]): void {
    for (const line of parts.flat()) {
      if (this.messages.length >= this.room)
        throw new CommandError('PWS022I THE LISTINGS OF THIS DECK ARE TOO LONG: ASK FOR LESS AT A TIME');
      this.messages.push(line);
    }
  }

  say(message: string, code: ReturnCode = 0): void {
    this.messages.push(message);
    if (code > this.code) this.code = code;
  }

  fail({ message, code, violation }: CommandError): void {
    this.say(message, code);
    this.violation ||= violation;
  }

  /** Does the work for each name of a list, whole or not at all. A failure leaves the other names to go on. */
  each(className: string, names: readonly string[], work: (name: string) => void): void {
    this.className = className;
    for (const name of names) {
      this.checkTime();
      const said = this.messages.length;
      this.targets.push(name);
      try {
        this.db.atomically(() => work(name));
        this.done = true;
      } catch (error) {
        if (!(error instanceof CommandError)) throw error;
        this.messages.length = said;
        this.fail(error);
      }
    }
  }

  require(allowed: boolean, message: string): void {
    if (!allowed) throw new CommandError(message, 8, true);
  }

  /** For an operand that is dropped while the command goes on. */
  permits(allowed: boolean, message: string): boolean {
    if (!allowed) this.fail(new CommandError(message, 4, true));
    return allowed;
  }

  classNamed(name: string): ClassState {
    const state = this.db.classes.get(name);
    if (state) return state;
    const defined = this.db.profilesOf('CDT').named.has(name);
    throw invalid('CLASS', name, defined ? 'CDT must be active, RACLISTed and refreshed' : undefined);
  }

  /** The user or group that an operand names. */
  idOf(operands: Operands, key: string): string | undefined {
    const id = operands.name(key);
    if (id !== undefined && !this.db.knows(id)) throw invalid(key, id, 'it is neither a user nor a group');
    return id;
  }
}
