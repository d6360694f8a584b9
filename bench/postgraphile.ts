import { fileURLToPath } from 'node:url';
import { type Rig, type Server, startNode } from './rig.js';

// PostGraphile's best query is a flat one on a view made for it: no nested selections, no connection, no token, and
// only today's balances.
const VIEW = `
  CREATE SCHEMA peer;
  CREATE VIEW peer.holding AS
  SELECT a.member_id, a.id AS account_id, p.series_id, a.code AS account, p.long::int, p.short::int, c.code, t.expiry,
         t.option_right::text AS right, t.strike, t.lot_size
  FROM account a JOIN position p ON p.account_id = a.id
  CROSS JOIN LATERAL (
    SELECT * FROM series_terms t WHERE t.series_id = p.series_id AND t.valid_from <= current_date
    ORDER BY t.valid_from DESC, t.id DESC LIMIT 1) t
  JOIN contract c ON c.id = t.contract_id
  WHERE p.long <> 0 OR p.short <> 0`;

export const PEER_PAGE = `query ($member: Int!) {
  allHoldingsList(condition: { memberId: $member }, orderBy: [ACCOUNT_ID_ASC, SERIES_ID_ASC], first: 100) {
    account long short code expiry right strike lotSize
  }
}`;

export async function startPostgraphile(rig: Rig, database: string): Promise<Server> {
  await rig.sql(database, VIEW);
  return startNode([fileURLToPath(new URL('postgraphile-server.js', import.meta.url))], {
    DATABASE_URL: rig.urlOf(database),
  });
}
