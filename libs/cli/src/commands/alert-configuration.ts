import { Option, type Command } from 'commander';
import { list, severity, yesOrNo } from './alert-options';
import { command, family, lazy, options, repeated, wholeNumber } from './common';

const sets = (): Promise<typeof import('../actions/alert-sets.js')> => import('../actions/alert-sets.js');
const transport = (): Promise<typeof import('../actions/alert-transport.js')> =>
  import('../actions/alert-transport.js');

const number = wholeNumber(4_294_967_295);

function finish(given: Command, action: keyof Awaited<ReturnType<typeof sets>>): void {
  given.addOption(options.json()).action(lazy(sets, action));
}

function trying(given: Command): Command {
  return given
    .option('--from <time>', 'records that arrived then or later (default: the last day)')
    .option('--until <time>', 'records that arrived before then')
    .addOption(
      new Option('--file <unload>', 'an unload, in place of the logs; may be repeated')
        .argParser(repeated)
        .conflicts(['from', 'until']),
    )
    .option('--realm <name>', 'look users and groups up in that realm');
}

function ranging(given: Command): Command {
  return given
    .option('--set <names>', 'only those configurations, by name or prefix*', list)
    .option('--alert <ids>', 'only those site alerts and parameters', list)
    .option('--member <names>', 'site members, by name or prefix*', list);
}

export function addAlertConfigurationCommands(alert: Command): void {
  finish(
    command(alert, 'catalogue', 'list the alerts that can be selected', 'alert catalogue').option(
      '--all',
      'also those that never fire here',
    ),
    'catalogue',
  );
  finish(
    command(
      alert,
      'define <id>',
      'define a site alert in CARLa, with an id from 4000 to 4999',
      'alert define 4001 --title "Payroll refused" --where "DSNAME=PAY.** DESC=VIOLATION" --text "{USER} was refused {DSNAME}"',
    )
      .requiredOption('--title <title>', 'its name')
      .requiredOption('--where <selection>', 'a CARLa selection')
      .requiredOption('--text <template>', 'its text, with fields in braces')
      .addOption(
        new Option('--type <type>', 'the records that it reads').choices(['SMF', 'CKXLOG']).default('SMF'),
      )
      .option('--limit <count>', 'count the records, and fire at that many', number)
      .option('--key <template>', 'what is counted apart, such as {USER}')
      .addOption(severity('(default: warning)')),
    'define',
  );
  finish(command(alert, 'undefine <id>', 'remove a site alert', 'alert undefine 4001'), 'undefine');

  const config = family(
    alert,
    'config',
    'edit, verify, test and refresh alert configurations',
    'alert config show',
  );
  const onSet = (usage: string, description: string, example: string): Command =>
    command(config, usage, description, `alert config ${example}`).option(
      '--set <name>',
      'the configuration (default: the one that the service runs)',
    );
  finish(
    command(config, 'list', 'list the configurations, and how far each has come', 'alert config list'),
    'listSets',
  );
  finish(onSet('show', "show a configuration's settings, selection and parameters", 'show'), 'showSet');
  finish(
    onSet('copy <name>', 'make a configuration as a copy of another', 'copy NIGHT --set C2PDFL'),
    'copy',
  );
  finish(command(config, 'remove <name>', 'remove a configuration', 'alert config remove NIGHT'), 'remove');
  finish(
    onSet(
      'settings',
      "change a configuration's settings",
      'settings --interval-seconds 30 --average-seconds 600',
    )
      .option('--description <text>', 'what it is for')
      .option('--interval-seconds <number>', 'how often counts are judged', number)
      .option('--average-seconds <number>', 'the window of a count', number)
      .option('--refresh-minutes <number>', 'the environment refresh', number)
      .option('--internal-refresh <yes|no>', 'counts outlive an environment refresh', yesOrNo)
      .option('--buffers <number>', 'accepted, and without effect', number)
      .option('--buffer-kilobytes <number>', 'accepted, and without effect', number)
      .option('--keepalive-seconds <number>', 'TCP keepalive of syslog', number)
      .option('--collect-time <hhmm>', 'the daily snapshot, in UTC')
      .option('--extended-monitoring <yes|no>', 'take and compare snapshots', yesOrNo)
      .option('--snapshot-hours <number>', 'how long snapshots are kept', number)
      .option('--vendor <name>', 'in CEF and LEEF')
      .option('--product <name>', 'in CEF and LEEF')
      .option('--enterprise <number>', 'the enterprise number, in syslog and SNMP', number),
    'changeSettings',
  );
  finish(
    onSet('parameters <id>', "change an alert's parameters", 'parameters 1115 --limit 5 --exempt "BATCH*"')
      .option('--limit <count>', 'the count at which it fires', number)
      .option('--names <masks>', 'what it watches: users, groups, data sets, libraries or members', list)
      .option('--exempt <masks>', 'the users for whom it does not fire', list)
      .addOption(severity('how grave it is')),
    'changeParameters',
  );
  finish(
    onSet(
      'select <ids...>',
      'select alerts by id, prefix or range; --set may be a prefix too',
      'select 1120-1122 "4*"',
    ),
    'select',
  );
  finish(onSet('unselect <ids...>', 'unselect alerts by id, prefix or range', 'unselect "11*"'), 'unselect');
  finish(
    onSet('verify', 'check a configuration, and build its verify set', 'verify')
      .alias('build')
      .option('--alert <ids>', 'build those, and not the selection', list),
    'verify',
  );
  finish(
    trying(
      onSet('test', 'run the verify set over past records, and send nothing', 'test --from 2026-01-01'),
    ).option('--production', 'test the production set'),
    'test',
  );
  const activate = (): Option => new Option('--activate', 'then give F C2POLICE,REFRESH');
  finish(
    onSet('refresh', 'copy the verify set to the production set', 'refresh').addOption(activate()),
    'refresh',
  );
  finish(
    trying(onSet('upgrade', 'verify, test and refresh, unless a step fails', 'upgrade --activate')).addOption(
      activate(),
    ),
    'upgrade',
  );

  ranging(
    command(
      config,
      'export',
      'print configurations, site alerts and destinations as JSON',
      'alert config export --pci > alerts.json',
    ),
  )
    .option('--pci', 'add the PCI members')
    .option('--sens', 'add the member that names sensitive data sets')
    .option('--lists', 'add the mail lists, without their addresses')
    .option('--empty', 'add the settings that have their default')
    .addOption(options.json())
    .action(lazy(transport, 'exportSets'));
  ranging(
    command(
      config,
      'import <file>',
      'compare an export with this system, and add or replace what is named',
      'alert config import alerts.json --add "*" --replace SET,ALERT',
    ),
  )
    .option('--add <kinds>', 'add new entries: SET, ALERT, DEST, LIST, MEMBER or *', list)
    .option('--replace <kinds>', 'replace entries of those kinds', list)
    .option('--compare <kinds>', 'list the fields that differ', list)
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(transport, 'importSets'));
  ranging(
    command(
      config,
      'compare <file>',
      'list how an export differs from this system',
      'alert config compare alerts.json',
    ),
  )
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(transport, 'compareSets'));
  command(
    config,
    'batch <file>',
    'run BUILD, EXPORT, IMPORT and EDIT statements; - is standard input',
    'alert config batch job.txt --dd SYSUT2=alerts.json',
  )
    .option('--dd <name=path>', 'the file for a DD; may be repeated', repeated)
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(transport, 'batch'));
}
