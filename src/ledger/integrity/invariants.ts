import { type Sql, sql } from '../../database/sql.js';
import { known, latestTerms, type Reader, standing, withdrawn } from '../core/knowledge.js';
import { delivers } from '../reference/instruments.js';
import { HOUSE } from '../reference/members.js';
import { cancelled } from '../trades/trades.js';

/** Queries that each return a sentence for every breach of one invariant. */
export function invariants(reader: Reader): Sql[] {
  const entry = known(reader, 'e');
  const account = (id: Sql): Sql => sql`coalesce((SELECT code FROM account WHERE id = ${id}), 'an unknown account')`;
  const undone = sql`e.action_id IS NOT NULL AND NOT EXISTS (
    SELECT FROM adjustment a JOIN series_adjustment sa ON sa.adjustment_id = a.id
    WHERE a.action_id = e.action_id AND a.effective_date = e.date AND e.series_id IN (sa.series_id, sa.remainder_series_id)
      AND ${standing(reader, 'sa')})`;
  return [
    sql`
      SELECT format('Longs and shorts in series %s differ by %s on %s.', series_id, sum(long - short), date)
      FROM position_entry e WHERE ${entry} GROUP BY series_id, date HAVING sum(long - short) <> 0`,
    sql`
      SELECT format('The cash of transaction %s sums to %s %s.', transaction_id, sum(amount), currency)
      FROM cash_entry e WHERE ${entry} GROUP BY transaction_id, currency HAVING sum(amount) <> 0`,
    // The cache has no history, so it is compared with the whole journal, in one statement.
    sql`
      SELECT format('The balance of %s in series %s is %s long and %s short, but its entries sum to %s and %s.',
                    ${account(sql`account_id`)}, series_id, p.long, p.short, coalesce(e.long, 0), coalesce(e.short, 0))
      FROM position p FULL JOIN (
        SELECT account_id, series_id, sum(long) AS long, sum(short) AS short, max(date) AS last_date
        FROM position_entry GROUP BY series_id, account_id
      ) e USING (account_id, series_id)
      WHERE p.long IS DISTINCT FROM coalesce(e.long, 0) OR p.short IS DISTINCT FROM coalesce(e.short, 0) OR p.last_date < e.last_date`,
    sql`
      SELECT format('The entries of trade %s do not match it.', coalesce(max(reference), trade_id::text)) FROM (
        SELECT t.id AS trade_id, t.reference, t.series_id, t.date, side.*
        FROM trade t, LATERAL (VALUES (t.buyer_id, t.quantity), (t.seller_id, -t.quantity)) side (account_id, net)
        WHERE ${known(reader, 't')} AND NOT ${cancelled(reader)}
        UNION ALL
        SELECT e.trade_id, NULL, e.series_id, e.date, e.account_id, e.short - e.long FROM position_entry e
        WHERE e.cause IN ('TRADE', 'OPENING', 'TRADE_CANCELLATION') AND ${entry}
      ) sides GROUP BY trade_id, series_id, date, account_id HAVING sum(net) <> 0`,
    sql`
      SELECT format('The entries of exercise %s do not match it.', x.reference) FROM exercise x
      WHERE ${known(reader, 'x')} AND (
        SELECT sum(abs(e.long - e.short)) FROM position_entry e
        WHERE e.series_id = x.series_id AND e.account_id IN (x.holder_id, x.writer_id) AND e.date = x.date AND e.exercise_id = x.id
      ) IS DISTINCT FROM 2::numeric * x.quantity`,
    sql`
      SELECT format('%s still holds series %s after its expiry.', ${account(sql`e.account_id`)}, e.series_id)
      FROM position_entry e JOIN series_expiry x USING (series_id) WHERE ${entry} AND ${known(reader, 'x')}
      GROUP BY e.series_id, e.account_id HAVING sum(long) <> 0 OR sum(short) <> 0`,
    sql`
      SELECT DISTINCT format('Action %s no longer adjusts series %s, but its entries there are not undone.', e.action_id, e.series_id)
      FROM (
        SELECT action_id, series_id, date FROM position_entry e WHERE action_id IS NOT NULL AND ${entry}
        GROUP BY action_id, series_id, date, account_id HAVING sum(long) <> 0 OR sum(short) <> 0
        UNION
        SELECT action_id, series_id, date FROM cash_entry e WHERE action_id IS NOT NULL AND account_id <> ${HOUSE} AND ${entry}
        GROUP BY action_id, series_id, date, account_id HAVING sum(amount) <> 0
      ) e WHERE ${undone}`,
    sql`
      SELECT format('Series %s was live when action %s took effect, but is not adjusted by it.', s.id, ca.id)
      FROM adjustment a JOIN corporate_action ca ON ca.id = a.action_id
      JOIN series_terms t ON ${delivers(sql`t`, sql`ca.instrument_id`)}
      JOIN series s ON s.id = t.series_id JOIN contract c ON c.id = t.contract_id
      WHERE ${known(reader, 'a')} AND NOT ${withdrawn(reader, 'a.id')} AND c.venue = ca.venue AND s.expiry >= a.effective_date
        AND NOT t.closed_out AND ${latestTerms(reader, 'series', 't', (row) => sql`(${row}.valid_from, coalesce(${row}.adjustment_id, a.id)) < (a.effective_date, a.id)`)}
        AND NOT EXISTS (SELECT FROM series_adjustment sa WHERE sa.adjustment_id = a.id AND sa.series_id = s.id)`,
    sql`
      SELECT DISTINCT format('Series %s has cash that is not in whole units of its contract''s currency.', e.series_id)
      FROM cash_entry e JOIN series s ON s.id = e.series_id JOIN contract c ON c.id = s.contract_id
      WHERE ${entry} AND (e.currency <> c.currency OR e.amount <> round(e.amount, c.cash_decimals))`,
    // The journals have no foreign keys, for speed.
    sql`
      SELECT format('An entry names %s %s, which does not exist.', link.kind, link.id) FROM (
        SELECT DISTINCT link.* FROM (
          SELECT DISTINCT series_id, transaction_id FROM position_entry UNION SELECT DISTINCT series_id, transaction_id FROM cash_entry
        ) e, LATERAL (VALUES ('series', series_id), ('transaction', transaction_id)) link (kind, id)
        UNION
        SELECT 'account', account_id FROM position UNION SELECT 'account', account_id FROM cash_entry
      ) link WHERE NOT CASE link.kind
        WHEN 'series' THEN EXISTS (SELECT FROM series WHERE id = link.id)
        WHEN 'account' THEN EXISTS (SELECT FROM account WHERE id = link.id)
        ELSE EXISTS (SELECT FROM journal_commit WHERE transaction_id = link.id) END`,
  ];
}
