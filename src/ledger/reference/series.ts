import type { BookSeries } from '../../adjustment/book.js';
import {
  allOf,
  arrayOf,
  asDecimalText,
  columnsOf,
  type Fields,
  given,
  oneOf,
  select,
  selectInBulk,
  sql,
  type Sql,
  usually,
} from '../../database/sql.js';
import { addDays, type BusinessDate } from '../../domain/business-date.js';
import { groupBy } from '../../domain/collections.js';
import type { DecimalText } from '../../domain/decimal.js';
import type { ContractKind, OptionRight, SettlementMethod, Venue } from '../../domain/market.js';
import { certain } from '../../domain/refusal.js';
import { selectTogether } from '../core/batched-queries.js';
import { parseId } from '../core/ids.js';
import { known, type Reader } from '../core/knowledge.js';
import { pageOfRows, type PageRequest, type SeenPage } from '../core/page.js';
import { remembered, type Soon, whenReady } from '../core/reference-cache.js';
import { liveOn, standing, termsOn, withdrawn } from '../core/standing.js';
import { batched, type Seen, type View } from '../core/view.js';
import { type ContractFilter, matchesContractFilter } from './contracts.js';

/** A series under one set of terms. */
export interface Series extends BookSeries {
  venue: Venue;
  kind: ContractKind;
  currency: string;
  cashDecimals: number;
  settlement: SettlementMethod;
  homeInstrumentId: number;
  /** The series that it was divided off. */
  originId: number | null;
  validFrom: BusinessDate;
  closedOut: boolean;
  adjustmentId: number | null;
}

export type SeriesIdentity = Pick<
  Series,
  | 'id'
  | 'venue'
  | 'code'
  | 'expiry'
  | 'right'
  | 'strike'
  | 'version'
  | 'lotSize'
  | 'validFrom'
  | 'closedOut'
  | 'homeInstrumentId'
>;

/** A series as a reader meets it: on a particular day, which decides its ISIN. */
export type SeriesOnDay = Seen<Series & { validTo: BusinessDate | null; on: BusinessDate }>;

export interface SeriesFilter extends ContractFilter {
  permanentId?: string;
  expiry?: BusinessDate;
  right?: OptionRight;
  strike?: DecimalText;
}

/** What tells a series from others, read off its terms `t` and their contract `c`. */
export const IDENTITY_FIELDS: Fields<SeriesIdentity> = {
  id: sql`t.series_id`,
  venue: sql`c.venue`,
  code: sql`c.code`,
  expiry: sql`t.expiry`,
  right: sql`t.option_right::text`,
  strike: asDecimalText(sql`t.strike`),
  version: sql`t.version`,
  lotSize: asDecimalText(sql`t.lot_size`),
  validFrom: sql`t.valid_from`,
  closedOut: sql`t.closed_out`,
  homeInstrumentId: sql`c.home_instrument_id`,
};

export const SERIES_FIELDS: Fields<Series> = {
  ...IDENTITY_FIELDS,
  lepo: sql`(SELECT lepo FROM series WHERE id = t.series_id)`,
  originId: sql`(SELECT origin_id FROM series WHERE id = t.series_id)`,
  termsId: sql`t.id`,
  contractId: sql`t.contract_id`,
  instrumentId: sql`t.instrument_id`,
  deliverable: sql`t.deliverable`,
  adjustmentId: sql`t.adjustment_id`,
  kind: sql`c.kind::text`,
  currency: sql`c.currency`,
  cashDecimals: sql`c.cash_decimals`,
  settlement: sql`c.settlement::text`,
};

/** The deliverable's JSON unparsed, for a reader of many series that deliver the same. */
export const DELIVERABLE_AS_TEXT = sql`${SERIES_FIELDS.deliverable}::text`;

/** Series as `s`, their terms as `t` and the contract of those terms as `c`. */
export const SERIES_TABLES = sql`series s JOIN series_terms t ON t.series_id = s.id JOIN contract c ON c.id = t.contract_id`;

/** A whole series, from `SERIES_TABLES`. */
export const SERIES_COLUMNS = columnsOf<Series>({
  ...SERIES_FIELDS,
  id: sql`s.id`,
  lepo: sql`s.lepo`,
  originId: sql`s.origin_id`,
});

/** The series whose terms `t`, in their contract `c`, meet a condition. */
export function readSeries(reader: Reader, condition: Sql): Promise<Series[]> {
  return select<Series>(
    reader.db,
    sql`SELECT ${SERIES_COLUMNS} FROM ${SERIES_TABLES} WHERE ${condition} ORDER BY s.id, t.valid_from, t.id`,
  );
}

