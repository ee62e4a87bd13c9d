import { byteWidth, oneLine, takeBytes, type Origin, type Writer } from '#cobol';
import type { Diagnostics, Located, Segment, SegmentLine, Structure } from '#model';
import { optionsFor } from '../program/options';
import { FILLER, flatten, storageClauses, type Item } from './item';
import type { Resolver } from './resolver';
import { isCobol, valueFor } from './values';

type Notes = Pick<SegmentLine, 'remarks' | 'exec'>;
type Clauses = Notes & Pick<SegmentLine, 'clauses' | 'literal' | 'conditions'>;

/** Columns 8 to 72. */
const WIDTH = 65;
const NAME_WIDTH = 35;
/** From one level to the next, and from area A to area B. */
const INDENT = 4;
const MAX_INDENT = 20;
const LEVEL_STEP = 5;

/** Whether the structure stands for an existing copybook, whose segments are whole records with their own levels. */
export function keepsItsLevels({ segments }: Structure): boolean {
  return segments.some(
    (segment) => segment.cobolName !== undefined || segment.lines.some((line) => line.level !== undefined),
  );
}

export function printRemarks(writer: Writer, remarks: readonly string[], origin: Origin): void {
  for (const remark of remarks) {
    let rest = oneLine(remark).trimEnd();
    do {
      const text = takeBytes(rest, WIDTH);
      writer.lines.push({ indicator: '*', text, origin });
      // What goes on from a floating comment must stay one, for programs in free form.
      rest = rest.length > text.length ? (remark.startsWith('>') ? '>' : '') + rest.slice(text.length) : '';
    } while (rest !== '');
  }
}

/** Writes the copybook with the names, levels and clauses that its lines keep. False if a segment has an error. */
export function printAsImported(structure: Structure, writer: Writer, resolver: Resolver): boolean {
  const printer = new Printer(structure.code, writer, resolver);
  printer.notes({ remarks: structure.remarks }, structure);
  printer.named(0, 78, structure.constants, structure, 'constants');
  const whole = structure.segments.map((segment) => printer.segment(segment)).every(Boolean);
  printer.notes(structure.closing ?? {}, structure);
  return whole;
}

class Printer {
  private readonly diagnostics: Diagnostics;

  constructor(
    private readonly code: string,
    private readonly writer: Writer,
    private readonly resolver: Resolver,
  ) {
    this.diagnostics = resolver.diagnostics;
  }

  segment(segment: Segment): boolean {
    const items = this.resolver.items(segment);
    if (!items) return false;
    const { cobolName, redefines } = segment;
    const name = cobolName ?? (items[0]?.line.level === undefined ? segment.origin.entity : undefined);
    if (name !== undefined)
      this.entry(0, 1, name, redefines ? [`REDEFINES ${redefines}`] : [], segment, segment);
    const nameOf = (item: Item): string =>
      item.line.cobolName ??
      item.element?.cobolName ??
      (item.code === FILLER ? FILLER : `${segment.origin.entity}-${item.code}`);
    const byCode = new Map(flatten(items).map((item) => [item.code, item]));

    const print = (members: readonly Item[], around: number, depth: number): void => {
      let previous: number | undefined;
      let original = name === undefined && depth === 0 ? redefines : undefined;
      for (const item of members.filter((each) => !each.slack)) {
        const level = this.levelOf(item, members, around, previous);
        const counter = byCode.get(item.dependingOn ?? '');
        const redefined = item.redefines !== undefined || previous === undefined ? original : undefined;
        const clauses = this.clausesOf(item, redefined, counter ? nameOf(counter) : item.line.counter);
        const indent = level === 1 || level === 77 ? 0 : Math.min(MAX_INDENT, Math.max(1, depth) * INDENT);
        this.entry(
          indent,
          level,
          nameOf(item),
          clauses,
          { ...item.line, literal: this.literalOf(item) },
          item,
        );
        print(item.children, level, indent / INDENT + 1);
        previous = level;
        if (redefined === undefined) original = nameOf(item);
      }
    };
    print(items, name === undefined ? 0 : 1, name === undefined ? 0 : 1);

    for (const renaming of segment.renames ?? []) {
      const { from, through } = renaming;
      if (renaming.name === undefined || from === undefined)
        this.missing(segment, 'renames', 'name and from');
      else if (isCobol(`${from} ${through ?? ''}`, segment, 'renames', this.diagnostics))
        this.entry(
          0,
          66,
          renaming.name,
          [`RENAMES ${from}`, through ? `THRU ${through}` : ''],
          renaming,
          segment,
        );
    }
    return true;
  }

