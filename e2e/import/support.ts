import { importCobol, Library, type ImportOptions } from '#import';
import { Diagnostics, formatDiagnostic, writeSource, type Line } from '#model';
import { layoutRows, type Field, type LayoutRow, type RecordLayout } from '#reader';
import { generate, temporaryFolder } from '#testing';
import { compile, findCompiler } from '#toolchain';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Lines that start in column 8, unless they start with an indicator. */
export function fixed(text: string): string {
  return text
    .split('\n')
    .filter((line) => line.trim() !== '')
    .map((line) => `${/^[*-]/.test(line) ? '      ' : '       '}${line}\n`)
    .join('');
}

export function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function recordsOf(text: string, others: Record<string, string> = {}): readonly RecordLayout[] {
  const diagnostics = new Diagnostics();
  const library = new Library(Object.entries(others).map(([name, each]) => ({ name, text: each })));
  const read = library.read({ name: 'T.cpy', text }, diagnostics);
  if (!read) throw new Error(diagnostics.list().map(formatDiagnostic).join('\n'));
  return read.records;
}

export function rowsOf(text: string, others?: Record<string, string>): LayoutRow[] {
  return layoutRows(recordsOf(text, others));
}

/** Imports files, writes the result as YAML, and generates from that text. */
export function roundTrip(
  files: Record<string, string>,
  options: ImportOptions = {},
  library: readonly Line[] = [],
) {
  const found = new Diagnostics();
  const { lines, outcomes } = importCobol(
    Object.entries(files).map(([name, text]) => ({ name, text })),
    found,
    options,
  );
  const yaml = writeSource(lines);
  const { artefacts, diagnostics } = generate(
    library.length > 0 ? writeSource([...library, ...lines]) : yaml,
  );
  const errors = diagnostics.filter((each) => each.severity === 'error');
  if (errors.length > 0) throw new Error(errors.map(formatDiagnostic).join('\n'));
  const outcome = (file: string) => outcomes.find((each) => each.file === file)!;
  const built = (file: string) =>
    artefacts.find(({ type, code }) => type === outcome(file).type && code === outcome(file).code)!.text;
  return { lines, outcomes, outcome, yaml, built, diagnostics: found.list() };
}

export interface Measured {
  readonly name: string;
  readonly offset: number;
  readonly length: number;
}

/**
 * Asks GnuCOBOL where each named item of a copybook is, with tables at their largest. Gives our figures
 * beside its own, or its messages if it refuses the copybook.
 */
export async function measure(
  path: string,
  records: readonly RecordLayout[] | undefined,
): Promise<{ ours: Measured[]; theirs: Measured[] } | string> {
  const ours: Measured[] = [];
  const counters: string[] = [];
  const probes: string[] = [];
  const fragment = records?.[0] && ![1, 77].includes(records[0].fields[0].item.level);
  const visit = (field: Field, qualifiers: string[], tables: number, base: string): void => {
    const { name, occurs, dependingOn } = field.item;
    const depth = tables + (occurs ? 1 : 0);
    if (dependingOn) counters.push(`MOVE ${occurs} TO ${dependingOn}`);
    const path = name === 'FILLER' ? qualifiers : [name, ...qualifiers];
    if (name !== 'FILLER' && base !== 'FILLER') {
      const item = `${path.join(' OF ')}${depth ? ` ( ${'1 '.repeat(depth)})` : ''}`;
      ours.push({ name, offset: field.offset, length: field.length });
      probes.push(
        `SET Z-P TO ADDRESS OF ${item} SET Z-Q TO ADDRESS OF ${base} COMPUTE Z-O = Z-PN - Z-QN`,
        `MOVE LENGTH OF ${item} TO Z-L DISPLAY Z-O SPACE Z-L`,
      );
    }
    for (const child of field.children) visit(child, path, depth, base);
  };
  records?.forEach(({ fields, renames }, index) => {
    const base = fragment && index === 0 ? 'Z-WRAP' : fields[0].item.name;
    for (const field of fields) visit(field, [], 0, base);
    for (const { name, offset, length } of renames)
      visit({ item: { name } as Field['item'], offset, length, children: [] }, [], 0, base);
  });
  const words = [...counters, ...probes, 'STOP RUN.']
    .flatMap((text) => text.split(' '))
    .map((word) => `    ${word}`);
  const program = (wrapped: boolean | undefined) =>
    fixed(`IDENTIFICATION DIVISION. PROGRAM-ID. PROBE.
DATA DIVISION. WORKING-STORAGE SECTION.
01 Z-P POINTER.
01 Z-PN REDEFINES Z-P PIC 9(18) COMP-5.
01 Z-Q POINTER.
01 Z-QN REDEFINES Z-Q PIC 9(18) COMP-5.
01 Z-O PIC 9(9). 01 Z-L PIC 9(9).
${wrapped ? '01 Z-WRAP.' : ''}
COPY "BOOK.cpy".
PROCEDURE DIVISION.
${words.join('\n')}`);
  const compiler = await findCompiler(() => undefined);
  let refusal = '';
  for (const wrapped of records ? [fragment] : [false, true]) {
    const folder = folderWith({ 'probe.cbl': program(wrapped), 'BOOK.cpy': readFileSync(path) });
    const { succeeded, messages } = await compile(compiler, ['-x', '-I', dirname(path), 'probe.cbl'], folder);
    refusal = messages.find((each) => each.severity === 'error')?.text ?? '';
    if (!succeeded) continue;
    const { stdout } = spawnSync(join(folder, 'probe'), {
      env: compiler.environment,
      encoding: 'utf8',
      maxBuffer: 1 << 26,
    });
    const figures = stdout.split('\n').map((line) => line.split(' ').map(Number));
    return {
      ours,
      theirs: ours.map(({ name }, at) => ({ name, offset: figures[at]?.[0], length: figures[at]?.[1] })),
    };
  }
  return refusal;
}
