import type { Artefact, MappedOrigin } from '#generator';
import { Diagnostics, type Line, type LineKey } from '#model';
import {
  expandCopies,
  fieldsNamed,
  layOut,
  pathsOf,
  readEntries,
  tokenize,
  type Field,
  type Token,
} from '#reader';
import { elementInName } from '../code-references';
import { textAt } from '../entities';
import { PICTURED } from '../references';
import { statementsOf, type Link, type Operand, type Statement } from './statements';

export type How = Link | 'group' | 'redefinition';

/** What following one field in one program finds. */
export interface Followed {
  /** The lines that declare or name it; not `direct` if they name a group around it. */
  readonly lines: { readonly key: LineKey; readonly direct: boolean }[];
  readonly fields: { readonly field: string; readonly how: How }[];
}

interface Located {
  /** The field, then the groups around it. */
  readonly path: readonly Field[];
  /** The top fields that share its storage. */
  readonly area: readonly Field[];
}

/**
 * How values pass between the fields of one program, read from its COBOL, so that macros are expanded and
 * every offset is the compiler's. A field is `E:CODE` if it is an element, else the program, a slash and its name.
 */
export class ProgramFlow {
  /** What could not be read. */
  readonly notes: string[] = [];
  private readonly paths = new Map<string, Field[][]>();
  private readonly located = new Map<Field, Located>();
  private readonly ids = new Map<Field, string>();
  private readonly statements: readonly Statement[];

  constructor(
    private readonly program: Artefact,
    /** By member name. */
    private readonly copybooks: ReadonlyMap<string, Artefact>,
    private readonly lineAt: (key: LineKey) => Line | undefined,
  ) {
    const diagnostics = new Diagnostics();
    const read = (name: string, { text, map }: Artefact): readonly Token[] => {
      const cobol = text
        .split('\n')
        .map((line, at) => (map.origins[map.lines[at] ?? -1]?.kind === 'card' ? '' : line));
      return tokenize({ name, text: cobol.join('\n') }, diagnostics).tokens;
    };
    const tokens = expandCopies(
      read('', program),
      ({ member }) => {
        const copybook = copybooks.get(member);
        if (!copybook)
          this.notes.push(`P:${program.code} copies ${member}, which the library does not have.`);
        return { name: member, tokens: copybook ? read(member, copybook) : [] };
      },
      diagnostics,
    );
    const found = tokens.findIndex(
      ({ text }, at) => text === 'PROCEDURE' && tokens[at + 1]?.text === 'DIVISION',
    );
    const procedure = found < 0 ? tokens.length : found;
    for (const area of areasOf(tokens.slice(0, procedure))) this.readArea(area);
    // What the generator does by itself follows the dictionary, and needs nobody's attention.
    const typed = ({ operands: [first] }: Statement): boolean => isTyped(first && this.originAt(first.token));
    this.statements = statementsOf(tokens.slice(procedure), (name) => this.paths.has(name)).filter(typed);
  }

  /** The fields whose name, picture and usage pass a test. */
  fieldsWhere(test: (name: string, picture: string | undefined, usage: string) => boolean): string[] {
    const chosen = [...this.ids].filter(([{ item }]) =>
      test(item.name, item.picture?.text, item.usage ?? 'display'),
    );
    return [...new Set(chosen.map(([, id]) => id))];
  }

  /** The elementary fields of a group, with the lines that declare them. */
  members(id: string): { field: string; key: LineKey }[] {
    const groups = [...this.ids].filter(([field, own]) => own === id && field.children.length > 0);
    return groups
      .flatMap(([group]) => leavesOf([group]))
      .flatMap((leaf) => {
        const [field, key] = [this.ids.get(leaf), this.originAt(leaf.item.place)];
        return field !== undefined && key ? [{ field, key }] : [];
      });
  }

  follow(id: string): Followed {
    const found: Followed = { lines: [], fields: [] };
    const affect = (fields: readonly Field[], how: How): void => {
      for (const field of fields.map((each) => this.ids.get(each)))
        if (field !== undefined && field !== id) found.fields.push({ field, how });
    };
    const note = (place: Pick<Token, 'file' | 'line'>, direct: boolean): void => {
      const key = this.originAt(place);
      if (key && isTyped(key)) found.lines.push({ key, direct });
    };
    for (const [field, { path, area }] of this.located) {
      if (this.ids.get(field) !== id) continue;
      note(field.item.place, true);
      affect(
        leavesOf(area).filter(
          (other) => overlap(other, field.offset, field.length) && this.redefines(other, path),
        ),
        'redefinition',
      );
      for (const { link, mutual, sides, operands } of this.statements) {
        for (const operand of operands) {
          const named = this.fieldsOf(operand).find((each) => path.includes(each));
          if (!named) continue;
          note(operand.token, named === field);
          const side = sides.findIndex((each) => each.some(({ token }) => token === operand.token));
          const others =
            link && (side === 0 || (mutual && side === 1))
              ? (sides[1 - side] ?? []).flatMap((each) => this.fieldsOf(each))
              : [];
          if (link && named === field) affect(others, link);
          else if (link && !mutual) affect(others, 'group');
          // A group is moved or compared byte by byte, so the field meets whatever lies at its offset.
          for (const other of named === field || !mutual ? [] : others)
            affect(
              leavesOf([other]).filter((leaf) =>
                overlap(leaf, other.offset + field.offset - named.offset, field.length),
              ),
              'group',
            );
        }
      }
    }
    return found;
  }

