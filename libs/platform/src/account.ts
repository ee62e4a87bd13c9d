import { userInfo } from 'node:os';

/** Who runs this process, for the record of what is done without a sign-on. A container's user may have only a number. */
export function accountName(): string {
  try {
    return userInfo().username;
  } catch {
    return `uid ${String(process.getuid?.())}`;
  }
}
