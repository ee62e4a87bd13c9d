import { SECURITY_PRODUCTS, type ProductName } from '#saf';
import { USER } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Text, Whole } from '../message';
import { JOB, SECRET, SOME_REALM } from './common';

export const MAX_DECK_COMMANDS = 200_000;

export class CommandsRequest {
  @Text(SOME_REALM) realm?: string;
  @Text({
    optional: true,
    oneOf: SECURITY_PRODUCTS,
    description:
      "Whose commands they are. By default those of the realm's product, and RACF's in a new realm.",
  })
  product?: ProductName;
  @Text({ raw: true, description: 'Commands, with or without JCL around them.' }) deck!: string;
  @Text({
    optional: true,
    list: true,
    maxItems: 200,
    pattern: /^[A-Za-z@#$][A-Za-z0-9@#$]{0,7}=.{0,255}$/,
    expected: 'NAME=VALUE',
    description: "Symbols, which overrule the deck's SET statements.",
  })
  symbols?: string[];
  @Flag({ optional: true, description: 'Shows whose access would change, and changes nothing.' })
  dryRun?: boolean;
  @Text({ ...USER, optional: true, description: 'In a study realm, the user of it who issues the commands.' })
  as?: string;
  @Text(JOB) job?: string;
  @Text({
    optional: true,
    oneOf: ['CKXI', 'CKRCARLA'],
    description: 'The component that sends the commands on, and offers each to the logger before it runs.',
  })
  component?: 'CKXI' | 'CKRCARLA';
  @Text({
    optional: true,
    pattern: /^[A-Za-z0-9@#$]{1,8}\.[A-Za-z0-9@#$]{1,8}$/,
    expected: 'node.user',
    description: 'Where the caller says that routed commands come from.',
  })
  origin?: string;
}

export class CommandResult {
  @Whole() line!: number;
  @Text({ description: 'With secrets masked; empty for a notice about the deck.' }) command!: string;
  @Whole({ description: '0 done, 4 warning, 8 error, 12 not a command.' }) code!: number;
  @Text({ list: true }) messages!: readonly string[];
  @Text({ optional: true }) record?: string;
}

export class AccessChanged {
  @Text({ description: '* is anyone who is not defined.' }) user!: string;
  @Text() class!: string;
  @Text({ description: 'The name of the profile or member.' }) resource!: string;
  @Text({ description: 'The name that was checked for it.' }) sample!: string;
  @Text({ optional: true }) when?: string;
  @Text() before!: string;
  @Text() after!: string;
  @Flag({ optional: true, description: 'It awaits a REFRESH that the deck does not give.' })
  pending?: boolean;
}

export class CommandsReply {
  @Text() realm!: string;
  @Flag({ optional: true, description: 'The realm did not exist before.' }) created?: boolean;
  @Whole({ description: "The highest of the commands' codes." }) code!: number;
  @Nested(CommandResult, { list: true }) commands!: CommandResult[];
  @Nested(AccessChanged, { list: true, optional: true, description: 'Of a dry run under RACF.' })
  changes?: readonly AccessChanged[];
  @Flag({
    optional: true,
    description: 'False if a dry run had too much to compare, or more than the caller may see.',
  })
  complete?: boolean;
}

export const runCommands = rpc('security', 'run-commands', {
  summary:
    "Runs a deck of RACF, ACF2 or Top Secret commands with the caller's authority. A command that fails stops nothing.",
  http: { method: 'POST', path: '/v1/security/commands', upload: true },
  secret: true,
  timeoutMs: LONG_TIMEOUT_MS,
  request: CommandsRequest,
  reply: CommandsReply,
});

export class NewUser {
  @Text(USER) user!: string;
  @Text({ optional: true, maxLength: 20 }) name?: string;
  @Text({
    ...SECRET,
    optional: true,
    description: 'Without one the user is PROTECTED, and acts only through tokens.',
  })
  password?: string;
}

export class UserSummary {
  @Text() user!: string;
  @Flag() protected!: boolean;
}

export const createUser = rpc('security', 'create-user', {
  summary: 'Defines a user, as ADDUSER with NOEXPIRED does.',
  http: { method: 'POST', path: '/v1/security/users', status: 201 },
  secret: true,
  request: NewUser,
  reply: UserSummary,
});
