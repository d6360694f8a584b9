// Applies prisma/migrations and records them as Prisma Migrate does, without its native engine, which is a download.
import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import pg from 'pg';
import { packageRoot } from '../package-root.js';
import { errorSummary, StartupError } from '../startup-error.js';

const OLDEST_MAJOR_VERSION = 15;

/** The lock that Prisma Migrate takes, so that the two exclude each other as well. */
const ADVISORY_LOCK = 72707369;

const CREATE_HISTORY = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id                  VARCHAR(36) PRIMARY KEY NOT NULL,
    checksum            VARCHAR(64) NOT NULL,
    finished_at         TIMESTAMPTZ,
    migration_name      VARCHAR(255) NOT NULL,
    logs                TEXT,
    rolled_back_at      TIMESTAMPTZ,
    started_at          TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;

interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

interface RecordedMigration {
  name: string;
  checksum: string;
  finished: boolean;
}

/** Brings a database up to date and returns the names of the migrations applied. Safe to run from many processes. */
export async function migrate(
  databaseUrl: string,
  folder: string = join(packageRoot, 'prisma', 'migrations'),
): Promise<string[]> {
  const migrations = await readMigrations(folder);
  const client = await connect(databaseUrl);
  try {
    const version = await client.query<{ server_version: string }>('SHOW server_version');
    checkServerVersion(version.rows[0]?.server_version ?? '');
    await client.query('SELECT pg_advisory_lock($1)', [ADVISORY_LOCK]);
    await client.query(CREATE_HISTORY);
    const { rows: recorded } = await client.query<RecordedMigration>(`
      SELECT migration_name AS name, checksum, finished_at IS NOT NULL AS finished
      FROM _prisma_migrations WHERE rolled_back_at IS NULL ORDER BY migration_name`);
    for (const record of recorded) checkRecord(record, migrations);
    const pending = migrations.filter(({ name }) => !recorded.some((record) => record.name === name));
    for (const migration of pending) await apply(client, migration);
    return pending.map(({ name }) => name);
  } catch (error) {
    if (error instanceof StartupError) throw error;
    throw new StartupError(`Cannot migrate the database: ${errorSummary(error)}`, { cause: error });
  } finally {
    // Ending the session releases the lock and rolls back a failed migration.
    await client.end();
  }
}

/** Refuses a server, given its `server_version`, that is too old for the ledger's SQL. */
export function checkServerVersion(version: string): void {
  if (Number.parseInt(version, 10) >= OLDEST_MAJOR_VERSION) return;
  throw new StartupError(`Exdate needs PostgreSQL ${OLDEST_MAJOR_VERSION} or later; the database runs ${version}.`);
}

async function readMigrations(folder: string): Promise<Migration[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  return Promise.all(
    names.sort().map(async (name) => {
      const sql = await readFile(join(folder, name, 'migration.sql'), 'utf8');
      return { name, sql, checksum: createHash('sha256').update(sql).digest('hex') };
    }),
  );
}

async function connect(databaseUrl: string): Promise<pg.Client> {
  let place = 'DATABASE_URL';
  try {
    const client = new pg.Client({ connectionString: databaseUrl, connectionTimeoutMillis: 10_000 });
    place = `${client.host}:${client.port}`;
    // A lost connection also fails the running query, which is where it is reported.
    client.on('error', () => undefined);
    await client.connect();
    return client;
  } catch (error) {
    throw new StartupError(`Cannot connect to the database at ${place}: ${errorSummary(error)}`, { cause: error });
  }
}

function checkRecord({ name, checksum, finished }: RecordedMigration, migrations: Migration[]): void {
  const known = migrations.find((migration) => migration.name === name);
  if (!known) {
    throw new StartupError(`The database is newer than this Exdate: it has the migration ${name}. Upgrade Exdate.`);
  }
  if (!finished) {
    throw new StartupError(`The migration ${name} was left unfinished. Settle it with \`prisma migrate resolve\`.`);
  }
  if (known.checksum !== checksum) {
    throw new StartupError(`The migration ${name} was edited after it was applied. Restore it and add a new one.`);
  }
}

async function apply(client: pg.Client, { name, sql, checksum }: Migration): Promise<void> {
  try {
    await client.query('BEGIN');
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), checksum, name],
    );
    await client.query('COMMIT');
  } catch (error) {
    throw new StartupError(`The migration ${name} failed and was undone: ${errorSummary(error)}`, { cause: error });
  }
}
