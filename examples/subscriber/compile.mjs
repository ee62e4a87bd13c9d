/* global fetch */
// Compiles each program that Pacworks generates or regenerates, with the cobc on PATH.
//
//   pacworks subscriber create builds --out builds.nk
//   NATS_URL=nats://127.0.0.1:7422 PACWORKS_URL=... PACWORKS_TOKEN=... node compile.mjs builds builds.nk OUT
//
// Events hold no source text, so the COBOL comes over HTTP, with a token that may read the library.
import { connect, nkeyAuthenticator } from '@nats-io/transport-node';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { clearInterval, setInterval } from 'node:timers';

const FINISHED = 'pacworks.event.v1.generation.job.finished';
const REPLAY = 'pacworks.replay.v1.event.generation';
const CATCH_UP_MS = 10_000;

const { NATS_URL, PACWORKS_URL, PACWORKS_TOKEN } = process.env;
const [name, seedFile, out] = process.argv.slice(2);
if (!out || !NATS_URL || !PACWORKS_URL || !PACWORKS_TOKEN) {
  console.error(
    'Set NATS_URL, PACWORKS_URL and PACWORKS_TOKEN, and run: node compile.mjs NAME SEED-FILE OUT',
  );
  process.exit(2);
}

mkdirSync(out, { recursive: true });
const positionFile = join(out, 'position');
let position = existsSync(positionFile) ? Number(readFileSync(positionFile, 'utf8')) : 0;

const nats = await connect({
  servers: NATS_URL,
  authenticator: nkeyAuthenticator(readFileSync(seedFile)),
  inboxPrefix: `_INBOX_subscriber.${name}`,
  waitOnFirstConnect: true,
  maxReconnectAttempts: -1,
});

// An event only says that there is work. The replay gives it in order, with whatever was missed meanwhile.
let work = Promise.resolve();
const wake = () => {
  work = work.then(catchUp).catch((error) => console.error(`Will try again: ${error.message}`));
};
nats.subscribe(FINISHED, { callback: wake });
const timer = setInterval(wake, CATCH_UP_MS);
wake();
console.log(`Following generation from event ${position + 1}`);

console.error(`The connection has ended: ${(await nats.closed())?.message}`);
clearInterval(timer);
process.exitCode = 1;

async function catchUp() {
  for (;;) {
    const reply = (await nats.request(REPLAY, JSON.stringify({ after: position }), { timeout: 5000 })).json();
    if (reply.code) throw new Error(reply.detail);
    for (const event of reply.events) {
      if (event.type === FINISHED) await build(event);
      position = Number(event.sequence);
      writeFileSync(`${positionFile}.new`, String(position));
      renameSync(`${positionFile}.new`, positionFile);
    }
    if (position >= reply.end) return;
  }
}

async function build({ data: job, traceparent }) {
  const folder = join(out, job.session ? `${job.library}-${job.session}` : job.library);
  const programs = [];
  for await (const { type, code, path, text } of artefactsOf(job, traceparent)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
    if (type === 'P' && path.endsWith('.cbl')) programs.push({ code, path });
  }
  for (const { code, path } of programs) {
    const words = ['-x', '-std=ibm', '-I', 'copy', '-o', `./${code}`, `./${path}`];
    const { status, stderr, error } = spawnSync('cobc', words, { cwd: folder, encoding: 'utf8' });
    if (error) throw error;
    const outcome = status === 0 ? 'compiled' : `does not compile:\n${stderr}`;
    console.log(`${job.library} ${code} at revision ${job.revision} ${outcome}`);
  }
}

async function* artefactsOf({ id, library }, traceparent) {
  const headers = { authorization: `Bearer ${PACWORKS_TOKEN}`, ...(traceparent && { traceparent }) };
  let query = '';
  do {
    const response = await fetch(`${PACWORKS_URL}/v1/generations/${id}/artefacts${query}`, { headers });
    const page = await response.json();
    // Trying again would not mend these two.
    if (['forbidden', 'not-found'].includes(page.code))
      return console.log(`${library} skipped: ${page.detail}`);
    if (!response.ok) throw new Error(page.detail);
    yield* page.artefacts;
    query = page.next && `?cursor=${page.next}`;
  } while (query);
}
