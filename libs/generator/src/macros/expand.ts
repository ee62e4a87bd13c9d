import {
  compareCodes,
  compareLineNumbers,
  didYouMean,
  type Diagnostics,
  type Dictionary,
  type Located,
  type MacroCall,
  type ProcedureBlock,
  type ProcedureLine,
  type Program,
} from '#model';
import { Parameters } from './parameters';

export const MAX_MACRO_DEPTH = 32;
export const MAX_MACRO_LINES = 100_000;

const BLOCK = /^\d[A-Z0-9](?:[A-Z0-9]{2})?$/;
const LINE = /^(?:\d{3,6}|[A-Z0-9]{3})$/;
const PLACEMENT = /^[A-Z0-9]{2}$/;

export function isMacro({ nature, type }: Program): boolean {
  return nature === undefined ? type === 'macro' || type === 'unexpanded-macro' : nature === 'macro';
}

function codeOf(call: MacroCall): string {
  return call.macro ?? call.code.split('-')[0] ?? '';
}

/** Reports calls of macros that do not exist or that come back to themselves, and tells whether there are none. */
export function checkCalls(program: Program, dictionary: Dictionary, diagnostics: Diagnostics): boolean {
  const errorsBefore = diagnostics.errorsRaised;
  const sound = new Set<string>();
  const visit = (caller: Program, path: readonly string[]): void => {
    for (const call of caller.macros) {
      const code = codeOf(call);
      const macro = dictionary.programs.get(code);
      if (!macro)
        diagnostics.error(
          call,
          'unknown-macro',
          `There is no macro ${code}.${didYouMean(code, dictionary.programs.keys())}`,
        );
      else if (path.includes(code))
        diagnostics.error(
          call,
          'circular-macro',
          `${code} calls itself: ${[...path.slice(path.indexOf(code)), code].join(' > ')}.`,
        );
      else if (path.length > MAX_MACRO_DEPTH)
        diagnostics.error(call, 'limit', `Macros are called more than ${MAX_MACRO_DEPTH} deep.`);
      else if (!sound.has(code)) {
        visit(macro, [...path, code]);
        sound.add(code);
      }
    }
  };
  visit(program, [program.code]);
  return diagnostics.errorsRaised === errorsBefore;
}

/** The program with the lines of its macros among its own, or nothing if a call is wrong. */
export function expandMacros(
  program: Program,
  dictionary: Dictionary,
  diagnostics: Diagnostics,
): Program | undefined {
  const errorsBefore = diagnostics.errorsRaised;
  const keyed = [
    ...program.work,
    ...program.beginning,
    ...program.procedure,
    ...program.procedure.flatMap(({ lines }) => lines),
  ];
  for (const line of isMacro(program)
    ? []
    : keyed.filter(({ prefix, code }) => (prefix + code).includes('$')))
    diagnostics.error(line, 'wrong-key', 'Only a macro has parameters. Give this one nature: macro.');
  const called = program.macros.length > 0 && checkCalls(program, dictionary, diagnostics);
  const expanded = called ? new Expansion(program, dictionary, diagnostics).merged() : program;
  return diagnostics.errorsRaised === errorsBefore ? expanded : undefined;
}

interface Keyed extends Located {
  readonly code: string;
  readonly prefix: string;
}

/** Lines by key. The first to claim a key keeps it: the program, then its macros in the order of their calls. */
class Expansion {
  private readonly work = new Map<string, Program['work'][number]>();
  private readonly beginning = new Map<string, Program['beginning'][number]>();
  private readonly blocks = new Map<
    string,
    { head: ProcedureBlock; readonly lines: Map<string, ProcedureLine> }
  >();
  /** The macro calls that each line came through, outermost first. */
  private readonly paths = new Map<Keyed, readonly MacroCall[]>();
  private size = 0;

  constructor(
    private readonly program: Program,
    private readonly dictionary: Dictionary,
    private readonly diagnostics: Diagnostics,
  ) {}

  merged(): Program {
    this.take(this.program, undefined, []);
    const sorted = <T extends Keyed>(lines: Iterable<T>): T[] =>
      [...lines].sort((a, b) => compareCodes(a.prefix, b.prefix) || compareLineNumbers(a.code, b.code));
    const procedure = [...this.blocks.values()].map(({ head, lines }) => ({
      ...head,
      lines: sorted(lines.values()),
    }));
    return {
      ...this.program,
      work: sorted(this.work.values()),
      beginning: sorted(this.beginning.values()),
      procedure: procedure.sort((a, b) => compareCodes(a.code, b.code)),
    };
  }

  private take(source: Program, parameters: Parameters | undefined, path: readonly MacroCall[]): void {
    const filled = <T extends Keyed>(line: T, keys: readonly (keyof T)[]): T =>
      parameters
        ? {
            ...parameters.line(line, keys),
            prefix: parameters.key(line.prefix, PLACEMENT, 2, line),
            code: parameters.key(line.code, LINE, 3, line),
          }
        : line;
    for (const line of source.work) this.claim(this.work, filled(line, ['text']), path);
    for (const line of source.beginning) this.claim(this.beginning, filled(line, ['text']), path);
    for (const block of source.procedure) {
      const head = parameters
        ? {
            ...parameters.line(block, ['title', 'condition']),
            code: parameters.key(block.code, BLOCK, 2, block),
          }
        : block;
      const slot = this.blocks.get(head.code) ?? { head, lines: new Map<string, ProcedureLine>() };
      // A block named only to hold lines says nothing of its own.
      if (Object.keys(slot.head.origin.content).length === 0) slot.head = head;
      this.blocks.set(head.code, slot);
      for (const line of block.lines) this.claim(slot.lines, filled(line, ['do', 'condition']), path);
    }
    for (const call of source.macros) {
      const macro = this.dictionary.programs.get(codeOf(call));
      this.size += 1 + (macro?.procedure.length ?? 0);
      if (this.size > MAX_MACRO_LINES) {
        this.diagnostics.error(
          path[0] ?? call,
          'limit',
          `The macros of ${this.program.code} expand to more than ${MAX_MACRO_LINES} lines and calls.`,
        );
        return;
      }
      const values = (call.parameters ?? []).map((value) => parameters?.text(value, call) ?? value);
      if (macro) this.take(macro, new Parameters(call, values, this.diagnostics), [...path, call]);
    }
  }

  private claim<T extends Keyed & { readonly text?: string; readonly do?: string }>(
    lines: Map<string, T>,
    line: T,
    path: readonly MacroCall[],
  ): void {
    const key = `${line.prefix}.${line.code}`;
    const first = lines.get(key);
    this.size += path.length > 0 ? 1 : 0;
    if (!first) {
      lines.set(key, line);
      this.paths.set(line, path);
      return;
    }
    const earlier = this.paths.get(first) ?? [];
    const overridden = earlier.every((call, depth) => call === path[depth]);
    const [call] = path;
    if (overridden || !call || (first.text === line.text && first.do === line.do)) return;
    const message = `Line ${line.origin.key} of ${line.origin.entity} is left out, since an earlier call of ${first.origin.entity} has a line with that key.`;
    this.diagnostics.warn(call, 'macro-clash', message);
  }
}
