import { countOf, reportData, reportText, type ConversionReport } from '#saf';
import { load, type LoadOptions } from 'js-yaml';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { readTextFile, writeWhole } from './files';
import { EXIT, Failure, note, wrongUsage } from './outcome';

export interface ConversionOptions {
  readonly site?: string;
  readonly out: string;
  readonly report?: string;
  readonly allUsers?: boolean;
  readonly json?: boolean;
}

/** The same for every name of one file. */
function identityOf(path: string): string {
  const found = statSync(path, { throwIfNoEntry: false });
  return found?.isFile() ? `${found.dev}:${found.ino}` : resolve(path);
}

export function refuseOverwriting(inputs: readonly string[], { site, out, report }: ConversionOptions): void {
  const named = new Set(inputs.map(identityOf));
  for (const path of [site, out, report]) {
    if (path === undefined || path.startsWith('/dev/')) continue;
    if (named.has(identityOf(path))) throw wrongUsage(`${path} is named twice, and would be overwritten.`);
    named.add(identityOf(path));
  }
}

export function readSiteFile(file: string, options?: LoadOptions): unknown {
  const text = readTextFile(file, undefined);
  try {
    return load(text, options);
  } catch (error) {
    throw new Failure('invalid-source', `${file} is not YAML: ${(error as Error).message}`);
  }
}

/** Writes a converted deck, gives its report, and fails if anyone's access was widened. */
export function finishConversion(deck: string, report: ConversionReport, options: ConversionOptions): void {
  const { out, allUsers, json } = options;
  const text = `${json ? JSON.stringify(reportData(report, allUsers), null, 2) : reportText(report, allUsers)}\n`;
  // A deck may hold passwords.
  const mask = process.umask(0o077);
  try {
    writeWhole(out, deck);
  } finally {
    process.umask(mask);
  }
  if (options.report === undefined) process.stdout.write(text);
  else writeWhole(options.report, text);
  const widened = countOf(report, 'widened');
  const written = `Wrote ${out}${options.report === undefined ? '' : ` and ${options.report}`}.`;
  note(
    widened > 0
      ? `${written} It widens access in ${widened} place(s): read the report before you run it.`
      : written,
  );
  if (widened > 0) process.exitCode = EXIT.refused;
}
