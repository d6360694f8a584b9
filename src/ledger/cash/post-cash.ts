import { execute, type Sql, sql } from '../../database/sql.js';
import type { Write } from '../core/write.js';
import { HOUSE } from '../reference/members.js';

export type CashKind =
  'EQUALISATION' | 'VARIATION_MARGIN' | 'FINAL_SETTLEMENT' | 'EXERCISE' | 'STRIKE_PAYMENT' | 'CLOSE_OUT';

/**
 * Books the members' amounts, already rounded, and gives the house what makes each series sum to zero: its own side
 * and any residue. `rows` gives series_id, account_id, date, kind, currency, amount, action_id and exercise_id.
 */
export async function postCash(tx: Write, rows: Sql): Promise<number> {
  const id = await tx.record();
  return execute(
    tx.db,
    sql`
      WITH due AS (
        SELECT * FROM (${rows}) r (series_id, account_id, date, kind, currency, amount, action_id, exercise_id)
        WHERE account_id <> ${HOUSE} AND amount <> 0
      )
      INSERT INTO cash_entry (transaction_id, series_id, account_id, date, kind, currency, amount, action_id, exercise_id)
      SELECT ${id}::bigint, * FROM (
        SELECT * FROM due
        UNION ALL
        SELECT series_id, ${HOUSE}, date, kind, currency, -sum(amount), action_id, exercise_id FROM due
        GROUP BY series_id, date, kind, currency, action_id, exercise_id HAVING sum(amount) <> 0
      ) balanced ORDER BY series_id, account_id`,
  );
}
