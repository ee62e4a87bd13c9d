import { createToken, createUser, setLevel, signOn } from '#contracts';
import { connect } from '../connect';
import { forget, remember } from '../home';
import { print } from '../outcome';
import { readSecret } from '../secret';

interface Printing {
  readonly json?: boolean;
}

export async function login(
  user: string,
  { url, json }: Printing & { readonly url?: string },
): Promise<void> {
  const client = connect(url);
  const issued = await client.call(signOn, { user, password: await readSecret(`Password for ${user}`) });
  remember('login', { url: client.url, token: issued.token });
  print(json, issued, `Signed on to ${client.url} as ${issued.user}, until ${issued.expires}.`);
}

export function logout(): void {
  forget('login');
}

export async function newToken(
  user: string,
  { days, json }: Printing & { readonly days?: number },
): Promise<void> {
  const issued = await connect().call(createToken, { user, days });
  print(json, issued, issued.token);
}

export async function newUser(
  user: string,
  options: Printing & { readonly name?: string; readonly password?: boolean },
): Promise<void> {
  const client = connect();
  const password = options.password ? await readSecret(`Password for ${user}`) : undefined;
  const reply = await client.call(createUser, { user, name: options.name, password });
  print(options.json, reply, `Defined user ${reply.user}${reply.protected ? ', PROTECTED' : ''}.`);
}

export async function level(
  user: string,
  given: number,
  { library, json }: Printing & { readonly library?: string },
): Promise<void> {
  const reply = await connect().call(setLevel, { user, level: given, library });
  print(
    json,
    reply,
    `${reply.user} has level ${reply.level} ${reply.library ? `on ${reply.library}` : 'in general'}.`,
  );
}
