import {
  approveChange,
  backOutChange,
  createDsmsObject,
  createUser,
  listDsmsObjects,
  promoteChange,
  readDsmsObject,
  readDsmsTable,
  runDsmsDeck,
  runDsmsQuery,
  setLevel,
  signOn,
  updateDsmsObject,
  updateDsmsPart,
  updateDsmsTable,
  type Collection,
  type DsmsListRequest,
  type DsmsQueryRun,
  type DsmsScope,
  type LineAction,
} from '#contracts';
import type { TableName } from '#dsms';
import type { TestSystem } from '#testing';
import { card, User } from '../repository/support';

type Typed = Record<string, unknown>;
export const PASSWORD = 'SECRET12';

/** A user, signed on to a product and a subsidiary. */
export class Operator extends User {
  constructor(
    url: string,
    readonly own: string,
    readonly scope: DsmsScope = {},
  ) {
    super(url, own);
  }

  /** A user who signed on with a password, may update every library, and has those levels in table TUG. */
  static async define(system: TestSystem, user: string, levels?: Typed): Promise<Operator> {
    const admin = new Operator(system.url, system.token);
    await admin.call(createUser, { user, password: PASSWORD });
    await admin.call(setLevel, { user, level: 3 });
    if (levels) {
      const { language, ...general } = levels;
      await admin.table('TUD', { user, title: 'MX', name: `Name of ${user}`, initial: 'N', language });
      await admin.table('TUG', { user, general: '3', ...general });
    }
    return new Operator(system.url, (await admin.call(signOn, { user, password: PASSWORD })).token);
  }

  on(scope: DsmsScope): Operator {
    return new Operator(this.url, this.own, scope);
  }

  table(table: TableName, ...rows: Typed[]) {
    return this.call(updateDsmsTable, { ...this.scope, table, lines: rows.map((fields) => ({ fields })) });
  }

  drop(table: TableName, fields: Typed) {
    return this.call(updateDsmsTable, { ...this.scope, table, lines: [{ action: 'delete', fields }] });
  }

  async rows(table: TableName, more: { unflagged?: boolean; language?: string } = {}) {
    return (await this.call(readDsmsTable, { ...this.scope, table, ...more })).rows;
  }

  create(collection: Collection, fields: Typed, parts?: Record<string, Typed[]>) {
    return this.call(createDsmsObject, { ...this.scope, collection, fields, parts });
  }

  async change(fields: Typed = {}, parts?: Record<string, Typed[]>): Promise<string> {
    return (await this.create('changes', { title: 'A change', ...fields }, parts)).id;
  }

  event(fields: Typed = {}, parts?: Record<string, Typed[]>) {
    return this.create('events', { title: 'An event', reference: 'REF', ...fields }, parts);
  }

  read(collection: Collection, id: string) {
    return this.call(readDsmsObject, { ...this.scope, collection, id });
  }

  update(collection: Collection, id: string, fields: Typed) {
    return this.call(updateDsmsObject, { ...this.scope, collection, id, fields });
  }

  lines(collection: Collection, id: string, part: string, rows: Typed[], action?: LineAction) {
    return this.call(updateDsmsPart, {
      ...this.scope,
      collection,
      id,
      part,
      lines: rows.map((fields) => ({ action, fields })),
    });
  }

  async numbers(collection: Collection, request: Partial<DsmsListRequest> = {}): Promise<number[]> {
    const numbers = [];
    for await (const { rows } of this.pages(listDsmsObjects, { ...this.scope, collection, ...request }))
      numbers.push(...rows.map(({ number }) => Number(number)));
    return numbers;
  }

  query(request: Partial<DsmsQueryRun>) {
    return this.call(runDsmsQuery, { ...this.scope, type: 'E', ...request });
  }

  async selected(text: string, more: Partial<DsmsQueryRun> = {}): Promise<number[]> {
    return (await this.query({ criteria: { name: 'query', text }, ...more })).rows.map(({ number }) =>
      Number(number),
    );
  }

  deck(procedure: 'DPRT' | 'DUPD', lines: string[], dryRun?: boolean) {
    return this.call(runDsmsDeck, {
      procedure,
      dryRun,
      deck: { name: 'deck', text: `${lines.map(card).join('\n')}\n` },
    });
  }

  approve(number: string, revision?: number) {
    return this.call(approveChange, { ...this.scope, number, revision });
  }

  promote(change: string, library: string, session?: string) {
    return this.call(promoteChange, { change, library, session });
  }

  backOut(change: string, library: string) {
    return this.call(backOutChange, { change, library });
  }
}

/** The request is refused, with a message that says so. */
export async function refused(
  request: Promise<unknown>,
  message: RegExp,
  code = 'invalid-data',
): Promise<void> {
  await expect(request).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
}

/** Runs a step for each item, one after another. */
export async function inTurn<T, R>(items: readonly T[], step: (item: T) => Promise<R>): Promise<R[]> {
  const results = [];
  for (const item of items) results.push(await step(item));
  return results;
}
