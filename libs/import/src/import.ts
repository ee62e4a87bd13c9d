import { assemble, type Diagnostics, type Line, type SourceFile } from '#model';
import type { CobolFormat } from '#reader';
import { STRUCTURE_CODES } from './codes';
import { Library, type Lookup } from './library';
import { Plan } from './plan';
import { Survey, type SurveyedCopybook, type SurveyedProgram } from './survey';

export interface ImportOptions {
  readonly lookup?: Lookup;
  readonly format?: CobolFormat;
  /** The lines of the library that the result will join. Its codes are kept, and not given to anything else. */
  readonly known?: readonly Line[];
  /** False keeps every program as source. */
  readonly design?: boolean;
  /** Every copybook is also generated under its member name, not only those that a program copies. */
  readonly memberFiles?: boolean;
  readonly progress?: (step: string, done: number, total: number) => void;
}

export interface Outcome {
  readonly file: string;
  readonly as: 'segments' | 'design' | 'source' | 'duplicate' | 'refused';
  readonly type?: 'D' | 'P';
  readonly code?: string;
  /** Why it is kept as source, when more was tried. */
  readonly reason?: string;
  /** The DD names and CICS files of a program. */
  readonly externalFiles?: readonly string[];
}

export interface Imported {
  readonly lines: readonly Line[];
  readonly outcomes: readonly Outcome[];
}

/** Turns copybooks and programs into repository lines. A file that is refused does not stop the rest. */
export function importCobol(
  given: readonly SourceFile[],
  diagnostics: Diagnostics,
  options: ImportOptions = {},
): Imported {
  const files = [...given].sort((a, b) => byText(a.name, b.name));
  const known = assemble(options.known ?? []);
  const members = new Set(
    [...known.structures.values()].map((each) => (each.member ?? each.code).toUpperCase()),
  );
  const survey = new Survey(
    new Library(files, options.lookup, options.format),
    diagnostics,
    options.design ?? true,
    members,
  );
  const total = files.reduce((sum, file) => sum + file.text.length, 0);
  let done = 0;
  for (const file of files) {
    survey.read(file);
    done += file.text.length;
    options.progress?.('Reading KiB', Math.floor(done / 1024), Math.floor(total / 1024));
  }
  const refused = survey.finish(files);

  const duplicates: SourceFile[] = [];
  const copybooks = withoutDuplicates(survey.copybooks, duplicates);
  const programs = withoutDuplicates(survey.programs, duplicates);
  options.progress?.('Choosing codes', 0, copybooks.length + programs.length);
  let plan: Plan;
  // What does not regenerate falls back to a plainer form, which may free codes and elements.
  do plan = new Plan(copybooks, programs, survey.copied, known, options);
  while (!plan.check());

  for (const { setback } of [...copybooks, ...programs])
    if (setback)
      diagnostics.add({
        severity: 'warning',
        code: 'kept-as-source',
        ...setback.place,
        message: `Kept as source. ${setback.reason}`,
      });
  const outcomes = [...copybooks, ...programs].map((each): Outcome => {
    const { file, setback } = each;
    const code = plan.codes.get(each);
    if (code === undefined) {
      const message = `A library holds ${STRUCTURE_CODES} data structures, and no code is left for this one. Import it into another library.`;
      diagnostics.at({ file: file.name, line: 1, column: 1 }, 'limit', message);
      return { file: file.name, as: 'refused' };
    }
    const reason = setback?.reason;
    return 'drafts' in each
      ? { file: file.name, as: each.drafts.length > 0 ? 'segments' : 'source', type: 'D', code, reason }
      : {
          file: file.name,
          as: each.design ? 'design' : 'source',
          type: 'P',
          code,
          reason,
          externalFiles: each.externalFiles,
        };
  });
  for (const file of duplicates) outcomes.push({ file: file.name, as: 'duplicate' });
  for (const file of refused) outcomes.push({ file: file.name, as: 'refused' });
  return {
    lines: [...plan.lines, ...plan.keptLines()],
    outcomes: outcomes.sort((a, b) => byText(a.file, b.file)),
  };
}

function byText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** In the order of their names, so that codes do not depend on folders. The same text under the same name counts once. */
function withoutDuplicates<T extends SurveyedCopybook | SurveyedProgram>(
  all: readonly T[],
  duplicates: SourceFile[],
): T[] {
  const texts = new Map<string, string[]>();
  return [...all]
    .sort((a, b) => byText(a.member.toUpperCase(), b.member.toUpperCase()))
    .filter(({ member, file }) => {
      const earlier = texts.get(member.toUpperCase()) ?? [];
      texts.set(member.toUpperCase(), [...earlier, file.text]);
      if (earlier.includes(file.text)) duplicates.push(file);
      return !earlier.includes(file.text);
    });
}
