import type { IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import type { ImportResult, Progress } from '../../report/import-result.js';
import type { KindOptions } from '../../import-export/imports/import-kind.js';
import { findKindName, KIND_NAMES, type KindName } from '../../import-export/imports/kind-names.js';
import { counted } from '../../report/wording.js';
import type { Failure } from '../../server/failures.js';
import { approvePlan, checkApproveOptions, NEEDS_APPROVAL, withApprove } from '../change/approve.js';
import { type ConsentOptions, showPlan } from '../change/consent.js';
import { connectApi } from '../client/api.js';
import { CliError, EXIT, throwIfAny, usageError } from '../client/cli-error.js';
import { note, print, printJson, warn } from '../client/output.js';
import { addTableOptions, type TableFlags, tableQuery } from '../client/table-options.js';
import { openUpload } from '../client/upload.js';

type Flags = TableFlags & KindOptions & ConsentOptions & { template?: boolean };

interface Line {
  progress?: Progress;
  result?: ImportResult;
  errors?: Failure['errors'];
}

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description('book a CSV, TSV or xlsx file: all of its rows or none')
    .argument('<kind>', KIND_NAMES.join(', '))
    .argument('[file]', 'the file, or - for standard input')
    .option('--template', "print the kind's header row instead")
    .option('--dry-run', 'check and book everything, then roll it back')
    .option('--plan-hash <hash>', 'refuse unless the result is still that of the dry run with this hash')
    .option('-y, --yes', 'do not ask; only --approve does')
    .option('--json', 'print the result or the errors as JSON')
    .option('--action <id or notice>', 'table: the action that it belongs to')
    .option('--restate', 'allow what was booked later to be worked out again')
    .option('--rebook', 'prices: book the difference where cash came from an earlier price')
    .option('--replace', 'dividends: replace a recorded amount')
    .option('--third-friday', 'series: take an expiry such as 201906 as its third Friday');
  addTableOptions(withApprove(command))
    .addHelpText(
      'after',
      `
"positions" are opening positions, and "table" is an exchange's published table.
Importing a file twice books it once. docs/imports.md lists the columns.

Examples:
  exdate import trades --template > trades.csv
  exdate import trades trades.csv --dry-run
  exdate import table strikes.xlsx --action 7`,
    )
    .action(async (name: string, file: string | undefined, flags: Flags) => {
      const kind = findKindName(name);
      if (!kind) throw usageError(`There is no import of "${name}". Use ${KIND_NAMES.join(', ')}.`);
      if (!flags.template) {
        if (file === undefined) throw usageError('Name the file to import.');
        return runImport(kind, file, flags);
      }
      if (file !== undefined) throw usageError('--template takes no file. Redirect it: --template > FILE.');
      // Loaded on demand, as the kinds bring the ledger with them. A template needs no server.
      const { templateOf } = await import('../../import-export/imports/kinds.js');
      const header = templateOf(kind).trimEnd();
      return flags.json ? printJson({ kind, columns: header.split(',') }) : print(header);
    });
}

async function runImport(kind: KindName, file: string, flags: Flags): Promise<void> {
  checkApproveOptions(flags);
  const dryRun = flags.approve ?? flags.dryRun;
  const { planHash, action, restate, rebook, replace, thirdFriday } = flags;
  if (kind === 'table' && !action) throw usageError('Say which action the table belongs to: --action ID or NOTICE.');
  const { body, headers } = await openUpload(file);
  let result: ImportResult;
  try {
    const api = await connectApi();
    const query = { ...tableQuery(flags), dryRun, planHash, action, restate, rebook, replace, thirdFriday };
    const call = { query, body, headers: { ...headers, accept: 'application/x-ndjson' } };
    result = await follow(await api.send(`/import/${kind}`, call));
  } catch (error) {
    if (!(error instanceof CliError) || error.exitCode !== EXIT.REFUSED) throw error;
    throw new CliError(`${error.message}\nNothing was booked.`, error.exitCode, error.errors);
  }
  if (flags.approve) {
    for (const warning of result.warnings) warn(warning);
    showPlan(`${summary(result)}\nPlan hash  ${result.planHash}`, flags);
    const plan = { planHash: null, approvalRequired: false, ...result };
    return approvePlan(await connectApi(), `import ${file}`, plan, flags);
  }
  if (flags.json) return printJson(result);
  for (const warning of result.warnings) warn(warning);
  print(summary(result));
  if (result.planHash) note(`Plan hash  ${result.planHash}`);
  if (result.approvalRequired) note(NEEDS_APPROVAL);
}

/** Shows progress, a line for each tenth, until the result comes. */
async function follow(response: IncomingMessage): Promise<ImportResult> {
  let shown = '';
  try {
    for await (const text of createInterface({ input: response })) {
      const { progress, result, errors = [] } = JSON.parse(text) as Line;
      throwIfAny(errors.map(({ message, extensions }) => ({ ...extensions, message })));
      if (result) return result;
      if (!progress) continue;
      const { phase, rows, total } = progress;
      const step = `${phase} ${Math.floor(total ? (rows * 10) / total : rows / 100_000)}`;
      if (step !== shown) note(total ? `Booking: ${rows} of ${total} rows` : `Reading: ${rows} rows`);
      shown = step;
    }
  } catch (error) {
    if (error instanceof CliError) throw error;
  }
  const message = 'The answer broke off, so all of the file was booked or none. Import it again: it books once.';
  throw new CliError(message, EXIT.UNAVAILABLE);
}

function summary({ dryRun, rows, booked, unit, warnings, differences }: ImportResult): string {
  // A warning may be of rows that were passed over, which the ledger does not have.
  const nothing = warnings.length > 0 ? 'Nothing was new.' : 'The ledger already has all of it.';
  return [
    `Read ${counted(rows, 'row')}.`,
    booked === 0 ? nothing : `New ${unit}: ${booked}.`,
    differences &&
      `Differences: ${differences.positions} in positions, ${differences.cash} in cash, ${differences.deliveries} in deliveries.`,
    dryRun && 'This was a dry run: nothing was booked.',
  ]
    .filter(Boolean)
    .join(' ');
}
