import { isDeepStrictEqual } from 'node:util';
import { type Delivery, deliverOne } from '../../../adjustment/exercise.js';
import { arrayOf, selectValues, sql } from '../../../database/sql.js';
import type { BusinessDate } from '../../../domain/business-date.js';
import { distinct, groupBy } from '../../../domain/collections.js';
import { certain } from '../../../domain/refusal.js';
import { isinOn } from '../../reference/instruments.js';
import { HOUSE } from '../../reference/members.js';
import type { Series } from '../../reference/series.js';
import { type Exercise, readDelivered, readExercises } from '../../settlement/exercises.js';
import type { Abandoned } from '../../settlement/runs.js';
import { describeMissingSharePrice, expiresInTheMoney, readExpiryPrices } from '../../settlement/share-prices.js';
import type { Replay } from '../state.js';
import { heldBeforeClose } from './pro-rata.js';

/** An option in which a day's close assigns. With `abandoned` it expires that day, and is exercised if it pays. */
export type Closing = Series & { abandoned: Abandoned | null };

export interface Pool {
  series: Closing;
  /** Contracts that were exercised by hand without a writer. */
  posted: number;
  /** The automatic exercises of the series belong here too. */
  automatic: boolean;
  prices: Exercise['prices'];
  /** What each contract delivers. */
  each: Delivery;
}

/** What is to be assigned. Contracts that deliver alike form one pool, so writers pay what the holders received. */
export async function readPools(replay: Replay, day: BusinessDate, closing: readonly Closing[]): Promise<Pool[]> {
  const { reader } = replay;
  const ids = arrayOf(closing.map(({ id }) => id));
  const byHand = await readExercises(
    reader,
    sql`x.series_id = ANY (${ids}) AND x.date = ${day}::date AND NOT x.automatic AND ${HOUSE} IN (x.holder_id, x.writer_id)`,
  );
  const exercises = groupBy(
    byHand.filter(({ cancelled }) => !cancelled),
    ({ seriesId }) => seriesId,
  );
  const expiring = closing.filter(({ abandoned }) => abandoned !== null);
  const pricesOf = await readExpiryPrices(reader, expiring);
  await reportUnpriced(
    replay,
    day,
    expiring.map((series) => ({ series, ...pricesOf(series) })).filter(({ missing }) => missing.length > 0),
  );

  return closing.flatMap((series) => {
    const terms = { ...series, right: certain(series.right, 'a right'), strike: certain(series.strike, 'a strike') };
    const pools: Pool[] = [];
    const poolAt = (prices: Pool['prices']): Pool => {
      const each = deliverOne(terms, (id) => certain(prices[id], 'a share price'));
      const pool = pools.find((other) => isDeepStrictEqual(other.each, each));
      return pool ?? certain(pools[pools.push({ series, posted: 0, automatic: false, prices, each }) - 1], 'a pool');
    };

    // Assignments that were posted by hand cover the first exercises.
    const own = exercises.get(series.id) ?? [];
    let covered = own.filter(({ holderId }) => holderId === HOUSE).reduce((total, { quantity }) => total + quantity, 0);
    for (const { quantity, prices } of own.filter(({ writerId }) => writerId === HOUSE)) {
      if (quantity > covered) poolAt(prices).posted += quantity - covered;
      covered = Math.max(covered - quantity, 0);
    }
    if (series.abandoned === null) return pools;
    const atExpiry = pricesOf(series);
    const { prices } = atExpiry;
    if (expiresInTheMoney(series, atExpiry)) Object.assign(poolAt(prices), { automatic: true, prices });
    return pools;
  });
}

/** A share price is needed only where somebody holds the option. */
async function reportUnpriced(
  replay: Replay,
  day: BusinessDate,
  unpriced: readonly { series: Series; missing: number[] }[],
): Promise<void> {
  if (unpriced.length === 0) return;
  const { reader } = replay;
  const held = heldBeforeClose(
    reader,
    day,
    unpriced.map(({ series }) => series.id),
  );
  const ids = new Set(await selectValues<number>(reader.db, sql`SELECT DISTINCT series_id FROM (${held}) held`));
  const needed = unpriced.filter(({ series }) => ids.has(series.id));
  const shares = await readDelivered(
    reader,
    needed.map(({ series }) => series),
  );
  const messages = needed.flatMap(({ series, missing }) =>
    missing.map((id) => describeMissingSharePrice(isinOn(certain(shares.get(id), 'an instrument'), day), series)),
  );
  replay.obstacles.push(...distinct(messages).map((message) => ({ code: 'MISSING_PRICE' as const, message })));
}
