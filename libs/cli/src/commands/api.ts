import { Argument, type Command } from 'commander';
import { command, family, lazy, options, repeated, wholeNumber } from './common';

export function addApiCommands(program: Command): void {
  const api = (): Promise<typeof import('../actions/api.js')> => import('../actions/api.js');

  command(
    program,
    'describe',
    'print the description of the HTTP API or of the events, with no running system',
    'describe openapi > openapi.json',
  )
    .addArgument(new Argument('<description>').choices(['openapi', 'asyncapi']))
    .option('--json', 'accepted, since the description is always JSON')
    .action(lazy(api, 'describe'));

  command(
    program,
    'events',
    'follow the events that you may read',
    'events --type pacworks.event.v1.generation',
  )
    .option('--type <type>', 'an event type, or its beginning; may be repeated', repeated)
    .option('--after <id>', 'resume after that id; 0 is before the first event (default: now)')
    .option('--count <n>', 'stop after that many', wholeNumber(1_000_000_000))
    .option('--json', 'print {id, event}, one a line')
    .action(lazy(api, 'events'));

  const subscriber = family(
    program,
    'subscriber',
    'read-only NATS credentials for the events',
    'subscriber list',
  );
  command(subscriber, 'create <name>', 'issue credentials', 'subscriber create builds --out builds.nk')
    .option('--days <n>', 'days until they expire (default: 90)', wholeNumber(366))
    .option('--out <file>', 'write the seed to a new file that only you can read, and do not print it')
    .addOption(options.json())
    .action(lazy(api, 'create'));
  command(subscriber, 'list', 'list the credentials that are not revoked', 'subscriber list')
    .addOption(options.json())
    .action(lazy(api, 'list'));
  command(subscriber, 'revoke <name>', 'end credentials and their connections', 'subscriber revoke builds')
    .addOption(options.json())
    .action(lazy(api, 'revoke'));
  command(
    subscriber,
    'serve',
    "run the subscribers' NATS server beside services that up did not start, against the gateway's NATS_URL",
    'subscriber serve --data /var/lib/pacworks-subscribers',
  )
    .requiredOption('--data <dir>', 'a folder for its configuration and its log')
    .option('--port <n>', 'its port (default: 7422)', wholeNumber(65_535))
    .action(lazy(() => import('../actions/subscriber-server.js'), 'serve'));
}
