import { checkAccess, runCommands } from '#contracts';
import Fastify from 'fastify';
import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import type { Readable } from 'node:stream';
import { BenchSystem } from '../support/system';
import { median } from '../support/timing';
import { CLASS, groupOf, namesOf, requestsOf, setUpDeck } from './policies';

const PROFILES = 10_000;
const CONNECTIONS = 64;
const SECONDS = 3;
const ROUNDS = 5;
const PATH = '/v1/security/checks';

/** The baseline: the same request, and a reply of the same keys, with nothing between them. */
export async function serveBare(): Promise<void> {
  const server = Fastify().post(PATH, () => ({
    results: [{ saf: 0, profile: 'DEPT000.APP0000000.*', step: 'group' }],
  }));
  console.log(await server.listen({ port: 0, host: '127.0.0.1' }));
}

/** Replies a second, each connection waiting for one before it asks again. */
async function load(url: string, requests: readonly Buffer[]): Promise<number> {
  let [sent, answered] = [0, 0];
  const started = performance.now();
  const work = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const socket = connect({ host: '127.0.0.1', port: Number(new URL(url).port), noDelay: true });
      const send = (): unknown => socket.write(requests[(sent += 1) % requests.length] ?? '');
      let received = '';
      socket.on('connect', send).on('error', reject).on('close', resolve);
      socket.setEncoding('latin1').on('data', (text: string) => {
        received += text;
        if (!received.endsWith('}')) return;
        if (!received.includes('"saf":0')) socket.destroy(new Error(`Not allowed: ${received}`));
        received = '';
        answered += 1;
        if (performance.now() - started < SECONDS * 1000) send();
        else socket.end();
      });
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, work));
  return (answered / (performance.now() - started)) * 1000;
}

type Child = ChildProcessByStdio<null, Readable, null>;

async function firstOutput(child: Child): Promise<string> {
  const [output] = (await Promise.race([once(child.stdout, 'data'), once(child, 'exit')])) as unknown[];
  if (!Buffer.isBuffer(output)) throw new Error('A server did not start');
  return output.toString().trim();
}

/** Single checks through `pacworks up`. They are allowed ones, which leave no record. */
export async function overHttp(script: string): Promise<Record<string, number>> {
  const system = await BenchSystem.start();
  const { url, token, client } = system;
  const bare = spawn(process.execPath, [script, 'bare'], { stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const bareUrl = await firstOutput(bare);
    const profiles = Array.from({ length: PROFILES }, (_, number) => {
      const [name] = namesOf('prefix', number);
      return `RDEFINE ${CLASS} ${name}\nPERMIT ${name} CLASS(${CLASS}) ID(${groupOf(number)})`;
    });
    await client.call(runCommands, { realm: 'bench', deck: [setUpDeck(), ...profiles].join('\n') });
    const checks = requestsOf('prefix', PROFILES, 20_000).filter((_, index) => index % 2 === 0);
    const requests = checks.map((check) => {
      const body = JSON.stringify({ realm: 'bench', checks: [check] });
      const headers = [
        `authorization: Bearer ${token}`,
        'content-type: application/json',
        `content-length: ${body.length}`,
      ];
      return Buffer.from([`POST ${PATH} HTTP/1.1`, 'host: localhost', ...headers, '', body].join('\r\n'));
    });
    const rounds: (readonly [number, number])[] = [];
    for (let round = 0; round < ROUNDS; round += 1)
      rounds.push([await load(bareUrl, requests), await load(url, requests)]);

    const started = performance.now();
    for (let from = 0; from < checks.length; from += 1000)
      await client.call(checkAccess, { realm: 'bench', checks: checks.slice(from, from + 1000) });
    return {
      'bare Fastify, a second': median(rounds.map(([first]) => first)),
      'Pacworks, a second': median(rounds.map(([, second]) => second)),
      'ratio (target: 0.2 or more)': median(rounds.map(([first, second]) => second / first)),
      'checks a second in requests of 1,000': (checks.length / (performance.now() - started)) * 1000,
    };
  } finally {
    bare.kill();
    await system.stop();
  }
}
