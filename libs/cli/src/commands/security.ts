import type { Command } from 'commander';
import { command, family, lazy, options, wholeNumber } from './common';

export function addSecurityCommands(program: Command): void {
  const security = (): Promise<typeof import('../actions/security.js')> => import('../actions/security.js');

  command(
    program,
    'login <user>',
    'sign on, with a password from the terminal or standard input',
    'login ALICE --url http://127.0.0.1:7420',
  )
    .option('--url <url>', 'the system to sign on to')
    .addOption(options.json())
    .action(lazy(security, 'login'));

  command(program, 'logout', 'forget the last login', 'logout').action(lazy(security, 'logout'));

  const token = family(program, 'token', 'manage tokens', 'token create ALICE');
  command(
    token,
    'create <user>',
    'issue a token for yourself or, with SPECIAL, for another user',
    'token create BUILD --days 90 --json',
  )
    .option('--days <n>', 'days until it expires (default: 30)', wholeNumber(366))
    .addOption(options.json())
    .action(lazy(security, 'newToken'));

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
    "set a user's level: 0 none, 1 read, 2 update, 3 also test sessions, 4 administer",
    'user level ALICE 2 --library DEV',
  )
    .argument('<user>')
    .argument('<level>', 'from 0 to 4', wholeNumber(4))
    .option('--library <lib>', 'the library; without it, the general level')
    .addOption(options.json())
    .action(lazy(security, 'level'));
}
