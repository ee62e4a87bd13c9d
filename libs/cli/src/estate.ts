import { assemble, Diagnostics, readSource, type Dictionary, type Program, type SourceFile } from '#model';

/** Past this many characters of source, programs are read again when their turn comes, and not all kept. */
const HELD_CHARACTERS = 16_000_000;

/** The programs of a large estate, in which a file of nothing but programs is read only while it is needed. */
class ProgramsOnDemand extends Map<string, Program> {
  private recent: ReadonlyMap<string, Program> = new Map();
  /** The programs that others have called. */
  private readonly called = new Map<string, Program>();

  constructor(
    held: ReadonlyMap<string, Program>,
    private readonly homes: ReadonlyMap<string, SourceFile>,
  ) {
    super(held);
  }

  /** Makes the programs of one file ready, in place of those of the last. */
  turnTo(code: string): void {
    if (this.homes.has(code) && !this.recent.has(code)) this.recent = this.read(code);
  }

  override get(code: string): Program | undefined {
    const known = super.get(code) ?? this.recent.get(code) ?? this.called.get(code);
    const program = known ?? this.read(code).get(code);
    if (program && !known) this.called.set(code, program);
    return program;
  }

  private read(code: string): ReadonlyMap<string, Program> {
    const file = this.homes.get(code);
    // Its mistakes were reported when it was first read.
    return assemble(readSource(file ? [file] : [], new Diagnostics()).lines).programs;
  }
}

export interface Estate {
  readonly dictionary: Dictionary;
  /** The programs that the dictionary gives by code but does not list, in the order in which to ask for them. */
  readonly unlisted: readonly string[];
  /** To be called before each of those is generated. */
  readonly turnTo: (code: string) => void;
}

/** Reads source files into a dictionary, in memory that does not grow with the number of programs. */
export function readEstate(
  files: readonly SourceFile[],
  diagnostics: Diagnostics,
  held = HELD_CHARACTERS,
): Estate {
  const large = files.reduce((sum, { text }) => sum + text.length, 0) > held;
  const homes = large ? programFiles(files) : new Map<string, SourceFile>();
  const deferred = new Set(homes.values());
  const { lines, complete } = readSource(
    files.filter((file) => !deferred.has(file)),
    diagnostics,
  );
  // With a file unread, what it defines would be reported missing everywhere.
  const dictionary = assemble(complete ? lines : []);
  const programs = new ProgramsOnDemand(dictionary.programs, homes);
  return {
    dictionary: { ...dictionary, programs },
    unlisted: complete ? [...homes.keys()] : [],
    turnTo: (code) => programs.turnTo(code),
  };
}

/** Each program's file, for the files that read cleanly and hold only programs that no other file adds to. */
function programFiles(files: readonly SourceFile[]): Map<string, SourceFile> {
  const homes = new Map<string, SourceFile>();
  const kept = new Set<SourceFile>();
  for (const file of files) {
    const diagnostics = new Diagnostics();
    const { lines } = readSource([file], diagnostics);
    if (diagnostics.list().length > 0 || lines.some(({ type }) => type !== 'P')) kept.add(file);
    for (const code of new Set(lines.flatMap(({ type, entity }) => (type === 'P' ? [entity] : [])))) {
      const other = homes.get(code);
      if (other) kept.add(other).add(file);
      homes.set(code, file);
    }
  }
  return new Map([...homes].filter(([, file]) => !kept.has(file)));
}
