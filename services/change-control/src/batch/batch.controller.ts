import { Refusal, runDsmsDeck, type DiagnosticMessage, type DsmsDeck, type DsmsListing } from '#contracts';
import { columns, Mistake, readUpdateRecord, type UpdateRecord } from '#dsms';
import { cleanText } from '#model';
import { Handles, isOutage, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Desk, Desks } from '../desk';
import { printRequest } from './print';
import { isDefinition, Updater } from './update';

const MAX_LINES = 20_000;

interface Card {
  readonly text: string;
  readonly line: number;
}

/** One run of DPRT or DUPD. Every line is tried, so that all the faults are reported at once. */
class Run {
  readonly diagnostics: DiagnosticMessage[] = [];
  readonly printed: string[] = [];

  constructor(
    private readonly submitter: Desk,
    private readonly call: Call,
    private readonly request: DsmsDeck,
  ) {}

  async group([star, ...cards]: readonly Card[]): Promise<void> {
    if (!star) return;
    const desk = await this.attempt(star, () => this.signOn(star));
    if (!desk) return;
    const language = columns(star.text, 24, 1).toUpperCase() || desk.language;
    if (this.request.procedure === 'DUPD') return this.update(desk, cards, language);
    for (const card of cards)
      await this.attempt(card, async () => this.printed.push(await printRequest(desk, card.text, language)));
  }

  private async signOn({ text, line }: Card): Promise<Desk> {
    if (!text.startsWith(' *'))
      throw new Mistake('A deck starts with an identification record: a blank, * and the user.');
    const { tx, access } = this.submitter;
    const caller = await this.call.lineCaller(columns(text, 3, 8), line);
    const scope = {
      product: columns(text, 19, 3) || undefined,
      subsidiary: columns(text, 22, 2) || undefined,
    };
    return Desk.open(tx, access, caller, scope);
  }

  private async update(desk: Desk, cards: readonly Card[], language: string): Promise<void> {
    const read: { card: Card; record: UpdateRecord }[] = [];
    for (const card of cards) {
      try {
        read.push({ card, record: readUpdateRecord(card.text) });
      } catch (error) {
        this.fault(card, error);
      }
    }
    const updater = new Updater(desk, language);
    for (const [at, { card, record }] of read.entries()) {
      const following: UpdateRecord[] = [];
      for (
        let next = at + 1, each;
        isDefinition(record) && (each = read[next]) && !isDefinition(each.record);
        next += 1
      )
        following.push(each.record);
      const said = await this.attempt(card, () => updater.apply(record, following));
      if (said) this.printed.push(`${String(card.line).padStart(6)} ${said}\n`);
      for (const message of desk.warnings.splice(0)) this.note(card, 'warning', message);
    }
    this.printed.push(`${cards.length} RECORD(S) READ\n`);
  }

  /** What a faulty line half wrote goes when the whole deck is refused. */
  private async attempt<T>(card: Card, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      this.fault(card, error);
      return undefined;
    }
  }

  private fault(card: Card, error: unknown): void {
    if (error instanceof Refusal && ['forbidden', 'sign-on-failed'].includes(error.code))
      throw new Refusal(error.code, `Line ${card.line}: ${error.message}`, error.details);
    if (!(error instanceof Mistake || error instanceof Refusal) || isOutage(error)) throw error;
    this.note(card, 'error', error.message, error instanceof Mistake ? error.column : undefined);
  }

  private note({ line }: Card, severity: 'error' | 'warning', message: string, column = 1): void {
    const { procedure, deck } = this.request;
    this.diagnostics.push({
      severity,
      code: procedure.toLowerCase(),
      message,
      file: deck.name,
      line,
      column,
    });
  }
}

@Controller()
export class BatchController {
  constructor(private readonly desks: Desks) {}

  @Handles(runDsmsDeck)
  run(request: DsmsDeck, call: Call): Promise<DsmsListing> {
    return this.desks.write(call, {}, async (desk) => {
      const cards = cleanText(request.deck.text)
        .split('\n')
        .map((text, at) => ({ text, line: at + 1 }))
        .filter(({ text }) => text.trim() !== '');
      if (cards.length === 0) throw new Mistake('The deck is empty.');
      if (cards.length > MAX_LINES) throw new Refusal('too-large', `A deck has at most ${MAX_LINES} lines.`);
      const groups: Card[][] = [];
      for (const card of cards) {
        if (card.text.startsWith(' *') || groups.length === 0) groups.push([]);
        groups.at(-1)?.push(card);
      }
      await desk.tx.rows('SAVEPOINT deck');
      const run = new Run(desk, call, request);
      for (const group of groups) await run.group(group);
      const diagnostics = run.diagnostics.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
      const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
      if (errors > 0)
        throw new Refusal(
          'invalid-data',
          `${errors} line(s) are faulty, so nothing was done. RETURN CODE 8`,
          { diagnostics, returnCode: 8 },
        );
      if (request.dryRun) await desk.tx.rows('ROLLBACK TO deck');
      const listing =
        run.printed.join(request.procedure === 'DPRT' ? '\f' : '') +
        (request.dryRun ? 'DRY RUN: NOTHING WAS STORED\n' : '');
      return { returnCode: diagnostics.length > 0 ? 4 : 0, listing, diagnostics };
    });
  }
}
