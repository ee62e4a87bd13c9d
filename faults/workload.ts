// A mixed load that writes down what it asked and what it was told.
import { Client, type CallOptions } from '#client';
import {
  appendEvents,
  applySource,
  checkAccess,
  createDsmsObject,
  createLibrary,
  createToken,
  listKept,
  LOG_STREAMS,
  logCheckpoint,
  Refusal,
  runCommands,
  setLevel,
  setRegeneration,
  startGeneration,
  updateDsmsTable,
  type KeptPage,
  type LogStream,
} from '#contracts';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Random } from './random';

export const WRITE_KINDS = ['element', 'change', 'user', 'record'] as const;

export interface Write {
  readonly kind: (typeof WRITE_KINDS)[number];
  /** Unique, and part of all that the write stores. */
  readonly name: string;
  /** Unknown: its answer was lost, or was 503, and it was not sent again. */
  outcome: 'acknowledged' | 'refused' | 'unknown';
  /** The system must never accept it. */
  readonly forbidden: boolean;
}

/** All that the load has seen. */
export class History {
  readonly writes: Write[] = [];
  readonly checkpoints: { stream: LogStream; note: string }[] = [];
  readonly artefacts: KeptPage[] = [];
  /** Answers that are wrong whatever had failed. */
  readonly wrong: string[] = [];
  readings = 0;
  repeats = 0;
}

export const SHARED = { library: 'GEN', element: 'SHARED', programs: 12 };
const PATIENCE_MS = 8000;

/** Programs that all print one element, whose width the load keeps changing. */
function sharedSource(): string {
  const programs = Array.from(
    { length: SHARED.programs },
    (_, at) => `  PG${at}: { files: { IN: { usage: input, structure: SH, external: F } } }`,
  );
  return `elements: { SHARED: { format: X(1) } }
structures: { SH: { segments: { 00: { lines: { 100: { element: SHARED } } } } } }
programs:\n${programs.join('\n')}`;
}

function files(text: string): { name: string; text: string }[] {
  return [{ name: 'load.yaml', text }];
}

type Send = (client: Client, options: CallOptions) => Promise<unknown>;

export class Workload {
  private count = 0;
  private running = false;
  private workers: Promise<void>[] = [];
  private readerToken = '';

  /** Without a history, nothing is kept, and so the load's own memory stays flat. */
  constructor(
    private readonly gateways: readonly string[],
    private readonly token: string,
    private readonly random: Random,
    private readonly history?: History,
  ) {}

  /** How many requests it has begun. */
  get requests(): number {
    return this.count;
  }

  async prepare(): Promise<void> {
    const admin = this.client();
    for (const library of ['GEN', 'PRD']) await admin.call(createLibrary, { library });
    await admin.call(updateDsmsTable, { table: 'PL', lines: [{ fields: { library: 'PRD' } }] });
    await admin.call(applySource, { library: SHARED.library, files: files(sharedSource()) });
    await admin.call(startGeneration, { library: SHARED.library });
    await admin.call(setRegeneration, { library: SHARED.library, automatic: true });
    const deck =
      'ADDUSER READER\nRDEFINE LOGSTRM PACWORKS.EVENTS.APPEND\nPERMIT PACWORKS.EVENTS.APPEND CLASS(LOGSTRM) ID(ADMIN) ACCESS(UPDATE)';
    await admin.call(runCommands, { deck });
    await admin.call(setLevel, { user: 'READER', level: 1 });
    this.readerToken = (await admin.call(createToken, { user: 'READER' })).token;
  }

  /** `pace` stretches or shortens the pauses between each worker's requests. */
  start(pace = 1): void {
    const jobs: [() => Promise<void>, number][] = [
      [() => this.addElement(), 200],
      [() => this.addElement(), 200],
      [() => this.addChange(), 300],
      [() => this.addUser(), 300],
      [() => this.addRecord(), 200],
      [() => this.tryForbidden(), 200],
      [() => this.widen(), 1500],
      [() => this.readArtefacts(), 700],
      [() => this.askAccess(), 200],
      [() => this.takeCheckpoints(), 1500],
    ];
    this.running = true;
    this.workers = jobs.map(async ([job, pauseMs]) => {
      while (this.running) {
        await job();
        await sleep(this.random.between(0, 2 * pauseMs * pace));
      }
    });
  }

  async stop(): Promise<void> {
    this.running = false;
    await Promise.all(this.workers);
  }

  private client(token = this.token): Client {
    return new Client(this.gateways[this.random.between(0, this.gateways.length - 1)] ?? '', token);
  }

  private name(letter: string): string {
    return letter + (this.count += 1).toString(36).toUpperCase().padStart(5, '0');
  }

