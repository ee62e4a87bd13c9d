import { Option, type Command } from 'commander';
import { command, family, lazy, options, wholeNumber } from './common';

const actions = (): Promise<typeof import('../actions/compliance.js')> => import('../actions/compliance.js');

const realm = (): Option => new Option('--realm <name>', 'the realm (default: local, which guards Pacworks)');
const runNumber = wholeNumber(Number.MAX_SAFE_INTEGER);

function reporting(parent: Command): Command {
  return parent
    .addOption(
      new Option(
        '--format <format>',
        "the report's form (default: by the ending of --out, else text)",
      ).choices(['text', 'json', 'html']),
    )
    .option('--out <file>', 'write the report there, and print only its totals')
    .option('--rule <name>', 'list only this rule, or the rules of this control')
    .addOption(
      new Option(
        '--show <findings>',
        'the findings to list (default: the open ones, and those that changed)',
      ).choices(['all', 'changed', 'noncompliant', 'undecided', 'compliant', 'exempt']),
    )
    .addOption(options.json());
}

export function addComplianceCommands(program: Command): void {
  const compliance = family(
    program,
    'compliance',
    'test a security database against a standard',
    'compliance run STIG',
  );

  command(
    compliance,
    'standards [name]',
    "list the shipped standards, or print one's CARLa",
    'compliance standards',
  )
    .addOption(realm())
    .addOption(options.json())
    .action(lazy(actions, 'standards'));

  reporting(
    command(
      compliance,
      'run [standard]',
      'run a standard and report; the status is 1 if a rule is non-compliant',
      'compliance run STIG --realm prod --out stig.html',
    )
      .addOption(realm())
      .option('--file <file>', 'a standard of your own, in CARLa')
      .option(
        '--trust-options',
        "vouch that an imported realm has been given all the site's SETROPTS options",
      )
      .addOption(options.encoding()),
  ).action(lazy(actions, 'run'));

  command(compliance, 'runs [standard]', 'list the runs, newest first', 'compliance runs STIG')
    .addOption(realm())
    .addOption(options.json())
    .action(lazy(actions, 'runs'));

  reporting(command(compliance, 'report', 'report on an earlier run', 'compliance report 7 --show changed'))
    .argument('<run>', "the run's number", runNumber)
    .action(lazy(actions, 'report'));

  command(
    compliance,
    'mend',
    'print the commands that would mend a run, as a deck to review',
    'compliance mend 7 > mend.racf',
  )
    .argument('<run>', "the run's number", runNumber)
    .option('--rule <name>', 'only for this rule, or the rules of this control')
    .addOption(options.json())
    .action(lazy(actions, 'mend'));

  command(compliance, 'delete', 'delete a run and its findings', 'compliance delete 7')
    .argument('<run>', "the run's number", runNumber)
    .addOption(options.json())
    .action(lazy(actions, 'dropRun'));

  const member = family(
    compliance,
    'member',
    'keep CLASSIFY and the lists of approved ids',
    'compliance member list',
  );
  command(member, 'list', 'list the site members', 'compliance member list').action(lazy(actions, 'members'));
  command(member, 'show <name>', 'print a site member', 'compliance member show PCIPAN').action(
    lazy(actions, 'showMember'),
  );
  command(
    member,
    'set <name> <file>',
    'replace a site member; - is standard input',
    'compliance member set SPECIAL admins.txt',
  )
    .addOption(options.encoding())
    .action(lazy(actions, 'setMember'));
  command(member, 'delete <name>', 'delete a site member', 'compliance member delete BATCH').action(
    lazy(actions, 'dropMember'),
  );
  for (const each of member.commands) each.addOption(realm()).addOption(options.json());
}
