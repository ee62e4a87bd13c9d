import { ConversionError, convert as convertAcf2, siteRulesOf, type SiteRules } from '#acf2-convert';
import { cleanText, type Encoding } from '#model';
import type { Command } from 'commander';
import { load } from 'js-yaml';
import { randomInt } from 'node:crypto';
import { statSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { finishConversion, type ConversionOptions } from '../conversion';
import { readTextFile, readTextFiles } from '../files';
import { Failure, showProgress, wrongUsage } from '../outcome';

interface ConvertOptions extends ConversionOptions {
  readonly site?: string;
  readonly strict?: boolean;
  readonly keepModes?: boolean;
  readonly passwords: boolean;
  readonly encoding?: Encoding;
}

const PASSWORD_CHARACTERS = 'BCDFGHJKLMNPQRSTVWXZ23456789';

function newPassword(): string {
  return Array.from({ length: 8 }, () =>
    PASSWORD_CHARACTERS.charAt(randomInt(PASSWORD_CHARACTERS.length)),
  ).join('');
}

function readSite(file: string): SiteRules {
  const text = readTextFile(file, undefined);
  let data: unknown;
  try {
    data = load(text);
  } catch (error) {
    throw new Failure('invalid-source', `${file} is not YAML: ${(error as Error).message}`);
  }
  return siteRulesOf(data, file);
}

function isSameFile(left: string, right: string): boolean {
  const [one, other] = [left, right].map((path) => statSync(path, { throwIfNoEntry: false }));
  return one?.isFile() ? one.ino === other?.ino && one.dev === other.dev : !one && left === right;
}

/** `acf2` has options of the same names, and takes them first. */
export function convert(files: readonly string[], _own: unknown, command: Command): void {
  const options = command.optsWithGlobals<ConvertOptions>();
  const { out, report, strict, keepModes, passwords, encoding } = options;
  const paths = [...files, options.site, out, report].filter((path) => path !== undefined);
  const twice = paths
    .slice(files.length)
    .find((path, at) => paths.slice(0, files.length + at).some((other) => isSameFile(path, other)));
  if (twice !== undefined) throw wrongUsage(`${twice} is named twice, and would be overwritten.`);
  const sources = readTextFiles(files, encoding).map(({ name, text }) => ({ name, text: cleanText(text) }));
  // A conversion keeps little and discards much, and V8 would let the heap grow to four times what is kept.
  setFlagsFromString('--heap-growing-percent=60');
  try {
    const converted = convertAcf2(sources, {
      ...{ strict, keepModes, progress: showProgress },
      site: options.site === undefined ? undefined : readSite(options.site),
      newPassword: passwords ? newPassword : undefined,
    });
    finishConversion(converted.deck, converted.report, options);
  } catch (error) {
    if (!(error instanceof ConversionError)) throw error;
    const diagnostics = error.problems.map((problem) => ({ severity: 'error', ...problem }));
    throw new Failure('invalid-source', 'Nothing was converted.', { diagnostics });
  }
}
