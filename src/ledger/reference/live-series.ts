// A file of trades or prices names every series of a market, and nearly always names each one plainly. So PostgreSQL
// picks the terms that hold on the day, and a history is read only for a reference that this leaves open.
import { type Fields, PREPARED, probe, selectInBulk, sql, tableOf, usually } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { entryOf } from '../../domain/collections.js';
import type { SeriesRef } from '../../domain/market.js';
import { certain, type Field } from '../../domain/refusal.js';
import { lockInstruments } from '../core/locks.js';
import { termsOn } from '../core/standing.js';
import type { LockMode, Write } from '../core/write.js';
import { lockNamedContracts, lockedResolverOf, termsAtStrike } from './series-refs.js';
import { IDENTITY_FIELDS, type SeriesIdentity } from './series.js';

export interface DatedRef {
  series: SeriesRef;
  date: BusinessDate;
}

export type LiveSeries = Omit<SeriesIdentity, 'lotSize' | 'validFrom' | 'closedOut'>;
type Searched = Pick<LiveSeries, 'venue' | 'code' | 'strike'>;
/** What is left to tell apart among the series of one search. */
type Candidate = Omit<LiveSeries, keyof Searched>;

/** One look into the index, which the references to a contract's strike on one day share. */
interface Search<Found> extends Searched {
  date: BusinessDate;
  /** The expiries asked for, each a day or a month. */
  first: string;
  last: string;
  found: Found[];
}

/** Locks the series, and gives by index what `SeriesResolver.live` would, with some further fields. */
export async function lockLiveSeries<More>(
  tx: Write,
  mode: LockMode,
  items: readonly DatedRef[],
  more: Fields<More>,
): Promise<(index: number, field: Field) => LiveSeries & More> {
  const refs = items.map(({ series }) => series);
  await lockNamedContracts(tx, mode, refs);
  const { searches, searchOf } = shareSearches<LiveSeries & More>(items);
  // A contract may have opened between the two statements.
  while (await lockInstruments(tx, mode, await runSearches(tx, searches, more)));

  const plain = items.map((item, index) => onlyLive(item, searchOf[index]?.found ?? []));
  const open = refs.filter((_, index) => !plain[index]);
  const fields = { ...IDENTITY_FIELDS, ...more } as Fields<SeriesIdentity & More>;
  const resolver = open.length > 0 ? await lockedResolverOf<SeriesIdentity & More>(fields, tx, mode, open) : null;
  return (index, field) => {
    const { series, date } = certain(items[index], 'a reference');
    return plain[index] ?? certain(resolver, 'a resolver').live(series, date, field);
  };
}

function shareSearches<Found>(items: readonly DatedRef[]): {
  searches: Search<Found>[];
  searchOf: (Search<Found> | undefined)[];
} {
  const searches: Search<Found>[] = [];
  // Nested, as a key made of the terms would cost more than the search.
  const byCode = new Map<string, Map<string | null, Map<BusinessDate, Search<Found>[]>>>();
  const searchOf = items.map(({ series, date }) => {
    const { permanentId, venue, code, strike = null } = series;
    const expiry = series.expiry ?? series.expiryMonth;
    if (permanentId !== undefined || !venue || !code || !expiry) return undefined;
    const byDay = entryOf(entryOf(byCode, code, newMap), strike, newMap);
    const alike = entryOf(byDay, date, () => []);
    let search = alike.find((one) => one.venue === venue);
    if (!search) {
      search = { venue, code, strike, date, first: expiry, last: expiry, found: [] };
      alike.push(search);
      searches.push(search);
    }
    if (expiry < search.first) search.first = expiry;
    if (expiry > search.last) search.last = expiry;
    return search;
  });
  return { searches, searchOf };
}

const newMap = <K, V>(): Map<K, V> => new Map();

/** Fills each search with the series in about its months that are not closed out. Returns the instruments that guard them. */
async function runSearches<More>(
  tx: Write,
  searches: readonly Search<LiveSeries & More>[],
  more: Fields<More>,
): Promise<number[]> {
  if (searches.length === 0) return [];
  const wanted = tableOf('ref', searches, {
    place: ['int', (_, place) => place],
    venue: ['text', ({ venue }) => venue],
    code: ['text', ({ code }) => code],
    strike: ['numeric', ({ strike }) => strike],
    date: ['date', ({ date }) => date],
    first_month: ['date', ({ first }) => `${first.slice(0, 7)}-01`],
    last_month: ['date', ({ last }) => `${last.slice(0, 7)}-01`],
  });
  const holds = sql`
    ${usually(sql`t.expiry BETWEEN ref.first_month AND ref.last_month + 30 AND NOT t.closed_out`)}
    AND ${termsOn(tx, 'series', 't', sql`ref.date`)}`;
  const { id, expiry, right, version, homeInstrumentId } = IDENTITY_FIELDS;
  type Row = Candidate & More & { place: number };
  const rows = await selectInBulk<Row, Searched>(
    tx.db,
    { place: sql`ref.place`, id, expiry, right, version, homeInstrumentId, ...more },
    sql`${PREPARED} ${wanted},
      ${probe(sql`SELECT * FROM contract WHERE venue = ref.venue AND code = ref.code`)} c,
      ${probe(termsAtStrike(holds))} t`,
    { venue: null, code: null, strike: null },
  );
  for (const search of searches) search.found = [];
  for (const row of rows) {
    const search = certain(searches[row.place], 'a search');
    row.venue = search.venue;
    row.code = search.code;
    row.strike = search.strike;
    search.found.push(row);
  }
  return rows.map((row) => row.homeInstrumentId);
}

/** The one series that fits, if it has not expired. */
function onlyLive<Found extends Candidate>({ series, date }: DatedRef, found: readonly Found[]): Found | undefined {
  const { expiry, expiryMonth, right = null, version } = series;
  let only: Found | undefined;
  for (const one of found) {
    if (one.right !== right || one.expiry !== (expiry ?? one.expiry) || one.version !== (version ?? one.version))
      continue;
    if (expiryMonth !== undefined && one.expiry.slice(0, 7) !== expiryMonth) continue;
    if (only) return undefined;
    only = one;
  }
  return only && only.expiry >= date ? only : undefined;
}
