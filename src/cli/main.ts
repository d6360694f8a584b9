#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { packageRoot } from '../package-root.js';
import { StartupError } from '../startup-error.js';

const { version, description } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as {
  version: string;
  description: string;
};

const program = new Command('exdate').description(description).version(version);

program
  .command('serve')
  .description('run the ledger and its GraphQL API')
  .option('--examples', 'load the example notices, unless the ledger holds other data', false)
  .addHelpText(
    'after',
    `
Settings, from the environment:
  PORT                default 4000; 0 picks a free port
  HOST                default 127.0.0.1
  DATABASE_URL        PostgreSQL 15 or later; default: an embedded server
  EXDATE_DATA_DIR     default .exdate
  EXDATE_ADMIN_TOKEN  default: generated and kept in the data folder`,
  )
  .action(async (options: { examples: boolean }) => {
    // Loaded on demand, so that --help does not wait for the server's libraries.
    const { serve } = await import('./serve.js');
    await serve(options);
  });

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof StartupError ? `exdate: ${error.message}` : error);
  process.exitCode = 1;
}
