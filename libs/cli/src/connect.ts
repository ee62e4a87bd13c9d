import { Client } from '#client';
import { exchange } from './exchange';
import { findSystem } from './home';
import { Failure, wrongUsage } from './outcome';

export function connect(url?: string): Client {
  const system = findSystem(url);
  if (!system)
    throw new Failure(
      'unavailable',
      'No system is known. Start one with pacworks up, or set PACWORKS_URL and PACWORKS_TOKEN.',
    );
  if (!/^https?:\/\/\S+$/.test(system.url)) throw wrongUsage(`${system.url} is not an http or https URL.`);
  return new Client(system.url, system.token?.trim(), exchange);
}
