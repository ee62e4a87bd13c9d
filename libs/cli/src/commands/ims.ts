import type { Command } from 'commander';
import { conversionOptions } from './acf2';
import { command, family, lazy, options } from './common';

const actions = (): Promise<typeof import('../actions/ims.js')> => import('../actions/ims.js');

function inRealm(each: Command): Command {
  return each
    .option('--realm <name>', 'the realm (default: local, which guards Pacworks)')
    .addOption(options.json());
}

export function addImsCommands(program: Command): void {
  const example = 'smu convert smu.txt --site site.yaml --out racf.deck';
  conversionOptions(
    command(
      family(program, 'smu', "convert the input of IMS's Security Maintenance Utility", example),
      'convert <file>',
      'convert SMU input to a RACF deck, and compare the two; the status is 1 if access was widened',
      example,
    ),
  )
    .option(
      '--site <file>',
      'who works at each terminal, knows each password and runs each region, in YAML or JSON',
    )
    .option('--keep-terminals', 'let each permit hold only at the terminal that SMU named')
    .option(
      '--protect-rest',
      'refuse what SMU does not name, in the classes of regions and automated operators',
    )
    .action(lazy(() => import('../actions/smu-convert.js'), 'convert'));

  const ims = family(program, 'ims', 'define the IMS systems that ask for checks', 'ims show IMSA');
  inRealm(
    command(
      ims,
      'define <system> <parameters>',
      "set a system's security parameters and SMU tables",
      'ims define IMSA RCF=A,RVFY=Y',
    ),
  )
    .option('--smu <file>', 'SMU input; without it the system has no SMU tables')
    .addOption(options.encoding())
    .action(lazy(actions, 'define'));
  inRealm(command(ims, 'show <system>', "show a system's parameters", 'ims show IMSA')).action(
    lazy(actions, 'show'),
  );
  inRealm(command(ims, 'delete <system>', 'forget a system', 'ims delete IMSA')).action(
    lazy(actions, 'forget'),
  );

  const dbrc = family(program, 'dbrc', 'set and try DBRC command authorisation', 'dbrc show PROD');
  inRealm(
    command(
      dbrc,
      'set <recon> <command>',
      "set a RECON's command authorisation",
      "dbrc set PROD 'CHANGE.RECON CMDAUTH(SAF,IMSP)'",
    ),
  ).action(lazy(actions, 'setCommandAuth'));
  inRealm(command(dbrc, 'show <recon>', "show a RECON's command authorisation", 'dbrc show PROD')).action(
    lazy(actions, 'showCommandAuth'),
  );
  inRealm(
    command(
      dbrc,
      'check <recon> <user> <command>',
      'decide a command; the status is 1 if it is refused',
      "dbrc check PROD LONNIE 'LIST.DB DBD(ACCTDB)'",
    ),
  ).action(lazy(actions, 'checkDbrc'));
}
