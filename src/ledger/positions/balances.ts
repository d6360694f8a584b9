import { type Sql, sql } from '../../database/sql.js';
import { addDays, type BusinessDate } from '../../domain/business-date.js';
import { known, type Reader } from '../core/knowledge.js';
import { HOUSE } from '../reference/members.js';

export interface Balance {
  long: number;
  short: number;
}

/** Which entries make up a balance. */
export interface Cutoff {
  /** Every entry dated before this day is counted. */
  allBefore: BusinessDate;
  /** The whole test, on an entry `e`. */
  counts: Sql;
}

export function closeOf(date: BusinessDate): Cutoff {
  return { allBefore: addDays(date, 1), counts: sql`e.date <= ${date}::date` };
}

/** After that morning's actions, before any trading. */
export function openingOf(date: BusinessDate): Cutoff {
  return {
    allBefore: date,
    counts: sql`e.date <= ${date}::date AND (e.date < ${date}::date OR e.action_id IS NOT NULL)`,
  };
}

/**
 * account_id, series_id, long and short of each position `p` that meets the condition. The cached sum serves where
 * it holds exactly the entries wanted; otherwise they are added up.
 */
export function balances(reader: Reader, cutoff: Cutoff, condition: Sql): Sql {
  const cached = sql`(p.last_date < ${cutoff.allBefore}::date AND ${known(reader, 'p')})`;
  return sql`
    SELECT p.account_id, p.series_id, b.long, b.short
    FROM position p CROSS JOIN LATERAL (
      SELECT p.long, p.short WHERE ${cached}
      UNION ALL
      SELECT sum(e.long)::bigint, sum(e.short)::bigint FROM position_entry e
      WHERE e.series_id = p.series_id AND e.account_id = p.account_id AND ${cutoff.counts} AND ${known(reader, 'e')}
        AND NOT ${cached}
      HAVING count(*) > 0
    ) b
    WHERE ${condition}`;
}

/** The house's net position is stored with a sign in `long`; everyone else's is gross already. */
export function gross<T extends Balance & { accountId: number }>(row: T): Balance {
  const { long, short } = row;
  return row.accountId === HOUSE ? { long: Math.max(long, 0), short: Math.max(-long, 0) } : { long, short };
}
