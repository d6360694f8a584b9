import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '../../src/database/embedded.js';
import { migrate } from '../../src/database/migrate.js';
import { Cleanup } from '../../src/runtime/cleanup.js';
import { runSql, withDatabaseName } from './sql.js';

async function startPostgres(cleanup) {
  const dataDir = await mkdtemp(join(tmpdir(), 'exdate-test-'));
  cleanup.add(() => rm(dataDir, { recursive: true, force: true }));
  const postgres = await startEmbeddedPostgres({
    dataDir,
    // Hundreds of small databases come and go, and none has to outlive the run.
    settings: {
      fsync: 'off',
      full_page_writes: 'off',
      wal_level: 'minimal',
      max_wal_senders: '0',
      autovacuum: 'off',
      shared_buffers: '256MB',
      max_connections: '400',
    },
  });
  cleanup.add(() => postgres.stop());
  // Vitest exits on Ctrl-C without tearing down. The first step of stopping, a signal, is synchronous.
  process.once('exit', () => void postgres.stop());
  return postgres.databaseUrl;
}

async function dropDatabases(serverUrl, prefix) {
  const rows = await runSql(serverUrl, 'SELECT datname FROM pg_database WHERE starts_with(datname, $1)', [prefix]);
  for (const { datname } of rows) await runSql(serverUrl, `DROP DATABASE ${datname} WITH (FORCE)`);
}

/** One PostgreSQL for the whole run, with a migrated database that each test clones. */
export default async function setup(project) {
  const cleanup = new Cleanup();
  try {
    const external = process.env.EXDATE_TEST_DATABASE_URL;
    const serverUrl = external || (await startPostgres(cleanup));
    const template = `exdate_test_${randomBytes(4).toString('hex')}`;
    await runSql(serverUrl, `CREATE DATABASE ${template}`);
    if (external) cleanup.add(() => dropDatabases(serverUrl, template));
    await migrate(withDatabaseName(serverUrl, template));
    project.provide('postgres', { serverUrl, template });
  } catch (error) {
    await cleanup.run();
    throw error;
  }
  return () => cleanup.run();
}
