import { readKey, shapeOf, writeValues, type Line, type LineKey, type Plain, type PlainValues } from '#model';
import { columns, compose, Fault, refuseIfMalformed, word, type Card } from './card';
import type { Identification } from './identification';
import { CONTINUATION, LOCK, type Format, type LineLayout, type Span } from './layout';

export type Action = 'create' | 'modify' | 'either' | 'delete' | 'delete-all';

export interface Transaction {
  readonly action: Action;
  readonly key: LineKey;
  readonly values: PlainValues;
  /** Keys that it leaves blank keep their value, and those in `cleared` lose theirs. */
  readonly partial: boolean;
  readonly cleared: readonly string[];
  /** It locks the entity, or lifts its lock. */
  readonly lock: boolean;
}

const CLEAR = '&';
const MAX_NESTING = 8;

function layoutOf(card: Card, format: Format): LineLayout | undefined {
  const fitting = format.lines.filter(
    ({ code }) => word(card, 2, format.name === 'UPDP' ? 10 : code.length) === code,
  );
  return fitting.sort((a, b) => b.code.length - a.code.length)[0];
}

/** Each line with its continuation lines. */
export function withContinuations(cards: readonly Card[], format: Format): [Card, ...Card[]][] {
  const all: [Card, ...Card[]][] = [];
  for (const card of cards) {
    const last = all.at(-1);
    if (last && layoutOf(card, format)?.kind === CONTINUATION) last.push(card);
    else all.push([card]);
  }
  return all;
}

/** Throws a Fault for a line that is unknown or malformed. */
export function readTransaction(
  [card, ...more]: readonly [Card, ...Card[]],
  format: Format,
  by: Identification,
): Transaction {
  for (const each of [card, ...more]) refuseIfMalformed(each, format.width);
  const layout = layoutOf(card, format);
  if (!layout)
    throw new Fault(
      `The layout has no ${format.name === 'UPDT' ? 'line code' : 'table'} such as this line's.`,
    );
  if (layout.kind === CONTINUATION)
    throw new Fault('A continuation line must follow the line that it continues.');
  refuseIfStray(card, layout, format);
  const action = actionOf(card, by);
  const at = (where: string | Span | undefined): string =>
    typeof where === 'object' ? word(card, where.first, where.length) : (where ?? '');
  const lock = layout.kind === LOCK;
  const key = readKey({
    type: at(layout.type),
    entity: at(layout.entity),
    kind: lock ? 'definition' : at(layout.kind).toLowerCase(),
    key: layout.key.map(at).join('.'),
  });
  if (typeof key === 'string') throw new Fault(key);
  const fixed = [...layout.fields].flatMap(([name, { first, length }]) => {
    const text = columns(card, first, length);
    return text.trim() === '' ? [] : [[name, name === 'text' ? text.trimEnd() : text.trim()] as const];
  });
  const partial = layout.partial || action === 'modify';
  const cleared = partial ? fixed.filter(([, text]) => text === CLEAR).map(([name]) => name) : [];
  const values = {
    ...Object.fromEntries(fixed.filter(([name]) => !cleared.includes(name))),
    ...continued(more, format),
  };
  const keepCase = by.keepCase || word(card, 1) === 'X';
  return { action, key, values: plain(values, keepCase, 0) as PlainValues, partial, cleared, lock };
}

/** Text outside every field would be lost, and most likely means that the layout is not the deck's. */
function refuseIfStray({ text }: Card, layout: LineLayout, format: Format): void {
  const spans = [layout.type, layout.kind, layout.entity, ...layout.key, ...layout.fields.values()];
  for (let at = format.name === 'UPDP' ? 11 : 1 + layout.code.length; at < text.length; at += 1) {
    const covered = (span: string | Span | undefined): boolean =>
      typeof span === 'object' && span.first <= at + 1 && at + 1 < span.first + span.length;
    if (text[at] !== ' ' && !spans.some(covered))
      throw new Fault(
        `Column ${at + 1} is not blank, and the layout gives it no meaning on line ${layout.code}.`,
      );
  }
}

function actionOf(card: Card, { language }: Identification): Action {
  const deletion = language === 'french' ? 'A' : 'D';
  const actions: Record<string, Action> = {
    '': 'either',
    X: 'either',
    C: 'create',
    M: 'modify',
    B: 'delete-all',
    [deletion]: 'delete',
  };
  const action = actions[word(card, 1)];
  if (action) return action;
  throw new Fault(
    `The action, in column 1, must be C, M, ${deletion}, B, X or blank: the transactions are in ${language === 'french' ? 'French' : 'English'}.`,
  );
}