  private fieldsOf({ name }: Operand): Field[] {
    const direct = fieldsNamed(name, this.paths);
    // A condition name stands for its item.
    return direct.length > 0 ? direct : (this.paths.get(name) ?? []).flatMap((path) => path.slice(0, 1));
  }

  /** Whether one of two fields stands under a REDEFINES that a user wrote, and the other does not. Record types do not count. */
  private redefines(other: Field, path: readonly Field[]): boolean {
    const theirs = this.located.get(other)?.path ?? [];
    if (theirs.includes(path[0] as Field)) return false;
    const apart = [
      ...path.filter((each) => !theirs.includes(each)),
      ...theirs.filter((each) => !path.includes(each)),
    ];
    return apart.some(({ item }) => {
      const origin = item.redefines === undefined ? undefined : this.originAt(item.place);
      const typed =
        origin &&
        (origin.kind === 'element'
          ? this.lineAt(origin)?.content.redefines
          : ['work', 'cobol'].includes(origin.kind));
      return Boolean(typed);
    });
  }

  private readArea(tokens: readonly Token[]): void {
    const diagnostics = new Diagnostics();
    const copybook = readEntries({ tokens, comments: [], cutLines: new Set() }, diagnostics);
    const area = (copybook && layOut(copybook, diagnostics))?.flatMap((record) => record.fields);
    if (!area) {
      this.notes.push(
        `P:${this.program.code}: ${tokens[1]?.text ?? ''} is not followed. ${diagnostics.list()[0]?.message ?? ''}`,
      );
      return;
    }
    for (const path of [...pathsOf(area).values()].flat()) {
      const [field] = path;
      if (!field) continue;
      this.located.set(field, { path, area });
      for (const { name } of [field.item, ...field.item.conditions])
        this.paths.set(name, [...(this.paths.get(name) ?? []), path]);
      if (!/(^|-)FILLER$/.test(field.item.name)) this.ids.set(field, this.idOf(field));
    }
  }

  private idOf({ item }: Field): string {
    const origin = this.originAt(item.place);
    const line = origin && this.lineAt(origin);
    const own = `P:${this.program.code}/${item.name}`;
    if (line?.kind === 'cobol') return own;
    const pictured =
      line?.content.picture === undefined ? undefined : PICTURED.exec(textAt(line, 'text') ?? '')?.[3];
    const typed = line?.kind === 'work' && line.content.structure === undefined;
    const element = typed
      ? pictured
      : (elementInName(item.name) ?? (line?.kind === 'element' ? textAt(line, 'element') : undefined));
    return element === undefined ? own : `E:${element.toUpperCase()}`;
  }

  private originAt({ file, line }: Pick<Token, 'file' | 'line'>): MappedOrigin | undefined {
    const { map } = this.copybooks.get(file) ?? this.program;
    return map.origins[map.lines[line - 1] ?? -1];
  }
}

function isTyped(origin: MappedOrigin | undefined): boolean {
  return (
    origin !== undefined &&
    (origin.automatic === undefined || origin.kind === 'field' || origin.kind === 'element')
  );
}

function leavesOf(fields: readonly Field[]): Field[] {
  return fields.flatMap((field) => (field.children.length === 0 ? field : leavesOf(field.children)));
}

function overlap(field: Field, offset: number, length: number): boolean {
  return field.offset < offset + length && offset < field.offset + field.length * (field.item.occurs ?? 1);
}

/** The data entries, as one run of tokens for each record with those that redefine it. */
function areasOf(tokens: readonly Token[]): Token[][] {
  const areas: Token[][] = [];
  for (let from = 0, to = 0; to < tokens.length; to += 1) {
    if (tokens[to]?.kind !== 'period' && tokens[to]?.text !== 'END-EXEC') continue;
    const sentence = tokens.slice(from, to + 1);
    from = to + 1;
    const level = sentence[0]?.text ?? '';
    if (!/^\d\d?$/.test(level)) continue;
    const opens = /^(0?1|77)$/.test(level) && !sentence.some(({ text }) => text === 'REDEFINES');
    if (opens || areas.length === 0) areas.push(sentence);
    else areas.at(-1)?.push(...sentence);
  }
  return areas;
}
