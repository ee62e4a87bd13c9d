import {
  applySource,
  commentSession,
  createLibrary,
  deleteLibrary,
  exportSource,
  freezeSession,
  listLibraries,
  listSessions,
  type ApplyRequest,
  type ExportRequest,
  type FreezeRequest,
  type NetworkRequest,
  type NewLibrary,
} from '#contracts';
import type { Encoding } from '#model';
import { connect } from '../connect';
import { readSourceFiles } from '../files';
import { print } from '../outcome';
import { printRows, printText, printWrite, type Given } from './showing';

export async function apply(
  paths: readonly string[],
  { json, encoding, ...request }: Given<ApplyRequest, 'files'> & { readonly encoding?: Encoding },
): Promise<void> {
  const reply = await connect().call(applySource, { ...request, files: readSourceFiles(paths, encoding) });
  await printWrite({ ...request, json }, reply);
}

export async function exportLibrary({ json, ...context }: Given<ExportRequest>): Promise<void> {
  const reply = await connect().call(exportSource, context);
  printText(json, reply, reply.text);
}

export async function newLibrary(
  library: string,
  { json, ...rest }: Given<NewLibrary, 'library'>,
): Promise<void> {
  const reply = await connect().call(createLibrary, { library, ...rest });
  print(json, reply, `Created library ${reply.library}.`);
}

export async function removeLibrary(library: string, { json }: Given<object>): Promise<void> {
  const reply = await connect().call(deleteLibrary, { library });
  print(json, reply, `Deleted library ${reply.library}.`);
}

export async function libraries({ json, ...request }: Given<NetworkRequest>): Promise<void> {
  const all = (await connect().call(listLibraries, request)).libraries;
  printRows(
    json,
    all,
    all.map(({ library, level, name }) => ['  '.repeat(level - 1) + library, name]),
    'There is no library.',
  );
}

export async function freeze({ comment: text, json }: Given<FreezeRequest>): Promise<void> {
  const reply = await connect().call(freezeSession, { comment: text });
  print(
    json,
    reply,
    `Froze session ${reply.session}. Read it as ${reply.session}H, and maintain it as ${reply.session}T.`,
  );
}

export async function sessions({ json, ...request }: Given<NetworkRequest>): Promise<void> {
  const reply = await connect().call(listSessions, request);
  const frozen = reply.sessions.map((each) => [
    each.session,
    `revision ${each.revision}`,
    each.time,
    each.user,
    each.comment,
  ]);
  printRows(json, reply, [...frozen, [reply.current, `revision ${reply.revision}`, 'current']], '');
}

export async function comment(session: string, text: string, { json }: Given<object>): Promise<void> {
  const reply = await connect().call(commentSession, { session, comment: text });
  print(json, reply, `Changed the comment of session ${session}.`);
}
