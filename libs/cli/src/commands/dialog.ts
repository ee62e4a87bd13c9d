import type { Command } from 'commander';
import { command, family, lazy, options } from './common';

export function addDialogCommands(program: Command): void {
  const actions = (): Promise<typeof import('../actions/dialog.js')> => import('../actions/dialog.js');
  const dialog = family(
    program,
    'dialog',
    'deploy on-line dialogs, and load and unload their files',
    'dialog deploy DO --library DEV',
  );
  const lines = ['--lines', 'the file is text, one record a line'] as const;

  command(
    dialog,
    'deploy <dialog>',
    'generate and compile a dialog, so that users can run it',
    'dialog deploy DO --library DEV',
  )
    .addOption(options.library())
    .addOption(options.session())
    .addOption(options.json())
    .action(lazy(actions, 'deploy'));
  command(dialog, 'list', 'show the deployed dialogs', 'dialog list')
    .addOption(options.json())
    .action(lazy(actions, 'list'));
  command(
    dialog,
    'load <name> <file>',
    "replace all of a dialog file's records",
    'dialog load DOFO00 stock.txt --lines --library DEV',
  )
    .addOption(options.library())
    .option(...lines)
    .addOption(options.json())
    .action(lazy(actions, 'load'));
  command(
    dialog,
    'unload <name> <file>',
    "write a dialog file's records, for a batch program",
    'dialog unload DOCD00 orders.dat --library DEV',
  )
    .addOption(options.library())
    .option(...lines)
    .addOption(options.json())
    .action(lazy(actions, 'unload'));
  for (const [verb, description] of [
    ['close', 'keep conversations from using a file'],
    ['open', 'let conversations use a file again'],
  ] as const)
    command(dialog, `${verb} <name>`, description, `dialog ${verb} DOCD00 --library DEV`)
      .addOption(options.library())
      .action(lazy(actions, verb));
}
