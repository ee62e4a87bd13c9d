import { checkChangeTicket } from '#contracts';
import { changeOf } from '#log-records';
import { Access, isOutage } from '#platform';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';

/** Security waits little longer for the logger itself. */
const ANSWER_WITHIN_MS = 5000;

/** Checks the tickets that name a DSMS change. */
@Injectable()
export class Changes {
  constructor(private readonly access: Access) {}

  /** Why a user cannot work under that ticket. Undefined if the user can. */
  async refusal(id: string, user: string): Promise<string | undefined> {
    const named = changeOf(id);
    if (!named) return 'a change is named as DSMS:number or DSMS:product/number';
    const asked = this.access.ask(checkChangeTicket, { ...named, user }).catch((error: unknown) => {
      if (!isOutage(error)) throw error;
    });
    const found = await Promise.race([asked, sleep(ANSWER_WITHIN_MS, undefined, { ref: false })]);
    if (!found) return `change ${named.change} cannot be checked, since change control does not answer`;
    if (!found.exists) return `there is no change ${named.change}`;
    return found.open ? undefined : `change ${named.change} is not open`;
  }
}
