import { Option, type Command } from 'commander';
import { addChangeControlCommands } from './change-control';
import { command, family, lazy, options } from './common';
import { addEntityCommands } from './entities';
import { addProcedureCommands } from './procedures';
import { choice, reading, writing } from './repository-options';

const repository = (): Promise<typeof import('../actions/repository.js')> =>
  import('../actions/repository.js');
const generation = (): Promise<typeof import('../actions/generate.js')> => import('../actions/generate.js');

export function addRepositoryCommands(program: Command): void {
  writing(
    command(
      program,
      'apply <file...>',
      'create or update the lines given, all or nothing',
      'apply stock.yaml --library DEV',
    ),
  )
    .option('--prune', "also delete the library's own lines that the named entities no longer list")
    .option('--unchecked', 'do not generate what the lines affect in order to check them')
    .addOption(options.encoding())
    .action(lazy(repository, 'apply'));

  reading(
    command(
      program,
      'export',
      'print the source format, as a library sees it',
      'export --library DEV > dev.yaml',
    ),
  )
    .option('--own', 'only the lines that the library owns')
    .action(lazy(repository, 'exportLibrary'));

  addGenerationCommands(program);
  addNetworkCommands(program);
  addEntityCommands(program);
  addProcedureCommands(program);
  addChangeControlCommands(program);
}

function addGenerationCommands(program: Command): void {
  const add = (usage: string, description: string, example: string): Command =>
    reading(command(program, usage, description, example)).addOption(options.style());

  add(
    'generate [code...]',
    'generate COBOL from a library: everything, or the programs and structures named',
    'generate STUPD --library DEV --out cobol',
  )
    .addOption(options.out())
    .addOption(options.stamp())
    .option('--outdated', 'only what has changed since it was last generated')
    .action(lazy(generation, 'generate'));

  add(
    'outdated',
    'list the generated sources that no longer match the repository',
    'outdated --library DEV --check',
  )
    .option('--check', 'end with status 1 if there is any')
    .action(lazy(generation, 'outdated'));

  add(
    'artefacts',
    'list the latest generated sources, or write them to a folder',
    'artefacts --library DEV --out cobol',
  )
    .option('--out <dir>', 'the folder for the COBOL')
    .action(lazy(generation, 'artefacts'));

  add(
    'regeneration',
    'regenerate whatever a change outdates, without being asked',
    'regeneration on --library DEV',
  )
    .addArgument(choice('<state>', ['on', 'off']))
    .addOption(options.stamp())
    .action(lazy(generation, 'regeneration'));

  command(
    program,
    'generations',
    "list a library's generation jobs, newest first",
    'generations --library DEV',
  )
    .addOption(options.library())
    .addOption(options.json())
    .action(lazy(generation, 'generations'));
}

function addNetworkCommands(program: Command): void {
  const around = (): Option =>
    new Option('--library <lib>', 'ask with your level on this library, not your general one');

  const library = family(program, 'library', 'manage libraries', 'library create APP --parent DEV');
  command(library, 'create <lib>', 'create a library', 'library create APP --parent DEV')
    .option('--parent <lib>', 'the library whose lines it inherits')
    .option('--name <text>', 'what it holds')
    .addOption(options.json())
    .action(lazy(repository, 'newLibrary'));
  command(library, 'list', 'show the network of libraries', 'library list')
    .addOption(around())
    .addOption(options.json())
    .action(lazy(repository, 'libraries'));
  command(library, 'delete <lib>', 'delete a library that has no child and no line', 'library delete APP')
    .addOption(options.json())
    .action(lazy(repository, 'removeLibrary'));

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
  command(session, 'list', 'list the frozen sessions', 'session list')
    .addOption(around())
    .addOption(options.json())
    .action(lazy(repository, 'sessions'));
  command(
    session,
    'comment <number> <text>',
    "replace a frozen session's comment",
    "session comment 0001 'Release 1'",
  )
    .addOption(options.json())
    .action(lazy(repository, 'comment'));
}