  named(indent: number, level: number, entries: Clauses['conditions'], where: Located, field: string): void {
    for (const { name, value, ...notes } of entries ?? []) {
      if (name === undefined || value === undefined) this.missing(where, field, 'name and value');
      else if (isCobol(value, where, field, this.diagnostics))
        this.entry(indent, level, name, [`VALUE ${value}`], notes, where);
    }
  }

  notes({ remarks = [], exec = [] }: Notes, where: Located): void {
    const origin = this.originOf(where);
    printRemarks(this.writer, remarks, origin);
    for (const line of exec) {
      const text = oneLine(line);
      if (byteWidth(text) <= WIDTH) this.writer.lines.push({ indicator: ' ', text, origin });
      else if (isCobol(text, where, 'exec', this.diagnostics)) this.writer.code(INDENT, text.trim(), origin);
    }
  }

  private entry(
    indent: number,
    level: number,
    name: string,
    first: readonly string[],
    keys: Clauses,
    where: Located,
  ): void {
    this.notes(keys, where);
    const text = (field: 'clauses' | 'literal', before: string): string => {
      const given = keys[field];
      return given !== undefined && isCobol(given, where, field, this.diagnostics) ? before + given : '';
    };
    const clauses = [...first, text('clauses', ''), text('literal', 'VALUE ')].filter(Boolean).join(' ');
    const head = `${String(level).padStart(2, '0')}  ${name}`;
    const aligned = `${head.padEnd(NAME_WIDTH - indent)} ${clauses}.`;
    const fits = indent + aligned.length <= WIDTH;
    this.writer.code(
      indent,
      clauses === '' ? `${head}.` : fits ? aligned : `${head} ${clauses}.`,
      this.originOf(where),
    );
    this.named(Math.min(MAX_INDENT, indent) + INDENT, 88, keys.conditions, where, 'conditions');
  }

  /** OCCURS comes last, because the line's own clauses may go on with it. */
  private clausesOf(item: Item, redefines: string | undefined, counter: string | undefined): string[] {
    const { line, occurs, formats } = item;
    const varying = counter !== undefined && isCobol(counter, item, 'counter', this.diagnostics);
    return [
      redefines === undefined ? '' : `REDEFINES ${redefines}`,
      ...(formats ? storageClauses(formats.internal) : []).map((clause) =>
        clause.replace(/^(PIC)TURE|^(COMP)UTATIONAL/, '$1$2'),
      ),
      line.synchronized ? 'SYNC' : '',
      occurs === undefined
        ? ''
        : `OCCURS ${varying ? `${line.minOccurs ?? 0} TO ${occurs} DEPENDING ON ${counter}` : occurs}`,
    ];
  }

  private literalOf(item: Item): string | undefined {
    if (item.line.value === undefined) return item.line.literal;
    const context = { options: optionsFor(this.resolver.dictionary), diagnostics: this.diagnostics };
    return valueFor(item.line.value, item, 'internal', item, 'value', context);
  }

  /** A line that gives no level takes that of its neighbours. The levels must nest as the groups do. */
  private levelOf(
    item: Item,
    siblings: readonly Item[],
    around: number,
    previous: number | undefined,
  ): number {
    const level =
      item.line.level ??
      previous ??
      siblings.find((each) => each.line.level)?.line.level ??
      Math.min(49, around + LEVEL_STEP);
    const record = around === 0 && (level === 1 || (level === 77 && item.children.length === 0));
    if (!record && (level > 49 || level <= around || level > (previous === 77 ? 1 : (previous ?? level))))
      this.diagnostics.error(
        item,
        'wrong-level',
        `Level ${level} does not fit here: it must be above that of its group, and not above that of the item before it.`,
        'level',
      );
    return level;
  }

  private missing(where: Located, field: string, keys: string): void {
    this.diagnostics.error(where, 'missing-key', `Each of ${field} needs ${keys}.`, field);
  }

  private originOf(where: Located): Origin {
    return { source: where.origin, tag: this.code };
  }
}
