import { type Columns, execute, select, sql, tableOf } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { distinct, entryOf } from '../../domain/collections.js';
import { checkNotNegative, type DecimalText } from '../../domain/decimal.js';
import { nameSeries, type SeriesRef, type Venue } from '../../domain/market.js';
import { certain, checkEach, refuse } from '../../domain/refusal.js';
import { listSome } from '../../domain/text.js';
import { warnOfFindings } from '../attention/attention.js';
import { optionMayJump } from '../attention/price-moves.js';
import type { Write } from '../core/write.js';
import { type LiveSeries, lockLiveSeries } from '../reference/live-series.js';
import { replay } from '../replay/replay.js';
import type { SettlementPrice } from '../settlement/prices.js';
import { warnOfOddDays } from './odd-days.js';

export interface SettlementPriceInput {
  series: SeriesRef;
  date: BusinessDate;
  price: DecimalText;
}

interface CheckedPrice extends SettlementPrice {
  series: LiveSeries;
  venue: Venue;
  /** The one on record for the same day. */
  stored: DecimalText | null;
  mayJump: boolean;
}

const COLUMNS: Columns<SettlementPrice> = {
  series_id: ['int', (p) => p.seriesId],
  date: ['date', (p) => p.date],
  price: ['numeric', (p) => p.price],
};

/** Records the prices that are new or differ, and returns how many. Cash booked from an old price needs `rebook`. */
export async function recordSettlementPrices(
  tx: Write,
  inputs: readonly SettlementPriceInput[],
  rebook = false,
  onReplacing?: () => void,
): Promise<number> {
  const prices = await checkPrices(tx, inputs);
  await compareWithRecord(tx, prices);
  const fresh = prices.filter(({ price, stored }) => price !== stored);
  const dates = distinct(fresh.map(({ date }) => date)).sort();
  const [since] = dates;
  if (!since) return 0;

  await execute(
    tx.db,
    sql`
      INSERT INTO settlement_price (series_id, date, price, transaction_id)
      SELECT *, ${await tx.record()}::bigint FROM ${tableOf('fresh', fresh, COLUMNS)}`,
  );
  const idsOf = (some: readonly CheckedPrice[]): number[] => distinct(some.map(({ seriesId }) => seriesId));
  const replaced = fresh
    .filter(({ stored }) => stored !== null)
    .map(({ series, stored, date }) => `${nameSeries(series)} was ${stored} on ${date}`);
  if (replaced.length > 0) {
    tx.warnings.add(`This replaces a settlement price on record: ${listSome(replaced)}.`);
    onReplacing?.();
  }
  await replay(
    tx,
    { changed: 'PRICES', seriesIds: idsOf(fresh), from: since },
    {
      why: 'A settlement price was recorded late or replaced.',
      carries: rebook ? ['ACTION_EFFECTS', 'MARGIN', 'EXPIRY'] : [],
      option: 'rebook',
      detail: replaced.length > 0 ? `${listSome(replaced)}.` : undefined,
    },
  );
  await warnOfOddDays(tx, 'A settlement price', fresh);
  // Over several days, a price may follow one that was not on record yet.
  const seriesIds = idsOf(dates.length > 1 ? fresh : fresh.filter(({ mayJump }) => mayJump));
  await warnOfFindings(tx, ['PRICE_JUMP'], { asOf: dates.at(-1) ?? since, since, seriesIds, sharesPriced: [] });
  return fresh.length;
}

/** Locks the series, and gives one price for each of them and each day. */
async function checkPrices(tx: Write, inputs: readonly SettlementPriceInput[]): Promise<CheckedPrice[]> {
  const liveSeries = await lockLiveSeries(tx, 'EXCLUSIVE', inputs, {});
  const prices: CheckedPrice[] = [];
  const byDay = new Map<BusinessDate, Map<number, DecimalText>>();
  checkEach(inputs, ({ date, price }, index) => {
    const series = liveSeries(index, ['input', index, 'series']);
    const { id: seriesId, venue, right } = series;
    if (price.startsWith('-')) checkNotNegative(price, `price of ${nameSeries(series)}`, ['input', index, 'price']);
    const ofDay = entryOf(byDay, date, () => new Map());
    const twin = ofDay.get(seriesId);
    if (twin === undefined) {
      ofDay.set(seriesId, price);
      prices.push({ seriesId, date, price, series, venue, stored: null, mayJump: right === null });
    } else if (twin !== price) {
      const message = `${nameSeries(series)} is given two prices for ${date}: ${twin} and ${price}.`;
      refuse('CONFLICT', message, ['input', index, 'price']);
    }
  });
  return prices;
}

/** One look at each series' last price finds both what is replaced and which options are worth a closer look. */
async function compareWithRecord(tx: Write, prices: readonly CheckedPrice[]): Promise<void> {
  const notable = await select<{ place: number; stored: DecimalText | null }>(
    tx.db,
    sql`
      SELECT given.place, CASE WHEN last.date = given.date THEN last.price END AS stored
      FROM ${tableOf('given', prices, { ...COLUMNS, place: ['int', (_, place) => place] })}, LATERAL (
        SELECT p.date, p.price FROM settlement_price p WHERE p.series_id = given.series_id AND p.date <= given.date
        ORDER BY p.date DESC, p.id DESC LIMIT 1) last
      WHERE last.date = given.date OR (${optionMayJump(sql`given.price`, sql`last.price`)})`,
  );
  for (const { place, stored } of notable) Object.assign(certain(prices[place], 'a price'), { stored, mayJump: true });
}
