export interface Card {
  /** From 1, in the file. */
  readonly line: number;
  readonly text: string;
}

/** Something in a deck that is passed over. It never quotes the line, which may hold a password. */
export interface Notice {
  readonly line: number;
  readonly message: string;
}

export interface Streams {
  /** The input of each TSO step. It can be read once. */
  readonly streams: readonly Iterable<Card>[];
  readonly notices: readonly Notice[];
}

interface Definition {
  readonly name: string;
  readonly line: number;
  readonly refers?: string;
  /** Absent unless it is in-stream. */
  readonly cards?: readonly Card[];
  readonly dummy?: boolean;
}

const TSO_PROGRAMS = ['IKJEFT01', 'IKJEFT1A', 'IKJEFT1B'];
const SYMBOL = /&&|&([A-Za-z@#$][A-Za-z0-9@#$]{0,7})\.?/g;
const MAX_SYMBOL_LENGTH = 255;

/** Sequence numbers go first, so that a symbol may push what is left past column 72. */
function* cardsOf(deck: string): Generator<Card> {
  const ends = /\r\n|\n|\r|$/g;
  for (let [line, from] = [1, 0]; ; line += 1) {
    const end = ends.exec(deck);
    const card = deck.slice(from, end?.index).trimEnd();
    const numbered = card.length === 80 && /^\d{8}$/.test(card.slice(72));
    yield { line, text: numbered ? card.slice(0, 72).trimEnd() : card };
    if (!end?.[0]) return;
    from = ends.lastIndex;
  }
}

function isJob(deck: string): boolean {
  for (const { text } of cardsOf(deck))
    if (text !== '' && !text.startsWith('/*')) return text.startsWith('//');
  return false;
}

/** The command streams of a file, with or without JCL around them. Given symbols overrule those of SET. */
export function streamsOf(deck: string, given: ReadonlyMap<string, string>): Streams {
  if (isJob(deck)) return new JobReader([...cardsOf(deck)], given).read();
  // Cards are made as they are read, so that a reader that stops at its limit pays for no more.
  function* stream(): Generator<Card> {
    for (const card of cardsOf(deck)) yield substituted(card, given);
  }
  return { streams: [stream()], notices: [] };
}

function substituted(card: Card, symbols: ReadonlyMap<string, string>): Card {
  return card.text.includes('&') ? { ...card, text: substitute(card.text, symbols) } : card;
}

/** A name that no symbol has is left, since RACF's own variables look the same. */
function substitute(text: string, symbols: ReadonlyMap<string, string>): string {
  return text.replace(SYMBOL, (whole, name?: string) => symbols.get(name?.toUpperCase() ?? '') ?? whole);
}

class JobReader {
  private readonly streams: Card[][] = [];
  private readonly notices: Notice[] = [];
  private readonly symbols: Map<string, string>;
  private definitions: Definition[] = [];
  private at = 0;

  constructor(
    private readonly cards: readonly Card[],
    private readonly given: ReadonlyMap<string, string>,
  ) {
    this.symbols = new Map(given);
  }

  read(): Streams {
    for (let card = this.cards[0]; card; card = this.cards[this.at]) {
      if (card.text === '' || /^(\/\/\*|\/\*|\/\/$)/.test(card.text)) this.at += 1;
      else if (card.text.startsWith('//')) this.statement(card.line);
      else this.definitions.push({ name: 'SYSIN', line: card.line, cards: this.data('/*', true) });
    }
    this.endStep();
    return { streams: this.streams, notices: this.notices };
  }

  private statement(line: number): void {
    const { name, operation, operands } = this.fields();
    const keyword = (wanted: string): string | undefined => operands.find(([key]) => key === wanted)?.[1];
    const notice = (message: string): unknown => this.notices.push({ line, message });
    if (operation === 'SET') {
      for (const [symbol, value = ''] of operands)
        if (!this.given.has(symbol)) this.symbols.set(symbol, value.slice(0, MAX_SYMBOL_LENGTH));
    } else if (operation === 'EXEC') {
      this.endStep();
      const program = keyword('PGM')?.toUpperCase();
      const parameter = keyword('PARM');
      if (program !== undefined && !TSO_PROGRAMS.includes(program)) notice(`Program ${program} is not run.`);
      else if (program !== undefined && parameter) this.streams.push([{ line, text: parameter }]);
      if (keyword('COND') !== undefined) notice('COND is not supported: the step runs whatever came before.');
    } else if (operation === 'DD') {
      const kind = operands[0]?.[0];
      this.definitions.push({
        name: name === '' ? (this.definitions.at(-1)?.name ?? '') : name.replace(/^.*\./, ''),
        line,
        refers: keyword('DDNAME')?.toUpperCase(),
        dummy: kind === 'DUMMY',
        cards: kind === '*' || kind === 'DATA' ? this.data(keyword('DLM') ?? '/*', kind === '*') : undefined,
      });
    } else if (['IF', 'PROC', 'INCLUDE'].includes(operation)) {
      notice(`The JCL statement ${operation} is not supported: every step in the file runs, once.`);
    }
  }

  /** Reads a statement with its continuations. What follows the operands is a comment. */
  private fields(): { name: string; operation: string; operands: (readonly [string, string?])[] } {
    const [, name = '', operation = '', first = ''] =
      /^\/\/(\S*)\s*(\S*)\s*(.*)$/s.exec(this.cards[this.at++]?.text ?? '') ?? [];
    const operandsIn = (text: string): string => /^(?:'[^']*'?|[^\s'])*/.exec(text)?.[0] ?? '';
    let text = operandsIn(first);
    while (text.endsWith(',') && /^\/\/[ *]/.test(this.cards[this.at]?.text ?? '')) {
      const next = this.cards[this.at++]?.text ?? '';
      if (!next.startsWith('//*')) text += operandsIn(next.slice(2).trimStart());
    }
    const operands = (text.match(/(?:'[^']*'?|\([^)]*\)?|[^,'(])+/g) ?? []).map((operand) => {
      const [, key = '', value] = /^([^=]*)(?:=(.*))?$/s.exec(operand) ?? [];
      const plain = value?.replace(/^'(.*)'$/s, (_, inner: string) => inner.replaceAll("''", "'"));
      return [key.toUpperCase(), plain === undefined ? undefined : substitute(plain, this.symbols)] as const;
    });
    return { name: name.toUpperCase(), operation: operation.toUpperCase(), operands };
  }

  private data(delimiter: string, endsAtStatement: boolean): Card[] {
    const cards: Card[] = [];
    for (let card = this.cards[this.at]; card; card = this.cards[this.at]) {
      if (endsAtStatement && card.text.startsWith('//')) break;
      this.at += 1;
      if (card.text.startsWith(delimiter)) break;
      cards.push(substituted(card, this.symbols));
    }
    return cards;
  }

  /** SYSTSIN is the step's commands. A stream that its DDNAME did not pick is an alternative, not a loss. */
  private endStep(): void {
    const all = this.definitions;
    this.definitions = [];
    const input = all.filter(({ name }) => name === 'SYSTSIN');
    const picked = input.flatMap((each) => {
      const named = all.filter(({ name }) => name === each.refers);
      return named.length > 0 ? named : [each];
    });
    this.streams.push(picked.flatMap(({ cards = [] }) => cards));
    for (const { name, line, cards, dummy, refers } of all) {
      if (picked.some((each) => each.line === line)) {
        if (refers !== undefined)
          this.notices.push({ line, message: `There is no DD ${refers} in this step.` });
        else if (!cards && !dummy)
          this.notices.push({ line, message: `The data set of DD ${name} cannot be read: give its text.` });
      } else if (
        cards?.some(({ text }) => text !== '') &&
        (name === 'SYSIN' || !input.some((each) => each.refers))
      ) {
        const advice = name === 'SYSIN' ? ' Under DD *, a /* in column 1 ends the commands.' : '';
        this.notices.push({
          line,
          message: `The lines of DD ${name} are not SYSTSIN, and are not run.${advice}`,
        });
      }
    }
  }
}
