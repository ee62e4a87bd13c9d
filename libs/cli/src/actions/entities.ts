import {
  deleteEntity,
  getBlame,
  getEntity,
  getImpact,
  getReferences,
  listEntities,
  listLocks,
  lockEntity,
  unlockEntity,
  type BlameRequest,
  type LockRequest,
  type Search,
  type UnlockRequest,
  type ViewContext,
  type WriteRequest,
} from '#contracts';
import { connect } from '../connect';
import { print } from '../outcome';
import {
  gathered,
  idOf,
  nameOfLine,
  printRows,
  printText,
  printWrite,
  type Given,
  type InLibrary,
} from './showing';

export async function list({ json, ...search }: Given<Search>): Promise<void> {
  const all = await gathered(
    connect().pages(listEntities, { ...search, limit: 1000 }),
    (page) => page.entities,
  );
  const rows = all.flatMap(
    (each) =>
      each.lines?.map((line) => [nameOfLine(line), line.library, JSON.stringify(line.content)]) ?? [
        [idOf(each), each.library, each.name],
      ],
  );
  printRows(json, all, rows, 'Nothing was found.');
}

export async function show(
  entity: string,
  { json, lines, ...context }: Given<ViewContext> & { readonly lines?: boolean },
): Promise<void> {
  const reply = await connect().call(getEntity, { ...context, entity });
  const lock = reply.lock ? `, locked by ${reply.lock.user}` : '';
  if (!lines && reply.source !== undefined)
    printText(json, reply, `# Revision ${reply.revision}${lock}\n${reply.source}`);
  else
    printRows(
      json,
      reply,
      reply.lines.map((line) => [
        nameOfLine(line),
        line.library,
        line.revision,
        JSON.stringify(line.content),
      ]),
      '',
    );
}

export async function remove(
  entity: string,
  kind: string | undefined,
  key: string | undefined,
  { json, ...request }: Given<WriteRequest>,
): Promise<void> {
  await printWrite(
    { ...request, json },
    await connect().call(deleteEntity, { ...request, entity, kind, key }),
  );
}

export async function uses(entity: string, { json, ...context }: Given<ViewContext>): Promise<void> {
  const reply = await connect().call(getReferences, { ...context, entity });
  const rows = [...reply.uses, ...reply.usedBy].map(({ from, kind, key, library, to, free }) => [
    `${from} ${kind} ${key}`,
    library,
    free && !to.endsWith('*') ? 'names' : 'uses',
    to,
  ]);
  printRows(json, reply, rows, 'It uses nothing, and nothing uses it.');
}

export async function impact(entity: string, { json, ...context }: Given<ViewContext>): Promise<void> {
  const { dependents } = await connect().call(getImpact, { ...context, entity });
  printRows(
    json,
    dependents,
    dependents.map((each) => [idOf(each), each.library, each.path.join(' > ')]),
    'Nothing depends on it.',
  );
}

export async function blame(code: string, { json, ...context }: Given<BlameRequest, 'code'>): Promise<void> {
  const { lines } = await connect().call(getBlame, { ...context, code });
  const rows = lines.map((each) => [
    each.line,
    `${each.entity} ${each.kind} ${each.key}`,
    each.library,
    each.user,
    each.change ?? '-',
    each.time.slice(0, 10),
    each.text,
  ]);
  printRows(
    json,
    lines.map((each) => ({ ...each, change: each.change ?? null })),
    rows,
    '',
  );
}

export async function lock(
  entity: string,
  { json, ...request }: Given<LockRequest, 'entity'>,
): Promise<void> {
  const reply = await connect().call(lockEntity, { ...request, entity });
  print(json, reply, `Locked ${idOf(reply)} in ${reply.library} for ${reply.user}.`);
}

export async function unlock(
  entity: string,
  { json, ...request }: Given<UnlockRequest, 'entity'>,
): Promise<void> {
  const reply = await connect().call(unlockEntity, { ...request, entity });
  print(json, reply, `Lifted the lock of ${reply.user} on ${idOf(reply)}.`);
}

export async function locks({ json, ...context }: InLibrary): Promise<void> {
  const all = (await connect().call(listLocks, context)).locks;
  printRows(
    json,
    all,
    all.map((each) => [idOf(each), each.user, each.comment]),
    'Nothing is locked.',
  );
}
