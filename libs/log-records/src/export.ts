import type { EventRecord } from './record';
import { eventName, EVENTS, qualifierName } from './smf';

type Column = readonly [start: number, width: number, value: string | boolean | undefined];

const UNDEFINED_USER = 9;
const AUTHORITIES = ['NORMAL', 'SPECIAL', 'OPERATIONS', 'AUDITOR', 'EXIT', 'FAILSOFT', 'BYPASS', 'TRUSTED'];

/** An event as one line of fixed columns, in the style of IRRADU00. What the record does not tell stays blank. */
export function exportLine(record: EventRecord): string {
  const { event, qualifier, time, outcome, authority } = record;
  const columns: Column[] = [
    [1, 8, eventName(event)],
    [10, 8, qualifierName(event, qualifier)],
    [19, 8, time.slice(11, 19)],
    [28, 10, time.slice(0, 10)],
    [39, 4, record.system],
    [44, 4, outcome === 'violation'],
    [49, 4, event === EVENTS.JOBINIT && qualifier === UNDEFINED_USER],
    [54, 4, outcome === 'warning'],
    [59, 8, record.user],
    [68, 8, record.group],
    ...AUTHORITIES.map((name, at): Column => [77 + 5 * at, 4, authority && authority === name]),
    [171, 8, record.terminal],
    [180, 8, record.job],
    ...extensionOf(record),
  ];
  let line = '';
  let length = 0;
  for (const [start, width, value] of columns) {
    const text = typeof value === 'boolean' ? (value ? 'YES' : 'NO') : (value ?? '');
    const characters = Array.from(text.replace(/\p{Cc}/gu, ' ')).slice(0, width);
    line += ' '.repeat(start - 1 - length) + characters.join('');
    length = start - 1 + characters.length;
  }
  return line.trimEnd();
}

function extensionOf(record: EventRecord): Column[] {
  if (record.event === EVENTS.JOBINIT) return [[291, 255, record.description]];
  if (record.command !== undefined)
    return [
      [282, 255, record.resource],
      [574, 8, record.class],
      [583, 1024, record.command],
    ];
  return [
    [282, 255, record.resource],
    [538, 8, record.intent],
    [547, 8, record.allowed],
    [574, 8, record.class],
  ];
}
