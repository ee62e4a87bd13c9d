import { quote } from '#racf';

export const MAX_TICKET_ID = 32;
export const MAX_TICKET_DESCRIPTION = 255;

export interface Ticket {
  readonly id: string;
  readonly description?: string;
}

/** Without a ticket, the command clears. */
export function setTicketCommand(ticket: Ticket | undefined): string {
  const quoted = (text = ''): string => quote(text.replace(/\p{Cc}/gu, ' '));
  return `CKXLOGID SET ID(${quoted(ticket?.id)}) DESCRIPTION(${quoted(ticket?.description)})`;
}
