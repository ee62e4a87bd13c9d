import { ConversionError, convert as convertAcf2, siteRulesOf } from '#acf2-convert';
import { cleanText, type Encoding } from '#model';
import type { Command } from 'commander';
import { randomInt } from 'node:crypto';
import { setFlagsFromString } from 'node:v8';
import { finishConversion, readSiteFile, refuseOverwriting, type ConversionOptions } from '../conversion';
import { readTextFiles } from '../files';
import { Failure, showProgress } from '../outcome';

interface ConvertOptions extends ConversionOptions {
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

/** `acf2` has options of the same names, and takes them first. */
export function convert(files: readonly string[], _own: unknown, command: Command): void {
  const options = command.optsWithGlobals<ConvertOptions>();
  const { site, strict, keepModes, passwords, encoding } = options;
  refuseOverwriting(files, options);
  const sources = readTextFiles(files, encoding).map(({ name, text }) => ({ name, text: cleanText(text) }));
  // A conversion keeps little and discards much, and V8 would let the heap grow to four times what is kept.
  setFlagsFromString('--heap-growing-percent=60');
  try {
    const converted = convertAcf2(sources, {
      ...{ strict, keepModes, progress: showProgress },
      site: site === undefined ? undefined : siteRulesOf(readSiteFile(site), site),
      newPassword: passwords ? newPassword : undefined,
    });
    finishConversion(converted.deck, converted.report, options);
  } catch (error) {
    if (!(error instanceof ConversionError)) throw error;
    const diagnostics = error.problems.map((problem) => ({ severity: 'error', ...problem }));
    throw new Failure('invalid-source', 'Nothing was converted.', { diagnostics });
  }
}
