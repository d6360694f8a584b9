import { arrayOf, select, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { distinct } from '../../domain/collections.js';
import { decimal, type Decimal, type DecimalText, roundHalfUp, sum } from '../../domain/decimal.js';
import { nameSeries } from '../../domain/market.js';
import { certain, refuse } from '../../domain/refusal.js';
import { readSeriesPlans, standingAdjustments } from '../actions/adjustments.js';
import { type Reader, standing } from '../core/knowledge.js';
import { type Series, SERIES_COLUMNS, SERIES_TABLES } from '../reference/series.js';
import { previousDecemberExpiry } from './dividend-year.js';
import { readDividends } from './dividends.js';

const SETTLEMENT_DECIMALS = 4;

/** The sum of the ordinary dividends that went ex in a maturity's year, up to a day. */
export async function dividendFuturePrice(reader: Reader, series: Series, asOf: BusinessDate): Promise<DecimalText> {
  return roundHalfUp(sum(await adjustedDividends(reader, series, asOf)), SETTLEMENT_DECIMALS);
}

/** An expiry cannot be undone, so dividends that were never entered must not pass for a year without any. */
export async function finalDividendPrice(reader: Reader, series: Series): Promise<DecimalText> {
  const dividends = await adjustedDividends(reader, series, series.expiry);
  if (dividends.length === 0) {
    const message = `No dividend is recorded in the year of ${nameSeries(series)}. Record them, or one of 0 if none was paid.`;
    refuse('MISSING_PRICE', message);
  }
  return roundHalfUp(sum(dividends), SETTLEMENT_DECIMALS);
}

/** Each is multiplied by the ratio of every action effective on or after its ex-date, so all are per share as it is now. */
async function adjustedDividends(reader: Reader, series: Series, asOf: BusinessDate): Promise<Decimal[]> {
  const { id, venue, expiry, currency } = series;
  if (series.kind !== 'DIVIDEND_FUTURE')
    refuse('INVALID', `${nameSeries(series)} is not a dividend future.`, ['series']);
  const [start, end] = [await previousDecemberExpiry(reader, series), asOf < expiry ? asOf : expiry];
  const history = await select<Series>(
    reader.db,
    sql`SELECT ${SERIES_COLUMNS} FROM ${SERIES_TABLES} WHERE s.id = ${id} AND ${standing(reader, 't')} ORDER BY t.valid_from, t.id`,
  );
  const instrumentIds = distinct(history.flatMap(({ deliverable }) => deliverable.map((part) => part.instrumentId)));
  const adjustments = await standingAdjustments(
    reader,
    sql`ca.venue = ${venue} AND ca.instrument_id = ANY (${arrayOf(instrumentIds)})
      AND a.effective_date > ${start}::date AND a.effective_date <= ${end}::date`,
  );
  const plans = await readSeriesPlans(
    reader,
    adjustments.map((adjustment) => adjustment.id),
    [id],
  );
  const first = certain(history[0], 'terms');
  // An action before the listing changed the share all the same. In a basket, the component's quantity took the ratio.
  const scaling = adjustments.filter((adjustment) => {
    const treatment = plans.find(({ adjustmentId }) => adjustmentId === adjustment.id)?.treatment;
    return treatment
      ? treatment !== 'LEFT_ALONE' && treatment !== 'BASKET'
      : adjustment.effectiveDate <= first.validFrom && adjustment.instrumentId === first.instrumentId;
  });

  const dividends = (await readDividends(reader, instrumentIds)).filter(
    ({ exDate }) => exDate > start && exDate <= end,
  );
  return dividends.flatMap((dividend) => {
    const { deliverable } = history.findLast(({ validFrom }) => validFrom < dividend.exDate) ?? first;
    const part = deliverable.find(({ instrumentId }) => instrumentId === dividend.instrumentId);
    if (!part) return [];
    if (dividend.currency !== currency) {
      refuse(
        'INVALID',
        `The dividend ex ${dividend.exDate} is in ${dividend.currency}, but ${series.code} is in ${currency}. Record it in ${currency}.`,
      );
    }
    const later = scaling.filter(({ effectiveDate }) => effectiveDate >= dividend.exDate);
    return later.reduce((amount, { ratio }) => amount.times(ratio), decimal(dividend.amount).times(part.quantity));
  });
}
