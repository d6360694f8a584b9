import { cashOf, delivered, sharesOf } from '../adjustment/components.js';
import type { SeriesTerms } from '../adjustment/book.js';
import type { BusinessDate } from '../domain/business-date.js';
import { indexBy } from '../domain/collections.js';
import type { DecimalText } from '../domain/decimal.js';
import type { Isin } from '../domain/isin.js';
import type { Component } from '../domain/market.js';
import { certain } from '../domain/refusal.js';
import type { View } from '../ledger/core/view.js';
import { getInstrument, isinOn } from '../ledger/reference/instruments.js';
import {
  DELIVERABLE_AS_TEXT,
  getSeries,
  readSeriesInBulk,
  type Series,
  SERIES_FIELDS,
  type SeriesOnDay,
} from '../ledger/reference/series.js';
import { uncached } from './pages.js';

/** What a row says of its series. It keeps no view, and so none of a view's caches. */
export type SeriesFacts = Pick<
  Series,
  'id' | 'venue' | 'code' | 'kind' | 'expiry' | 'right' | 'strike' | 'version' | 'lotSize'
> & { isin: Isin; delivery: Delivery };

/** What one contract delivers. Shares are listed as ISIN=12;ISIN=3, since those of two companies do not add up. */
export interface Delivery {
  shares: string | null;
  pendingShares: string | null;
  cash: DecimalText;
}

export async function deliveryOf(
  { deliverable, lotSize }: Pick<SeriesTerms, 'deliverable' | 'lotSize'>,
  isinOf: (instrumentId: number) => Promise<Isin>,
): Promise<Delivery> {
  const [shares, pending]: [string[], string[]] = [[], []];
  for (const part of delivered(deliverable)) {
    const isin = await isinOf(part.instrumentId);
    if (part.quantity !== '0') shares.push(`${isin}=${sharesOf(part, lotSize).toFixed()}`);
    if (part.pendingShares !== undefined) pending.push(`${isin}=${part.pendingShares}`);
  }
  return { shares: shares.join(';') || null, pendingShares: pending.join(';') || null, cash: cashOf(deliverable) };
}

/** About 25 MB, and a whole exchange's series: an export by account comes back to each of them. */
const MAX_REMEMBERED = 50_000;

/** The facts that name shares, by their ISINs on a day. */
type Underlying = Pick<SeriesFacts, 'isin' | 'delivery'>;
type Delivering = Pick<Series, 'instrumentId' | 'deliverable' | 'lotSize'>;

async function underlyingOf(view: View, terms: Delivering, on: BusinessDate): Promise<Underlying> {
  const isinOf = async (share: number): Promise<Isin> => isinOn(await getInstrument(view, share), on);
  const [isin, delivery] = await Promise.all([isinOf(terms.instrumentId), deliveryOf(terms, isinOf)]);
  return { isin, delivery };
}

function factsWith(series: Omit<SeriesFacts, keyof Underlying>, { isin, delivery }: Underlying): SeriesFacts {
  const { id, venue, code, kind, expiry, right, strike, version, lotSize } = series;
  return { id, venue, code, kind, expiry, right, strike, version, lotSize, isin, delivery };
}

export async function factsOf(series: SeriesOnDay): Promise<SeriesFacts> {
  return factsWith(series, await underlyingOf(series.view, series, series.on));
}

type Lookup<Item, Value> = (page: readonly Item[]) => Promise<(item: Item) => Value>;

/** Prepares a page's look-ups at once, so that a row costs no promise, and remembers a bounded number of them. */
function bulkLookup<Item, Value>(
  view: View,
  keyOf: (item: Item) => string | number,
  loadInOrder: (view: View, items: Item[]) => Promise<Value[]>,
): Lookup<Item, Value> {
  const remembered = new Map<string | number, Value | undefined>();
  return async (page) => {
    if (remembered.size > MAX_REMEMBERED) remembered.clear();
    const missing = indexBy(
      page.filter((item) => !remembered.has(keyOf(item))),
      keyOf,
    );
    const values = missing.size > 0 ? await loadInOrder(uncached(view), [...missing.values()]) : [];
    [...missing.keys()].forEach((key, i) => remembered.set(key, values[i]));
    return (item) => certain(remembered.get(keyOf(item)), 'a value for each item of the page');
  };
}

/** The same, for values that are loaded one by one. */
export function pageLookup<Item, Value>(
  view: View,
  keyOf: (item: Item) => string | number,
  load: (view: View, item: Item) => Promise<Value>,
): Lookup<Item, Value> {
  return bulkLookup(view, keyOf, (fresh, items) => Promise.all(items.map((item) => load(fresh, item))));
}

type Listed = Omit<SeriesFacts, keyof Underlying> &
  Pick<Series, 'instrumentId' | 'validFrom'> & { deliverable: string };

/** The facts of each item's series on the view's day. */
export function factsLookup<Item extends { seriesId: number }>(view: View): Lookup<Item, SeriesFacts> {
  const { id, venue, code, kind, expiry, right, strike, version, lotSize } = SERIES_FIELDS;
  const { instrumentId, validFrom } = SERIES_FIELDS;
  const own = { id, venue, code, kind, expiry, right, strike, version, lotSize };
  // Most series of a share deliver the same, which is parsed and worked out once.
  const deliverable = DELIVERABLE_AS_TEXT;
  const prepareUnderlying = pageLookup<{ key: string; terms: Listed; on: BusinessDate }, Underlying>(
    view,
    ({ key }) => key,
    (at, { terms, on }) =>
      underlyingOf(at, { ...terms, deliverable: JSON.parse(terms.deliverable) as Component[] }, on),
  );
  const load = async (at: View, items: Item[]): Promise<SeriesFacts[]> => {
    const ids = items.map(({ seriesId }) => seriesId);
    const series = await readSeriesInBulk<Listed>(at, ids, { ...own, instrumentId, deliverable, validFrom });
    const keyed = series.map(({ terms, on }) => {
      return { key: `${terms.instrumentId} ${terms.lotSize} ${on} ${terms.deliverable}`, terms, on };
    });
    const underlying = await prepareUnderlying(keyed);
    return keyed.map((one) => factsWith(one.terms, underlying(one)));
  };
  return bulkLookup(view, ({ seriesId }: Item) => seriesId, load);
}

export async function readFacts(view: View, seriesId: number, date: BusinessDate): Promise<SeriesFacts> {
  return factsOf(await getSeries(view, seriesId, date));
}
