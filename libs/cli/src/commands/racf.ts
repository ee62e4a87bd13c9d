import { Option, type Command } from 'commander';
import { command, family, lazy, options, repeated } from './common';

const racf = (): Promise<typeof import('../actions/racf.js')> => import('../actions/racf.js');
const review = (): Promise<typeof import('../actions/access.js')> => import('../actions/access.js');

const realm = (text = 'the realm (default: local, which guards Pacworks)'): Option =>
  new Option('--realm <name>', text);
const least = (): Option => new Option('--access <level>', 'the least level that counts (default: EXECUTE)');

export function addRacfCommands(program: Command): void {
  const deck = command(
    program,
    'racf [file]',
    'run a deck of RACF commands, with or without JCL around it, from a file or standard input',
    'racf payroll.jcl --set HLQ=PAY --dry-run',
  )
    .addOption(realm())
    .option('--dry-run', 'show whose access would change, and change nothing')
    .option('--set <name=value>', "a symbol, which overrules the deck's SET; may be repeated", repeated)
    .option('--as <user>', 'in a study realm, issue the commands as that user of it')
    .option('--job <name>', 'the job name in the log, which has a ticket of its own (default: your user id)')
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(racf, 'run'));

  command(
    deck,
    'import <unload>',
    'load an IRRDBU00 unload, all or nothing',
    'racf import prod.unload --realm prod',
  )
    .addOption(realm("the realm (default: the file's name)"))
    .option('--options <file>', "a deck of SETROPTS commands with the site's options, which an unload lacks")
    .option('--replace', 'on a clash, the unload wins')
    .option('--dry-run', 'report, and change nothing')
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(racf, 'load'));

  command(deck, 'export', 'print a realm as the commands that build it again', 'racf export --realm prod')
    .addOption(realm())
    .addOption(options.json())
    .action(lazy(racf, 'unloadDeck'));

  command(
    deck,
    'who <class> <resource>',
    'list who can reach a resource, and why',
    'racf who DATASET SYS1.PARMLIB --access UPDATE',
  )
    .addOption(realm())
    .addOption(least())
    .option('--volume <volser>', "the data set's volume")
    .addOption(options.json())
    .action(lazy(review, 'who'));

  command(deck, 'reach <user>', 'list what a user can reach, and why', 'racf reach ALICE --class FACILITY')
    .addOption(realm())
    .addOption(least())
    .option('--class <class>', 'only in this class')
    .addOption(options.json())
    .action(lazy(review, 'reach'));

  command(
    program,
    'access <user> <class> <resource> <level>',
    'decide an access as the security product does, and say why; the status is 0 whatever the answer',
    'access ALICE DATASET PAY.MASTER UPDATE --json',
  )
    .addOption(realm())
    .option('--group <group>', "the current group (default: the user's default group)")
    .option('--volume <volser>', "the data set's volume")
    .option(
      '--when <kind=value>',
      'a circumstance, such as program=PAYRUN or terminal=T001; may be repeated',
      repeated,
    )
    .option('--started <procedure>', 'ask for a started task, whose identity replaces the user')
    .option('--fast', 'ask as FASTAUTH does')
    .option('--no-log', 'leave no record, whatever the audit options say')
    .addOption(options.json())
    .action(lazy(review, 'access'));

  const realms = family(program, 'realm', 'manage security databases', 'realm list');
  command(realms, 'list', 'list the realms', 'realm list')
    .addOption(options.json())
    .action(lazy(racf, 'realms'));
  command(realms, 'delete <name>', 'delete a study realm', 'realm delete prod')
    .addOption(options.json())
    .action(lazy(racf, 'dropRealm'));
}
