import { arrayOf, raw, probe, select, type Sql, sql } from '../../../database/sql.js';
import { addDays, type BusinessDate } from '../../../domain/business-date.js';
import type { DecimalText } from '../../../domain/decimal.js';
import { nameSeries, type Venue } from '../../../domain/market.js';
import { known } from '../../core/knowledge.js';
import { liveOn, termsOn } from '../../core/standing.js';
import type { Write } from '../../core/write.js';
import { balances, closeOf } from '../../positions/balances.js';
import { entriesOn, inScope, narrow } from '../../positions/scope.js';
import { HOUSE } from '../../reference/members.js';
import { type Series, SERIES_COLUMNS, SERIES_TABLES } from '../../reference/series.js';
import { finalPricesOf } from '../../settlement/dividend-futures.js';
import { expiryRecords, finalPriceOf, insertExpiries } from '../../settlement/runs.js';
import { hasPriceMoves } from '../../settlement/unmargined.js';
import { settleFutures } from '../settle-futures.js';
import type { Finding, Replay } from '../state.js';
import type { Step } from '../step.js';

/** The terms `t` have had their expiry booked at some time. */
function concerned(replay: Replay): Sql {
  const recorded = sql`(SELECT TRUE FROM series_expiry x WHERE x.series_id = t.series_id AND ${known(replay.reader, 'x')} LIMIT 1) IS NOT NULL`;
  return sql`t.series_id = ANY (${replay.seriesIds}) AND ${known(replay.reader, 't')} AND ${recorded}`;
}

interface Expiring {
  id: number;
  venue: Venue;
  future: boolean;
  /** Its expiry is this day, and is booked. */
  due: boolean;
}

/** On its expiry a future gets its final settlement, and whatever is still held lapses. */
export const expiryStep: Step = {
  follows: ['TERMS', 'POSITIONS', 'PRICES', 'SHARE_PRICES', 'DIVIDENDS', 'MARGIN_RUN', 'EXPIRY'],

  // From the bookings, of which a day's price file meets none.
  days: (replay) => sql`
    SELECT t.expiry FROM series_expiry x, ${probe(sql`SELECT t.expiry FROM series_terms t WHERE t.series_id = x.series_id AND ${known(replay.reader, 't')}`)} t
    WHERE ${replay.reaches(sql`x.series_id`)} AND ${known(replay.reader, 'x')}`,

  async book(replay, day) {
    const { reader, tx, changed } = replay;
    const expiring = sql`t.expiry = ${day}::date AND ${liveOn(reader, 't', day)}`;
    const series = await select<Expiring>(
      reader.db,
      sql`
        SELECT s.*, (
          SELECT TRUE FROM series_terms t WHERE t.series_id = s.id AND CASE WHEN ${expiring} THEN (SELECT TRUE FROM ${expiryRecords(reader)} LIMIT 1) END LIMIT 1
        ) IS NOT NULL AS due FROM (
          SELECT DISTINCT t.series_id AS id, c.venue, c.kind <> 'OPTION' AS future FROM series_terms t JOIN contract c ON c.id = t.contract_id
          WHERE t.expiry = ${day}::date AND ${concerned(replay)}
        ) s`,
    );
    const [name, own] = [`the expiry of ${day}`, changed === 'EXPIRY'];
    const finding = { consequence: own ? null : 'EXPIRY', name, title: `The expiry of ${day}` } as const;
    if (series.some(({ id, due }) => due && replay.resized.has(id))) replay.find('EXPIRY', name);

    const futures = series.filter(({ future }) => future);
    if (
      tx &&
      !(await fixFinalPrices(
        replay,
        tx,
        day,
        futures.filter(({ due }) => due),
        finding,
      ))
    )
      return;
    await settleFutures(
      replay,
      { kind: 'FINAL_SETTLEMENT', date: day, series: futures, remedy: 'expiryCancel' },
      { ...finding, consequence: own ? null : 'MARGIN' },
    );
    if (changed !== 'PRICES' && changed !== 'DIVIDENDS')
      await replay.settle({ ...finding, journal: 'position', rows: lapses(replay, day, series) });
  },
};

