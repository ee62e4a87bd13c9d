import {
  getRequests,
  printRequests,
  PROCEDURES,
  putRequests,
  runBatch,
  runPrint,
  type BatchResult,
  type SourceText,
  type StoredRequest,
} from '#contracts';
import { DEFAULT_LAYOUT } from '#decks';
import { didYouMean, type Encoding } from '#model';
import { connect } from '../connect';
import { Output, readTextFile } from '../files';
import { EXIT, print, wrongUsage } from '../outcome';
import { printRows, type InLibrary } from './showing';

interface Destination {
  readonly out?: string;
  readonly json?: boolean;
}

interface BatchOptions extends Destination {
  readonly layout?: string;
  readonly release?: '2.5' | '3';
  readonly input?: string;
  readonly analysis?: string;
  readonly asMe?: boolean;
  readonly dryRun?: boolean;
  readonly encoding?: Encoding;
}

const ALL: readonly string[] = [...PROCEDURES, 'GPRT'];
const WITHOUT_DECK = ['INFP', 'INFQ', 'IANA', 'IGRA', 'IPEP', 'IPFQ'];

export async function batch(name: string, path: string | undefined, options: BatchOptions): Promise<void> {
  const procedure = name.toUpperCase();
  if (procedure === 'LAYOUT') {
    process.stdout.write(DEFAULT_LAYOUT);
    return;
  }
  if (!ALL.includes(procedure))
    throw wrongUsage(
      `${name} is not a procedure that Pacworks provides.${didYouMean(name, ALL) || ` They are ${ALL.join(', ')}.`}`,
    );
  if (path === undefined && !WITHOUT_DECK.includes(procedure))
    throw wrongUsage(`${procedure} needs a deck, or - for standard input.`);
  const { release, analysis, dryRun, encoding } = options;
  if (dryRun && !procedure.startsWith('UPD')) throw wrongUsage('Only UPDT and UPDP have a dry run.');
  const read = (file: string | undefined): SourceText | undefined =>
    file === undefined ? undefined : { name: file, text: readTextFile(file, encoding) };
  const deck = read(path) ?? { name: '', text: '' };
  if (options.asMe)
    deck.text = deck.text.replace(
      /^(.\*|.ASSIGN {4})(.{1,16})/gim,
      (_, code: string, who: string) => code + ' '.repeat(who.length),
    );
  const more = { release, analysis, dryRun, layout: read(options.layout), input: read(options.input) };
  await deliver(
    await (procedure === 'GPRT'
      ? connect().call(runPrint, { deck })
      : connect().call(runBatch, { procedure, deck, ...more })),
    options,
  );
}

async function deliver(result: BatchResult, { out, json }: Destination): Promise<void> {
  const output = out === undefined || result.files.length === 0 ? undefined : new Output(out);
  await output?.fill(() => {
    for (const { name, text } of result.files) output.add({ type: '', path: `${name}.txt`, text, map: {} });
  });
  const files =
    output?.paths.map((path) => `Wrote ${path}.\n`) ??
    result.files.map(({ name, text }) => `\n== FILE ${name}\n${text}`);
  print(json, result, [result.listing, ...files].join('').trimEnd());
  if (result.failed) process.exitCode = EXIT.refused;
}

interface RequestOptions extends InLibrary, Destination {
  readonly option?: string;
  readonly parameters?: string;
}

export async function printOne(
  command: string,
  code: string | undefined,
  options: RequestOptions,
): Promise<void> {
  const { library, session, option, parameters } = options;
  await deliver(
    await connect().call(printRequests, {
      library,
      session,
      requests: [{ command, code, option, parameters }],
    }),
    options,
  );
}

function printStored(json: boolean | undefined, requests: readonly StoredRequest[]): void {
  const rows = requests.map(({ command, code, option, parameters, validated }) => [
    validated ? 'validated' : 'served',
    command,
    code,
    option,
    parameters,
  ]);
  printRows(json, requests, rows, 'No request is stored.');
}

export async function addRequest(
  command: string,
  code: string | undefined,
  { json, option, parameters, ...context }: RequestOptions,
): Promise<void> {
  const client = connect();
  const added = { command: command.toUpperCase(), code: code?.toUpperCase(), option, parameters };
  const others = (await client.call(getRequests, context)).requests.filter(
    (each) => each.command !== added.command || each.code !== added.code,
  );
  printStored(json, (await client.call(putRequests, { ...context, requests: [...others, added] })).requests);
}

export async function listRequests({ json, ...context }: InLibrary): Promise<void> {
  printStored(json, (await connect().call(getRequests, context)).requests);
}

export async function clearRequests({ json, ...context }: InLibrary): Promise<void> {
  printStored(json, (await connect().call(putRequests, { ...context, requests: [] })).requests);
}
