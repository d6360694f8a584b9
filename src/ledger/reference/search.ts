import { arrayOf, oneOf, selectInBulk, selectValues, sql, type Sql } from '../../database/sql.js';
import { refuse } from '../../domain/refusal.js';
import { known } from '../core/knowledge.js';
import { currentName } from '../core/names.js';
import { standing } from '../core/standing.js';
import type { View } from '../core/view.js';

/** A condition on a series id column: it has been in a contract with this code, or on a share with this name or ISIN. */
export async function seriesFound(view: View, column: Sql, search: string): Promise<Sql> {
  const text = search.trim();
  if (text === '') refuse('INVALID', 'Search for a name, an ISIN or a code, or leave it out.', ['filter', 'search']);
  const ids = (query: Sql): Promise<number[]> => selectValues(view.db, query);

  const byIsin = await ids(sql`
    SELECT p.instrument_id FROM isin_period p WHERE p.isin = upper(${text}) AND ${standing(view, 'isin_period', 'p')}`);
  const shares = [...byIsin, ...(await sharesNamed(view, text))];
  const contracts = await ids(sql`
    SELECT c.id FROM contract c WHERE upper(c.code) = upper(${text}) OR c.home_instrument_id = ANY (${arrayOf(shares)})
    UNION
    SELECT t.contract_id FROM contract_terms t, jsonb_array_elements(t.deliverable) component
    WHERE (component ->> 'instrumentId')::int = ANY (${arrayOf(shares)}) AND ${standing(view, 'contract_terms', 't')}`);
  const series = await ids(sql`
    SELECT DISTINCT t.series_id AS id FROM series_terms t
    WHERE t.contract_id = ANY (${arrayOf(contracts)}) AND ${standing(view, 'series_terms', 't')} ORDER BY 1`);
  return oneOf(series)(column);
}

/** Not in SQL: under the C locale, which the embedded server has, PostgreSQL knows the case of A to Z alone. */
async function sharesNamed(view: View, part: string): Promise<number[]> {
  const shares = await selectInBulk<{ id: number; name: string }>(
    view.db,
    { id: sql`i.id`, name: currentName(view, 'instrument', 'i') },
    sql`instrument i WHERE ${known(view, 'i')}`,
  );
  const wanted = part.toUpperCase();
  return shares.filter(({ name }) => name.toUpperCase().includes(wanted)).map(({ id }) => id);
}
