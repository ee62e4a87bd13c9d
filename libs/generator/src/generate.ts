import { formatListing, NO_MARGINS, type PrintedLine } from '#cobol';
import { compareCodes, didYouMean, type Diagnostics, type Dictionary } from '#model';
import { printCopybook } from './copybook';
import { printKeptSource } from './kept-source';
import { Resolver } from './layout/resolver';
import { isMacro } from './macros/expand';
import { errorMessages, type ErrorMessage, type MessageOptions } from './messages';
import { layRecord, mockReport, type LaidRecord, type MockReport } from './preview';
import { optionsFor } from './program/options';
import { printProgram, type GenerateOptions } from './program/print-program';
import { bundleDialog, printOnline, onlineTargets, type DialogBundle } from './screens';
import { sourceMapOf, type SourceMap } from './source-map';

export { STYLES, type GenerateOptions, type Style } from './program/print-program';

/** An entity that can be generated: a program, a data structure for its copybook, or a part of a dialog. */
export interface Target {
  readonly type: 'P' | 'D' | 'O';
  readonly code: string;
}

export interface Artefact extends Target {
  /** Relative to the output folder. */
  readonly path: string;
  readonly text: string;
  readonly map: SourceMap;
}

/** The entity's code in a target's, which for a map or for messages has a suffix: `DO0030.MAP`, `DO.MSG`. */
export function entityOfTarget(code: string): string {
  return code.replace(/\.\w+$/, '');
}

/** Turns the entities of one dictionary into COBOL. Mistakes go to `diagnostics`, and give no artefact. */
export class Generator {
  private readonly resolver: Resolver;

  constructor(
    private readonly dictionary: Dictionary,
    private readonly diagnostics: Diagnostics,
    private readonly options: GenerateOptions = {},
  ) {
    this.resolver = new Resolver(dictionary, diagnostics);
  }

  /** What the codes name, each as `CODE`, `P:CODE`, `D:CODE` or `O:CODE`; everything if there are none. */
  targets(codes: readonly string[] = []): Target[] {
    const programs = [...this.dictionary.programs.values()].sort((a, b) =>
      compareCodes(a.sortCode ?? a.code, b.sortCode ?? b.code),
    );
    const all = [
      ...programs.map(({ code }): Target => ({ type: 'P', code })),
      ...[...this.dictionary.structures.keys()].map((code): Target => ({ type: 'D', code })),
      ...onlineTargets(this.dictionary, codes).map((code): Target => ({ type: 'O', code })),
    ];
    if (codes.length === 0) return all;
    const wanted = new Set(codes.map((code) => code.toUpperCase()));
    const chosen = all.filter(({ type, code }) =>
      [code, entityOfTarget(code)].some((name) => wanted.has(name) || wanted.has(`${type}:${name}`)),
    );
    const found = new Set(chosen.flatMap(({ type, code }) => [code, `${type}:${code}`]));
    for (const code of [...wanted].filter((each) => !found.has(each))) {
      const message = `There is no program or data structure ${code}.${didYouMean(
        code,
        all.map((each) => each.code),
      )}`;
      this.diagnostics.add({ severity: 'error', code: 'unknown-entity', message });
    }
    return chosen;
  }

  /** Checks the entities that no target may reach. */
  checkElements(codes: Iterable<string> = this.dictionary.elements.keys()): void {
    for (const code of codes) this.resolver.element(code);
  }

  /** Raises the mistakes that generating would, and keeps nothing. */
  check(target: Target): void {
    this.print(target);
  }

  generate(target: Target): Artefact | undefined {
    const errorsBefore = this.diagnostics.errorsRaised;
    const printed = this.print(target);
    if (!printed || this.diagnostics.errorsRaised > errorsBefore) return undefined;
    const path = printed.path ?? (target.type === 'P' ? `${target.code}.cbl` : `copy/${target.code}.cpy`);
    return { ...target, path, text: printed.text, map: sourceMapOf(printed.lines) };
  }

  /** The error messages of a transaction structure. */
  errorMessages(code: string, options: MessageOptions = {}): ErrorMessage[] {
    const { structures } = this.dictionary;
    const structure = structures.get(code.toUpperCase());
    if (structure) return errorMessages(structure, options, this.resolver);
    const message = `There is no data structure ${code}.${didYouMean(code, structures.keys())}`;
    this.diagnostics.add({ severity: 'error', code: 'unknown-entity', message });
    return [];
  }

  /** Everything that running a dialog takes, in the Linux variant whatever its source asks for. */
  dialog(code: string): DialogBundle | undefined {
    return bundleDialog(code.toUpperCase(), this.resolver, this.options.stamp);
  }

  /** The bytes of a segment such as `ST01`. Nothing if it is missing or has an error. */
  layout(segment: string): LaidRecord | undefined {
    const structure = this.dictionary.structures.get(segment.slice(0, 2));
    return structure && layRecord(structure, segment.slice(2), this.resolver);
  }

  mockUp(code: string): MockReport | undefined {
    const report = this.dictionary.reports.get(code);
    return report && mockReport(report, this.resolver);
  }

  private print({ type, code }: Target): { lines: PrintedLine[]; text: string; path?: string } | undefined {
    const { dictionary, resolver } = this;
    if (type === 'O') return printOnline(code, resolver, this.options.stamp);
    const program = type === 'P' ? dictionary.programs.get(code) : undefined;
    if (program && (program.programming !== 'source' || isMacro(program)))
      return printProgram(program, resolver, this.options);
    if (program && optionsFor(dictionary, program).variant === 'none') return undefined;
    const structure = type === 'D' ? dictionary.structures.get(code) : undefined;
    const lines = program
      ? printKeptSource(program, this.diagnostics)
      : structure && printCopybook(structure, resolver);
    return lines && { lines, text: formatListing(lines, NO_MARGINS) };
  }
}
