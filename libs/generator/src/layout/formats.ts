import {
  NO_PICTURE,
  parsePicture,
  storageFault,
  takesPicture,
  type AnyUsage,
  type Sign,
  type Usage,
} from '#cobol';
import { DATE_FORMATS, shown, type Diagnostics, type Located } from '#model';
import type { Formats, Stored } from './item';

interface Given {
  readonly format?: string;
  readonly usage?: AnyUsage;
  readonly sign?: Sign;
  readonly extended?: boolean;
  readonly input?: string;
  readonly output?: string;
}

const TEXT_USAGES: readonly AnyUsage[] = ['display', 'national', 'dbcs', 'utf-8'];

/** The reader has already refused formats that are not pictures. */
export function storedAs(format: string, exact: AnyUsage = 'display'): Stored {
  const date = DATE_FORMATS[format];
  const picture = format === '' ? NO_PICTURE : parsePicture(date ?? format, true);
  if (typeof picture === 'string')
    throw new Error(`The stored format ${format} is not a picture: ${picture}`);
  const usage: Usage = TEXT_USAGES.includes(exact)
    ? 'display'
    : exact.endsWith('packed')
      ? 'packed'
      : 'binary';
  return { picture, usage, rareUsage: exact === usage ? undefined : exact, date: date && format };
}

export function hasStorage({ format, usage }: Given): boolean {
  return format !== undefined || !takesPicture(usage ?? 'display');
}

export function resolveFormats(given: Given, where: Located, diagnostics: Diagnostics): Formats | undefined {
  const { format = '', usage = 'display', sign } = given;
  const classic = given.extended || format === '' ? undefined : parsePicture(DATE_FORMATS[format] ?? format);
  if (typeof classic === 'string') {
    const message = `format cannot be ${shown(format)}: ${classic}. If your compiler takes it, add extended: true.`;
    diagnostics.error(where, 'wrong-value', message, 'format');
    return undefined;
  }
  const internal = { ...storedAs(format, usage), sign };
  const fault = storageFault({ ...internal.picture, text: format }, usage, sign);
  if (fault) {
    diagnostics.error(where, 'wrong-usage', fault, sign ? 'sign' : 'usage');
    return undefined;
  }
  const displayed = format === '' || internal.usage === 'display' ? internal : storedAs(format);
  return {
    internal,
    input: given.input === undefined ? displayed : storedAs(given.input),
    output: given.output === undefined ? displayed : storedAs(given.output),
  };
}
