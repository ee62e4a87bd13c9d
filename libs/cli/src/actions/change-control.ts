import {
  approveChange,
  backOutChange,
  findChangesByEntity,
  listLibraries,
  promoteChange,
  Refusal,
  reviewChange,
  updateDsmsObject,
  updateDsmsPart,
  updateDsmsTable,
  withdrawApproval,
  type BackoutRequest,
  type ChangeReview,
  type PromotionRequest,
} from '#contracts';
import { elementOf, type Element } from '#dsms';
import { connect } from '../connect';
import { print, wrongUsage } from '../outcome';
import { printDone, printFields, rowsOf, type Scoped } from './dsms-showing';
import { difference, printWrite, type Given } from './showing';

interface LockOptions extends Scoped {
  readonly library: string;
  readonly sessions?: 'current' | 'test' | 'all';
  readonly types?: readonly string[];
}

export async function lock({ json, library, sessions, types, ...scope }: LockOptions): Promise<void> {
  const client = connect();
  const code = library.toUpperCase();
  // A mistyped code would leave the library meant open. Whoever may not list libraries cannot be told.
  const known = await client.call(listLibraries, {}).catch((error: unknown) => {
    if (error instanceof Refusal && error.code === 'forbidden') return undefined;
    throw error;
  });
  if (known && !known.libraries.some((each) => each.library === code))
    throw new Refusal('not-found', `There is no library ${code}.`);
  const fields = {
    library,
    sessions: sessions && { current: 'Z', test: 'T', all: '*' }[sessions],
    types: types?.filter((type) => !type.startsWith('$')),
    userTypes: types?.filter((type) => type.startsWith('$')),
  };
  printDone(
    { json },
    await client.call(updateDsmsTable, { ...scope, table: 'PL', lines: [{ fields }] }),
    `${code} is under change control.`,
  );
}

export async function unlock({ json, library, ...scope }: LockOptions): Promise<void> {
  const reply = await connect().call(updateDsmsTable, {
    ...scope,
    table: 'PL',
    lines: [{ action: 'delete', fields: { library } }],
  });
  printDone({ json }, reply, `${library.toUpperCase()} is no longer under change control.`);
}

/** Reads `E:AMOUNT`, `$AP:HR`, `$:APHR`, `P:` or `all`. */
function elementNamed(typed: string): Element {
  const [type = '', code] = typed.toUpperCase().split(':');
  if (type === 'ALL' && code === undefined) return { type: '', code: '' };
  if (code === undefined)
    throw wrongUsage(`${typed} must be a type letter, a colon and a code, such as E:AMOUNT.`);
  if (type === '$' && code === '*') return { type: '$**', code };
  return type === '$' ? elementOf(`$:${code}`) : { type, code };
}

interface AllowOptions extends Scoped {
  readonly user?: readonly string[];
  readonly entity?: readonly string[];
  readonly library?: string;
  readonly session?: string;
  readonly state?: string;
}

function partsOf({
  user = [],
  entity = [],
  library,
  session,
  state,
}: AllowOptions): [string, Record<string, unknown>[]][] {
  if (user.length + entity.length === 0) throw wrongUsage('Give --user, --entity or both.');
  if (entity.length > 0 && library === undefined) throw wrongUsage('--entity needs its --library.');
  const place = { library, session: session === 'all' ? '*****' : session, state };
  const parts = {
    users: user.map((each) => ({ user: each })),
    elements: entity.map((each) => ({ ...place, ...elementNamed(each) })),
  };
  return Object.entries(parts).filter(([, lines]) => lines.length > 0);
}

export async function allow(id: string, given: AllowOptions): Promise<void> {
  const { product, subsidiary, user = [], entity = [] } = given;
  const parts = Object.fromEntries(partsOf({ state: 'A', ...given }));
  const reply = await connect().call(updateDsmsObject, {
    product,
    subsidiary,
    collection: 'changes',
    id,
    fields: {},
    parts,
  });
  printDone(given, reply, `Change ${reply.id} now lists ${[...user, ...entity].join(', ').toUpperCase()}.`);
}

export async function disallow(id: string, given: AllowOptions): Promise<void> {
  const { product, subsidiary } = given;
  for (const [part, all] of partsOf(given)) {
    const lines = all.map((fields) => ({ action: 'delete', fields }) as const);
    await connect().call(updateDsmsPart, { product, subsidiary, collection: 'changes', id, part, lines });
  }
  printDone(given, { warnings: [] }, `They are off change ${id.padStart(6, '0')}.`);
}

export async function find(
  entity: string | undefined,
  { json, concerned, ...request }: Scoped & { concerned?: boolean },
): Promise<void> {
  const asked = {
    ...request,
    ...(entity === undefined ? {} : elementNamed(entity)),
    mode: concerned ? 'concerned' : 'modified',
  } as const;
  printFields({ json }, await rowsOf(connect().pages(findChangesByEntity, { ...asked, limit: 1000 })));
}

function approvalsOf({ approvals, quorums }: ChangeReview): string[] {
  return [
    ...approvals.map(
      ({ user, time, comment, void: isVoid }) =>
        `Approved by ${user} at ${time}${isVoid ? ', void since the content changed' : ''}${comment ? `: ${comment}` : ''}`,
    ),
    ...quorums.map(({ group, libraries, needed, approvers }) => {
      const whose =
        (group ? ` of group ${group}` : '') + (libraries.length > 0 ? `, for ${libraries.join(', ')}` : '');
      return `Approvals${whose}: ${approvers.length} of ${needed}`;
    }),
  ];
}

export async function review(number: string, { json, product }: Scoped): Promise<void> {
  const reply = await connect().call(reviewChange, { number, product });
  const placeOf = ({ library, session }: { library: string; session?: string }): string =>
    [library, session ?? []].flat().join(' ');
  const lines = [
    `Change ${reply.number}: ${String(reply.fields.title)}`,
    reply.work.length > 0
      ? `Revision ${reply.revision}, written by ${reply.authors.join(', ')}`
      : 'Nothing stands written under it.',
    ...reply.work.flatMap((work) => [
      `In ${placeOf(work)}:`,
      ...work.changes.flatMap((change) => difference(change)).map((line) => `  ${line}`),
      `  Affects ${work.programs.join(', ') || 'no program'}`,
    ]),
    ...approvalsOf(reply),
    ...reply.moves.map(
      (move) =>
        `${move.procedure === 'promote' ? 'Promoted to' : 'Backed out of'} ${placeOf(move)} by ${move.user} at ${move.time}`,
    ),
  ];
  printDone({ json }, reply, lines.join('\n'));
}

export async function approve(number: string, { json, ...request }: Scoped): Promise<void> {
  const reply = await connect().call(approveChange, { ...request, number });
  printDone({ json }, reply, approvalsOf(reply).join('\n'));
}

export async function withdraw(number: string, { json, product }: Scoped): Promise<void> {
  const reply = await connect().call(withdrawApproval, { number, product });
  print(json, reply, approvalsOf(reply).join('\n'));
}

export async function promote(
  change: string,
  { json, ...request }: Given<PromotionRequest, 'change'>,
): Promise<void> {
  await printWrite({ json, ...request }, await connect().call(promoteChange, { ...request, change }));
}

export async function backOut(
  change: string,
  { json, ...request }: Given<BackoutRequest, 'change'>,
): Promise<void> {
  await printWrite({ json, ...request }, await connect().call(backOutChange, { ...request, change }));
}
