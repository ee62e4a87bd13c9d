import { parsePicture, type Usage } from '#cobol';
import { DATE_FORMATS, type Diagnostics, type Located } from '#model';
import type { Formats, Stored } from './item';

interface Given {
  readonly format: string;
  readonly usage?: Usage;
  readonly input?: string;
  readonly output?: string;
}

/** The reader has already refused formats that are not pictures. */
export function storedAs(format: string, usage: Usage = 'display'): Stored {
  const date = DATE_FORMATS[format];
  const picture = parsePicture(date ?? format);
  if (typeof picture === 'string')
    throw new Error(`The stored format ${format} is not a picture: ${picture}`);
  return { picture, usage, date: date && format };
}

export function resolveFormats(given: Given, where: Located, diagnostics: Diagnostics): Formats | undefined {
  const internal = storedAs(given.format, given.usage);
  if (internal.usage !== 'display' && internal.picture.category !== 'numeric') {
    const message = `Usage ${internal.usage} needs a numeric format such as S9(5), and ${given.format} is not one.`;
    diagnostics.error(where, 'wrong-usage', message, 'usage');
    return undefined;
  }
  return {
    internal,
    input: storedAs(given.input ?? given.format),
    output: storedAs(given.output ?? given.format),
  };
}
