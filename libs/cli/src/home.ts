import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** A system, and a token for it. */
export interface Credentials {
  readonly url: string;
  readonly token?: string;
}

interface Remembered {
  readonly login: Credentials;
  /** The data folder of the last `up`. */
  readonly local: { readonly folder: string };
}

function home(): string {
  return (
    process.env.PACWORKS_HOME ?? join(process.env.XDG_CONFIG_HOME ?? join(homedir(), '.config'), 'pacworks')
  );
}

export function defaultDataFolder(): string {
  return process.env.PACWORKS_HOME
    ? join(home(), 'data')
    : join(process.env.XDG_DATA_HOME ?? join(homedir(), '.local/share'), 'pacworks');
}

function readJson(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

export function recall<Name extends keyof Remembered>(name: Name): Remembered[Name] | undefined {
  return readJson(join(home(), `${name}.json`)) as Remembered[Name] | undefined;
}

export function remember<Name extends keyof Remembered>(name: Name, value: Remembered[Name]): void {
  mkdirSync(home(), { recursive: true, mode: 0o700 });
  writeFileSync(join(home(), `${name}.json`), JSON.stringify(value), { mode: 0o600 });
}

export function forget(name: keyof Remembered): void {
  rmSync(join(home(), `${name}.json`), { force: true });
}

function localSystem(): Credentials | undefined {
  const folders = [recall('local')?.folder, defaultDataFolder()].flatMap((folder) => folder ?? []);
  return folders
    .map((folder) => readJson(join(folder, 'admin.json')) as Credentials | undefined)
    .find(Boolean);
}

/** The environment, else the last login, else the local `up`. A kept token goes only to the system that issued it. */
export function findSystem(url = process.env.PACWORKS_URL): Credentials | undefined {
  const token = process.env.PACWORKS_TOKEN;
  if (url) {
    const login = recall('login');
    return { url, token: token ?? (login?.url === url ? login.token : undefined) };
  }
  const found = recall('login') ?? localSystem();
  return found && { url: found.url, token: token ?? found.token };
}
