import { fillSecrets } from '#ckxlog';
import {
  recreateCommands,
  reviewCommands,
  runCommands,
  summarizeCommands,
  type CommandFilter,
  type CommandSummaryRequest,
} from '#contracts';
import type { CommandRecord } from '#log-records';
import { columns } from '../columns';
import { connect } from '../connect';
import { Failure, note, print } from '../outcome';
import { required, withSecrets } from '../secret';
import { printable, writeAll } from '../streaming';
import { printDeck } from './racf';
import type { Printing } from './security';

type Filtering = CommandFilter & Printing;

export async function list({
  json,
  ticketWidth,
  ...filter
}: Filtering & { readonly ticketWidth: number }): Promise<void> {
  const widths = [6, 24, Math.max(1, ticketWidth), 8, 8, 8, 8, 8, 9, 3];
  const line = (cells: readonly (string | number | undefined)[]): string =>
    cells
      .map((cell = '', at) =>
        (at === 2 ? String(cell).slice(0, widths[at]) : String(cell)).padEnd(widths[at] ?? 0),
      )
      .join(' ');
  async function* batches(): AsyncGenerator<CommandRecord[]> {
    let headed = json;
    for await (const { commands } of connect().pages(reviewCommands, filter)) {
      if (!headed)
        print(
          false,
          {},
          line([
            'NUMBER',
            'TIME',
            'TICKET',
            'VERB',
            'USER',
            'JOB',
            'NODE',
            'FROM',
            'COMPONENT',
            'RC',
            'COMMAND',
          ]),
        );
      headed = true;
      yield commands as CommandRecord[];
    }
  }
  await writeAll(batches(), json, (each) =>
    line([
      each.number,
      each.time,
      each.ticket,
      each.verb,
      each.user,
      each.job,
      each.originNode,
      each.originUser,
      each.component,
      each.rc,
      (each.sender ? `[from ${each.sender}] ` : '') + each.command,
    ]),
  );
}

export async function summarize(
  by: CommandSummaryRequest['by'],
  { json, ...filter }: Filtering,
): Promise<void> {
  const { groups } = await connect().call(summarizeCommands, { ...filter, by });
  print(
    json,
    groups,
    columns(
      [by.toUpperCase(), 'COUNT', 'FIRST', 'LAST'],
      groups.map(({ key, count, first, last }) => [printable(key), count, first, last]),
    ),
  );
}

export async function recreate({ json, ...filter }: Filtering): Promise<void> {
  const reply = await connect().call(recreateCommands, filter);
  print(json, reply, reply.deck.trimEnd());
  if (reply.commented > 0 && !json)
    note(
      `${reply.commented} command(s) are comments, since they hold a masked secret or cannot stand in a deck.`,
    );
}

async function recordNumbered(number: number): Promise<CommandRecord> {
  const { commands } = await connect().call(reviewCommands, {
    cursor: String(Math.max(0, number - 1)),
    limit: 1,
  });
  const [record] = commands as CommandRecord[];
  if (record?.number !== number)
    throw new Failure('not-found', `The commands log holds no command numbered ${number}.`);
  return record;
}

export async function show(number: number, { json }: Printing): Promise<void> {
  const record = await recordNumbered(number);
  const groups = {
    Ticket: { Id: record.ticket, Description: record.ticketDescription },
    Origin: {
      User: record.user,
      'Token from': record.issuer,
      Job: record.job,
      System: record.system,
      'Sent by': record.sender,
      'From node': record.originNode,
      'From user': record.originUser,
      Component: record.component,
    },
    When: { Time: record.time, ETOD: record.etod, Trace: record.traceId },
    'Class and profile': { Class: record.class, Profile: record.profile },
    Command: {
      Verb: record.verb,
      'Return code': record.rc,
      Text: record.command,
      'Event record': record.record,
    },
  };
  const lines = Object.entries(groups).flatMap(([title, fields]) => [
    title,
    ...Object.entries<string | number | undefined>(fields).flatMap(([name, value]) =>
      value === undefined ? [] : `  ${name.padEnd(14)}${printable(String(value))}`,
    ),
  ]);
  print(json, record, lines.join('\n'));
}

export interface Confirming extends Printing {
  readonly yes?: boolean;
}

export async function rerun(
  number: number,
  { edit, ...given }: Confirming & { readonly edit?: string },
): Promise<void> {
  const { command } = await recordNumbered(number);
  if (edit === undefined && /\p{Cc}/u.test(command))
    throw new Failure('invalid-source', 'The command holds a control character. Give it by --edit.');
  await confirmAndRun([edit ?? command], given);
}

/** Shows commands, asks whether to run them and for the secrets that their masks stand for, and runs them as CKXI. */
export async function confirmAndRun(commands: readonly string[], { yes, json }: Confirming): Promise<void> {
  const deck = await withSecrets(async (ask) => {
    const unfit = (command: string): never => {
      throw new Failure(
        'secret-required',
        `More than a password is masked in ${printable(command)}. Write the whole command again.`,
      );
    };
    for (const command of commands)
      if ((await fillSecrets(command, () => Promise.resolve(''))) === undefined) unfit(command);
    if (!yes) {
      note(commands.map(printable).join('\n'));
      if (!/^y(es)?$/i.test((await ask('Run this? Type y'))?.trim() ?? ''))
        throw new Failure('not-confirmed', 'Nothing was run. Answer y, or give --yes.');
    }
    const secret = async (what: string): Promise<string> => {
      const typed = await required(ask(what));
      if (/^\**$/.test(typed))
        throw new Failure(
          'secret-required',
          'Nothing was run, because a secret cannot be empty or all asterisks.',
        );
      return typed;
    };
    const filled: string[] = [];
    for (const command of commands)
      filled.push(
        (await fillSecrets(command, (what) =>
          secret(commands.length > 1 ? `${what} in ${printable(command)}` : what),
        )) ?? unfit(command),
      );
    // The semicolon keeps a last hyphen or plus sign from joining two commands.
    return filled.map((command) => `${command};`).join('\n');
  });
  printDeck(await connect().call(runCommands, { deck, product: 'racf', component: 'CKXI' }), json);
}
