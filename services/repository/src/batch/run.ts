import {
  LEVEL,
  Refusal,
  type BatchRequest,
  type BatchResult,
  type Rejection,
  type SourceText,
  type ViewCode,
} from '#contracts';
import {
  cardsOf,
  Fault,
  isAssign,
  isStar,
  readAssign,
  readLayout,
  readStar,
  refuseIfMalformed,
  shownCard,
  tabulate,
  word,
  type Card,
  type Cell,
  type Layout,
  type Release,
  type Star,
} from '#decks';
import { isOutage, type Access, type Call, type Caller, type Store } from '#platform';
import { ALL_LIBRARIES } from '#repository-rules';
import type { Draft } from '../lines/draft';
import type { Reader } from '../lines/reader';
import type { Writer } from '../writes/writer';

export interface Tools {
  readonly store: Store;
  readonly access: Access;
  readonly reader: Reader;
  readonly writer: Writer;
}

/** A `*` line and the lines that follow it. */
export interface Group {
  readonly card: Card;
  readonly star: Star;
  readonly caller: Caller;
  readonly cards: readonly Card[];
}

export type Procedure = (run: Run) => Promise<BatchResult>;

/** UPDT's return codes, which the procedures that document none also use. */
const RETURN_CODE = { clean: 0, warning: 2, error: 4 };

/** One run of one procedure: its deck, its report and its output files. */
export class Run {
  readonly cards: readonly Card[];
  readonly procedure: string;
  readonly release: Release;
  readonly rejections: Rejection[] = [];
  private readonly width: number;
  private readonly listing: string[] = [];
  private readonly files: SourceText[] = [];

  constructor(
    readonly tools: Tools,
    readonly request: BatchRequest,
    readonly call: Call,
  ) {
    // CHECKP spaces the commits of a run, and here a run is one transaction.
    const checkpoint = (card: Card): boolean =>
      request.procedure === 'UPDP' && word(card, 2, 10) === 'CHECKP';
    this.cards = cardsOf(request.deck.text).filter((card) => !checkpoint(card));
    this.procedure = request.procedure;
    this.release = request.release ?? '2.5';
    this.width = request.procedure === 'UPDP' ? 310 : 80;
  }

  layout(): Layout {
    try {
      return readLayout(this.request.layout?.text);
    } catch (error) {
      throw error instanceof Fault ? new Refusal('invalid-source', error.message) : error;
    }
  }

  /**
   * The groups whose `*` line is right and whose user is signed on. A deck without any is served by
   * nobody's right, so it needs the submitter's general level.
   */
  async groups(): Promise<Group[]> {
    const opens = this.procedure === 'UPDP' ? isAssign : isStar;
    const starts = this.cards.flatMap((card, at) => (opens(card) ? at : []));
    const opener = this.procedure === 'UPDP' ? 'an ASSIGN record' : 'a * line';
    for (const card of this.cards.slice(0, starts[0]))
      this.reject(card, `This line must come after ${opener}.`);
    const groups: Group[] = [];
    for (const [index, at] of starts.entries()) {
      const [card, ...cards] = this.cards.slice(at, starts[index + 1]) as [Card, ...Card[]];
      const group = await this.attempt(card, async () => {
        const star = this.procedure === 'UPDP' ? readAssign(card) : readStar(card, this.release);
        return { card, star, caller: await this.call.lineCaller(star.user, card.line), cards };
      });
      if (group) groups.push(group);
      else this.rejectAll(cards, card);
    }
    if (starts.length === 0)
      await this.tools.access.requireLevel(this.call.caller, LEVEL.read, undefined, this.procedure);
    if (this.cards.length === 0) this.reject(undefined, `The deck is empty. It starts with ${opener}.`);
    return groups;
  }

