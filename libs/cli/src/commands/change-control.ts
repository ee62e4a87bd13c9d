import { Option, type Command } from 'commander';
import { command, family, lazy, options, wholeNumber } from './common';
import { addDsmsCommands, addObjectCommands, scoped } from './dsms';
import { several } from './repository-options';

const changes = (): Promise<typeof import('../actions/change-control.js')> =>
  import('../actions/change-control.js');

export function addChangeControlCommands(program: Command): void {
  const change = family(
    program,
    'change',
    'changes: what they open, their approval, promotion and backout',
    "change create --title 'Widen the amount'",
  );
  addObjectCommands(change, 'changes');
  addControlCommands(change);
  addWorkflowCommands(change);
  addObjectCommands(
    family(program, 'event', 'the bug reports, questions and wishes of sites', 'event list --current'),
    'events',
  );
  addObjectCommands(family(program, 'site', 'the installations that are supported', 'site list'), 'sites');
  addDsmsCommands(program);
}

function addControlCommands(change: Command): void {
  const add = (usage: string, description: string, example: string): Command =>
    scoped(command(change, usage, description, `change ${example}`));
  add('lock', 'put a library under change control', 'lock --library DEV')
    .addOption(options.library())
    .addOption(
      new Option('--sessions <which>', 'the sessions controlled; all at first').choices([
        'current',
        'test',
        'all',
      ]),
    )
    .addOption(several('--types <types>', 'types that only a line naming them opens, such as P,$AP'))
    .action(lazy(changes, 'lock'));
  add('unlock', 'take a library out of change control', 'unlock --library DEV')
    .addOption(options.library())
    .action(lazy(changes, 'unlock'));
  add(
    'allow <number>',
    'open entities to users under a change',
    'allow 1 --user ALICE --library DEV --entity E:AMOUNT',
  )
    .addOption(several('--user <user>', 'a user who may write under the change'))
    .option('--library <lib>', 'the library of the entities')
    .option('--session <session>', 'a test session such as 0001T, or all; the current one by default')
    .addOption(several('--entity <entity>', 'E:AMOUNT, P:PAY*, P:* for a type, P: to forbid it, or all'))
    .addOption(new Option('--state <state>', 'A authorized, C done, N requested').choices(['A', 'C', 'N']))
    .action(lazy(changes, 'allow'));
  add('disallow <number>', 'take users or entities off a change', 'disallow 1 --user ALICE')
    .addOption(several('--user <user>', 'a user'))
    .option('--library <lib>', 'the library of the entities')
    .option('--session <session>', 'as it was given to allow')
    .addOption(several('--entity <entity>', 'as it was given to allow'))
    .action(lazy(changes, 'disallow'));
  add('find [entity]', 'the changes that modified an entity, or that name it', 'find E:AMOUNT --current')
    .option('--concerned', 'search what changes name, and not what they modified')
    .option('--library <lib>', 'only in this library')
    .option('--session <session>', 'only in this session; 9999 is the current one')
    .option('--qualifier <letter>', 'a state (A, C, N) with --concerned, or else a source (G, U)')
    .option('--current', 'only open changes')
    .action(lazy(changes, 'find'));
}

function addWorkflowCommands(change: Command): void {
  const add = (usage: string, description: string, example: string): Command =>
    command(change, usage, description, `change ${example}`)
      .option('--product <code>', "the change's product")
      .addOption(options.json());
  const moving = (each: Command): Command =>
    each
      .addOption(options.library())
      .addOption(options.session())
      .option('--dry-run', 'show the difference, and store nothing');
  add(
    'diff <number>',
    "a change's difference, the programs it affects, its approvals and promotions",
    'diff 1',
  )
    .alias('review')
    .action(lazy(changes, 'review'));
  add('approve <number>', "approve a change's content as it stands", 'approve 1 --revision 42')
    .option(
      '--revision <n>',
      'refuse unless the content is still at the revision that diff showed',
      wholeNumber(Number.MAX_SAFE_INTEGER),
    )
    .option('--comment <text>', 'kept with the approval')
    .action(lazy(changes, 'approve'));
  add('withdraw <number>', 'take your approval back', 'withdraw 1').action(lazy(changes, 'withdraw'));
  moving(
    add(
      'promote <number>',
      "carry an approved change's lines into a library, all or nothing",
      'promote 1 --library PRD',
    ),
  )
    .option('--from-library <lib>', 'needed only if the change was written in several')
    .option('--from-session <session>', 'likewise')
    .action(lazy(changes, 'promote'));
  moving(
    add('backout <number>', 'restore the lines that a change wrote in a library', 'backout 1 --library PRD'),
  ).action(lazy(changes, 'backOut'));
}
