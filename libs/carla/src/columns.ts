import { foldCase } from './fields';
import { CarlaError } from './messages';
import { fieldNamed, RELATIONS, type Scope } from './selection';
import type { Column } from './statements';
import type { Tokens } from './tokens';

const MAX_WIDTH = 32_767;
const MAX_COLUMNS = 200;
const MAX_DEPTH = 10;
const SWITCHES = { ND: 'hidden', ASIS: 'asIs', WRAP: 'wrap', DESCENDING: 'descending' } as const;

/** Reads the items of a LIST, a SORTLIST or a SUMMARY. */
export function readColumns(tokens: Tokens, type: string, scope: Scope): Column[] {
  const columns: Column[] = [];
  let pending: Pick<Column, 'joined' | 'breaks'> = {};

  const item = (included: boolean, depth: number): void => {
    if (tokens.takes('(')) {
      if (depth >= MAX_DEPTH)
        throw new CarlaError(tokens.line, `Conditional items are nested at most ${MAX_DEPTH} deep`);
      const holds = conditionHolds(tokens, scope);
      do item(included && holds, depth + 1);
      while (!tokens.takes(')'));
    } else if (tokens.takes('|')) {
      if (included) pending = { ...pending, joined: true };
    } else if (tokens.takes('/') || tokens.takes('/N')) {
      if (included) pending = { breaks: true };
    } else {
      const column = readColumn(tokens, type, included ? scope : { ...scope });
      if (!included) return;
      columns.push({ ...column, ...pending });
      if (!column.hidden) pending = {};
    }
  };
  do item(true, 0);
  while (!tokens.done);
  if (columns.length > MAX_COLUMNS)
    throw new CarlaError(tokens.line, `A report has at most ${MAX_COLUMNS} items`);
  return columns;
}

function conditionHolds(tokens: Tokens, { symbolics }: Scope): boolean {
  const given = symbolics.get(tokens.word('A symbolic').text);
  const wanted = tokens.takes('=') || (tokens.takes('<>') ? false : tokens.wanted('= or <>'));
  const { text } = tokens.value();
  tokens.expect('?');
  return (given !== undefined && foldCase(given) === foldCase(text)) === wanted;
}

function readColumn(tokens: Tokens, type: string, scope: Scope): Column {
  const token = tokens.value('A field');
  let column: Column =
    token.kind === 'string'
      ? { source: { literal: token.text }, heading: '' }
      : { source: token.text === 'COUNT' ? 'count' : fieldNamed(token, type, scope), heading: token.text };
  if (!tokens.opens()) return column;
  do column = { ...column, ...readModifier(tokens, scope) };
  while (!tokens.takes(')'));
  const numeric = column.source === 'count' || ('kind' in column.source && column.source.kind === 'number');
  if (column.threshold && !numeric)
    throw new CarlaError(token.line, `${token.text} is no number, and takes no threshold`);
  return column;
}

function readModifier(tokens: Tokens, { symbolics }: Scope): Partial<Column> {
  const relation = RELATIONS.find((each) => each !== '=:' && tokens.takes(each));
  const { kind, text, line } = tokens.value('A modifier');
  if (kind === 'string' && !relation) return { heading: text };
  const digits = symbolics.get(text) ?? text;
  const number = /^\d{1,15}$/.test(digits) ? Number(digits) : Number.NaN;
  if (relation && number >= 0) return { threshold: { relation, limit: number } };
  if (!relation && number <= MAX_WIDTH) return { width: number };
  if (!relation && Object.hasOwn(SWITCHES, text)) return { [SWITCHES[text as keyof typeof SWITCHES]]: true };
  throw new CarlaError(
    line,
    `${text} is not a width, a heading, a threshold or one of ${Object.keys(SWITCHES).join(', ')}`,
  );
}
