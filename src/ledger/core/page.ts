import { randomInt } from 'node:crypto';
import { type Fields, raw, selectInBulk, type Sql, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { memoise } from '../../domain/collections.js';
import { checkWhole } from '../../domain/decimal.js';
import { certain, refuse } from '../../domain/refusal.js';
import { isStaff } from './caller.js';
import { selectTogether } from './batched-queries.js';
import { type Seen, seen, type View } from './view.js';

export interface PageRequest {
  first?: number | null;
  after?: string | null;
  /** The day that the caller named, if any. It must be the cursor's. */
  asOf?: BusinessDate | null;
  /** The instant that the caller named, if any. What was known then must be what the cursor knows. */
  knownAt?: Date | null;
}

export type Key = readonly (string | number)[];

/** The moment of a list's first page. A list of dated records ends at `until`, the day that was named, if any. */
export type ListView = View & { until: BusinessDate | null };

/** A list in the order of a unique key. */
export interface Listing<T> {
  /** A cursor opens only under its list's name. Lists with the same columns and different owners are "X of Y". */
  name: string;
  fetch(view: ListView, after: Key | null, limit: number): Promise<T[]>;
  count(view: ListView): Promise<number>;
  keyOf(item: T): Key;
}

/** A page whose items know the view that they were read through. */
export type SeenPage<T> = Page<Seen<T>>;

/** Lazy, so that asking only for the count, or only for the items, costs one statement. */
export interface Page<T> {
  load(): Promise<{ items: T[]; hasNextPage: boolean; cursorAt(index: number): string }>;
  count(): Promise<number>;
  hasPreviousPage: boolean;
}

type Cursor = [
  list: string,
  asOf: BusinessDate,
  until: BusinessDate | null,
  sequence: number,
  highWater: number,
  version: string,
  stamp: number,
  ...key: Key,
];

export const DEFAULT_PAGE_SIZE = 100;
/** Every number takes this much room, so a cursor's length says nothing of how much other firms have written. */
const DIGITS = 16;

function padded(cursor: Cursor): string {
  const spare = cursor.map((part) => (typeof part === 'number' ? DIGITS - String(part).length : 0));
  return JSON.stringify(cursor) + ' '.repeat(spare.reduce((sum, room) => sum + room));
}

/** A cursor carries the first page's moment, so a walk through a list neither skips nor repeats while others write. */
export function pageOf<T extends object>(opened: View, request: PageRequest, listing: Listing<T>): SeenPage<T> {
  const { seal, maxPageSize } = opened.ledger;
  const first = request.first ?? DEFAULT_PAGE_SIZE;
  checkWhole(first, 0, maxPageSize, 'page size (first)', ['first']);
  // A member must not learn whether anyone wrote between two moments, from equal cursors or from which knownAt a cursor
  // accepts. So its cursor carries the instant that it named, or else a random number, and is matched by that.
  const staff = isStaff(opened.caller);
  let stamp = staff ? 0 : (request.knownAt?.getTime() ?? -randomInt(2 ** 47));
  let view: ListView = { ...opened, until: request.asOf ?? null };
  let after: Key | null = null;
  if (request.after != null) {
    const [list, asOf, until, sequence, highWater, version, stamped, ...key] = JSON.parse(
      seal.open(request.after) ?? '[]',
    ) as Cursor;
    if (list !== listing.name) refuse('INVALID', 'The cursor is not one that this list gave out.', ['after']);
    if (request.asOf && request.asOf !== asOf) {
      refuse('INVALID', `The cursor belongs to a list as of ${asOf}, not ${request.asOf}.`, ['after']);
    }
    if (request.knownAt && (staff ? opened.knowledge.sequence !== sequence : stamp !== stamped)) {
      refuse('INVALID', 'The cursor belongs to a list as it was known at another instant than knownAt.', ['after']);
    }
    // A replica was checked only for what the request knows, and a nested cursor may know more.
    const db = sequence > opened.knowledge.sequence ? opened.ledger.primary : opened.db;
    view = { ...opened, db, asOf, until, knowledge: { sequence, highWater, version } };
    after = key;
    stamp = stamped;
  }

  const { sequence, highWater, version } = view.knowledge;
  const load = async (): ReturnType<Page<Seen<T>>['load']> => {
    const items = await listing.fetch(view, after, first + 1);
    return {
      items: items.slice(0, first).map((item) => seen(view, item)),
      hasNextPage: items.length > first,
      cursorAt: (index) => {
        const key = listing.keyOf(certain(items[index], 'an item'));
        return seal.close(padded([listing.name, view.asOf, view.until, sequence, highWater, version, stamp, ...key]));
      },
    };
  };
  return { load: memoise(load), count: memoise(() => listing.count(view)), hasPreviousPage: after !== null };
}

/** The same page with each item turned into another. */
export function mapPage<T, U>(page: Page<T>, map: (item: T) => U | Promise<U>): Page<U> {
  const load = async (): ReturnType<Page<U>['load']> => {
    const loaded = await page.load();
    return { ...loaded, items: await Promise.all(loaded.items.map(async (item) => map(item))) };
  };
  return { ...page, load: memoise(load) };
}

/**
 * Pages a query by keyset. `key` gives the columns of a unique order, with their SQL types. With `bulk`, a page is read
 * as those fields, which is quicker, but shares no statement with others.
 */
export function pageOfRows<T extends object>(
  view: View,
  request: PageRequest,
  name: string,
  key: { [Column in keyof T & string]?: string },
  rows: (view: ListView, after: Key | null) => Sql | Promise<Sql>,
  bulk?: Fields<T>,
): SeenPage<T> {
  const fields = Object.entries(key) as [keyof T & string, string][];
  const columns = fields.map(([field]) => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`));
  const [shape = name] = name.split(' of ');
  const order = raw(columns.join(', '));
  return pageOf<T>(view, request, {
    name,
    keyOf: (item) => fields.map(([field]) => item[field] as string | number),
    fetch: async (at, after, limit) => {
      const values = after && fields.map(([, type], i) => sql`${after[i]}::${raw(type)}`);
      const past = values ? sql`(${order}) > (${values.reduce((list, value) => sql`${list}, ${value}`)})` : sql`TRUE`;
      // A kept plan is used only if it knows its limit, so the usual one is part of the text.
      const query = sql`SELECT * FROM (${await rows(at, after)}) item WHERE ${past} ORDER BY ${order} LIMIT ${limit === DEFAULT_PAGE_SIZE + 1 ? raw(String(limit)) : limit}`;
      return bulk ? selectInBulk(at.db, bulk, sql`(${query}) page`) : selectTogether<T>(at, shape, query);
    },
    count: async (at) => {
      const [total] = await selectTogether<{ count: number }>(
        at,
        'count',
        sql`SELECT count(*) FROM (${await rows(at, null)}) item`,
      );
      return certain(total, 'a count').count;
    },
  });
}

/** Pages a list that is held in memory, in ascending order of `numberOf`. */
export function pageOfList<T extends object>(
  view: View,
  request: PageRequest,
  name: string,
  list: () => Promise<readonly T[]>,
  numberOf: (item: T) => number,
): SeenPage<T> {
  return pageOf<T>(view, request, {
    name,
    keyOf: (item) => [numberOf(item)],
    fetch: async (_, after, limit) =>
      (await list()).filter((item) => !after || numberOf(item) > Number(after[0])).slice(0, limit),
    count: async () => (await list()).length,
  });
}
