import { Generator, MESSAGE_KEY_LENGTH, messageRecord, type MessageOptions } from '#generator';
import { assemble, compareCodes, Diagnostics, hasErrors, readSource, type Encoding } from '#model';
import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { readSourceFiles, readTextFile } from '../files';
import { Failure, print, printDiagnostics, wrongUsage } from '../outcome';

interface BuildOptions {
  readonly structure: string;
  readonly language: MessageOptions['language'];
  readonly withHelp?: boolean;
  readonly library: string;
  readonly out: string;
  readonly encoding?: Encoding;
  readonly json?: boolean;
}

const RECORD =
  /^(?<library>.{3})[A-Z](?<entity>.{6})(?<number>\d{3})(?<type>.)(?<line>\d{3})(?<severity>.?)(?<text>.*)$/;

interface Stored {
  readonly record: string;
  readonly fields: Readonly<Record<string, string>>;
}

function readMessages(path: string, encoding: Encoding | undefined): Stored[] {
  return readTextFile(path, encoding)
    .split(/\r?\n/)
    .flatMap((record, index) => {
      const groups = RECORD.exec(record)?.groups;
      if (record.trim() === '') return [];
      if (!groups)
        throw new Failure('invalid-source', `${path}:${index + 1}: this is not an error-message record.`);
      return [
        {
          record,
          fields: Object.fromEntries(Object.entries(groups).map(([name, value]) => [name, value.trimEnd()])),
        },
      ];
    });
}

/** GED: rebuilds one structure's messages in a file, and keeps the others. */
export async function buildMessages(paths: readonly string[], options: BuildOptions): Promise<void> {
  const [library, structure] = [options.library.toUpperCase(), options.structure.toUpperCase()];
  if (!/^[A-Z0-9]{1,3}$/.test(library)) throw wrongUsage('A library has 1 to 3 letters or digits.');
  const diagnostics = new Diagnostics();
  const { lines } = readSource(readSourceFiles(paths, options.encoding), diagnostics);
  const messages = new Generator(assemble(lines), diagnostics).errorMessages(structure, {
    language: options.language,
    help: options.withHelp,
  });
  if (hasErrors(diagnostics.list()))
    throw new Failure('invalid-source', 'The source has mistakes, so nothing was written.', {
      diagnostics: diagnostics.list(),
    });
  const kept = (existsSync(options.out) ? readMessages(options.out, undefined) : []).filter(
    ({ fields }) => fields.library !== library || !fields.entity?.startsWith(structure),
  );
  const records = [
    ...kept.map(({ record }) => record),
    ...messages.map((message) => messageRecord(library, message)),
  ];
  records.sort((a, b) => compareCodes(a.slice(0, MESSAGE_KEY_LENGTH), b.slice(0, MESSAGE_KEY_LENGTH)));
  const draft = `${options.out}.${process.pid}`;
  writeFileSync(draft, records.map((record) => `${record}\n`).join(''));
  renameSync(draft, options.out);
  await printDiagnostics(diagnostics.list());
  const summary = `Wrote ${messages.length} record(s) for ${structure} to ${options.out}, and kept ${kept.length}.`;
  print(options.json, { messages, kept: kept.length, diagnostics: diagnostics.list() }, summary);
}

/** LED: lists the messages that a file holds. */
export function listMessages(
  path: string,
  options: Partial<Pick<BuildOptions, 'structure' | 'encoding' | 'json'>>,
): void {
  const messages = readMessages(path, options.encoding)
    .map(({ fields }) => fields)
    .filter(({ entity }) => entity?.startsWith(options.structure?.toUpperCase() ?? ''));
  const rows = messages.map(({ entity = '', number = '', type = '', line, severity = '', text = '' }) =>
    line === '000'
      ? `${entity.padEnd(7)}${number}    ${type}    ${severity.padEnd(9)}${text}`
      : `${entity.padEnd(7)}${number}${' '.repeat(20)}${text}`,
  );
  print(options.json, messages, ['ENTITY NUMBER TYPE SEVERITY TEXT', ...rows].join('\n'));
}
