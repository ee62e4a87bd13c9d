import { readLine } from '#log-records';

export const TASK = 'C2POLICE';

export type OperatorCommand =
  | { readonly verb: 'REFRESH' | 'RESTART' | 'COLLECT' | 'DISPLAY' | 'STOP' | 'DEBUG' | 'NODEBUG' }
  | { readonly verb: 'START'; readonly set?: string };

/** Reads `F C2POLICE,REFRESH`, `P C2POLICE` or `S C2POLICE,SET=name`. What follows the comma will do alone. */
export function readOperatorCommand(given: string): OperatorCommand | undefined {
  const text = given.trim().toUpperCase().replace(/\s+/g, ' ').replace(/ ?, ?/g, ',');
  const start = /^(?:S|START)(?: C2POLICE)?(?:,(?:SET|ACONF)=([A-Z0-9@#$]{1,8}))?$/.exec(text);
  if (start) return { verb: 'START', set: start[1] };
  if (/^(?:P|STOP) C2POLICE$/.test(text)) return { verb: 'STOP' };
  const request = text.replace(/^(?:F|MODIFY) C2POLICE,/, '');
  if (/^DEBUG(?: BUFFER(?: DETAIL)?)?$/.test(request)) return { verb: 'DEBUG' };
  if (/^(?:NODEBUG|DEBUG BUFFER NODETAIL)$/.test(request)) return { verb: 'NODEBUG' };
  const verb = (['REFRESH', 'RESTART', 'COLLECT', 'DISPLAY', 'STOP'] as const).find(
    (each) => each === request,
  );
  return verb && { verb };
}

/** Counts records by type and event, for the buffer debug mode. */
export class Tally {
  private readonly types = new Map<string, Map<number | undefined, number>>();

  add(texts: readonly string[]): void {
    for (const text of texts) {
      const { type = '?', event } = (readLine(text) ?? {}) as { type?: string | number; event?: number };
      const name = type === 'command' ? 'CKXLOG' : String(type);
      const events = this.types.get(name) ?? new Map<number | undefined, number>();
      this.types.set(name, events.set(event, (events.get(event) ?? 0) + 1));
    }
  }

  /** Gives the table, unless it is empty, and starts again. */
  take(): string[] {
    const row = (type: string, subtype: string | number, count: string | number): string =>
      `C2P0544I ${type.padEnd(8)}${String(subtype).padEnd(8)}${count}`;
    const rows = [...this.types].flatMap(([type, events]) => [
      row(
        type,
        'total',
        [...events.values()].reduce((sum, count) => sum + count, 0),
      ),
      ...[...events]
        .sort(([a = 0], [b = 0]) => a - b)
        .flatMap(([event, count]) => (event === undefined ? [] : row('', event, count))),
    ]);
    this.types.clear();
    return rows.length > 0 ? [row('Rectype', 'Subtype', 'Count'), ...rows] : [];
  }
}

/** The last time, not after `now`, at which the clock showed `hhmm` in UTC. */
export function lastCollectTime(hhmm: string, now: number): number {
  const today = new Date(now).setUTCHours(Number(hhmm.slice(0, 2)), Number(hhmm.slice(2)), 0, 0);
  return today <= now ? today : today - 86_400_000;
}
