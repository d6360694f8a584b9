import { execute, type Sql, sql } from '../../database/sql.js';
import { decimal } from '../../domain/decimal.js';
import { postBalancedCash, postCash } from '../cash/post-cash.js';
import type { Write } from '../core/write.js';
import { HOUSE } from '../reference/members.js';
import type { Effect, Place } from './adjustments.js';
import { CASH_DUE, CASH_KIND, causeOf, effectTable, paying } from './effects.js';

// The first booking of an action. Nothing is booked yet and no later activity exists, so the cached balances are the
// cum positions and can be rewritten in bulk. Each table is written in the order of its index, which is several
// times faster than any other.

const OPEN = sql`(long <> 0 OR short <> 0)`;

/** The open positions `cum` under their effects `f`. */
function held(effects: readonly Effect[]): Sql {
  return sql`position cum JOIN ${effectTable(effects)} USING (series_id) WHERE ${OPEN}`;
}

/** Whole contracts times an amount in whole cents leave nothing to round. */
function leavesNoResidue({ cashPerContract, cashDecimals }: Effect): boolean {
  return decimal(cashPerContract ?? 0).decimalPlaces() <= cashDecimals;
}

export async function bookEffects(
  tx: Write,
  { actionId, effectiveDate }: Place,
  effects: readonly Effect[],
): Promise<void> {
  const [id, date] = [sql`${await tx.record()}::bigint`, sql`${effectiveDate}::date`];
  const run = (statement: Sql): Promise<number> => execute(tx.db, statement);
  const entries = (some: readonly Effect[], seriesId: Sql, times: Sql): Sql => sql`
    INSERT INTO position_entry (transaction_id, series_id, account_id, date, cause, long, short, action_id)
    SELECT ${id}, ${seriesId}, account_id, ${date}, ${causeOf(effects)}::entry_cause, long * ${times}, short * ${times}, ${actionId}::int
    FROM ${held(some)} ORDER BY 2, 3`;

  const paid = paying(effects);
  if (paid.length > 0) {
    const due = sql`
      SELECT series_id, account_id, ${date}, ${CASH_KIND}, f.currency, ${CASH_DUE}, ${actionId}::int, NULL::int
      FROM ${held(paid)} AND long <> short ORDER BY 1, 2`;
    await (paid.every(leavesNoResidue) ? postBalancedCash : postCash)(tx, due);
  }

  const divided = effects.filter((f) => f.divided);
  if (divided.length > 0) {
    const copies = sql`
      INSERT INTO position (account_id, series_id, long, short, transaction_id, last_date)
      SELECT account_id, f.remainder_id, long * f.multiplier, short * f.multiplier, ${id}, ${date} FROM ${held(divided)}`;
    await run(entries(divided, sql`f.remainder_id`, sql`f.multiplier`));
    await run(sql`${copies} AND account_id <> ${HOUSE} ORDER BY 1, 2`);
    // Only the house's rows exist already, and a conflict clause would slow all the others.
    await run(sql`${copies} AND account_id = ${HOUSE}
      ON CONFLICT (account_id, series_id) DO UPDATE SET long = excluded.long, last_date = excluded.last_date`);
  }

  const multiplied = effects.filter((f) => f.multiplier !== 1);
  if (multiplied.length > 0) {
    await run(entries(multiplied, sql`f.series_id`, sql`(f.multiplier - 1)`));
    await run(sql`
      UPDATE position p SET long = long * f.multiplier, short = short * f.multiplier, transaction_id = ${id},
        last_date = greatest(last_date, ${date})
      FROM ${effectTable(multiplied)} WHERE p.series_id = f.series_id AND ${OPEN}`);
  }
}
