import { applySource, createLibrary, exportSource, freezeSession, type LineChange } from '#contracts';
import type { Encoding } from '#model';
import { connect } from '../connect';
import { readSourceFiles } from '../files';
import { print, printDiagnostics } from '../outcome';

export interface InLibrary {
  readonly library: string;
  readonly session?: string;
  readonly json?: boolean;
}

interface ApplyOptions extends InLibrary {
  readonly change?: string;
  readonly product?: string;
  readonly dryRun?: boolean;
  readonly prune?: boolean;
  readonly encoding?: Encoding;
}

export async function apply(
  paths: readonly string[],
  { json, encoding, ...request }: ApplyOptions,
): Promise<void> {
  const reply = await connect().call(applySource, { ...request, files: readSourceFiles(paths, encoding) });
  await printDiagnostics(reply.diagnostics);
  const counts = `${reply.created} line(s) created, ${reply.updated} updated, ${reply.deleted} deleted, ${reply.unchanged} unchanged`;
  const last = request.dryRun
    ? `Nothing was stored. It would be: ${counts}.`
    : `${request.library.toUpperCase()} is at revision ${reply.revision}: ${counts}.`;
  print(json, reply, [...(reply.changes ?? []).flatMap(difference), last].join('\n'));
}

function difference({ type, entity, kind, key, before, after }: LineChange): string[] {
  const name = `${type}:${entity} ${kind} ${key}`.trim();
  return [
    ...(before ? [`- ${name} ${JSON.stringify(before)}`] : []),
    ...(after ? [`+ ${name} ${JSON.stringify(after)}`] : []),
  ];
}

export async function exportLibrary({ json, ...context }: InLibrary): Promise<void> {
  const reply = await connect().call(exportSource, context);
  if (json) print(true, reply, '');
  else process.stdout.write(reply.text);
}

export async function newLibrary(
  library: string,
  { parent, json }: { readonly parent?: string; readonly json?: boolean },
): Promise<void> {
  const reply = await connect().call(createLibrary, { library, parent });
  print(json, reply, `Created library ${reply.library}.`);
}

export async function freeze({
  comment,
  json,
}: {
  readonly comment?: string;
  readonly json?: boolean;
}): Promise<void> {
  const reply = await connect().call(freezeSession, { comment });
  print(
    json,
    reply,
    `Froze session ${reply.session}. Read it as ${reply.session}H, and maintain it as ${reply.session}T.`,
  );
}
