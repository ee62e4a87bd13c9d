import { Diagnostics, type Dictionary, type Program, type Structure } from '#model';
import {
  applyReplacing,
  joinWords,
  referencesOf,
  tokenize,
  type CopyStatement,
  type References,
} from '#reader';

type Kept = Pick<Program | Structure, 'code' | 'cobol'>;

/** An entity that COBOL kept as source depends on. */
export interface SourceUse {
  readonly type: 'E' | 'D' | 'P';
  readonly code: string;
  readonly how: 'copy' | 'field' | 'call';
  /** The name in the COBOL. */
  readonly name: string;
  /** The key of the first `cobol` line that names it. */
  readonly key: string;
}

const PACBASE_NAME = /^(?:[A-Z0-9]-)?[A-Z][A-Z0-9]\d\d-([A-Z0-9]{1,6})$/;

/** The copybooks, fields, calls and files that a program or a copybook kept as source names. */
export function referencesOfSource({ code, cobol }: Kept): References {
  const text = cobol.map((line) => line.text ?? '').join('\n');
  return referencesOf(tokenize({ name: code, text }, new Diagnostics()).tokens);
}

/** Finds the entities behind the names in kept source. One index serves all the programs of a dictionary. */
export class SourceIndex {
  private readonly members = new Map<string, Structure>();
  private readonly programs = new Map<string, Program>();
  private readonly names = new Map<Structure, ReadonlyMap<string, readonly string[]>>();
  private readonly references = new WeakMap<Kept, References>();

  constructor(private readonly dictionary: Pick<Dictionary, 'elements' | 'structures' | 'programs'>) {
    const structures = [...dictionary.structures.values()];
    for (const each of structures) this.members.set(each.code, each);
    for (const each of structures.sort(
      (a, b) => Number(a.memberFile ?? false) - Number(b.memberFile ?? false),
    ))
      if (each.member !== undefined) this.members.set(each.member.toUpperCase(), each);
    for (const each of dictionary.programs.values()) this.programs.set(programName(each), each);
  }

  usesOf(owner: Kept): SourceUse[] {
    const keys = owner.cobol.flatMap((line) => (line.text ?? '').split('\n').map(() => line.code));
    const uses = new Map<string, SourceUse>();
    const add = (
      type: SourceUse['type'],
      code: string,
      how: SourceUse['how'],
      name: string,
      line: number,
    ): void => {
      if (!uses.has(type + code)) uses.set(type + code, { type, code, how, name, key: keys[line - 1] ?? '' });
    };
    const declared = new Map<string, readonly string[]>();
    const fields: (readonly [name: string, line: number])[] = [];
    const visited = new Set<Kept>([owner]);

    // The statements of a copied text count as the program's own, on the line of its COPY.
    const visit = (kept: Kept, around?: CopyStatement): void => {
      const references = this.references.get(kept) ?? referencesOfSource(kept);
      this.references.set(kept, references);
      for (const { name, line } of references.fields)
        fields.push([replaced(name, around), around?.token.line ?? line]);
      for (const { name, line } of references.calls) {
        const called = this.programs.get(name);
        if (called && called !== owner) add('P', called.code, 'call', name, around?.token.line ?? line);
      }
      for (const copy of references.copybooks) {
        const structure = this.members.get(copy.member);
        if (!structure) continue;
        add('D', structure.code, 'copy', copy.member, (around ?? copy).token.line);
        for (const [name, codes] of this.namesOf(structure)) {
          const seen = replaced(name, copy);
          declared.set(seen, [...(declared.get(seen) ?? []), ...codes]);
        }
        if (structure.cobol.length === 0 || visited.has(structure)) continue;
        visited.add(structure);
        visit(structure, { ...copy, token: (around ?? copy).token });
      }
    };
    visit(owner);

    for (const [name, line] of fields)
      for (const code of declared.get(name) ?? PACBASE_NAME.exec(name)?.slice(1) ?? [])
        if (this.dictionary.elements.has(code)) add('E', code, 'field', name, line);
    return [...uses.values()];
  }

  /** The elements that each COBOL name of a copybook stands for. A condition name stands for its item. */
  private namesOf(structure: Structure): ReadonlyMap<string, readonly string[]> {
    const known = this.names.get(structure);
    if (known) return known;
    const names = new Map<string, string[]>();
    for (const segment of structure.segments) {
      for (const { element, cobolName, conditions = [] } of segment.lines) {
        if (element === undefined) continue;
        const own =
          cobolName ??
          this.dictionary.elements.get(element)?.cobolName ??
          `${segment.origin.entity}-${element}`;
        for (const name of [own, ...conditions.flatMap((each) => each.name ?? [])])
          names.set(name, [...(names.get(name) ?? []), element]);
      }
    }
    this.names.set(structure, names);
    return names;
  }
}

/** The name that other programs call it by. */
export function programName(program: Program): string {
  const { programId, programming, name, sortCode, code } = program;
  return (
    programId ??
    (programming === 'source' && name !== undefined && /^\S+$/.test(name)
      ? name.toUpperCase()
      : (sortCode ?? code))
  );
}

function replaced(name: string, copy: CopyStatement | undefined): string {
  if (!copy || copy.replacing.length === 0) return name;
  const { tokens } = tokenize({ name, text: name }, new Diagnostics(), { format: 'free' });
  return joinWords(applyReplacing(tokens, copy.replacing))[0]?.text ?? name;
}
