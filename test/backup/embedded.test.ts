import { readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { recordAnswers } from '../../scripts/release/answers.js';
import { completeSample } from '../../scripts/release/sample.js';
import { startEmbeddedPostgres } from '../../src/database/embedded.js';
import { serveCli } from '../support/cli.js';
import { temporaryFolder } from '../support/folders.js';
import { runSql } from '../support/sql.js';
import { EMBEDDED } from './commands.js';
import { expectAnswers, expectWritingToContinue, shell } from './support.js';

test('an archive of the stopped data folder, restored at another path, is the same ledger', async () => {
  const cwd = await temporaryFolder();
  const original = await serveCli({}, ['--examples'], { cwd });
  const answers = await recordAnswers(original.request, await completeSample(original.gql));

  await expect(shell(EMBEDDED.backUp, cwd), 'while it runs').rejects.toMatchObject({ code: 1 });
  await expect(readFile(join(cwd, 'exdate-backup.tar.gz'))).rejects.toThrow('ENOENT');
  await original.stop();
  await shell(EMBEDDED.backUp, cwd);
  expect((await stat(join(cwd, 'exdate-backup.tar.gz'))).mode & 0o777).toBe(0o600);

  await rm(join(cwd, '.exdate'), { recursive: true });
  await shell(EMBEDDED.restore, cwd);
  const restored = await serveCli({ EXDATE_DATA_DIR: 'restored' }, [], { cwd });
  expect(restored.adminToken).toBe(original.adminToken);
  await expectAnswers(restored, answers);
  await expectWritingToContinue(restored);
  await expectAnswers(
    restored,
    answers.filter(({ query }) => /knownAt|after:/.test(query)),
  );
});

test('a copy that lost its owner and mode still starts', async () => {
  const cwd = await temporaryFolder();
  const original = await startEmbeddedPostgres({ dataDir: join(cwd, 'original') });
  await runSql(original.databaseUrl, 'CREATE TABLE kept AS SELECT 7 AS n').finally(() => original.stop());
  await shell('cp -R original copy && chmod 755 copy/postgres', cwd);

  const copy = await startEmbeddedPostgres({ dataDir: join(cwd, 'copy') });
  onTestFinished(() => copy.stop());
  expect(await runSql(copy.databaseUrl, 'TABLE kept')).toEqual([{ n: 7 }]);
});
