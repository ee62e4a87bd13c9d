import { recreate } from '#ckxlog';
import {
  MAX_DECK_COMMANDS,
  probeAccess,
  readRecords,
  recreateCommands,
  Refusal,
  reviewCommands,
  streamState,
  summarizeCommands,
  type CommandFilter,
  type CommandGroup,
  type CommandPage,
  type CommandSummary,
  type CommandSummaryRequest,
  type Recreated,
  type RecreateRequest,
} from '#contracts';
import type { CommandRecord } from '#log-records';
import { Access, Bus, Handles, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { LoggerSettings } from '../settings';
import { selectionOf } from './filter';

const MIN_MASK = 3;
const MAX_GROUPS = 200_000;

const KEYS: Record<CommandSummaryRequest['by'], (record: CommandRecord) => string | undefined> = {
  ticket: ({ ticket }) => ticket,
  system: ({ system }) => system,
  user: ({ user }) => user,
  'origin-user': ({ originUser }) => originUser,
  command: ({ verb }) => verb,
  component: ({ component }) => component,
  profile: (record) => [record.class, record.profile].join(' ').trim(),
  complex: ({ sysplex, system }) => sysplex ?? system,
};

/** Reads the log with the reviewer's own token, so that the log decides, and records the reading. */
@Controller()
export class ReviewController {
  constructor(
    private readonly bus: Bus,
    private readonly access: Access,
    private readonly settings: LoggerSettings,
  ) {}

  @Handles(reviewCommands)
  async review(filter: CommandFilter, call: Call): Promise<CommandPage> {
    const { value } = await this.pages(filter, call).next();
    return value ?? { commands: [] };
  }

  @Handles(summarizeCommands)
  async summarize({ by, ...filter }: CommandSummaryRequest, call: Call): Promise<CommandSummary> {
    const groups = new Map<string, CommandGroup>();
    for await (const { commands } of this.pages(filter, call)) {
      for (const record of commands) {
        const { time } = record;
        const key = KEYS[by](record) ?? '';
        const { count = 0, first = time, last = time } = groups.get(key) ?? {};
        groups.set(key, {
          key,
          count: count + 1,
          first: time < first ? time : first,
          last: time > last ? time : last,
        });
      }
      if (groups.size > MAX_GROUPS)
        throw new Refusal('too-large', `A summary has at most ${MAX_GROUPS} lines. Narrow the filters.`);
    }
    return { groups: [...groups.values()].sort((left, right) => (left.key < right.key ? -1 : 1)) };
  }

  @Handles(recreateCommands)
  async recreate({ setTicket, ...filter }: RecreateRequest, call: Call): Promise<Recreated> {
    const records: CommandRecord[] = [];
    for await (const { commands } of this.pages(filter, call))
      if (records.push(...commands) > MAX_DECK_COMMANDS)
        throw new Refusal('too-large', `A deck may hold ${MAX_DECK_COMMANDS} commands. Narrow the filters.`);
    return recreate(records, {
      complex: this.settings.PACWORKS_SYSPLEX,
      now: new Date(),
      setTicket,
      suppress: filter.suppress,
    });
  }

  private async *pages(
    filter: CommandFilter,
    { caller, source }: Call,
  ): AsyncGenerator<{ commands: CommandRecord[]; next?: string }, undefined> {
    const envelope = { token: caller.token, source };
    const { size: through } = await this.bus.call(streamState, { stream: 'commands' }, envelope);
    const requireIfCovered = async (resource: string, action: string): Promise<void> => {
      const right = { class: this.settings.PACWORKS_CKX_CLASS, resource, access: 'READ' } as const;
      const { covered } = await this.access.ask(probeAccess, { ...right, user: caller.user });
      if (covered) await this.access.require(caller, { ...right, action });
    };
    await requireIfCovered('CKR.OPTION.CR', 'review-commands');
    if (filter.profile !== undefined && /[%*]/.test(filter.profile.slice(0, MIN_MASK)))
      await requireIfCovered('CKR.CONTROL.MASK', 'review-by-short-mask');

    const { where, isWithin } = selectionOf(filter);
    let { cursor } = filter;
    do {
      const { records, next } = await this.bus.call(
        readRecords,
        { stream: 'commands', where, cursor, through, limit: filter.limit },
        envelope,
      );
      yield {
        commands: records
          .map((text) => JSON.parse(text) as CommandRecord)
          .filter(({ time }) => isWithin(time)),
        next,
      };
      cursor = next;
    } while (cursor !== undefined);
    return undefined;
  }
}
