import { Argument, Option, type Command } from 'commander';
import { options, repeated, wholeNumber } from './common';

export const REVISION = wholeNumber(Number.MAX_SAFE_INTEGER);

/** The options of a command that reads one library. */
export function reading(command: Command): Command {
  return command.addOption(options.library()).addOption(options.session()).addOption(options.json());
}

/** Also `--view`. */
export function viewing(command: Command): Command {
  const help =
    'C this library and above, the lowest line winning; A the same, all lines; U alone; > above; < below; Z this and below; I all three';
  return reading(command).addOption(
    new Option('--view <view>', help).argParser((text) => text.toUpperCase()),
  );
}

/** The options of a command that changes lines. */
export function writing(command: Command): Command {
  return reading(command)
    .option('--change <n>', 'the change under which the lines are written')
    .option('--product <code>', "the change's product")
    .option('--base-revision <n>', 'refuse if an entity concerned has changed since this revision', REVISION)
    .option('--dry-run', 'show the difference, and store nothing');
}

export function searching(command: Command): Command {
  return viewing(command)
    .option('--type <type>', 'a type letter such as E, or $ and a call code')
    .option('--code <pattern>', 'a code, in which * stands for any characters')
    .option('--name <text>', 'part of the name')
    .option('--keywords <words>', 'blanks mean all of these words, and = any of them')
    .addOption(
      new Option('--keyword-kind <kind>', 'only the words of names, or only the keywords given').choices([
        'implicit',
        'explicit',
      ]),
    )
    .option('--text <text>', 'part of any value of any line');
}

export function csv(): Option {
  return new Option('--csv', 'print the rows as CSV').conflicts('json');
}

/** An option that may be repeated, or hold several values separated by commas. */
export function several(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text, earlier?: string[]) =>
    text.split(',').reduce((all, each) => repeated(each, all), earlier ?? []),
  );
}

export function choice(name: string, values: readonly string[]): Argument {
  return new Argument(name).choices(values);
}
