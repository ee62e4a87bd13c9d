import { NO_PICTURE, storageFault, takesPicture } from '#cobol';
import { shown, type Diagnostics } from '#model';
import { readClauses, readName, readQualifiedName, readValues, startsClause, unexpected } from './clauses';
import type { Copybook, Entry, Notes } from './entry';
import { placeOf, type Lexed, type Token } from './tokens';
import { Cursor, Fault, joinWords } from './words';

const MAX_FAULTS = 20;

/** The data entries of a copybook, or of a program's data division. Nothing if any is wrong. */
export function readEntries(lexed: Lexed, diagnostics: Diagnostics): Copybook | undefined {
  const errorsBefore = diagnostics.errorsRaised;
  const reader = new EntryReader(diagnostics);
  for (const sentence of sentencesOf(joinWords(dataOf(lexed.tokens)))) {
    try {
      reader.read(sentence);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const hint = lexed.cutLines.has(error.token.line)
        ? ' Text past column 72 is ignored; if it is code, give --format variable.'
        : '';
      diagnostics.at(placeOf(error.token), error.code, error.message + hint);
      if (diagnostics.errorsRaised - errorsBefore >= MAX_FAULTS) break;
    }
  }
  const last = lexed.tokens.at(-1);
  if (
    last &&
    last.kind !== 'period' &&
    lexed.cutLines.has(last.line) &&
    diagnostics.errorsRaised === errorsBefore
  )
    diagnostics.at(
      placeOf(last),
      'missing-period',
      'This entry has no period before column 73. If the text there is code, give --format variable.',
    );
  // With an entry unread, its group would be reported empty.
  if (diagnostics.errorsRaised > errorsBefore) return undefined;
  const copybook = reader.finish(lexed.comments);
  return diagnostics.errorsRaised > errorsBefore ? undefined : copybook;
}

function dataOf(tokens: readonly Token[]): readonly Token[] {
  const header = (from: number, ...names: readonly string[]): number =>
    tokens.findIndex(
      (token, at) =>
        at >= from &&
        names.includes(token.text) &&
        ['DIVISION', 'SECTION'].includes(tokens[at + 1]?.text ?? ''),
    );
  const start = header(0, 'DATA');
  if (start < 0) return tokens.some((token) => token.text === 'PROGRAM-ID') ? [] : tokens;
  const end = header(start, 'PROCEDURE', 'SCREEN', 'REPORT');
  return tokens.slice(start, end < 0 ? undefined : end);
}

/** Each entry without its period, and each EXEC block. */
function* sentencesOf(words: readonly Token[]): Generator<readonly Token[]> {
  let sentence: Token[] = [];
  for (const word of words) {
    const inBlock = sentence[0]?.text === 'EXEC';
    if (word.kind !== 'period' || inBlock) sentence.push(word);
    else if (word.comments && sentence[0])
      sentence[0] = { ...sentence[0], comments: [...(sentence[0].comments ?? []), ...word.comments] };
    if ((inBlock ? word.text === 'END-EXEC' : word.kind === 'period') && sentence.length > 0) {
      yield sentence;
      sentence = [];
    }
  }
  if (sentence.length > 0) yield sentence;
}

class EntryReader {
  private readonly copybook: Copybook = { records: [], constants: [], comments: [], exec: [] };
  private readonly constants = new Map<string, string>();
  /** The last entry, and the groups around it. */
  private open: Entry[] = [];
  private notes: Notes = { comments: [], exec: [] };

  constructor(private readonly diagnostics: Diagnostics) {}

  read(sentence: readonly Token[]): void {
    const first = sentence[0] as Token;
    for (const token of sentence)
      for (const comment of token.comments ?? []) this.notes.comments.push(comment);
    if (first.text === 'EXEC') {
      for (const line of first.block ?? []) this.notes.exec.push(line);
      this.notes.exec.push(`${this.notes.exec.pop() ?? ''}.`);
      return;
    }
    if (['FD', 'SD'].includes(first.text) || ['SECTION', 'DIVISION'].includes(sentence[1]?.text ?? '')) {
      this.foreign(
        first,
        first.text.length === 2 ? `an ${first.text} entry` : 'a section or division header',
      );
      this.open = [];
      return;
    }
    const level = /^\d\d?$/.test(first.text) ? Number(first.text) : undefined;
    if (level === undefined)
      throw new Fault(first, `A data entry starts with a level number, not with ${shown(first.text)}.`);
    const cursor = new Cursor(sentence, 1, first);
    if (level === 88) this.condition(cursor, first);
    else if (level === 78 || (level === 1 && sentence[2]?.text === 'CONSTANT')) this.constant(cursor, first);
    else if (level === 66) this.renaming(cursor, first);
    else if (level === 77 || (level >= 1 && level <= 49)) this.entry(cursor, first, level);
    else throw new Fault(first, `${first.text} is not a level number: they are 01 to 49, 66, 77, 78 and 88.`);
  }

  finish(comments: readonly string[]): Copybook {
    for (const { entries } of this.copybook.records) this.complete(entries, {}, entries);
    return { ...this.copybook, exec: this.notes.exec, comments: [...this.notes.comments, ...comments] };
  }

