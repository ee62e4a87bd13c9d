import { faultIn, splitWords, withoutLiterals } from '#cobol';
import type { Diagnostics, Located } from '#model';

/** Words that take the next word into their operand. */
const PREFIXES = /^(ALL|FUNCTION|LENGTH|ADDRESS|CORR|CORRESPONDING|OF|IN)$/i;

/** Splits at blanks, keeping each operand whole with its subscripts and qualifiers. */
export function splitOperands(text: string): string[] {
  const operands: string[] = [];
  let depth = 0;
  let joinNext = false;
  for (const word of splitWords(text)) {
    const joined = depth > 0 || joinNext || /^(\(|(OF|IN)$)/i.test(word);
    operands.push(joined && operands.length > 0 ? `${operands.pop() ?? ''} ${word}` : word);
    depth += balance(word);
    joinNext = PREFIXES.test(word);
  }
  return operands;
}

function balance(text: string): number {
  let depth = 0;
  for (const character of withoutLiterals(text)) depth += character === '(' ? 1 : character === ')' ? -1 : 0;
  return depth;
}

/** Reports text that cannot be laid out, and tells whether it can. */
export function isCobolText(text: string, where: Located, field: string, diagnostics: Diagnostics): boolean {
  const fault = faultIn(text);
  if (fault) diagnostics.error(where, 'wrong-cobol', `This is not valid COBOL text: ${fault}.`, field);
  return !fault;
}

/** A condition, an operand list or an expression, ready to stand inside a generated statement. */
export function phrase(source: string, where: Located, field: string, diagnostics: Diagnostics): string {
  const text = source.trim().replace(/\s*\.$/, '');
  if (!isCobolText(text, where, field, diagnostics)) return 'ZERO';
  const refuse = (reason: string): void =>
    diagnostics.error(where, 'wrong-cobol', `This is not valid COBOL text: ${reason}.`, field);
  if (/\.\s/.test(withoutLiterals(text))) refuse('a period would end the sentence in the middle of it');
  else if (balance(text) !== 0) refuse('its parentheses do not pair up');
  return text;
}

export function conditionText(source: string, where: Located, diagnostics: Diagnostics): string {
  const text = phrase(source, where, 'condition', diagnostics);
  if (text === '' || /^IF\s/i.test(text))
    diagnostics.error(where, 'wrong-condition', 'Write a condition, without IF.', 'condition');
  return text;
}
