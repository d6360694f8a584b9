// What the model knows: the facts that stand, with no record of the order in which they were entered.

export const SHARES = ['X', 'Y', 'Z'] as const;
export type Share = (typeof SHARES)[number];

/** An option and a future on each of two shares. Z has no contracts, and is only ever spun off. */
export const CONTRACTS = ['OX', 'FX', 'OY', 'FY'];
export const isFuture = (code: string) => code.startsWith('F');
export const STANDARD_LOT = 100;

/** Days are numbered from 0, and skip weekends. */
export const DAYS = 24;

export interface Market {
  name: string;
  venue: string;
  /** A Monday, with no holiday in the five weeks that follow. */
  firstDay: string;
}

export function dateOf({ firstDay }: Market, day: number) {
  const date = new Date(firstDay);
  date.setUTCDate(date.getUTCDate() + day + 2 * Math.floor(day / 5));
  return date.toISOString().slice(0, 10);
}

export interface Listing {
  key: string;
  day: number;
  code: string;
  expiry: string;
  strike?: string;
  lot: string;
}

export interface Trade {
  reference: string;
  day: number;
  key: string;
  /** Left out, the clearing house. */
  buyer?: string;
  seller?: string;
  buyerEffect: 'OPEN' | 'CLOSE';
  sellerEffect: 'OPEN' | 'CLOSE';
  quantity: number;
  price: string;
}

export type Event =
  | { kind: 'split' | 'reverse split'; before: number; after: number }
  | { kind: 'special dividend' | 'capital repayment' | 'ratio spin-off'; price: string; amount: string }
  | { kind: 'rights issue'; price: string; held: number; subscription: string }
  | { kind: 'share offer'; acquirer: Share; held: number; received: number; cash: string; acquirerPrice: string }
  | { kind: 'package spin-off'; held: number }
  | { kind: 'cash offer'; fairValues: Record<string, string> };

export interface Action {
  reference: string;
  day: number;
  sequence: number;
  share: Share;
  event: Event;
  /** The O-class or new code that the notice names, by contract. */
  newCodes: Record<string, string>;
  /** The futures that had open interest when it was booked. The exchange does not go back on that. */
  heldFutures?: string[];
}

export interface Facts {
  listings: Listing[];
  trades: Trade[];
  /** Within a day, in order of effect. */
  actions: Action[];
  /** By series key and day, as `slot` writes them. */
  prices: Record<string, string>;
  margined: string[];
}

export const slot = (key: string, day: number) => `${key}@${day}`;

/** The facts contradict each other, so the ledger must refuse the last of them. */
export class Impossible extends Error {}
