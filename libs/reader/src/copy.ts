import { Diagnostics } from '#model';
import { applyReplacing, readReplacing, type Replacement } from './replacing';
import { placeOf, type Token } from './tokens';
import { Cursor, Fault } from './words';

/** COPY, or one of its kin: EXEC SQL INCLUDE and Panvalet's ++INCLUDE. */
export interface CopyStatement {
  /** In upper case, without a folder or an extension. */
  readonly member: string;
  readonly library?: string;
  readonly replacing: readonly Replacement[];
  readonly token: Token;
  /** Its tokens are those from `start` to before `end`. */
  readonly start: number;
  readonly end: number;
}

export interface Member {
  readonly name: string;
  readonly tokens: readonly Token[];
}

export type FindMember = (statement: CopyStatement) => Member | undefined;

const MAX_DEPTH = 32;
/** How many text words COPY and REPLACE may add to one file. */
const MAX_ADDED = 2_000_000;

export function copyStatementsOf(tokens: readonly Token[], diagnostics: Diagnostics): CopyStatement[] {
  const statements: CopyStatement[] = [];
  for (let at = 0; at < tokens.length; at += 1) {
    const token = tokens[at] as Token;
    if (token.kind !== 'word' || (token.text !== 'COPY' && token.text !== 'INCLUDE')) continue;
    const cursor = new Cursor(tokens, at + 1, token);
    const statement = attempt(diagnostics, () =>
      token.text === 'COPY' ? readCopy(cursor, token) : readInclude(cursor, token),
    );
    if (statement) statements.push(statement);
    at = cursor.at - 1;
  }
  return statements;
}

function attempt<T>(diagnostics: Diagnostics, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    diagnostics.at(placeOf(error.token), error.code, error.message);
    return undefined;
  }
}

function readCopy(cursor: Cursor, token: Token): CopyStatement | undefined {
  if (token.glued && cursor.peek(-2)?.kind === 'symbol') return undefined;
  const start = cursor.at - 1;
  const member = readName(cursor);
  const library = cursor.accept('OF', 'IN') && readName(cursor);
  if (cursor.accept('SUPPRESS')) cursor.accept('PRINTING');
  const replacing = cursor.accept('REPLACING') ? readReplacing(cursor) : [];
  cursor.accept('.');
  return { member, library, replacing, token, start, end: cursor.at };
}

function readInclude(cursor: Cursor, token: Token): CopyStatement | undefined {
  const start = cursor.at - 3;
  const before = `${cursor.peek(-3)?.text ?? ''} ${cursor.peek(-2)?.text ?? ''}`;
  if (before !== 'EXEC SQL' && before !== '+ +') return undefined;
  const member = readName(cursor);
  if (cursor.accept('END-EXEC')) cursor.accept('.');
  return { member, replacing: [], token, start, end: cursor.at };
}

function readName(cursor: Cursor): string {
  const first = cursor.take("The copybook's name");
  let name = first.kind === 'literal' ? first.text.slice(1, -1) : first.text;
  while (cursor.peek()?.glued && cursor.peek()?.kind !== 'period') name += cursor.take('A name').text;
  const file = name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
  return file
    .replace(/\.\w*$/, '')
    .trim()
    .toUpperCase();
}

/** The text as the compiler sees it after COPY and REPLACE. A copybook that is not found is an error. */
export function expandCopies(
  tokens: readonly Token[],
  find: FindMember,
  diagnostics: Diagnostics,
): readonly Token[] {
  let budget = MAX_ADDED;
  const overflow = (token: Token): void =>
    diagnostics.at(
      placeOf(token),
      'limit',
      `COPY and REPLACE add more than ${MAX_ADDED} words to this file.`,
    );

  const found = new Map<Token, Member | undefined>();
  const memberOf = (statement: CopyStatement): Member | undefined => {
    if (!found.has(statement.token)) found.set(statement.token, find(statement));
    return found.get(statement.token);
  };

  /** Counted first, since a few copybooks that each copy the next twice would be read a million times. */
  const sizes = new Map<string, number>();
  const sizeOf = ({ name, tokens: own }: Member, depth: number): number => {
    const known = sizes.get(name) ?? (depth < MAX_DEPTH ? undefined : 0);
    if (known !== undefined) return known;
    // A copybook that copies itself is refused when it is expanded.
    sizes.set(name, 0);
    const inner = copyStatementsOf(own, new Diagnostics()).flatMap((statement) => memberOf(statement) ?? []);
    const size = inner.reduce((sum, member) => sum + sizeOf(member, depth + 1), own.length + 1);
    sizes.set(name, size);
    return size;
  };

  const expand = (text: readonly Token[], path: readonly string[]): readonly Token[] => {
    const statements = copyStatementsOf(text, diagnostics);
    if (statements.length === 0) return text;
    const pieces: (readonly Token[])[] = [];
    let from = 0;
    for (const statement of statements) {
      pieces.push(text.slice(from, statement.start));
      from = statement.end;
      const member = budget < 0 ? undefined : included(statement, path);
      if (!member) continue;
      if (path.length === 0 && sizeOf(member, 0) > budget) {
        budget = -1;
        overflow(statement.token);
        continue;
      }
      budget -= member.tokens.length + 1;
      const inner = expand(member.tokens, [...path, member.name]);
      const [first, ...rest] = applyReplacing(inner, statement.replacing, inner.length + Math.max(0, budget));
      budget -= Math.max(0, rest.length + 1 - inner.length);
      if (budget < 0 && path.length === 0) overflow(statement.token);
      const comments = [...(text[statement.start]?.comments ?? []), ...(first?.comments ?? [])];
      if (first) pieces.push([{ ...first, comments }], rest);
    }
    return [...pieces, text.slice(from)].flat();
  };

  const included = (statement: CopyStatement, path: readonly string[]): Member | undefined => {
    const member = memberOf(statement);
    const refuse = (code: string, message: string): void =>
      diagnostics.at(placeOf(statement.token), code, message);
    if (!member)
      refuse('unknown-copybook', `The copybook ${statement.member} was not found. Name its folder with -I.`);
    else if (path.includes(member.name)) refuse('circular-copy', `${statement.member} copies itself.`);
    else if (path.length >= MAX_DEPTH) refuse('limit', `COPY is nested more than ${MAX_DEPTH} deep.`);
    else return member;
    return undefined;
  };

  const copied = expand(tokens, []);
  const pieces: (readonly Token[])[] = [];
  let pairs: readonly Replacement[] = [];
  let from = 0;
  const replaceUpTo = (end: number): void => {
    const piece = copied.slice(from, end);
    const replaced = applyReplacing(piece, pairs, piece.length + Math.max(0, budget));
    budget -= Math.max(0, replaced.length - piece.length);
    if (budget < 0 && pairs.length > 0 && piece[0]) overflow(piece[0]);
    pieces.push(replaced);
  };
  copied.forEach((token, at) => {
    if (
      at < from ||
      token.text !== 'REPLACE' ||
      !['==', 'OFF', 'LEADING', 'TRAILING'].includes(copied[at + 1]?.text ?? '')
    )
      return;
    replaceUpTo(at);
    const cursor = new Cursor(copied, at + 1, token);
    pairs = cursor.accept('OFF') ? [] : (attempt(diagnostics, () => readReplacing(cursor)) ?? []);
    cursor.accept('.');
    from = cursor.at;
  });
  if (from === 0) return copied;
  replaceUpTo(copied.length);
  return pieces.flat();
}
