import { SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, types, type ClientConfig } from 'pg';
import {
  DataSource,
  type AfterQueryEvent,
  type DataSourceOptions,
  type EntitySubscriberInterface,
} from 'typeorm';
import { isOutage } from '../bus';
import { messageOf, type Log } from '../log';
import { StartError } from '../settings';
import type { Telemetry } from '../telemetry';
import type { Migration } from './migration';
import { PLATFORM_MIGRATION } from './platform-migration';
import { Queries } from './store';

export interface Storage {
  readonly entities: readonly (new () => object)[];
  readonly migrations: readonly Migration[];
}

const POOL_SIZE = 10;
/** A new connection is a new server process, which costs as much as dozens of queries. */
const IDLE_MS = 120_000;
const RETRY_MS = 500;
const CLOSE_WITHIN_MS = 2000;

export function schemaOf(service: string): string {
  return service.replaceAll('-', '_');
}

/** The pool's end only asks its connections to close. A server stopped straight after would find them still open. */
class Database extends DataSource {
  constructor(
    options: DataSourceOptions,
    private readonly connections: ReadonlySet<Promise<unknown>>,
  ) {
    super(options);
  }

  override async destroy(): Promise<void> {
    await super.destroy();
    await Promise.race([Promise.all(this.connections), sleep(CLOSE_WITHIN_MS, undefined, { ref: false })]);
  }
}

/** A client that is in `connections` until its socket has closed. */
function trackedIn(connections: Set<Promise<unknown>>): typeof Client {
  return class extends Client {
    constructor(config?: string | ClientConfig) {
      super(config);
      const ended = new Promise((resolve) => this.once('end', () => resolve(connections.delete(ended))));
      connections.add(ended);
    }
  };
}

/** Connects to the service's own schema, waiting for the server if need be, and brings the schema up to date. */
export async function openDatabase(
  service: string,
  url: string,
  storage: Storage,
  telemetry: Telemetry,
  log: Log,
): Promise<DataSource> {
  const schema = schemaOf(service);
  const connections = new Set<Promise<unknown>>();
  const options: DataSourceOptions = {
    type: 'postgres',
    url,
    schema,
    applicationName: `pacworks-${service}`,
    entities: [...storage.entities],
    migrations: [PLATFORM_MIGRATION, ...storage.migrations],
    poolSize: POOL_SIZE,
    installExtensions: false,
    connectTimeoutMS: 10_000,
    poolErrorHandler: (error: unknown) => log.warn('A database connection was lost', error),
    extra: {
      options: `-c search_path=${schema}`,
      types: { getTypeParser },
      Client: trackedIn(connections),
      idleTimeoutMillis: IDLE_MS,
    },
  };
  const database = new Database(options, connections);
  for (let attempt = 0; !database.isInitialized; attempt += 1) {
    await database.initialize().catch(async (error: unknown) => {
      if (!isOutage(error)) throw new StartError(`Cannot use DATABASE_URL: ${messageOf(error)}.`);
      if (attempt === 0) log.warn('Waiting for PostgreSQL', error);
      await sleep(RETRY_MS);
    });
  }
  try {
    await migrate(database, schema);
  } catch (error) {
    await database.destroy();
    throw error;
  }
  database.subscribers.push(querySpans(telemetry, schema));
  return database;
}

/** Counters and sequences are bigint in SQL, and far below 2^53. */
const getTypeParser: typeof types.getTypeParser = (id, format): unknown =>
  id === types.builtins.INT8 ? Number : types.getTypeParser(id, format);

/** Replicas that start together take turns. */
async function migrate(database: DataSource, schema: string): Promise<void> {
  const lock = database.createQueryRunner();
  try {
    await lock.query('SELECT pg_advisory_lock(hashtext($1))', [`pacworks migrations ${schema}`]);
    const { made, used } = await new Queries(lock.manager).one<{ made: boolean; used: boolean }>(
      "SELECT to_regnamespace($1) IS NOT NULL AS made, to_regclass('migrations') IS NOT NULL AS used",
      [schema],
    );
    if (!made) await lock.createSchema(schema);
    const applied = used ? await lock.manager.query<{ name: string }[]>('SELECT name FROM migrations') : [];
    const later = applied.find(({ name }) => !database.migrations.some((known) => known.name === name));
    if (later)
      throw new StartError(
        `Schema ${schema} was written by a later release (migration ${later.name}). It is untouched; use that release.`,
      );
    if (applied.length < database.migrations.length) await database.runMigrations({ transaction: 'all' });
    await lock.query('SELECT pg_advisory_unlock_all()');
  } finally {
    await lock.release();
  }
}

/** A span for each query made inside a trace. It has the statement, and never the parameters. */
function querySpans({ tracer }: Telemetry, schema: string): EntitySubscriberInterface {
  return {
    afterQuery({ query, executionTime = 0, success }: AfterQueryEvent): void {
      if (!trace.getActiveSpan()?.isRecording()) return;
      const text = query.trim().replace(/\s+/g, ' ');
      const attributes = {
        'db.system.name': 'postgresql',
        'db.namespace': schema,
        'db.query.text': text.slice(0, 2000),
      };
      const span = tracer.startSpan(text.split(' ', 1).join(), {
        kind: SpanKind.CLIENT,
        startTime: Date.now() - executionTime,
        attributes,
      });
      if (!success) span.setStatus({ code: SpanStatusCode.ERROR });
      span.end();
    },
  };
}
