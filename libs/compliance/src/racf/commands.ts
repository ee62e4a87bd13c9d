import { DATASET, quote, type ConditionalEntry, type Database, type Entry, type Profile } from '#racf';
import { operand } from './vocabulary';

type Piece = string | undefined;

/** A command with values in it, or nothing if one of them cannot be written. */
function command(words: TemplateStringsArray, ...pieces: Piece[]): Piece {
  return pieces.includes(undefined) ? undefined : String.raw({ raw: words }, ...pieces);
}

/** Writes the parts of RACF commands that name an object, as the options stood when it was made. */
export class Phrases {
  private readonly egn: boolean;
  private readonly classes: Database['classes'];

  constructor(db: Database) {
    this.egn = db.options.egn ?? false;
    this.classes = db.classes;
  }

  /** A generic data set name is kept as EGN writes it. */
  name(className: string, name: string): string {
    return className === DATASET && !this.egn && name.endsWith('*.**') ? name.slice(0, -3) : name;
  }

  private named(className: string, name: string): Piece {
    if (className !== DATASET || operand(name) === undefined) return operand(name);
    return quote(this.name(className, name));
  }

  private found({ class: className, name, generic, volume }: Profile): Piece {
    const named = this.named(className, name);
    if (className !== DATASET) return named;
    if (generic) return command`${named} GENERIC`;
    return volume === undefined ? named : command`${named} VOLUME(${operand(volume)})`;
  }

  alter(profile: Profile): Piece {
    return profile.class === DATASET
      ? command`ALTDSD ${this.found(profile)}`
      : command`RALTER ${operand(profile.class)} ${this.found(profile)}`;
  }

  permit(profile: Profile, entry: Entry | ConditionalEntry): Piece {
    const permit = command`PERMIT ${this.found(profile)} CLASS(${operand(profile.class)}) ID(${operand(entry.id)})`;
    if (!('kind' in entry)) return permit;
    const [name = '', ...value] = entry.value.split('=');
    const when =
      entry.kind === 'CRITERIA'
        ? command`${operand(name)}(${operand(value.join('='))})`
        : operand(entry.value);
    return command`${permit} WHEN(${entry.kind}(${when}))`;
  }

  /** It is given only where one profile would cover the whole mask. */
  define(className: string, name: string): Piece {
    const state = this.classes.get(className);
    const generic = /[*%]/.test(name);
    if (!state?.active || (generic && !state.generic)) return undefined;
    if (className !== DATASET) return command`RDEFINE ${operand(className)} ${operand(name)} UACC(NONE)`;
    return this.egn || !generic
      ? command`ADDSD ${this.named(className, name)} GENERIC UACC(NONE)`
      : undefined;
  }

  deleteGlobal(className: string, name: string, level: string): Piece {
    return command`RALTER GLOBAL ${operand(className)} DELMEM(${this.named(className, name)}/${operand(level)})`;
  }

  /** What makes checks see a change to a profile of that class. Often nothing is needed. */
  refresh(className: string): Piece {
    const state = this.classes.get(className);
    return state?.listed
      ? command`SETROPTS RACLIST(${operand(state.descriptor.member ?? className)}) REFRESH`
      : '';
  }

  refreshGlobal(className: string): Piece {
    return this.classes.get(className)?.global ? command`SETROPTS GLOBAL(${operand(className)}) REFRESH` : '';
  }
}
