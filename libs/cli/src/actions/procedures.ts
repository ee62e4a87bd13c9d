import {
  checkQuality,
  deleteExtraction,
  extractEntities,
  getDdl,
  getDocument,
  getMessages,
  listExtractions,
  listOccurrences,
  listRules,
  listUnused,
  runExtraction,
  saveExtraction,
  traceFields,
  updateMessages,
  type Extraction,
  type ExtractRequest,
  type FieldImpactRequest,
  type MessagesUpdate,
  type Search,
  type UnusedRequest,
  type ViewContext,
} from '#contracts';
import { tabulate } from '#tables';
import type { Encoding } from '#model';
import { connect } from '../connect';
import { readTextFile } from '../files';
import { EXIT, note, print, wrongUsage } from '../outcome';
import { idOf, nameOfLine, printRows, printTable, printText, type Given, type InLibrary } from './showing';

interface AsCsv {
  readonly csv?: boolean;
}

export async function extract(
  entities: string[],
  { json, ...request }: Given<ExtractRequest, 'entities'>,
): Promise<void> {
  const reply = await connect().call(extractEntities, { ...request, entities });
  printText(json, reply, reply.text);
}

export async function unused({ json, ...request }: Given<UnusedRequest>): Promise<void> {
  const { entities } = await connect().call(listUnused, request);
  printRows(
    json,
    entities,
    entities.map((each) => [idOf(each), each.library, each.name]),
    'Everything is used.',
  );
}

export async function occurrences(
  call: string,
  { json, csv, ...context }: Given<ViewContext> & AsCsv,
): Promise<void> {
  printTable({ json, csv }, await connect().call(listOccurrences, { ...context, call }));
}

export async function trace(
  elements: string[],
  { json, ...request }: Given<FieldImpactRequest, 'elements'>,
): Promise<void> {
  const reply = await connect().call(traceFields, { ...request, elements });
  const fields = reply.fields.map(({ round, field, how, from }) => [
    round,
    field,
    how,
    from && `from ${from}`,
  ]);
  const lines = reply.lines.map((line) => [
    nameOfLine(line),
    line.library,
    line.field,
    line.direct ? '' : 'through a group',
  ]);
  print(
    json,
    reply,
    ['Fields, by round:', tabulate(fields), '', 'Lines:', tabulate(lines) || 'none'].join('\n'),
  );
  for (const each of reply.notes) note(each);
  if (!reply.complete) note('The last round found fields that were not followed.');
}

export async function document(entity: string, { json, ...context }: InLibrary): Promise<void> {
  const reply = await connect().call(getDocument, { ...context, entity });
  printText(json, reply, reply.text);
}

export async function ddl(entity: string, { json, ...context }: InLibrary): Promise<void> {
  const reply = await connect().call(getDdl, { ...context, entity });
  printText(json, reply, reply.text);
}

export async function messages({ json, ...context }: InLibrary): Promise<void> {
  const reply = await connect().call(getMessages, context);
  printText(json, reply, reply.text);
}

export async function changeMessages({
  json,
  withHelp,
  ...request
}: Given<MessagesUpdate> & { readonly withHelp?: boolean }): Promise<void> {
  if (!request.generate && !request.remove) throw wrongUsage('Give --generate or --remove.');
  const reply = await connect().call(updateMessages, { ...request, help: withHelp });
  printText(json, reply, reply.text);
}

export async function quality({ json, ...search }: Given<Search>): Promise<void> {
  const reply = await connect().call(checkQuality, search);
  const rows = reply.findings.map((each) => [
    nameOfLine(each),
    each.severity,
    each.message,
    `[${each.rule}]`,
  ]);
  print(
    json,
    reply,
    [tabulate(rows), `${reply.checked} entities checked, ${rows.length} finding(s).`]
      .filter(Boolean)
      .join('\n'),
  );
  if (reply.findings.some(({ severity }) => severity === 'severe')) process.exitCode = EXIT.refused;
}

export async function rules({ json, csv, ...context }: InLibrary & AsCsv): Promise<void> {
  printTable({ json, csv }, await connect().call(listRules, context));
}

export async function save(
  extraction: string,
  {
    json,
    encoding,
    template,
    ...request
  }: Given<Extraction, 'extraction'> & { readonly encoding?: Encoding },
): Promise<void> {
  const reply = await connect().call(saveExtraction, {
    ...request,
    extraction,
    template: template && readTextFile(template, encoding),
  });
  print(json, reply, `Saved ${extraction} in ${reply.library}.`);
}

export async function run(extraction: string, { json, csv, ...context }: InLibrary & AsCsv): Promise<void> {
  const reply = await connect().call(runExtraction, { ...context, extraction });
  if (reply.text === undefined || json || csv) printTable({ json, csv }, reply);
  else process.stdout.write(reply.text);
}

export async function saved({ json, ...context }: InLibrary): Promise<void> {
  const all = (await connect().call(listExtractions, context)).extractions;
  const rows = all.map((each) => [
    each.extraction,
    each.library,
    each.type,
    each.template === undefined ? each.columns?.join(',') : 'template',
  ]);
  printRows(json, all, rows, 'No extraction is saved.');
}

export async function forget(extraction: string, { json, ...context }: InLibrary): Promise<void> {
  print(json, await connect().call(deleteExtraction, { ...context, extraction }), `Deleted ${extraction}.`);
}
