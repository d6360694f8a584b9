import type { Command } from 'commander';

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the ledger and its GraphQL API')
    .option('--examples', 'load the example notices, unless the ledger holds other data', false)
    .addHelpText(
      'after',
      `
The main settings, from the environment (docs/operations.md has all):
  PORT                default 4000; 0 picks a free port
  HOST                default 127.0.0.1
  DATABASE_URL        PostgreSQL 15 or later; default: an embedded server
  EXDATE_DATA_DIR     default .exdate
  EXDATE_ADMIN_TOKEN  default: generated and kept in the data folder
  EXDATE_FOUR_EYES    true: a second person approves each action; all: each restatement too
  EXDATE_LOG_LEVEL    info logs each request; also warn, error, silent

Examples:
  exdate serve --examples
  PORT=8080 DATABASE_URL=postgresql://exdate@localhost/exdate exdate serve`,
    )
    .action(async (options: { examples: boolean }) => {
      // Otherwise graphql checks each type test for a second copy of itself, which slows every request.
      process.env.NODE_ENV ??= 'production';
      // Loaded on demand, so that other commands do not wait for the server's libraries.
      const { serve } = await import('../serve.js');
      await serve(options);
    });
}
