import { isReserved } from '#cobol';
import { Diagnostics } from '#model';
import { copyStatementsOf, type CopyStatement } from './copy';
import type { Token } from './tokens';

/** `text` is COBOL that is neither a program nor data entries, such as a copybook of paragraphs. */
export type Sort = 'program' | 'data' | 'text' | 'unknown';

const STATEMENTS = new Set(
  `ACCEPT ADD CALL CLOSE COMPUTE CONTINUE COPY DISPLAY DIVIDE EVALUATE EXEC EXIT GO GOBACK IF INITIALIZE INSPECT MOVE
  MULTIPLY OPEN PERFORM READ REPLACE REWRITE SEARCH SELECT SET SORT STOP STRING SUBTRACT UNSTRING WHEN WRITE FD SD
  SPECIAL-NAMES SOURCE-COMPUTER OBJECT-COMPUTER FILE-CONTROL ENVIRONMENT CONFIGURATION PROCEDURE SCREEN REPORT`.split(
    /\s+/,
  ),
);

export function sortOf(tokens: readonly Token[]): Sort {
  if (tokens.some(({ text }) => text === 'PROGRAM-ID' || text === 'FUNCTION-ID' || text === 'CLASS-ID'))
    return 'program';
  const starts = tokens.flatMap((token, at) =>
    token.line === tokens[at - 1]?.line && tokens[at - 1]?.kind !== 'period' ? [] : at,
  );
  const isEntry = (at: number): boolean =>
    /^\d\d?$/.test(tokens[at]?.text ?? '') &&
    (at === 0 || tokens[at - 1]?.kind === 'period' || tokens[at - 1]?.text === 'END-EXEC');
  const has = (...words: readonly string[]): boolean =>
    starts.some((at) => words.includes(tokens[at]?.text ?? ''));
  const described = tokens.some(({ text }) => text === 'PIC' || text === 'PICTURE');
  if (
    !has('PROCEDURE', 'SCREEN', 'REPORT', 'SELECT', 'MOVE', 'PERFORM') &&
    (isEntry(0) || (described && starts.some(isEntry)))
  )
    return 'data';
  return starts.some((at) => STATEMENTS.has(tokens[at]?.text ?? '') || (described && isEntry(at)))
    ? 'text'
    : 'unknown';
}

/** The name of the first program in the text. */
export function programIdOf(tokens: readonly Token[]): string | undefined {
  const at = tokens.findIndex((token) => token.text === 'PROGRAM-ID');
  const name =
    at < 0
      ? undefined
      : tokens.slice(at + 1, at + 3).find((token) => token.kind !== 'period' && token.kind !== 'symbol');
  return name && unquoted(name);
}

function unquoted({ kind, text }: Token): string {
  return kind === 'literal' ? text.slice(1, -1).trim().toUpperCase() : text;
}

export interface Reference {
  readonly name: string;
  /** The first line that names it, counted from 1. */
  readonly line: number;
}

export interface References {
  readonly copybooks: readonly CopyStatement[];
  /** Every name that the text uses, other than the paragraphs and items that it only declares. */
  readonly fields: readonly Reference[];
  /** Programs reached by CALL, or by CICS LINK and XCTL. Through a data name, each literal that it is given. */
  readonly calls: readonly Reference[];
  /** The external names of SELECT, and the files of CICS commands. */
  readonly files: readonly Reference[];
}