  /** Opens a group's library and session. If they do not exist, its lines are rejected. */
  async open(
    { card, star, caller, cards }: Group,
    level: number,
    view?: ViewCode,
  ): Promise<Draft | undefined> {
    const draft = await this.attempt(card, async () => {
      if (star.library === undefined) {
        await this.tools.access.requireLevel(caller, level, undefined, this.procedure);
        throw new Fault('Columns 19-21 must hold a library.');
      }
      return this.tools.reader.open(
        caller,
        { library: star.library, session: star.session, view },
        this.procedure,
        level,
      );
    });
    if (!draft) this.rejectAll(cards, card);
    return draft;
  }

  /** Does the work of a line. A mistake rejects the line; a missing right or an outage ends the run. */
  async attempt<T>(card: Card | undefined, work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      if (card) refuseIfMalformed(card, this.width);
      return await work();
    } catch (error) {
      const fatal =
        error instanceof Refusal &&
        (isOutage(error) || ['forbidden', 'unauthenticated'].includes(error.code));
      if (fatal || !(error instanceof Fault || error instanceof Refusal)) throw error;
      this.reject(card, error.message);
      return undefined;
    }
  }

  reject(card: Card | undefined, message: string, severity: Rejection['severity'] = 'error'): void {
    this.rejections.push({ line: card?.line ?? 0, severity, text: card ? this.shown(card) : '', message });
  }

  rejectAll(cards: readonly Card[], cause: Card): void {
    for (const card of cards) this.reject(card, `Line ${cause.line}, which opens its group, was rejected.`);
  }

  shown(card: Card): string {
    return shownCard(card, this.width);
  }

  print(...lines: readonly string[]): void {
    this.listing.push(...lines);
  }

  banner({ caller, star }: Group): void {
    this.print(
      '',
      `== USER ${caller.user}  LIBRARY ${star.library ?? '***'}  SESSION ${star.session ?? 'CURRENT'}`,
    );
  }

  table(title: string, rows: readonly (readonly Cell[])[]): void {
    this.print('', title, rows.length > 0 ? tabulate(rows).replace(/^/gm, '  ') : '  (none)');
  }

  /** Adds lines to an output file. */
  file(name: string, lines: readonly string[]): void {
    const earlier = this.files.find((file) => file.name === name);
    const text = lines.map((line) => `${line}\n`).join('');
    if (earlier) earlier.text += text;
    else this.files.push({ name, text });
  }

  get failed(): boolean {
    return this.rejections.some(({ severity }) => severity === 'error');
  }

  result(
    returnCode = this.failed
      ? RETURN_CODE.error
      : this.rejections.length > 0
        ? RETURN_CODE.warning
        : RETURN_CODE.clean,
  ): BatchResult {
    const { procedure, files, failed } = this;
    const rejections = this.rejections.toSorted((a, b) => a.line - b.line);
    const faults = rejections.flatMap(({ line, text, severity, message }) => [
      ...(line > 0 ? [`${String(line).padStart(6)} ${text}`] : []),
      `       ${severity.toUpperCase()}: ${message}`,
    ]);
    const parts = [
      procedure,
      ...this.listing,
      ...(faults.length > 0 ? ['', 'ERRORS AND WARNINGS', ...faults] : []),
      '',
      `RETURN CODE ${returnCode}`,
    ];
    return { procedure, returnCode, failed, listing: `${parts.join('\n')}\n`, rejections, files };
  }
}

/** Each line with the lines that continue it. */
export function gather(
  cards: readonly Card[],
  continues: (card: Card, earlier: readonly Card[]) => boolean,
): [Card, ...Card[]][] {
  const all: [Card, ...Card[]][] = [];
  for (const card of cards) {
    const last = all.at(-1);
    if (last && continues(card, last)) last.push(card);
    else all.push([card]);
  }
  return all;
}

/** Nothing if the group is for every library. */
export function libraryOf({ star }: Group): string | undefined {
  return star.library === ALL_LIBRARIES ? undefined : star.library;
}
