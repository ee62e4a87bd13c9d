import { convertSmu, InputError, readSite, type Site } from '#ims';
import { cleanText, type Encoding } from '#model';
import { FAILSAFE_SCHEMA, load } from 'js-yaml';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { finishConversion, type ConversionOptions } from '../conversion';
import { readTextFile } from '../files';
import { Failure, wrongUsage } from '../outcome';

interface ConvertOptions extends ConversionOptions {
  readonly site?: string;
  readonly keepTerminals?: boolean;
  readonly protectRest?: boolean;
  readonly encoding?: Encoding;
}

/** Every scalar stays text, so that a name such as 0012 or 1E3 is not read as a number. */
function siteIn(file: string): Site {
  const text = readTextFile(file, undefined);
  let data: unknown;
  try {
    data = load(text, { schema: FAILSAFE_SCHEMA });
  } catch (error) {
    throw new Failure('invalid-source', `${file} is not YAML: ${(error as Error).message}`);
  }
  return readSite(data, file);
}

/** The same for every name of one file. */
function identityOf(path: string): string {
  const found = statSync(path, { throwIfNoEntry: false });
  return found?.isFile() ? `${found.dev}:${found.ino}` : resolve(path);
}

export async function convert(file: string, options: ConvertOptions): Promise<void> {
  const { out, report, keepTerminals, protectRest, encoding } = options;
  const paths = [file, options.site, out, report].filter((path) => path !== undefined);
  const identities = paths.map(identityOf);
  const twice = paths.find(
    (path, at) => identities.indexOf(identityOf(path)) < at && !path.startsWith('/dev/'),
  );
  if (twice !== undefined) throw wrongUsage(`${twice} is named twice, and would be overwritten.`);
  try {
    const site = options.site === undefined ? undefined : siteIn(options.site);
    const converted = await convertSmu(cleanText(readTextFile(file, encoding)), {
      file,
      site,
      keepTerminals,
      protectRest,
    });
    finishConversion(converted.deck, converted.report, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const diagnostics = error.problems.map((problem) => ({
      severity: 'error',
      ...problem,
      file: problem.file ?? file,
    }));
    throw new Failure('invalid-source', 'Nothing was converted.', { diagnostics });
  }
}
