import type { Token } from './tokens';
import type { Cursor } from './words';

export interface Replacement {
  readonly part?: 'LEADING' | 'TRAILING';
  readonly from: readonly Token[];
  readonly to: readonly Token[];
}

const MAX_OPERAND_TOKENS = 2000;

/** The pairs of a REPLACING phrase or a REPLACE statement, up to its period. */
export function readReplacing(cursor: Cursor): Replacement[] {
  const pairs: Replacement[] = [];
  do {
    const part = cursor.accept('LEADING', 'TRAILING') as Replacement['part'];
    const from = readOperand(cursor);
    if (from.length === 0) throw cursor.fault('The text to replace cannot be empty.');
    if (!cursor.accept('BY')) throw cursor.fault('BY is missing after the text to replace.');
    pairs.push({ part, from, to: readOperand(cursor) });
    cursor.accept(',');
  } while (cursor.peek() && cursor.peek()?.kind !== 'period');
  return pairs;
}

function readOperand(cursor: Cursor): Token[] {
  const operand: Token[] = [];
  const until = (closing: string): void => {
    for (let token = cursor.peek(); token?.text !== closing; token = cursor.peek()) {
      if (!token || operand.length > MAX_OPERAND_TOKENS)
        throw cursor.fault(`The closing ${closing} is missing.`);
      operand.push(token);
      cursor.at += 1;
    }
  };
  if (cursor.accept('==')) {
    until('==');
    cursor.at += 1;
    return operand;
  }
  operand.push(cursor.take('The text to replace, or its replacement,'));
  for (let next = cursor.peek(); next && next.kind !== 'period'; next = cursor.peek()) {
    if (next.text === 'OF' || next.text === 'IN') operand.push(cursor.take('OF'), cursor.take('A qualifier'));
    else if (next.text === '(') until(')');
    else if (next.text === ')' || (next.glued && next.text !== ',')) operand.push(cursor.take('A word'));
    else break;
  }
  return operand;
}

/** The first pair that matches at a word wins, and what it puts in is not looked at again. Stops past `limit` tokens. */
export function applyReplacing(
  tokens: readonly Token[],
  pairs: readonly Replacement[],
  limit = Infinity,
): readonly Token[] {
  if (pairs.length === 0) return tokens;
  const result: Token[] = [];
  let separated = false;
  for (let at = 0; at < tokens.length && result.length <= limit;) {
    const token = tokens[at] as Token;
    const pair = pairs.find((each) => matches(each, tokens, at));
    const glued: boolean = token.glued && !separated;
    const put = pair ? replacementOf(pair, token) : [token];
    put.forEach((each, index) => {
      if (index > 0)
        result.push({
          ...each,
          file: token.file,
          line: token.line,
          column: token.column,
          comments: undefined,
        });
      else
        result.push(
          each === token && glued === token.glued
            ? token
            : { ...token, kind: each.kind, text: each.text, glued },
        );
    });
    separated = put.length === 0 && !glued;
    at += pair && !pair.part ? pair.from.length : 1;
  }
  return result;
}

function matches({ part, from }: Replacement, tokens: readonly Token[], at: number): boolean {
  const token = tokens[at];
  if (!part) return from.every((each, index) => tokens[at + index]?.text === each.text);
  const text = textOf(from);
  return (
    token?.kind === 'word' && (part === 'LEADING' ? token.text.startsWith(text) : token.text.endsWith(text))
  );
}

function replacementOf({ part, from, to }: Replacement, token: Token): readonly Token[] {
  if (!part) return to;
  const { length } = textOf(from);
  const text =
    part === 'LEADING' ? textOf(to) + token.text.slice(length) : token.text.slice(0, -length) + textOf(to);
  return text === '' ? [] : [{ ...token, text }];
}

function textOf(tokens: readonly Token[]): string {
  return tokens.map((token) => token.text).join('');
}