/** The terms `t` are those that their series is listed with. */
export function isListing(reader: Reader): Sql {
  return sql`${usually(sql`t.adjustment_id IS NULL`)} AND ${standing(reader, 'series_terms', 't')}`;
}

/** The series `s` was listed, or divided off, by a day. */
export function existsOn(reader: Reader, date: BusinessDate | Sql): Sql {
  return sql`(
    SELECT TRUE FROM series_terms begun WHERE begun.series_id = s.id AND begun.valid_from <= ${date}::date
      AND ${standing(reader, 'series_terms', 'begun')} LIMIT 1) IS NOT NULL`;
}

/** The expiry that a series has, or had when it was cancelled. */
export function expiryOf(reader: Reader, seriesId: Sql): Sql {
  return sql`(
    SELECT t.expiry FROM series_terms t WHERE t.series_id = ${seriesId} AND ${known(reader, 't')}
    ORDER BY ${withdrawn(reader, 'series_terms', 't')}, t.valid_from DESC, t.id DESC LIMIT 1)`;
}

async function matchesFilter(view: View, filter: SeriesFilter): Promise<Sql> {
  return allOf(
    await matchesContractFilter(view, 'series', filter),
    given(filter.permanentId, (id) => sql`s.id = ${parseId(id)}`),
    given(filter.expiry, (expiry) => sql`t.expiry = ${expiry}::date`),
    given(filter.right, (right) => sql`t.option_right = ${right}::option_right`),
    given(filter.strike, (strike) => sql`t.strike = ${strike}::numeric`),
  );
}

/** A condition on a series id column, or null for an empty filter. It matches terms on the view's day, or ever. */
export async function seriesMatching(
  view: View,
  column: Sql,
  filter: SeriesFilter,
  when: 'ON_DAY' | 'EVER',
): Promise<Sql | null> {
  const { venue, code, isin, permanentId, expiry, right, strike } = filter;
  if ([venue, code, isin, permanentId, expiry, right, strike].every((value) => value === undefined)) return null;
  const wanted: Wanted = {
    filter: { venue, code, isin, permanentId, expiry, right, strike },
    day: when === 'ON_DAY' ? view.asOf : null,
  };
  // A venue or an expiry alone may match too many series to list.
  if ((code ?? isin ?? permanentId) === undefined) {
    // A series keeps its venue under any terms.
    const day = (expiry ?? right ?? strike) === undefined ? null : wanted.day;
    const ids = await idsMatching(view, { day, filter: { expiry, right, strike } }, sql`series_terms t`);
    // Contracts are too few to have statistics. Given their ids, the planner can tell how many series they have.
    const contracts =
      venue === undefined ? null : await view.db.contract.findMany({ where: { venue }, select: { id: true } });
    const atVenue = given(contracts, (all) => sql`t.contract_id = ANY (${arrayOf(all.map(({ id }) => id))})`);
    return sql`${column} IN (${ids} AND ${allOf(atVenue)})`;
  }
  // Given the ids, the planner can tell how many match, and walks an index in order where many do.
  return certain(await loadMatching(view, JSON.stringify(wanted)), 'the matching series')(column);
}

interface Wanted {
  filter: SeriesFilter;
  day: BusinessDate | null;
}

async function idsMatching(view: View, { filter, day }: Wanted, tables = SERIES_TABLES): Promise<Sql> {
  const terms = day ? termsOn(view, 'series', 't', day) : known(view, 't');
  return sql`SELECT t.series_id AS id FROM ${tables} WHERE ${terms} AND ${await matchesFilter(view, filter)}`;
}

const loadMatching = remembered(200, async (view, keys: readonly string[]) => {
  const lists = keys.map(async (key) => {
    const rows = await selectTogether<{ id: number }>(
      view,
      'seriesIds',
      await idsMatching(view, JSON.parse(key) as Wanted),
    );
    return [key, oneOf(rows.map(({ id }) => id))] as const;
  });
  return new Map(await Promise.all(lists));
});

/** The ids of the series that are listed and neither expired nor closed out on the view's day. */
export function listSeries(view: View, filter: SeriesFilter, request: PageRequest): SeenPage<{ id: number }> {
  return pageOfRows<{ id: number }>(view, request, 'series', { id: 'int' }, async (at) => {
    return sql`
      SELECT s.id FROM ${SERIES_TABLES}
      WHERE ${liveOn(at, 't', at.asOf)} AND ${await matchesFilter(at, filter)}`;
  });
}

