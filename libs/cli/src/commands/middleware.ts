import { Option, type Command } from 'commander';
import { command, family, lazy, options, wholeNumber } from './common';

const port = wholeNumber(65_535);
const seconds = wholeNumber(604_800);

/** The guide writes these with one hyphen. */
const GUIDE_OPTIONS = /^-(tf|min|max|clean|clientTimeout|connectionTimeout|pcv)$/;

/** The command line, with the guide's long options in the form that the parser takes. */
export function withGuideOptions(words: readonly string[]): string[] {
  return words.map((word) => (words[2] === 'middleware' && GUIDE_OPTIONS.test(word) ? `-${word}` : word));
}

function configured(parent: Command): Command {
  return parent
    .option('-l, --locations <file>', 'the locations file', 'vaplocat.ini')
    .option('-c, --code-pages <file>', 'more code pages (default: charconv.txt, if it exists)')
    .addOption(options.encoding());
}

function traced(parent: Command, level: number): Command {
  return parent
    .option('-t, --trace <level>', '0 none, 1 errors, 3 general, 5 detailed', wholeNumber(5), level)
    .option('--tf <file>', 'the trace file (default: a new one in VAPTRACE)');
}

function served(parent: Command): Command {
  return parent
    .addOption(new Option('-s, --serve [port]', 'run, on that port (default: 5647)').argParser(port))
    .addOption(new Option('-i, --install [port]').hideHelp())
    .addOption(new Option('-d, --deinstall [port]').hideHelp())
    .option('--host <address>', 'the address to listen on', '127.0.0.1');
}

export function addMiddlewareCommands(program: Command): void {
  const actions = (): Promise<typeof import('../actions/middleware.js')> =>
    import('../actions/middleware.js');
  const middleware = family(
    program,
    'middleware',
    'call COBOL servers through a gateway, relays and listeners',
    'middleware check',
  );

  configured(
    command(middleware, 'check', 'validate a locations file', 'middleware check -l vaplocat.ini'),
  ).action(lazy(actions, 'check'));

  traced(
    configured(
      command(
        middleware,
        'call <location> [file]',
        'send a file, or standard input, and print the reply',
        'middleware call SHOUT request.txt --gateway 127.0.0.1:5647',
      ),
    ),
    0,
  )
    .option('--gateway <host:port>', 'a gateway or a relay, instead of a locations file')
    .option('--timeout <seconds>', 'how long to wait for a gateway', seconds, 120)
    .action(lazy(actions, 'call'));

  traced(
    configured(
      served(
        command(
          middleware,
          'gateway',
          'take calls by location, and make them from a pool',
          'middleware gateway -s -l vaplocat.ini -max 20',
        ),
      ),
    ),
    1,
  )
    .option('--min <count>', 'idle server connections to keep', wholeNumber(65_535), 0)
    .option('--max <count>', 'server connections at once (default: unlimited)', wholeNumber(65_535))
    .option('--clean <seconds>', 'time between sweeps of idle server connections', seconds, 60)
    .option('--clientTimeout <seconds>', 'time before an idle client is disconnected', seconds, 120)
    .option(
      '--connectionTimeout <seconds>',
      'time that a call waits when the pool is full (default: unlimited)',
      seconds,
    )
    .option('--pcv [value]', 'accepted, with no effect')
    .action(lazy(actions, 'gateway'));

  command(
    middleware,
    'relay',
    'pass calls on, unchanged, to a gateway or another relay',
    'middleware relay 127.0.0.1 5647 5648',
  )
    .argument('<host>')
    .argument('[delegatePort]', "the gateway's port", port, 5647)
    .argument('[listeningPort]', 'the port to listen on', port, 5647)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .action(lazy(actions, 'relay'));

  traced(
    configured(
      served(
        command(
          middleware,
          'listener [environment] [security]',
          'run the COBOL modules of one folder for callers',
          'middleware listener -s 5650 --folder modules',
        ),
      ),
    ),
    0,
  )
    .requiredOption('--folder <dir>', 'the only folder that modules are taken from')
    .option('--location <name>', 'serve this NATS location instead of a port')
    .option('--timeout <seconds>', 'how long a module may run', seconds, 60)
    .option('--max <count>', 'calls at work at once', wholeNumber(65_535), 64)
    .action(lazy(actions, 'listener'));

  command(
    middleware,
    'compile <files...>',
    'compile COBOL programs into modules for a listener',
    'middleware compile SHOUT.cbl --out modules',
  )
    .requiredOption('--out <dir>', "the listener's folder")
    .action(lazy(actions, 'compileModules'));
}