/** Gives each dividend future that pays anyone its final price as it now is. False if one has none. */
async function fixFinalPrices(
  replay: Replay,
  tx: Write,
  day: BusinessDate,
  futures: readonly Expiring[],
  finding: Finding,
): Promise<boolean> {
  if (futures.length === 0) return true;
  const pays = hasPriceMoves(tx, sql`${addDays(day, -1)}::date`, sql`${day}::date`);
  const settled = await select<Series & { finalPrice: DecimalText | null; bookedFor: BusinessDate }>(
    tx.db,
    sql`
      SELECT ${SERIES_COLUMNS}, ${finalPriceOf(tx)} AS final_price, (SELECT max(x.date) FROM ${expiryRecords(tx)}) AS booked_for FROM ${SERIES_TABLES}
      WHERE s.id = ANY (${arrayOf(futures.map(({ id }) => id))}) AND c.kind = 'DIVIDEND_FUTURE' AND ${termsOn(tx, 'series', 't', day)} AND ${pays}`,
  );
  for (const series of settled) {
    const { recorded, summed } = await finalPricesOf(tx, series);
    const finalPrice = recorded ?? summed;
    if (finalPrice === null) {
      const message = `No dividend is recorded in the year of ${nameSeries(series)}. Record them, or one of 0 if none was paid.`;
      replay.obstacles.push({ code: 'MISSING_PRICE', message });
      return false;
    }
    if (recorded !== null && summed !== null && recorded !== summed) {
      replay.warn(
        `${nameSeries(series)} settles at the exchange's final price of ${recorded}, but its dividends sum to ${summed}.`,
      );
    }
    if (finalPrice === series.finalPrice) continue;
    await insertExpiries(tx, [{ seriesId: series.id, date: series.bookedFor, finalPrice }]);
    replay.widen({ seriesIds: [series.id] });
    replay.find(finding.consequence, finding.name);
  }
  return true;
}

/**
 * Where the expiry is due, whatever is left at the close goes. Elsewhere, what lapsed on this day comes back. A member's
 * position below zero does not lapse, as that would hide it from the check on holdings. The house takes the other side.
 */
function lapses({ reader, scope }: Replay, day: BusinessDate, series: readonly Expiring[]): Sql {
  const [all, due] = [series.map(({ id }) => id), series.filter((one) => one.due).map(({ id }) => id)];
  const outstanding = (side: 'long' | 'short'): Sql => {
    const [left, lapsed] = [raw(`sum(${side})`), raw(`sum(lapsed_${side})`)];
    return sql`-(CASE WHEN bool_or(due) THEN greatest(${left}, ${lapsed}) ELSE ${lapsed} END)::bigint`;
  };
  return sql`
    WITH members AS (
      SELECT series_id, account_id, ${outstanding('long')} AS long, ${outstanding('short')} AS short FROM (
        SELECT b.account_id, b.series_id, b.long, b.short, 0 AS lapsed_long, 0 AS lapsed_short, TRUE AS due
        FROM (${balances(reader, closeOf(day), inScope(narrow(scope, due), 'p'))}) b
        UNION ALL
        SELECT e.account_id, e.series_id, 0, 0, e.long, e.short, e.series_id = ANY (${arrayOf(due)})
        FROM ${entriesOn(reader, 'position', day, narrow(scope, all))} WHERE e.cause = 'EXPIRY'
      ) both_sides WHERE account_id <> ${HOUSE} GROUP BY series_id, account_id
    )
    SELECT series_id, account_id, ${day}::date, 'EXPIRY'::entry_cause, long, short, NULL::int, NULL::bigint, NULL::int, NULL::bigint FROM (
      SELECT * FROM members UNION ALL SELECT series_id, ${HOUSE}, sum(short - long)::bigint, 0 FROM members GROUP BY series_id
    ) outstanding WHERE long <> 0 OR short <> 0`;
}
