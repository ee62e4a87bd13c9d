import { setTicketCommand } from '#ckxlog';
import { loggerState, operateLogger, runCommands } from '#contracts';
import { connect } from '../connect';
import { EXIT, print } from '../outcome';
import type { Printing } from './security';

const FAILED = 8;
const SHOWN_LINES = 20;

interface TicketOptions extends Printing {
  readonly job?: string;
}

/** Tickets are CKXLOGID's. Each command here ends with its DISPLAY. */
async function ticketAfter(commands: readonly string[], { job, json }: TicketOptions): Promise<void> {
  const reply = await connect().call(runCommands, {
    deck: [...commands, 'CKXLOGID DISPLAY'].join('\n'),
    job,
  });
  const messages = [...new Set(reply.commands.flatMap((command) => command.messages))];
  const shown = (id: string): string | null =>
    messages.find((message) => message.startsWith(id))?.replace(/^[^"]*"|"$/g, '') ?? null;
  print(
    json,
    { id: shown('CKX335I'), description: shown('CKX336I'), code: reply.code, messages },
    messages.join('\n'),
  );
  if (reply.code >= FAILED) process.exitCode = EXIT.refused;
}

export function setTicket(id: string, description: string | undefined, given: TicketOptions): Promise<void> {
  return ticketAfter([setTicketCommand({ id, description })], given);
}

export function showTicket(given: TicketOptions): Promise<void> {
  return ticketAfter([], given);
}

export function clearTicket(given: TicketOptions): Promise<void> {
  return ticketAfter(['CKXLOGID CLEAR'], given);
}

export async function operate(words: readonly string[], { json }: Printing): Promise<void> {
  if (words.length > 0) {
    const reply = await connect().call(operateLogger, { command: words.join(' ') });
    print(json, reply, reply.messages.join('\n'));
    if (reply.code >= FAILED) process.exitCode = EXIT.refused;
    return;
  }
  const state = await connect().call(loggerState, {});
  const { active, system, logstream = '', ticketExpiryMinutes = 0, debug, messages } = state;
  const summary = active
    ? `CKXLOG is active on ${system}${debug ? ', with DEBUG' : ''}, and writes to ${logstream}. Tickets expire after ${ticketExpiryMinutes} idle minutes.`
    : `CKXLOG is not active on ${system}.`;
  print(
    json,
    state,
    [...messages.slice(-SHOWN_LINES).map(({ time, text }) => `${time}  ${text}`), summary].join('\n'),
  );
}
