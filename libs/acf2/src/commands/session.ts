import { CommandError, type Hasher, type IssuerName } from '#racf';
import type { Place } from '#saf';
import type { Acf2Database } from '../database';
import { DATA_SETS, type Fields, type InfoKind, type RuleSet } from '../model';
import { uidOf } from '../subject';

/** What the subcommands work on. `acf`, the first, takes a logonid or a data set rule set. */
export type Setting = 'acf' | 'lid' | 'rule' | InfoKind;

/** What lasts from one subcommand to the next. */
export class Session {
  /** Undefined after one that is not supported. */
  setting: Setting | undefined = 'acf';
  /** Of the rule sets. */
  type = DATA_SETS;
  /** Of profile records, such as USER.OMVS. */
  division = '';
  sysid: string | undefined;
  /** MSYS: the sysid is a mask, for any number of records. */
  manySystems = false;
  compiled: RuleSet | undefined;

  constructor(
    readonly db: Acf2Database,
    readonly hasher: Hasher,
    readonly issuer: IssuerName,
    /** Set for a conversion: records keep their places, any field is taken, and nothing is listed. */
    readonly file?: string,
  ) {}

  /** The steward of a study realm has every privilege, and no logonid. */
  get privileges(): Fields {
    return this.issuer.steward ? STEWARD : (this.db.get('user', this.issuer.id)?.fields ?? {});
  }

  get uid(): string {
    return uidOf(this.db, { id: this.issuer.id, fields: this.privileges });
  }
}

const STEWARD: Fields = { SECURITY: true, ACCOUNT: true, AUDIT: true, REFRESH: true };

/** The RACF events under which the log keeps ACF2's changes. */
export const EVENTS = {
  insert: 10,
  change: 13,
  delete: 17,
  rule: 19,
  deleteRule: 22,
  infostorage: 24,
} as const;

/** What one subcommand has to say. */
export class Reply {
  readonly messages: string[] = [];
  readonly targets: string[] = [];
  /** Each message about a line of rule text, with that line. */
  readonly located: { readonly line: number; readonly error: boolean; readonly text: string }[] = [];
  class: string | undefined;
  code: 0 | 4 | 8 | 12 = 0;
  /** Set by a subcommand that would change something. */
  event: number | undefined;

  constructor(
    readonly session: Session,
    readonly line: number,
    /** It stands for a record of a listing, whose fields are all taken. */
    readonly listed: boolean,
    /** How many lines it may still list. */
    private readonly room: number,
  ) {}

  get place(): { readonly place?: Place } {
    const { file } = this.session;
    return file === undefined ? {} : { place: { file, line: this.line } };
  }

  about(className: string, target: string, event?: number): void {
    this.class = className;
    this.event = event;
    this.targets.push(target);
  }

  print(lines: readonly string[]): void {
    if (this.messages.length + lines.length > this.room)
      throw new CommandError('PWF003E The listings of this deck are too long: ask for less at a time');
    for (const line of lines) this.messages.push(line);
  }

  warn(message: string): void {
    this.messages.push(message);
    if (this.code === 0) this.code = 4;
  }

  require(allowed: boolean, what: string): void {
    if (!allowed) throw new CommandError(`PWF004E ${this.session.issuer.id} may not ${what}`, 8, true);
  }
}

export function invalid(message: string): CommandError {
  return new CommandError(`PWF005E ${message}`);
}

export function notFound(what: string): CommandError {
  return new CommandError(`PWF006E There is no ${what}`);
}
