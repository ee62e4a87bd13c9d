import { Option, type Command } from 'commander';
import { addAlertConfigurationCommands } from './alert-configuration';
import { duration, list, numbers, severity } from './alert-options';
import { addReceiverCommands } from './alert-receivers';
import { command, family, lazy, options, wholeNumber } from './common';

const alerts = (): Promise<typeof import('../actions/alerts.js')> => import('../actions/alerts.js');

export function addAlertCommands(program: Command): void {
  const alert = family(program, 'alert', 'see, route and configure security alerts', 'alert list');
  command(
    alert,
    'list',
    'list the alerts that were raised, newest first',
    'alert list --id "11*" --state open',
  )
    .option('--id <ids>', 'ids, prefixes such as 11* or ranges such as 1101-1109', list)
    .addOption(
      new Option('--state <state>', 'only those in that state').choices(['open', 'acknowledged', 'silenced']),
    )
    .addOption(severity('that grave, or graver'))
    .option('--user <user>', 'who acted, or was concerned')
    .option('--text <text>', 'a part of the text')
    .option('--from <time>', 'alerts of that time or later (ISO 8601, UTC by default)')
    .option('--until <time>', 'alerts before that time')
    .option(
      '--limit <count>',
      'at most that many, 0 for all (default: 50, and all with --json)',
      wholeNumber(999_999_999),
    )
    .addOption(options.json())
    .action(lazy(alerts, 'list'));
  command(alert, 'show', 'show an alert and its deliveries', 'alert show 42')
    .argument('<number>', 'its number in the list', wholeNumber(Number.MAX_SAFE_INTEGER))
    .addOption(options.json())
    .action(lazy(alerts, 'show'));
  command(alert, 'ack', 'acknowledge alerts, which ends their repeats', 'alert ack 41 42 --comment "planned"')
    .argument('<numbers...>', 'their numbers in the list', numbers)
    .option('--comment <text>', 'why')
    .addOption(options.json())
    .action(lazy(alerts, 'acknowledge'));
  command(
    alert,
    'operate [command...]',
    'give C2POLICE an operator command, or show its state and its latest messages',
    'alert operate F C2POLICE,REFRESH',
  )
    .addOption(options.json())
    .action(lazy(alerts, 'operate'));

  const silence = family(alert, 'silence', 'mute alerts for a time', 'alert silence list');
  command(
    silence,
    'add <matchers...>',
    'mute the alerts that match all of name=value, name!=value, name=~regexp and name!~regexp',
    'alert silence add id=1105 "user=~ADM.*" --duration 2h --comment "planned"',
  )
    .requiredOption('--comment <text>', 'why')
    .option('--start <time>', 'when it starts (default: now)')
    .option('--duration <time>', 'how long it lasts, such as 30m or 1d12h (default: 1h)', duration)
    .addOption(new Option('--end <time>', 'when it ends').conflicts('duration'))
    .addOption(options.json())
    .action(lazy(alerts, 'addSilence'));
  command(silence, 'list', 'list the silences that are active or pending', 'alert silence list')
    .option('--expired', 'list those that have expired')
    .addOption(options.json())
    .action(lazy(alerts, 'showSilences'));
  command(silence, 'expire', 'end a silence now', 'alert silence expire 3')
    .argument('<number>', 'its number', wholeNumber(Number.MAX_SAFE_INTEGER))
    .addOption(options.json())
    .action(lazy(alerts, 'endSilence'));

  addAlertConfigurationCommands(alert);
  addReceiverCommands(program, alert);
}
