import { createHash } from 'node:crypto';
import { certain, refuse } from '../../domain/refusal.js';
import type { ByteSource } from '../../files/encoding.js';
import type { Columns } from '../../files/tables/columns.js';
import type { TableOptions } from '../../files/tables/options.js';
import { readTable, type Table } from '../../files/tables/read-table.js';
import type { Caller } from '../../ledger/core/caller.js';
import { openView, type View } from '../../ledger/core/view.js';
import { awaitsApproval, rehearse, type Write, write } from '../../ledger/core/write.js';
import type { Ledger } from '../../ledger/ledger.js';
import { settlePlan } from '../../ledger/restatements/change.js';
import { type Differences, readDifferences } from '../../ledger/restatements/differences.js';
import { witnessOf } from '../../ledger/restatements/digest.js';
import type { ImportResult, Progress } from '../../report/import-result.js';
import { checkCurrencies } from '../check-currencies.js';
import { namedAction } from '../named-action.js';
import { flagOf } from '../parameters.js';
import { readAhead } from '../read-ahead.js';
import { batchesOf } from './batches.js';
import type { KindOptions } from './import-kind.js';
import type { KindName } from './kind-names.js';
import { kinds } from './kinds.js';
import { inFileTerms } from './place-problems.js';

const BATCH_ROWS = 5000;

export interface ImportRequest {
  kind: KindName;
  options?: KindOptions;
  table?: TableOptions;
  dryRun?: boolean;
  /** From a dry run: refuse unless the result is still that one. */
  planHash?: string;
  /** Called on long files only. Booking starts again from zero if the transaction is retried. */
  onProgress?: (progress: Progress) => void;
  batchRows?: number;
}

/** Refuses options that do not go with the kind. It needs no file, so it can run before an upload. */
export function checkOptions({ kind, options = {} }: ImportRequest): void {
  for (const name of Object.keys(options) as (keyof KindOptions)[]) {
    if (options[name] && !kinds[kind].options?.includes(name)) {
      refuse('INVALID', `${flagOf(name)} does not apply to ${kind}.`);
    }
  }
  if (kind === 'table' && !options.action)
    refuse('INVALID', 'Say which action the table belongs to: --action ID or NOTICE.');
}

/** Books every row of a file in one transaction, or none. */
export async function importFile(
  ledger: Ledger,
  caller: Caller,
  file: ByteSource,
  request: ImportRequest,
): Promise<ImportResult> {
  checkOptions(request);
  const { kind, dryRun = false, onProgress } = request;
  const { unit } = kinds[kind];
  const options = { ...request.options };
  let { columns } = kinds[kind];
  if (options.action) {
    const view = await openView(ledger, caller);
    options.action = String((await namedAction(view, options.action)).id);
    columns = await withContractCodes(view, columns);
  }
  const table = await readTable(file, columns, request.table, (rows) => onProgress?.({ phase: 'reading', rows }));
  // More often the wrong file, or a failed download, than a day on which nothing happened.
  if (table.rowCount === 0) refuse('INVALID', 'The file has a header and no rows.');
  await checkCurrencies(await openView(ledger, caller), table);

  const door = dryRun ? rehearse : write;
  return door(ledger, caller, `import ${kind}`, async (tx): Promise<ImportResult> => {
    tx.restate = options.restate ?? false;
    const booked = await bookRows(tx, table, { ...request, options });
    const given = async (): Promise<unknown> => [
      kind,
      await hashOfFile(file),
      request.table,
      { ...options, restate: undefined },
    ];
    const planHash = await settlePlan(tx, { preview: dryRun, planHash: request.planHash }, given);
    const result: ImportResult = {
      kind,
      dryRun,
      rows: table.rowCount,
      booked,
      unit,
      warnings: [...table.warnings, ...tx.warnings],
    };
    if (dryRun) Object.assign(result, { planHash, approvalRequired: awaitsApproval(tx) });
    return tx.restate || awaitsApproval(tx) ? { ...result, differences: await countDifferences(tx) } : result;
  });
}

async function hashOfFile(file: ByteSource): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of file()) hash.update(chunk);
  return hash.digest('hex');
}

async function countDifferences(tx: Write): Promise<ImportResult['differences']> {
  const count = async (list: keyof Differences): Promise<number> =>
    (await readDifferences(witnessOf(tx), list, { filter: {}, offset: 0, limit: 1 }))[0]?.total ?? 0;
  return { positions: await count('positions'), cash: await count('cash'), deliveries: await count('deliveries') };
}

/** A published row may be just a code and figures, so only the ledger can tell a contract called TOTAL from a total. */
async function withContractCodes({ db }: View, columns: Columns): Promise<Columns> {
  const contracts = await db.contract.findMany({ select: { code: true } });
  const codes = new Set(contracts.map(({ code }) => code.toUpperCase()));
  const isName = (text: string): boolean => codes.has(text.toUpperCase());
  return { ...columns, code: { ...certain(columns.code, 'a column of codes'), isName } };
}

async function bookRows(tx: Write, table: Table<Columns>, request: ImportRequest): Promise<number> {
  const { options = {}, batchRows = BATCH_ROWS, onProgress } = request;
  const kind = kinds[request.kind];
  const total = table.rowCount;
  const size = kind.together?.(options) ? Infinity : batchRows;
  let [rows, booked, doubtful] = [0, 0, false];
  const askForRecheck = (): void => void (doubtful = true);
  for await (const batch of readAhead(batchesOf(table, kind, size))) {
    const values = batch.map((row) => row.values);
    booked += await inFileTerms(table, batch, () => kind.book(tx, values, options, askForRecheck));
    rows += batch.length;
    if (total > size) onProgress?.({ phase: 'booking', rows, total });
  }
  if (doubtful && total > size) {
    for await (const batch of batchesOf(table, kind, size)) {
      const values = batch.map((row) => row.values);
      await inFileTerms(table, batch, async () => kind.recheck?.(tx, values));
    }
  }
  return booked;
}
