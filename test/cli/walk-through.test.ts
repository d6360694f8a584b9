import { execFile } from 'node:child_process';
import { mkdir, readFile, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { readWalkThrough } from '../../scripts/walk-through.js';
import { packageRoot } from '../../src/runtime/package-root.js';
import { serveCli } from '../support/cli.js';
import { createTestDatabase } from '../support/database.js';
import { temporaryFolder } from '../support/folders.js';

test("the commands in the docs lead from a notice to a member's file, with no settings", async () => {
  const { script, printed } = readWalkThrough(join(packageRoot, 'docs'));
  const folder = await temporaryFolder();
  await mkdir(join(folder, 'node_modules/.bin'), { recursive: true });
  await symlink(join(packageRoot, 'dist/cli/main.js'), join(folder, 'node_modules/.bin/exdate'));
  await symlink(join(packageRoot, 'docs'), join(folder, 'docs'));
  const { databaseUrl, drop } = await createTestDatabase();
  onTestFinished(drop);
  await serveCli({ DATABASE_URL: databaseUrl }, ['--examples'], { cwd: folder });

  // npx takes longer to start than the commands do to run. The package's check goes through the real one.
  const npx = 'npx() { "node_modules/.bin/$@"; }';
  const env = { PATH: process.env.PATH, HOME: folder };
  const { stdout, stderr } = await promisify(execFile)('sh', ['-ec', `${npx}\n${script}`], { cwd: folder, env });
  expect(stderr).not.toMatch(/Warning|Not ready/);
  expect(stdout).toContain(printed);
  expect(await readFile(join(folder, 'report.html'), 'utf8')).toContain('8 agree, 0 differ');

  // R = 19 / 20 and the lot is 105, so a long receives 100 - 105 x 0.95 = 0.25 of the price: 2.40 and 3.00.
  const rows = parse(await readFile(join(folder, 'north.csv')), { bom: true, columns: true });
  expect(rows).toMatchObject([
    { account: 'NORTH-HOUSE', strike_after: '17.1', remainder_code: 'ECO', remainder_long: '10', amount: '6.00' },
    { account: 'NORTH-CLIENT', strike_after: '20.9', remainder_code: 'ECO', remainder_short: '4', amount: '-3.00' },
  ]);
});
