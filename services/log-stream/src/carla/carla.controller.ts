import { CarlaError, foldCase, readProgram, runProgram, type Chunk, type Format, type Program } from '#carla';
import { maskSecrets } from '#ckxlog';
import {
  loggerStreams,
  logResource,
  readCarla,
  Refusal,
  runCarla,
  type CarlaPage,
  type CarlaPageRequest,
  type CarlaRequest,
  type LoggerStreams,
  type LogStream,
} from '#contracts';
import { cleanText } from '#model';
import { Access, Bus, Handles, isOutage, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { searching } from '../reading/queries';
import { Rights, streamRecord } from '../rights';
import { stateOf } from '../state';
import { RunInputs, streamOf, type Run } from './inputs';
import { Runs, type Producer } from './runs';

const PAGE_CHARACTERS = 256 * 1024;
const PAGE_MS = 1000;
const RECORDED_CHARACTERS = 8000;
const ACTION = 'carla';

@Controller()
export class CarlaController {
  constructor(
    private readonly store: Store,
    private readonly bus: Bus,
    private readonly access: Access,
    private readonly rights: Rights,
    private readonly runs: Runs,
  ) {}

  @Handles(runCarla)
  async run(request: CarlaRequest, call: Call): Promise<CarlaPage> {
    const { caller } = call;
    const text = cleanText(request.program);
    const files = new Map(request.files?.map((file) => [foldCase(file.name), file]));
    const program = await this.orRefuse(call, () => readProgram(text));
    const streams = [
      ...new Set(program.allocations.flatMap((allocation) => streamOf(allocation, files) ?? [])),
    ];
    for (const stream of streams) await this.rights.toRead(caller, stream, ACTION);
    // Security itself decides who may read its database.
    if (streams.length === 0 && (files.size > 0 || program.allocations.length === 0))
      await this.rights.toReadEither(caller, ACTION);
    const logger = streams.includes('commands') ? await this.logger() : undefined;
    await this.orRefuse(call, () => checkInputs(program, files, logger));

    const sizes = new Map<LogStream, number>();
    for (const stream of streams) sizes.set(stream, (await stateOf(this.store, stream)).size);
    await this.store.transaction(async (tx) => {
      const details = { program: maskSecrets(text).slice(0, RECORDED_CHARACTERS) };
      for (const stream of streams)
        await tx.audit(
          streamRecord(call, stream, {
            action: ACTION,
            description: `Ran a CARLa program on the ${stream} log`,
            details,
          }),
        );
    });
    return this.runs.start(
      { user: caller.user, streams },
      this.producer(program, request.format ?? 'text', { caller, files, sizes, logger }),
    );
  }

  @Handles(readCarla)
  async read({ run, cursor = '1' }: CarlaPageRequest, { caller }: Call): Promise<CarlaPage> {
    const owner = await this.runs.ownerOf(run);
    if (owner?.user !== caller.user) {
      await this.rights.toReadEither(caller, ACTION);
      throw new Refusal('not-found', `${caller.user} has no run ${run}.`);
    }
    for (const stream of owner.streams) await this.rights.toRead(caller, stream, ACTION);
    if (owner.streams.length === 0) await this.access.levelOf(caller);
    return this.runs.page(run, Number(cursor));
  }

  private producer(program: Program, format: Format, run: Omit<Run, 'signal'>): Producer {
    return (emit, signal) =>
      searching(this.store, async (tx) => {
        const chunks = runProgram(program, new RunInputs(tx, this.bus, { ...run, signal }), format);
        let [output, characters, since]: [Chunk[], number, number] = [[], 0, performance.now()];
        for (;;) {
          const next = await chunks.next();
          if (next.done) return { output, ...next.value };
          // An empty chunk still tells its reader to make the file.
          if (next.value.text !== '' || next.value.dd !== output.at(-1)?.dd) output.push(next.value);
          characters += next.value.text.length;
          if (characters < PAGE_CHARACTERS && (characters === 0 || performance.now() - since < PAGE_MS))
            continue;
          await emit({ output });
          [output, characters, since] = [[], 0, performance.now()];
        }
      });
  }

  /** Only a reader of the log is told what is wrong with a program. */
  private async orRefuse<T>({ caller }: Call, read: () => T): Promise<T> {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof CarlaError)) throw error;
      await this.rights.toReadEither(caller, ACTION);
      const message = error.asMessage();
      throw new Refusal('invalid-source', `${error.id} Line ${error.line}: ${error.message}.`, {
        messages: [message],
        returnCode: message.severity,
      });
    }
  }

  private logger(): Promise<LoggerStreams> {
    return this.access.ask(loggerStreams, {}).catch((error: unknown) => {
      if (!isOutage(error)) throw error;
      return { active: false, names: [] };
    });
  }
}

function checkInputs({ allocations }: Program, files: Run['files'], logger: LoggerStreams | undefined): void {
  for (const allocation of allocations) {
    const { line, type, name = '', file } = allocation;
    if (files.has(name) && type === 'RACF')
      throw new CarlaError(
        line,
        'TYPE=RACF reads a realm: import the unload into one, and name that by DSN=',
        'PWC0007',
      );
    if (files.has(name) || allocation.name === undefined) continue;
    if (file) throw new CarlaError(line, `No file is given for DD=${name}`, 'PWC0007');
    const stream = streamOf(allocation, files);
    const known = stream && [logResource(stream), ...(stream === 'commands' ? (logger?.names ?? []) : [])];
    if (known && !known.includes(name))
      throw new CarlaError(line, `${name} is neither a given file nor one of ${known.join(', ')}`, 'PWC0007');
  }
}
