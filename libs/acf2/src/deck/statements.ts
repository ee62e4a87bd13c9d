import { streamsOf, type Card, type DeckItem, type Statement } from '#racf';
import { isControlStatement } from '../rules/compile';
import { listedRecord } from './listings';
import { subcommandFor } from './subcommands';

/** A subcommand, the text of a rule set, or a record as a listing shows it. */
export interface AcfStatement extends Statement {
  /** Rule text. It follows COMPILE, or stands alone and is then stored at once. */
  readonly cards?: readonly Card[];
  /** Of a record from a listing: the setting that it belongs to, whatever is in force. */
  readonly listed?: string;
}

interface Line extends Card {
  readonly cutShort?: boolean;
}

/** What the command prints between the records of a listing. */
const PRINTED = /^\s*(ACF[0-9A-F]{5}\b|(READY|LID|RULE|RESOURCE|CONTROL|SHIFT|SCOPE|XREF|\?)\s*$)/i;
/** What follows an entry's mask. */
const ENTRY_WORD =
  /^\s*\S+\s+(([RWAE]|(UID|ROLE|USER|SER|NEXT|READ|WRI|ALL|EXE|VOL|LIB|PGM|PROG|DDN|SOU|SHI|UNT|FOR|DATA)[A-Z]*)\s*\(|(ALLOW|LOG|PREVENT)(\s|$))/i;
const SETTING = /^\s*(SET|T)\s+(R\s*\(\S{3}\)|SHIFT\s*\(SFT\))/i;
const STAND_ALONE = ['END', 'STORE', 'ACF', 'COMPILE'];

/** A deck or a listing, with or without JCL around it, in the order of the file. It stops once it has over `most`. */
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
  const lines = joined(cards, items);
  for (let at = 0, line = lines[0]; line && items.length <= most; line = lines[at]) {
    const compiles = subcommandOf(line.text) === 'COMPILE';
    const listed = listedRecord(lines, at);
    if (listed) {
      items.push(listed.statement);
      at = listed.end;
    } else if (compiles || isControlStatement(line.text)) {
      const end = ruleTextEnd(lines, at + Number(compiles));
      const text = lines.slice(at + Number(compiles), end);
      const statement: AcfStatement = {
        ...{ line: line.line, text: compiles ? line.text : '', cards: text },
        cutShort: text.at(-1)?.cutShort,
      };
      items.push(statement);
      at = end + Number(compiles && subcommandOf(lines[end]?.text ?? '') === 'END');
    } else {
      if (!PRINTED.test(line.text)) items.push(line);
      at += 1;
    }
  }
  return items;
}

function subcommandOf(text: string): string | undefined {
  return subcommandFor(/^\s*([A-Za-z]+)(?=\s|$)/.exec(text)?.[1] ?? '');
}

/** Published rules start entries in column 1, so one such as `DELETE UID(X) ALLOW` is told by its second word. */
function isSubcommand(text: string): boolean {
  const verb = subcommandOf(text);
  if (verb === undefined) return false;
  return /\S\s+\S/.test(text) ? SETTING.test(text) || !ENTRY_WORD.test(text) : STAND_ALONE.includes(verb);
}

function ruleTextEnd(lines: readonly Line[], from: number): number {
  let keyed = false;
  for (let at = from; at < lines.length; at += 1) {
    const text = lines[at]?.text ?? '';
    const isKey = /^\s*\$KEY\s*\(/i.test(text);
    if ((isKey && keyed) || isSubcommand(text) || PRINTED.test(text) || listedRecord(lines, at)) return at;
    keyed ||= isKey;
  }
  return lines.length;
}

/** Drops comments and blank lines, and joins a line that ends in a plus, or in a dash that is no part of a mask. */
function joined(cards: Iterable<Card>, notices: DeckItem[]): Line[] {
  const lines: Line[] = [];
  let open: Card | undefined;
  for (const { line, text: card } of cards) {
    if (!open && /^\*+[A-Z0-9@#$.-]\S*\s+UID\(/i.test(card))
      notices.push({
        line,
        message: 'A * in column 1 makes this a comment. If it is an entry, start it in column 2.',
      });
    const text = withoutComment(card);
    if (!open && (text.trim() === '' || text.startsWith('*'))) continue;
    const continues =
      text.endsWith('+') || (/[\s)]-$/.test(text) && (open !== undefined || text.trim() !== '-'));
    const body = continues ? text.slice(0, -1) : text;
    const whole = open ? { line: open.line, text: open.text + body.trimStart() } : { line, text: body };
    open = continues ? whole : undefined;
    if (!continues) lines.push(whole);
  }
  return open ? [...lines, { ...open, cutShort: true }] : lines;
}

/** A slash and a star open a comment only after a blank, since SAFMAPS and PASSWORD may hold them. */
function withoutComment(card: string): string {
  const at = card.search(/(?<=^|\s)\/\*/);
  if (at < 0 || card.slice(0, at).split("'").length % 2 === 0) return card;
  const close = card.indexOf('*/', at + 2);
  return (card.slice(0, at) + (close < 0 ? '' : card.slice(close + 2))).trimEnd();
}
