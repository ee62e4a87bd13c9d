import { formatListing, NO_MARGINS, printClassic, type Margins, type PrintedLine } from '#cobol';
import { compareCodes, didYouMean, type Diagnostics, type Dictionary, type Program } from '#model';
import { printCopybook } from './copybook';
import type { Stamp } from './data/constants';
import { printKeptSource } from './kept-source';
import { Resolver } from './layout/resolver';
import { buildProgram } from './program/build-program';
import { checkFiles } from './program/check-files';
import { Context } from './program/context';
import { isPrint, isTransaction } from './program/file';
import { SKELETONS } from './program/names';
import { MARGINS, optionsFor } from './program/options';
import { resolveFiles } from './program/resolve-files';
import { VARIANTS } from './program/variants';
import { sourceMapOf, type SourceMap } from './source-map';

export const STYLES = ['classic', 'structured'] as const;
export type Style = (typeof STYLES)[number];

export interface GenerateOptions {
  readonly style?: Style;
  readonly stamp?: Stamp;
}

/** An entity that can be generated: a program, or a data structure for its copybook. */
export interface Target {
  readonly type: 'P' | 'D';
  readonly code: string;
}

export interface Artefact extends Target {
  /** Relative to the output folder. */
  readonly path: string;
  readonly text: string;
  readonly map: SourceMap;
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

  /** What the codes name, each as `CODE`, `P:CODE` or `D:CODE`; everything if there are none. */
  targets(codes: readonly string[] = []): Target[] {
    const programs = [...this.dictionary.programs.values()].sort((a, b) =>
      compareCodes(a.sortCode ?? a.code, b.sortCode ?? b.code),
    );
    const all = [
      ...programs.map(({ code }): Target => ({ type: 'P', code })),
      ...[...this.dictionary.structures.keys()].map((code): Target => ({ type: 'D', code })),
    ];
    if (codes.length === 0) return all;
    const wanted = new Set(codes.map((code) => code.toUpperCase()));
    const chosen = all.filter(({ type, code }) => wanted.has(code) || wanted.has(`${type}:${code}`));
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

  generate(target: Target): Artefact | undefined {
    const errorsBefore = this.diagnostics.errorsRaised;
    const program = target.type === 'P' ? this.dictionary.programs.get(target.code) : undefined;
    const structure = target.type === 'D' ? this.dictionary.structures.get(target.code) : undefined;
    const lines = program ? this.print(program) : structure && printCopybook(structure, this.resolver);
    if (!lines || this.diagnostics.errorsRaised > errorsBefore) return undefined;
    const generated = program && program.programming !== 'source';
    const margins: Margins = generated ? MARGINS[optionsFor(this.dictionary, program).numbering] : NO_MARGINS;
    const path = program ? `${target.code}.cbl` : `copy/${target.code}.cpy`;
    return { ...target, path, text: formatListing(lines, margins), map: sourceMapOf(lines) };
  }

  private print(program: Program): PrintedLine[] | undefined {
    const { diagnostics } = this;
    const errorsBefore = diagnostics.errorsRaised;
    const options = optionsFor(this.dictionary, program);
    if (program.nature === 'macro' || options.variant === 'none') return undefined;
    if (program.programming === 'source') return printKeptSource(program, diagnostics);
    const variant = VARIANTS[options.variant];
    const { files, whole } = resolveFiles(program, SKELETONS[options.skeleton], this.resolver);
    checkFiles(
      files,
      program.files.map((file) => file.code),
      diagnostics,
    );
    const later = files.find((file) => isPrint(file) || isTransaction(file));
    if (!variant || later || program.macros.length > 0 || this.options.style === 'structured') {
      diagnostics.error(
        later ?? program,
        'unsupported',
        'Pacworks does not generate transactions, reports, macros, other variants or the structured style.',
      );
      return undefined;
    }
    const tree = buildProgram(
      new Context(program, options, files, this.resolver),
      variant,
      this.options.stamp,
    );
    return whole && diagnostics.errorsRaised === errorsBefore ? printClassic(tree) : undefined;
  }
}
