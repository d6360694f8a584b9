import { json } from 'node:stream/consumers';
import type { Command } from 'commander';
import { listSome } from '../../domain/text.js';
import { type Break, nameQuantity, type Reconciliation } from '../../report/reconciliation.js';
import { counted, words } from '../../report/wording.js';
import { errorSummary } from '../../runtime/startup-error.js';
import { connectApi } from '../client/api.js';
import { CliError, EXIT } from '../client/cli-error.js';
import { formatTable, print, printJson, warn } from '../client/output.js';
import { addTableOptions, type TableFlags } from '../client/table-options.js';
import { openUpload } from '../client/upload.js';

type Options = TableFlags &
  Partial<Record<'asOf' | 'knownAt' | 'member' | 'account' | 'isin' | 'venue' | 'code', string>> & { json?: boolean };

export function addReconcileCommand(program: Command): void {
  const command = program
    .command('reconcile')
    .description("compare a member's own position file with the ledger, and explain the breaks")
    .argument('<file>', 'CSV, TSV or xlsx; - for standard input')
    .requiredOption('--as-of <date>', 'the day whose close the file shows, as YYYY-MM-DD')
    .option('--member <code>', "default: your own firm or, for staff, the owners of the file's accounts")
    .option('--account <code>', 'the file holds only this account')
    .option('--isin <isin>', 'the file holds only this share')
    .option('--venue <venue>', 'the file holds only this venue')
    .option('--code <code>', 'the file holds only this contract')
    .option('--known-at <instant>', 'as the ledger stood then, such as 2024-03-05T18:00:00Z')
    .option('--json', 'print the report as JSON');
  addTableOptions(command)
    .addHelpText(
      'after',
      `
Columns: code, expiry, right and strike, or permanent_id; long and short, or net.
Optional: account, venue, version, isin, lot_size.

The exit status is 1 if there are breaks, explained or not.

Examples:
  exdate reconcile book.csv --as-of 2019-05-23 --member NORTH
  exdate reconcile eurex.xlsx --as-of 2019-05-23 --venue EUREX --json`,
    )
    .action(run);
}

async function run(file: string, { json: asJson, ...query }: Options): Promise<void> {
  const api = await connectApi();
  const response = await api.send('/reconcile', { ...(await openUpload(file)), query });
  const report = (await json(response).catch((error: unknown) => {
    throw new CliError(`The report broke off: ${errorSummary(error)}`, EXIT.UNAVAILABLE);
  })) as Reconciliation;
  if (report.breaks.length > 0) process.exitCode = EXIT.REFUSED;
  if (asJson) return printJson(report);

  for (const warning of report.warnings) warn(warning);
  if (report.breaks.length > 0) print(`${formatBreaks(report.breaks)}\n`);
  print(summaryOf(report));
}

/** A line for each break, with its explanation beneath. */
function formatBreaks(breaks: readonly Break[]): string {
  const [headings, ...lines] = formatTable(
    ['Row', 'Account', 'Series', 'File', 'Ledger', 'Break'],
    breaks.map(({ rows, account, series, file, ledger, kind }) => [
      listSome(rows.map(String), 3),
      account,
      series,
      file && nameQuantity(file),
      ledger && nameQuantity(ledger),
      words(kind),
    ]),
  ).split('\n');
  const beneath = (message = ''): string => message.replace(/\s+/g, ' ').replace(/(?<=\.) (?=[A-Z])|^/g, '\n       ');
  return [headings, ...lines.map((line, i) => line + beneath(breaks[i]?.message))].join('\n');
}

function summaryOf({ members, asOf, matched, breaks }: Reconciliation): string {
  const agreeing = `${listSome(members)} on ${asOf}: ${counted(matched, 'position agrees', 'positions agree')}`;
  if (breaks.length === 0) return `${agreeing}, no breaks.`;
  const explained = breaks.filter((one) => one.explained).length;
  return `${agreeing}, ${counted(breaks.length, 'break')}, ${explained} explained by corporate actions.`;
}
