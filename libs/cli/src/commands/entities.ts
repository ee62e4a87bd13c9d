import { Option, type Command } from 'commander';
import { command, lazy, options, wholeNumber } from './common';
import { csv, reading, REVISION, searching, several, viewing, writing } from './repository-options';

const entities = (): Promise<typeof import('../actions/entities.js')> => import('../actions/entities.js');
const changes = (): Promise<typeof import('../actions/changes.js')> => import('../actions/changes.js');

export function addEntityCommands(program: Command): void {
  const add = (usage: string, description: string, example: string): Command =>
    command(program, usage, description, example);

  searching(
    add(
      'list',
      'list entities, or search them by code, name, keyword or text',
      "list --type P --keywords 'TAX YEAR' --library DEV",
    ),
  )
    .alias('search')
    .action(lazy(entities, 'list'));
  viewing(add('show <entity>', 'print an entity in the source format', 'show E:AMOUNT --library DEV'))
    .option('--lines', 'list its lines instead, each with its library and revision')
    .action(lazy(entities, 'show'));
  writing(
    add(
      'delete <entity> [kind] [key]',
      "delete the library's own lines of an entity, or one line",
      'delete P:STUPD statement 50.100 --library DEV',
    ),
  ).action(lazy(entities, 'remove'));
  viewing(
    add('uses <entity>', 'list what an entity uses, and the lines that use it', 'uses S:ST00 --library DEV'),
  ).action(lazy(entities, 'uses'));
  viewing(
    add(
      'impact <entity>',
      'list everything that depends on an entity, with the path',
      'impact E:AMOUNT --library DEV',
    ),
  ).action(lazy(entities, 'impact'));
  reading(
    add(
      'blame <code>',
      'say who wrote what lies behind each line of generated COBOL',
      'blame STUPD --library DEV',
    ),
  )
    .addOption(options.style())
    .action(lazy(entities, 'blame'));
  reading(
    add(
      'lock <entity>',
      'keep other users from writing an entity',
      "lock P:STUPD --library DEV --comment 'Year end'",
    ),
  )
    .option('--comment <text>', 'why')
    .action(lazy(entities, 'lock'));
  reading(add('unlock <entity>', 'lift a lock', 'unlock P:STUPD --library DEV'))
    .option('--force', "lift another user's lock, which needs level 4")
    .action(lazy(entities, 'unlock'));
  reading(add('locks', 'list the locks of a library', 'locks --library DEV')).action(lazy(entities, 'locks'));

  reading(
    add(
      'history <entity>',
      'list the changes that made an entity what it is',
      'history E:AMOUNT --library DEV',
    ),
  ).action(lazy(changes, 'history'));
  const restore = writing(
    add(
      'restore <entity|backup>',
      'write an entity back as it was; or, without --library, make a whole system from a backup',
      'restore P:STUPD --to-session 0001H --library DEV',
    ),
  )
    .option('--to-revision <n>', 'the revision to go back to', REVISION)
    .option('--to-session <session>', 'the session to go back to')
    .option(
      '--data <dir>',
      'for a backup: a new data folder; without it, DATABASE_URL if set, else the default one',
    )
    .addHelpText('after', '  pacworks restore monday.backup --data ./restored')
    .action((name: string, given: { readonly library?: string }) =>
      (given.library === undefined
        ? lazy(() => import('../actions/backup.js'), 'restore')
        : lazy(changes, 'restore'))(name, given),
    );
  restore.options.find(({ long }) => long === '--library')?.makeOptionMandatory(false);
  reading(
    add(
      'diff [entity...]',
      'show what turns another context into this one',
      'diff --from-session 0001H --library DEV',
    ),
  )
    .option('--revision <n>', "this side's revision; the latest by default", REVISION)
    .option('--from-library <lib>', 'the other library')
    .option('--from-session <session>', 'the other session; 9999 is the current one')
    .option('--from-revision <n>', 'the other revision', REVISION)
    .action(lazy(changes, 'diff'));
  writing(
    add(
      'transfer [entity...]',
      'carry chosen changes into this library and session',
      'transfer --from-session 0001T --of-change 42 --library DEV',
    ),
  )
    .option('--from-library <lib>', 'the library in which they were made; this one by default')
    .option('--from-session <session>', 'the session in which they were made; the current one by default')
    .option('--of-change <n>', 'only what was written under this change')
    .option('--of-product <code>', 'only what was written under this product')
    .option('--of-user <user>', 'only what this user wrote')
    .option('--since <n>', 'only the revisions after this one', REVISION)
    .addOption(
      new Option('--on-conflict <side>', 'which side wins a conflict').choices([
        'refuse',
        'source',
        'target',
      ]),
    )
    .action(lazy(changes, 'transfer'));

  const previewed = (usage: string, description: string, example: string): Command =>
    writing(add(usage, description, example)).addOption(
      new Option('--yes', 'store it; without this, it is only shown').conflicts('dryRun'),
    );
  previewed(
    'rename <entity> <code>',
    'give an entity a new code, and rewrite every use',
    'rename E:QTY STOCK --library DEV --yes',
  ).action(lazy(changes, 'rename'));
  previewed(
    'replace <entity> <code>',
    'rewrite the uses of an entity to name another',
    "replace E:QTY STOCK --within 'S:ST*' --library DEV",
  )
    .addOption(several('--within <scope>', 'where to rewrite: a type, a colon and a pattern'))
    .action(lazy(changes, 'replace'));
  previewed(
    'move <entity>',
    'move an entity up from a library below',
    'move E:QTY --from-library APP --library DEV --yes',
  )
    .requiredOption('--from-library <lib>', 'the library that has it')
    .action(lazy(changes, 'move'));

  journal(
    add('journal', 'list every change to a line, oldest first', 'journal --library DEV --change 42'),
  ).action(lazy(changes, 'journal'));
  journal(add('activity', 'count the changes in the journal', 'activity --by user,month'))
    .addOption(
      several(
        '--by <dimensions>',
        'library, user, type, entity, kind, procedure, action, day, month, session, change',
      ),
    )
    .addOption(csv())
    .action(lazy(changes, 'activity'));
}

function journal(each: Command): Command {
  return each
    .option('--library <lib>', 'only this library')
    .option('--in <version>', 'current, test, or one test session such as 0001T')
    .option('--user <user>', 'only this user')
    .option('--type <type>', 'only this type of entity')
    .option('--entity <entity>', 'only this entity')
    .option('--product <code>', 'only this product')
    .option('--change <n>', 'only this change')
    .option('--first-session <n>', 'from the session with this number', wholeNumber(9999))
    .option('--last-session <n>', 'up to the session with this number', wholeNumber(9999))
    .option('--from <date>', 'from this day or time, in UTC')
    .option('--to <date>', 'up to this day or time')
    .option('--since <n>', 'only the revisions after this one', REVISION)
    .addOption(options.json());
}
