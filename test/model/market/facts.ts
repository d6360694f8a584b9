// What the model knows: the facts that stand, with no trace of the mistakes that were made on the way to them.

export const SHARES = ['X', 'Y', 'Z'] as const;
export type Share = (typeof SHARES)[number];

/** Days are numbered from 0, and skip weekends. */
export const DAYS = 12;

export interface Market {
  name: string;
  venue: string;
  /** A Monday, with no holiday in the three weeks that follow. */
  firstDay: string;
}

export function dateOf({ firstDay }: Market, day: number) {
  const date = new Date(firstDay);
  date.setUTCDate(date.getUTCDate() + day + 2 * Math.floor(day / 5));
  return date.toISOString().slice(0, 10);
}

export interface Contract {
  code: string;
  kind: 'OPTION' | 'FUTURE' | 'DIVIDEND_FUTURE';
  share: Share;
  currency: 'EUR' | 'USD' | 'JPY';
  standardLotSize: string;
  strikeDecimals: number;
  settlement: 'PHYSICAL' | 'CASH';
}

export interface Listing {
  key: string;
  day: number;
  /** A key of `Facts.contracts`. */
  contract: string;
  expiry: number;
  right?: 'CALL' | 'PUT';
  strike?: string;
  lot: string;
}

export type Effect = 'OPEN' | 'CLOSE' | 'CLOSE_THEN_OPEN';

/** What can be named by a reference, and counts on one day. */
interface Dated {
  reference: string;
  day: number;
}

export interface Trade extends Dated {
  kind: 'trade';
  key: string;
  /** Left out, the clearing house. */
  buyer?: string;
  seller?: string;
  buyerEffect: Effect;
  sellerEffect: Effect;
  quantity: number;
  price: string;
}

export interface Transfer extends Dated {
  kind: 'transfer';
  /** Left out, every series. */
  key?: string;
  from: string;
  to: string;
  /** Left out, whatever is held. */
  part?: { long: number; short: number };
  price?: string;
}

export interface Netting extends Dated {
  kind: 'netting';
  key: string;
  account: string;
  quantity: number;
}

export type Dealing = Trade | Transfer | Netting;

export interface Exercise extends Dated {
  key: string;
  holder?: string;
  writer?: string;
  quantity: number;
  prices: Partial<Record<Share, string>>;
}

export type Event =
  | { kind: 'split' | 'reverse split'; before: number; after: number }
  | {
      kind: 'special dividend' | 'capital repayment' | 'ratio spin-off' | 'dividend in cash';
      price: string;
      amount: string;
    }
  | { kind: 'rights issue'; price: string; held: number; subscription: string }
  | { kind: 'share offer'; acquirer: Share; held: number; received: number; cash: string; acquirerPrice: string }
  | { kind: 'package spin-off'; held: number }
  | { kind: 'cash merger'; amount: string; daysLeft: number }
  | { kind: 'cash offer'; fairValues: Record<string, string> };

export interface Action extends Dated {
  sequence: number;
  share: Share;
  event: Event;
  /** The O-class or new code that the notice names, by the key of a contract. */
  newCodes: Record<string, string>;
  /** The price of the fraction that it leaves, once that is fixed. */
  cashInLieu?: string;
}

export interface Booking {
  /** Expiries were booked up to this day. */
  day: number;
  /** By account. Only a day's close gives it, and only then is an option exercised automatically. */
  abandoned?: Record<string, number>;
}

/** Each list is in its order within a day. */
export interface Facts {
  /** By the code that each was first entered with. */
  contracts: Record<string, Contract>;
  listings: Listing[];
  dealings: Dealing[];
  exercises: Exercise[];
  actions: Action[];
  /** By the `slot` of a series. */
  prices: Record<string, string>;
  /** By the `slot` of a share. */
  dividends: Record<string, string>;
  /** By the `slot` of a series. */
  margined: Record<string, true>;
  /** The share that each future was last listed on, by its key. Its margin runs count as that share's. */
  listedUnder: Record<string, Share>;
  /** By the key of a series. */
  expiries: Record<string, Booking[]>;
  /** By `priceSlot`. */
  sharePrices: Record<string, string>;
  /** Where a close has assigned the exercises without a writer, by the `slot` of a series. */
  assigned: Record<string, true>;
}

/** A booking does not count for an expiry that has since moved beyond it. */
export const bookingsOf = ({ expiries }: Facts, { key, expiry }: { key: string; expiry: number }) =>
  (expiries[key] ?? []).filter(({ day }) => day >= expiry);

export const abandonedIn = (facts: Facts, series: { key: string; expiry: number }) =>
  bookingsOf(facts, series).at(-1)?.abandoned;

export const isBooked = (facts: Facts, series: { key: string; expiry: number }) => bookingsOf(facts, series).length > 0;

export const slot = (key: string, day: number) => `${key}@${day}`;

export const priceSlot = (share: Share, currency: string, day: number) => slot(`${share} ${currency}`, day);

export function unslot(at: string) {
  const [key, day] = at.split('@');
  return { key: key!, day: Number(day) };
}

/** The facts contradict each other, so the ledger must refuse the last of them. */
export class Impossible extends Error {}

/** The model has no rule for these facts, so the step that leads to them is not sent. */
export class Unmodelled extends Impossible {}
