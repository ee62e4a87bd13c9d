import { Generator, type Artefact, type GenerateOptions } from '#generator';
import { assemble, Diagnostics, formatDiagnostic, readSource, type Diagnostic } from '#model';
import { compile, findCompiler } from '#toolchain';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from './folders';

export interface Generated {
  readonly artefacts: readonly Artefact[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Each source is YAML text, or an object to be read as JSON. */
export type Definitions = string | object | readonly (string | object)[];

export function generate(definitions: Definitions, options: GenerateOptions = {}): Generated {
  const diagnostics = new Diagnostics();
  const files = [definitions].flat().map((each, index) => ({
    name: `test${index || ''}.yaml`,
    text: typeof each === 'string' ? each : JSON.stringify(each, null, 1),
  }));
  const generator = new Generator(assemble(readSource(files, diagnostics).lines), diagnostics, options);
  generator.checkElements();
  const artefacts = generator.targets().flatMap((target) => generator.generate(target) ?? []);
  return { artefacts, diagnostics: diagnostics.list() };
}

/** The text of the first program, or of the file with that path. Any error fails the test. */
export function cobolOf(definitions: Definitions, options: GenerateOptions & { path?: string } = {}): string {
  const { artefacts, diagnostics } = generate(definitions, options);
  const errors = diagnostics.filter((each) => each.severity === 'error');
  const artefact = artefacts.find((each) => (options.path ? each.path === options.path : each.type === 'P'));
  if (errors.length > 0 || !artefact)
    throw new Error(`Nothing was generated:\n${errors.map(formatDiagnostic).join('\n')}`);
  return artefact.text;
}

export interface Run {
  readonly status: number | null;
  /** The lines displayed. */
  readonly out: string[];
  readonly stderr: string;
  /** Every file after the run, by external name, one character a byte. */
  readonly files: Record<string, string>;
}

/** Lines of a text file, or its exact bytes as Latin-1. */
export type Inputs = Readonly<Record<string, string | readonly string[]>>;

export interface Executable {
  /** `folder` keeps files from one run to the next. */
  readonly run: (inputs?: Inputs, folder?: string) => Run;
}

/** Compiles as the manual says a generated program can be: with plain `cobc -x -std=ibm`. */
export async function compileCobol(...sources: readonly string[]): Promise<Executable> {
  const compiler = await findCompiler(() => undefined);
  const work = temporaryFolder();
  const names = sources.map((text, index) => {
    writeFileSync(join(work, `p${index}.cbl`), text);
    return `p${index}.cbl`;
  });
  const { succeeded, output } = await compile(compiler, ['-x', '-o', 'program', ...names], work);
  if (!succeeded) throw new Error(`${output}\n${sources[0]}`);
  const externals = [...sources.join('\n').matchAll(/ASSIGN TO ['"]?(?:\w+-)*(\w+)/g)].map(
    (match) => match[1],
  );
  return {
    run(inputs = {}, folder = mkdtempSync(join(work, 'run-'))) {
      for (const [name, content] of Object.entries(inputs)) {
        writeFileSync(
          join(folder, `${name}.dat`),
          typeof content === 'string' ? content : content.map((line) => `${line}\n`).join(''),
          'latin1',
        );
      }
      const env = {
        ...compiler.environment,
        ...Object.fromEntries(externals.map((name) => [`DD_${name}`, join(folder, `${name}.dat`)])),
      };
      const { status, stdout, stderr } = spawnSync(join(work, 'program'), {
        cwd: folder,
        env,
        encoding: 'utf8',
        timeout: 20_000,
      });
      const files = readdirSync(folder).map((file) => [
        file.replace(/\.dat$/, ''),
        readFileSync(join(folder, file), 'latin1'),
      ]);
      return { status, out: linesOf(stdout), stderr, files: Object.fromEntries(files) };
    },
  };
}

/** Generates, compiles and runs a program, which must end normally. */
export async function runProgram(
  definitions: Definitions,
  inputs: Inputs = {},
  options: GenerateOptions & { path?: string } = {},
): Promise<Run> {
  const run = (await compileCobol(cobolOf(definitions, options))).run(inputs);
  if (run.status !== 0)
    throw new Error(
      `The program ended with ${run.status}: ${run.stderr}\n${run.out.slice(0, 20).join('\n')}`,
    );
  return run;
}

export function linesOf(text: string | undefined): string[] {
  return text ? text.replace(/\n$/, '').split('\n') : [];
}

/** Columns 8 to 72 of the lines that are not comments. */
export function codeOf(cobol: string): string[] {
  return linesOf(cobol)
    .filter((line) => line[6] !== '*')
    .map((line) => line.slice(7, 72).trimEnd());
}

/** The paragraph names of the procedure division, in order. */
export function labelsOf(cobol: string): string[] {
  const code = codeOf(cobol);
  return code
    .slice(code.findIndex((line) => line.startsWith('PROCEDURE DIVISION')))
    .flatMap((line) => /^([A-Z0-9-]+)\./.exec(line)?.[1] ?? []);
}
