import type { Encoding } from '#model';
import { InvalidArgumentError, Option, type Command } from 'commander';

export function command(parent: Command, usage: string, description: string, example: string): Command {
  return parent
    .command(usage)
    .description(description)
    .addHelpText('after', `\nExample:\n  pacworks ${example}`);
}

/** A command that only gathers others. */
export function family(parent: Command, name: string, description: string, example: string): Command {
  return parent.commands.find((each) => each.name() === name) ?? command(parent, name, description, example);
}

export function wholeNumber(maximum: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) > maximum)
      throw new InvalidArgumentError(`It must be a whole number up to ${maximum}.`);
    return Number(text);
  };
}

export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Listed here as well as in the model, so that --help need not load it. */
const ENCODING_NAMES: readonly Encoding[] = [
  'utf-8',
  'utf-16le',
  'utf-16be',
  'windows-1252',
  'ibm-037',
  'ibm-297',
  'ibm-500',
  'ibm-1047',
  'ibm-1140',
  'ibm-1147',
];

/** Takes the usual spellings: ibm-037 is also IBM037, cp037, ebcdic-037 and 37. */
function encodingName(text: string): Encoding {
  const bare = (name: string): string =>
    name
      .toLowerCase()
      .replace(/[-_ ]/g, '')
      .replace(/^(?:ibm|cp|ccsid|ebcdic|windows)?0*/, '');
  const found = ENCODING_NAMES.find((name) => bare(name) === bare(text));
  if (!found) throw new InvalidArgumentError(`It must be one of ${ENCODING_NAMES.join(', ')}.`);
  return found;
}

type Actions = Record<string, unknown>;

/** An action whose module is loaded only when the command runs. It gets the arguments, then the options. */
export function lazy<Module extends Actions>(
  load: () => Promise<Module>,
  name: keyof Module,
): (...words: unknown[]) => Promise<void> {
  return async (...words) => {
    await ((await load())[name] as (...given: unknown[]) => unknown)(...words);
  };
}

export const options = {
  json: (): Option => new Option('--json', 'print the result as JSON'),
  library: (): Option => new Option('--library <lib>', 'the library').makeOptionMandatory(),
  session: (): Option =>
    new Option('--session <session>', 'a frozen session such as 0001H, or its test session 0001T'),
  out: (): Option => new Option('--out <dir>', 'the folder for the COBOL').makeOptionMandatory(),
  style: (): Option =>
    new Option('--style <style>', 'the shape of the procedure division')
      .choices(['classic', 'structured'])
      .default('classic'),
  stamp: (): Option => new Option('--stamp', 'write the date, time and user into each program'),
  encoding: (flags = '--encoding <name>', what = 'the encoding of files that mark none'): Option =>
    new Option(flags, `${what}: ${ENCODING_NAMES.join(', ')}`).argParser(encodingName),
};
