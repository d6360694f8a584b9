#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { Refusal } from '../domain/refusal.js';
import { packageRoot } from '../runtime/package-root.js';
import { errorCode, StartupError } from '../runtime/startup-error.js';
import { CliError, EXIT } from './client/cli-error.js';
import { note, printJson } from './client/output.js';
import { addActionCommand } from './commands/action.js';
import { addAttentionCommand } from './commands/attention.js';
import { addContractCommand } from './commands/contract.js';
import { addDayCommand } from './commands/day.js';
import { addExerciseCommand } from './commands/exercise.js';
import { addExportCommand } from './commands/export.js';
import { addImportCommand } from './commands/import.js';
import { addInstrumentCommand } from './commands/instrument.js';
import { addKeysCommand } from './commands/keys.js';
import { addMemberCommand } from './commands/member.js';
import { addMovementCommands } from './commands/movements.js';
import { addNoticeCommand } from './commands/notice.js';
import { addOrderCommand } from './commands/order.js';
import { addPositionsCommand } from './commands/positions.js';
import { addDividendCommand, addPriceCommand, addSharePriceCommand } from './commands/prices.js';
import { addReconcileCommand } from './commands/reconcile.js';
import { addRestatementsCommand } from './commands/restatements.js';
import { addSeriesCommand } from './commands/series.js';
import { addServeCommand } from './commands/serve.js';
import { addTradeCommand } from './commands/trade.js';
import { addCalendarCommand, addExpiryCommand, addMarginCommand } from './commands/venue-day.js';
import { addVerifyCommand } from './commands/verify.js';

const { version, description } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as {
  version: string;
  description: string;
};

const program = new Command('exdate')
  .description(description)
  .version(version)
  .showHelpAfterError('Add --help for usage.')
  .exitOverride()
  .addHelpText(
    'after',
    `
Commands reach the ledger through the server at EXDATE_URL, with the token in EXDATE_TOKEN.
Beside a running "npm start" they need neither.

Exit status: 0 done; 1 refused, differences found, or work left; 2 bad usage; 3 not allowed; 4 server unreachable or failed.`,
  );

addServeCommand(program);
addAttentionCommand(program);
addDayCommand(program);
addNoticeCommand(program);
addImportCommand(program);
addActionCommand(program);
addTradeCommand(program);
addExerciseCommand(program);
addMovementCommands(program);
addOrderCommand(program);
addMarginCommand(program);
addExpiryCommand(program);
addPriceCommand(program);
addSharePriceCommand(program);
addDividendCommand(program);
addSeriesCommand(program);
addContractCommand(program);
addInstrumentCommand(program);
addMemberCommand(program);
addCalendarCommand(program);
addPositionsCommand(program);
addRestatementsCommand(program);
addKeysCommand(program);
addVerifyCommand(program);
addExportCommand(program);
addReconcileCommand(program);

// The reader of a pipe, such as head, may leave early. The command must still do its work and give its own status.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => errorCode(error) === 'EPIPE' || process.exit(1));
}

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.USAGE;
  if (error instanceof Refusal) return report(new CliError(error.message, EXIT.REFUSED, error.problems));
  if (error instanceof CliError && process.argv.includes('--json')) printJson({ errors: error.errors });
  if (error instanceof CliError || error instanceof StartupError) note(error.message.replace(/^/gm, 'exdate: '));
  else console.error(error);
  return error instanceof CliError ? error.exitCode : 1;
}
