import { cobolOf, codeOf, compileCobol, generate, type Definitions, type Inputs, type Run } from '#testing';

/** Lines keyed 100, 110 and so on. */
export const numbered = (...lines) =>
  Object.fromEntries(lines.map((line, index) => [100 + index * 10, line]));

/** A segment from lines, each a map or `ELEMENT format [key]`. */
export function segment(...lines) {
  const written = lines.map((line) => {
    if (typeof line !== 'string') return line;
    const [element, format, key] = line.split(' ');
    return { element, format, key };
  });
  return { lines: numbered(...written) };
}

export const structure = (...lines) => ({ segments: { '00': segment(...lines) } });
export const block = (...lines) => ({ lines: numbered(...lines) });
export const textFile = (usage, more = {}) => ({ usage, unit: 'LS', ...more });

/** One program, TEST, with the other entities beside it. */
export const program = (own, others: Record<string, unknown> = {}) => ({
  ...others,
  programs: { TEST: own, ...(others.programs as object) },
});

export const hasGoTo = (cobol: string) => codeOf(cobol).some((line) => /\bGO\s+TO\b/.test(line));

/** Compiles a program in both styles. Each run must give the same output and files in both. */
export async function compiled(definitions: Definitions, ...called: string[]) {
  const [classic, structured] = await Promise.all(
    (['classic', 'structured'] as const).map((style) =>
      compileCobol(cobolOf(definitions, { style }), ...called),
    ),
  );
  return (inputs: Inputs = {}, status = 0): Run => {
    const run = classic.run(inputs);
    expect({ status: run.status, stderr: status === 0 ? run.stderr : '' }).toEqual({ status, stderr: '' });
    const other = structured.run(inputs);
    expect({ status: other.status, out: other.out, files: other.files }).toEqual({
      status,
      out: run.out,
      files: run.files,
    });
    return run;
  };
}

export const run = async (definitions: Definitions, inputs: Inputs = {}) =>
  (await compiled(definitions))(inputs);

/** Each diagnostic as `severity code: message`. */
export const problems = (definitions: Definitions, options = {}) =>
  generate(definitions, options).diagnostics.map(
    ({ severity, code, message }) => `${severity} ${code}: ${message}`,
  );

/** The lines of code with their blanks squeezed, and each entry that was wrapped on one line. */
export const flat = (cobol: string) =>
  codeOf(cobol)
    .join(' ')
    .split(/(?<=\.)\s+/)
    .map((entry) => entry.replace(/\s+/g, ' ').trim());
