import { CommandError, foldText, isWord, itemsOf, MASK, type Hasher, type Word } from '#racf';
import { foldName } from '#saf';
import { canonical, type Acid, type ResourceClass, type TopSecretDatabase } from '../database';

export interface Operand {
  readonly name: string;
  /** Absent without parentheses. */
  readonly words?: readonly Word[];
}

const IN_FULL: Readonly<Record<string, string>> = {
  ...{
    ADD: 'ADDTO',
    PER: 'PERMIT',
    CRE: 'CREATE',
    REV: 'REVOKE',
    REM: 'REMOVE',
    DEL: 'DELETE',
    REP: 'REPLACE',
  },
  ...{ LIS: 'LIST', WHOH: 'WHOHAS', WHOO: 'WHOOWNS', MODI: 'MODIFY', DEPT: 'DEPARTMENT', DIV: 'DIVISION' },
  ...{ ACC: 'ACCESS', PAS: 'PASSWORD', PASS: 'PASSWORD', FAC: 'FACILITY', PROF: 'PROFILE', PROC: 'PROCNAME' },
};
export const SECRETS = ['PASSWORD', 'PHRASE'];

export function inFull(name: string): string {
  return IN_FULL[name] ?? name;
}

export function invalid(message: string): CommandError {
  return new CommandError(`PWT001E ${message}`);
}

/** The function with its target, then the keywords. */
export function operandsOf(text: string): Operand[] {
  const operands: { name: string; words?: readonly Word[] }[] = [];
  for (const item of itemsOf(text)) {
    const last = operands.at(-1);
    if (isWord(item)) operands.push({ name: inFull(foldName(item.text)) });
    else if (!last || last.words) throw invalid('A parenthesis follows no keyword');
    else if (item.every(isWord)) last.words = item;
    else if (last.name === 'MODIFY')
      return [last, ...operandsOf(text.slice(text.indexOf('(') + 1, text.lastIndexOf(')')))];
    else throw invalid('Parentheses do not nest in a TSS command');
  }
  return operands;
}

export function echo(operands: readonly Operand[]): string {
  const shown = operands.map(({ name, words }) => {
    if (!words) return name;
    const values = words.map(({ raw }) => (raw.includes('/') ? raw : foldText(raw))).join(',');
    return `${name}(${SECRETS.includes(name) ? MASK : values})`;
  });
  return ['TSS', ...shown].join(' ');
}

/** One command as it runs. Each keyword that it takes is struck off, and any that is left refuses it. */
export class Command {
  readonly messages: string[] = [];
  code: 0 | 4 = 0;
  private readonly left: Set<Operand>;

  constructor(
    readonly db: TopSecretDatabase,
    readonly hasher: Hasher,
    readonly target: string,
    operands: readonly Operand[],
  ) {
    this.left = new Set(operands);
  }

  /** A keyword's values as typed; empty if it has no parentheses. */
  take(name: string): string[] | undefined {
    const given = [...this.left].filter((operand) => operand.name === name);
    for (const operand of given) this.left.delete(operand);
    if (given.some(({ words }) => words?.length === 0))
      throw invalid(`${name}() is empty. If it holds a symbol, give that a value`);
    return given.length > 0 ? given.flatMap(({ words = [] }) => words.map(({ text }) => text)) : undefined;
  }

  names(name: string): string[] | undefined {
    const values = this.take(name)?.map(foldName);
    if (values?.length === 0) throw invalid(`${name} needs a value`);
    return values;
  }

  one(name: string): string | undefined {
    const [first, second] = this.names(name) ?? [];
    if (second !== undefined) throw invalid(`${name} takes one value`);
    return first;
  }

  /** The keywords that are classes, with the names in each. FACILITY is an attribute, and the class is IBMFAC. */
  resources(): { resourceClass: ResourceClass; resource: string }[] {
    return [...this.left].flatMap(({ name }) => {
      const resourceClass = name === 'FACILITY' ? undefined : this.db.resourceClass(name);
      if (!resourceClass) return [];
      return (this.names(name) ?? []).map((resource) => {
        if (resource.length > resourceClass.maxLength)
          throw invalid(`A name in ${name} has up to ${resourceClass.maxLength} characters`);
        if (/[*%+{}&\s']|^$/.test(resource))
          throw invalid(`${resource} is a mask or a placeholder, and only prefixes are supported`);
        return { resourceClass, resource: canonical(resource) };
      });
    });
  }

  acid(id = this.target): Acid {
    const acid = this.db.acid(id);
    if (!acid) throw new CommandError(`PWT002E There is no ACID ${id}`);
    return acid;
  }

  warn(message: string): void {
    this.messages.push(message);
    this.code = 4;
  }

  /** A word without parentheses is not named, since it may be a password. */
  finish(): void {
    const [first] = this.left;
    if (first)
      throw new CommandError(
        `PWT003E ${first.words ? first.name : 'A word'} is not a class in the RDT, nor a keyword that is supported here; the command is skipped`,
      );
  }
}
