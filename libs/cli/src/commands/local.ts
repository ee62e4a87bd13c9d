import { Option, type Command } from 'commander';
import { command, family, lazy, options, repeated } from './common';

export function addLocalCommands(program: Command): void {
  command(
    program,
    'build <file...>',
    'generate COBOL from source files, with no service',
    'build stock.yaml --out cobol',
  )
    .addOption(options.out())
    .addOption(options.style())
    .addOption(options.stamp())
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(() => import('../actions/build.js'), 'build'));

  command(
    program,
    'run <program>',
    'compile a COBOL program with GnuCOBOL and run it',
    'run cobol/STLIST.cbl --dd STOCK=stock.txt --dd LIST=list.txt',
  )
    .option(
      '--dd <name=path>',
      "the file for one of the program's external names; repeat it for each",
      repeated,
    )
    .option('--with <file>', 'a called program to compile with it; repeat it for each', repeated)
    .addOption(
      new Option('--sign <convention>', 'how the last digit of a DISPLAY number carries its sign')
        .choices(['ebcdic', 'ascii'])
        .default('ebcdic'),
    )
    .addOption(options.encoding())
    .action(lazy(() => import('../actions/run.js'), 'run'));

  command(
    program,
    'schema',
    'print the JSON Schema of the source format',
    'schema > pacworks.schema.json',
  ).action(lazy(() => import('../actions/build.js'), 'schema'));

  addMessageCommands(program);
}

function addMessageCommands(program: Command): void {
  const actions = (): Promise<typeof import('../actions/messages.js')> => import('../actions/messages.js');
  const example = 'messages build stock.yaml --structure MV --out messages.txt';
  const messages = family(program, 'messages', 'make and list error-message files', example);
  command(messages, 'build <file...>', "rebuild one structure's messages from source files (GED)", example)
    .requiredOption('--structure <code>', 'the transaction structure')
    .requiredOption('--out <file>', "the message file; other structures' messages in it are kept")
    .addOption(
      new Option('--language <language>', 'the language of the standard texts')
        .choices(['english', 'french'])
        .default('english'),
    )
    .option('--with-help', 'add the lines of help')
    .option('--library <lib>', 'the library code that starts each record', 'DEV')
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(actions, 'buildMessages'));
  command(messages, 'list <file>', 'list a message file (LED)', 'messages list messages.txt --structure MV')
    .option('--structure <code>', 'only this structure')
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(actions, 'listMessages'));
}
