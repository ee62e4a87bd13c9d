import { convertSmu, InputError, readSite, type Site } from '#ims';
import { cleanText, type Encoding } from '#model';
import { FAILSAFE_SCHEMA } from 'js-yaml';
import { finishConversion, readSiteFile, refuseOverwriting, type ConversionOptions } from '../conversion';
import { readTextFile } from '../files';
import { Failure } from '../outcome';

interface ConvertOptions extends ConversionOptions {
  readonly keepTerminals?: boolean;
  readonly protectRest?: boolean;
  readonly encoding?: Encoding;
}

/** Every scalar stays text, so that a name such as 0012 or 1E3 is not read as a number. */
function siteIn(file: string): Site {
  return readSite(readSiteFile(file, { schema: FAILSAFE_SCHEMA }), file);
}

export async function convert(file: string, options: ConvertOptions): Promise<void> {
  const { keepTerminals, protectRest, encoding } = options;
  refuseOverwriting([file], options);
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
