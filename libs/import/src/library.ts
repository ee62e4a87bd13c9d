import { MEMBER_NAME, memberOf } from '#cobol';
import { Diagnostics, type SourceFile } from '#model';
import {
  expandCopies,
  layOut,
  readEntries,
  tokenize,
  type CobolFormat,
  type Copybook,
  type CopyStatement,
  type Lexed,
  type RecordLayout,
} from '#reader';

/** Finds a copybook that is not among the files given. `from` is the file that copies it. */
export type Lookup = (member: string, from: string) => SourceFile | undefined;

export interface ReadCopybook {
  readonly copybook: Copybook;
  readonly records: readonly RecordLayout[];
}

/** A file's name without its folder and extension, or the member of `LIBRARY(MEMBER)`. */
export function memberName(path: string): string {
  const file = path.slice(folderOf(path).length);
  return (
    /\(([^()]+)\)/.exec(/^[A-Z0-9#@$.]+\([A-Z#@$][A-Z0-9#@$]*\)/.exec(file)?.[0] ?? '')?.[1] ??
    file.replace(/(?<=.)\.\w*$/, '')
  );
}

export function isProgram({ text }: SourceFile): boolean {
  return /^(?:[^*\n]{0,79}[ \t.])?PROGRAM-ID\b(?!-)/im.test(text);
}

/** A member's name as a structure can hold it. */
export function storableName(member: string): string {
  return MEMBER_NAME.test(member) ? member : member.replace(/[^\w#@$]+/g, '_').slice(0, 50) || '_';
}

function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** The files that COPY statements can reach. */
export class Library {
  private readonly members = new Map<string, SourceFile[]>();
  private readonly copied = new Map<string, { readonly lexed: Lexed; readonly found: Diagnostics }>();

  constructor(
    files: readonly SourceFile[],
    private readonly lookup: Lookup = () => undefined,
    readonly format?: CobolFormat,
  ) {
    for (const file of files) {
      const name = memberName(file.name).toUpperCase();
      this.members.set(name, [...(this.members.get(name) ?? []), file]);
    }
  }

  /** Among files of one name, the nearest to the one that copies. A program is never a copybook. */
  find({ member, token }: CopyStatement): SourceFile | undefined {
    const shared = ({ name }: SourceFile): number => {
      let length = 0;
      while (length < name.length && name[length] === token.file[length]) length += 1;
      return length;
    };
    const given = (this.members.get(member) ?? []).filter((file) => !isProgram(file));
    return given.sort((a, b) => shared(b) - shared(a))[0] ?? this.lookup(member, token.file);
  }

  tokenize(file: SourceFile, diagnostics: Diagnostics): Lexed {
    // The heading of a generated copybook is not one of its comments.
    const text = memberOf(file.text) ? file.text.slice(file.text.indexOf('\n')) : file.text;
    return tokenize({ name: file.name, text }, diagnostics, { format: this.format });
  }

  /** The entries of a file and of what it copies, laid out. Nothing if there is a mistake. */
  read(file: SourceFile, diagnostics: Diagnostics, given?: Lexed): ReadCopybook | undefined {
    const errorsBefore = diagnostics.errorsRaised;
    const lexed = given ?? this.tokenize(file, diagnostics);
    const tokens = expandCopies(
      lexed.tokens,
      (statement) => {
        const member = this.find(statement);
        return member && { name: member.name, tokens: this.lexedCopy(member, diagnostics).tokens };
      },
      diagnostics,
    );
    if (diagnostics.errorsRaised > errorsBefore) return undefined;
    const copybook = readEntries({ ...lexed, tokens }, diagnostics);
    const records = copybook && layOut(copybook, diagnostics);
    return copybook && records && { copybook, records };
  }

  private lexedCopy(file: SourceFile, diagnostics: Diagnostics): Lexed {
    const found = this.copied.get(file.name)?.found ?? new Diagnostics();
    const lexed = this.copied.get(file.name)?.lexed ?? this.tokenize(file, found);
    this.copied.set(file.name, { lexed, found });
    for (const diagnostic of found.list()) diagnostics.add(diagnostic);
    return lexed;
  }
}
