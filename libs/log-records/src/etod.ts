/** From 1900 to 1970, in microseconds. */
const EPOCH = 2_208_988_800_000_000n;
const CLOCK_DIGITS = 18;
const NUMBER_DIGITS = 14;

/** The first nine bytes of an extended TOD: the epoch byte, and microseconds since 1900 shifted left 12 bits. */
export function etodClock(microseconds: number): string {
  return ((BigInt(microseconds) + EPOCH) << 12n).toString(16).toUpperCase().padStart(CLOCK_DIGITS, '0');
}

/** The last seven bytes hold the record's number, so that ETODs sort as a stream does. */
export function etodOf(clock: string, number: number): string {
  return clock + number.toString(16).toUpperCase().padStart(NUMBER_DIGITS, '0');
}

/** When a record arrived, in milliseconds since 1970. */
export function arrivalOf(etod: string): number {
  return Math.floor((Number.parseInt(etod.slice(0, CLOCK_DIGITS - 3), 16) - Number(EPOCH)) / 1000);
}
