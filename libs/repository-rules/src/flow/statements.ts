import type { Token } from '#reader';

export type Link = 'move' | 'calculation' | 'comparison';

/** A statement, or one simple condition. Each name on its first side affects those on the second. */
export interface Statement {
  readonly link?: Link;
  /** Fields that are copied or compared must have the same shape, so the second side affects the first too. */
  readonly mutual: boolean;
  readonly sides: readonly [readonly Operand[], readonly Operand[]];
  /** Every name, subscripts included. */
  readonly operands: readonly Operand[];
}

export interface Operand {
  /** With its qualifiers, as in `A OF B`. */
  readonly name: string;
  readonly token: Token;
}

/** For each verb that passes values, the words that stand between its two sides; the last one found counts. */
const LINKS: Readonly<Record<string, readonly [Link, ...string[]]>> = {
  MOVE: ['move', 'TO'],
  STRING: ['move', 'INTO'],
  UNSTRING: ['move', 'INTO'],
  WRITE: ['move', 'FROM'],
  REWRITE: ['move', 'FROM'],
  RELEASE: ['move', 'FROM'],
  READ: ['move', 'INTO'],
  RETURN: ['move', 'INTO'],
  SET: ['move', 'TO'],
  ADD: ['calculation', 'TO', 'GIVING'],
  SUBTRACT: ['calculation', 'FROM', 'GIVING'],
  MULTIPLY: ['calculation', 'BY', 'GIVING'],
  DIVIDE: ['calculation', 'INTO', 'BY', 'GIVING'],
  COMPUTE: ['calculation', '=', 'EQUAL'],
};
const CONDITIONS = new Set(['IF', 'UNTIL', 'WHEN', 'AND', 'OR']);
const OTHER_STARTS = new Set(
  `ACCEPT ALTER CALL CANCEL CLOSE CONTINUE DELETE DISPLAY ELSE EVALUATE EXEC EXIT GO GOBACK INITIALIZE INSPECT MERGE
  OPEN PERFORM SEARCH SORT START STOP THEN VARYING AFTER BEFORE DELIMITER POINTER TALLYING KEY`.split(/\s+/),
);

export function statementsOf(tokens: readonly Token[], isData: (name: string) => boolean): Statement[] {
  const runs: Token[][] = [];
  for (const token of tokens) {
    const { kind, text } = token;
    const starts =
      kind === 'word' &&
      (Object.hasOwn(LINKS, text) ||
        CONDITIONS.has(text) ||
        OTHER_STARTS.has(text) ||
        text.startsWith('END-'));
    const orEqual = text === 'OR' && /^(GREATER|LESS|THAN)$/.test(runs.at(-1)?.at(-1)?.text ?? '');
    if ((starts && !orEqual) || kind === 'period' || runs.length === 0) runs.push([token]);
    else runs.at(-1)?.push(token);
  }
  return runs.map((run) => statementOf(run, isData)).filter(({ operands }) => operands.length > 0);
}

function statementOf(tokens: readonly Token[], isData: (name: string) => boolean): Statement {
  const verb = tokens[0]?.text ?? '';
  const [link, ...joints] = Object.hasOwn(LINKS, verb) ? (LINKS[verb] ?? []) : [];
  const joint = tokens.findLastIndex(({ text }) => joints.includes(text));
  const sides: [Operand[], Operand[]] = [[], []];
  const operands: Operand[] = [];
  // For each open parenthesis, whether it holds subscripts.
  const open: boolean[] = [];
  let afterName = false;
  for (let at = 0; at < tokens.length; at += 1) {
    const token = tokens[at] as Token;
    if (token.text === '(') open.push(afterName || open.includes(true));
    afterName = token.text === ')' && open.pop() === true;
    if (token.kind !== 'word' || !isData(token.text)) continue;
    let name = token.text;
    for (; /^(OF|IN)$/.test(tokens[at + 1]?.text ?? ''); at += 2) name += ` OF ${tokens[at + 2]?.text ?? ''}`;
    afterName = true;
    operands.push({ name, token });
    if (!open.includes(true)) sides[at < joint ? 0 : 1].push({ name, token });
  }
  return CONDITIONS.has(verb)
    ? { link: 'comparison', mutual: true, sides: [sides[1], sides[1]], operands }
    : {
        link,
        mutual: link === 'move' && !verb.endsWith('STRING'),
        sides: verb === 'COMPUTE' ? [sides[1], sides[0]] : sides,
        operands,
      };
}
