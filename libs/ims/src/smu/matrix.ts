import type { ResourceType } from '../names';

export type InputType = 'COMMAND' | 'TRANSACT';
export type AgnType = 'PROGRAM' | 'TRANSACT' | 'TERMINAL';
export type PasswordType = ResourceType | 'PTERM';

/** Stands for ALL, and for the `*` of TCOMMAND. */
export const EVERY = '*';

/** One relation, from whichever end it was written. */
export type Rule = { readonly line: number } & (
  | { readonly kind: 'password'; readonly type: PasswordType; readonly name: string; readonly secret: string }
  | { readonly kind: 'terminal'; readonly type: InputType; readonly name: string; readonly lterm: string }
  | { readonly kind: 'operator'; readonly transaction: string; readonly command: string }
  | { readonly kind: 'agn'; readonly agn: string }
  | { readonly kind: 'member'; readonly agn: string; readonly type: AgnType; readonly name: string }
  | { readonly kind: 'sign'; readonly node: string }
);

export function keyOf(type: string, name: string): string {
  return `${type} ${name}`;
}

export function addTo<Key, Value>(sets: Map<Key, Set<Value>>, key: Key, values: Iterable<Value> = []): void {
  const set = sets.get(key) ?? new Set<Value>();
  sets.set(key, set);
  for (const value of values) set.add(value);
}

/** The tables that SMU builds from its input. */
export class Matrix {
  /** By `keyOf`: the password, or whatever stands for it. */
  readonly passwords = new Map<string, string>();
  /** By `keyOf`: the only LTERMs that may enter it. */
  readonly terminals = new Map<string, Set<string>>();
  /** By transaction: the commands that it may issue. */
  readonly operators = new Map<string, Set<string>>();
  /** By AGN: the `keyOf` of each member. */
  readonly agns = new Map<string, Set<string>>();
  readonly signOnNodes = new Set<string>();

  constructor(readonly rules: readonly Rule[] = []) {
    for (const rule of rules) {
      if (rule.kind === 'password') this.passwords.set(keyOf(rule.type, rule.name), rule.secret);
      else if (rule.kind === 'terminal') addTo(this.terminals, keyOf(rule.type, rule.name), [rule.lterm]);
      else if (rule.kind === 'operator') addTo(this.operators, rule.transaction, [rule.command]);
      else if (rule.kind === 'agn') addTo(this.agns, rule.agn);
      else if (rule.kind === 'member') addTo(this.agns, rule.agn, [keyOf(rule.type, rule.name)]);
      else this.signOnNodes.add(rule.node);
    }
  }

  mayEnter(type: InputType, name: string, lterm: string): boolean {
    return this.terminals.get(keyOf(type, name))?.has(lterm) ?? true;
  }

  mayIssue(transaction: string, command: string): boolean {
    const commands = this.operators.get(transaction);
    return commands !== undefined && (commands.has(command) || commands.has(EVERY));
  }

  holds(agn: string, type: AgnType, name: string): boolean {
    const members = this.agns.get(agn);
    return members !== undefined && (members.has(keyOf(type, name)) || members.has(keyOf(type, EVERY)));
  }
}
