import { groupBy, indexBy } from '../domain/collections.js';
import { decimal, type DecimalText, roundHalfUp, sum } from '../domain/decimal.js';
import { nameRef, nameSeries } from '../domain/market.js';
import { certain } from '../domain/refusal.js';
import { listSome } from '../domain/text.js';
import { type ActionDetails, type Figure, FIGURES, type PublishedRow } from './action.js';
import type { Book, BookSeries } from './book.js';
import { type SeriesPlan, wholeLotParts } from './plan.js';
import { seriesSelector } from './select-series.js';
import { referencePriceOf } from './valuation.js';

export type CellStatus = 'MATCHING' | 'DIFFERING' | 'MISSING_FROM_LEDGER' | 'MISSING_FROM_TABLE';

/** One published figure beside the ledger's, for one series. */
export interface Cell {
  status: CellStatus;
  figure: Figure;
  /** The series before the action, or the row where the ledger has no such series. */
  name: string;
  seriesId: number | null;
  published: DecimalText | null;
  computed: DecimalText | null;
}

export type DifferenceChoice = 'KEEP_COMPUTED' | 'USE_PUBLISHED';

function figureOf(plan: SeriesPlan, figure: Figure): DecimalText | null {
  const { pricing, valuation } = plan;
  switch (figure) {
    case 'adjustedStrike':
      return plan.after.strike;
    case 'adjustedLotSize':
      return sum(wholeLotParts(plan)).toFixed();
    case 'referencePrice':
      return referencePriceOf(pricing, valuation.cumPrice);
    case 'equalisation':
      return pricing.equalisation ? valuation.cashPerContract : '0';
    case 'fairValue':
      return pricing.closeOut?.fairValue ?? null;
  }
}

/**
 * A table may give a divided lot in parts: 100 under the old code, 1 under the O-class. Parts are compared as their
 * sum, so that one is never booked as the whole lot.
 */
function wholeLot(
  given: DecimalText,
  row: PublishedRow,
  rowsOfSeries: readonly PublishedRow[],
  series: BookSeries,
  plan: SeriesPlan,
): DecimalText {
  if (plan.treatment === 'MOVED') return given;
  const kept = plan.remainder ? plan.after.lotSize : series.lotSize;
  const whole = sum(wholeLotParts(plan));
  const isRest = ({ code = series.code, adjustedLotSize = '0' }: PublishedRow): boolean => {
    const gap = whole.minus(adjustedLotSize);
    return code !== series.code && gap.minus(kept).abs().lt(gap.abs());
  };
  const rest = isRest(row) ? given : given === kept ? rowsOfSeries.find(isRest)?.adjustedLotSize : undefined;
  return rest === undefined ? given : decimal(kept).plus(rest).toFixed();
}

/**
 * The rules round every figure but equalisation, which may be kept exact for each contract and published rounded. It is
 * compared at the published decimals, though at no fewer than the currency's: 1.5 stands for 1.50.
 */
function compare(figure: Figure, computed: DecimalText, published: DecimalText, cashDecimals: number): CellStatus {
  const decimals = Math.max(decimal(published).decimalPlaces(), cashDecimals);
  const comparable = figure === 'equalisation' ? roundHalfUp(decimal(computed), decimals) : computed;
  return decimal(comparable).eq(published) ? 'MATCHING' : 'DIFFERING';
}

const FIGURE_NAMES: Record<Figure, string> = {
  adjustedStrike: 'strikes',
  adjustedLotSize: 'lots',
  referencePrice: 'reference prices',
  equalisation: 'equalisation amounts',
  fairValue: 'fair values',
};

/** A table in the wrong unit or under the wrong codes differs from nothing, and must not pass for one that agrees. */
export function unmatchedWarnings(cells: readonly Cell[]): string[] {
  const published = cells.filter((cell) => cell.published !== null);
  return [...groupBy(published, ({ figure }) => figure)]
    .filter(([, own]) => own.every(({ seriesId }) => seriesId === null))
    .map(([figure, own]) => {
      const rows = listSome(
        own.map(({ name }) => name),
        3,
      );
      return `The published table's ${FIGURE_NAMES[figure]} match none of the ledger's series, so they were compared with nothing. Check its codes, expiries and unit, such as pence or pounds: ${rows}.`;
    });
}

/** Compares the exchange's table with a plan, cell by cell. */
export function reconcile(action: ActionDetails, { series, contracts }: Book, plans: readonly SeriesPlan[]): Cell[] {
  const contractOf = indexBy(contracts, ({ id }) => id);
  const table = action.publishedTable ?? [];
  const select = seriesSelector(series, action.contracts);
  const planOf = indexBy(plans, ({ seriesId }) => seriesId);
  const cells: Cell[] = [];

  for (const figure of FIGURES) {
    const rows = table.filter((row) => row[figure] !== undefined);
    const selections = rows.map((row) => ({ row, selected: select(row) }));
    const covered = groupBy(
      selections.flatMap(({ row, selected }) => selected.map(({ id }) => ({ ...row, id }))),
      ({ id }) => id,
    );
    for (const { row, selected } of selections) {
      const given = certain(row[figure], 'a figure');
      if (selected.length === 0) {
        const name = nameRef(row);
        cells.push({ status: 'MISSING_FROM_LEDGER', figure, name, seriesId: null, published: given, computed: null });
      }
      for (const one of selected) {
        // A list gives a contract's lot, and then its LEPO's by strike.
        if (one.lepo && !row.strike && covered.get(one.id)?.some(({ strike }) => strike)) continue;
        const plan = certain(planOf.get(one.id), 'a plan');
        const published =
          figure === 'adjustedLotSize' ? wholeLot(given, row, covered.get(one.id) ?? [], one, plan) : given;
        const computed = figureOf(plan, figure);
        const { cashDecimals } = certain(contractOf.get(one.contractId), 'a contract');
        const status = computed === null ? 'MISSING_FROM_LEDGER' : compare(figure, computed, published, cashDecimals);
        cells.push({ status, figure, name: nameSeries(one), seriesId: one.id, published, computed });
      }
    }
    // Only a kind of figure that the table has at all can be missing from it.
    for (const one of rows.length > 0 ? series : []) {
      const plan = certain(planOf.get(one.id), 'a plan');
      const computed = figureOf(plan, figure);
      const expected = plan.newTerms && computed !== null && (figure !== 'equalisation' || plan.pricing.equalisation);
      if (expected && !covered.has(one.id) && plan.treatment !== 'NO_OPEN_INTEREST') {
        const name = nameSeries(one);
        cells.push({ status: 'MISSING_FROM_TABLE', figure, name, seriesId: one.id, published: null, computed });
      }
    }
  }
  return cells;
}

/** Overrides that make a plan book the published figure wherever it differs from the computed one. */
export function publishedOverrides(cells: readonly Cell[]): PublishedRow[] {
  const differing = cells.filter(({ status }) => status === 'DIFFERING');
  // Another lot gives another equalisation, so an amount that agreed with the computed lot has to be pinned.
  const resized = new Set(differing.filter(({ figure }) => figure === 'adjustedLotSize').map((cell) => cell.seriesId));
  const pinned = cells.filter(
    ({ status, figure, seriesId, published }) =>
      figure === 'equalisation' && status !== 'DIFFERING' && published !== null && resized.has(seriesId),
  );
  return [...differing, ...pinned].map(({ seriesId, figure, published }) => ({
    permanentId: String(seriesId),
    [figure]: published,
  }));
}
