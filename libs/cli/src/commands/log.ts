import type { Command } from 'commander';
import { command, family, lazy, options } from './common';

export function addLogCommands(program: Command): void {
  const actions = (): Promise<typeof import('../actions/log.js')> => import('../actions/log.js');
  const log = family(program, 'log', 'read the audit log', 'log list events');

  command(log, 'list <stream>', "show a stream's records as a table", 'log list events')
    .addOption(options.json())
    .action(lazy(actions, 'list'));
  command(
    log,
    'unload <stream>',
    'print one record a line, exactly the bytes hashed',
    'log unload events > events.jsonl',
  ).action(lazy(actions, 'unload'));
}