function continued(cards: readonly Card[], format: Format): object {
  if (cards.length === 0) return {};
  const text = cards.map((card) => {
    const { first = 1, length = 0 } = layoutOf(card, format)?.fields.get('text') ?? {};
    return columns(card, first, length);
  });
  try {
    const values: unknown = JSON.parse(text.join(''));
    if (typeof values === 'object' && values !== null && !Array.isArray(values)) return values;
  } catch {
    // Reported below.
  }
  throw new Fault('The continuation lines must hold one JSON object.');
}

function plain(value: unknown, keepCase: boolean, depth: number): Plain {
  if (depth > MAX_NESTING || value === null)
    throw new Fault('The continuation lines hold a value that no line takes.');
  if (Array.isArray(value)) return value.map((each) => plain(each, keepCase, depth + 1));
  if (typeof value === 'object')
    return Object.fromEntries(
      Object.entries(value).map(([key, each]) => [key, plain(each, keepCase, depth + 1)]),
    );
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return keepCase ? text : text.toUpperCase();
}

/** The lines that create or replace a line exactly as it is. */
export function writeLine(line: Line, format: Format): string[] {
  return write('X', line, line.kind, writeValues(line), format);
}

export function writeDeletion(key: LineKey, format: Format): string[] {
  return write('D', key, key.kind, {}, format);
}

export function writeLock(
  definition: LineKey,
  user: string,
  comment: string | undefined,
  format: Format,
): string[] {
  return write('X', definition, LOCK, comment === undefined ? { user } : { user, comment }, format);
}

function write(action: string, key: LineKey, kind: string, values: PlainValues, format: Format): string[] {
  for (const layout of format.lines) {
    const head = layout.partial ? undefined : keyColumns(key, kind, layout);
    if (!head) continue;
    const fixed = [...layout.fields].flatMap(([name, span]) => {
      const text = fitted(name, values[name], span, key);
      return text === undefined ? [] : [{ name, part: [span.first, text] as const }];
    });
    const rest = Object.entries(values).filter(([name]) => !fixed.some((each) => each.name === name));
    const first = compose([[1, action], [2, layout.code], ...head, ...fixed.map(({ part }) => part)]);
    return rest.length === 0 ? [first] : [first, ...continuations(Object.fromEntries(rest), key, format)];
  }
  throw new Fault(`The layout has no line for ${key.type}:${key.entity} ${kind} ${key.key}`.trimEnd() + '.');
}

/** Nothing if the layout is for other lines, or too narrow for this one's key. */
function keyColumns(
  { type, entity, key }: LineKey,
  kind: string,
  layout: LineLayout,
): [number, string][] | undefined {
  const parts = layout.key.length > 1 ? key.split('.') : [key];
  const pairs = [
    [layout.type, type],
    [layout.kind, kind],
    [layout.entity, entity],
    ...parts.map((part, at) => [layout.key[at], part] as const),
  ] as const;
  const fits = pairs.every(([where = '', text]) =>
    typeof where === 'string' ? where === text : text.length <= where.length,
  );
  return fits
    ? pairs.flatMap(([where, text]) =>
        typeof where === 'object' ? [[where.first, text] as [number, string]] : [],
      )
    : undefined;
}

const WORD_LISTS = ['keywords', 'segments', 'reports'];

function fitted(name: string, value: Plain | undefined, { length }: Span, key: LineKey): string | undefined {
  const words =
    WORD_LISTS.includes(name) && Array.isArray(value) && !/[\s,]/.test(value.join(''))
      ? value.join(' ')
      : value;
  if (typeof words !== 'string') return undefined;
  const letters = shapeOf(key)?.fields[name]?.letters?.[words]?.split(' ') ?? [];
  const kept = (text: string): boolean => text === (name === 'text' ? text.trimEnd() : text.trim());
  return [words, ...letters].find(
    (text) => text !== '' && text.length <= length && kept(text) && /^[ -~\xa1-\xff]*$/.test(text),
  );
}

function continuations(values: PlainValues, key: LineKey, format: Format): string[] {
  const layout = format.lines.find(({ kind }) => kind === CONTINUATION);
  const span = layout?.fields.get('text');
  if (!layout || !span)
    throw new Fault(
      `The layout has no room for ${Object.keys(values).join(', ')} of ${key.type}:${key.entity}, and no continuation line.`,
    );
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const text = JSON.stringify(values).replace(/[^ -~\xa1-\xff]/g, escape);
  return Array.from({ length: Math.ceil(text.length / span.length) }, (_, index) =>
    compose([
      [2, layout.code],
      [span.first, text.slice(index * span.length, (index + 1) * span.length)],
    ]),
  );
}
