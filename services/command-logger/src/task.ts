import { readParameters, type Operation } from '#ckxlog';
import { probeAccess } from '#contracts';
import { cleanText } from '#model';
import { Access, isOutage, Log, Store, Worker, type Queries, type Transaction } from '#platform';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { LoggerSettings } from './settings';

/** The user under which the logger connects to its stream. It need not be defined until a profile covers the stream. */
const OWN_USER = 'CKXLOG';
const HEARTBEAT_MS = 10_000;
const CONSOLE_LINES = 1000;
const INACTIVE = 'CKX100A Command Logger inactive';
const IMPROPER = 'CKX141W Improper shutdown detected, attempting cleanup';

export interface State {
  readonly active: boolean;
  readonly debug: boolean;
  readonly logstream: string | null;
  readonly expiryMinutes: number | null;
}

const STATE = 'SELECT active, debug, logstream, expiry_minutes AS "expiryMinutes" FROM task';
const FORGET_DEAD = "DELETE FROM replicas WHERE seen < now() - interval '1 minute' RETURNING id";

/** CKXLOG as a started task. The first replica starts it, the last one stops it, and operators do both in between. */
@Injectable()
export class Task implements OnModuleInit, OnModuleDestroy {
  private readonly replica = randomUUID();
  private readonly worker: Worker;
  private joined?: Promise<void>;

  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly settings: LoggerSettings,
    private readonly log: Log,
  ) {
    this.worker = new Worker("The command logger's housekeeping", HEARTBEAT_MS, () => this.keep(), log);
  }

  onModuleInit(): void {
    this.worker.start();
  }

  async onModuleDestroy(): Promise<void> {
    await this.worker.stop();
    await this.locked(async (tx, { active }) => {
      await tx.rows('DELETE FROM replicas WHERE id = $1', [this.replica]);
      return active && (await tx.rows('SELECT FROM replicas')).length === 0 ? this.stop(tx) : [];
    }).catch((error: unknown) => this.log.warn('The shutdown could not be recorded', error));
  }

  async state(): Promise<State> {
    await this.join();
    return this.store.one<State>(STATE);
  }

  /** `also` commits with the operation. */
  async operate(
    operation: Operation,
    also: (tx: Transaction, messages: readonly string[]) => Promise<unknown>,
  ): Promise<string[]> {
    await this.join();
    return this.locked(async (tx, state) => {
      const messages = await this.perform(tx, state, operation);
      await also(tx, messages);
      return messages;
    });
  }

  async say(queries: Queries, messages: readonly string[]): Promise<void> {
    if (messages.length === 0) return;
    await queries.rows('INSERT INTO console (text) SELECT unnest($1::text[])', [messages]);
    for (const message of messages) {
      if (/^\w+[EW] /.test(message)) this.log.warn(message);
      else this.log.info(message);
    }
  }

  /** Services start in any order, and a start needs security; so it is done when first needed, and until it works. */
  private join(): Promise<void> {
    const joining = async (tx: Transaction, state: State): Promise<string[]> => {
      const crashed = (await tx.rows(FORGET_DEAD)).length > 0;
      const others = await tx.rows('SELECT FROM replicas');
      await tx.rows('INSERT INTO replicas (id) VALUES ($1)', [this.replica]);
      return [
        ...(crashed ? [IMPROPER] : []),
        ...(others.length > 0 ? [] : await this.start(tx, state, false)),
      ];
    };
    return (this.joined ??= this.locked(joining).then(
      () => undefined,
      (error: unknown) => {
        this.joined = undefined;
        throw error;
      },
    ));
  }

  private locked(work: (tx: Transaction, state: State) => Promise<string[]>): Promise<string[]> {
    return this.store.transaction(async (tx) => {
      const messages = await work(tx, await tx.one<State>(`${STATE} FOR UPDATE`));
      await this.say(tx, messages);
      return messages;
    });
  }

  private async perform(tx: Transaction, state: State, operation: Operation): Promise<string[]> {
    if (operation.verb === 'start') {
      const { debug, force } = operation;
      const options = [
        ...(force ? ['CKX124I Start option FORCE specified'] : []),
        ...(debug ? ['CKX125I Start option DEBUG specified'] : []),
      ];
      if (state.active && !force) return [...options, 'CKX128E Task already active'];
      return [
        ...options,
        ...(state.active ? ['CKX129I Force restart'] : []),
        ...(await this.start(tx, state, debug)),
      ];
    }
    if (!state.active) return ['PWL010E CKXLOG is not active'];
    if (operation.verb === 'stop') return ['CKX104I Received STOP command', ...(await this.stop(tx))];
    const received = `CKX105I Received command ${operation.text}`;
    switch (operation.text) {
      case 'DEBUG':
      case 'NODEBUG':
        await tx.rows('UPDATE task SET debug = $1', [operation.text === 'DEBUG']);
        return [received];
      case 'STOP':
        return [received, 'CKX106I Received STOP command', ...(await this.stop(tx))];
      case 'SIPL':
        await tx.rows('DELETE FROM tickets');
        return [
          received,
          'CKX107I Received SIPL command',
          'CKX177I Special (Total) cleanup mode',
          ...(await this.stop(tx)),
        ];
      default:
        return [received, 'CKX120W Unknown command'];
    }
  }

  private async stop(tx: Transaction): Promise<string[]> {
    await tx.rows('UPDATE task SET active = false');
    return [INACTIVE];
  }

  private async start(tx: Transaction, state: State, debug: boolean): Promise<string[]> {
    const { PACWORKS_CKXPARM: file, PACWORKS_SYSTEM: SYSNAME, PACWORKS_SYSPLEX: SYSPLEX } = this.settings;
    const said = state.logstream === null ? [] : ['CKX139I Previous execution detected'];
    const ended = async (...why: string[]): Promise<string[]> => [...said, ...why, ...(await this.stop(tx))];
    const text = file === undefined ? '' : await readFile(file, 'utf8').catch(() => undefined);
    if (text === undefined) return ended('CKX194E Required ddname CKXPARM not allocated');
    const { parameters, messages } = readParameters(cleanText(text).replaceAll('\0', '?'), {
      SYSNAME,
      SYSPLEX,
    });
    said.push(...messages);
    if (!parameters) return ended();

    const { logstream, model, expiryMinutes } = parameters;
    if (debug)
      said.push(
        `CKX210I LSNAME is ${logstream}`,
        `CKX211I LSMODEL is ${model}`,
        `CKX214I Tickets expire after ${expiryMinutes} minutes`,
      );
    const isDefined = async (name: string): Promise<boolean> =>
      (await tx.rows('SELECT FROM logstreams WHERE name = $1', [name])).length > 0;
    const isDenied = async (access: 'UPDATE' | 'ALTER'): Promise<boolean> =>
      (await this.access.ask(probeAccess, { user: OWN_USER, class: 'LOGSTRM', resource: logstream, access }))
        .saf === 8;
    if (await isDenied('UPDATE'))
      return ended(`CKX226E No SAF authorization to connect to logstream ${logstream}`);
    if (!(await isDefined(logstream))) {
      said.push(
        `CKX161I Logstream ${logstream} not defined, try create`,
        `CKX119I Use model logstream ${model}`,
      );
      if (!(await isDefined(model)))
        return ended(`CKX166E Define ${logstream} failed, MODEL logstream not defined`);
      if (await isDenied('ALTER'))
        return ended(`CKX227E No SAF authorization to define logstream ${logstream}`);
      await tx.rows('INSERT INTO logstreams (name, model) VALUES ($1, $2)', [logstream, model]);
    }
    await tx.rows('UPDATE task SET active = true, debug = $1, logstream = $2, expiry_minutes = $3', [
      debug,
      logstream,
      expiryMinutes,
    ]);
    return [...said, 'CKX178I Command Logger initialization successful'];
  }

  private async keep(): Promise<void> {
    const state = await this.state().catch((error: unknown) => {
      if (!isOutage(error)) throw error;
    });
    if (!state) return;
    await this.store.rows(
      'INSERT INTO replicas (id) VALUES ($1) ON CONFLICT (id) DO UPDATE SET seen = now()',
      [this.replica],
    );
    if ((await this.store.rows(FORGET_DEAD)).length > 0) await this.say(this.store, [IMPROPER]);
    const expired = await this.store.rows<{ user_id: string; job: string; id: string }>(
      "DELETE FROM tickets WHERE referenced < now() - $1 * interval '1 minute' RETURNING user_id, job, id",
      [state.expiryMinutes],
    );
    const told = state.debug ? expired.filter(({ id }) => id !== '') : [];
    await this.say(
      this.store,
      told.map(
        ({ user_id: user, job, id }) => `CKX186I Ticket ${id} of user ${user}, job ${job}, has expired`,
      ),
    );
    await this.store.rows('DELETE FROM console WHERE position <= (SELECT max(position) FROM console) - $1', [
      CONSOLE_LINES,
    ]);
  }
}
