import type { Socket } from 'node:net';
import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import { type Prisma, PrismaClient } from '../generated/prisma/client.js';
import { readAddress } from './address.js';
import { Connection, type ConnectionConfig, type Settings } from './connection.js';

export type Client = PrismaClient;
/** A client, or a transaction opened on one. */
export type Db = Prisma.TransactionClient;

export interface ConnectionOptions {
  url: string;
  /** From `findSchema`. It is the only one searched, so no name can lead into another ledger. */
  schema: string;
  poolSize: number;
  /** 0 for no limit. */
  statementTimeoutMs: number;
  /** Called with the text of each statement sent. Parameters are never passed on. */
  onStatement?: (text: string) => void;
  /** Makes the socket of each connection, for a caller that may have to cut them. */
  stream?: () => Socket;
  /** Further session settings. */
  settings?: Settings;
  /** Cuts every connection, and refuses new ones. */
  signal?: AbortSignal;
}

const SESSION: Settings = {
  // The adapter reads and writes instants as if the session were in UTC, so make it so.
  TimeZone: 'UTC',
  DateStyle: 'ISO',
  // Writes read after they lock, and must see what was committed while they waited.
  default_transaction_isolation: 'read committed',
  jit: 'off',
  // It would cache a balance for each position, none of which is ever asked for twice.
  enable_memoize: 'off',
  // Keeps the ANALYZE after a bulk write short. Autovacuum refines it.
  default_statistics_target: '20',
};

export const PREPARED_MARK = '/* prepared */';
/** A connection keeps its prepared statements for life. */
const MAX_PREPARED = 200;
const preparedNames = new Map<string, string>();

/** The empty name is PostgreSQL's unnamed statement, which is planned for its own parameters. */
function statementNameGenerator({ sql }: { sql: string }): string {
  if (!sql.includes(PREPARED_MARK)) return '';
  if (!preparedNames.has(sql) && preparedNames.size < MAX_PREPARED) preparedNames.set(sql, `s${preparedNames.size}`);
  return preparedNames.get(sql) ?? '';
}

// A server that vanishes without closing its connections would otherwise keep its locks for hours. Keepalives find a
// dead machine in a minute, and the idle limit a frozen process.
const ABANDONMENT: Settings = {
  tcp_keepalives_idle: '30',
  tcp_keepalives_interval: '10',
  tcp_keepalives_count: '3',
  idle_in_transaction_session_timeout: '600s',
};

/** Statements are written as probes of indexes. At PostgreSQL's default, meant for spinning disks, they scan small tables. */
const COSTS: Settings = { random_page_cost: '1.1' };

export function connect(given: ConnectionOptions): Client {
  const { url, schema, poolSize, statementTimeoutMs, onStatement, stream, signal } = given;
  const { driver, options, pooled } = readAddress(url);
  const defaults = Object.entries({ ...ABANDONMENT, ...COSTS });
  const settings = {
    // These alone give way to options in the URL.
    ...Object.fromEntries(defaults.filter(([name]) => !options.replaceAll('-', '_').includes(name))),
    ...SESSION,
    search_path: schema,
    statement_timeout: String(statementTimeoutMs),
    ...given.settings,
  };
  const connection: ConnectionConfig = { ...driver, application_name: 'exdate', stream, settings, pooled, signal };
  const adapter = new PrismaPg(
    { ...connection, max: poolSize, Client: Connection as unknown as typeof pg.Client },
    { schema, statementNameGenerator },
  );
  if (!onStatement) return new PrismaClient({ adapter });
  const client = new PrismaClient({ adapter, log: [{ level: 'query', emit: 'event' }] });
  client.$on('query', (event) => onStatement(event.query));
  return client;
}

export const STATEMENT_TIMED_OUT = '57014';

/** PostgreSQL's error code, wherever Prisma has put it: raw and model queries wrap it differently. */
export function sqlStateOf(error: unknown): string | undefined {
  type Wrapped = { code?: string; originalCode?: string; cause?: Wrapped; meta?: { driverAdapterError?: Wrapped } };
  const wrapped = error as Wrapped | null | undefined;
  const original = (wrapped?.meta?.driverAdapterError ?? wrapped)?.cause?.originalCode;
  return original ?? (wrapped?.code === 'P2034' ? '40001' : undefined);
}
