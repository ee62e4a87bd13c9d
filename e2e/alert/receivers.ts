import { simpleParser, type ParsedMail } from 'mailparser';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer as createHttpServer, type IncomingHttpHeaders } from 'node:http';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { createServer as createTlsServer } from 'node:tls';
import { generate } from 'selfsigned';
import { SMTPServer } from 'smtp-server';

export const HOST = '127.0.0.1';

export interface Certificate {
  key: string;
  cert: string;
}

export async function certificate(): Promise<Certificate> {
  const made = await generate([{ name: 'commonName', value: HOST }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: HOST }] }],
  });
  return { key: made.private, cert: made.cert };
}

const running = new Set<() => unknown>();

export async function stopReceivers(): Promise<void> {
  await Promise.all([...running].map((stop) => stop()));
  running.clear();
}

async function listening(server: Server): Promise<{ port: number; sockets: Set<Socket> }> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) =>
    sockets.add(socket.on('error', () => undefined).on('close', () => sockets.delete(socket))),
  );
  await once(server.listen(0, HOST), 'listening');
  running.add(() => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  });
  return { port: (server.address() as AddressInfo).port, sockets };
}

/** Reads frames that are prefixed with their length. While it is `down` it resets every connection, and keeps its port. */
export async function syslogListener(tls?: Certificate) {
  const listener = { lines: [] as string[], down: false, url: '' };
  const serve = (socket: Socket) => {
    if (listener.down) return void socket.resetAndDestroy();
    let held = Buffer.alloc(0);
    socket
      .on('error', () => undefined)
      .on('data', (data: Buffer) => {
        held = Buffer.concat([held, data]);
        for (let blank = held.indexOf(' '); blank > 0; blank = held.indexOf(' ')) {
          const end = blank + 1 + Number(held.subarray(0, blank));
          if (!(end <= held.length)) break;
          listener.lines.push(held.subarray(blank + 1, end).toString());
          held = held.subarray(end);
        }
      });
  };
  const { port } = await listening(tls ? createTlsServer(tls, serve) : createServer(serve));
  return Object.assign(listener, { url: `${tls ? 'tls' : 'tcp'}://${HOST}:${port}` });
}

export async function datagramListener() {
  const datagrams: Buffer[] = [];
  const socket = createSocket('udp4').on('message', (message) => datagrams.push(message));
  await once(socket.bind(0, HOST), 'listening');
  running.add(() => socket.close());
  return { datagrams, place: `${HOST}:${socket.address().port}` };
}

/** Takes connections, and never answers. */
export async function deafListener() {
  const { port, sockets } = await listening(createServer({ allowHalfOpen: true }));
  return { sockets, place: `${HOST}:${port}` };
}

/** With a certificate it wants STARTTLS and a login. It knows nobody called `gone`. */
export async function mailServer(tls?: Certificate) {
  const box = { mails: [] as (ParsedMail & { recipients: string[] })[], down: false };
  const smtp = new SMTPServer({
    ...(tls ?? { authOptional: true, disabledCommands: ['STARTTLS'] }),
    disableReverseLookup: true,
    onConnect: (_session, done) =>
      done(box.down ? Object.assign(new Error('Closed'), { responseCode: 421 }) : undefined),
    onAuth: ({ username, password }, _session, done) =>
      password === 'mail-secret' ? done(null, { user: username }) : done(new Error('Wrong')),
    onRcptTo: ({ address }, _session, done) =>
      done(address.startsWith('gone@') ? new Error('No such user') : undefined),
    onData: (stream, { envelope }, done) =>
      void simpleParser(stream).then((mail) => {
        box.mails.push({ ...mail, recipients: envelope.rcptTo.map(({ address }) => address) });
        done();
      }, done),
  }).on('error', () => undefined);
  const { port } = await listening(smtp.server);
  return Object.assign(box, { url: `${tls ? 'smtp+starttls' : 'smtp'}://${HOST}:${port}` });
}

export interface Post {
  headers: IncomingHttpHeaders;
  body: string;
}

/** Keeps the posts to which it answered 2xx. */
export async function webhookReceiver() {
  const hook = { posts: [] as Post[], refused: [] as Post[], status: 204, location: '/' };
  const { port } = await listening(
    createHttpServer(async (request, response) => {
      const body = await text(request).catch(() => undefined);
      if (body === undefined) return;
      (hook.status < 300 ? hook.posts : hook.refused).push({ headers: request.headers, body });
      response.writeHead(hook.status, { location: hook.location }).end();
    }),
  );
  return Object.assign(hook, {
    url: `http://${HOST}:${port}/hook`,
    alerts: () => hook.posts.flatMap(({ body }) => JSON.parse(body).data.alerts),
  });
}
