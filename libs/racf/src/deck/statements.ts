import { streamsOf, type Card, type Notice } from './jcl';

/** One command, its lines joined and its comments gone. */
export interface Statement {
  readonly line: number;
  readonly text: string;
  /** Its last line asks for one more, and there is none. */
  readonly cutShort?: boolean;
}

export type DeckItem = Statement | Notice;

/** A deck's commands, and what was passed over, in the order of the file. It stops once it has over `most`. */
export function readDeck(
  deck: string,
  symbols: ReadonlyMap<string, string> = new Map(),
  most = Infinity,
): DeckItem[] {
  const { streams, notices } = streamsOf(deck, symbols);
  return [...streams.flatMap((cards) => statementsOf(cards, most)), ...notices].sort(
    (left, right) => left.line - right.line,
  );
}

function statementsOf(cards: Iterable<Card>, most: number): DeckItem[] {
  const items: DeckItem[] = [];
  let open: { line: number; text: string; quoted: boolean; trims: boolean } | undefined;
  for (const { line, text } of cards) {
    const mark = /[-+]$/.test(text) ? text.slice(-1) : '';
    const body = text.slice(0, text.length - mark.length);
    const read = scan(open?.trims ? body.replace(/^[\s,]+/, '') : body, open?.quoted ?? false);
    const joined = (open?.text ?? '') + read.text;
    const first = open?.line ?? line;
    const blank = !open && /^[\s,]*$/.test(joined);
    const continues = mark !== '' && !read.ended;
    open =
      continues && !blank
        ? { line: first, text: joined, quoted: read.quoted, trims: mark === '+' }
        : undefined;
    if (!continues && !blank) items.push({ line: first, text: joined });
    if (read.ignored) items.push({ line, message: 'What follows the semicolon is not run.' });
    if (items.length > most) break;
  }
  return open ? [...items, { line: open.line, text: open.text, cutShort: true }] : items;
}

/** An apostrophe opens a string only where a word, or a part of one, may start; or doubles the one before. */
export function opensQuote(before: string | undefined): boolean {
  return before === undefined || /[\s,(/'=]/.test(before);
}

/** Drops a line's comments, of which an unclosed one ends with the line, and what follows a semicolon. */
function scan(
  line: string,
  inQuote: boolean,
): { text: string; quoted: boolean; ended?: boolean; ignored?: boolean } {
  let quoted = inQuote;
  let text = '';
  let from = 0;
  for (let at = 0; at < line.length; at += 1) {
    if (line[at] === "'" && (quoted || opensQuote(line[at - 1]))) quoted = !quoted;
    if (quoted) continue;
    if (line[at] === ';') {
      const rest = line.slice(at + 1).replace(/\/\*.*?(\*\/|$)|[\s;]/g, '');
      return { text: text + line.slice(from, at), quoted, ended: true, ignored: rest !== '' };
    }
    if (!line.startsWith('/*', at)) continue;
    const close = line.indexOf('*/', at + 2);
    text += `${line.slice(from, at)} `;
    from = close < 0 ? line.length : close + 2;
    at = from - 1;
  }
  return { text: text + line.slice(from), quoted };
}
