import { sharesIn } from '../../adjustment/components.js';
import { exactPrice } from '../../adjustment/arithmetic.js';
import { arrayOf, selectValues, sql } from '../../database/sql.js';
import { type BusinessDate, thirdFriday, yearOf } from '../../domain/business-date.js';
import { type Decimal, decimal, type DecimalText, roundHalfUp, sum } from '../../domain/decimal.js';
import { nameSeries } from '../../domain/market.js';
import { certain, Refusal, refuse } from '../../domain/refusal.js';
import { readSeriesPlans, standingAdjustments } from '../actions/adjustments.js';
import { priceOn } from '../actions/cum-prices.js';
import type { Reader } from '../core/knowledge.js';
import { standing } from '../core/standing.js';
import { isByRatio } from '../plans/compare-plans.js';
import { readSeries, type Series } from '../reference/series.js';
import { readDividends } from './dividends.js';

const SETTLEMENT_DECIMALS = 4;

/** The sum of the ordinary dividends that went ex in a maturity's year up to a day or, from its expiry, its final price. */
export async function dividendFuturePrice(reader: Reader, series: Series, asOf: BusinessDate): Promise<DecimalText> {
  if (series.kind !== 'DIVIDEND_FUTURE')
    refuse('INVALID', `${nameSeries(series)} is not a dividend future.`, ['series']);
  if (asOf < series.expiry) return roundHalfUp(sum(await adjustedDividends(reader, series, asOf)), SETTLEMENT_DECIMALS);
  const { recorded, summed } = await finalPricesOf(reader, series);
  return recorded ?? summed ?? '0';
}

/** The exchange's final price, where one is recorded for the expiry, and the year's sum, where it has any dividend. */
export async function finalPricesOf(
  reader: Reader,
  series: Series,
): Promise<{ recorded: DecimalText | null; summed: DecimalText | null }> {
  const [recorded = null] = await selectValues<DecimalText | null>(
    reader.db,
    sql`SELECT ${priceOn(reader, series.expiry)} FROM series s WHERE s.id = ${series.id}`,
  );
  // With the exchange's price, dividends that cannot be summed are no obstacle.
  const dividends = await adjustedDividends(reader, series, series.expiry).catch((error: unknown) => {
    if (recorded !== null && error instanceof Refusal) return [];
    throw error;
  });
  return { recorded, summed: dividends.length > 0 ? roundHalfUp(sum(dividends), SETTLEMENT_DECIMALS) : null };
}

/** Each is multiplied by the ratio of every action effective on or after its ex-date, so all are per share as it is now. */
async function adjustedDividends(reader: Reader, series: Series, asOf: BusinessDate): Promise<Decimal[]> {
  const { id, venue, expiry, currency } = series;
  const [start, end] = [await previousDecemberExpiry(reader, series), asOf < expiry ? asOf : expiry];
  const history = await readSeries(reader, sql`s.id = ${id} AND ${standing(reader, 'series_terms', 't')}`);
  const instrumentIds = sharesIn(history);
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
  const scaling = adjustments.flatMap(({ id: adjustmentId, effectiveDate, instrumentId, ratio }) => {
    const plan = plans.find((one) => one.adjustmentId === adjustmentId);
    const scales = plan
      ? plan.treatment !== 'LEFT_ALONE' && plan.treatment !== 'BASKET'
      : effectiveDate <= first.validFrom && instrumentId === first.instrumentId;
    return scales
      ? { effectiveDate, ratio: plan && isByRatio(plan) ? exactPrice(plan.pricing, '1') : decimal(ratio) }
      : [];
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

/** The day after which a maturity's year begins: as listed on the same share at the venue, or else the third Friday. */
async function previousDecemberExpiry(
  reader: Reader,
  { venue, expiry, homeInstrumentId }: Series,
): Promise<BusinessDate> {
  const year = yearOf(expiry) - 1;
  const [listed] = await selectValues<BusinessDate | null>(
    reader.db,
    sql`
      SELECT max(t.expiry) FROM series_terms t JOIN contract c ON c.id = t.contract_id
      WHERE c.venue = ${venue} AND c.kind = 'DIVIDEND_FUTURE' AND c.home_instrument_id = ${homeInstrumentId} AND NOT c.flex
        AND t.expiry BETWEEN make_date(${year}::int, 12, 1) AND make_date(${year}::int, 12, 31) AND ${standing(reader, 'series_terms', 't')}`,
  );
  return listed ?? thirdFriday(year, 12);
}
