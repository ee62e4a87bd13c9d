import { Diagnostics, type SourceFile } from '#model';
import { tokenize, type CobolFormat, type Copybook, type Entry, type Notes } from '#reader';
import { STAMP_GROUPS } from './design/names';

/** A unit of comparison, and the line where it stands. */
export interface Piece {
  readonly text: string;
  readonly line: number;
}

export interface Difference {
  /** Absent where that side has ended. */
  readonly left?: Piece;
  readonly right?: Piece;
}

export function firstDifference(left: readonly Piece[], right: readonly Piece[]): Difference | undefined {
  for (let at = 0; at < Math.max(left.length, right.length); at += 1)
    if (left[at]?.text !== right[at]?.text) return { left: left[at], right: right[at] };
  return undefined;
}

/** What the compiler sees: no margins, comments or layout. The generation stamps are left out too. */
export function significantTokens(file: SourceFile, format?: CobolFormat): Piece[] {
  const { tokens } = tokenize(file, new Diagnostics(), { format, debugging: true });
  let stamps = false;
  return tokens.filter((token, at) => {
    if (tokens[at - 1]?.kind === 'period' && /^(?:0?1|77|PROCEDURE)$/.test(token.text))
      stamps = STAMP_GROUPS.includes(tokens[at + 1]?.text ?? '');
    return token.text !== ',' && !(stamps && token.kind === 'literal');
  });
}

/** One piece for each entry, saying all that it means and nothing of how it was spelled. */
export function significantEntries({ records, constants, exec }: Copybook): Piece[] {
  const pieces: Piece[] = [];
  const add = (
    line: number,
    notes: Pick<Notes, 'exec'>,
    ...words: readonly (string | number | false | undefined)[]
  ): void => {
    if (notes.exec.length > 0) pieces.push({ line, text: notes.exec.join(' ').replace(/\s+/g, ' ').trim() });
    if (words.length > 0) pieces.push({ line, text: words.filter(Boolean).join(' ') });
  };
  const visit = (entry: Entry): void => {
    const { line } = entry.place;
    add(
      line,
      entry,
      entry.level,
      entry.name,
      entry.redefines !== undefined && 'REDEFINES',
      // Any name of the area will do inside a record.
      (entry.level === 1 || entry.level === 77) && entry.redefines,
      entry.picture?.text && `PIC ${canonicalPicture(entry.picture.text)}`,
      entry.usage !== 'display' && entry.usage,
      entry.sign,
      entry.synchronized && 'SYNC',
      entry.occurs && `OCCURS ${entry.occurs}`,
      entry.dependingOn && `FROM ${entry.minOccurs ?? 0} DEPENDING ON ${entry.dependingOn}`,
      ...entry.clauses,
      entry.value && `VALUE ${entry.value}`,
    );
    for (const condition of entry.conditions)
      add(line, condition, 88, condition.name, 'VALUE', condition.value);
    entry.children.forEach(visit);
  };
  for (const constant of constants) add(1, constant, 78, constant.name, 'VALUE', constant.value);
  for (const { entries, renames } of records) {
    entries.forEach(visit);
    for (const each of renames) add(each.place.line, each, 66, each.name, 'RENAMES', each.from, each.through);
  }
  add(pieces.at(-1)?.line ?? 1, { exec });
  return pieces;
}

/** One spelling for `XXX`, `X(3)` and `X(03)`. */
export function canonicalPicture(text: string): string {
  const runs: [symbol: string, count: number][] = [];
  for (const [, symbol = '', count = '1'] of text.matchAll(/(CR|DB|[^(])(?:\((\d+)\))?/g)) {
    const last = runs.at(-1);
    if (last?.[0] === symbol) last[1] += Number(count);
    else runs.push([symbol, Number(count)]);
  }
  return runs.map(([symbol, count]) => (count === 1 ? symbol : `${symbol}(${count})`)).join('');
}
