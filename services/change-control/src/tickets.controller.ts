import { checkChangeTicket, type TicketAnswer, type TicketQuestion } from '#contracts';
import { Handles } from '#platform';
import { Controller } from '@nestjs/common';

@Controller()
export class TicketsController {
  /** No change can be created yet, so none exists. */
  @Handles(checkChangeTicket)
  check({ change, product = 'APP' }: TicketQuestion): Promise<TicketAnswer> {
    return Promise.resolve({ exists: false, open: false, product, change: change.padStart(6, '0') });
  }
}
