import type { CommandRecord } from '#log-records';
import { MASK, readDeck } from '#racf';
import { setTicketCommand } from './tickets';

export interface RecreateOptions {
  readonly complex: string;
  readonly now: Date;
  readonly setTicket?: boolean;
  /** The records made before a command ran were left out. */
  readonly suppress?: boolean;
}

type Logged = Pick<CommandRecord, 'time' | 'verb' | 'command' | 'ticket' | 'ticketDescription'>;

/** The line that a deck's reader takes for exactly this command, if there is one. */
function lineOf({ verb, command }: Logged): string | undefined {
  if (verb === '!UNIX' || command.includes(MASK) || /\p{Cc}/u.test(command)) return undefined;
  return [command, `${command} ;`].find((line) => {
    const [first, ...others] = readDeck(line);
    return (
      others.length === 0 &&
      first !== undefined &&
      'text' in first &&
      !first.cutShort &&
      first.text.trim() === command.trim()
    );
  });
}

function comment(text: string): string {
  return `/* ${text.replace(/\p{Cc}/gu, ' ').replaceAll('*/', '* /')} */`;
}

/** Logged commands as a deck, in the order of their times. One with a masked secret is a comment, so that asterisks never become a password. */
export function recreate(
  records: readonly Logged[],
  { complex, now, setTicket, suppress }: RecreateOptions,
): { deck: string; commands: number; commented: number } {
  const lines = [
    comment(`Commands of complex ${complex}, recreated ${now.toISOString()}`),
    ...(suppress
      ? []
      : [comment('Records made before a command ran are included, so a command may stand twice')]),
    '',
  ];
  let [inForce, commented] = ['', 0];
  for (const record of records.toSorted((left, right) => Date.parse(left.time) - Date.parse(right.time))) {
    const { ticket: id, ticketDescription: description } = record;
    const set = setTicketCommand(id === undefined ? undefined : { id, description });
    if (setTicket && set !== inForce) lines.push((inForce = set));
    const line = lineOf(record);
    if (line === undefined) commented += 1;
    lines.push(line ?? comment(record.command));
  }
  return { deck: `${lines.join('\n')}\n`, commands: records.length, commented };
}
