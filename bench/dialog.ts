// 200 open conversations: memory a conversation, and the time of a turn beside a bare HTTP round trip.
import { Client } from '#client';
import { loadDialogFile, startConversation, takeTurn, type ScreenView } from '#contracts';
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { deployOrderEntry, example } from './support/order-entry';
import { BenchSystem } from './support/system';
import { milliseconds, percentile } from './support/timing';

const CONVERSATIONS = 200;
const ROUNDS = 3;
const library = 'DEV';

/** Answers every request with as many bytes as a screen has. */
const BARE_SERVER = `const body = JSON.stringify({ text: 'x'.repeat(Number(process.argv[1])) });
require('http').createServer((request, reply) => request.resume().on('end', () => reply.end(body)))
  .listen(0, '127.0.0.1', function () { console.log(this.address().port); });`;

function kilobytes(pid: number | string, measure: 'Pss' | 'Rss'): number {
  return Number(
    new RegExp(`^${measure}: +(\\d+)`, 'm').exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1],
  );
}

function conversationsOf({ pid = 0 }: ChildProcess): string[] {
  return readdirSync(`/proc/${pid}/task`)
    .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' '))
    .filter((child) => child !== '' && readFileSync(`/proc/${child}/comm`, 'utf8') === 'dialog\n');
}

async function timed(times: number[], work: () => Promise<unknown>): Promise<void> {
  times.push(await milliseconds(work));
}

async function prepare(client: Client): Promise<void> {
  await deployOrderEntry(client, library);
  const [header = ''] = example('data/orders.txt').split('\n');
  const stock = example('data/stock.txt').replaceAll('E0010', 'E9000');
  const orders = Array.from({ length: CONVERSATIONS }, (_, at) => String(at + 1).padStart(5, '0')).flatMap(
    (number) => [
      header.replace('02345', number),
      ...stock
        .split('\n')
        .slice(0, 10)
        .map((item) => `C${number}${item.slice(0, 3)}0101`),
    ],
  );
  for (const [file, text] of Object.entries({
    DOCD00: orders.join('\n'),
    DOFO00: stock,
    DOME00: example('data/notices.txt'),
  }))
    await client.call(loadDialogFile, {
      library,
      file,
      format: 'lines',
      content: Buffer.from(text).toString('base64'),
    });
}

async function measure(up: ChildProcess, client: Client): Promise<void> {
  const before = kilobytes(up.pid ?? 0, 'Pss');
  const views: ScreenView[] = [];
  const times = { 'bare HTTP': [], start: [], 'display turn': [], 'update turn': [] } satisfies Record<
    string,
    number[]
  >;
  for (let at = 1; at <= CONVERSATIONS; at += 1) {
    let id = '';
    await timed(
      times.start,
      async () => ({ id } = await client.call(startConversation, { library, dialog: 'DO' })),
    );
    views.push(await client.call(takeTurn, { id, fields: { NUCOM: String(at) } }));
  }
  const children = conversationsOf(up);
  const each = (kind: 'Pss' | 'Rss'): string =>
    (children.reduce((sum, pid) => sum + kilobytes(pid, kind), 0) / children.length / 1024).toFixed(2);
  const inService = ((kilobytes(up.pid ?? 0, 'Pss') - before) / CONVERSATIONS / 1024).toFixed(2);
  console.log(
    `${children.length} processes, each ${each('Pss')} MB proportional and ${each('Rss')} MB resident; ${inService} MB each in the service`,
  );

  const server = spawn(process.execPath, ['-e', BARE_SERVER, String(JSON.stringify(views[0]).length)]);
  try {
    const bare = new Client(`http://127.0.0.1:${String((await once(server.stdout, 'data'))[0]).trim()}`);
    const update = async (id: string, quantity: number): Promise<void> => {
      const { cells } = await client.call(takeTurn, {
        id,
        key: '07',
        fields: { CODMVT_01: 'M', QTMAC_01: String(quantity) },
      });
      if (Number(cells.find(({ name }) => name === 'QTMAL_01')?.value) !== quantity)
        throw new Error('An update was not stored');
    };
    for (let round = 0; round < ROUNDS; round += 1)
      for (const { id } of views) {
        await timed(times['bare HTTP'], () => bare.call(takeTurn, { id }));
        await timed(times['display turn'], () => client.call(takeTurn, { id }));
        await timed(times['update turn'], () => update(id, round + 2));
      }
    for (const [name, all] of Object.entries(times)) {
      const [median, ratio] = [
        percentile(all, 0.5),
        percentile(all, 0.5) / percentile(times['bare HTTP'], 0.5),
      ];
      console.log(
        `${name.padEnd(13)} median ${median.toFixed(1)} ms, 95% ${percentile(all, 0.95).toFixed(1)} ms, ${ratio.toFixed(1)} times bare`,
      );
    }
    const burst: number[] = [];
    await timed(burst, () => Promise.all(views.map(({ id }) => update(id, 9))));
    console.log(
      `${CONVERSATIONS} updates of one stock record at once: ${percentile(burst, 0).toFixed(0)} ms`,
    );
  } finally {
    server.kill();
  }
}

async function main(): Promise<void> {
  const system = await BenchSystem.start([], { PACWORKS_DIALOG_USER_CONVERSATIONS: String(CONVERSATIONS) });
  try {
    await prepare(system.client);
    await measure(system.up, system.client);
  } finally {
    await system.stop();
  }
}

void main();
