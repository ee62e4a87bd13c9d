import type { EntityLock } from '#contracts';
import {
  compose,
  writeDeletion,
  writeHeading,
  writeLine,
  writeLock,
  type Format,
  type Identification,
  type Star,
} from '#decks';
import { writeValues, type Line, type LineKey } from '#model';
import { definitionKey, inLoadingOrder, textAt } from '#repository-rules';
import { createHash } from 'node:crypto';
import type { Group, Run } from './run';

export type Heading = Pick<Identification, 'user' | 'library' | 'session' | 'product' | 'change'>;

const COMPARISON_WIDTH = 167;

/** The transactions that an extraction writes, in one of the three formats. */
export class Output {
  count = 0;
  private readonly lines: string[] = [];
  private readonly format?: Format;
  private heading?: string;

  constructor(
    private readonly run: Run,
    readonly name: NonNullable<Star['format']>,
  ) {
    this.format = name === 'CPSN' ? undefined : run.layout()[name];
  }

  /** Writes a `*` line, unless the last one says the same. */
  open(heading: Heading): void {
    const line = this.format && writeHeading(heading, this.format.name);
    if (line !== undefined && line !== this.heading) this.lines.push(line);
    this.heading = line;
  }

  /** Definitions come before descriptions. */
  put(lines: readonly Line[]): void {
    for (const line of inLoadingOrder(lines))
      this.add(this.format ? writeLine(line, this.format) : [comparisonRecord(line)]);
  }

  /** Descriptions go before definitions. */
  delete(keys: readonly (LineKey & { readonly content?: Line['content'] })[]): void {
    for (const key of inLoadingOrder(
      keys.map((each) => ({ ...each, content: each.content ?? {} })),
    ).reverse())
      if (this.format) this.add(writeDeletion(key, this.format));
  }

  lock(locks: Iterable<EntityLock>, choice: Star['locks'], user: string): void {
    for (const lock of choice === 'dropped' ? [] : locks) {
      const key = definitionKey(`${lock.type}:${lock.code}`);
      if (this.format)
        this.add(writeLock(key, choice === 'kept' ? lock.user : user, lock.comment, this.format));
    }
  }

  close(): void {
    this.run.file(this.name, this.lines);
    this.run.print('', `${this.count} TRANSACTION(S) WRITTEN FOR ${this.name}`);
  }

  private add(cards: readonly string[]): void {
    this.lines.push(...cards);
    this.count += 1;
  }
}

/** A line's key, a hash of its content, and its name: two such files can be compared with any tool. */
function comparisonRecord(line: Line): string {
  const hash = createHash('sha256')
    .update(JSON.stringify(writeValues(line)))
    .digest('hex');
  const name = textAt(line, 'name')?.replace(/\p{C}/gu, ' ');
  return compose([
    [1, line.type],
    [2, line.entity],
    [15, line.kind],
    [27, line.key],
    [57, hash],
    [122, name],
  ]).slice(0, COMPARISON_WIDTH);
}

/** Serves one group of a run of PACX. */
export type Extractor = (run: Run, group: Group, output: Output) => Promise<void>;

export function headingOf({ caller, star }: Group, library = star.otherLibrary ?? star.library): Heading {
  return {
    user: caller.user,
    library,
    session: star.otherSession,
    product: star.product,
    change: star.change,
  };
}
