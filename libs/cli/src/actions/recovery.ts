import { USER } from '#contracts';
import { recoverAdministrator } from '#host';
import { resolve } from 'node:path';
import { defaultDataFolder, recall } from '../home';
import { note, print, wrongUsage } from '../outcome';
import type { Printing } from './security';

export async function recover(
  given: string | undefined,
  { data, json }: Printing & { readonly data?: string },
): Promise<void> {
  const user = given ?? 'ADMIN';
  if (!USER.pattern.test(user)) throw wrongUsage(`A user is ${USER.expected}.`);
  const folder =
    data ?? (process.env.DATABASE_URL ? undefined : (recall('local')?.folder ?? defaultDataFolder()));
  const recovered = await recoverAdministrator(user.toUpperCase(), folder && resolve(folder), note);
  const text = [
    `${recovered.user} is an administrator again, and record ${recovered.record} says so.`,
    `Password, to be changed at the next login: ${recovered.password}`,
    `Token, good for 8 hours: ${recovered.token}`,
  ];
  print(json, recovered, text.join('\n'));
}
