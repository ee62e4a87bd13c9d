import type { Command } from 'commander';
import { command, lazy, options, repeated } from './common';

const decks = (): Promise<typeof import('../actions/racf.js')> => import('../actions/racf.js');

/** What every conversion to RACF takes. */
export function conversionOptions(convert: Command): Command {
  return convert
    .requiredOption('--out <deck>', 'the file for the RACF commands')
    .option('--report <file>', 'write the report there, and not to standard output')
    .option('--all-users', 'name every user in each difference, however many')
    .addOption(options.encoding())
    .addOption(options.json());
}

function deckOptions(deck: Command): Command {
  return deck
    .option('--realm <name>', 'the realm, which is made if it is new (default: local, which guards Pacworks)')
    .option('--dry-run', 'show what the commands would answer, and change nothing')
    .option('--set <name=value>', "a symbol, which overrules the deck's SET; may be repeated", repeated)
    .option('--as <user>', 'in a study realm, issue the commands as that user of it')
    .option('--job <name>', 'the job name in the log, which has a ticket of its own (default: your user id)')
    .addOption(options.encoding())
    .addOption(options.json());
}

export function addAcf2Commands(program: Command): void {
  const acf2 = deckOptions(
    command(
      program,
      'acf2 [file]',
      'run a deck of ACF subcommands, or load a listing, from a file or standard input',
      'acf2 rules.acf --realm prod',
    ),
  ).action(lazy(decks, 'runAcf2'));

  conversionOptions(
    command(
      acf2,
      'convert <files...>',
      'convert rules and logonids to a RACF deck, and compare the two; the status is 1 if access was widened',
      'acf2 convert logonids.txt rules.txt --out racf.deck',
    ),
  )
    .option('--site <file>', "the site's UID layout, group names and classes, in YAML or JSON")
    .option('--strict', 'give less wherever RACF cannot give the same')
    .option('--keep-modes', 'carry QUIET, LOG and WARN over, in place of treating all as ABORT')
    .option('--no-passwords', 'leave users PROTECTED, in place of giving each a random, expired password')
    .action(lazy(() => import('../actions/acf2-convert.js'), 'convert'));

  command(
    acf2,
    'export',
    'print an ACF2 realm as the subcommands that build it again',
    'acf2 export --realm prod',
  )
    .option('--realm <name>', 'the realm (default: local, which guards Pacworks)')
    .addOption(options.json())
    .action(lazy(decks, 'unloadDeck'));

  command(
    acf2,
    'import-cics <file>',
    'print the INSERT subcommands for the operators of a CICS sign-on table',
    'acf2 import-cics dfhsnt.asm --model CICSMODL',
  )
    .option('--model <logonid>', 'the logonid whose fields each one gets (default: CICSMODL)')
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(() => import('../actions/acf2-import.js'), 'importCics'));

  deckOptions(
    command(
      program,
      'tss [file]',
      'run a deck of Top Secret commands, from a file or standard input',
      'tss pacbase.jcl --realm prod',
    ),
  ).action(lazy(decks, 'runTopSecret'));
}
