// What a write changed or would change, as a client reads it.
import type { SeriesName } from '../../domain/market.js';
import type { Balance } from './model.js';
import { allPages, type Page, PAGE_INFO, PAGE_SIZE } from './pages.js';

export type RestatedSeries = SeriesName & {
  permanentId: string | null;
  isin: string;
  lotSize: string;
  deliverableCash: string;
};

interface Difference {
  account: { code: string };
  series: RestatedSeries;
  date: string;
  difference: string;
}

interface Rows {
  positions: Pick<Difference, 'account'> &
    Record<'seriesBefore' | 'seriesAfter', RestatedSeries | null> &
    Record<'before' | 'after', Balance> & { from: string };
  cash: Difference & { kind: string; currency: string };
  deliveries: Difference & { reference: string; isin: string };
}
type List = keyof Rows;

interface Summary {
  why: string | null;
  positionChanges: number;
  cashChanges: number;
  deliveryChanges: number;
}

/** A list may be shorter than its count. */
export type Restatement = Summary & { [Name in List]: Rows[Name][] };
export type PagedRestatement = Summary & { [Name in List]: Page<Rows[Name]> };

const SERIES = '{ permanentId venue code isin expiry right strike lotSize deliverableCash version }';
const DIFFERENCE = `account { code } series ${SERIES} date difference`;
const ROWS: Record<List, string> = {
  positions: `account { code } from seriesBefore ${SERIES} seriesAfter ${SERIES} before { long short } after { long short }`,
  cash: `${DIFFERENCE} kind currency`,
  deliveries: `${DIFFERENCE} reference isin`,
};

export const MOST_ROWS = 12;

function pageOf(list: List, first: number, after: string | null = null): string {
  return `${list}(first: ${first}, after: ${JSON.stringify(after)}) { nodes { ${ROWS[list]} } ${PAGE_INFO} }`;
}

/** The fields of a Restatement, with the first rows of each list, or a full page if the `whole` is wanted. */
export function restatementFields(whole: boolean): string {
  const pages = (Object.keys(ROWS) as List[]).map((list) => pageOf(list, whole ? PAGE_SIZE : MOST_ROWS));
  return `why positionChanges cashChanges deliveryChanges ${pages.join(' ')}`;
}

/** Takes the lists out of their pages. With `readAgain`, which selects other fields of it, they are read to their ends. */
export async function readRestatement<Paged extends PagedRestatement>(
  first: Paged,
  readAgain?: (fields: string) => Promise<PagedRestatement>,
): Promise<Omit<Paged, List> & Restatement> {
  async function rowsOf<Name extends List>(list: Name): Promise<Rows[Name][]> {
    const pick = (paged: { [One in List]: Page<Rows[One]> }): Page<Rows[Name]> => paged[list];
    if (!readAgain) return pick(first).nodes;
    return allPages(async (after) => pick(await readAgain(pageOf(list, PAGE_SIZE, after))), pick(first));
  }
  return {
    ...first,
    positions: await rowsOf('positions'),
    cash: await rowsOf('cash'),
    deliveries: await rowsOf('deliveries'),
  };
}
