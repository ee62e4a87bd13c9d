import { jump, label, mapCode, perform, say, withoutLiterals, type Statement } from '#cobol';
import { didYouMean, shown, type Located } from '#model';
import type { Context } from '../program/context';
import { DATA_OPERATORS } from './data-operators';
import { DATE_OPERATORS } from './dates';
import { FILE_OPERATORS } from './file-operators';
import { FLOW_OPERATORS } from './flow-operators';
import { isCobolText, phrase, splitOperands } from './operands';
import type { Enclosing, Operator } from './operator';

const OPERATORS = new Map(
  Object.entries({ ...DATA_OPERATORS, ...FLOW_OPERATORS, ...FILE_OPERATORS, ...DATE_OPERATORS }),
);

/** An operator with its operands, those of its continuation lines included. */
export interface Instruction {
  readonly operator: string;
  readonly text: string;
}

export const CONTINUATION = '...';

export function parseInstruction(source: string): Instruction {
  if (source.trimStart().startsWith('*')) return { operator: '*', text: source.trimStart().slice(1).trim() };
  if (source.startsWith(CONTINUATION))
    return { operator: CONTINUATION, text: source.slice(CONTINUATION.length).trim() };
  const [, operator = '', text = ''] = /^(\S*)\s*(.*)$/s.exec(source.trimEnd()) ?? [];
  return { operator: operator.toUpperCase().replace(/^(\w+)\.$/, '$1') || CONTINUATION, text };
}

export interface Compiled {
  readonly statements: readonly Statement[];
  /** The text may be part of a statement, or leave one open, so no period may come between it and its neighbours. */
  readonly raw: boolean;
}

const CONDITIONAL_PHRASE = /\b(SIZE\s+ERROR|EXCEPTION|OVERFLOW)\b/i;

export function compileInstruction(
  { operator, text }: Instruction,
  line: Located,
  blocks: readonly Enclosing[],
  context: Context,
): Compiled {
  const { diagnostics } = context;
  const refuse = (message: string, code = 'wrong-operands'): Statement[] => {
    diagnostics.error(line, code, message, 'do');
    return [];
  };
  if (operator === '*') return { statements: [{ kind: 'comment', text }], raw: false };
  if (operator === 'COB' || operator === 'COA') {
    if (text === '') return { statements: refuse(`${operator} takes COBOL text.`), raw: false };
    if (!isCobolText(text, line, 'do', diagnostics)) return { statements: [], raw: false };
    return operator === 'COB'
      ? plainCobol(text)
      : {
          statements: header(text) ?? refuse('COA takes a paragraph name, or a name and SECTION.'),
          raw: false,
        };
  }
  const known = context.operators.get(operator) ?? OPERATORS.get(operator);
  if (!known) {
    const hint = didYouMean(operator, [
      ...OPERATORS.keys(),
      ...context.operators.keys(),
      'COB',
      'COA',
      'SUP',
    ]);
    return {
      statements: refuse(
        `${shown(operator)} is not an operator.${hint} For plain COBOL, start the line with COB.`,
        'unknown-operator',
      ),
      raw: false,
    };
  }
  // An error message is prose, not COBOL.
  const errorsBefore = diagnostics.errorsRaised;
  const checked = operator === 'E' ? (text.split(/\s/)[0] ?? '') : phrase(text, line, 'do', diagnostics);
  if (diagnostics.errorsRaised > errorsBefore) return { statements: [], raw: false };
  const operands = splitOperands(checked);
  if (!fits(known, operands.length))
    return {
      statements: refuse(
        `${operator} takes ${known.form === '' ? 'no operand' : `: ${known.form}`}.`.replace(' :', ':'),
      ),
      raw: false,
    };
  const statements = known.compile({ context, line, blocks, text: checked, operands, refuse });
  return { statements, raw: CONDITIONAL_PHRASE.test(withoutLiterals(checked)) };
}

function fits({ form }: Operator, count: number): boolean {
  const parts = form.split(' ').filter(Boolean);
  return (
    count >= parts.filter((part) => !part.startsWith('[')).length &&
    (count <= parts.length || form.includes('...'))
  );
}

const SEPARATOR = '\u0000';
const TRANSFER =
  /(?<![\w-])(GO\s+(?:TO\s+)?[\w-]+(?![\w-]|(?:\s+[\w-]+)*\s+DEPENDING\b)|PERFORM\s+F\w+\s+(?:THRU|THROUGH)\s+F\w+-FN(?=\s*(?:\.|$|ELSE\b|END-)))/gi;

const DEPENDING = /^GO\s+(?:TO\s+)?([\w\s,-]+?)\s+DEPENDING\s+(?:ON\s+)?([\w-]+)\s*\.?$/i;

/** Jumps and performs are lifted out of the text, so that their targets can be checked and followed. */
function plainCobol(text: string): Compiled {
  const [, targets, subject] = DEPENDING.exec(text) ?? [];
  if (targets !== undefined) {
    const arms = targets
      .toUpperCase()
      .trim()
      .split(/[\s,]+/)
      .map((target, index) => ({ condition: String(index + 1), body: [jump(target)] }));
    return { statements: [{ kind: 'choice', subject, arms, otherwise: [] }], raw: false };
  }
  const pieces = mapCode(text.replace(/\s*\.$/, ''), (code) =>
    code.replace(TRANSFER, `${SEPARATOR}$1${SEPARATOR}`),
  ).split(SEPARATOR);
  const statements = pieces.flatMap((piece, index): Statement[] => {
    const words = piece.trim().toUpperCase().split(/\s+/);
    if (index % 2 === 0) return piece.trim() === '' ? [] : [say(piece.trim())];
    return [
      words[0] === 'GO' ? jump(words.at(-1) ?? '') : perform(words[1] ?? '', (words[3] ?? '').slice(0, -3)),
    ];
  });
  return { statements, raw: statements.some((statement) => statement.kind === 'do') };
}

function header(text: string): Statement[] | undefined {
  const [, name, section] =
    /^([A-Z0-9][A-Z0-9-]{0,29})(\s+SECTION)?\s*(?:\.\s*(?:EXIT\s*\.?)?)?$/i.exec(text) ?? [];
  if (name === undefined) return undefined;
  return [section ? { kind: 'section', name: name.toUpperCase() } : label(name.toUpperCase())];
}
