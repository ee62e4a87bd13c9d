import { Argument, Option, type Command } from 'commander';
import { addAcf2Commands } from './acf2';
import { command, family, lazy, options, wholeNumber } from './common';
import { addRacfCommands } from './racf';

const security = (): Promise<typeof import('../actions/security.js')> => import('../actions/security.js');

export function addSecurityCommands(program: Command): void {
  addSignOn(program);
  addTokens(program);
  addUsers(program);
  addInterfaces(program);
  addRacfCommands(program);
  addAcf2Commands(program);
}

function addSignOn(program: Command): void {
  command(
    program,
    'login <user>',
    'sign on, with a password from the terminal or standard input; if it has expired, a new one follows it',
    'login ALICE --url http://127.0.0.1:7420',
  )
    .option('--url <url>', 'the system to sign on to')
    .option('--change', 'change the password, though it has not expired')
    .addOption(options.json())
    .action(lazy(security, 'login'));

  command(program, 'logout', 'end the last login, and forget it', 'logout').action(lazy(security, 'logout'));

  command(
    program,
    'recover [user]',
    'on the host, make a locked-out user (ADMIN by default) an administrator again; this is logged',
    'recover --data ~/.local/share/pacworks',
  )
    .option(
      '--data <dir>',
      'the data folder; without it, DATABASE_URL and NATS_URL if set, else that of the local up',
    )
    .addOption(options.json())
    .action(lazy(() => import('../actions/recovery.js'), 'recover'));
}

function addTokens(program: Command): void {
  const token = family(program, 'token', 'manage tokens', 'token create ALICE');
  command(
    token,
    'create <user>',
    'issue a token for yourself or, with SPECIAL or a SURROGAT permit, for another user',
    'token create BUILD --days 90 --name "nightly build" --json',
  )
    .option('--days <n>', 'days until it expires (default: 30)', wholeNumber(366))
    .option('--name <text>', 'what it is for')
    .addOption(options.json())
    .action(lazy(security, 'newToken'));

  command(token, 'list [user]', "list your tokens that have not expired, or a user's", 'token list BUILD')
    .option('--all', "every user's")
    .addOption(options.json())
    .action(lazy(security, 'tokens'));

  command(token, 'revoke <id>', 'revoke a token', 'token revoke 0b1e6c0e-5d0a-4f6e-9a53-2f1c8e7d4b10')
    .addOption(options.json())
    .action(lazy(security, 'endToken'));

  const key = family(token, 'key', 'manage the keys that sign tokens', 'token key rotate');
  command(key, 'list', 'print the public keys, as a JSON Web Key Set', 'token key list')
    .addOption(options.json())
    .action(lazy(security, 'keys'));
  command(key, 'rotate', 'sign with a new key from now on; earlier tokens stay good', 'token key rotate')
    .option('--retire', 'also destroy the earlier keys, which ends every token, yours too')
    .addOption(options.json())
    .action(lazy(security, 'rotate'));
}

function addUsers(program: Command): void {
  const user = family(program, 'user', 'manage users', 'user create ALICE --password');
  command(
    user,
    'create <user>',
    'define a user; without a password it acts only through tokens',
    'user create ALICE --password',
  )
    .option('--name <text>', "the user's name")
    .option('--password', 'read a password from the terminal or standard input')
    .addOption(options.json())
    .action(lazy(security, 'newUser'));

  command(
    user,
    'level',
    "show or set a user's level: 0 none, 1 read, 2 update, 3 also test sessions, 4 administer",
    'user level ALICE 2 --library DEV',
  )
    .argument('<user>')
    .argument('[level]', 'from 0 to 4; without it, the level is shown', wholeNumber(4))
    .option('--library <lib>', 'the library; without it or a table, the general level')
    .option('--table <code>', 'a Pactable table')
    .option('--sub-schema <n>', "the table's sub-schema")
    .option('--sub-system <n>', "the table's sub-system")
    .addOption(options.json())
    .action(lazy(security, 'level'));
}

function addInterfaces(program: Command): void {
  command(
    program,
    'interface',
    'show or set how Pacbase, Pactable or DSMS uses the security system',
    'interface pacbase --mode strict',
  )
    .addArgument(new Argument('<product>').choices(['pacbase', 'pactable', 'dsms']))
    .addOption(
      new Option('--mode <mode>', "whether a deck may name another user, with that user's password").choices([
        'strict',
        'flexible',
      ]),
    )
    .addOption(new Option('--resources <keeper>', 'where levels are kept').choices(['security', 'product']))
    .addOption(new Option('--system <name>', 'TSS forces strict mode').choices(['RACF', 'TSS']))
    .option('--class <class>', 'the class of its resources')
    .addOption(
      new Option('--bans <state>', 'ban +AG, and changing a password at sign-on').choices(['on', 'off']),
    )
    .addOption(options.json())
    .action(lazy(security, 'productInterface'));
}
