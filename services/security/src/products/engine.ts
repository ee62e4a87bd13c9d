import type { Profiles } from '#ckxlog';
import type { SnapshotKind } from '#contracts';
import { StartError } from '#platform';
import type {
  CommandOutcome,
  DeckItem,
  Exit,
  Hasher,
  IssuerName,
  Setting,
  Verification,
  VerifyRequest,
} from '#racf';
import type { ProductName, RecordChange, SecurityProduct } from '#saf';

export interface EngineRecords {
  apply(change: RecordChange): void;
  trial<T>(work: () => T): { readonly result: T; readonly changes: readonly RecordChange[] };
}

/** One security product's database, with all that this service needs of any product. Users are records of kind `user`. */
export interface Engine {
  readonly name: ProductName;
  readonly records: EngineRecords;
  readonly product: SecurityProduct;

  /** Gives a new realm the options with which it starts. */
  initialize(hasher: Hasher, issuer: IssuerName): void;
  /** Defines ADMIN, and permits what a first start permits. */
  firstStart(hasher: Hasher, secret: string): void;
  /** Makes a user an administrator who can sign on, with an expired password. Gives the commands that did it. */
  restore(hasher: Hasher, id: string, password: string): string[];

  runDeck(
    hasher: Hasher,
    issuer: IssuerName,
    deck: readonly DeckItem[],
    checkTime?: () => void,
    exit?: Exit,
  ): CommandOutcome[];
  verify(hasher: Hasher, request: VerifyRequest): Verification;
  /** The commands that define a user whose password, if any, has not expired. */
  userCommands(id: string, name?: string, password?: string): string[];
  /** The commands that leave a user with one level on a library's code, and touch nobody else. */
  levelCommands(className: string, user: string, code: string, level: number): string[];

  /** Whether a user, or whatever stands for several, has that name. */
  knows(id: string): boolean;
  /** Whether checks in a class get an answer. */
  answers(className: string): boolean;
  /** What the command logger asks about a user. */
  loggerProfiles(className: string, user: string): Profiles;
  settings(kind: SnapshotKind): Setting[];
}

export function statementsOf(commands: readonly string[]): DeckItem[] {
  return commands.map((text, index) => ({ line: index + 1, text }));
}

/** Runs commands of the service's own, with every authority. Gives them as the log keeps them. */
export function runOwn(
  engine: Engine,
  hasher: Hasher,
  id: string,
  commands: readonly string[],
  what: string,
): string[] {
  const outcomes = engine.runDeck(hasher, { id, steward: true }, statementsOf(commands));
  const failed = outcomes.find(({ code }) => code >= 8);
  if (failed) throw new StartError(`${what}: ${failed.messages.join('; ')}.`);
  return outcomes.map(({ command }) => command);
}

export const FIRST_FAILED = 'The first deck failed';
