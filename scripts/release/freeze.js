// Stores what a release promises to keep working, in releases/FORMAT: node scripts/release/freeze.js FORMAT [--force]
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../package-root.js';
import { findSystemPostgres } from '../system-postgres.js';

function fail(message) {
  console.error(message);
  process.exit(1);
}

const args = process.argv.slice(2);
const [format, ...others] = args.filter((arg) => arg !== '--force');
if (!/^[1-9]\d*$/.test(format ?? '') || others.length > 0) fail('Usage: npm run release:freeze -- FORMAT [--force]');
const folder = join(packageRoot, 'releases', format);
if (existsSync(folder) && !args.includes('--force')) {
  fail(`Format ${format} is already frozen. Use the next number, or --force if it was never shipped.`);
}
const bin = findSystemPostgres() ?? fail("Freezing needs PostgreSQL's server and pg_dump: install `postgresql`.");

// Loaded late, so that a refusal is quick.
const { releaseFiles } = await import('./release-files.js');
const files = await releaseFiles(bin);
mkdirSync(folder, { recursive: true });
for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
console.log(`Froze format ${format} in releases/${format}. Commit it, with its row in docs/releases.md.`);
