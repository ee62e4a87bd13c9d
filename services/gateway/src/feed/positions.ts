import { FEED_START } from '#contracts';

/** The last event passed of each producer. They are numbers of the outboxes, and so mean the same on every gateway. */
export type Positions = Map<string, number>;

export function idOf(positions: Positions): string {
  const passed = [...positions].filter(([, sequence]) => sequence > 0);
  return passed.map(([producer, sequence]) => `${producer}:${sequence}`).join(',') || FEED_START;
}

/** A producer that the id does not name is read from its first event. */
export function positionsOf(id: string): Positions {
  return new Map([...id.matchAll(/([a-z-]+):(\d+)/g)].map(([, producer = '', at]) => [producer, Number(at)]));
}
