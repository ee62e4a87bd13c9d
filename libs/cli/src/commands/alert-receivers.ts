import { Option, type Command } from 'commander';
import { duration, list, severity } from './alert-options';
import { command, family, lazy, options, repeated } from './common';

const receivers = (): Promise<typeof import('../actions/alert-receivers.js')> =>
  import('../actions/alert-receivers.js');

type Action = keyof Awaited<ReturnType<typeof receivers>>;

function reaching(given: Command): Command {
  return given
    .addOption(
      new Option('--format <format>', 'for syslog (default: rfc5424)').choices([
        'rfc5424',
        'rfc3164',
        'cef',
        'leef',
        'leef2',
        'json',
      ]),
    )
    .addOption(
      new Option('--framing <framing>', 'over TCP and TLS (default: octets)').choices(['octets', 'newline']),
    )
    .option('--ca <file>', "for TLS: the authorities to trust, in PEM, in place of the system's")
    .option(
      '--secret',
      "ask for a webhook's key, a mail password or an SNMP community, or read it from standard input",
    );
}

function finish(given: Command, action: Action): void {
  given.addOption(options.json()).action(lazy(receivers, action));
}

export function addReceiverCommands(program: Command, alert: Command): void {
  const destination = family(alert, 'destination', 'say where alerts are sent', 'alert destination list');
  finish(
    reaching(
      command(
        destination,
        'set <name> <url>',
        'define or replace a destination: udp, tcp, tls, smtp, smtp+starttls, smtps, snmp, http, https or console:',
        'alert destination set soc tcp://siem.example.org:514 --format cef',
      ),
    )
      .option('--from <address>', 'for mail: the sender')
      .option('--to <addresses>', 'for mail: addresses, and lists as list:NAME', list)
      .option('--login <user>', 'for mail: the user of the server')
      .option('--brief', 'for mail: only the text, as a text-message gateway wants')
      .option('--alerts <ids>', 'only those ids, prefixes or ranges', list)
      .addOption(severity('only alerts that grave, or graver'))
      .option('--match <matcher>', 'only alerts that match, as in a silence; may be repeated', repeated)
      .option('--group-by <labels>', 'send alerts that agree on those labels in one mail or webhook', list)
      .option('--group-wait <time>', 'before a new group is sent (default: 30s)', duration)
      .option('--group-interval <time>', 'between two messages of a group (default: 5m)', duration)
      .option('--repeat <time>', 'send an alert again until it is acknowledged', duration),
    'saveDestination',
  );
  finish(
    command(
      destination,
      'list',
      'list the destinations, with the state of their deliveries',
      'alert destination list',
    ),
    'showDestinations',
  );
  finish(command(destination, 'test <name>', 'send a test alert', 'alert destination test soc'), 'test');
  finish(
    command(
      destination,
      'retry <name>',
      'try again now, with what the receiver had refused',
      'alert destination retry soc',
    ),
    'retry',
  );
  finish(
    command(
      destination,
      'deliveries <name>',
      "list a destination's last 100 deliveries",
      'alert destination deliveries soc --state failed',
    ).addOption(
      new Option('--state <state>', 'only those in that state').choices([
        'pending',
        'delivered',
        'failed',
        'silenced',
      ]),
    ),
    'deliveries',
  );
  finish(
    command(
      destination,
      'remove <name>',
      'remove a destination, with what waits for it',
      'alert destination remove soc',
    ),
    'dropDestination',
  );

  const mail = family(alert, 'mail-list', 'keep lists of mail addresses', 'alert mail-list list');
  finish(
    command(
      mail,
      'set <name> [addresses...]',
      'define or replace a list',
      'alert mail-list set duty soc@example.org',
    ).option('--description <text>', 'what it is for'),
    'saveList',
  );
  finish(command(mail, 'list', 'show the lists', 'alert mail-list list'), 'showLists');
  finish(command(mail, 'remove <name>', 'remove a list', 'alert mail-list remove duty'), 'dropList');
  finish(
    command(
      alert,
      'overview',
      'mail each recipient the alerts that they are signed up for',
      'alert overview --dry-run',
    ).option('--dry-run', 'only show them'),
    'overview',
  );

  const feed = family(program, 'feed', 'send all records and checkpoints to a SIEM', 'feed list');
  finish(
    reaching(
      command(
        feed,
        'set <name> <url>',
        'define a feed, or change one and keep its positions: udp, tcp, tls, http or https',
        'feed set siem tls://siem.example.org --format leef',
      ),
    )
      .option('--sources <sources>', 'any of events, commands and checkpoints (default: all)', list)
      .addOption(
        new Option('--start <where>', 'where a new feed starts (default: oldest)').choices(['oldest', 'now']),
      ),
    'saveFeed',
  );
  finish(command(feed, 'list', 'list the feeds, and how far each has come', 'feed list'), 'showFeeds');
  finish(
    command(feed, 'show <name>', "show a feed's positions and latest messages", 'feed show siem'),
    'showFeed',
  );
  finish(
    command(feed, 'stop <name>', 'stop a feed, which keeps its positions', 'feed stop siem'),
    'stopFeed',
  );
  finish(
    command(feed, 'start <name>', 'go on after the last record that was sent', 'feed start siem'),
    'startFeed',
  );
  finish(command(feed, 'remove <name>', 'remove a feed, with its positions', 'feed remove siem'), 'dropFeed');
}
