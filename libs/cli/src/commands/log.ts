import { Argument, Option, type Command } from 'commander';
import { addCommandLoggerCommands } from './command-logger';
import { command, family, lazy, options, repeated, wholeNumber } from './common';

const reading = (): Promise<typeof import('../actions/log.js')> => import('../actions/log.js');
const proving = (): Promise<typeof import('../actions/log-verify.js')> => import('../actions/log-verify.js');
const carla = (): Promise<typeof import('../actions/carla.js')> => import('../actions/carla.js');

const number = wholeNumber(999_999_999_999_999);

export function addLogCommands(program: Command): void {
  const log = family(program, 'log', 'read and verify the audit log', 'log list events');
  const onStream = (name: string, description: string, example: string): Command =>
    command(log, name, description, example).addArgument(
      new Argument('<stream>', 'the stream').choices(['events', 'commands']),
    );
  const selecting = (name: string, description: string, example: string): Command =>
    onStream(name, description, example)
      .option('--after <number>', 'start after that record', number)
      .option('--where <selection>', "a CARLa selection, such as 'USER=ALICE DESC=VIOLATION'");
  const ranged = (name: string, description: string, example: string): Command =>
    selecting(name, description, example)
      .option('--through <number>', 'end with that record', number)
      .option('--from <time>', 'records that arrived then or later (ISO 8601, UTC by default)')
      .option('--until <time>', 'records that arrived before then')
      .addOption(
        new Option('--day <date>', 'records that arrived on that day: a date, today or yesterday').conflicts([
          'from',
          'until',
        ]),
      )
      .addOption(
        new Option('--range <options>', "as LOGR takes it, such as 'FROM=(2026/064),TO=YOUNGEST'").conflicts([
          'from',
          'until',
          'day',
        ]),
      );

  ranged('list', "show a stream's records as a table", 'log list events --day today')
    .addOption(options.json())
    .action(lazy(reading, 'list'));
  ranged('unload', 'print one record a line, exactly the bytes hashed', 'log unload events > events.jsonl')
    .addOption(
      new Option('--hashes', 'also a line for each expired record, which verifying needs').conflicts('where'),
    )
    .action(lazy(reading, 'unload'));
  ranged(
    'export',
    'print events in fixed columns, in the style of IRRADU00',
    'log export events --day yesterday',
  ).action(lazy(reading, 'exportEvents'));
  selecting(
    'follow',
    'print records as they come, from now or from --after, until Ctrl-C',
    'log follow events --after 0',
  )
    .option('--json', 'print the records themselves, one a line')
    .action(lazy(reading, 'follow'));
  command(
    log,
    'merge <unload...>',
    'print unloads as one, in the order of arrival and without duplicates',
    'log merge mon.jsonl tue.jsonl',
  ).action(lazy(reading, 'mergeUnloads'));
  onStream(
    'append',
    "append another system's records, one JSON object a line, in your own name",
    'log append events records.jsonl',
  )
    .argument('[file]', 'standard input by default')
    .addOption(options.json())
    .action(lazy(reading, 'append'));
  onStream(
    'retention',
    "show a stream's size and retention, or set how long records are kept",
    'log retention events --days 2555',
  )
    .option('--days <number>', 'older records expire, and leave only their hashes', wholeNumber(65_536))
    .addOption(new Option('--forever', 'no more records expire').conflicts('days'))
    .addOption(options.json())
    .action(lazy(reading, 'retention'));

  command(log, 'key', 'print the public key that verifies checkpoints', 'log key > log.vkey')
    .addOption(options.json())
    .action(lazy(proving, 'key'));
  onStream(
    'checkpoint',
    'print a signed checkpoint, to keep somewhere else',
    'log checkpoint events > monday.note',
  )
    .addOption(options.json())
    .action(lazy(proving, 'checkpoint'));
  onStream(
    'prove',
    'print the proof that a record is in a tree, or that one tree extends another',
    'log prove events --record 42',
  )
    .option('--record <number>', 'prove that this record is in the tree', number)
    .addOption(
      new Option('--from <size>', 'prove that the tree extends the one of this size')
        .argParser(number)
        .conflicts('record'),
    )
    .option('--size <size>', "the tree's size (default: the stream's)", number)
    .addOption(options.json())
    .action(lazy(proving, 'prove'));
  onStream(
    'verify',
    'hash every record again, and check the stream against signed checkpoints',
    'log verify events --since monday.note --key log.vkey',
  )
    .option('--since <note>', 'the file of a checkpoint that you kept; may be repeated', repeated)
    .option('--key <key>', "the verifier key, or its file (default: the service's)")
    .option(
      '--file <unload>',
      'check this unload and no service, with --key and --since; may be repeated',
      repeated,
    )
    .addOption(
      new Option(
        '--against <unload>',
        'an earlier unload, by which to name the first record that was replaced',
      ).conflicts('file'),
    )
    .addOption(options.json())
    .action(lazy(proving, 'verify'));

  command(
    program,
    'carla <file>',
    'run a CARLa program on the logs, the security database or unloads; - is standard input',
    'carla violations.carla --format csv',
  )
    .addOption(
      new Option('--format <format>', 'the form of the output')
        .choices(['text', 'csv', 'json'])
        .default('text'),
    )
    .option(
      '--dd <name=path>',
      'the file for a DD or DSN that the program reads or writes; may be repeated',
      repeated,
    )
    .addOption(options.encoding())
    .addOption(options.json().conflicts('format'))
    .action(lazy(carla, 'run'));

  addCommandLoggerCommands(program);
}