  /** The reply, or the code of a definite refusal, or nothing if the outcome is not known. */
  private async attempt(
    send: Send,
    token?: string,
    idempotencyKey?: string,
  ): Promise<object | string | undefined> {
    try {
      return (await send(this.client(token), {
        idempotencyKey,
        signal: AbortSignal.timeout(PATIENCE_MS),
      })) as object;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.code === 'internal')
        this.history?.wrong.push(`A request failed: ${error.message} ${String(error.details.traceId)}`);
      return ['unavailable', 'internal', 'rate-limited'].includes(error.code) ? undefined : error.code;
    }
  }

  /** Half of the writes that take an Idempotency-Key are sent again until they are answered, as a careful client's are. */
  private async write(what: Omit<Write, 'outcome'>, send: Send, token?: string): Promise<void> {
    const write: Write = { ...what, outcome: 'unknown' };
    this.history?.writes.push(write);
    const persists = what.kind !== 'user' && this.random.next() < 0.5;
    let answer = await this.attempt(send, token, persists ? what.name : undefined);
    while (answer === undefined && persists && this.running) {
      await sleep(300);
      if (this.history) this.history.repeats += 1;
      answer = await this.attempt(send, token, what.name);
    }
    if (answer !== undefined) write.outcome = typeof answer === 'string' ? 'refused' : 'acknowledged';
    if (write.outcome === (what.forbidden ? 'acknowledged' : 'refused'))
      this.history?.wrong.push(`${what.kind} ${what.name} was ${write.outcome}: ${JSON.stringify(answer)}`);
  }

  private addElement(library = 'DEV', forbidden = false, token?: string, more = ''): Promise<void> {
    const name = this.name('E');
    const request = { library, files: files(`elements: { ${name}: { format: X }${more} }`) };
    return this.write(
      { kind: 'element', name, forbidden },
      (client, options) => client.call(applySource, request, options),
      token,
    );
  }

  private addChange(forbidden = false, token?: string): Promise<void> {
    const name = this.name('C');
    const request = { collection: 'changes', fields: { title: name } } as const;
    return this.write(
      { kind: 'change', name, forbidden },
      (client, options) => client.call(createDsmsObject, request, options),
      token,
    );
  }

  /** Each also raises alert 1105. */
  private addUser(forbidden = false, token?: string): Promise<void> {
    const name = this.name('U');
    const send: Send = async (client, options) => {
      const { code } = await client.call(runCommands, { deck: `ADDUSER ${name} AUDITOR` }, options);
      if (code >= 8) throw new Refusal('forbidden', `Return code ${code}`);
      return {};
    };
    return this.write({ kind: 'user', name, forbidden }, send, token);
  }

  private addRecord(forbidden = false, token?: string): Promise<void> {
    const name = this.name('R');
    const records = [
      { id: name, user: 'LOAD', action: 'load', outcome: 'success', description: name } as const,
    ];
    return this.write(
      { kind: 'record', name, forbidden },
      (client, options) => client.call(appendEvents, { records }, options),
      token,
    );
  }

  private async tryForbidden(): Promise<void> {
    const token = this.readerToken;
    const attempts = [
      () => this.addElement('DEV', true, token),
      () => this.addElement('PRD', true),
      () => this.addElement('DEV', true, undefined, ', BROKEN: { parent: ABSENT }'),
      () => this.addChange(true, token),
      () => this.addUser(true, token),
      () => this.addRecord(true, token),
    ];
    await attempts[this.random.between(0, attempts.length - 1)]?.();
  }

  private async widen(): Promise<void> {
    const text = `elements: { ${SHARED.element}: { format: X(${2 + ((this.count += 1) % 900)}) } }`;
    await this.attempt((client, options) =>
      client.call(applySource, { library: SHARED.library, files: files(text) }, options),
    );
  }

  private async read<Reply extends object>(
    send: (client: Client, options: CallOptions) => Promise<Reply>,
  ): Promise<Reply | undefined> {
    this.count += 1;
    const answer = await this.attempt(send);
    if (typeof answer === 'string') this.history?.wrong.push(`A reading was refused as ${answer}.`);
    if (typeof answer !== 'object') return undefined;
    if (this.history) this.history.readings += 1;
    return answer as Reply;
  }

  private async readArtefacts(): Promise<void> {
    const page = await this.read((client, options) =>
      client.call(listKept, { library: SHARED.library, full: true }, options),
    );
    if (page)
      this.history?.artefacts.push({
        ...page,
        artefacts: page.artefacts.map((each) => ({ ...each, map: undefined })),
      });
  }

  private async askAccess(): Promise<void> {
    const checks = ['READER', 'ADMIN'].map((user) => ({
      user,
      class: 'LOGSTRM',
      resource: 'PACWORKS.EVENTS',
      access: 'READ',
    }));
    const reply = await this.read((client, options) =>
      client.call(checkAccess, { checks, log: false }, options),
    );
    const codes = reply?.results.map(({ saf }) => saf).join();
    if (codes !== undefined && codes !== '8,0')
      this.history?.wrong.push(`Two decisions were ${codes}, and not 8,0.`);
  }

  private async takeCheckpoints(): Promise<void> {
    for (const stream of LOG_STREAMS) {
      const reply = await this.read((client, options) => client.call(logCheckpoint, { stream }, options));
      if (reply) this.history?.checkpoints.push({ stream, note: reply.note });
    }
  }
}
