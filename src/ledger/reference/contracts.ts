import type { BookContract } from '../../adjustment/book.js';
import { allOf, arrayOf, given, raw, select, selectValues, sql, type Sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { groupBy } from '../../domain/collections.js';
import type { Isin } from '../../domain/isin.js';
import type { SettlementMethod, Venue } from '../../domain/market.js';
import { certain, refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import { known, type Reader } from '../core/knowledge.js';
import { lockInstrumentsOf, lockNames } from '../core/locks.js';
import { pageOfRows, type PageRequest, type SeenPage } from '../core/page.js';
import { standing, termsOn, withdrawn } from '../core/standing.js';
import { batched, type View } from '../core/view.js';
import type { Write } from '../core/write.js';
import { delivers, findInstrumentId } from './instruments.js';

/** A contract under one set of terms. */
export interface Contract extends BookContract {
  venue: Venue;
  currency: string;
  settlement: SettlementMethod;
  flex: boolean;
  homeInstrumentId: number;
  validFrom: BusinessDate;
  adjustmentId: number | null;
}

export interface ContractFilter {
  venue?: Venue;
  code?: string;
  isin?: Isin;
}

/** Contracts as `c`, joined to their terms as `t`. */
export const CONTRACTS = sql`
  SELECT c.id, c.venue, c.code, c.kind::text, c.currency, c.cash_decimals, c.strike_decimals, c.price_decimals, c.strike_step,
         c.settlement::text, c.flex, c.home_instrument_id, t.valid_from, t.instrument_id, t.standard_lot_size, t.open_for_new_series, t.retired,
         t.deliverable, t.adjustment_id
  FROM contract c JOIN contract_terms t ON t.contract_id = c.id`;

/**
 * A condition on terms `t` and their contract `c`, which series and contracts share. An ISIN matches what is on that
 * share, and what was on it before a takeover.
 */
export async function matchesContractFilter(
  view: View,
  of: 'series' | 'contract',
  { venue, code, isin }: ContractFilter,
): Promise<Sql> {
  const instrumentId = isin && ((await findInstrumentId(view, isin)) ?? -1);
  return allOf(
    given(venue, (value) => sql`c.venue = ${value}`),
    given(code, (value) => sql`c.code = ${value}`),
    given(instrumentId, (id) => isOrWasOn(view, of, id)),
  );
}

/** The terms `t` or earlier ones deliver an instrument, or their contract `c` was first listed on it. */
export function isOrWasOn(reader: Reader, of: 'series' | 'contract', instrumentId: number): Sql {
  const [table, owner] = [`${of}_terms` as const, raw(`${of}_id`)];
  const [delivering, listedOn] = [delivers(sql`h`, instrumentId), sql`home_instrument_id = ${instrumentId}`];
  // The first condition follows from the second, and is there to be found by index.
  return sql`t.contract_id = ANY (ARRAY(
      SELECT id FROM contract WHERE home_instrument_id IN (${homesOf(instrumentId)})))
    AND (c.${listedOn} OR EXISTS (
      SELECT FROM ${raw(table)} h WHERE h.${owner} = t.${owner} AND (h.valid_from, h.id) <= (t.valid_from, t.id)
        AND ${delivering} AND (h.id = t.id OR ${standing(reader, table, 'h')})))`;
}

/** The instrument itself, and those on which the contracts that have ever delivered it were first listed. */
export function homesOf(instrumentId: number): Sql {
  return sql`
    SELECT ${instrumentId}::int UNION
    SELECT c.home_instrument_id FROM contract c JOIN contract_terms t ON t.contract_id = c.id WHERE ${delivers(sql`t`, instrumentId)}`;
}

export function listContracts(view: View, filter: ContractFilter, request: PageRequest): SeenPage<Contract> {
  return pageOfRows<Contract>(view, request, 'contracts', { id: 'int' }, async (at) => {
    const matches = await matchesContractFilter(at, 'contract', filter);
    return sql`${CONTRACTS} WHERE ${termsOn(at, 'contract', 't', at.asOf)} AND NOT t.retired AND ${matches}`;
  });
}

// Withdrawn terms sort first, so they are used only for a contract whose opening was reversed.
const loadHistory = batched(async (view, ids: readonly number[]) => {
  const query = sql`
    ${CONTRACTS} WHERE c.id = ANY (${arrayOf(ids)}) AND ${known(view, 't')}
    ORDER BY ${withdrawn(view, 'contract_terms', 't')} DESC, t.valid_from, t.id`;
  return groupBy(await select<Contract>(view.db, query), ({ id }) => id);
});

export async function getContract(view: View, id: number, date: BusinessDate): Promise<Contract> {
  const history = (await loadHistory(view, id)) ?? [];
  return certain(history.findLast(({ validFrom }) => validFrom <= date) ?? history[0], 'a contract');
}

/** The venues that have had a contract. */
export function readVenuesInUse(reader: Reader): Promise<Venue[]> {
  return selectValues(reader.db, sql`SELECT DISTINCT c.venue FROM contract c WHERE ${known(reader, 'c')} ORDER BY 1`);
}

export function codeKey({ venue, code }: { venue: Venue; code: string }): string {
  return `${venue} ${code}`;
}

/** For each venue and code, every contract that has borne it, each as its standing terms, oldest first. */
export async function readCodeHistories(
  reader: Reader,
  codes: readonly string[],
  exceptAdjustment = 0,
): Promise<Map<string, Contract[][]>> {
  const query = sql`
    ${CONTRACTS} WHERE c.code = ANY (${arrayOf(new Set(codes), 'text')}) AND ${standing(reader, 'contract_terms', 't')}
      AND t.adjustment_id IS DISTINCT FROM ${exceptAdjustment}::int AND ${isOpened(reader, exceptAdjustment)}
    ORDER BY t.valid_from, t.id`;
  const histories = groupBy(await select<Contract>(reader.db, query), ({ id }) => id).values();
  return groupBy(histories, ([first]) => codeKey(certain(first, 'terms')));
}

/** A contract `c` that an action opened goes with that booking, whatever later actions have written on it. */
function isOpened(reader: Reader, exceptAdjustment: number): Sql {
  return sql`NOT EXISTS (
    SELECT FROM (SELECT adjustment_id FROM contract_terms WHERE contract_id = c.id ORDER BY id LIMIT 1) first
    JOIN adjustment opening ON opening.id = first.adjustment_id
    WHERE NOT EXISTS (
      SELECT FROM contract_terms own JOIN adjustment a ON a.id = own.adjustment_id
      WHERE own.contract_id = c.id AND a.action_id = opening.action_id AND a.id <> ${exceptAdjustment}::int
        AND ${standing(reader, 'adjustment', 'a')}))`;
}

/** The contract that bears a code on a day. */
export function bearerOn(histories: Contract[][] | undefined, date: BusinessDate): Contract | undefined {
  return histories
    ?.map((terms) => terms.findLast(({ validFrom }) => validFrom <= date))
    .find((terms) => terms && !terms.retired);
}

/** The history of a contract that bears a code on or after a day, and so keeps it from a new contract. */
export function bearerFrom(histories: Contract[][] | undefined, date: BusinessDate): Contract[] | undefined {
  return histories?.find((terms) => {
    const last = certain(terms.at(-1), 'terms');
    return !last.retired || last.validFrom > date;
  });
}

/** Stops every other writer in a venue's contracts, or in those that have ever delivered one instrument. */
export async function lockVenue(tx: Write, venue: Venue, instrumentId?: number): Promise<void> {
  const homes = sql`
    SELECT c.home_instrument_id FROM contract c JOIN contract_terms t ON t.contract_id = c.id
    WHERE ${allOf(
      sql`c.venue = ${venue}`,
      given(instrumentId, (id) => delivers(sql`t`, id)),
    )}`;
  while (await lockInstrumentsOf(tx, 'EXCLUSIVE', homes));
}

/** Locks every contract that has borne a code at a venue, and returns their histories. Refuses an unknown code. */
export async function lockContracts(tx: Write, venue: Venue, code: string): Promise<Contract[][]> {
  const homes = sql`SELECT home_instrument_id FROM contract WHERE venue = ${venue} AND code = ${code}`;
  while (await lockInstrumentsOf(tx, 'EXCLUSIVE', homes));
  await lockNames(tx, [codeKey({ venue, code })]);
  return (
    (await readCodeHistories(tx, [code])).get(codeKey({ venue, code })) ??
    refuse('NOT_FOUND', `There is no contract ${quote(code)} at ${venue}.`, ['code'])
  );
}
