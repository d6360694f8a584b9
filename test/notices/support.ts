import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SEEDS_FOLDER } from '../../src/cli/examples/seed-files.js';
import type { Desk } from '../support/desk.js';

/** The cells of an exchange's table, each as code, month of expiry, old strike and new strike. */
export function publishedCells(file: string) {
  const [, ...lines] = readFileSync(join(SEEDS_FOLDER, 'tables', file), 'utf8')
    .trim()
    .split(/\r?\n/);
  return lines;
}

export const callsAndPuts = (cells: string[]) => cells.flatMap((cell) => [`${cell},CALL`, `${cell},PUT`]).sort();

/** The same cells, read from the series that the ledger holds on a day. */
export async function ledgerCells(desk: Desk, asOf: string, isin: string) {
  const series = await desk.all('series', { asOf, filter: { isin } }, 'code expiry right strike history { strike }');
  return series
    .filter(({ right }) => right)
    .map((s) => [s.code, s.expiry.slice(0, 7), s.history[0].strike, s.strike, s.right].join(','))
    .sort();
}

export async function adjustmentOf(desk: Desk, noticeRef: string, selection: string) {
  const [action] = await desk.all('corporateActions', { filter: { noticeRef } }, `adjustment { ${selection} }`);
  return action.adjustment;
}

/** The distinct lines that the series of a day give. */
export async function seriesLines(desk: Desk, asOf: string, filter: object, line: (series: any) => string) {
  const series = await desk.all('series', { asOf, filter }, 'code isin expiry strike lotSize version');
  return [...new Set(series.map(line))].sort();
}

/** Sorted lines such as "TTO x99 closed". */
export async function contractLines(desk: Desk, asOf: string, filter: object) {
  const contracts = await desk.all('contracts', { asOf, filter }, 'code standardLotSize openForNewSeries flex');
  return contracts
    .map((c) => `${c.code} x${c.standardLotSize}${c.openForNewSeries ? '' : ' closed'}${c.flex ? ' flex' : ''}`)
    .sort();
}

/** Sorted lines such as "TTM CANCELLED 2019-05-22 CA190522DE1". */
export async function orderLines(desk: Desk, asOf: string, filter: object) {
  const orders = await desk.all(
    'orders',
    { asOf, filter },
    'series { code } status cancelledOn cancelledBy { noticeRef }',
  );
  return orders.map((o) => [o.series.code, o.status, o.cancelledOn, o.cancelledBy?.noticeRef].join(' ').trim()).sort();
}
