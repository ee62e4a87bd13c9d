import type { Offer } from '#ckxlog';
import {
  offerCommands,
  openLogging,
  Refusal,
  writeCommands,
  type Logging,
  type LoggingRequest,
  type OfferedCommands,
  type RefusedTicket,
  type Stored,
} from '#contracts';
import { changeOf, namesChange, type CommandContent } from '#log-records';
import { Access, Handles, Store } from '#platform';
import { Controller } from '@nestjs/common';
import { Changes } from './changes';
import { LoggerSettings } from './settings';
import { Task } from './task';

const HIGHEST_RC = 254;
const KEY = 'system = $1 AND user_id = $2 AND job = $3';

type Sent = Offer & { readonly id: string; readonly record?: string };

@Controller()
export class LoggingController {
  private failing = false;

  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly settings: LoggerSettings,
    private readonly task: Task,
    private readonly changes: Changes,
  ) {}

  @Handles(openLogging)
  async open({ user, job, changes }: LoggingRequest): Promise<Logging> {
    const { active, logstream, expiryMinutes } = await this.task.state();
    if (!active) return { active, refused: [] };
    const [row] = await this.store.rows<{ id: string; description: string | null }>(
      `SELECT id, description FROM tickets WHERE ${KEY} AND id <> '' AND referenced >= now() - $4 * interval '1 minute'`,
      [this.settings.PACWORKS_SYSTEM, user, job, expiryMinutes],
    );
    const named = new Set([...changes, ...(row && namesChange(row.id) ? [row.id] : [])]);
    const checked = await Promise.all(
      [...named].map(async (id) => ({ id, why: await this.changes.refusal(id, user) })),
    );
    return {
      active,
      logstream: logstream ?? undefined,
      ticket: row && { id: row.id, description: row.description ?? undefined },
      refused: checked.filter((each): each is RefusedTicket => each.why !== undefined),
    };
  }

  @Handles(offerCommands)
  async offer(offered: OfferedCommands): Promise<Stored> {
    const { user, job, time, ticket } = offered;
    const { active, debug, logstream } = await this.task.state();
    if (!active) throw new Refusal('unavailable', 'The command logger is not active.');
    const key = [this.settings.PACWORKS_SYSTEM, user, job];
    if (ticket)
      await this.store.rows(
        `INSERT INTO tickets (system, user_id, job, id, description, set_at, referenced) VALUES ($1, $2, $3, $4, $5, $6, $6)
         ON CONFLICT (system, user_id, job) DO UPDATE SET id = $4, description = $5, set_at = $6, referenced = $6 WHERE tickets.set_at <= $6`,
        [...key, ticket.id, ticket.description, time],
      );
    const records = (offered.offers as Sent[])
      .filter(({ switchedOn }) => switchedOn)
      .map((sent) => this.recordOf(sent, offered, logstream));
    if (records.length === 0) return { stored: 0 };
    const used = [...new Set(records.flatMap((record) => record.ticket ?? []))];
    if (used.length > 0)
      await this.store.rows(
        `UPDATE tickets SET referenced = greatest(referenced, $5) WHERE ${KEY} AND id = ANY($4)`,
        [...key, used, time],
      );
    const { numbers } = await this.access.ask(writeCommands, { records }).catch(async (error: unknown) => {
      if (!this.failing)
        await this.task.say(this.store, [
          `CKX216E IXGWRITE Failed, RC=${error instanceof Refusal ? error.code : 'internal'}`,
        ]);
      this.failing = true;
      throw error;
    });
    this.failing = false;
    if (debug)
      await this.task.say(this.store, [
        `CKX218I Wrote ${records.length} record(s) of ${user}, through number ${numbers.at(-1) ?? 0}`,
      ]);
    return { stored: records.length };
  }

  private recordOf(
    sent: Sent,
    { user, issuer, job, time, traceId }: OfferedCommands,
    logstream: string | null,
  ): CommandContent {
    const { id, component, verb, command, profile, inScope, rc, originNode, originUser, ticket, record } =
      sent;
    const { PACWORKS_SYSTEM: system, PACWORKS_SYSPLEX: sysplex } = this.settings;
    return {
      ...{
        id,
        time,
        type: 'command',
        service: 'command-logger',
        system,
        sysplex,
        logstream: logstream ?? undefined,
      },
      ...{
        user,
        issuer,
        job,
        originNode,
        originUser,
        component,
        verb,
        command,
        class: sent.class,
        profile,
        inScope,
      },
      rc: rc === undefined ? undefined : Math.min(rc, HIGHEST_RC),
      ticket: ticket?.id,
      ticketDescription: ticket?.description,
      change: changeOf(ticket?.id)?.change,
      record,
      traceId,
    };
  }
}
