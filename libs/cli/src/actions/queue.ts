import { holdsSecret } from '#ckxlog';
import {
  deleteScript,
  listQueue,
  listScripts,
  queueCommands,
  readScript,
  saveScript,
  stepQueued,
  type Queued,
  type QueueRequest,
  type QueueStep,
} from '#contracts';
import type { Encoding } from '#model';
import { readDeck } from '#racf';
import type { Command } from 'commander';
import { columns } from '../columns';
import { connect } from '../connect';
import { readTextFile } from '../files';
import { Failure, note, print } from '../outcome';
import { printable } from '../streaming';
import { confirmAndRun, type Confirming } from './review';
import type { Printing } from './security';

interface Reading extends Printing {
  readonly encoding?: Encoding;
}

export async function scripts({ json }: Printing): Promise<void> {
  const { scripts: all } = await connect().call(listScripts, {});
  print(
    json,
    all,
    columns(
      ['NAME', 'SAVED'],
      all.map(({ name, saved }) => [name, saved]),
    ),
  );
}

export async function save(name: string, file = '-', { encoding, json }: Reading): Promise<void> {
  const deck = readTextFile(file, encoding);
  const line = holdsSecret(deck);
  if (line !== undefined)
    throw new Failure(
      'invalid-source',
      `${file}:${line}: This holds a secret, or cannot be read. Write PASSWORD(********), and the secret is asked for when the script runs.`,
    );
  print(json, await connect().call(saveScript, { name, deck }), `Saved ${name}.`);
}

export async function show(name: string, { json }: Printing): Promise<void> {
  const script = await connect().call(readScript, { name });
  print(json, script, script.deck.trimEnd());
}

export async function forget(name: string, { json }: Printing): Promise<void> {
  print(json, await connect().call(deleteScript, { name }), `Deleted ${name}.`);
}

export async function run(name: string, given: Confirming): Promise<void> {
  const commands = readDeck((await connect().call(readScript, { name })).deck).flatMap((item) => {
    if ('message' in item) note(`${name}:${item.line}: ${item.message}`);
    else if (item.cutShort)
      throw new Failure(
        'invalid-source',
        `${name}:${item.line}: The script ends in the middle of this command.`,
      );
    return 'text' in item ? item.text.trim() : [];
  });
  await confirmAndRun(commands, given);
}

function described({
  number,
  state,
  user,
  ticket,
  reason,
  start,
  end,
  approver,
  deck,
  commands,
}: Queued): string {
  const facts = [
    ticket && `ticket ${ticket.id}`,
    start && `from ${start}`,
    end && `until ${end}`,
    approver && `approved by ${approver}`,
    reason,
  ];
  const body =
    commands?.flatMap(({ command, code, messages }) => [`RC=${code}  ${command}`, ...messages]) ??
    deck.trimEnd().split('\n');
  return [
    [`Deck ${number} of ${user} is ${state}`, ...facts.filter(Boolean)].join('; '),
    ...body.map((line) => `    ${line}`),
  ]
    .map(printable)
    .join('\n');
}

export async function add(
  file = '-',
  { encoding, json, ...terms }: Reading & Omit<QueueRequest, 'deck'>,
): Promise<void> {
  const queued = await connect().call(queueCommands, { ...terms, deck: readTextFile(file, encoding) });
  print(json, queued, described(queued));
}

export async function list({ all, json }: Printing & { readonly all?: boolean }): Promise<void> {
  const shown: Queued[] = [];
  for await (const { queue } of connect().pages(listQueue, {}))
    shown.push(
      ...queue.filter(
        ({ state }) => all === true || ['held', 'awaiting-approval', 'scheduled'].includes(state),
      ),
    );
  print(json, shown, shown.map(described).join('\n') || 'No deck is waiting.');
}

export async function step(number: number, { json }: Printing, command: Command): Promise<void> {
  const queued = await connect().call(stepQueued, { number, step: command.name() as QueueStep['step'] });
  print(json, queued, described(queued));
}
