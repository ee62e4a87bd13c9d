import { setTimeout as sleep } from 'node:timers/promises';

const LONGEST_PAUSE_MS = 300;

/** Tries until the check no longer throws, and gives its result. */
export async function eventually<T>(check: () => T | Promise<T>, withinMs = 30_000): Promise<T> {
  const deadline = Date.now() + withinMs;
  for (let pause = 40; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(pause);
  }
}
