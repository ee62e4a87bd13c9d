import type { Arm, Block, DataItem, Origin, Statement, Text } from './tree';

export function say(text: string, origin?: Origin): Statement {
  return { kind: 'do', text, origin };
}

export function move(source: string, target: string, origin?: Origin): Statement {
  return say(`MOVE ${source} TO ${target}`, origin);
}

export function add(amount: string, target: string, origin?: Origin): Statement {
  return say(`ADD ${amount} TO ${target}`, origin);
}

export function when(
  condition: string,
  body: readonly Statement[],
  otherwise: readonly Statement[] = [],
): Statement {
  return { kind: 'if', condition, body, otherwise };
}

/** The statements under a condition, or bare when there is none. */
export function under(condition: string | undefined, body: readonly Statement[]): readonly Statement[] {
  return condition && body.length > 0 ? [when(condition, body)] : body;
}

export function choose(arms: readonly Arm[], otherwise: readonly Statement[] = []): Statement {
  return { kind: 'choice', arms, otherwise };
}

export function loop(phrase: string, body: readonly Statement[]): Statement {
  return { kind: 'loop', phrase, body };
}

export function perform(first: string, last: string = first): Statement {
  return { kind: 'perform', first, last };
}

export function jump(target: string): Statement {
  return { kind: 'jump', label: target };
}

export function label(name: string): Statement {
  return { kind: 'label', name };
}

/** Every item made here has the same properties in the same order, which keeps the printers fast. */
function item(
  level: number,
  name: string,
  picture?: string,
  value?: string,
  children?: readonly DataItem[],
): DataItem {
  return {
    kind: 'item',
    level,
    name,
    picture,
    usage: undefined,
    redefines: undefined,
    occurs: undefined,
    dependingOn: undefined,
    clauses: undefined,
    value,
    children,
    origin: undefined,
  };
}

export function field(level: number, name: string, picture: string, value?: string): DataItem {
  return item(level, name, picture, value);
}

export function group(level: number, name: string, children: readonly DataItem[]): DataItem {
  return item(level, name, undefined, undefined, children);
}

/** A FILLER of that many bytes, or nothing for none. */
export function filler(level: number, bytes: number): DataItem[] {
  return bytes > 0 ? [field(level, 'FILLER', `X(${bytes})`)] : [];
}

export function areaA(text: string, origin?: Origin): Text {
  return { kind: 'text', area: 'A', text, origin };
}

export function areaB(text: string, indent = 0, origin?: Origin): Text {
  return { kind: 'text', area: 'B', text, indent, origin };
}

/** The lists of statements directly inside a statement. */
export function branchesOf(statement: Statement): readonly (readonly Statement[])[] {
  switch (statement.kind) {
    case 'if':
      return [statement.body, statement.otherwise];
    case 'choice':
      return [...statement.arms.map((arm) => arm.body), statement.otherwise];
    case 'cascade':
      return statement.rungs.flatMap((rung) => [rung.body, rung.step]);
    case 'io':
      return [statement.body, statement.otherwise ?? []];
    case 'loop':
    case 'sentence':
      return [statement.body];
    default:
      return [];
  }
}

/** Visits every statement at any depth, with the origin that it has or inherits. */
export function walk(
  statements: readonly Statement[],
  around: Origin,
  visit: (statement: Statement, origin: Origin) => void,
): void {
  for (const statement of statements) {
    const origin = statement.origin ?? around;
    visit(statement, origin);
    if (statement.kind !== 'do') for (const branch of branchesOf(statement)) walk(branch, origin, visit);
  }
}

/** The statement with other lists of statements in it, given in the order of `branchesOf`. */
export function withBranches(statement: Statement, branches: readonly (readonly Statement[])[]): Statement {
  const [body = [], otherwise = []] = branches;
  switch (statement.kind) {
    case 'if':
    case 'io':
      return { ...statement, body, otherwise };
    case 'choice': {
      const arms = statement.arms.map((arm, index) => ({ ...arm, body: branches[index] ?? [] }));
      return { ...statement, arms, otherwise: branches.at(-1) ?? [] };
    }
    case 'loop':
    case 'sentence':
      return { ...statement, body };
    default:
      return statement;
  }
}

/** Every block at any depth, each before its children. */
export function allBlocks(blocks: readonly Block[], into: Block[] = []): Block[] {
  for (const block of blocks) {
    into.push(block);
    allBlocks(block.children, into);
  }
  return into;
}
