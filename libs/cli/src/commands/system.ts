import { Option, type Command } from 'commander';
import { setFlagsFromString } from 'node:v8';
import { command, lazy, options, wholeNumber } from './common';

export function addSystemCommands(program: Command): void {
  const system = (): Promise<typeof import('../actions/system.js')> => {
    // Optimizing the code that loads modules would add a seventh to a start. startService turns it on again.
    setFlagsFromString('--no-opt');
    return import('../actions/system.js');
  };

  command(
    program,
    'up',
    'start PostgreSQL, NATS and every service, until Ctrl-C',
    'up --data ./pacworks-data',
  )
    .option('--data <dir>', 'the data folder (default: ~/.local/share/pacworks)')
    .option('--port <n>', 'the HTTP port; 0 picks a free one (default: 7420)', wholeNumber(65_535))
    .option(
      '--subscriber-port <n>',
      'the NATS port for outside subscribers, kept for later starts (default: 7422, or a free one with --port)',
      wholeNumber(65_535),
    )
    .option('--processes', 'give each service a process of its own')
    .option('--apart <service...>', 'give only those services a process of their own')
    .option('--examples', 'load the example programs into DEV, if it is empty')
    .option('--offer-examples', 'ask first, on a terminal')
    .addOption(
      new Option('--security <product>', 'the security product of a new data folder (default: racf)').choices(
        ['racf', 'acf2', 'tss'],
      ),
    )
    .action(lazy(system, 'up'));

  command(
    program,
    'serve <name>',
    'run one service against DATABASE_URL and NATS_URL',
    'serve repository',
  ).action(lazy(system, 'serve'));

  command(
    program,
    'backup <file>',
    'save the whole system, with its keys, running or not',
    'backup monday.backup',
  )
    .option('--data <dir>', 'the data folder; without it, DATABASE_URL if set, else that of the local up')
    .addOption(options.json())
    .action(lazy(() => import('../actions/backup.js'), 'backup'));

  command(program, 'tools', 'find nats-server and GnuCOBOL, and fetch them if they are missing', 'tools')
    .option('--compiler-optional', 'succeed even if GnuCOBOL cannot be had')
    .addOption(options.json())
    .action(lazy(() => import('../actions/tools.js'), 'tools'));
}
