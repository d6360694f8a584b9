import { allOf, arrayOf, given, select, type Sql, sql } from '../../database/sql.js';
import { addDays, type BusinessDate } from '../../domain/business-date.js';
import type { DecimalText } from '../../domain/decimal.js';
import { priceOn } from '../actions/cum-prices.js';
import { isStaff } from '../core/caller.js';
import { known } from '../core/knowledge.js';
import { liveOn, standing, termsOn } from '../core/standing.js';
import { isHeld, isOwn } from '../positions/held.js';
import { delivers } from '../reference/instruments.js';
import { type Series, SERIES_COLUMNS, SERIES_TABLES } from '../reference/series.js';
import { selectSharePrices } from '../settlement/share-prices.js';
import { type Inquiry, isAskedAbout } from './check.js';

/** Prices are looked at for this long, so the cost of the list does not grow with the ledger's age. */
const WINDOW_DAYS = 28;

/** A price that is this many times its last, or as small a part of it, has jumped. */
export const FACTORS = { share: '1.4', future: '1.4', option: '5', trade: '5' } as const;

/** A price beside the one before it. */
export interface Move {
  date: BusinessDate;
  price: DecimalText;
  previousDate: BusinessDate;
  previous: DecimalText;
}

const startOf = ({ since, asOf }: Inquiry): Sql => sql`${since ?? addDays(asOf, -WINDOW_DAYS)}::date`;

function apart(one: Sql, other: Sql, factor: string): Sql {
  return sql`greatest(${one}, ${other}) >= least(${one}, ${other}) * ${factor}::numeric AND ${one} <> ${other}`;
}

/** An option's price that fails this has not jumped, whatever else is true of it. */
export function optionMayJump(price: Sql, previous: Sql): Sql {
  return apart(price, previous, FACTORS.option);
}

/** Across an action, a price that stays where it was may be the one that is wrong. */
function acrossAction(inquiry: Inquiry, instrumentId: Sql): Sql {
  return sql`(${instrumentId}, m.date) IN (
    SELECT ca.instrument_id, r.effective_date + later FROM corporate_action ca JOIN action_revision r ON r.action_id = ca.id, generate_series(0, 7) later
    WHERE r.effective_date BETWEEN ${startOf(inquiry)} - 7 AND ${inquiry.asOf}::date)`;
}

/** The moves that may be jumps: of futures on each day, and of held options on their last priced day. */
export function readSeriesMoves(inquiry: Inquiry): Promise<(Series & Move & { fromInstrumentId: number })[]> {
  const { onlooker, asOf } = inquiry;
  if (inquiry.seriesIds?.length === 0) return Promise.resolve([]);
  const own = sql`settlement_price p WHERE p.series_id = one.id AND ${known(onlooker, 'p')}`;
  const held = isHeld(onlooker, sql`s.id`, sql`m.date`);
  return select(
    onlooker.db,
    sql`
      WITH move AS MATERIALIZED (
        SELECT one.id, m.* FROM (
          SELECT DISTINCT t.series_id AS id, c.kind = 'OPTION' AS option FROM series_terms t JOIN contract c ON c.id = t.contract_id
          WHERE t.expiry >= ${startOf(inquiry)} AND ${isAskedAbout(inquiry)}
        ) one, LATERAL (
          SELECT recent.*, before.date AS previous_date, before.price AS previous FROM (
            SELECT DISTINCT ON (p.date) p.date, p.price FROM ${own} AND p.date BETWEEN ${startOf(inquiry)} AND ${asOf}::date
            ORDER BY p.date DESC, p.id DESC LIMIT CASE WHEN one.option THEN 1 END
          ) recent, LATERAL (SELECT p.date, p.price FROM ${own} AND p.date < recent.date ORDER BY p.date DESC, p.id DESC LIMIT 1) before
        ) m
        WHERE NOT one.option OR (${optionMayJump(sql`m.price`, sql`m.previous`)})
      )
      SELECT ${SERIES_COLUMNS}, m.date, m.price, m.previous_date, m.previous, coalesce((
          SELECT t.instrument_id FROM series_terms t WHERE t.series_id = s.id AND ${termsOn(onlooker, 'series', 't', sql`m.previous_date`)}
        ), t.instrument_id) AS from_instrument_id
      FROM ${SERIES_TABLES} JOIN move m ON m.id = s.id
      WHERE CASE WHEN (${apart(sql`m.price`, sql`m.previous`, FACTORS.future)} OR ${acrossAction(inquiry, sql`t.instrument_id`)})
          AND ${termsOn(onlooker, 'series', 't', sql`m.date`)}
        THEN ${isStaff(onlooker.caller) ? sql`c.kind <> 'OPTION' OR ${held}` : held} END`,
  );
}

