import { Argument, Option, type Command } from 'commander';
import { command, family, lazy, options, wholeNumber } from './common';

const logger = (): Promise<typeof import('../actions/logger.js')> => import('../actions/logger.js');
const review = (): Promise<typeof import('../actions/review.js')> => import('../actions/review.js');
const queue = (): Promise<typeof import('../actions/queue.js')> => import('../actions/queue.js');

const number = wholeNumber(999_999_999_999_999);
const job = (): Option => new Option('--job <name>', 'the job whose ticket it is (default: your user id)');
const yes = (): Option => new Option('--yes', 'run it without asking');

/** Each has --json. */
function printing(parent: Command, usage: string, description: string, example: string): Command {
  return command(parent, usage, description, example).addOption(options.json());
}

export function addCommandLoggerCommands(program: Command): void {
  const ticket = family(
    program,
    'ticket',
    'the ticket under which your RACF commands are logged',
    'ticket set CHG0042',
  );
  printing(
    ticket,
    'set <id> [description]',
    'set it; DSMS:number names a change, which must be open',
    "ticket set CHG0042 'New starters'",
  )
    .addOption(job())
    .action(lazy(logger, 'setTicket'));
  printing(ticket, 'show', 'show it', 'ticket show').addOption(job()).action(lazy(logger, 'showTicket'));
  printing(ticket, 'clear', 'clear it', 'ticket clear').addOption(job()).action(lazy(logger, 'clearTicket'));

  printing(
    program,
    'logger [command...]',
    "show the command logger's state, or give it an operator command",
    'logger F CKXLOG,DEBUG',
  ).action(lazy(logger, 'operate'));

  const commands = family(
    program,
    'commands',
    'review, re-run and queue RACF commands',
    'commands list --user ALICE',
  );
  addReview(commands);
  addScripts(family(commands, 'script', 'your named decks', 'commands script list'));
  addQueue(
    family(
      commands,
      'queue',
      'decks that wait for a release, an approval or their time',
      'commands queue list',
    ),
  );
}

function addReview(commands: Command): void {
  const filtered = (usage: string, description: string, example: string): Command => {
    const made = printing(commands, usage, description, example);
    for (const name of ['user', 'job', 'system', 'profile', 'class', 'verb', 'component', 'origin-user'])
      made.option(`--${name} <mask>`, 'a name, or a mask with % and *');
    return made
      .option('--ticket <text>', "part of the ticket's id")
      .option('--description <text>', "part of the ticket's description")
      .option('--rc <test>', "a return code, or a test such as '>=8'")
      .option('--from <time>', 'from that date or time (ISO 8601)')
      .option('--to <time>', 'to the end of that date or time')
      .option('--hours <hh:mm-hh:mm>', 'within those hours of any day')
      .option('--weekdays <days>', 'such as sat,sun or mon-fri')
      .option('--zone <zone>', 'of those times, such as Europe/Paris (default: UTC)')
      .option('--suppress', 'hide the records made before a RACF command ran');
  };
  filtered('list', 'show logged commands', "commands list --ticket CHG0042 --rc '>=8'")
    .option('--ticket-width <number>', "the ticket column's width", wholeNumber(32), 12)
    .action(lazy(review, 'list'));
  filtered('summary', 'count logged commands', 'commands summary ticket --from 2026-03-01')
    .addArgument(
      new Argument('<by>', 'what they are counted by').choices([
        'ticket',
        'system',
        'user',
        'origin-user',
        'command',
        'component',
        'profile',
        'complex',
      ]),
    )
    .action(lazy(review, 'summarize'));
  filtered(
    'recreate',
    'print logged commands as a deck',
    'commands recreate --ticket CHG0042 --suppress --set-ticket',
  )
    .option('--set-ticket', 'put each original ticket before its commands')
    .action(lazy(review, 'recreate'));
  printing(commands, 'show', 'show one logged command in full', 'commands show 42')
    .argument('<number>', "the record's number", number)
    .action(lazy(review, 'show'));
  printing(
    commands,
    'rerun',
    'run a logged command again, as yourself and under your ticket; asks for a masked secret',
    'commands rerun 42',
  )
    .argument('<number>', "the record's number", number)
    .option('--edit <command>', 'run this text in its place')
    .addOption(yes())
    .action(lazy(review, 'rerun'));
}

function addScripts(script: Command): void {
  printing(script, 'list', 'list them', 'commands script list').action(lazy(queue, 'scripts'));
  printing(
    script,
    'save <name> [file]',
    'keep a deck, with PASSWORD(********) for each secret',
    'commands script save starter starter.racf',
  )
    .addOption(options.encoding())
    .action(lazy(queue, 'save'));
  printing(script, 'show <name>', 'print one', 'commands script show starter').action(lazy(queue, 'show'));
  printing(script, 'delete <name>', 'forget one', 'commands script delete starter').action(
    lazy(queue, 'forget'),
  );
  printing(script, 'run <name>', 'run one, after asking for its secrets', 'commands script run starter')
    .addOption(yes())
    .action(lazy(queue, 'run'));
}

function addQueue(queued: Command): void {
  printing(
    queued,
    'add [file]',
    'queue a deck; without --approval or --start it is held until you release it',
    "commands queue add grant.racf --approval --reason 'Year end'",
  )
    .option('--reason <text>', 'why')
    .option('--approval', 'another user must approve it')
    .option('--start <time>', 'not before then (ISO 8601, UTC by default)')
    .option('--end <time>', 'it lapses if it has not run by then')
    .addOption(options.encoding())
    .action(lazy(queue, 'add'));
  printing(queued, 'list', 'show them, with their commands and results', 'commands queue list')
    .option('--all', 'also those that have ended')
    .action(lazy(queue, 'list'));
  const steps = {
    release: 'let your held deck run',
    approve: "let another's deck run",
    withdraw: 'take a deck back before it runs',
  };
  for (const [step, description] of Object.entries(steps))
    printing(queued, step, description, `commands queue ${step} 7`)
      .argument('<number>', "the deck's number", number)
      .action(lazy(queue, 'step'));
}