  private foreign(token: Pick<Token, 'file' | 'line' | 'column'>, what: string): void {
    this.copybook.foreign ??= { place: { file: token.file, line: token.line, column: token.column }, what };
  }

  private takeNotes(): Notes {
    const { notes } = this;
    this.notes = { comments: [], exec: [] };
    return notes;
  }

  private condition(cursor: Cursor, first: Token): void {
    const condition = {
      name: readName(cursor, 'The condition name'),
      value: readValues(cursor),
      ...this.takeNotes(),
    };
    const owner = this.open.at(-1);
    if (owner) owner.conditions.push(condition);
    else this.foreign(first, 'a level-88 entry without its item');
  }

  private constant(cursor: Cursor, first: Token): void {
    const name = readName(cursor, "The constant's name");
    while (cursor.accept('CONSTANT', 'VALUE', 'IS', 'GLOBAL', 'AS'));
    const words = [cursor.take('The value'), ...cursor.tokens.slice(cursor.at)];
    const value = words.map((word) => word.text).join(' ');
    if (/^\+?\d+$/.test(value)) this.constants.set(name, String(Number(value)));
    if (first.text !== '78' || words.length > 1)
      this.foreign(first, 'a constant that is not a plain level-78 value');
    this.copybook.constants.push({ name, value, ...this.takeNotes() });
  }

  private renaming(cursor: Cursor, first: Token): void {
    const name = readName(cursor, 'The name');
    if (!cursor.accept('RENAMES')) throw cursor.fault('A level-66 entry needs RENAMES.');
    const from = readQualifiedName(cursor, 'The item renamed');
    const through = cursor.accept('THRU', 'THROUGH') && readQualifiedName(cursor, 'The last item renamed');
    if (cursor.peek()) throw unexpected(cursor);
    const record = this.copybook.records.at(-1);
    if (!record) throw new Fault(first, 'A level-66 entry must follow its record.');
    record.renames.push({ place: placeOf(first), name, from, through, ...this.takeNotes() });
    this.open = [];
  }

  private entry(cursor: Cursor, first: Token, level: number): void {
    // Copybooks written for other tools use words such as VALUE as names.
    const named =
      cursor.peek() &&
      (!startsClause(cursor.peek()) || (cursor.peek()?.text === 'VALUE' && startsClause(cursor.peek(1))));
    const name = named ? readName(cursor, 'The name') : 'FILLER';
    const entry: Entry = {
      place: placeOf(first),
      level,
      name,
      clauses: [],
      conditions: [],
      children: [],
      ...this.takeNotes(),
    };
    const { records } = this.copybook;
    const root = this.open[0];
    if (level === 1 || level === 77 || !root) {
      if (level !== 1 && level !== 77 && records.at(-1)?.renames.length)
        throw new Fault(first, `Level ${first.text} cannot follow a level-66 entry.`);
      records.push({ entries: [entry], renames: [] });
      this.open = [entry];
    } else {
      if (root.level === 77) throw new Fault(first, `Level ${first.text} cannot follow a level-77 entry.`);
      while ((this.open.at(-1)?.level ?? 0) >= level) this.open.pop();
      (this.open.at(-1)?.children ?? records.at(-1)?.entries)?.push(entry);
      this.open.push(entry);
    }
    readClauses(cursor, entry, this.constants);
  }

  /** Hands the clauses of groups down to their items, and checks what needs the whole record. */
  private complete(
    entries: readonly Entry[],
    around: Pick<Entry, 'usage' | 'sign' | 'synchronized'>,
    top: readonly Entry[],
  ): void {
    let sharing = new Set<string>();
    for (const entry of entries) {
      const refuse = (message: string): void => this.diagnostics.at(entry.place, 'wrong-cobol', message);
      if (entry.redefines === undefined) sharing = new Set();
      else if (sharing.size === 0 && entries === top) {
        if (entry.level !== 1 && entry.level !== 77)
          this.foreign(entry.place, 'a REDEFINES of an item outside it');
      } else if (!sharing.has(entry.redefines))
        refuse(
          `${entry.name} cannot redefine ${entry.redefines}: that is not the item before it at the same level.`,
        );
      sharing.add(entry.name);

      const usage = entry.usage ?? around.usage;
      const synchronized = entry.synchronized ?? around.synchronized;
      if (entry.children.length > 0) {
        if (entry.picture) refuse(`${entry.name} has a picture, so it cannot have items under it.`);
        this.complete(entry.children, { usage, synchronized, sign: entry.sign ?? around.sign }, top);
        entry.usage = entry.sign = entry.synchronized = undefined;
        continue;
      }
      if (!entry.picture && takesPicture(usage ?? 'display')) {
        refuse(`${entry.name} has no picture, and no items under it.`);
        continue;
      }
      entry.picture ??= NO_PICTURE;
      // With a sign, COMP-6 is COMP-3.
      entry.usage = usage === 'unsigned-packed' && entry.picture.signed ? 'packed' : (usage ?? 'display');
      entry.synchronized = synchronized;
      if (
        around.sign &&
        !storageFault(entry.picture, entry.usage, around.sign) &&
        entry.picture !== NO_PICTURE
      )
        entry.sign ??= around.sign;
      const fault = storageFault(entry.picture, entry.usage, entry.sign);
      if (fault) refuse(`${entry.name}: ${fault}`);
    }
  }
}