/** What a program refers to. It needs none of the copybooks. */
export function referencesOf(tokens: readonly Token[]): References {
  const copybooks = copyStatementsOf(tokens, new Diagnostics());
  const [fields, calls, files] = [
    new Map<string, number>(),
    new Map<string, number>(),
    new Map<string, number>(),
  ];
  const add = (into: Map<string, number>, name: string, line: number): void => {
    if (name !== '' && !into.has(name)) into.set(name, line);
  };
  const literals = literalsByName(tokens);
  const operand = (into: Map<string, number>, token: Token | undefined): void => {
    if (token?.kind === 'literal') add(into, unquoted(token), token.line);
    else if (token) for (const name of literals.get(token.text) ?? []) add(into, name, token.line);
  };
  const text = (at: number): string => tokens[at]?.text ?? '';
  const copyEnds = new Map(copybooks.map(({ start, end }) => [start, end]));
  let exec = '';
  for (let at = 0; at < tokens.length; at += 1) {
    const token = tokens[at] as Token;
    const copyEnd = copyEnds.get(at);
    if (copyEnd !== undefined) {
      for (const word of tokens.slice(at + 2, copyEnd))
        if (isName(word) && word.text !== text(copyEnd - 3)) add(fields, word.text, word.line);
      at = copyEnd - 1;
    } else if (token.kind !== 'word') continue;
    else if (token.text === 'EXEC') exec = text(at + 1);
    else if (token.text === 'END-EXEC') exec = '';
    else if (token.text === 'CALL' && exec === '') operand(calls, tokens[at + 1]);
    else if (exec === 'CICS' && text(at + 1) === '(' && ['PROGRAM', 'FILE', 'DATASET'].includes(token.text))
      operand(token.text === 'PROGRAM' ? calls : files, tokens[at + 2]);
    else if (token.text === 'ASSIGN' && exec === '') {
      const target = tokens
        .slice(at + 1, at + 5)
        .find((each) => !['TO', 'USING', 'EXTERNAL', 'DYNAMIC', 'DISK'].includes(each.text));
      if (target?.kind === 'word' && !literals.has(target.text))
        add(files, target.text.replace(/^(?:\w\w-)?(?:\d+-)?A?[SI]-/, ''), target.line);
      else operand(files, target);
    } else if (isName(token) && !isDeclared(tokens, at)) add(fields, token.text, token.line);
  }
  const listed = (found: ReadonlyMap<string, number>): Reference[] =>
    [...found].map(([name, line]) => ({ name, line }));
  return { copybooks, fields: listed(fields), calls: listed(calls), files: listed(files) };
}

function isName({ kind, text }: Token): boolean {
  return kind === 'word' && /[A-Z]/.test(text) && !isReserved(text);
}

/** After a level number or PIC, or alone in its sentence. */
function isDeclared(tokens: readonly Token[], at: number): boolean {
  const before = tokens[at - 1];
  if (before?.kind === 'period')
    return tokens[at + 1]?.kind === 'period' || tokens[at + 1]?.text === 'SECTION';
  if (before?.text === 'PIC' || before?.text === 'PICTURE' || (before?.text === ')' && tokens[at]?.glued))
    return true;
  return /^\d\d?$/.test(before?.text ?? '') && (at === 1 || tokens[at - 2]?.kind === 'period');
}

/** The literals that each data name gets by its VALUE clause or by MOVE, directly or from one other name. */
function literalsByName(tokens: readonly Token[]): Map<string, Set<string>> {
  const literals = new Map<string, Set<string>>();
  const moves = new Map<string, readonly [from: string, to: string]>();
  const give = (name: string, literal: string): void => {
    literals.set(name, (literals.get(name) ?? new Set<string>()).add(literal));
  };
  let declared = '';
  tokens.forEach((token, at) => {
    const [before, next] = [tokens[at - 1], tokens[at + 1]];
    if (before?.kind === 'period' && /^\d\d?$/.test(token.text) && token.text !== '88')
      declared = next?.text ?? '';
    const target = before?.text === 'MOVE' && next?.text === 'TO' ? tokens[at + 2]?.text : undefined;
    if (token.kind === 'word' && target !== undefined)
      moves.set(`${token.text} ${target}`, [token.text, target]);
    if (token.kind !== 'literal' || !/^['"][\w#@$./-]{1,60} *['"]$/.test(token.text)) return;
    if (target !== undefined) give(target, unquoted(token));
    else if (before?.text === 'VALUE' || (before?.text === 'IS' && tokens[at - 2]?.text === 'VALUE'))
      give(declared, unquoted(token));
  });
  const direct = new Map([...literals].map(([name, values]) => [name, [...values].slice(0, MAX_LITERALS)]));
  for (const [from, to] of moves.values()) for (const literal of direct.get(from) ?? []) give(to, literal);
  return literals;
}

const MAX_LITERALS = 100;
