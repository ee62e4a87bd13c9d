import { Option, type Command } from 'commander';
import { command, family, lazy, options, wholeNumber } from './common';
import { csv, reading, searching, several, viewing } from './repository-options';

const procedures = (): Promise<typeof import('../actions/procedures.js')> =>
  import('../actions/procedures.js');
const batch = (): Promise<typeof import('../actions/batch.js')> => import('../actions/batch.js');

export function addProcedureCommands(program: Command): void {
  const add = (usage: string, description: string, example: string): Command =>
    command(program, usage, description, example);

  add(
    'batch <procedure> [deck]',
    'run a Pacbase procedure on its control lines; "batch layout" prints the columns of entity lines',
    'batch PACX extract.txt --out extracted',
  )
    .option('--out <dir>', 'the folder for the output files; by default they follow the listing')
    .option('--layout <file>', 'your own columns for entity lines')
    .addOption(
      new Option('--release <release>', 'the release whose control lines these are').choices(['2.5', '3']),
    )
    .option('--input <file>', "GPRT's messages, for EMLD and EMUP; the edited FR file, for IANA")
    .option('--analysis <name>', 'which of your impact analyses')
    .option('--as-me', 'run every group as yourself, whoever its * line names')
    .option('--dry-run', 'for UPDT and UPDP: report, and store nothing')
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(batch, 'batch'));

  const request = (each: Command): Command =>
    reading(each)
      .option('--option <option>', 'the view and the option, such as C1')
      .option('--parameters <text>', 'keywords, or suffixes');
  request(add('print <command> [code]', "serve one of GPRT's requests", 'print DCP STUPD --library DEV'))
    .option('--out <dir>', 'the folder for the output files')
    .action(lazy(batch, 'printOne'));
  const requests = family(
    program,
    'request',
    "keep requests for GPRT's +AG line",
    'request add GCP STUPD --library DEV',
  );
  request(
    command(
      requests,
      'add <command> [code]',
      'store a request, or validate it again',
      'request add GCP STUPD --library DEV',
    ),
  ).action(lazy(batch, 'addRequest'));
  reading(command(requests, 'list', 'list your stored requests', 'request list --library DEV')).action(
    lazy(batch, 'listRequests'),
  );
  reading(command(requests, 'clear', 'forget your stored requests', 'request clear --library DEV')).action(
    lazy(batch, 'clearRequests'),
  );

  reading(
    add(
      'extract <entity...>',
      'print entities in the source format, with what they use',
      'extract P:STUPD --all --library DEV',
    ),
  )
    .option('--all', 'add everything that they use')
    .addOption(several('--only <types>', 'follow only these types'))
    .addOption(several('--except <types>', 'follow all but these types'))
    .option('--own', 'only the lines that the library owns')
    .action(lazy(procedures, 'extract'));
  reading(add('unused', 'list the entities that nothing uses', 'unused --type E --since 0003 --library DEV'))
    .option('--type <type>', 'by default, every type that others use')
    .option('--descendants', 'also what the libraries below define')
    .option('--since <session>', 'unused since this frozen session, or ever')
    .action(lazy(procedures, 'unused'));
  viewing(add('occurrences <call>', "list a user entity's occurrences", 'occurrences 5Q --library DEV --csv'))
    .addOption(csv())
    .action(lazy(procedures, 'occurrences'));
  reading(
    add(
      'trace <element...>',
      'follow elements through moves, calculations and groups',
      'trace AMOUNT --library DEV',
    ),
  )
    .addOption(several('--within <scope>', 'what to examine: a type, a colon and a pattern'))
    .addOption(several('--discard <field>', 'a field through which not to go on'))
    .option('--descendants', 'also the libraries below')
    .option('--rounds <n>', 'stop after this many rounds', wholeNumber(1000))
    .action(lazy(procedures, 'trace'));
  reading(
    add(
      'document <entity>',
      'print a volume, a manual or a description as Markdown',
      'document V:GUIDE --library DEV',
    ),
  ).action(lazy(procedures, 'document'));
  reading(
    add(
      'ddl <entity>',
      'print CREATE TABLE for a segment, a structure or a database block',
      'ddl S:ST00 --library DEV',
    ),
  ).action(lazy(procedures, 'ddl'));

  const example = 'messages update --generate D:MV --library DEV';
  const messages = family(program, 'messages', 'make and list error-message files', example);
  reading(
    command(
      messages,
      'show',
      "print a library's part of the repository's message file",
      'messages show --library DEV',
    ),
  ).action(lazy(procedures, 'messages'));
  reading(command(messages, 'update', "update a library's part of that file, and print it (EMUP)", example))
    .addOption(several('--generate <structure>', 'generate the messages of this structure'))
    .addOption(several('--remove <entity>', 'remove the messages of this entity'))
    .addOption(new Option('--language <language>', 'of the standard texts').choices(['english', 'french']))
    .option('--with-help', 'add the help texts')
    .action(lazy(procedures, 'changeMessages'));

  const quality = family(
    program,
    'quality',
    'check entities against quality rules',
    'quality check --library DEV',
  );
  searching(
    command(
      quality,
      'check',
      'check the entities that a search finds; a severe finding gives status 1',
      'quality check --type S --library DEV',
    ),
  ).action(lazy(procedures, 'quality'));
  reading(
    command(quality, 'rules', "list the standard rules and the site's own", 'quality rules --library DEV'),
  )
    .addOption(csv())
    .action(lazy(procedures, 'rules'));

  const extraction = family(
    program,
    'extraction',
    'keep searches, with their columns or a template',
    'extraction run formats --library DEV --csv',
  );
  searching(
    command(
      extraction,
      'save <name>',
      'save a search',
      'extraction save formats --type E --columns code,format --library DEV',
    ),
  )
    .addOption(
      several('--columns <keys>', 'keys of the source format, and entity, code, library, kind, line'),
    )
    .option('--kind <kind>', 'a row for each line of this kind, not for each entity')
    .option('--template <file>', 'text printed for each row, with {{column}} filled in')
    .addOption(options.encoding())
    .action(lazy(procedures, 'save'));
  reading(
    command(extraction, 'run <name>', 'run a saved search', 'extraction run formats --library DEV --csv'),
  )
    .addOption(csv())
    .action(lazy(procedures, 'run'));
  reading(command(extraction, 'list', 'list the saved searches', 'extraction list --library DEV')).action(
    lazy(procedures, 'saved'),
  );
  reading(
    command(extraction, 'delete <name>', 'forget a saved search', 'extraction delete formats --library DEV'),
  ).action(lazy(procedures, 'forget'));
}
