import { arrayOf, sql } from '../../database/sql.js';
import { nameSeries } from '../../domain/market.js';
import { listSome } from '../../domain/text.js';
import { liveOn } from '../core/standing.js';
import type { Write } from '../core/write.js';
import { isHeld } from '../positions/held.js';
import { readSeries } from '../reference/series.js';
import { expiresInTheMoney, readExpiryPrices } from '../settlement/share-prices.js';

/** An expiry that is booked by itself exercises nothing, which is worth saying where a long position had a value. */
export async function warnOfLapses(tx: Write, seriesIds: readonly number[]): Promise<void> {
  const expiry = sql`t.expiry`;
  const held = await readSeries(
    tx,
    sql`s.id = ANY (${arrayOf(seriesIds)}) AND c.kind = 'OPTION' AND ${liveOn(tx, 't', expiry)} AND ${isHeld(tx, sql`s.id`, expiry, 'LONG')}`,
  );
  const pricesOf = await readExpiryPrices(tx, held);
  const lost = held.filter((series) => expiresInTheMoney(series, pricesOf(series)));
  if (lost.length > 0) {
    tx.warnings.add(
      `Options that are in the money have lapsed: ${listSome(lost.map(nameSeries))}. To exercise them, take this back with expiryCancel and use dayClose.`,
    );
  }
}
