import { CHANGE, PRODUCT, USER } from '../common';
import { rpc } from '../contract';
import { Flag, Text } from '../message';

export class TicketQuestion {
  @Text(CHANGE) change!: string;
  @Text({ ...PRODUCT, optional: true, description: "The user's default product by default." })
  product?: string;
  @Text(USER) user!: string;
}

export class TicketAnswer {
  @Flag() exists!: boolean;
  @Flag({ description: 'It exists and has no date closed.' }) open!: boolean;
  @Text() product!: string;
  @Text({ description: 'Six digits.' }) change!: string;
  @Text({ optional: true }) title?: string;
}

export const checkChangeTicket = rpc('change-control', 'check-ticket', {
  summary: 'Whether the change that a ticket names exists and is open.',
  callers: ['command-logger', 'repository'],
  request: TicketQuestion,
  reply: TicketAnswer,
});
