import { Page, PageRequest } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { INSTANT } from '../log-stream/streams';
import { Flag, Nested, Opaque, Text, Whole } from '../message';

const MASK = { optional: true, pattern: /^\S{1,246}$/, expected: 'a name, or a mask with % and *' };
const PART = { optional: true, maxLength: 255, description: 'Any part of it, in any case.' };

/** Every filter that is given must hold. */
export class CommandFilter extends PageRequest {
  @Text(MASK) user?: string;
  @Text(MASK) job?: string;
  @Text(MASK) system?: string;
  @Text(MASK) profile?: string;
  @Text(MASK) class?: string;
  @Text(MASK) verb?: string;
  @Text(MASK) component?: string;
  @Text(MASK) originUser?: string;
  @Text(PART) ticket?: string;
  @Text(PART) description?: string;
  @Text({
    optional: true,
    pattern: /^(<>|<=|>=|[<>=])?\d{1,3}$/,
    expected: 'a number, or an operator and a number, such as >=8',
  })
  rc?: string;
  @Text({ ...INSTANT, optional: true, description: 'In the zone, unless it has an offset.' }) from?: string;
  @Text({ ...INSTANT, optional: true, description: 'To the end of that day, minute or second.' }) to?: string;
  @Text({
    optional: true,
    pattern: /^([01]\d|2[0-3]):[0-5]\d-([01]\d|2[0-3]):[0-5]\d$/,
    expected: 'hh:mm-hh:mm, which may pass midnight',
  })
  hours?: string;
  @Text({
    optional: true,
    pattern: /^(mon|tue|wed|thu|fri|sat|sun)([-,](mon|tue|wed|thu|fri|sat|sun))*$/,
    expected: 'days such as sat,sun or mon-fri',
  })
  weekdays?: string;
  @Text({ optional: true, maxLength: 64, description: 'Such as Europe/Paris; UTC by default.' })
  zone?: string;
  @Flag({ optional: true, description: 'Hides the records made before a RACF command ran.' })
  suppress?: boolean;
}

export class CommandPage extends Page {
  @Opaque({
    list: true,
    description: 'Records of the commands stream. A page may be empty and not the last.',
  })
  commands!: object[];
}

export const reviewCommands = rpc('command-logger', 'review', {
  summary: 'The logged commands that meet every filter, oldest first.',
  http: { method: 'GET', path: '/v1/command-logger/records' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: CommandFilter,
  reply: CommandPage,
});

export const SUMMARY_KEYS = [
  'ticket',
  'system',
  'user',
  'origin-user',
  'command',
  'component',
  'profile',
  'complex',
] as const;

export class CommandSummaryRequest extends CommandFilter {
  @Text({ oneOf: SUMMARY_KEYS }) by!: (typeof SUMMARY_KEYS)[number];
}

export class CommandGroup {
  @Text({ description: 'Empty for the records that have none.' }) key!: string;
  @Whole() count!: number;
  @Text() first!: string;
  @Text() last!: string;
}

export class CommandSummary {
  @Nested(CommandGroup, { list: true }) groups!: CommandGroup[];
}

export const summarizeCommands = rpc('command-logger', 'summarize', {
  summary: 'How many of those commands each ticket, user, verb and so on has.',
  http: { method: 'GET', path: '/v1/command-logger/summary' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: CommandSummaryRequest,
  reply: CommandSummary,
});

export class RecreateRequest extends CommandFilter {
  @Flag({ optional: true, description: 'Puts a CKXLOGID SET before the commands of each ticket.' })
  setTicket?: boolean;
}

export class Recreated {
  @Text() deck!: string;
  @Whole() commands!: number;
  @Whole({
    description: 'How many are comments, because they hold a masked secret or cannot stand in a deck.',
  })
  commented!: number;
}

export const recreateCommands = rpc('command-logger', 'recreate', {
  summary: 'Those commands as a deck, in the order of their times.',
  http: { method: 'GET', path: '/v1/command-logger/deck' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: RecreateRequest,
  reply: Recreated,
});