type Terms = Pick<Series, 'id' | 'validFrom' | 'expiry'>;
/** `view` and `on` are kept free for `asMetOn`: V8 copies an object far quicker than it builds one with more fields. */
type Stored<T extends Terms = Series> = T & {
  withdrawn: boolean;
  validTo: BusinessDate | null;
  view: View | null;
  on: BusinessDate;
};
/** Every set of terms ever recorded, oldest first. `standing` leaves out those that have been withdrawn. */
type History<T extends Terms> = Record<'all' | 'standing', Stored<T>[]>;

async function readHistories<T extends Terms>(
  view: View,
  ids: readonly number[],
  fields: Fields<T>,
): Promise<Map<number, History<T>>> {
  const read = await selectInBulk<T & { withdrawn: boolean }>(
    view.db,
    { ...fields, withdrawn: withdrawn(view, 'series_terms', 't') },
    sql`
      series_terms t JOIN contract c ON c.id = t.contract_id
      WHERE t.series_id = ANY (${arrayOf(ids)}) AND ${known(view, 't')} ORDER BY t.valid_from, t.id`,
  );
  const rows = read.map((row): Stored<T> => ({ view: null, on: row.validFrom, validTo: null, ...row }));
  const histories = new Map<number, History<T>>();
  for (const [id, all] of groupBy(rows, (row) => row.id)) {
    const kept = all.filter((terms) => !terms.withdrawn);
    kept.slice(1).forEach((next, i) => (certain(kept[i], 'terms').validTo = addDays(next.validFrom, -1)));
    // A cancelled series, or one whose division was reversed, has no standing terms, yet its entries still name it.
    histories.set(id, { all, standing: kept.length > 0 ? kept : all.slice(-1) });
  }
  return histories;
}

const loadTerms = remembered(20_000, (view, ids: readonly number[]) => readHistories<Series>(view, ids, SERIES_FIELDS));

/** The day, kept within the life of these terms: an ISIN change after the expiry is not this series' affair. */
function dayWithin({ validFrom, validTo, expiry }: Stored<Terms>, date: BusinessDate): BusinessDate {
  const last = validTo ?? expiry;
  const on = date > last ? last : date;
  return on < validFrom ? validFrom : on;
}

function asMetOn(view: View, terms: Stored | undefined, date: BusinessDate): SeriesOnDay {
  const met = { ...certain(terms, 'a series') };
  met.view = view;
  met.on = dayWithin(met, date);
  return met as SeriesOnDay;
}

function termsOfDay<T extends Terms>(history: History<T> | undefined, date: BusinessDate): Stored<T> {
  const kept = history?.standing ?? [];
  const begun = kept.length > 1 ? kept.findLast(({ validFrom }) => validFrom <= date) : undefined;
  return certain(begun ?? kept[0], 'a series');
}

/** A series under the terms that it had on a day, or its first terms if it was listed later. */
export function getSeries(view: View, id: number, date: BusinessDate = view.asOf): Soon<SeriesOnDay> {
  return whenReady(loadTerms(view, id), (history) => asMetOn(view, termsOfDay(history, date), date));
}

/** Some fields of many series on the view's day, in order. It goes past the cache, which a whole market would flush. */
export async function readSeriesInBulk<T extends Terms>(
  view: View,
  ids: readonly number[],
  fields: Fields<T>,
): Promise<{ terms: T; on: BusinessDate }[]> {
  const histories = await readHistories(view, ids, fields);
  return ids.map((id) => {
    const terms = termsOfDay(histories.get(id), view.asOf);
    return { terms, on: dayWithin(terms, view.asOf) };
  });
}

export async function getSeriesTerms(
  view: View,
  id: number,
  termsId: number,
  date: BusinessDate,
): Promise<SeriesOnDay> {
  return asMetOn(
    view,
    (await loadTerms(view, id))?.all.find((terms) => terms.termsId === termsId),
    date,
  );
}

export async function getSeriesHistory(view: View, id: number): Promise<SeriesOnDay[]> {
  return ((await loadTerms(view, id))?.standing ?? []).map((terms) => asMetOn(view, terms, view.asOf));
}

/** The ids of the O-class series divided off each series. */
export const remaindersOf = batched(async (view, ids: readonly number[]) => {
  const rows = await select<{ id: number; originId: number }>(
    view.db,
    sql`
      SELECT DISTINCT s.id, s.origin_id FROM series s JOIN series_terms t ON t.series_id = s.id
      WHERE s.origin_id = ANY (${arrayOf(ids)}) AND ${standing(view, 'series_terms', 't')} ORDER BY s.id`,
  );
  return groupBy(rows, ({ originId }) => originId);
});

/** A series' venue, which no amendment changes. */
export function venueOf(seriesId: Sql): Sql {
  return sql`(SELECT c.venue FROM series_terms t JOIN contract c ON c.id = t.contract_id WHERE t.series_id = ${seriesId} LIMIT 1)`;
}
