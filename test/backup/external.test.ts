import { delimiter } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { findSystemPostgres, startSystemPostgres } from '../../scripts/system-postgres.js';
import { migrate } from '../../src/database/migrate.js';
import { temporaryFolder } from '../support/folders.js';
import { runSql, withDatabaseName } from '../support/sql.js';
import { EXTERNAL } from './commands.js';
import { expectAnswers, expectWritingToContinue, serveDatabase, shell, writeSample } from './support.js';

/** An empty database, owned by a user of the same name who has no other rights. */
async function createDatabase(serverUrl: string, name: string) {
  const url = Object.assign(new URL(withDatabaseName(serverUrl, name)), { username: name });
  await runSql(serverUrl, `CREATE USER ${name} PASSWORD '${url.password}'`);
  await runSql(serverUrl, `CREATE DATABASE ${name} OWNER ${name}`);
  return url.href;
}

test("the system's PostgreSQL runs the examples, and a dump of it restores to the same ledger", async ({ skip }) => {
  const bin = findSystemPostgres();
  if (!bin) {
    if (process.env.CI === 'true') throw new Error("CI needs PostgreSQL's server and pg_dump.");
    console.warn("Skipping the pg_dump test: PostgreSQL's server and tools are not installed.");
    skip('no pg_dump');
  }
  const postgres = await startSystemPostgres(bin);
  onTestFinished(() => postgres.stop());
  const DATABASE_URL = await createDatabase(postgres.url, 'original');
  const RESTORED_URL = await createDatabase(postgres.url, 'restored');
  const cwd = await temporaryFolder();
  const run = (command) =>
    shell(command, cwd, { DATABASE_URL, RESTORED_URL, PATH: bin + delimiter + process.env.PATH });

  await migrate(DATABASE_URL);
  const original = await serveDatabase({ databaseUrl: DATABASE_URL });
  const answers = await writeSample(original);
  // The figures of Euronext's notice CA190522DE1.
  expect(await original.positions('2019-05-23', { member: 'NORTH', isin: 'NL0000387058' })).toContainEqual(
    expect.stringMatching(/ TTO 7\.08 x99 /),
  );

  await run(EXTERNAL.backUp);
  await original.must('memberCreate', { input: { code: 'LATER', name: 'After the backup', accounts: ['LATER-1'] } });
  await run(EXTERNAL.restore);
  await run(EXTERNAL.analyse);
  await expect(run(EXTERNAL.restore), 'into a database in use').rejects.toThrow('already exists');

  expect(await migrate(RESTORED_URL)).toEqual([]);
  const restored = await serveDatabase({ databaseUrl: RESTORED_URL });
  await expectAnswers(restored, answers);
  await expectWritingToContinue(restored);
  await expect(runSql(RESTORED_URL, 'DELETE FROM trade')).rejects.toThrow('trade is append-only');
});
