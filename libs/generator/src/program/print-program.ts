import { formatListing, printClassic, printStructured, type CobolProgram, type PrintedLine } from '#cobol';
import type { Program } from '#model';
import { located } from '../code/references';
import type { Stamp } from '../data/constants';
import type { Resolver } from '../layout/resolver';
import { checkCalls, expandMacros, isMacro } from '../macros/expand';
import { buildProgram } from './build-program';
import { checkFiles } from './check-files';
import { Context } from './context';
import { controlCards } from './control-cards';
import { SKELETONS } from './names';
import { checkNature } from './natures';
import { MARGINS, optionsFor } from './options';
import { resolveFiles } from './resolve-files';
import { VARIANTS } from './variants';

export const STYLES = ['classic', 'structured'] as const;
export type Style = (typeof STYLES)[number];

export interface GenerateOptions {
  readonly style?: Style;
  readonly stamp?: Stamp;
}

/** Resolves a program, checks it, builds its tree and prints that. Nothing for a macro, or after an error. */
export function printProgram(
  written: Program,
  resolver: Resolver,
  { style, stamp }: GenerateOptions,
): { lines: PrintedLine[]; text: string } | undefined {
  const { dictionary, diagnostics } = resolver;
  const errorsBefore = diagnostics.errorsRaised;
  const options = optionsFor(dictionary, written);
  if (isMacro(written)) return checkMacro(written, resolver);
  if (options.variant === 'none') return undefined;
  if (options.variant === 'extraction')
    return diagnostics.error(
      written,
      'unsupported',
      'Pacworks does not generate the extraction variant. Use export.',
      'variant',
    );
  const program = expandMacros(written, dictionary, diagnostics);
  if (!program) return undefined;
  checkNature(program, diagnostics);
  const { files, whole } = resolveFiles(program, SKELETONS[options.skeleton], resolver);
  checkFiles(
    files,
    program.files.map((file) => file.code),
    diagnostics,
  );
  const context = new Context(program, options, VARIANTS[options.variant], files, resolver);
  const tree = buildProgram(context, stamp);
  const [before, after] = [controlCards('before', context), controlCards('after', context)];
  if (!whole || diagnostics.errorsRaised > errorsBefore) return undefined;
  const lines = [
    ...before,
    ...(style === 'structured' ? structured(tree, context) : printClassic(tree)),
    ...after,
  ];
  const margins = MARGINS[options.numbering];
  return {
    lines,
    text: formatListing(lines, program.nature === 'cics' ? { ...margins, numbers: false } : margins),
  };
}

function checkMacro(macro: Program, { dictionary, diagnostics }: Resolver): undefined {
  checkCalls(macro, dictionary, diagnostics);
  const [left] = [...macro.files, ...macro.cobol];
  if (left)
    diagnostics.warn(left, 'ignored-line', "A macro's files and cobol lines are not taken into its callers.");
}

function structured(tree: CobolProgram, { quote, diagnostics }: Context): PrintedLine[] {
  return printStructured(tree, {
    quote,
    report({ severity, origin, message }) {
      if (severity === 'error') diagnostics.error(located(origin), 'unstructured', message, 'do');
      else diagnostics.warn(located(origin), 'unstructured-jump', message, 'do');
    },
  });
}
