import { Diagnostics, type Diagnostic, type Place, type SourceFile } from '#model';
import {
  copyStatementsOf,
  placeOf,
  programIdOf,
  referencesOf,
  sortOf,
  type Copybook,
  type Lexed,
} from '#reader';
import { firstDifference, significantEntries, type Piece } from './compare';
import { draftAsGenerated, draftAsWritten } from './copybook';
import type { Design } from './design/design';
import { recoverDesign } from './design/recover';
import { line, type DraftStructure } from './draft';
import { Elements } from './elements';
import { Library, memberName } from './library';
import { regenerator } from './regenerate';

/** Why something is kept as source although it might have been more. */
export interface Setback {
  readonly place: Place;
  readonly reason: string;
}

interface Surveyed {
  readonly file: SourceFile;
  readonly member: string;
  setback?: Setback;
}

export interface SurveyedProgram extends Surveyed {
  readonly programId?: string;
  readonly externalFiles: readonly string[];
  design?: Design;
}

export interface SurveyedCopybook extends Surveyed {
  /** The ways left to describe it, best first. With none it is kept as source. */
  readonly drafts: DraftStructure[];
  readonly entries: readonly Piece[];
}

/** The transaction monitor, DB2, IMS and MQ bring these themselves. */
const SYSTEM_MEMBER = /^(?:DFH|CMQ|SQL[CD]A$|DLIUIB$|CEEIGZCT$)/;

/** Reads each file once and keeps only what the import needs of it, so that memory follows the text's size. */
export class Survey {
  readonly programs: SurveyedProgram[] = [];
  readonly copybooks: SurveyedCopybook[] = [];
  private readonly unread: {
    readonly file: SourceFile;
    readonly lexed: Lexed;
    readonly found: readonly Diagnostic[];
  }[] = [];
  /** The files that kept source copies, by the name that it uses. */
  readonly copied = new Map<string, SourceFile>();
  private readonly missing = new Set<string>();

  constructor(
    private readonly library: Library,
    private readonly diagnostics: Diagnostics,
    private readonly recovers: boolean,
    private readonly knownMembers: ReadonlySet<string>,
  ) {}

  read(file: SourceFile): void {
    const found = new Diagnostics();
    const lexed = this.library.tokenize(file, found);
    const sort = sortOf(lexed.tokens);
    const member = memberName(file.name);
    const start = lexed.tokens[0] ? placeOf(lexed.tokens[0]) : { file: file.name, line: 1, column: 1 };
    if (sort === 'unknown' && (lexed.tokens.length > 0 || lexed.comments.length === 0)) {
      const reason =
        lexed.tokens.length > 0 ? 'This is neither a COBOL program nor a copybook.' : 'This file is empty.';
      this.unread.push({
        file,
        lexed,
        found: [{ severity: 'error', code: 'not-cobol', message: reason, ...start }],
      });
    } else if (sort === 'data') {
      const copybook = found.errorsRaised === 0 ? this.library.read(file, found, lexed)?.copybook : undefined;
      if (copybook) this.addData(file, member, copybook, lexed);
      else this.unread.push({ file, lexed, found: found.list() });
    } else {
      this.noteCopies(lexed, found);
      for (const diagnostic of found.list()) this.warn(diagnostic);
      if (sort !== 'program') this.copybooks.push({ file, member, drafts: [], entries: [] });
      else
        this.programs.push({
          file,
          member,
          programId: programIdOf(lexed.tokens),
          externalFiles: referencesOf(lexed.tokens).files.map(({ name }) => name),
          ...(this.recovers ? recoverDesign(file, lexed, this.library.format) : {}),
        });
    }
  }

  /**
   * Reads what the files copy, then gives the files that are refused. One that a program copies is kept as
   * source instead: it may be part of a sentence, and the program does not compile without it.
   */
  finish(given: readonly SourceFile[]): SourceFile[] {
    const read = new Set(given.map((file) => file.name));
    // Reading a copied file may add others, which this loop then reaches.
    for (const file of this.copied.values()) {
      if (!read.has(file.name)) this.read(file);
      read.add(file.name);
      const at = this.unread.findIndex((each) => each.file.name === file.name);
      for (const { lexed, found } of at < 0 ? [] : this.unread.splice(at, 1)) {
        const { line = 1, column = 1, message = '' } = found[0] ?? {};
        this.noteCopies(lexed, new Diagnostics());
        this.copybooks.push({
          file,
          member: memberName(file.name),
          drafts: [],
          entries: [],
          setback: { place: { file: found[0]?.file ?? file.name, line, column }, reason: message },
        });
      }
    }
    for (const diagnostic of this.unread.flatMap((each) => each.found)) this.diagnostics.add(diagnostic);
    return this.unread.map((each) => each.file);
  }

  private addData(file: SourceFile, member: string, copybook: Copybook, lexed: Lexed): void {
    const { foreign, records } = copybook;
    const entries = significantEntries(copybook);
    if (foreign || records.length === 0) {
      this.noteCopies(lexed, new Diagnostics());
      const setback = foreign && { place: foreign.place, reason: `It holds ${foreign.what}.` };
      this.copybooks.push({ file, member, drafts: [], entries, setback });
      return;
    }
    const native = nativeDraft(copybook, entries, lexed);
    this.copybooks.push({
      file,
      member,
      drafts: [...(native ? [native] : []), draftAsWritten(copybook)],
      entries,
    });
  }

  private noteCopies({ tokens }: Lexed, found: Diagnostics): void {
    for (const statement of copyStatementsOf(tokens, found)) {
      const { member, token } = statement;
      const file = this.library.find(statement);
      if (file && !this.copied.has(member)) this.copied.set(member, file);
      if (file || SYSTEM_MEMBER.test(member) || this.knownMembers.has(member) || this.missing.has(member))
        continue;
      this.missing.add(member);
      found.at(
        placeOf(token),
        'unknown-copybook',
        `The copybook ${member} was not found, so its fields are not cross-referenced. Name its folder with -I.`,
      );
    }
  }

  /** Kept source is not compiled here, so nothing in it is an error. */
  private warn(diagnostic: Diagnostic): void {
    this.diagnostics.add({ ...diagnostic, severity: 'warning' });
  }
}

/** The copybook as Pacbase's own segments, if those give it back and lose no comment. */
function nativeDraft(
  copybook: Copybook,
  entries: readonly Piece[],
  { tokens, comments }: Lexed,
): DraftStructure | undefined {
  const draft = draftAsGenerated(copybook.records.flatMap((record) => record.entries));
  if (draft?.own === undefined || comments.length > 0 || tokens.slice(1).some((token) => token.comments))
    return undefined;
  const heading = tokens[0]?.comments ?? [];
  const titled = heading.length === 1 && /^ \S/.test(heading[0] ?? '');
  Object.assign(draft.keys, titled ? { name: heading[0]?.trim() } : { remarks: heading });
  const elements = new Elements([draft]);
  const generate = regenerator([
    ...elements.lines,
    line('D', draft.own, {}),
    ...elements.segmentLines(draft.own, draft),
  ]);
  const { text } = generate({ type: 'D', code: draft.own });
  return text !== undefined && !differenceFrom(entries, text) ? draft : undefined;
}

/** Where a generated copybook stops saying what these entries say. */
export function differenceFrom(
  entries: readonly Piece[],
  text: string,
): { readonly line: number } | undefined {
  const again = new Library([], undefined, 'fixed').read({ name: '', text }, new Diagnostics());
  const difference = firstDifference(entries, again ? significantEntries(again.copybook) : []);
  return difference && { line: difference.left?.line ?? entries.at(-1)?.line ?? 1 };
}
