import { changeOf } from '#log-records';
import { Injectable } from '@nestjs/common';

/** Checks the tickets that name a DSMS change. */
@Injectable()
export class Changes {
  /** Why a user cannot work under that ticket. Undefined if the user can. */
  refusal(id: string, user: string): Promise<string | undefined> {
    const named = changeOf(id);
    if (!named) return Promise.resolve('a change is named as DSMS:number or DSMS:product/number');
    return Promise.resolve(
      `change ${named.change} cannot be checked for ${user}, since change control does not answer`,
    );
  }
}
