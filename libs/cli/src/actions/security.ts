import { Client } from '#client';
import {
  createToken,
  createUser,
  getInterface,
  getLevel,
  listSigningKeys,
  listTokens,
  Refusal,
  revokeToken,
  rotateSigningKey,
  setInterface,
  setLevel,
  signOff,
  signOn,
  type InterfaceChange,
  type LevelSubject,
  type SignedOn,
  type TokenSummary,
} from '#contracts';
import { columns } from '../columns';
import { connect } from '../connect';
import { forget, recall, remember } from '../home';
import { Failure, note, print } from '../outcome';
import { readSecret, required, withSecrets, type AskSecret } from '../secret';

export interface Printing {
  readonly json?: boolean;
}

export async function login(
  user: string,
  { url, change, json }: Printing & { readonly url?: string; readonly change?: boolean },
): Promise<void> {
  const client = connect(url);
  const issued = await withSecrets(async (ask): Promise<SignedOn> => {
    const password = await required(ask(`Password for ${user}`));
    if (change) return client.call(signOn, { user, password, newPassword: await required(newPassword(ask)) });
    return client.call(signOn, { user, password }).catch(async (error: unknown) => {
      if (!(error instanceof Refusal) || error.code !== 'password-expired') throw error;
      const next = await newPassword(ask, 'It has expired. New password');
      if (next === undefined)
        throw new Failure(error.code, `${error.message} Give a new one on the next line.`, error.details);
      return client.call(signOn, { user, password, newPassword: next });
    });
  });
  remember('login', { url: client.url, token: issued.token });
  if (issued.daysLeft !== undefined) note(`The password expires in ${issued.daysLeft} day(s).`);
  print(json, issued, `Signed on to ${client.url} as ${issued.user}, until ${issued.expires}.`);
}

async function newPassword(ask: AskSecret, prompt = 'New password'): Promise<string | undefined> {
  const password = await ask(prompt);
  if (process.stdin.isTTY && password !== undefined && (await ask('The same again')) !== password)
    throw new Failure('password-refused', 'The two differ. Nothing was changed.');
  return password;
}

export async function logout(): Promise<void> {
  const last = recall('login');
  forget('login');
  if (!last) return;
  await new Client(last.url, last.token).call(signOff, {}).catch((error: unknown) => {
    if (!(error instanceof Refusal)) throw error;
    if (error.code !== 'unauthenticated')
      note(`The token is forgotten, but could not be revoked. ${error.message}`);
  });
}

export async function newToken(
  user: string,
  { days, name, json }: Printing & { readonly days?: number; readonly name?: string },
): Promise<void> {
  const issued = await connect().call(createToken, { user, days, name });
  print(json, issued, issued.token);
}

export async function tokens(
  user: string | undefined,
  { all, json }: Printing & { readonly all?: boolean },
): Promise<void> {
  const found: TokenSummary[] = [];
  for await (const page of connect().pages(listTokens, { user, all })) found.push(...page.tokens);
  const rows = found.map((each) => [
    each.id,
    each.user,
    each.issuer,
    each.kind,
    each.revoked ? 'revoked' : each.expires,
    each.name,
  ]);
  print(json, found, columns(['ID', 'USER', 'ISSUER', 'KIND', 'EXPIRES', 'NAME'], rows));
}

export async function endToken(id: string, { json }: Printing): Promise<void> {
  const token = await connect().call(revokeToken, { id });
  print(json, token, `Revoked a token of ${token.user}.`);
}

export async function keys(): Promise<void> {
  print(true, await connect().call(listSigningKeys, {}), '');
}

export async function rotate({ retire, json }: Printing & { readonly retire?: boolean }): Promise<void> {
  const rotated = await connect().call(rotateSigningKey, { retire });
  const ended = retire ? ` ${rotated.revoked} token(s) have ended, yours too: sign on again.` : '';
  print(json, rotated, `Tokens are now signed with key ${rotated.key}.${ended}`);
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
  given: number | undefined,
  { json, ...target }: Printing & Omit<LevelSubject, 'user'>,
): Promise<void> {
  const client = connect();
  const subject = { ...target, user };
  const reply = await (given === undefined
    ? client.call(getLevel, subject)
    : client.call(setLevel, { ...subject, level: given }));
  const place = reply.library ?? reply.table;
  const why = reply.level === given ? '' : ` ${reply.why}`;
  print(json, reply, `${reply.user} has level ${reply.level} ${place ? `on ${place}` : 'in general'}.${why}`);
}

interface InterfaceOptions extends Printing, Pick<InterfaceChange, 'system' | 'class'> {
  readonly mode?: string;
  readonly resources?: string;
  readonly bans?: string;
}

export async function productInterface(
  product: InterfaceChange['product'],
  { json, ...given }: InterfaceOptions,
): Promise<void> {
  const is = (value: string | undefined, wanted: string): boolean | undefined =>
    value === undefined ? undefined : value === wanted;
  const client = connect();
  const settings = await (Object.keys(given).length === 0
    ? client.call(getInterface, { product })
    : client.call(setInterface, {
        product,
        system: given.system,
        class: given.class,
        flexible: is(given.mode, 'flexible'),
        productManaged: is(given.resources, 'product'),
        restricted: is(given.bans, 'on'),
      }));
  const mode = settings.flexible && settings.system === 'RACF' ? 'flexible' : 'strict';
  const resources = settings.productManaged || !settings.class ? 'product' : 'security';
  const row = [product, settings.system, mode, resources, settings.class, settings.restricted ? 'on' : 'off'];
  print(json, settings, columns(['PRODUCT', 'SYSTEM', 'MODE', 'RESOURCES', 'CLASS', 'BANS'], [row]));
}
