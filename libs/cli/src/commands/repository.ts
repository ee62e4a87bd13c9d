import type { Command } from 'commander';
import { command, family, lazy, options } from './common';

export function addRepositoryCommands(program: Command): void {
  const repository = (): Promise<typeof import('../actions/repository.js')> =>
    import('../actions/repository.js');

  command(
    program,
    'apply <file...>',
    'create or update the lines given, all or nothing',
    'apply stock.yaml --library DEV',
  )
    .addOption(options.library())
    .addOption(options.session())
    .option('--change <n>', 'the change under which the lines are written')
    .option('--product <code>', "the change's product")
    .option('--dry-run', 'show the difference, and store nothing')
    .option('--prune', "also delete the library's own lines that the named entities no longer list")
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(repository, 'apply'));

  command(
    program,
    'export',
    'print the source format, as a library sees it',
    'export --library DEV > dev.yaml',
  )
    .addOption(options.library())
    .addOption(options.session())
    .addOption(options.json())
    .action(lazy(repository, 'exportLibrary'));

  command(
    program,
    'generate [code...]',
    'generate COBOL from a library: everything, or the programs and structures named',
    'generate STUPD --library DEV --out cobol',
  )
    .addOption(options.library())
    .addOption(options.session())
    .addOption(options.out())
    .addOption(options.style())
    .addOption(options.stamp())
    .addOption(options.json())
    .action(lazy(() => import('../actions/generate.js'), 'generate'));

  const library = family(program, 'library', 'manage libraries', 'library create APP --parent DEV');
  command(library, 'create <lib>', 'create a library', 'library create APP --parent DEV')
    .option('--parent <lib>', 'the library whose lines it inherits')
    .addOption(options.json())
    .action(lazy(repository, 'newLibrary'));

  const session = family(program, 'session', 'manage sessions', 'session freeze');
  command(
    session,
    'freeze',
    'freeze the current session of every library',
    "session freeze --comment 'Release 1'",
  )
    .option('--comment <text>', 'what the session is')
    .addOption(options.json())
    .action(lazy(repository, 'freeze'));
}