export function readShareMoves(inquiry: Inquiry): Promise<(Move & { instrumentId: number; currency: string })[]> {
  const { onlooker, asOf, venue, instrumentId, sharesPriced } = inquiry;
  if (sharesPriced?.length === 0) return Promise.resolve([]);
  const recent = allOf(
    sql`p.date BETWEEN ${startOf(inquiry)} AND ${asOf}::date`,
    given(instrumentId, (id) => sql`p.instrument_id = ${id}`),
    given(sharesPriced, (ids) => sql`p.instrument_id = ANY (${arrayOf(new Set(ids))})`),
  );
  const onIt = allOf(
    delivers(sql`t`, sql`m.instrument_id`),
    given(venue, (value) => sql`c.venue = ${value}`),
    !isStaff(onlooker.caller) &&
      sql`${liveOn(onlooker, 't', sql`m.date`)} AND ${isHeld(onlooker, sql`t.series_id`, sql`m.date`)}`,
  );
  const ofConcern =
    venue === undefined && isStaff(onlooker.caller)
      ? sql`TRUE`
      : sql`(SELECT TRUE FROM series_terms t JOIN contract c ON c.id = t.contract_id WHERE ${onIt} LIMIT 1)`;
  return select(
    onlooker.db,
    sql`
      SELECT m.*, before.date AS previous_date, before.price AS previous FROM (${selectSharePrices(onlooker, recent)}) m, LATERAL (
        SELECT p.date, p.price FROM share_price p
        WHERE p.instrument_id = m.instrument_id AND p.currency = m.currency AND p.date < m.date AND ${known(onlooker, 'p')}
        ORDER BY p.date DESC, p.id DESC LIMIT 1) before
      WHERE CASE WHEN ${apart(sql`m.price`, sql`before.price`, FACTORS.share)} OR ${acrossAction(inquiry, sql`m.instrument_id`)} THEN ${ofConcern} END`,
  );
}

export type StrayTrade = Series & {
  reference: string;
  date: BusinessDate;
  price: DecimalText;
  settlement: DecimalText;
};

/** Futures trades whose price is far from their day's settlement price. */
export function readStrayTrades(inquiry: Inquiry): Promise<StrayTrade[]> {
  const { onlooker, asOf } = inquiry;
  if (inquiry.seriesIds?.length === 0) return Promise.resolve([]);
  return select(
    onlooker.db,
    sql`
      WITH day AS MATERIALIZED (
        SELECT s.id, d.date, ${priceOn(onlooker, sql`d.date`)} AS settlement, d.low, d.high FROM (
          SELECT DISTINCT t.series_id FROM series_terms t JOIN contract c ON c.id = t.contract_id
          WHERE c.kind <> 'OPTION' AND t.expiry >= ${startOf(inquiry)} AND ${isAskedAbout(inquiry)}
        ) s (id), LATERAL (
          SELECT date, min(price) AS low, max(price) AS high FROM trade
          WHERE series_id = s.id AND date BETWEEN ${startOf(inquiry)} AND ${asOf}::date GROUP BY date) d
      ), stray AS MATERIALIZED (
        SELECT d.series_id, d.reference, d.date, d.price, day.settlement FROM day JOIN trade d ON d.series_id = day.id AND d.date = day.date
        WHERE (${apart(sql`day.low`, sql`day.settlement`, FACTORS.trade)} OR ${apart(sql`day.high`, sql`day.settlement`, FACTORS.trade)})
          AND ${apart(sql`d.price`, sql`day.settlement`, FACTORS.trade)} AND NOT d.opening AND ${standing(onlooker, 'trade', 'd')}
          AND (${isOwn(onlooker, sql`d.buyer_id`)} OR ${isOwn(onlooker, sql`d.seller_id`)})
      )
      SELECT ${SERIES_COLUMNS}, d.reference, d.date, d.price, d.settlement FROM ${SERIES_TABLES} JOIN stray d ON d.series_id = s.id
      WHERE ${termsOn(onlooker, 'series', 't', sql`d.date`)} ORDER BY d.reference`,
  );
}
