import { loop, type Statement } from '#cobol';
import { hasTwin } from '../data/describe';
import { FILLER, flatten, pathTo, VECTORS, type Item } from '../layout/item';
import { partsOf, type Part, type Records } from '../layout/records';
import { allOf, type Context } from '../program/context';
import { currentArea, isTransaction, type DataFile } from '../program/file';

/** An element of a transaction that has a position in the error vector. */
export interface Position {
  readonly item: Item;
  readonly part: Part;
  /** Its rank in `EN-PR`, from 1. */
  readonly rank: number;
  /** Such as `PR-01-NAME`. */
  readonly state: string;
}

/** The items of a segment that the user described, without the vectors that a file may put before them. */
export function ownItems({ items }: Part): Item[] {
  return items.filter((item) => !VECTORS.includes(item.code));
}

export function elementsOf(items: readonly Item[]): Item[] {
  return flatten(items).filter((item) => item.formats && item.code !== FILLER);
}

export function positionsOf(records: Records): Position[] {
  return partsOf(records)
    .flatMap((part) => elementsOf(ownItems(part)).map((item) => ({ item, part })))
    .map(({ item, part }, index) => ({ item, part, rank: index + 1, state: `PR-${part.code}-${item.code}` }));
}

/** The program's transaction file, and the conditions and names that its functions share. */
export class Transaction {
  readonly positions: readonly Position[];
  readonly parts: readonly Part[];
  /** The record types, or the common part if it is the only record. */
  readonly types: readonly Part[];
  readonly checked: boolean;
  /** The masters that are matched, and so can be updated. */
  readonly masters: readonly DataFile[];
  /** The condition of every function, and of those that need to know the record's type and action. */
  readonly present: string;
  readonly identified: string;

  static of(context: Context): Transaction | undefined {
    const file = context.inputs.find(isTransaction);
    return file && new Transaction(file, context);
  }

  private constructor(
    readonly file: DataFile,
    readonly context: Context,
  ) {
    this.positions = positionsOf(file.records);
    this.parts = partsOf(file.records);
    this.types = file.records.specifics.length > 0 ? file.records.specifics : this.parts;
    this.checked = file.usage === 'transaction';
    this.masters = context.matched.filter((each) => each.usage === 'master');
    this.present = context.takesPart(file);
    this.identified = allOf(this.present, context.off('EN-EI')) ?? '';
    const common = this.positionsIn(file.records.common).length;
    const largest = this.positions.length + 1;
    const indexes = {
      I01: 1,
      I02: 4,
      I03: common + 1,
      I04: common,
      I06: 0,
      I50: common,
      I51: this.types.length,
    };
    for (const [name, initial] of Object.entries(indexes)) context.index(name, file, initial, largest);
  }

  positionsIn(part: Part | undefined): Position[] {
    return this.positions.filter((position) => position.part === part);
  }

  carries(vector: string): boolean {
    return this.file.carried.some((item) => item.code === vector);
  }

  /** The condition that the record is the first or last of its transaction, or nothing if each is one by itself. */
  edge(which: 'first' | 'last'): string | undefined {
    const { code, breaks, call } = this.file;
    const level = call.transactionLevel ?? breaks;
    return level > 0 ? this.context.on(`${code}-${this.context.names[which]}${level}`) : undefined;
  }

  name(part: Part, code: string): string {
    return `${currentArea(this.file)}${this.file.code}${part.code}-${code}`;
  }

  /** The element as characters, whatever it holds. */
  characters({ part, item }: Position, subscripts: string): string {
    const { format } = this.file.records;
    const name = this.name(part, item.code);
    if (hasTwin(item, format)) return `${name}X${subscripts}`;
    return item.formats?.[format].picture.category === 'numeric'
      ? `${name}${subscripts} (1:)`
      : name + subscripts;
  }

  /** Runs statements on an element, once for each of its repetitions. */
  eachOccurrence(
    part: Part,
    item: Item,
    body: (subscripts: string) => readonly Statement[],
  ): readonly Statement[] {
    const tables = tablesAround(part, item).map((table, depth) => ({
      table,
      index: this.context.index(`IOCC${depth + 1}`, item, 0, Infinity),
    }));
    const inner = body(tables.length > 0 ? ` (${tables.map(({ index }) => index).join(', ')})` : '');
    if (inner.length === 0) return inner;
    return tables.reduceRight(
      (statements, { table, index }) => [
        loop(
          `VARYING ${index} FROM 1 BY 1 UNTIL ${index} > ${table.occurs ?? 1}${this.pastCounter(part, table, index)}`,
          statements,
        ),
      ],
      inner,
    );
  }

  private pastCounter(part: Part, { dependingOn }: Item, index: string): string {
    if (dependingOn === undefined) return '';
    const owner = pathTo(part.items, dependingOn) ? part : (this.file.records.common ?? part);
    return ` OR ${index} > ${this.name(owner, dependingOn)}`;
  }
}

/** The repeated items that an item is, or is in, outermost first. */
export function tablesAround(part: Part, item: Item): Item[] {
  return pathTo(part.items, item.code)?.filter((each) => each.occurs !== undefined) ?? [];
}
